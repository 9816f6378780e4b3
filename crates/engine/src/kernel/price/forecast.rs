//! The issuer's state from now to the maturity, and the spreads that follow from it.

use nalgebra::RowDVector;
use serde::Serialize;

use super::finite;
use super::options::{Bond, PriceOptions};
use crate::Result;
use crate::advice::{Message, flag};
use crate::kernel::implied::{MarkovModel, STEPS};
use crate::numerics::linspace;

/// The curve shows every tenth step, which gives it 101 points.
const STEPS_PER_POINT: usize = 10;

/// The default risk at one time `s`, in the symbols of [`price`](super::price()).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpreadPoint {
    /// `s`, in years on the clock.
    pub time: f64,
    /// `1 - F(s)`, a fraction.
    pub survival: f64,
    /// `f(s)`, the density of the time of default, per year.
    pub density: f64,
    /// The break-even spread: the forward default rate `f(s) / (1 - F(s))`, per year. `None` where
    /// nobody survives.
    pub spread: Option<f64>,
    /// `f(s) / (1 - F(T) + F(s))`, per year, as the thesis prints it in (5.5). It has the same
    /// integral as `spread`, but changes with the maturity. `None` where the divisor is 0.
    pub thesis_spread: Option<f64>,
    /// The market's spread, per year. `None` if the options give none.
    pub market_spread: Option<f64>,
}

impl SpreadPoint {
    /// Whether the market pays the break-even spread, or one of the two is missing.
    fn is_covered(&self) -> bool {
        match (self.spread, self.market_spread) {
            (Some(break_even), Some(market)) => break_even <= market,
            _ => true,
        }
    }
}

/// The first and the last time of each run of points at which the market's spread is too low.
pub(super) fn uncovered_periods(curve: &[SpreadPoint]) -> Vec<[f64; 2]> {
    let mut periods = Vec::new();
    for run in curve.split(SpreadPoint::is_covered) {
        if let (Some(first), Some(last)) = (run.first(), run.last()) {
            periods.push([first.time, last.time]);
        }
    }
    periods
}

/// The distribution of the issuer's state over the bond's life.
pub(super) struct Forecast {
    bond: Bond,
    /// The position of default in the scale.
    default: usize,
    /// Row `G` of `P(t, s)`: at `s = t`, and then after each of the [`STEPS`].
    distributions: Vec<RowDVector<f64>>,
}

impl Forecast {
    pub fn new(model: &MarkovModel<'_>, bond: Bond, warnings: &mut Vec<Message>) -> Result<Self> {
        let default = model.transitions.default_state();
        let mut initial = RowDVector::zeros(default + 1);
        initial[bond.grade] = 1.0;
        let mut distributions = vec![initial];
        let step_matrices = model
            .step_matrices([bond.now, bond.maturity], warnings)
            .map_err(|error| error.with(flag("maturity")))?;
        for (step, matrix) in step_matrices.enumerate() {
            distributions.push(&distributions[step] * matrix);
        }
        Ok(Self {
            bond,
            default,
            distributions,
        })
    }

    /// `F` after so many steps. Rounding can leave it just above 1.
    pub fn defaulted(&self, steps: usize) -> f64 {
        self.distributions[steps][self.default]
    }

    /// `1 - F` after so many steps. As a sum over the grades, a small survival keeps its digits.
    pub fn survival(&self, steps: usize) -> f64 {
        let grades = self.distributions[steps].columns(0, self.default);
        grades.sum().min(1.0)
    }

    /// The value of 1 paid at default, `∫ D(s) dF(s)` (5.7). Each step's defaults are discounted
    /// from its midpoint.
    pub fn unit_put_at_default(&self, options: &PriceOptions) -> f64 {
        let Bond { now, maturity, .. } = self.bond;
        let discounted_defaults = |step: usize| {
            let midpoint = now + (step as f64 + 0.5) * (maturity - now) / STEPS as f64;
            options.discount(midpoint) * (self.defaulted(step + 1) - self.defaulted(step))
        };
        (0..STEPS).map(discounted_defaults).sum()
    }

    pub fn curve(&self, model: &MarkovModel<'_>, options: &PriceOptions) -> Vec<SpreadPoint> {
        let point_count = STEPS / STEPS_PER_POINT + 1;
        let times = linspace(self.bond.now, self.bond.maturity, point_count);
        let generators = model.generators(&times);
        let final_survival = self.survival(STEPS);
        let mut curve = Vec::with_capacity(point_count);
        for (position, time) in times.into_iter().enumerate() {
            let steps = position * STEPS_PER_POINT;
            let generator = generators.at(position);
            // f(s) = Σ_j P(t, s)[G, j] Q(s)[j, default]  (5.4)
            let density = self.distributions[steps].tr_dot(&generator.column(self.default));
            let survival = self.survival(steps);
            curve.push(SpreadPoint {
                time,
                survival,
                density,
                spread: finite(density / survival),
                thesis_spread: finite(density / (final_survival + self.defaulted(steps))),
                market_spread: options.market_spread_at(time),
            });
        }
        curve
    }
}
