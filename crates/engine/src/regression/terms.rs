//! The options that the regression and the score test share.

use super::Setting;
use super::directions::DIRECTIONS;
use crate::history::Clock;
use crate::matrices::Direction;

crate::choice! {
    /// What a move of several notches is.
    pub enum Jumps {
        /// No event, as in Voß (2012). The obligor remains at risk unless it has defaulted.
        Ignore = "ignore",
        /// One event, whatever its size.
        Count = "count",
    }
}

crate::choice! {
    /// How the partial likelihood treats `m` events at one time.
    pub enum Ties {
        /// They leave the risk set gradually: each of them by `1/m` of its weight at each event.
        Efron = "efron",
        /// Each of them is set against the whole risk set.
        Breslow = "breslow",
    }
}

crate::options! {
    /// The model's terms and events.
    pub struct Terms {
        /// Columns and macro series for both directions; gdp@3 lags by 3 months
        #[refers_to(Columns)]
        covariates: Vec<String> = Vec::new(),
        /// Terms for upgrades, instead of --covariates
        #[refers_to(Columns)]
        up: Option<Vec<String>> = None,
        /// Terms for downgrades, instead of --covariates
        #[refers_to(Columns)]
        down: Option<Vec<String>> = None,
        /// Numeric columns to treat as categories
        #[refers_to(Data)]
        factors: Vec<String> = Vec::new(),
        /// Reference levels, as in sector=steel; by default the most common
        #[refers_to(Data)]
        reference: Vec<Setting> = Vec::new(),
        /// Pool the levels held by fewer obligors than this into "other"
        min_level: usize = 1,
        /// Column by whose values the macro file has several sets of series
        #[refers_to(Columns)]
        macro_by: Option<String> = None,
        /// Scale each series to mean 0 and standard deviation 1
        standardize: bool = false,
        /// Whether a move of several notches is an event
        jumps: Jumps = Jumps::Ignore,
        /// Treatment of tied event times
        ties: Ties = Ties::Efron,
        /// Count time from each obligor's first row (age) or from the window's start
        clock: Clock = Clock::Age,
    }
}

impl Terms {
    /// The names of one direction's terms, as they were typed.
    pub(super) fn names_for(&self, direction: Direction) -> &[String] {
        let replacement = match direction {
            Direction::Up => &self.up,
            Direction::Down => &self.down,
        };
        replacement.as_ref().unwrap_or(&self.covariates)
    }

    /// The names that may be columns of the history's file, sorted and each once.
    ///
    /// A reader need keep no other column. Names of macro series are among them, since only the
    /// data tell the two apart.
    pub fn columns(&self) -> Vec<&str> {
        let mut names: Vec<&str> = DIRECTIONS
            .into_iter()
            .flat_map(|direction| self.names_for(direction))
            .map(String::as_str)
            .collect();
        if let Some(name) = &self.macro_by {
            names.push(name);
        }
        names.sort();
        names.dedup();
        names
    }
}

/// Splits `gdp@3` into the series' name and its lag in months, which is 0 if none is written.
pub(super) fn split_lag(term: &str) -> (&str, &str) {
    term.rsplit_once('@').unwrap_or((term, "0"))
}
