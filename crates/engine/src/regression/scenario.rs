//! The migration matrix of one obligor in one economy.

use serde::{Deserialize, Serialize};

use super::design::{Term, Values};
use super::estimation::Fitted;
use super::factor::{POOL, parse_shares};
use super::regress::to_origin;
use super::sample::Sample;
use crate::error::require;
use crate::history::check_scale;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::options::{FlagValue, check_positive};
use crate::words::{listed, same_name};
use crate::{Error, Result};

/// `NAME=VALUE`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setting {
    pub name: String,
    pub value: String,
}

impl Setting {
    pub fn new(name: &str, value: &str) -> Self {
        Self {
            name: name.trim().to_owned(),
            value: value.trim().to_owned(),
        }
    }
}

impl FlagValue for Setting {
    const PLACEHOLDER: &'static str = "NAME=VALUE";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        text.split_once('=')
            .map(|(name, value)| Self::new(name, value))
            .ok_or_else(|| "NAME=VALUE".to_owned())
    }

    fn show(&self) -> String {
        format!("{}={}", self.name, self.value)
    }
}

crate::options! {
    pub struct Scenario {
        /// Covariates for the matrix, as in leverage=0.6,sector=steel. Other numbers are 0, other factors at their reference
        #[refers_to(Data)]
        profile: Vec<Setting> = Vec::new(),
        /// Numbers that the profile leaves out take their average instead of 0
        average: bool = false,
        /// Years that the matrix spans
        horizon: f64 = 1.0,
    }
}

/// From `time` years on, these settings override the profile.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    pub time: f64,
    pub settings: Vec<Setting>,
}

impl Stage {
    pub fn new(time: f64, settings: Vec<Setting>) -> Self {
        Self { time, settings }
    }
}

/// Something that a profile can set.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Variable {
    /// A series has no lag here.
    pub name: String,
    /// Of a factor, its reference first.
    pub levels: Vec<String>,
    /// Of a number: its least value, its average over the time at risk, and its greatest.
    pub spread: [f64; 3],
    pooled: Vec<String>,
    /// A given model does not know its reference, so any level is allowed.
    is_open: bool,
}

#[derive(Debug, Clone, PartialEq)]
enum Input {
    Number(usize),
    Level(usize, String),
    Grade(usize),
}

