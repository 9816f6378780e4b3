//! Kinds of migration: as a user names them, and as positions in a scale.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::advice::flag;
use crate::error::require;
use crate::history::find_grade;
use crate::options::FlagValue;

/// A kind of migration, written `FROM:TO` in flags and results.
///
/// Case does not matter, but a grade that is spelt exactly like one of the keywords wins.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Move {
    /// A grade, or `all` for everybody who is rated and not in default.
    pub from: String,
    /// A grade, `up` (any better grade), `down` (any worse grade but default), `default`, or `any`
    /// for those three together.
    pub to: String,
}

impl Move {
    /// A move such as `Move::new("BBB", "down")`. The names are checked when it is used.
    pub fn new(from: &str, to: &str) -> Self {
        Self {
            from: from.to_owned(),
            to: to.to_owned(),
        }
    }
}

impl FlagValue for Move {
    const PLACEHOLDER: &'static str = "FROM:TO";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        match text.split_once(':') {
            Some((from, to)) if !from.is_empty() && !to.is_empty() => {
                Ok(Self::new(from.trim(), to.trim()))
            }
            _ => Err("FROM:TO, such as BBB:down".to_owned()),
        }
    }

    fn show(&self) -> String {
        format!("{}:{}", self.from, self.to)
    }
}

/// A [`Move`] in positions of a scale, which runs from the best grade to default.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Route {
    pub from: Origin,
    pub to: Target,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Grade(usize),
    All,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target {
    /// A grade or default.
    State(usize),
    Up,
    /// Without default.
    Down,
    Any,
}

impl Route {
    /// Looks up the names of a move.
    pub fn find(scale: &[String], wanted: &Move) -> Result<Self> {
        let default = scale.len() - 1;
        let grade_of = |label| find_grade(scale, label).map_err(|error| error.with(flag("move")));
        let from = match as_keyword(scale, &wanted.from).as_deref() {
            Some("all") => Origin::All,
            Some("default") => Origin::Grade(default),
            _ => Origin::Grade(grade_of(&wanted.from)?),
        };
        let to = match as_keyword(scale, &wanted.to).as_deref() {
            Some("up") => Target::Up,
            Some("down") => Target::Down,
            Some("any") => Target::Any,
            Some("default") => Target::State(default),
            _ => Target::State(grade_of(&wanted.to)?),
        };
        if let Origin::Grade(grade) = from {
            require!(
                grade != default,
                "{}: nobody moves out of default",
                flag("move").showing(wanted.show()).take_back()
            );
            require!(
                to != Target::State(grade),
                "{}: a move must change the grade",
                flag("move").showing(wanted.show()).take_back()
            );
        }
        Ok(Self { from, to })
    }

    /// The route from one grade to one state.
    pub fn between(from: usize, to: usize) -> Self {
        Self {
            from: Origin::Grade(from),
            to: Target::State(to),
        }
    }

    /// The grades in which the route starts. `default` is the position of default.
    pub fn origins(self, default: usize) -> Range<usize> {
        match self.from {
            Origin::Grade(grade) => grade..grade + 1,
            Origin::All => 0..default,
        }
    }

    /// The states to which the route leads from one of its origins.
    pub fn targets(self, origin: usize, default: usize) -> Range<usize> {
        match self.to {
            Target::State(state) => state..state + 1,
            Target::Up => 0..origin,
            Target::Down => origin + 1..default,
            Target::Any => 0..default + 1,
        }
    }
}

/// A name in the form in which keywords are compared. `None` if the scale has exactly that label.
fn as_keyword(scale: &[String], name: &str) -> Option<String> {
    if scale.iter().any(|label| label == name) {
        return None;
    }
    Some(name.to_lowercase())
}
