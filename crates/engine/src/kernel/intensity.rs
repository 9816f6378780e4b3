//! Migration intensities over time.

use serde::Serialize;

use super::implied::{ImpliedMatrix, implied_matrix};
use super::process::{Weighting, default_range};
use super::{BandwidthGuide, Fit, Move, Points, Smoothing, Transitions};
use crate::Result;
use crate::error::require_flag;
use crate::options::FlagValue;

crate::choice! {
    pub enum Estimator {
        /// Smooths events over the number at risk.
        NelsonAalen = "nelson-aalen",
        /// Smooths the events, then divides by the number at risk.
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

    pub(super) fn warning(self, transitions: &Transitions, range: [f64; 2]) -> Option<String> {
        (self == Self::Ratio && !transitions.is_closed(range)).then(|| {
            "The ratio estimator assumes that nobody enters or is censored inside the range, but some are.".to_owned()
        })
    }
}

crate::options! {
    pub struct IntensityOptions {
        use smoothing: Smoothing;
        use points: Points;
        /// Moves as FROM:TO. FROM is a grade or all; TO is a grade, up, down, default or any
        #[refers_to(Data)]
        moves as "move": Vec<Move> = ["up", "down", "default"].map(|to| Move::new("all", to)).to_vec(),
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
        /// Also give the migration matrix that the curves imply between these two times
        #[refers_to(Data)]
        matrix: Option<[f64; 2]> = None,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MoveFit {
    /// As `FROM:TO`.
    #[serde(rename = "move")]
    pub name: String,
    #[serde(flatten)]
    pub fit: Fit,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Intensities {
    pub range: [f64; 2],
    pub curves: Vec<MoveFit>,
    pub migration: Option<ImpliedMatrix>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Intensities {
    /// The position of the curve with the most events; the first on a tie.
    pub fn busiest(&self) -> Option<usize> {
        (0..self.curves.len())
            .rev()
            .max_by_key(|&curve| self.curves[curve].fit.events)
    }
}

impl Transitions {
    /// From the best grade to default.
    pub fn scale(&self) -> &[String] {
        &self.scale
    }

    /// The range that all moves share unless one is given.
    pub fn default_range(&self) -> Result<[f64; 2]> {
        default_range(&self.everybody)
    }

    /// The automatic bandwidths of one move in a range, if it has two event times.
    pub fn guide(
        &self,
        wanted: &Move,
        range: [f64; 2],
        options: &IntensityOptions,
    ) -> Option<BandwidthGuide> {
        let cut = self
            .process(self.route(wanted).ok()?)
            .cut(range, options.estimator.weighting());
        BandwidthGuide::new(&cut.jumps, &options.smoothing)
    }
}

/// One curve for each move, each with its own bandwidth.
pub fn intensity(transitions: &Transitions, options: &IntensityOptions) -> Result<Intensities> {
    options.smoothing.check()?;
    options.points.check()?;
    require_flag!(
        !options.moves.is_empty(),
        "--move must name at least one move"
    );
    let range = options
        .points
        .range
        .map_or_else(|| transitions.default_range(), Ok)?;
    let times = options.points.times(range);
    require_flag!(
        times.len().saturating_mul(options.moves.len()) <= 2_000_000,
        "--points times the moves must be at most 2,000,000"
    );
    let mut warnings: Vec<String> = options
        .estimator
        .warning(transitions, range)
        .into_iter()
        .collect();
    let mut curves = Vec::new();
    for wanted in &options.moves {
        let cut = transitions
            .process(transitions.route(wanted)?)
            .cut(range, options.estimator.weighting());
        let (name, mut own_warnings) = (wanted.show(), Vec::new());
        let fit = cut.fit(&options.smoothing, &times, &mut own_warnings);
        warnings.extend(
            own_warnings
                .iter()
                .map(|warning| format!("{name}: {warning}")),
        );
        curves.push(MoveFit { name, fit });
    }
    let implied = |span| {
        implied_matrix(
            transitions,
            range,
            span,
            &options.smoothing,
            options.estimator,
            &mut warnings,
        )
    };
    let migration = options.matrix.map(implied).transpose()?;
    Ok(Intensities {
        range,
        curves,
        migration,
        warnings,
    })
}
