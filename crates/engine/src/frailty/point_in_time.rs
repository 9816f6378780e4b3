//! The transition matrix in one state of the cycle.

use serde::Serialize;

use super::periods::ByGrade;
use super::{Fit, Periods, UpDown};
use crate::advice::{flag, message};
use crate::error::require;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::options::check_positive;
use crate::{Error, Result};

/// A larger factor can only come from a mistaken state.
const MAX_FACTOR: f64 = 1e9;

crate::options! {
    /// The options of [`point_in_time`].
    pub struct PointInTimeOptions {
        /// The state at which the factor is held; by default the last period's
        #[refers_to(Data)]
        state: Option<f64> = None,
        /// Years that the matrix spans
        horizon: f64 = 1.0,
    }
}

/// The result of [`point_in_time`]. A matrix has a row for each origin and a column for each
/// destination.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PointInTime {
    /// The labels of the rows and columns, from the best grade to default.
    pub scale: Vec<String>,
    /// The state that is held throughout the horizon.
    pub state: f64,
    /// The intensities per year. The rows of default and of grades without exposure are 0.
    pub generator: Vec<Vec<f64>>,
    /// The transition probabilities over the horizon, as fractions.
    pub matrix: Vec<Vec<f64>>,
}

/// The transition matrix while the cycle stays in one state `X`. `fit` must be of these `periods`.
///
/// Each pair of grades gets a baseline, given the fitted path `x_i`. Let `N_hj` count all moves
/// from grade `h` to `j`, `R_ih` be the years spent in `h` in period `i`, and `f` be the factor of
/// the move's direction, which is 1 for upgrades if there is one stream. The generator and the
/// matrix are
///
/// ```text
/// Q_hj = f(X) N_hj / Σ_i R_ih f(x_i),    P = exp(horizon Q)
/// ```
///
/// The uncertainty of the parameters and of the path is ignored.
///
/// # Errors
/// - [`Error::Flag`] if the horizon is not positive, or out of range.
/// - [`Error::Data`] if the periods do not come from a history, or if the state makes a factor
///   negative or huge.
///
/// # Examples
/// One default in 4 years at risk is an intensity of 1/4 without frailty. The state `-ln 2` of
/// `log-ar1` doubles it.
///
/// ```
/// use notch::Serial;
/// use notch::frailty::{
///     FitOptions, ModelOptions, PeriodOptions, Periods, PointInTimeOptions, fit, point_in_time,
/// };
/// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
///
/// let mut actions = Actions::new(TimeUnit::Years);
/// actions.push(0, 0.0, Some(0));
/// actions.push(0, 4.0, Some(1));
/// let history = History::new(vec!["A".into(), "D".into()], actions, &HistoryOptions::default())?;
/// let periods = Periods::from_history(&history, &PeriodOptions::default())?;
/// let model = ModelOptions::default().q(0.25).sigma(0.0).rho(0.0);
/// let fitted = fit(&periods, &FitOptions::default().model(model), &Serial)?;
///
/// let downturn = PointInTimeOptions::default().state(-f64::ln(2.0));
/// let result = point_in_time(&periods, &fitted, &downturn)?;
/// assert!((result.generator[0][1] - 0.5).abs() < 1e-12);
/// assert!((result.matrix[0][0] - f64::exp(-0.5)).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn point_in_time(
    periods: &Periods,
    fit: &Fit,
    options: &PointInTimeOptions,
) -> Result<PointInTime> {
    check_positive("horizon", options.horizon)?;
    let Some(by_grade) = &periods.by_grade else {
        return Err(Error::data(message!(
            "a matrix needs a rating history, not a table of periods"
        )));
    };
    let last_state = fit.path.last().map_or(0.0, |last| last.state);
    let state = options.state.unwrap_or(last_state);
    let held = factors(periods, fit, state);
    let sensible = 0.0..MAX_FACTOR;
    require!(
        sensible.contains(&held.up) && sensible.contains(&held.down),
        "{} makes a factor negative or absurdly large",
        flag("state")
            .showing(state.to_string())
            .called(format!("the state {state}"))
    );
    let past: Vec<UpDown<f64>> = fit
        .path
        .iter()
        .map(|period| factors(periods, fit, period.state))
        .collect();
    let generator = generator(by_grade, &past, held);
    Ok(PointInTime {
        scale: by_grade.scale.clone(),
        state,
        generator: rows(&generator),
        matrix: rows(&transition_matrix(&generator, options.horizon)),
    })
}

/// The factors in a state. A fit of one stream knows nothing of upgrades, so it leaves them alone.
fn factors(periods: &Periods, fit: &Fit, state: f64) -> UpDown<f64> {
    let [up, down] = fit.model.factors(state);
    UpDown {
        up: if periods.is_one_stream { 1.0 } else { up },
        down,
    }
}

/// `Q`, from the factors of the past periods and those of the state that is held.
fn generator(by_grade: &ByGrade, past: &[UpDown<f64>], held: UpDown<f64>) -> Matrix {
    let size = by_grade.scale.len();
    let mut generator = Matrix::zeros(size, size);
    for (from, (counts, exposures)) in by_grade.counts.iter().zip(&by_grade.exposure).enumerate() {
        let mut weighted_years = UpDown::<f64>::default();
        for (years, factors) in exposures.iter().zip(past) {
            weighted_years.up += years * factors.up;
            weighted_years.down += years * factors.down;
        }
        for (to, &count) in counts.iter().enumerate() {
            let years = weighted_years.of_move(from, to);
            if years > 0.0 {
                generator[(from, to)] = held.of_move(from, to) * count as f64 / years;
            }
        }
    }
    close_rows(&mut generator);
    generator
}
