//! The intensities of both directions as functions of the covariates, whether fitted or given.

use super::Jumps;
use super::column::{Column, Status};
use super::design::{Design, FactorTerm, Values};
use super::direction_fit::Estimation;
use super::directions::ByDirection;
use super::terms::split_lag;
use crate::advice::message;
use crate::error::require;
use crate::history::{check_scale, find_grade};
use crate::words::{RATING_NAMES, same_name};
use crate::{Error, Result};

/// A given model has no data to take a range from, so its numbers are taken to be standardised.
const GIVEN_SPREAD: [f64; 3] = [-3.0, 0.0, 3.0];
/// Stands for the level that a given model does not list.
const UNNAMED_REFERENCE: &str = "(reference)";

/// The intensities of upgrades and downgrades for any covariates, and so any migration matrix.
///
/// It comes from a fit, as [`Regression::model`](super::Regression::model), or from published
/// coefficients, through [`Model::given`].
#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    /// From the best grade to default.
    pub(super) scale: Vec<String>,
    pub(super) variables: Vec<Variable>,
    pub(super) equations: ByDirection<Equation>,
}

/// A covariate that a profile can set. The current grade is not among them, since it is the row of
/// the matrix.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Variable {
    /// A macro series has no lag here, since one value sets all its lags.
    pub name: String,
    /// The levels of a factor, its reference first. A number has none.
    pub levels: Vec<String>,
    /// A number's least value, its average over the time at risk, and its greatest value, in the
    /// unit in which it enters the model. A given model has -3, 0 and 3.
    pub spread: [f64; 3],
    /// The levels that the fit pooled.
    pub(super) pooled: Vec<String>,
    /// A given model does not know its reference, so it takes any other level for that.
    pub(super) allows_any_level: bool,
}

/// One direction: `ln intensity = log_baseline + Σ coefficient * input`.
///
/// Minus infinity stands for a baseline or a hazard ratio of 0.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Equation {
    pub log_baseline: f64,
    pub effects: Vec<Effect>,
    /// The shares of the intensity that go to moves by 1, 2, ... notches.
    pub jump_shares: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Effect {
    pub input: Input,
    pub coefficient: f64,
}

/// What a coefficient multiplies. A `variable` is a position among the model's.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Input {
    /// The variable's value.
    Number { variable: usize },
    /// The variable's share in a level.
    Level { variable: usize, level: String },
    /// 1 in the grade at this position of the scale, and 0 in the others.
    Grade(usize),
}

impl Model {
    /// A model from known coefficients, in which every move is one notch.
    ///
    /// `scale` runs from the best grade to default. Each row of `coefficients` is a term with its
    /// values for upgrades and for downgrades. The term `baseline` has rates per year. The others
    /// are named as in [`Coefficient::term`](super::Coefficient::term), and `rating=BB` is the
    /// effect of being in that grade. [`Model::migration`] has an example.
    ///
    /// # Errors
    ///
    /// [`Error::Data`] if the scale is not valid, a term is given twice or names an unknown grade,
    /// or the baseline is missing or negative.
    pub fn given(scale: Vec<String>, coefficients: &[(String, [f64; 2])]) -> Result<Self> {
        check_scale(&scale)?;
        let mut model = Self::without_terms(scale);
        let mut baselines = None;
        for (position, &(ref term, [up, down])) in coefficients.iter().enumerate() {
            let earlier_rows = &coefficients[..position];
            let is_new = earlier_rows.iter().all(|(earlier, _)| earlier != term);
            require!(is_new, "the term {term} is given twice");
            if term.eq_ignore_ascii_case("baseline") {
                require!(
                    up >= 0.0 && down >= 0.0,
                    "the baseline must not be negative"
                );
                baselines = Some(ByDirection { up, down });
            } else {
                let input = model.input_of_term(term)?;
                model.equations.up.add_effect(input.clone(), up);
                model.equations.down.add_effect(input, down);
            }
        }
        let Some(baselines) = baselines else {
            return Err(Error::data(message!(
                "the coefficients lack the row baseline"
            )));
        };
        model.equations.up.log_baseline = baselines.up.ln();
        model.equations.down.log_baseline = baselines.down.ln();
        for variable in &mut model.variables {
            variable.spread = GIVEN_SPREAD;
            if variable.allows_any_level {
                variable.levels.insert(0, UNNAMED_REFERENCE.to_owned());
            }
        }
        Ok(model)
    }

