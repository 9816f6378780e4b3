//! The migration matrix of one obligor in one economy: Voß (2012), equations (5.2) and (5.3).
//!
//! The thesis multiplies matrices `I + Q dt` over a fine grid. For covariates that are constant by
//! stages, the limit of that product is a product of matrix exponentials, which is computed here.

use serde::Serialize;

use super::data::position_of_name;
use super::directions::DIRECTIONS;
use super::factor::{POOL, Share, parse_shares};
use super::model::{Equation, Input};
use super::{Model, Scenario, Setting, Stage, Variable};
use crate::advice::{flag, message, side_file};
use crate::error::require;
use crate::matrices::Direction;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::options::{FlagValue, check_positive};
use crate::words::listed;
use crate::{Error, Result};

/// Each stage costs a matrix exponential.
const MAX_STAGES: usize = 10_000;
/// Per year. A higher one comes from covariates far outside the data.
const MAX_INTENSITY: f64 = 1e12;

/// The result of [`Model::migration`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScenarioMatrix {
    /// The years that the matrix spans.
    pub horizon: f64,
    /// The labels of the rows and columns, from the best grade to default.
    pub scale: Vec<String>,
    /// `matrix[from][to]` is the probability, as a fraction, of being in `to` at the horizon.
    pub matrix: Vec<Vec<f64>>,
    /// For each row, the expected gain in notches: `Σ_to (from - to) matrix[from][to]`.
    pub mean_change: Vec<f64>,
}

impl Model {
    /// The migration matrix for the scenario's profile, which a `path` may change over time.
    ///
    /// ```text
    /// matrix = exp(Q_1 t_1) exp(Q_2 t_2) ...
    /// ```
    ///
    /// Stage `i` of the path lasts `t_i` years before the horizon; an empty path is one stage. Its
    /// generator `Q_i` has each direction's intensity `baseline * exp(beta' x)` one notch off the
    /// diagonal, and nobody leaves default. After a fit with [`Jumps::Count`](super::Jumps::Count)
    /// the intensity is spread over the sizes of move as they were observed, and a move beyond the
    /// scale ends at its edge. See Voß (2012), section 5.3.
    ///
    /// # Errors
    ///
    /// - [`Error::Flag`] if the horizon is not positive, or out of range.
    /// - [`Error::Data`] if the path is too long or its times do not rise from 0, if a setting does
    ///   not fit the model's [variables](Self::variables), or if an intensity is absurdly high.
    ///
    /// # Examples
    ///
    /// ```
    /// use notch::regression::{Model, Scenario, Setting};
    ///
    /// // Defaults come at a rate of 0.1 a year, and each unit of debt doubles that.
    /// let coefficients = [("baseline".into(), [0.0, 0.1]), ("debt".into(), [0.0, 2_f64.ln()])];
    /// let model = Model::given(vec!["A".into(), "D".into()], &coefficients)?;
    /// let scenario = Scenario::default().profile([Setting::new("debt", "1")]).horizon(5.0);
    ///
    /// let survival = model.migration(&scenario, &[])?.matrix[0][0];
    /// assert!((survival - (-0.2 * 5.0_f64).exp()).abs() < 1e-12);
    /// # Ok::<(), notch::Error>(())
    /// ```
    pub fn migration(&self, scenario: &Scenario, path: &[Stage]) -> Result<ScenarioMatrix> {
        check_positive("horizon", scenario.horizon)?;
        check_path(path)?;
        let constant_path = [Stage::new(0.0, Vec::new())];
        let stages = if path.is_empty() {
            &constant_path
        } else {
            path
        };
        let states = self.scale.len();
        let mut matrix = Matrix::identity(states, states);
        for (position, stage) in stages.iter().enumerate() {
            let profile = Profile::new(&self.variables, scenario, stage)?;
            let end = match stages.get(position + 1) {
                Some(next) => next.time.min(scenario.horizon),
                None => scenario.horizon,
            };
            let years = (end - stage.time).max(0.0);
            matrix *= transition_matrix(&self.generator(&profile)?, years);
        }
        Ok(ScenarioMatrix {
            horizon: scenario.horizon,
            scale: self.scale.clone(),
            matrix: rows(&matrix),
            mean_change: (0..states).map(|from| mean_change(&matrix, from)).collect(),
        })
    }

