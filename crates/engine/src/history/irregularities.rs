//! Actions that a history can take, but that its user should hear of.

use super::History;
use super::actions::WITHDRAWN;
use crate::advice::{Message, message};
use crate::words::counted;

/// How often each irregularity occurs.
pub(super) struct Irregularities {
    /// Actions that gave way to a different one of the same obligor and time.
    conflicts: usize,
    /// Which rule settled them.
    newest_first: bool,
    /// Grades in the window that follow a default.
    returns_from_default: usize,
    /// Defaults in the window that find no spell open, repeated defaults aside.
    pub ignored_defaults: usize,
}

/// Where an obligor stands between two actions.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// Before its first action, or withdrawn from a grade.
    Unrated,
    Rated,
    /// From a default until the next grade, withdrawn or not.
    Defaulted,
}

impl Irregularities {
    pub fn of(history: &History) -> Self {
        let actions = &history.actions;
        let default = history.default_state() as u8;
        let mut found = Self {
            conflicts: actions.conflicts,
            newest_first: actions.newest_first,
            returns_from_default: 0,
            ignored_defaults: 0,
        };
        // Few obligors have a default, so the search leaps from one of them to the next.
        let mut obligor = 0;
        let mut searched = 0;
        while let Some(distance) = actions.states[searched..]
            .iter()
            .position(|&state| state == default)
        {
            obligor = actions.obligor_of(searched + distance, obligor);
            found.add_obligor(history, obligor);
            searched = actions.positions_of(obligor).end;
        }
        found
    }

    fn add_obligor(&mut self, history: &History, obligor: usize) {
        let default = history.default_state() as u8;
        let mut standing = Standing::Unrated;
        for action in history.actions.positions_of(obligor) {
            let time = history.actions.times[action];
            let state = history.actions.states[action];
            let is_in_window = history.window_start < time && time <= history.window_end;
            if state == WITHDRAWN {
                if standing == Standing::Rated {
                    standing = Standing::Unrated;
                }
            } else if state == default {
                if is_in_window && standing == Standing::Unrated {
                    self.ignored_defaults += 1;
                }
                standing = Standing::Defaulted;
            } else {
                if is_in_window && standing == Standing::Defaulted {
                    self.returns_from_default += 1;
                }
                standing = Standing::Rated;
            }
        }
    }

    /// One warning for each kind that occurs.
    pub fn warnings(&self) -> Vec<Message> {
        let mut warnings = Vec::new();
        if self.conflicts > 0 {
            let rule = if self.newest_first {
                "first, as the file runs newest first"
            } else {
                "last in the file"
            };
            warnings.push(message!(
                "{} gave way to another rating of the same obligor and date: a default stands, \
                 otherwise the {rule}.",
                counted(self.conflicts, "row"),
            ));
        }
        if self.returns_from_default > 0 {
            warnings.push(message!(
                "A grade follows a default {}; each starts a new spell.",
                counted(self.returns_from_default, "time")
            ));
        }
        if self.ignored_defaults > 0 {
            warnings.push(message!(
                "Ignored {} without an open spell (in a first row, or after a withdrawal). \
                 This biases PDs down.",
                counted(self.ignored_defaults, "default"),
            ));
        }
        warnings
    }
}
