//! Finds what each term names in the data, and gives it a value on every piece of time at risk.
//!
//! The design is the same for both directions. A [`Sample`](super::sample::Sample) then takes from
//! it what one direction needs.

use super::cells::Cells;
use super::directions::DIRECTIONS;
use super::factor::{Factor, Share};
use super::pieces::{CutHistory, ObligorClock, Piece};
use super::series::Lagged;
use super::terms::split_lag;
use super::{Covariate, Jumps, RegressionData, Series, Terms};
use crate::advice::{Message, advise, flag, message, side_file};
use crate::error::{require, require_flag};
use crate::history::{History, find_grade};
use crate::matrices::Direction;
use crate::words::{counted, grouped, listed, same_name};
use crate::{Error, Result};

/// In one direction. Each term is read for all pieces before the model's columns can be counted.
const MAX_TERMS: usize = 200;
/// A century.
const MAX_LAG_MONTHS: f64 = 1200.0;

/// An entry of `--covariates`, `--up` or `--down`.
#[derive(Debug, Clone)]
pub(super) struct Term {
    /// As it was typed.
    pub name: String,
    pub values: Values,
}

#[derive(Debug, Clone)]
pub(super) enum Values {
    /// One for each piece.
    Numbers(Vec<f64>),
    Factor(FactorTerm),
    Series(Lagged),
}

/// A factor in the model, where one of its levels has no coefficient.
#[derive(Debug, Clone)]
pub(super) struct FactorTerm {
    pub factor: Factor,
    /// The position of the level against which the others are measured.
    pub reference: usize,
    /// Whether the levels are the current grade.
    pub is_grade: bool,
}

impl Term {
    pub fn as_factor(&self) -> Option<&FactorTerm> {
        match &self.values {
            Values::Factor(factor) => Some(factor),
            Values::Numbers(_) | Values::Series(_) => None,
        }
    }