    /// What a profile can set.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The model that a regression found.
    pub(super) fn fitted(design: &Design<'_>, up: &Estimation<'_>, down: &Estimation<'_>) -> Self {
        let mut model = Self::without_terms(design.history.scale().to_vec());
        for term in &design.terms {
            if let Some(factor_term) = term.as_factor()
                && !factor_term.is_grade
            {
                let variable = Variable::of_factor(&term.name, factor_term);
                model.variables.push(variable);
            }
        }
        model.equations.up = model.fitted_equation(up, design.options.jumps);
        model.equations.down = model.fitted_equation(down, design.options.jumps);
        model
    }

    fn without_terms(scale: Vec<String>) -> Self {
        Self {
            scale,
            variables: Vec::new(),
            equations: ByDirection::from_fn(|_| Equation::without_events()),
        }
    }

    /// One direction's equation. Its numbers join the variables.
    fn fitted_equation(&mut self, estimation: &Estimation<'_>, jumps: Jumps) -> Equation {
        let sample = &estimation.sample;
        let mut equation = Equation::without_events();
        if let Some(fitted) = &estimation.fitted {
            equation.log_baseline = fitted.baseline.rate.ln() + fitted.log_weight_at_origin(sample);
        }
        if jumps == Jumps::Count {
            equation.jump_shares = shares_of(&estimation.summary.jumps);
        }
        for (position, column) in sample.columns.iter().enumerate() {
            let coefficient = match &estimation.fitted {
                _ if column.status == Status::NoEvents => f64::NEG_INFINITY,
                Some(fitted) => fitted.coefficient(sample, position),
                None => 0.0,
            };
            equation.add_effect(self.input_of_column(column), coefficient);
        }
        equation
    }

    /// The input of a fitted column.
    fn input_of_column(&mut self, column: &Column<'_>) -> Input {
        let name = &column.term.name;
        let level = column.level.unwrap_or_default();
        match &column.term.values {
            Values::Factor(FactorTerm { is_grade: true, .. }) => {
                let grade = self.scale.iter().position(|label| label == level);
                Input::Grade(grade.unwrap_or(0))
            }
            Values::Factor(_) => Input::Level {
                variable: self.find_or_add_variable(name),
                level: level.to_owned(),
            },
            Values::Numbers(_) => self.input_of_number(name, column),
            Values::Series(_) => {
                let (series, _) = split_lag(name);
                self.input_of_number(series, column)
            }
        }
    }

    /// The variable takes its spread from the last column that has values.
    fn input_of_number(&mut self, name: &str, column: &Column<'_>) -> Input {
        let variable = self.find_or_add_variable(name);
        let extremes = column.extremes;
        if !extremes.is_empty() {
            self.variables[variable].spread = [extremes.least, column.centre, extremes.greatest];
        }
        Input::Number { variable }
    }

    /// The input of a given term, such as `gdp@3`, `sector=steel` or `rating=BB`.
    fn input_of_term(&mut self, term: &str) -> Result<Input> {
        let Some((name, level)) = term.split_once('=') else {
            let (name, _) = split_lag(term);
            let variable = self.find_or_add_variable(name);
            return Ok(Input::Number { variable });
        };
        if RATING_NAMES.iter().any(|rating| same_name(rating, name)) {
            return Ok(Input::Grade(find_grade(&self.scale, level)?));
        }
        let variable = self.find_or_add_variable(name);
        self.variables[variable].allows_any_level = true;
        self.variables[variable].levels.push(level.to_owned());
        Ok(Input::Level {
            variable,
            level: level.to_owned(),
        })
    }

    /// Returns its position.
    fn find_or_add_variable(&mut self, name: &str) -> usize {
        if let Some(position) = self.variables.iter().position(|known| known.name == name) {
            return position;
        }
        self.variables.push(Variable {
            name: name.to_owned(),
            ..Variable::default()
        });
        self.variables.len() - 1
    }
}

impl Variable {
    fn of_factor(name: &str, term: &FactorTerm) -> Self {
        let mut levels = term.factor.levels.clone();
        let reference = levels.remove(term.reference);
        levels.insert(0, reference);
        Self {
            name: name.to_owned(),
            levels,
            pooled: term.factor.pooled.clone(),
            ..Self::default()
        }
    }
}

impl Equation {
    /// The intensity 0, for moves of one notch.
    fn without_events() -> Self {
        Self {
            log_baseline: f64::NEG_INFINITY,
            effects: Vec::new(),
            jump_shares: vec![1.0],
        }
    }

    fn add_effect(&mut self, input: Input, coefficient: f64) {
        self.effects.push(Effect { input, coefficient });
    }
}

/// Each count's share of their sum; all 0 if that is 0.
fn shares_of(counts: &[usize]) -> Vec<f64> {
    let total = counts.iter().sum::<usize>().max(1) as f64;
    counts.iter().map(|&count| count as f64 / total).collect()
}
