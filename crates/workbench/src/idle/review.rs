//! What the rules have to work with: the flags that were given, and ways to call them idle.

use notch::advice::Message;
use notch::options::{Flag, FlagValue, Options};
use notch_input::Kind;

use super::circumstance::{Circumstance, without};
use super::flag::{Extent, Unknown};
use super::{FileRead, IdleFlag};
use crate::job::Job;
use crate::{FileRole, Result, Sample};

/// The search for one job's idle flags. Of two reasons why a flag is idle, the first is told.
pub(super) struct Review<'j, 'a> {
    pub job: &'j mut Job<'a>,
    /// The request's flags that no rule has judged yet.
    open_flags: Vec<Flag>,
    /// Likewise the roles of its side files.
    open_files: Vec<&'static str>,
    found: Vec<IdleFlag>,
}

impl<'j, 'a> Review<'j, 'a> {
    pub fn new(job: &'j mut Job<'a>) -> Self {
        let request = job.request();
        let mut open_flags = request.command.flags();
        open_flags.retain(|flag| match request.settings.get(&flag.name) {
            Some(value) => !flag.is_switch || bool::parse(value.trim()) == Ok(true),
            None => false,
        });
        let mut open_files = Vec::new();
        for role in request.command.files() {
            // A sample comes along with another, unasked.
            if let Some(id) = request.files.get(role.name)
                && !role.is_main()
                && Sample::from_id(id).is_none()
            {
                open_files.push(role.name);
            }
        }
        Self {
            job,
            open_flags,
            open_files,
            found: Vec::new(),
        }
    }

    pub fn into_idle_flags(self) -> Vec<IdleFlag> {
        self.found
    }

    pub fn options<T: Options>(&self) -> Result<T> {
        self.job.options()
    }

    /// The flags that are given, and not yet judged.
    pub fn open_flags(&self) -> Vec<Flag> {
        self.open_flags.clone()
    }

    /// Whether a flag or side file is given, and not yet judged. A costly rule asks this first.
    pub fn is_open(&self, name: &str) -> bool {
        self.open_flags.iter().any(|flag| flag.name == name) || self.open_files.contains(&name)
    }

    /// The file that was read in this role.
    pub fn file(&self, role: &str) -> Option<&FileRead> {
        self.job.files_read().iter().find(|file| file.role == role)
    }

    /// `None` if no main file was read.
    pub fn main_kind(&self) -> Option<Kind> {
        self.file(FileRole::MAIN).map(|file| file.kind)
    }

    /// The circumstance of a flag that needs other data.
    pub fn on_these_data(&self) -> String {
        match self.main_kind() {
            Some(kind) => format!("on a {}", kind.title()),
            None => "without a FILE".to_owned(),
        }
    }

    /// Keeps later rules from calling a flag idle.
    pub fn close(&mut self, name: &str) {
        self.open_flags.retain(|flag| flag.name != name);
        self.open_files.retain(|&role| role != name);
    }

    /// Those of these flags and side files that are given have no effect.
    pub fn idle(&mut self, names: &[&str], circumstance: impl Into<Circumstance>) {
        let Circumstance(circumstance) = circumstance.into();
        for &name in names {
            if !self.is_open(name) {
                continue;
            }
            let is_file = self.open_files.contains(&name);
            self.close(name);
            self.found.push(IdleFlag {
                name: name.to_owned(),
                extent: if is_file { Extent::File } else { Extent::Flag },
                circumstance: circumstance.clone(),
            });
        }
    }

    /// No flag of `T` has an effect.
    pub fn all_idle<T: Options>(&mut self, circumstance: impl Into<Circumstance>) {
        let flags = T::flags();
        let names: Vec<&str> = flags.iter().map(|flag| flag.name.as_str()).collect();
        self.idle(&names, circumstance);
    }

    /// `names` have no effect unless the flag `needed` is given.
    pub fn need(&mut self, names: &[&str], needed: &str) {
        if !self.job.has_flag(needed) {
            self.idle(names, without(needed));
        }
    }

    /// A flag's value, or an item of it, names something that the data do not have.
    pub fn unknown(&mut self, name: &str, unknown: &Unknown<'_>) {
        let item = unknown.item_with(unknown.name);
        let nearest = unknown.nearest();
        let replacement = nearest.map(|nearest| unknown.item_with(nearest));
        if let Some(mended_value) = self.value_with(name, &item, replacement.as_deref()) {
            self.found.push(IdleFlag {
                name: name.to_owned(),
                extent: Extent::Item {
                    item,
                    nearest: nearest.map(String::from),
                    mended_value,
                },
                circumstance: Message::plain(unknown.circumstance()),
            });
        }
    }

    /// A flag that picks a `grade` or a `period`, and is named so, must pick a known one. Says
    /// whether it does.
    pub fn must_be_among(&mut self, name: &str, value: Option<&str>, known: &[&str]) -> bool {
        let Some(value) = value else {
            return false;
        };
        let is_known = known.contains(&value);
        if !is_known {
            let unknown = Unknown {
                noun: name,
                owner: None,
                name: value,
                known,
            };
            self.unknown(name, &unknown);
        }
        is_known
    }

    /// One item of a flag's list has no effect.
    pub fn idle_item(&mut self, name: &str, item: &str, circumstance: &str) {
        if let Some(mended_value) = self.value_with(name, item, None) {
            self.found.push(IdleFlag {
                name: name.to_owned(),
                extent: Extent::Item {
                    item: item.to_owned(),
                    nearest: None,
                    mended_value,
                },
                circumstance: Message::plain(circumstance),
            });
        }
    }

    /// An open flag's value, with one item replaced or left out.
    fn value_with(&self, name: &str, old: &str, new: Option<&str>) -> Option<String> {
        let flag = self.open_flags.iter().find(|flag| flag.name == name)?;
        let separator = if flag.repeats {
            "\n"
        } else if flag.placeholder == Vec::<String>::PLACEHOLDER {
            ","
        } else {
            return Some(new.unwrap_or_default().to_owned());
        };
        let mut items = Vec::new();
        for item in self.job.request().settings[name].split(separator) {
            // The parser allows spaces about an item, and about its equals sign.
            let is_old = item
                .split('=')
                .map(str::trim)
                .eq(old.split('=').map(str::trim));
            if !is_old {
                items.push(item);
            } else if let Some(new) = new {
                items.push(new);
            }
        }
        Some(items.join(separator))
    }
}
