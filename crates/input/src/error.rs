//! Why a file was not read.

use notch::advice::{Message, message};
use notch::words::counted;
use serde::{Deserialize, Serialize};

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

/// Further bad rows are only counted.
const MAX_LISTED_PROBLEMS: usize = 100_000;

/// A refusal, with every bad row, or with the question whose answer would lift it.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadError {
    pub message: String,
    /// Whether a flag is at fault rather than the data.
    pub wrong_flag: bool,
    /// By row, at most 100,000.
    pub problems: Vec<Problem>,
    /// Set by a program that has cut `problems` short.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub all_problems: Option<Box<AllProblems>>,
    pub question: Option<Box<Question>>,
    /// Whether the user stopped the work, so that nothing is at fault.
    #[serde(default)]
    pub is_cancelled: bool,
    /// See [`Self::to_message`].
    #[serde(default)]
    typed: Option<Box<Message>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// The line in the file, counting from 1.
    pub row: u32,
    pub cause: String,
    /// The cause as the page gives it, where that differs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    words: Option<String>,
}

impl Problem {
    fn new(row: u32, cause: &Message) -> Self {
        let sentence = cause.sentence();
        Self {
            row,
            words: (cause.in_words() != sentence).then(|| cause.in_words().to_owned()),
            cause: sentence,
        }
    }

    /// The cause without the syntax of a command line.
    pub fn in_words(&self) -> &str {
        self.words.as_deref().unwrap_or(&self.cause)
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Question {
    pub prompt: String,
    pub answers: Vec<Answer>,
    /// If not empty, the answer is something for each of these rating labels, such as its place in the scale.
    pub labels: Vec<crate::Label>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    pub label: String,
    /// The flag that gives this answer, and its whole new value.
    pub flag: String,
    pub value: String,
}

impl Answer {
    pub(crate) fn new(label: impl Into<String>, flag: &str, value: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            flag: flag.to_owned(),
            value: value.into(),
        }
    }
}

impl ReadError {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            ..Self::default()
        }
    }

    /// The refusal of a flag that is wrong whatever the data.
    #[doc(hidden)]
    pub fn of_flag(message: Message) -> Self {
        Self {
            wrong_flag: true,
            ..message.into()
        }
    }

    /// The field `message` with the settings that it advises. If that field was changed, they are
    /// lost.
    pub fn to_message(&self) -> Message {
        match &self.typed {
            Some(typed) if typed.sentence() == self.message => Message::clone(typed),
            _ => Message::plain(&self.message),
        }
    }

    /// The same refusal with another message.
    #[doc(hidden)]
    #[must_use]
    pub fn saying(self, message: Message) -> Self {
        Self {
            message: message.sentence(),
            typed: Some(Box::new(message)),
            ..self
        }
    }

    /// The end of work that the user has stopped.
    pub fn cancelled() -> Self {
        Self {
            is_cancelled: true,
            ..Self::new("The calculation was cancelled.")
        }
    }

    /// `message` names the flag for the command line; `prompt` and `answers` serve a form.
    pub(crate) fn ask(message: Message, prompt: String, answers: Vec<Answer>) -> Self {
        Self {
            question: Some(Box::new(Question {
                prompt,
                answers,
                labels: Vec::new(),
            })),
            ..message.into()
        }
    }

    /// A question whose answer is these labels in their order, each with its meaning.
    pub(crate) fn ask_to_order(
        message: Message,
        prompt: String,
        labels: Vec<crate::Label>,
    ) -> Self {
        Self {
            question: Some(Box::new(Question {
                prompt,
                answers: Vec::new(),
                labels,
            })),
            ..message.into()
        }
    }

    /// A question whose answer is something for each of these grades.
    pub fn ask_about_labels(message: String, prompt: String, grades: &[&String]) -> Self {
        let labels = grades
            .iter()
            .map(|&grade| crate::Label {
                text: grade.clone(),
                is_default: false,
                is_withdrawal: false,
            })
            .collect();
        Self::ask_to_order(Message::plain(message), prompt, labels)
    }

    pub(crate) fn at_row(row: u32, cause: String) -> Self {
        Self {
            message: format!("row {row}: {cause}"),
            problems: vec![Problem::new(row, &Message::plain(cause))],
            ..Self::default()
        }
    }
}

impl From<notch::Error> for ReadError {
    fn from(error: notch::Error) -> Self {
        Self {
            wrong_flag: matches!(error, notch::Error::Flag(_)),
            ..error.message().into()
        }
    }
}

impl From<Message> for ReadError {
    fn from(message: Message) -> Self {
        Self::default().saying(message)
    }
}

impl std::fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for ReadError {}

/// Collects bad rows, so that one attempt reports them all.
#[derive(Debug, Default)]
pub(crate) struct Problems {
    listed: Vec<Problem>,
    count: usize,
    /// The listed row with the lowest number and its cause, which the refusal quotes.
    first: Option<(u32, Message)>,
}

impl Problems {
    pub fn add(&mut self, row: u32, cause: impl FnOnce() -> String) {
        self.add_message(row, || Message::plain(cause()));
    }

    /// As [`Self::add`], for a cause that advises a setting.
    pub fn add_message(&mut self, row: u32, cause: impl FnOnce() -> Message) {
        self.count += 1;
        if self.listed.len() >= MAX_LISTED_PROBLEMS {
            return;
        }
        let cause = cause();
        self.listed.push(Problem::new(row, &cause));
        if self.first.as_ref().is_none_or(|(first, _)| row < *first) {
            self.first = Some((row, cause));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Fails if there are any.
    pub fn check(&mut self) -> Result<()> {
        let Some((row, cause)) = self.first.take() else {
            return Ok(());
        };
        self.listed.sort_by_key(|problem| problem.row);
        let more = if self.count > 1 {
            format!(" (and {})", counted(self.count - 1, "more problem"))
        } else {
            String::new()
        };
        Err(ReadError {
            problems: std::mem::take(&mut self.listed),
            ..message!("row {row}: {}{more}", cause).into()
        })
    }
}

/// A cell as a message shows it: in quotes, on one line, and not too long.
pub(crate) fn quoted(cell: &str) -> String {
    let shown: String = cell
        .chars()
        .take(80)
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    format!(
        "\"{shown}{}\"",
        if cell.chars().nth(80).is_some() {
            "…"
        } else {
            ""
        }
    )
}

/// How many problems a refusal had before its list was cut, and the key under which they are kept.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct AllProblems {
    pub key: String,
    pub count: usize,
}
