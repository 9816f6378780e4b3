//! From the flags that name terms to pieces of time at risk with their covariates.

use super::factor::Factor;
use super::sample::TICK;
use super::series::Lagged;
use super::{Covariate, DIRECTIONS, RegressionData, Setting};
use crate::error::{require, require_flag};
use crate::history::{Clock, Ending, History, find_grade};
use crate::matrices::Direction;
use crate::words::{listed, same_name};
use crate::{Error, Result};

crate::choice! {
    /// What a move of several notches is.
    pub enum Jumps {
        /// No event, as in the thesis.
        Ignore = "ignore",
        /// One event.
        Count = "count",
    }
}

crate::choice! {
    pub enum Ties {
        Efron = "efron",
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
    fn of(&self, direction: Direction) -> &[String] {
        if direction == Direction::Up {
            &self.up
        } else {
            &self.down
        }
        .as_ref()
        .unwrap_or(&self.covariates)
    }

    /// The names that may be columns of the history's file.
    pub fn columns(&self) -> Vec<&str> {
        let mut names: Vec<&str> = DIRECTIONS
            .iter()
            .flat_map(|&direction| self.of(direction))
            .chain(&self.macro_by)
            .map(String::as_str)
            .collect();
        names.sort();
        names.dedup();
        names
    }
}

/// Time at risk from one row to the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    /// The interval (from, to] on the clock, in ticks.
    pub from: i64,
    pub to: i64,
    pub obligor: u32,
    pub grade: u8,
    /// The same as `grade` unless a move ends the piece.
    pub next: u8,
    pub opens_spell: bool,
}

impl Piece {
    /// The notches by which it moves in this direction; 0 if it does not.
    #[inline]
    pub fn notches(&self, direction: Direction) -> u8 {
        if direction == Direction::Up {
            self.grade.saturating_sub(self.next)
        } else {
            self.next.saturating_sub(self.grade)
        }
    }

    #[inline]
    pub fn is_event(&self, direction: Direction, jumps: Jumps) -> bool {
        self.notches(direction).wrapping_sub(1) < if jumps == Jumps::Count { u8::MAX } else { 1 }
    }
}

#[derive(Debug, Clone)]
pub(super) enum Values {
    /// One for each piece.
    Numbers(Vec<f64>),
    /// `codes` has one for each piece.
    Factor {
        factor: Factor,
        codes: Vec<u32>,
        reference: usize,
        is_grade: bool,
    },
    Series(Lagged),
}

#[derive(Debug, Clone)]
pub(super) struct Term {
    /// As typed.
    pub name: String,
    pub values: Values,
}

#[derive(Debug)]
pub(super) struct Design<'a> {
    pub history: &'a History,
    pub options: &'a Terms,
    pub pieces: Vec<Piece>,
    pub terms: Vec<Term>,
    /// The levels of `--macro-by`, unpooled, and each piece's cell.
    pub groups: Option<(Factor, Vec<u32>)>,
}

impl<'a> Design<'a> {
    pub fn new(data: &RegressionData<'a>, options: &'a Terms) -> Result<Self> {
        let (pieces, actions) = pieces(data.history, options.clock);
        let mut design = Self {
            history: data.history,
            options,
            pieces,
            terms: Vec::new(),
            groups: None,
        };
        if let Some(name) = &options.macro_by {
            let covariate = data.covariate(name).ok_or_else(|| {
                Error::Data(format!("--macro-by: the history has no column {name}"))
            })?;
            design.groups = Some(design.factor(covariate, &actions)?);
        }
        for direction in DIRECTIONS {
            require_flag!(
                options.of(direction).len() <= 200,
                "a model may have 200 terms at most"
            );
            for (position, name) in options.of(direction).iter().enumerate() {
                require_flag!(
                    !options.of(direction)[..position].contains(name),
                    "the term {name} is listed twice"
                );
                if design.terms.iter().all(|term| term.name != *name) {
                    let values = data
                        .covariate(name)
                        .filter(|covariate| covariate.name == *name || !name.contains('@'))
                        .map_or_else(
                            || design.series(data, name),
                            |covariate| design.column(name, covariate, &actions),
                        )?;
                    design.terms.push(Term {
                        name: name.clone(),
                        values,
                    });
                }
            }
        }
        let is_factor = |name: &str| {
            design.terms.iter().any(|term| {
                same_name(&term.name, name) && matches!(term.values, Values::Factor { .. })
            })
        };
        for (flag, name) in options
            .reference
            .iter()
            .map(|own| ("reference", &own.name))
            .chain(options.factors.iter().map(|name| ("factors", name)))
        {
            require!(
                is_factor(name),
                "--{flag} names {name}, which is no factor among the terms"
            );
        }
        Ok(design)
    }

