//! Flags that a request has, but that change nothing with its data and its other flags.
//!
//! They draw a warning and no refusal, since stored links carry such flags.

use crate::job::Job;
use notch::advice::{Message, flag, message};

/// A flag without effect.
pub(crate) struct IdleFlag {
    /// Without its dashes.
    pub name: String,
    /// Completes "... has no effect", as "on a table of periods" does.
    pub circumstance: String,
}

impl IdleFlag {
    pub fn message(&self) -> Message {
        message!(
            "{} has no effect {}.",
            flag(&self.name).take_back(),
            self.circumstance
        )
    }
}

/// Asked once the job has its result, so whatever it has read is at hand.
pub(crate) fn idle_flags(_job: &mut Job<'_>) -> Vec<IdleFlag> {
    Vec::new()
}
