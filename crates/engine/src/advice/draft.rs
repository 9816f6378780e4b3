//! How [`message!`](crate::message!) keeps flags apart from text while it formats.

use std::cell::RefCell;
use std::fmt::{self, Display, Formatter, Write};

use super::{Mention, Message};

/// As `format!`, but gives a [`Message`]. An argument for `{}` may also be a
/// [`Mention`](crate::advice::Mention) or another message, whose remedies then come along.
///
/// ```
/// use notch::advice::{flag, message};
///
/// let message = message!("the unit is too small; choose a larger {}", flag("unit"));
/// assert_eq!(message.remedies().len(), 1);
/// ```
///
/// A flag that is spelt out would have no remedy, and so does not compile:
///
/// ```compile_fail,E0080
/// let message = notch::message!("the unit is too small; choose a larger --unit");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        const _: () = assert!(
            !$crate::advice::spells_a_flag($template),
            "name a flag by an argument such as `flag(\"unit\")`: see advice/mention.rs",
        );
        let draft = $crate::advice::Draft::default();
        draft.write(format_args!($template $(, draft.slot(&$argument))*));
        draft.finish()
    }};
}

/// Whether two dashes stand before a letter or a placeholder.
pub const fn spells_a_flag(text: &str) -> bool {
    let mut bytes = text.as_bytes();
    while let [_, rest @ ..] = bytes {
        if let [b'-', b'-', b'a'..=b'z' | b'{', ..] = bytes {
            return true;
        }
        bytes = rest;
    }
    false
}

/// A message that is being formatted. Text arrives through the formatter, and flags go round it.
/// They keep their order, since a formatter has no buffer.
#[derive(Default)]
pub struct Draft(RefCell<Message>);

impl Draft {
    /// Wraps an argument, so that formatting it adds it to this draft.
    pub fn slot<'a>(&'a self, argument: &'a (impl Argument + ?Sized)) -> impl Display {
        fmt::from_fn(move |formatter| argument.add_to(self, formatter))
    }

    /// Formats a template whose arguments are this draft's slots.
    pub fn write(&self, template: fmt::Arguments<'_>) {
        let mut sink = self;
        // Only a sink can make formatting fail, and this one never does.
        let _ = sink.write_fmt(template);
    }

    /// The message that was written.
    pub fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().push_text(text);
        Ok(())
    }
}

/// What can fill a `{}` of a message.
pub trait Argument {
    fn add_to(&self, draft: &Draft, formatter: &mut Formatter<'_>) -> fmt::Result;
}

impl<T: Display + ?Sized> Argument for T {
    fn add_to(&self, _: &Draft, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.fmt(formatter)
    }
}

impl Argument for Message {
    fn add_to(&self, draft: &Draft, _: &mut Formatter<'_>) -> fmt::Result {
        draft.0.borrow_mut().append(self.clone());
        Ok(())
    }
}

impl Argument for Mention {
    fn add_to(&self, draft: &Draft, _: &mut Formatter<'_>) -> fmt::Result {
        draft.0.borrow_mut().append(self.clone().into());
        Ok(())
    }
}