    pub fn terms_of(&self, direction: Direction) -> Vec<&Term> {
        self.options
            .of(direction)
            .iter()
            .filter_map(|name| self.terms.iter().find(|term| term.name == *name))
            .collect()
    }

    pub fn series(&self, data: &RegressionData<'_>, term: &str) -> Result<Values> {
        let (name, lag) = term.rsplit_once('@').unwrap_or((term, "0"));
        let found = data
            .series
            .iter()
            .find(|series| series.name == name)
            .or_else(|| {
                data.series
                    .iter()
                    .find(|series| same_name(&series.name, name))
            });
        let series = found.ok_or_else(|| {
            let names: Vec<&str> = data.series.iter().map(|series| series.name()).collect();
            let known = if names.is_empty() {
                "there is no --macro file".to_owned()
            } else {
                format!("the macro series are {}", listed(&names))
            };
            Error::Data(format!(
                "the term {term} is no column of the history, and {known}"
            ))
        })?;
        let months = lag
            .trim()
            .parse()
            .ok()
            .filter(|months| (0.0..=1200.0).contains(months));
        let months = months.ok_or_else(|| {
            Error::Flag(format!(
                "the lag in {term} must be a number of months from 0 to 1200"
            ))
        })?;
        let groups = self
            .groups
            .as_ref()
            .map_or_else(|| vec![String::new()], |(factor, _)| factor.levels.clone());
        Lagged::new(
            series,
            months,
            &groups,
            self.history.unit(),
            self.options.standardize,
        )
        .map(Values::Series)
    }

    fn column(&self, name: &str, covariate: &Covariate, actions: &[u32]) -> Result<Values> {
        if !covariate.is_grade
            && !self
                .options
                .factors
                .iter()
                .any(|factor| same_name(factor, name))
        {
            let numbers: Vec<f64> = codes(covariate, actions)?
                .into_iter()
                .map(|code| covariate.numbers[code as usize])
                .collect();
            let others = || {
                actions
                    .iter()
                    .zip(&numbers)
                    .filter(|(_, number)| number.is_nan())
                    .map(|(&action, _)| action)
            };
            let Some(first) = others().min() else {
                return Ok(Values::Numbers(numbers));
            };
            let (line, cell) = (
                covariate.line(first),
                covariate.value(covariate.codes[first as usize] as usize),
            );
            require!(
                2 * others().count() >= numbers.len(),
                "row {line}: \"{cell}\" in {name} is no number, unlike most cells there; mend it, or list {name} in --factors"
            );
        }
        let (mut factor, codes) = self.factor(covariate, actions)?;
        if !covariate.is_grade && self.options.min_level > 1 {
            let holders = factor.holders(&self.pieces, &codes);
            factor = factor.pool(&holders, self.options.min_level);
        }
        let reference = self.reference(name, &factor, &codes)?;
        Ok(Values::Factor {
            factor,
            codes,
            reference,
            is_grade: covariate.is_grade,
        })
    }

    fn factor(&self, covariate: &Covariate, actions: &[u32]) -> Result<(Factor, Vec<u32>)> {
        if covariate.is_grade {
            return Ok((
                Factor::of_grades(self.history.grades(), &self.pieces),
                self.pieces.iter().map(|piece| piece.grade.into()).collect(),
            ));
        }
        let codes = codes(covariate, actions)?;
        let mut first_lines = vec![None; covariate.numbers.len()];
        codes.iter().zip(actions).for_each(|(&code, &action)| {
            _ = first_lines[code as usize].get_or_insert_with(|| covariate.line(action))
        });
        Ok((Factor::of_cells(covariate, &first_lines)?, codes))
    }

