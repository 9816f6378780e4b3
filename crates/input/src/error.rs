//! Why a file was not read.

use notch::words::counted;
use serde::{Deserialize, Serialize};

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

/// A refusal, with every bad row, or with the question whose answer would lift it.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadError {
    pub message: String,
    /// Whether a flag is at fault rather than the data.
    pub wrong_flag: bool,
    /// By row, at most 100,000.
    pub problems: Vec<Problem>,
    pub question: Option<Box<Question>>,
    /// Whether the user stopped the work, so that nothing is at fault.
    #[serde(default)]
    pub is_cancelled: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    /// The line in the file, counting from 1.
    pub row: u32,
    pub cause: String,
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

    /// The end of work that the user has stopped.
    pub fn cancelled() -> Self {
        Self {
            is_cancelled: true,
            ..Self::new("The calculation was cancelled.")
        }
    }

    /// `message` names the flag for the command line; `prompt` and `answers` serve a form.
    pub(crate) fn ask(message: String, prompt: String, answers: Vec<Answer>) -> Self {
        Self {
            question: Some(Box::new(Question {
                prompt,
                answers,
                labels: Vec::new(),
            })),
            ..Self::new(message)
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
        Self {
            question: Some(Box::new(Question {
                prompt,
                answers: Vec::new(),
                labels,
            })),
            ..Self::new(message)
        }
    }

    pub(crate) fn at_row(row: u32, cause: String) -> Self {
        Self {
            message: format!("row {row}: {cause}"),
            problems: vec![Problem { row, cause }],
            ..Self::default()
        }
    }
}

impl From<notch::Error> for ReadError {
    fn from(error: notch::Error) -> Self {
        Self {
            wrong_flag: matches!(error, notch::Error::Flag(_)),
            ..Self::new(error.to_string())
        }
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
}

impl Problems {
    pub fn add(&mut self, row: u32, cause: impl FnOnce() -> String) {
        self.count += 1;
        if self.listed.len() < 100_000 {
            self.listed.push(Problem {
                row,
                cause: cause(),
            });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Fails if there are any.
    pub fn check(&mut self) -> Result<()> {
        self.listed.sort_by_key(|problem| problem.row);
        let Some(Problem { row, cause }) = self.listed.first() else {
            return Ok(());
        };
        let more = if self.count > 1 {
            format!(" (and {})", counted(self.count - 1, "more problem"))
        } else {
            String::new()
        };
        let message = format!("row {row}: {cause}{more}");
        Err(ReadError {
            problems: std::mem::take(&mut self.listed),
            ..ReadError::new(message)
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