    fn generator(&self, profile: &Profile<'_>) -> Result<Matrix> {
        let states = self.scale.len();
        let default = states - 1;
        let mut generator = Matrix::zeros(states, states);
        for direction in DIRECTIONS {
            let equation = &self.equations[direction];
            let grades_at_risk = match direction {
                Direction::Up => 1..default,
                Direction::Down => 0..default,
            };
            for from in grades_at_risk {
                let intensity = profile.intensity(equation, from);
                require!(
                    intensity <= MAX_INTENSITY,
                    message!(
                        "these covariates give an intensity above 1e12 a year; set them with {} \
                         or {}",
                        flag("profile").button("Set the covariates"),
                        flag("average").set_to("true").button("Use their averages")
                    ).reworded("these covariates give an intensity above 1e12 a year; give them other values")
);
                for (notches, share) in (1..).zip(&equation.jump_shares) {
                    let to = match direction {
                        Direction::Up => from.saturating_sub(notches),
                        Direction::Down => default.min(from + notches),
                    };
                    generator[(from, to)] += intensity * share;
                }
            }
        }
        close_rows(&mut generator);
        Ok(generator)
    }
}

fn check_path(path: &[Stage]) -> Result<()> {
    let starts_at_zero = path.first().is_none_or(|stage| stage.time == 0.0);
    let rises = path.is_sorted_by(|a, b| a.time < b.time);
    require!(
        starts_at_zero && rises,
        "{}: the times must rise from 0",
        side_file("path", "scenario path").called("the scenario path")
    );
    require!(
        path.len() <= MAX_STAGES,
        "{} has more rows than the limit of 10,000",
        side_file("path", "scenario path").called("the scenario path")
    );
    Ok(())
}

fn mean_change(matrix: &Matrix, from: usize) -> f64 {
    let mut gain = 0.0;
    for to in 0..matrix.ncols() {
        gain += (from as f64 - to as f64) * matrix[(from, to)];
    }
    gain
}

/// The value of each of a model's variables during one stage.
struct Profile<'a> {
    /// By variable. It matters for the numbers only.
    numbers: Vec<f64>,
    /// By variable. A factor without shares is at its reference.
    shares: Vec<Vec<Share<&'a str>>>,
}

impl<'a> Profile<'a> {
    fn new(variables: &[Variable], scenario: &'a Scenario, stage: &'a Stage) -> Result<Self> {
        let mut profile = Self {
            numbers: vec![0.0; variables.len()],
            shares: vec![Vec::new(); variables.len()],
        };
        if scenario.average {
            for (number, variable) in profile.numbers.iter_mut().zip(variables) {
                let [_, average, _] = variable.spread;
                *number = average;
            }
        }
        for setting in scenario.profile.iter().chain(&stage.settings) {
            let position = find_variable(variables, &setting.name)?;
            let variable = &variables[position];
            if variable.levels.is_empty() {
                profile.numbers[position] = read_number(setting)?;
            } else {
                profile.shares[position] = read_shares(setting, variable)?;
            }
        }
        Ok(profile)
    }

    /// `baseline * exp(beta' x)` per year, for an obligor in this grade.
    fn intensity(&self, equation: &Equation, grade: usize) -> f64 {
        let mut log_weight = 0.0;
        for effect in &equation.effects {
            let value = self.value_of(&effect.input, grade);
            // A coefficient may be minus infinity, which times 0 would be NaN.
            if value != 0.0 {
                log_weight += effect.coefficient * value;
            }
        }
        (equation.log_baseline + log_weight).exp()
    }

    fn value_of(&self, input: &Input, current_grade: usize) -> f64 {
        match input {
            Input::Number { variable } => self.numbers[*variable],
            Input::Level { variable, level } => self.shares[*variable]
                .iter()
                .filter(|share| share.level == level)
                .map(|share| share.fraction)
                .sum(),
            Input::Grade(grade) => f64::from(*grade == current_grade),
        }
    }
}

fn find_variable(variables: &[Variable], name: &str) -> Result<usize> {
    let names = variables.iter().map(|variable| variable.name.as_str());
    position_of_name(names.clone(), name).ok_or_else(|| {
        Error::data(message!(
            "the model has no covariate {name} {}; it has: {}",
            flag("profile")
                .written("to set")
                .take_back()
                .button("Reset the covariates' values"),
            listed(&names.collect::<Vec<_>>())
        ))
    })
}

fn read_number(Setting { name, value }: &Setting) -> Result<f64> {
    f64::parse(value)
        .map_err(|_| Error::data(message!("{name} must be set to a number, not \"{value}\"")))
}

/// The shares that a setting gives to a factor's levels. A pooled level stands for the pool.
fn read_shares<'a>(setting: &'a Setting, factor: &Variable) -> Result<Vec<Share<&'a str>>> {
    let Setting { name, value } = setting;
    let Some(mut shares) = parse_shares(value) else {
        return Err(Error::data(message!(
            "the shares \"{value}\" of {name} must be positive and add to 1"
        )));
    };
    for Share { level, .. } in &mut shares {
        if factor.pooled.iter().any(|pooled| pooled == level) {
            *level = POOL;
        }
        require!(
            factor.allows_any_level || factor.levels.iter().any(|known| known == level),
            "{name} has no level {level}, only {}",
            listed(&factor.levels)
        );
    }
    Ok(shares)
}
