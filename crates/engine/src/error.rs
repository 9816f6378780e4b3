//! Refusals, and the macros that return them.

use std::cell::RefCell;
use std::collections::VecDeque;

use crate::advice::{Message, Remedy};

/// How many refusals of one thread keep their remedies. Callers ask at once, so few would do.
const REMEMBERED_REFUSALS: usize = 64;

thread_local! {
    /// The latest refusals, newest first. Callers match on `Error::Flag(text)`
    /// and `Error::Data(text)`, so a refusal can have neither another variant nor another field.
    static REFUSALS: RefCell<VecDeque<Message>> = const { RefCell::new(VecDeque::new()) };
}

/// Why an analysis was refused.
///
/// The text is a sentence for the user. It names an option as its flag: `--macro-by` is the field
/// `macro_by`. Its wording may change, so match on the variant. [`Error::message`] gives the
/// settings that it advises.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is wrong whatever the data.
    #[error("{0}")]
    Flag(String),
    /// The data do not allow this analysis.
    #[error("{0}")]
    Data(String),
    /// A [`Runner`](crate::Runner) gave up its work.
    #[error("the calculation was interrupted")]
    Interrupted,
}

impl Error {
    /// This refusal with its remedies. Ask the thread that was refused, before 64 more of its
    /// analyses are. Otherwise the message has the sentence alone.
    pub fn message(&self) -> Message {
        let sentence = self.to_string();
        let remembered = REFUSALS.with_borrow(|refusals| {
            let mut refusals = refusals.iter();
            refusals.find(|known| known.sentence() == sentence).cloned()
        });
        remembered.unwrap_or_else(|| Message::plain(sentence))
    }

    /// The same refusal with one more remedy.
    pub(crate) fn with(self, remedy: impl Into<Remedy>) -> Self {
        let message = self.message().with(remedy);
        self.saying(message)
    }

    fn saying(self, message: Message) -> Self {
        match self {
            Self::Flag(_) => Self::flag(message),
            Self::Data(_) => Self::data(message),
            Self::Interrupted => self,
        }
    }

    /// An [`Error::Flag`] that has this message.
    pub(crate) fn flag(message: Message) -> Self {
        Self::Flag(remember(message))
    }

    /// An [`Error::Data`] that has this message.
    pub(crate) fn data(message: Message) -> Self {
        Self::Data(remember(message))
    }
}

/// A refusal on its way to another thread, which does not know its message.
pub(crate) struct SentError(Error, Message);

impl From<Error> for SentError {
    fn from(error: Error) -> Self {
        let message = error.message();
        Self(error, message)
    }
}

impl From<SentError> for Error {
    fn from(SentError(error, message): SentError) -> Self {
        error.saying(message)
    }
}

/// Returns the message's sentence, by which it is found again.
fn remember(message: Message) -> String {
    let sentence = message.sentence();
    REFUSALS.with_borrow_mut(|refusals| {
        refusals.truncate(REMEMBERED_REFUSALS - 1);
        refusals.push_front(message);
    });
    sentence
}

/// What every analysis returns.
pub type Result<T> = std::result::Result<T, Error>;

// Both are written `if let false`, since clippy objects to `!` before a comparison of floats. The
// negation is meant: a condition on NaN is false, and so refuses.

/// Returns [`Error::Data`] unless the condition holds. There follows a [`Message`], or what
/// [`message!`](crate::message!) takes.
macro_rules! require {
    ($condition:expr, $template:literal $($arguments:tt)*) => {
        $crate::error::require!($condition, $crate::message!($template $($arguments)*))
    };
    ($condition:expr, $message:expr) => {
        if let false = $condition {
            return Err($crate::Error::data($message));
        }
    };
}

/// Returns [`Error::Flag`] unless the condition holds. There follows a [`Message`], or what
/// [`message!`](crate::message!) takes.
macro_rules! require_flag {
    ($condition:expr, $template:literal $($arguments:tt)*) => {
        $crate::error::require_flag!($condition, $crate::message!($template $($arguments)*))
    };
    ($condition:expr, $message:expr) => {
        if let false = $condition {
            return Err($crate::Error::flag($message));
        }
    };
}

pub(crate) use {require, require_flag};