    pub fn as_series(&self) -> Option<&Lagged> {
        match &self.values {
            Values::Series(lagged) => Some(lagged),
            Values::Numbers(_) | Values::Factor(_) => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct Design<'a> {
    pub history: &'a History,
    pub options: &'a Terms,
    /// By obligor, and then by time.
    pub pieces: Vec<Piece>,
    /// Those of both directions, each once.
    pub terms: Vec<Term>,
    /// The column of `--macro-by`. Its levels are never pooled.
    groups: Option<Factor>,
}

impl<'a> Design<'a> {
    pub fn new(data: &RegressionData<'a>, options: &'a Terms) -> Result<Self> {
        let CutHistory { pieces, actions } = CutHistory::new(data.history, options.clock);
        let mut design = Self {
            history: data.history,
            options,
            pieces,
            terms: Vec::new(),
            groups: None,
        };
        if let Some(name) = &options.macro_by {
            design.groups = Some(design.read_groups(data, name, &actions)?);
        }
        for direction in DIRECTIONS {
            design.add_terms(data, options.names_for(direction), &actions)?;
        }
        for setting in &options.reference {
            design.check_is_factor("reference", &setting.name)?;
        }
        for name in &options.factors {
            design.check_is_factor("factors", name)?;
        }
        Ok(design)
    }

    /// One direction's terms, in the order in which they were typed.
    pub fn terms_of(&self, direction: Direction) -> Vec<&Term> {
        let names = self.options.names_for(direction);
        names.iter().filter_map(|name| self.term(name)).collect()
    }

    fn term(&self, name: &str) -> Option<&Term> {
        self.terms.iter().find(|term| term.name == name)
    }

    /// The number of those who are ever at risk.
    pub fn obligor_count(&self) -> usize {
        self.pieces.chunk_by(|a, b| a.obligor == b.obligor).count()
    }

    #[inline]
    pub fn clock_of(&self, piece: &Piece) -> ObligorClock {
        ObligorClock::new(self.history, self.options.clock, piece.obligor as usize)
    }

    /// The groups whose macro series apply to the piece at this position.
    #[inline]
    pub fn groups_of(&self, position: usize) -> &[Share] {
        const ONLY_GROUP: &[Share] = &[Share::whole(0)];
        match &self.groups {
            Some(groups) => groups.shares_of(position),
            None => ONLY_GROUP,
        }
    }

    /// For each level of a factor, whether it has an event in this direction.
    pub fn levels_with_events(&self, factor: &Factor, direction: Direction) -> Vec<bool> {
        let jumps = self.options.jumps;
        factor.levels_with(&self.pieces, |piece| piece.is_event(direction, jumps))
    }

    /// Tells of the moves that are no events because they span several notches, if there are any.
    pub fn ignored_jumps_warning(&self) -> Option<Message> {
        if self.options.jumps == Jumps::Count {
            return None;
        }
        let ignored = self.pieces.iter().filter(|piece| piece.is_jump());
        let count = ignored.clone().count();
        if count == 0 {
            return None;
        }
        let defaults = ignored
            .filter(|piece| usize::from(piece.next_grade) == self.history.default_state())
            .count();
        let consequence = if defaults > 0 {
            ", so the model understates default risk"
        } else {
            ""
        };
        Some(message!(
            "Ignored {} of several notches, {} of them into default{consequence}. {} takes them \
             in.",
            counted(count, "move"),
            grouped(defaults),
            advise("jumps", "count")
                .called("Counting each as one event")
                .button("Count them")
        ))
    }

    /// The term for a macro series, named as in `gdp` or `gdp@3`.
    pub fn series_term(&self, data: &RegressionData<'_>, name: &str) -> Result<Term> {
        let (series_name, lag) = split_lag(name);
        let Some(series) = data.find_series(series_name) else {
            return Err(unknown_term(name, data.series));
        };
        let lag_months = lag.trim().parse().unwrap_or(f64::NAN);
        require_flag!(
            (0.0..=MAX_LAG_MONTHS).contains(&lag_months),
            "the lag in {name} must be a number of months from 0 to {MAX_LAG_MONTHS}"
        );
        let groups = match &self.groups {
            Some(groups) => groups.levels.as_slice(),
            None => &[String::new()],
        };
        let unit = self.history.unit();
        let lagged = Lagged::new(series, lag_months, groups, unit, self.options.standardize)?;
        Ok(Term {
            name: name.to_owned(),
            values: Values::Series(lagged),
        })
    }

    fn read_groups(
        &self,
        data: &RegressionData<'_>,
        name: &str,
        actions: &[u32],
    ) -> Result<Factor> {
        match data.find_covariate(name) {
            Some(covariate) if covariate.is_grade => Ok(self.grade_factor()),
            Some(covariate) => Factor::of_cells(Cells::read(covariate, actions)?),
            None => Err(Error::data(message!(
                "{}: the history has no column {name}",
                flag("macro-by")
            ))),
        }
    }

    /// Reads one direction's terms, but for those that the other direction has already brought.
    fn add_terms(
        &mut self,
        data: &RegressionData<'_>,
        names: &[String],
        actions: &[u32],
    ) -> Result<()> {
        require_flag!(
            names.len() <= MAX_TERMS,
            "a model may have {MAX_TERMS} terms at most"
        );
        for (position, name) in names.iter().enumerate() {
            require_flag!(
                !names[..position].contains(name),
                "the term {name} is listed twice"
            );
            if self.term(name).is_some() {
                continue;
            }
            let term = match data.find_covariate(name) {
                // An `@` marks a lag, unless a column is spelled exactly so.
                Some(covariate) if covariate.name == *name || !name.contains('@') => Term {
                    name: name.clone(),
                    values: self.column_values(name, covariate, actions)?,
                },
                _ => self.series_term(data, name)?,
            };
            self.terms.push(term);
        }
        Ok(())
    }

    /// Reads a column of the history as numbers if it can be, and as a factor otherwise.
    fn column_values(&self, name: &str, covariate: &Covariate, actions: &[u32]) -> Result<Values> {
        let factor = if covariate.is_grade {
            self.grade_factor()
        } else {
            let cells = Cells::read(covariate, actions)?;
            let declared_factors = &self.options.factors;
            let is_declared = declared_factors.iter().any(|other| same_name(other, name));
            if !is_declared && let Some(numbers) = cells.numbers(name)? {
                return Ok(Values::Numbers(numbers));
            }
            self.pool_rare_levels(Factor::of_cells(cells)?)
        };
        Ok(Values::Factor(FactorTerm {
            reference: self.reference_level(name, &factor)?,
            factor,
            is_grade: covariate.is_grade,
        }))
    }

    fn grade_factor(&self) -> Factor {
        Factor::of_grades(self.history.grades(), &self.pieces)
    }

    fn pool_rare_levels(&self, factor: Factor) -> Factor {
        if self.options.min_level > 1 {
            factor.pool(&self.pieces, self.options.min_level)
        } else {
            factor
        }
    }

    /// The level that `--reference` names, or else the possible one with the most holders.
    fn reference_level(&self, name: &str, factor: &Factor) -> Result<usize> {
        let is_possible = self.possible_references(name, factor);
        let settings = &self.options.reference;
        let Some(chosen) = settings
            .iter()
            .find(|setting| same_name(&setting.name, name))
        else {
            let holders = factor.holders(&self.pieces);
            // Of equal maxima `max_by_key` takes the last, and the first level is to win.
            let most_held = (0..factor.levels.len())
                .rev()
                .filter(|&level| is_possible[level])
                .max_by_key(|&level| holders[level]);
            return most_held.ok_or_else(|| {
                Error::data(message!(
                    "no level of {name} has an event in each direction, \
                     so none can be the reference"
                ))
            });
        };
        let level_name = &chosen.value;
        let Ok(level) = find_grade(&factor.levels, level_name) else {
            return Err(Error::data(message!(
                "{}: {name} has no level {level_name}, only {}",
                flag("reference"),
                listed(&factor.levels)
            )));
        };
        require!(
            is_possible[level],
            "{}: the level {level_name} of {name} needs an event in each direction",
            flag("reference")
        );
        Ok(level)
    }

    /// For each level, whether it can be the reference. It needs an event in each direction whose
    /// terms include the factor, unless that direction has none at all. Against a reference without
    /// events, the hazard ratios would be infinite.
    fn possible_references(&self, name: &str, factor: &Factor) -> Vec<bool> {
        let mut is_possible = vec![true; factor.levels.len()];
        for direction in DIRECTIONS {
            let term_names = self.options.names_for(direction);
            if !term_names.iter().any(|term| term == name) {
                continue;
            }
            let has_events = self.levels_with_events(factor, direction);
            if !has_events.contains(&true) {
                continue;
            }
            for (is_possible, has_event) in is_possible.iter_mut().zip(has_events) {
                *is_possible &= has_event;
            }
        }
        is_possible
    }

    fn check_is_factor(&self, flag_name: &str, name: &str) -> Result<()> {
        let is_factor = self
            .terms
            .iter()
            .any(|term| same_name(&term.name, name) && term.as_factor().is_some());
        require!(
            is_factor,
            "{} names {name}, which is no factor among the terms",
            flag(flag_name)
        );
        Ok(())
    }
}

/// The refusal of a term that is neither a column nor a series.
fn unknown_term(name: &str, series: &[Series]) -> Error {
    let series_names: Vec<&str> = series.iter().map(Series::name).collect();
    let known = if series_names.is_empty() {
        message!(
            "there is no {} file",
            side_file("macro", "table of macro series")
        )
        .reworded("there are no macro series")
    } else {
        message!("the macro series are {}", listed(&series_names))
    };
    let refusal = message!("the term {name} is no column of the history, and {}", known);
    Error::data(refusal.with(flag("covariates")))
}
