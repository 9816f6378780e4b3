//! A flag in a sentence, with the remedy that comes of it.
//!
//! | Written as | The command prints | The page says | Its button |
//! |---|---|---|---|
//! | `flag("unit")` | `--unit` | “Unit” | leads to the control |
//! | `flag("rho").take_back()` | `--rho` | “Rho” | takes the flag back |
//! | `flag("bootstrap").set_to("999")` | `--bootstrap` | “Bootstrap” | sets it |
//! | `advise("model", "exact").called("the exact model")` | `--model exact` | the exact model | sets it |
//! | `side_file("path", "scenario path")` | `--path` | a scenario path | opens a file |

use super::{Action, Change, Message, Part, Remedy};

/// Words of flags that are written in capitals, or in none.
const ABBREVIATIONS: &[(&str, &str)] = &[
    ("ar1", "AR(1)"),
    ("auc", "AUC"),
    ("bp", "bp"),
    ("lgd", "LGD"),
    ("pd", "PD"),
    ("pds", "PDs"),
];

/// An argument of [`message!`](crate::message!). Given to [`Message::with`], it is a remedy alone.
#[derive(Debug, Clone)]
pub struct Mention {
    name: String,
    /// What the command prints after the flag.
    shown_value: Option<String>,
    /// What the command prints in place of the flag.
    written: Option<String>,
    words: Option<String>,
    label: Option<String>,
    intent: Intent,
    has_button: bool,
}

#[derive(Debug, Clone)]
enum Intent {
    Point,
    Set(String),
    TakeBack,
    /// With what people call such a file.
    SideFile(String),
}

/// A flag, named without its dashes. Unless told otherwise, its remedy leads to its control.
pub fn flag(name: &str) -> Mention {
    Mention {
        name: name.to_owned(),
        shown_value: None,
        written: None,
        words: None,
        label: None,
        intent: Intent::Point,
        has_button: true,
    }
}

/// A flag with the value that its remedy sets.
pub fn advise(name: &str, value: &str) -> Mention {
    flag(name).showing(value).set_to(value)
}

/// The flag of a further file, which people know as a `noun`. Its remedy asks for one.
pub fn side_file(name: &str, noun: &str) -> Mention {
    Mention {
        intent: Intent::SideFile(noun.to_owned()),
        ..flag(name).called(format!("a {noun}"))
    }
}

/// A flag's name as the page writes it: `true-pd` is "True PD".
pub fn flag_title(name: &str) -> String {
    let mut words = Vec::new();
    for word in name.split('-') {
        match ABBREVIATIONS.iter().find(|(short, _)| *short == word) {
            Some((_, written)) => words.push(*written),
            None => words.push(word),
        }
    }
    let mut title = words.join(" ");
    if let Some(initial) = title.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    title
}

impl Mention {
    /// The sentence shows this value after the flag. The remedy stays as it is.
    pub fn showing(mut self, value: impl Into<String>) -> Self {
        self.shown_value = Some(value.into());
        self
    }

    /// The remedy sets this value. The sentence stays as it is.
    pub fn set_to(mut self, value: impl Into<String>) -> Self {
        self.intent = Intent::Set(value.into());
        self
    }

    /// The remedy takes the flag back.
    pub fn take_back(mut self) -> Self {
        self.intent = Intent::TakeBack;
        self
    }

    /// No remedy, since the flag only explains the message. Another must give one.
    pub fn in_passing(mut self) -> Self {
        self.has_button = false;
        self
    }

    /// What the page says in place of the flag and its value.
    pub fn called(mut self, words: impl Into<String>) -> Self {
        self.words = Some(words.into());
        self
    }

    /// The sentence has this text, and does not name the flag.
    pub fn written(mut self, text: impl Into<String>) -> Self {
        self.written = Some(text.into());
        self
    }

    /// What the remedy's button says.
    pub fn button(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    fn quoted_title(&self) -> String {
        format!("“{}”", flag_title(&self.name))
    }

    fn in_words(&self) -> String {
        if let Some(words) = self.words.as_ref().or(self.written.as_ref()) {
            return words.clone();
        }
        match &self.shown_value {
            Some(value) => format!("{} set to {value}", self.quoted_title()),
            None => self.quoted_title(),
        }
    }

    fn usual_label(&self) -> String {
        let title = self.quoted_title();
        match (&self.intent, &self.words) {
            (Intent::Point, _) => format!("Change {title}"),
            (Intent::Set(_), Some(words)) => format!("Use {words}"),
            (Intent::Set(value), None) => format!("Set {title} to {value}"),
            (Intent::TakeBack, _) => format!("Reset {title}"),
            (Intent::SideFile(noun), _) => format!("Open a {noun}"),
        }
    }
}

impl From<Mention> for Remedy {
    fn from(mention: Mention) -> Self {
        let label = match &mention.label {
            Some(label) => label.clone(),
            None => mention.usual_label(),
        };
        match mention.intent {
            Intent::Point => Self::new(label, Action::Point(mention.name)),
            Intent::Set(value) => Self::changing(label, [Change::set(&mention.name, value)]),
            Intent::TakeBack => Self::changing(label, [Change::take_back(&mention.name)]),
            Intent::SideFile(_) => Self::new(label, Action::SideFile(mention.name)),
        }
    }
}

impl From<Mention> for Message {
    fn from(mention: Mention) -> Self {
        let mut parts = Vec::new();
        if let Some(text) = &mention.written {
            parts.push(Part::Text(text.clone()));
        } else {
            parts.push(Part::Flag(mention.name.clone()));
            if let Some(value) = &mention.shown_value {
                parts.push(Part::Text(format!(" {value}")));
            }
        }
        let mut message = Self {
            parts,
            words: mention.in_words(),
            remedies: Vec::new(),
        };
        if mention.has_button {
            message.add_remedy(mention.into());
        }
        message
    }
}
