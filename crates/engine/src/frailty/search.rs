//! The search for the maximum of the likelihood, boundary included.
//!
//! The search starts at the baselines of the fit without frailty, with a weak, a middling and a
//! strong frailty. The likelihood may have several peaks in `rho`, so a free `rho` is first held at
//! several values, and the best of those rough fits are then polished. The model without frailty
//! lies on the boundary, which no climb reaches, so it is compared with the result at the end.

use super::likelihood::Likelihood;
use super::specification::{Point, Specification};
use super::subspace::{Optimum, Subspace};
use super::{Model, Parameter, Periods, UpDown};
use crate::advice::{advise, flag, message};
use crate::error::{require, require_flag};
use crate::{Error, Result};

/// A frailty that gains less log-likelihood than this over none is on the boundary.
const LEAST_GAIN: f64 = 1e-6;
/// The tolerance of a final climb, in log-likelihood.
const FINE_TOLERANCE: f64 = 1e-10;
/// Enough to tell peaks apart.
const ROUGH_TOLERANCE: f64 = 1e-4;
/// The values at which a free `rho` is held first.
const RHO_SCAN: [f64; 7] = [0.0, 0.5, -0.5, 0.9, -0.9, 0.99, -0.99];
/// Rough peaks this close to the highest may overtake it when they are polished.
const RIVAL_GAP: f64 = 0.5;
/// The most rough peaks that are polished.
const MAX_RIVALS: usize = 3;
/// Fewer periods cannot tell a frailty from the baselines.
const LEAST_PERIODS: usize = 3;

// The dispersions at which a search starts.
const SIGMA_STARTS: [f64; 3] = [0.05, 0.3, 1.0];
const PERIOD_VARIANCE_STARTS: [f64; 3] = [1e-5, 1e-3, 0.03];
const ALPHA_STARTS: [f64; 3] = [1.05, 3.0, 50.0];

/// The maximum over the free parameters. Refuses a model or data that have none.
pub(super) fn estimate(
    specification: &Specification,
    likelihood: &mut Likelihood<'_>,
) -> Result<Optimum> {
    require_flag!(
        specification.has_maximum(),
        "the thesis's ar1 likelihood has no maximum in its frailty; give {} and {}",
        flag("sigma2"),
        flag("rho")
    );
    check_data(specification, likelihood)?;
    let best = maximum(specification, likelihood, None);
    require!(
        best.loglik.is_finite(),
        "the likelihood is undefined at these parameters: they imply a negative intensity or an \
         overflow"
    );
    Ok(best)
}

/// Refuses data that say nothing of a free parameter.
pub(super) fn check_data(specification: &Specification, likelihood: &Likelihood<'_>) -> Result<()> {
    let UpDown { up, down } = likelihood.totals;
    require!(
        up.events + down.events > 0.0,
        "there are no events, so nothing can be estimated"
    );
    // A table comes with its events and its periods, so that no flag changes them.
    let is_from_history = likelihood.periods.by_grade.is_some();
    let common_baseline = || advise("baseline", "common").called("a common baseline");
    if up.events <= 0.0 && specification.is_free(Parameter::QUp) {
        let mut refusal = message!(
            "there are no upgrades, so q_up has no estimate; use {}",
            common_baseline()
        );
        if is_from_history {
            let defaults_only = advise("moves", "default").called("defaults only");
            refusal = message!("{} or {}", refusal, defaults_only);
        }
        return Err(Error::data(refusal));
    }
    require!(
        down.events > 0.0 || !specification.is_free(Parameter::QDown),
        "there are no downgrades, so q_down has no estimate; use {}",
        common_baseline()
    );
    let periods = likelihood.periods.periods().iter();
    let exposed = periods
        .filter(|period| period.up_exposure + period.down_exposure > 0.0)
        .count();
    if exposed < LEAST_PERIODS && specification.estimates_frailty() {
        let mut refusal = message!(
            "a frailty needs at least {LEAST_PERIODS} periods with exposure, but there are \
             {exposed}"
        );
        if is_from_history {
            refusal = message!(
                "{}; try a shorter {}",
                refusal,
                flag("period").called("period")
            );
        }
        return Err(Error::data(refusal));
    }
    Ok(())
}

/// The fit without frailty, in which given baselines stay fixed.
///
/// A free baseline is its events over their exposure, as in equation (2.3) of the thesis.
pub(super) fn without_frailty(
    specification: &Specification,
    likelihood: &mut Likelihood<'_>,
) -> Optimum {
    let UpDown { up, down } = likelihood.totals;
    let mut rates = Point::default();
    if specification.has(Parameter::Q) {
        let rate = (up.events + down.events) / (up.exposure + down.exposure);
        rates.set(Parameter::Q, rate);
    } else {
        rates.set(Parameter::QUp, up.events / up.exposure);
        rates.set(Parameter::QDown, down.events / down.exposure);
    }
    let point = Point {
        dispersion: specification.model.dispersion_without_frailty(),
        ..specification.with_fixed(rates)
    };
    Optimum {
        point,
        loglik: likelihood.height(&point),
        converged: true,
        at_boundary: true,
    }
}

