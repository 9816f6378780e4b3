//! Migration intensities over time.
//!
//! Ratings are taken to follow a Markov process whose intensities change with time. Each kind of
//! move is a counting process, and is smoothed like a hazard: Ponyatovskyy (2009), section 3.4.

use serde::Serialize;

use super::cut::Weighting;
use super::implied::{ImpliedMatrix, MarkovModel};
use super::moves::Route;
use super::{Fit, Move, Points, Smoothing, Transitions};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::options::FlagValue;

/// Bounds the memory that the points of all curves take together.
const MAX_TOTAL_POINTS: usize = 2_000_000;

crate::choice! {
    /// How an intensity allows for the number at risk, in the symbols of [the module](super).
    pub enum Estimator {
        /// Smooths events over the number at risk: `Σ_j k_j(t) d_j / Y(s_j)`.
        NelsonAalen = "nelson-aalen",
        /// Smooths the events, then divides by the number at risk: `Σ_j k_j(t) d_j / Y(t)`.
        ///
        /// This is the thesis's estimator, (3.35) to (3.37). Each step of `Y` shows in its curve.
        /// It is meant for a closed group, and a late entry or a censoring within the range draws a
        /// warning.
        Ratio = "ratio",
    }
}

impl Estimator {
    pub(super) fn weighting(self) -> Weighting {
        match self {
            Self::NelsonAalen => Weighting::NelsonAalen,
            Self::Ratio => Weighting::Events,
        }
    }

    /// Where the data break the estimator's assumptions.
    pub(super) fn warnings(self, transitions: &Transitions, range: [f64; 2]) -> Vec<Message> {
        let mut warnings = Vec::new();
        if self == Self::Ratio && !transitions.is_closed(range) {
            warnings.push(message!(
                "The ratio estimator assumes that nobody enters or is censored inside the range, \
                 but some are."
            ));
        }
        warnings
    }
}

crate::options! {
    /// The options of [`intensity`].
    pub struct IntensityOptions {
        use smoothing: Smoothing;
        use points: Points;
        /// Moves as FROM:TO. FROM is a grade or all; TO is a grade, up, down, default or any
        #[refers_to(Data)]
        moves as "move": Vec<Move> = vec![
            Move::new("all", "up"),
            Move::new("all", "down"),
            Move::new("all", "default"),
        ],
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
        /// Also give the migration matrix that the curves imply between these two times
        #[refers_to(Data)]
        matrix: Option<[f64; 2]> = None,
    }
}

/// The intensity of one kind of move.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MoveFit {
    /// The move, as `FROM:TO`.
    #[serde(rename = "move")]
    pub name: String,
    /// Its curve, in moves per year at risk, and its bandwidth.
    #[serde(flatten)]
    pub fit: Fit,
}

/// The result of [`intensity`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Intensities {
    /// The range `[A, B]` that all curves share, in years on the clock.
    pub range: [f64; 2],
    /// One for each of the options' moves, in that order.
    pub curves: Vec<MoveFit>,
    /// `None` unless the options ask for a matrix.
    pub migration: Option<ImpliedMatrix>,
    /// What a reader of the result should know. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

impl Intensities {
    /// The position of the curve with the most events; the first on a tie. `None` without curves.
    pub fn busiest(&self) -> Option<usize> {
        // `max_by_key` takes the last on a tie.
        (0..self.curves.len())
            .rev()
            .max_by_key(|&curve| self.curves[curve].fit.events)
    }
}

/// Estimates how often each kind of move happens per year at risk, as a function of time.
///
/// [`Estimator`] has the formulas. The moves share one range, but each gets the bandwidth that
/// suits its events. On request the result also has the [`ImpliedMatrix`] between two times.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is out of bounds or contradicts another.
/// [`Error::Data`](crate::Error::Data) if a move names an unknown grade, starts in default or
/// stays in its grade, if the matrix's times do not rise within the range, or if no range is given
/// and the data span none.
///
/// # Examples
/// One of two obligors in A is downgraded after a year. At that time the Epanechnikov kernel is
/// 3/4.
///
/// ```
/// use notch::history::{Actions, Clock, History, HistoryOptions, TimeUnit};
/// use notch::kernel::{Bandwidth, IntensityOptions, Move, Points, Smoothing};
/// use notch::kernel::{Transitions, intensity};
///
/// let mut actions = Actions::new(TimeUnit::Years);
/// for (obligor, year, state) in [(0, 0.0, 0), (0, 1.0, 1), (1, 0.0, 0), (1, 3.0, 0)] {
///     actions.push(obligor, year, Some(state));
/// }
/// let scale = ["A", "B", "D"].map(String::from).to_vec();
/// let history = History::new(scale, actions, &HistoryOptions::default())?;
/// let options = IntensityOptions::default()
///     .moves([Move::new("A", "down")])
///     .smoothing(Smoothing::default().bandwidth(Bandwidth::Given(1.0)))
///     .points(Points::default().at([1.0]));
///
/// let result = intensity(&Transitions::new(&history, Clock::Calendar), &options)?;
/// assert_eq!(result.curves[0].fit.curve[0].estimate, Some(1.0 / 2.0 * 3.0 / 4.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn intensity(transitions: &Transitions, options: &IntensityOptions) -> Result<Intensities> {
    options.smoothing.check()?;
    options.points.check()?;
    require_flag!(
        !options.moves.is_empty(),
        "{} must name at least one move",
        flag("move")
    );
    let range = match options.points.range {
        Some(range) => range,
        None => transitions.default_range()?,
    };
    let times = options.points.times(range);
    require_flag!(
        times.len().saturating_mul(options.moves.len()) <= MAX_TOTAL_POINTS,
        "{} times the moves must be at most 2,000,000",
        flag("points")
    );

    let model = MarkovModel {
        transitions,
        range,
        smoothing: &options.smoothing,
        estimator: options.estimator,
    };
    let mut warnings = options.estimator.warnings(transitions, range);
    let mut curves = Vec::new();
    for wanted in &options.moves {
        let route = Route::find(transitions.scale(), wanted)?;
        let name = wanted.show();
        let mut move_warnings = Vec::new();
        let fit = model.fit(route, &times, &mut move_warnings);
        for warning in move_warnings {
            warnings.push(message!("{name}: {}", warning));
        }
        curves.push(MoveFit { name, fit });
    }
    let migration = match options.matrix {
        Some(span) => {
            let matrix = model.implied_matrix(span, &mut warnings);
            Some(matrix.map_err(|error| error.with(flag("matrix").take_back()))?)
        }
        None => None,
    };
    Ok(Intensities {
        range,
        curves,
        migration,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}
