//! Where a spell ends.
//!
//! A stay is an obligor's time in one grade. A spell is a chain of stays without a break: it lasts
//! until a default, a withdrawal or the end of the window.

use crate::history::{Ending, History, Stay};

pub(super) fn ends_in_default(history: &History, stay: &Stay) -> bool {
    stay.ending == Ending::Move(history.default_state())
}

/// Whether a stay is the last of its spell.
pub(super) fn ends_spell(history: &History, stay: &Stay) -> bool {
    match stay.ending {
        Ending::Move(_) => ends_in_default(history, stay) || stay.end >= history.window_end(),
        Ending::Withdrawal | Ending::Open => true,
    }
}