#[derive(Debug, Clone, PartialEq, Default)]
struct Equation {
    /// Minus infinity stands for a rate or a hazard ratio of 0, here and in the effects.
    log_baseline: f64,
    effects: Vec<(Input, f64)>,
    /// The shares of moves by 1, 2, ... notches.
    jumps: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Model {
    scale: Vec<String>,
    variables: Vec<Variable>,
    /// Up, then down.
    equations: Vec<Equation>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScenarioMatrix {
    pub horizon: f64,
    pub scale: Vec<String>,
    pub matrix: Vec<Vec<f64>>,
    /// The expected gain in notches.
    pub mean_change: Vec<f64>,
}

fn without_lag(term: &str) -> &str {
    term.rsplit_once('@').map_or(term, |(name, _)| name)
}

impl Model {
    /// From rows of a term and its coefficients for upgrades and downgrades. The row `baseline` has rates per year.
    pub fn given(scale: Vec<String>, coefficients: &[(String, [f64; 2])]) -> Result<Self> {
        check_scale(&scale)?;
        let equation = Equation {
            log_baseline: f64::NAN,
            effects: Vec::new(),
            jumps: vec![1.0],
        };
        let mut model = Self {
            scale,
            variables: Vec::new(),
            equations: vec![equation; 2],
        };
        for (position, (term, values)) in coefficients.iter().enumerate() {
            require!(
                coefficients[..position]
                    .iter()
                    .all(|earlier| earlier.0 != *term),
                "the term {term} is given twice"
            );
            if term.eq_ignore_ascii_case("baseline") {
                require!(
                    values.iter().all(|&rate| rate >= 0.0),
                    "the baseline must not be negative"
                );
                model
                    .equations
                    .iter_mut()
                    .zip(values)
                    .for_each(|(equation, rate)| equation.log_baseline = rate.ln());
                continue;
            }
            let input = match term.split_once('=') {
                None => Input::Number(model.variable(without_lag(term))),
                Some((name, grade))
                    if crate::words::RATING_NAMES
                        .iter()
                        .any(|own| same_name(own, name)) =>
                {
                    Input::Grade(crate::history::find_grade(&model.scale, grade)?)
                }
                Some((name, level)) => {
                    let variable = model.variable(name);
                    model.variables[variable].is_open = true;
                    model.variables[variable].levels.push(level.to_owned());
                    Input::Level(variable, level.to_owned())
                }
            };
            model
                .equations
                .iter_mut()
                .zip(values)
                .for_each(|(equation, &effect)| equation.effects.push((input.clone(), effect)));
        }
        require!(
            !model.equations[0].log_baseline.is_nan(),
            "the coefficients lack the row baseline"
        );
        for variable in &mut model.variables {
            variable.spread = [-3.0, 0.0, 3.0];
            if variable.is_open {
                variable.levels.insert(0, "(reference)".to_owned());
            }
        }
        Ok(model)
    }

    pub(super) fn empty(scale: &[String], terms: &[Term]) -> Self {
        let mut model = Self {
            scale: scale.to_vec(),
            variables: Vec::new(),
            equations: Vec::new(),
        };
        for term in terms {
            if let Values::Factor {
                factor,
                reference,
                is_grade: false,
                ..
            } = &term.values
            {
                let mut levels = factor.levels.clone();
                levels[..=*reference].rotate_right(1);
                model.variables.push(Variable {
                    name: term.name.clone(),
                    levels,
                    pooled: factor.pooled.clone(),
                    ..Variable::default()
                });
            }
        }
        model
    }

    /// Adds the next direction's equation.
    pub(super) fn learn(&mut self, sample: &Sample<'_>, fitted: Option<&Fitted>, jumps: &[usize]) {
        let moves = jumps.iter().sum::<usize>().max(1) as f64;
        let log_baseline = fitted.map_or(f64::NEG_INFINITY, |fitted| {
            fitted.rate.ln() + to_origin(sample, fitted)
        });
        let mut equation = Equation {
            log_baseline,
            effects: Vec::new(),
            jumps: jumps.iter().map(|&count| count as f64 / moves).collect(),
        };
        for (position, column) in sample.columns.iter().enumerate() {
            let input = match (&column.term.values, column.level) {
                (Values::Factor { is_grade: true, .. }, grade) => Input::Grade(
                    self.scale
                        .iter()
                        .position(|own| Some(own.as_str()) == grade)
                        .unwrap_or(0),
                ),
                (_, Some(level)) => {
                    Input::Level(self.variable(&column.term.name), level.to_owned())
                }
                (values, None) => {
                    let variable = self.variable(if matches!(values, Values::Series(_)) {
                        without_lag(&column.term.name)
                    } else {
                        &column.term.name
                    });
                    if column.extremes[0] <= column.extremes[1] {
                        self.variables[variable].spread =
                            [column.extremes[0], column.centre, column.extremes[1]];
                    }
                    Input::Number(variable)
                }
            };
            let estimate =
                fitted.map_or(0.0, |fitted| fitted.optimum.beta[position] * column.scale);
            equation.effects.push((
                input,
                if column.is_barred && column.has_exposure {
                    f64::NEG_INFINITY
                } else {
                    estimate
                },
            ));
        }
        self.equations.push(equation);
    }

    /// Finds or adds it.
    fn variable(&mut self, name: &str) -> usize {
        self.variables
            .iter()
            .position(|variable| variable.name == name)
            .unwrap_or_else(|| {
                self.variables.push(Variable {
                    name: name.to_owned(),
                    ..Variable::default()
                });
                self.variables.len() - 1
            })
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The product of exp(Q * length) over the stages of the path, up to the horizon.
    pub fn migration(&self, scenario: &Scenario, path: &[Stage]) -> Result<ScenarioMatrix> {
        check_positive("horizon", scenario.horizon)?;
        require!(
            path.first().is_none_or(|stage| stage.time == 0.0)
                && path.is_sorted_by(|a, b| a.time < b.time),
            "--path: the times must rise from 0"
        );
        require!(
            path.len() <= 10_000,
            "--path has more rows than the limit of 10,000"
        );
        let constant = [Stage::new(0.0, Vec::new())];
        let stages = if path.is_empty() { &constant } else { path };
        let states = self.scale.len();
        let mut matrix = Matrix::identity(states, states);
        for (position, stage) in stages.iter().enumerate() {
            let generator = self.generator(
                scenario.profile.iter().chain(&stage.settings),
                scenario.average,
            )?;
            let end = stages
                .get(position + 1)
                .map_or(scenario.horizon, |next| next.time.min(scenario.horizon));
            matrix *= transition_matrix(&generator, (end - stage.time).max(0.0));
        }
        let mean_change = (0..states)
            .map(|from| {
                (0..states)
                    .map(|to| (from as f64 - to as f64) * matrix[(from, to)])
                    .sum::<f64>()
                    + 0.0
            })
            .collect();
        Ok(ScenarioMatrix {
            horizon: scenario.horizon,
            scale: self.scale.clone(),
            matrix: rows(&matrix),
            mean_change,
        })
    }

    fn generator<'a>(
        &self,
        settings: impl Iterator<Item = &'a Setting>,
        average: bool,
    ) -> Result<Matrix> {
        let mut numbers: Vec<f64> = self
            .variables
            .iter()
            .map(|variable| if average { variable.spread[1] } else { 0.0 })
            .collect();
        let mut shares: Vec<Vec<(&str, f64)>> = vec![Vec::new(); self.variables.len()];
        for Setting { name, value } in settings {
            let names: Vec<&str> = self
                .variables
                .iter()
                .map(|variable| variable.name.as_str())
                .collect();
            let found = names
                .iter()
                .position(|own| own == name)
                .or_else(|| names.iter().position(|own| same_name(own, name)));
            let position = found.ok_or_else(|| {
                Error::Data(format!(
                    "the model has no covariate {name} to set; it has: {}",
                    listed(&names)
                ))
            })?;
            let variable = &self.variables[position];
            if variable.levels.is_empty() {
                numbers[position] = f64::parse(value).map_err(|_| {
                    Error::Data(format!("{name} must be set to a number, not \"{value}\""))
                })?;
                continue;
            }
            shares[position] = parse_shares(value).ok_or_else(|| {
                Error::Data(format!(
                    "the shares \"{value}\" of {name} must be positive and add to 1"
                ))
            })?;
            for (level, _) in &mut shares[position] {
                if variable.pooled.iter().any(|own| own == level) {
                    *level = POOL;
                }
                require!(
                    variable.is_open || variable.levels.iter().any(|own| own == level),
                    "{name} has no level {level}, only {}",
                    listed(&variable.levels)
                );
            }
        }
        let default = self.scale.len() - 1;
        let mut generator = Matrix::zeros(default + 1, default + 1);
        for (equation, is_up) in self.equations.iter().zip([true, false]) {
            for from in usize::from(is_up)..default {
                let value = |input: &Input| match input {
                    Input::Number(variable) => numbers[*variable],
                    Input::Level(variable, level) => shares[*variable]
                        .iter()
                        .filter(|share| share.0 == level)
                        .map(|share| share.1)
                        .sum(),
                    Input::Grade(grade) => f64::from(u8::from(*grade == from)),
                };
                let effects = equation
                    .effects
                    .iter()
                    .filter(|(input, _)| value(input) != 0.0)
                    .map(|(input, effect)| effect * value(input));
                let rate = (equation.log_baseline + effects.sum::<f64>()).exp();
                require!(
                    rate <= 1e12,
                    "these covariates give an intensity above 1e12 a year; set them with --profile or --average"
                );
                for (notches, share) in (1..).zip(&equation.jumps) {
                    generator[(
                        from,
                        if is_up {
                            from.saturating_sub(notches)
                        } else {
                            default.min(from + notches)
                        },
                    )] += rate * share;
                }
            }
        }
        close_rows(&mut generator);
        Ok(generator)
    }
}
