//! One flag without effect, and the warning about it.

use notch::advice::{Mention, Message, flag, message};
use notch::options::FlagValue;
use notch::words::listed;
use notch_input::Kind;

use crate::job::file_flag;
use crate::spelling::nearest;

/// A flag or side file without effect, or one item of a flag's value.
pub(crate) struct IdleFlag {
    /// Without its dashes.
    pub name: String,
    pub extent: Extent,
    /// Completes "... has no effect".
    pub circumstance: Message,
}

/// What is idle.
pub(crate) enum Extent {
    /// The flag, whatever its value.
    Flag,
    /// The file that it names.
    File,
    /// Its value, or one item of its list.
    Item {
        item: String,
        /// The known name that is most like an unknown one.
        nearest: Option<String>,
        /// The whole value with the nearest name in the item's place, or else without the item.
        mended_value: String,
    },
}

impl IdleFlag {
    pub fn message(&self) -> Message {
        let finding = message!("{} has no effect {}.", self.subject(), self.circumstance);
        match &self.extent {
            Extent::Item {
                nearest: Some(nearest),
                ..
            } => message!("{} The nearest is {nearest}.", finding),
            _ => finding,
        }
    }

    /// With the remedy that ends the warning.
    fn subject(&self) -> Mention {
        let name = &self.name;
        match &self.extent {
            Extent::Flag => flag(name).take_back(),
            Extent::File => {
                let noun = Kind::parse(name).map_or("file", Kind::title);
                let file = file_flag(name).called(format!("The {noun}"));
                if self.circumstance.remedies().is_empty() {
                    file.button(format!("Open another {noun}"))
                } else {
                    file.in_passing()
                }
            }
            Extent::Item {
                item,
                nearest,
                mended_value,
            } => {
                let label = match nearest {
                    Some(nearest) => format!("Use {nearest}"),
                    None => format!("Remove {item}"),
                };
                let shown = flag(name).showing(item).button(label);
                if mended_value.is_empty() {
                    shown.take_back()
                } else {
                    shown.set_to(mended_value)
                }
            }
        }
    }
}

/// A name in a flag's value that the data do not know.
pub(super) struct Unknown<'a> {
    /// What it should name, such as "grade".
    pub noun: &'a str,
    /// The column or covariate, if the item has the form `OWNER=NAME`.
    pub owner: Option<&'a str>,
    pub name: &'a str,
    pub known: &'a [&'a str],
}

impl Unknown<'_> {
    /// The item of the flag's value with this name in it.
    pub fn item_with(&self, name: &str) -> String {
        match self.owner {
            Some(owner) => format!("{owner}={name}"),
            None => name.to_owned(),
        }
    }

    pub fn nearest(&self) -> Option<&str> {
        let known = || self.known.iter().copied();
        // To the spelling, BBB+ and BBB- are one word, and 2008 is far from 2008-01-01.
        let in_other_case = known().find(|known| known.eq_ignore_ascii_case(self.name));
        let start_of_date = format!("{}-", self.name);
        in_other_case
            .or_else(|| known().find(|known| known.starts_with(&start_of_date)))
            .or_else(|| nearest(self.name, known()))
    }

    /// Without a nearest name, it lists the known ones.
    pub fn circumstance(&self) -> String {
        let reason = format!("because there is no such {}", self.noun);
        if self.nearest().is_some() || self.known.is_empty() {
            reason
        } else {
            format!("{reason}, only {}", listed(self.known))
        }
    }
}
