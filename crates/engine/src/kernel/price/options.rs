//! The terms of a bond, and the market's rates.

use crate::advice::{flag, message};
use crate::error::require;
use crate::history::{Clock, History, SLACK, find_grade};
use crate::kernel::options::check_range;
use crate::kernel::{BandwidthGuide, Estimator, IntensityOptions, Move, Smoothing, Transitions};
use crate::options::check_positive;
use crate::{Error, Result};

crate::options! {
    /// The options of [`price`](super::price()). Rates and spreads are fractions per year.
    pub struct PriceOptions {
        use smoothing: Smoothing;
        /// The issuer's grade now; required
        #[refers_to(Data)]
        grade: Option<String> = None,
        /// When the bond is due, in years on the clock; required
        #[refers_to(Data)]
        maturity: Option<f64> = None,
        /// The present, in years on the clock
        #[refers_to(Data)]
        now: f64 = 0.0,
        /// What the bond and the put pay
        nominal: f64 = 1.0,
        /// Continuous forward rates for the first, second, ... year from now; the last continues
        rate: Vec<f64> = vec![0.0],
        /// The market's spreads, in the same form
        market_spread: Vec<f64> = Vec::new(),
        /// Count time from each obligor's first row (age) or from the window's start
        clock: Clock = Clock::Age,
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
        /// Use the events in this range, in years on the clock; by default where enough are at risk
        #[refers_to(Data)]
        range: Option<[f64; 2]> = None,
    }
}

/// What is priced.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bond {
    /// `G`, as a position in the scale.
    pub grade: usize,
    /// `t`.
    pub now: f64,
    /// `T`.
    pub maturity: f64,
}

impl PriceOptions {
    /// The automatic bandwidths of all defaults together in a range, as a help in picking one
    /// bandwidth for every move. `None` with fewer than two distinct times of default there.
    pub fn guide(&self, transitions: &Transitions, range: [f64; 2]) -> Option<BandwidthGuide> {
        let options = IntensityOptions::default()
            .smoothing(self.smoothing.clone())
            .estimator(self.estimator);
        transitions.guide(&Move::new("all", "default"), range, &options)
    }

    /// Checks the options, and gives the bond that they describe.
    pub(super) fn checked_bond(&self, history: &History) -> Result<Bond> {
        let (Some(label), Some(maturity)) = (&self.grade, self.maturity) else {
            return Err(Error::flag(message!(
                "{} and {} are needed",
                flag("grade"),
                flag("maturity")
            )));
        };
        self.smoothing.check()?;
        if let Some(range) = self.range {
            check_range(range)?;
        }
        check_positive("nominal", self.nominal)?;
        let grade =
            find_grade(history.scale(), label).map_err(|error| error.with(flag("grade")))?;
        require!(
            grade < history.default_state(),
            "{} is default, so there is nothing to price",
            flag("grade")
                .showing(label)
                .called(format!("the grade {label}"))
        );
        Ok(Bond {
            grade,
            now: self.now,
            maturity,
        })
    }

    /// The discount factor `D(time) = exp(-∫ r)`, with the integral from now to `time`.
    pub(super) fn discount(&self, time: f64) -> f64 {
        let mut integral = 0.0;
        for (year, rate) in self.rate.iter().enumerate() {
            let is_last = year + 1 == self.rate.len();
            let years_in_force = if is_last { f64::MAX } else { 1.0 };
            let years_elapsed = (time - self.now - year as f64).clamp(0.0, years_in_force);
            integral += rate * years_elapsed;
        }
        (-integral).exp()
    }

    /// `None` if no market spread is given.
    pub(super) fn market_spread_at(&self, time: f64) -> Option<f64> {
        let year = (time - self.now + SLACK) as usize;
        let spreads = &self.market_spread;
        spreads.get(year).or(spreads.last()).copied()
    }
}
