//! Why a flag has no effect.

use notch::advice::{Message, advise, flag, message};

use crate::job::file_flag;

/// Completes "... has no effect", as "on a table of periods" or "without --bootstrap" does.
#[derive(Clone)]
pub(super) struct Circumstance(pub Message);

impl From<&str> for Circumstance {
    fn from(words: &str) -> Self {
        Self(Message::plain(words))
    }
}

impl From<String> for Circumstance {
    fn from(words: String) -> Self {
        Self(Message::plain(words))
    }
}

impl From<Message> for Circumstance {
    fn from(message: Message) -> Self {
        Self(message)
    }
}

pub fn with(name: &str) -> Message {
    message!("with {}", flag(name).in_passing())
}

pub fn with_value(name: &str, value: &str) -> Message {
    message!("with {}", flag(name).showing(value).in_passing())
}

pub fn without(name: &str) -> Message {
    message!("without {}", flag(name).in_passing())
}

/// Setting that value is a second remedy.
pub fn without_value(name: &str, value: &str) -> Message {
    message!("without {}", advise(name, value))
}

pub fn without_file(role: &str) -> Message {
    message!("without {}", file_flag(role).in_passing())
}