    /// Whether each level has an event in this direction.
    pub fn eventful(&self, factor: &Factor, codes: &[u32], direction: Direction) -> Vec<bool> {
        factor.levels_with(&self.pieces, codes, |piece| {
            piece.is_event(direction, self.options.jumps)
        })
    }

    fn reference(&self, name: &str, factor: &Factor, codes: &[u32]) -> Result<usize> {
        let users = DIRECTIONS
            .into_iter()
            .filter(|&direction| self.options.of(direction).iter().any(|term| term == name));
        let eventful: Vec<Vec<bool>> = users
            .map(|direction| self.eventful(factor, codes, direction))
            .filter(|levels| levels.contains(&true))
            .collect();
        let qualifies = |&level: &usize| eventful.iter().all(|levels| levels[level]);
        if let Some(Setting { value, .. }) = self
            .options
            .reference
            .iter()
            .find(|own| same_name(&own.name, name))
        {
            let level = find_grade(&factor.levels, value).map_err(|_| {
                Error::Data(format!(
                    "--reference: {name} has no level {value}, only {}",
                    listed(&factor.levels)
                ))
            })?;
            require!(
                qualifies(&level),
                "--reference: the level {value} of {name} needs an event in each direction"
            );
            return Ok(level);
        }
        let holders = factor.holders(&self.pieces, codes);
        let most_held = (0..holders.len())
            .rev()
            .filter(qualifies)
            .max_by_key(|&level| holders[level]);
        most_held.ok_or_else(|| {
            Error::Data(format!(
                "no level of {name} has an event in each direction, so none can be the reference"
            ))
        })
    }
}

/// Turns a time in the history's unit into ticks on an obligor's clock.
#[inline]
pub(super) fn ticker(
    history: &History,
    clock: Clock,
    obligor: usize,
) -> impl Fn(f64) -> i64 + use<> {
    let (origin, per_unit) = (
        history.clock_origin(obligor, clock),
        1.0 / TICK / history.unit().per_year(),
    );
    move |time| ((time - origin) * per_unit + 0.5) as i64
}

/// The pieces, and the action that starts each.
fn pieces(history: &History, clock: Clock) -> (Vec<Piece>, Vec<u32>) {
    let (mut pieces, mut actions) = (
        Vec::with_capacity(history.action_count()),
        Vec::with_capacity(history.action_count()),
    );
    for obligor in 0..history.obligor_count() {
        let ticks = ticker(history, clock, obligor);
        for stay in history.stays_of(obligor) {
            for (action, start, end) in history.rows_of(&stay) {
                let next = if let (Ending::Move(to), true) = (stay.ending, end == stay.end) {
                    to
                } else {
                    stay.grade
                };
                let opens_spell = stay.opens_spell && start == stay.start;
                pieces.push(Piece {
                    from: ticks(start),
                    to: ticks(end),
                    obligor: obligor as u32,
                    grade: stay.grade as u8,
                    next: next as u8,
                    opens_spell,
                });
                actions.push(action);
            }
        }
    }
    pieces.shrink_to_fit();
    (pieces, actions)
}

/// The cell of each piece. None may be empty.
fn codes(covariate: &Covariate, actions: &[u32]) -> Result<Vec<u32>> {
    let name = &covariate.name;
    let code = |&action: &u32| {
        covariate
            .codes
            .get(action as usize)
            .copied()
            .filter(|&code| (code as usize) < covariate.numbers.len())
    };
    let codes: Vec<u32> = actions
        .iter()
        .map(code)
        .collect::<Option<_>>()
        .ok_or_else(|| Error::Data(format!("{name} lacks a cell for some action")))?;
    let is_empty =
        |code: usize| covariate.numbers[code].is_nan() && covariate.value(code).is_empty();
    let empty = actions
        .iter()
        .zip(&codes)
        .filter(|(_, code)| is_empty(**code as usize))
        .map(|(&action, _)| covariate.line(action));
    empty.min().map_or(Ok(codes), |line| {
        Err(Error::Data(format!(
            "row {line}: the covariate {name} is empty"
        )))
    })
}
