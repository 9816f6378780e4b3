//! Warnings and refusals as data, with the settings that they advise.
//!
//! A result's `messages` are its `warnings` in this form, and [`Error::message`](crate::Error::message)
//! gives a refusal's.
//!
//! ```
//! use notch::advice::Action;
//! use notch::backtest::{BacktestOptions, Counts, GradeOptions, Model, ModelOptions, test};
//!
//! let counts = Counts::from_flags(&GradeOptions::default().pd(0.01).obligors(50).defaults(1))?;
//! let asymptotic = ModelOptions::default().model(Model::Asymptotic);
//! let result = test(&counts, &BacktestOptions::default().model(asymptotic))?;
//!
//! let message = &result.messages[0];
//! assert!(message.sentence().ends_with("Use --model exact."));
//! assert!(message.in_words().ends_with("Use the exact model."));
//! let Action::Change(changes) = &message.remedies()[0].action else { panic!() };
//! assert_eq!(changes[0].flag, "model");
//! assert_eq!(changes[0].value.as_deref(), Some("exact"));
//! # Ok::<(), notch::Error>(())
//! ```

mod draft;
mod mention;
mod remedy;

#[doc(hidden)]
pub use draft::{Draft, spells_a_flag};
#[doc(hidden)]
pub use mention::{Mention, advise, flag, flag_title, side_file};
pub use remedy::{Action, Change, Remedy};
use serde::{Deserialize, Serialize};

#[doc(hidden)]
pub use crate::message;

/// A warning or a refusal: its sentence for the command line, the same in words for a form, and
/// what to do about it.
// It has no `Display`, so that `format!` cannot drop its remedies.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Message {
    parts: Vec<Part>,
    words: String,
    remedies: Vec<Remedy>,
}

/// A stretch of the command's sentence.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Part {
    /// It may quote the user, and so may look like anything.
    Text(String),
    /// Without its dashes.
    Flag(String),
}

impl Message {
    /// A message that names no flag and advises nothing.
    pub fn plain(text: impl Into<String>) -> Self {
        let text = text.into();
        Self {
            parts: vec![Part::Text(text.clone())],
            words: text,
            remedies: Vec::new(),
        }
    }

    /// As the command prints it, with flags such as `--model exact`.
    pub fn sentence(&self) -> String {
        let mut sentence = String::new();
        for part in &self.parts {
            match part {
                Part::Text(text) => sentence += text,
                Part::Flag(name) => sentence += &format!("--{name}"),
            }
        }
        sentence
    }

    /// As the page shows it, without the syntax of a command line.
    pub fn in_words(&self) -> &str {
        &self.words
    }

    /// Each is an alternative to the others.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    /// The flags that the sentence names, without their dashes.
    pub fn flags(&self) -> impl Iterator<Item = &str> {
        self.parts.iter().filter_map(|part| match part {
            Part::Flag(name) => Some(name.as_str()),
            Part::Text(_) => None,
        })
    }

    /// Adds a remedy, unless one does the same already.
    #[doc(hidden)]
    #[must_use]
    pub fn with(mut self, remedy: impl Into<Remedy>) -> Self {
        self.add_remedy(remedy.into());
        self
    }

    /// Gives the page a sentence of its own, where the command's would not read well in words.
    #[doc(hidden)]
    #[must_use]
    pub fn reworded(mut self, words: impl Into<String>) -> Self {
        self.words = words.into();
        self
    }

    /// The items with commas between them.
    #[doc(hidden)]
    pub fn list(items: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        let mut list = Self::default();
        for (position, item) in items.into_iter().enumerate() {
            if position > 0 {
                list.push_text(", ");
            }
            list.append(item.into());
        }
        list
    }

    /// Lets `rename` change each flag that the sentence names or a remedy concerns.
    #[doc(hidden)]
    pub fn rename_flags(&mut self, rename: impl Fn(&mut String)) {
        for part in &mut self.parts {
            if let Part::Flag(name) = part {
                rename(name);
            }
        }
        for remedy in &mut self.remedies {
            remedy.rename_flags(&rename);
        }
    }

    fn add_remedy(&mut self, remedy: Remedy) {
        let mut known = self.remedies.iter();
        if !known.any(|known| known.action == remedy.action) {
            self.remedies.push(remedy);
        }
    }

    fn push_text(&mut self, text: &str) {
        match self.parts.last_mut() {
            Some(Part::Text(last)) => last.push_str(text),
            _ => self.parts.push(Part::Text(text.to_owned())),
        }
        self.words += text;
    }

    fn append(&mut self, other: Self) {
        self.parts.extend(other.parts);
        self.words += &other.words;
        for remedy in other.remedies {
            self.add_remedy(remedy);
        }
    }
}

/// A result's `warnings`, from its `messages`.
#[doc(hidden)]
pub fn sentences(messages: &[Message]) -> Vec<String> {
    messages.iter().map(Message::sentence).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flag_brings_its_words_and_its_remedy() {
        let most = 3;
        let message = message!(
            "{} is above {most} in {:>4}; use {}",
            flag("market-spread"),
            "row",
            advise("model", "exact").called("the exact model")
        );
        assert_eq!(
            message.sentence(),
            "--market-spread is above 3 in  row; use --model exact"
        );
        assert_eq!(
            message.in_words(),
            "“Market spread” is above 3 in  row; use the exact model"
        );
        assert_eq!(
            message.remedies(),
            [
                Remedy::new(
                    "Change “Market spread”",
                    Action::Point("market-spread".into())
                ),
                Remedy::changing("Use the exact model", [Change::set("model", "exact")]),
            ]
        );
    }

    #[test]
    fn renaming_reaches_into_a_nested_message_and_leaves_quoted_text() {
        let cell = "--sheet";
        let inner = message!("{} lacks {cell} and {}", flag("sheet"), cell);
        let mut message = message!("row 2: {}", inner);
        message.rename_flags(|name| name.insert_str(0, "macro-"));
        assert_eq!(
            message.sentence(),
            "row 2: --macro-sheet lacks --sheet and --sheet"
        );
        let action = &message.remedies()[0].action;
        assert_eq!(*action, Action::Point("macro-sheet".into()));
    }

    #[test]
    fn a_template_must_not_spell_a_flag() {
        assert!(spells_a_flag("use --model"));
        assert!(spells_a_flag("--{name} is wrong"));
        assert!(!spells_a_flag("from -1 to 1, in a one-year cohort --"));
    }
}