/// The maximum over the free parameters, without the checks of [`estimate`].
///
/// `neighbour` is the maximum of a like problem. It is one more start, and so good a one that fewer
/// climbs are made.
pub(super) fn maximum(
    specification: &Specification,
    likelihood: &mut Likelihood<'_>,
    neighbour: Option<Point>,
) -> Optimum {
    let no_frailty = without_frailty(specification, likelihood);
    let base = specification.with_fixed(no_frailty.point);
    let mut starts = starting_points(specification, likelihood.periods, base);
    if let Some(neighbour) = neighbour {
        starts.push(specification.with_fixed(neighbour));
    }
    let mut search = Search {
        specification,
        likelihood,
        starts,
        has_neighbour: neighbour.is_some(),
    };
    let best = if specification.is_free(Parameter::Rho) {
        search.over_all_rhos()
    } else {
        search.peaks_at(&[base.rho], FINE_TOLERANCE)[0]
    };
    let may_vanish = specification.is_free(specification.model.dispersion());
    if may_vanish && best.loglik < no_frailty.loglik + LEAST_GAIN {
        no_frailty
    } else {
        best
    }
}

/// The base point with each of the dispersions to start from, or alone if the dispersion is fixed.
fn starting_points(specification: &Specification, periods: &Periods, base: Point) -> Vec<Point> {
    if !specification.is_free(specification.model.dispersion()) {
        return vec![base];
    }
    let dispersions = match specification.model {
        Model::LogAr1 => SIGMA_STARTS,
        // `sigma2` is a variance per year.
        Model::Ar1 => PERIOD_VARIANCE_STARTS.map(|variance| variance / periods.mean_width()),
        Model::Beta | Model::Gamma => ALPHA_STARTS,
    };
    dispersions
        .map(|dispersion| Point { dispersion, ..base })
        .to_vec()
}

/// The climbs of one search.
struct Search<'a, 'periods> {
    specification: &'a Specification,
    likelihood: &'a mut Likelihood<'periods>,
    /// At least one.
    starts: Vec<Point>,
    has_neighbour: bool,
}

impl Search<'_, '_> {
    /// Scans `rho` roughly, then frees it and polishes the best peaks.
    fn over_all_rhos(&mut self) -> Optimum {
        let rough_peaks = self.peaks_at(&RHO_SCAN, ROUGH_TOLERANCE);
        let highest = rough_peaks[0];
        let max_rivals = if self.has_neighbour { 1 } else { MAX_RIVALS };
        let free = self.specification.free();
        let mut polished = Vec::new();
        for peak in rough_peaks.iter().take(max_rivals) {
            if peak.loglik >= highest.loglik - RIVAL_GAP {
                polished.push(self.climb(peak.point, &free, FINE_TOLERANCE));
            }
        }
        polished
            .into_iter()
            .max_by(|a, b| a.loglik.total_cmp(&b.loglik))
            .unwrap_or(highest)
    }

    /// At least one peak for each `rho`, which is held meanwhile. The highest comes first.
    fn peaks_at(&mut self, rhos: &[f64], tolerance: f64) -> Vec<Optimum> {
        let mut varied = self.specification.free();
        varied.retain(|&parameter| parameter != Parameter::Rho);
        // Only the independent models, which have no scan to pay for, climb from every start.
        let climbs = if self.specification.model.is_autoregressive() || self.has_neighbour {
            1
        } else {
            self.starts.len()
        };
        let mut peaks = Vec::new();
        for &rho in rhos {
            for start in self.ranked_starts(rho).take(climbs) {
                peaks.push(self.climb(start, &varied, tolerance));
            }
        }
        peaks.sort_by(|a, b| b.loglik.total_cmp(&a.loglik));
        peaks
    }

    /// The starts with this `rho`, from the most likely to the least.
    fn ranked_starts(&mut self, rho: f64) -> impl Iterator<Item = Point> + use<> {
        let mut rated = Vec::with_capacity(self.starts.len());
        for &start in &self.starts {
            let point = Point { rho, ..start };
            rated.push((point, self.likelihood.height(&point)));
        }
        rated.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        rated.into_iter().map(|(point, _)| point)
    }

    fn climb(&mut self, start: Point, varied: &[Parameter], tolerance: f64) -> Optimum {
        let subspace = Subspace {
            specification: self.specification,
            origin: start,
            varied,
        };
        subspace.climb(self.likelihood, tolerance)
    }
}
