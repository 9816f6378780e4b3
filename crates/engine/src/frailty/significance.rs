//! The likelihood-ratio test against no frailty, and its bootstrap.

use serde::Serialize;

use super::likelihood::Likelihood;
use super::specification::Specification;
use super::subspace::Optimum;
use super::{Method, Parameter, Periods, UpDown, search};
use crate::bootstrap::Draws;
use crate::numerics::special::chi_square_tail;
use crate::random::{Draw, Random};
use crate::{Result, Runner};

/// The likelihood-ratio test of the hypothesis that there is no frailty.
///
/// Let `Q_d` be the probability that a chi-square variable with `d` degrees of freedom exceeds the
/// statistic. The hypothesis lies on the boundary of the parameters, so the p-value is `Q_1 / 2`. A
/// free `rho` has no meaning under it, and then no mixture of chi-squares is exact. The p-value is
/// then `(Q_1 + Q_2) / 2`, which is conservative.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FrailtyTest {
    /// Twice the log-likelihood that the frailty gains.
    pub statistic: f64,
    /// By the mixture of chi-squares. It is 1 for a fit on the boundary.
    pub p_value: f64,
    /// Which mixture: `chi1-chi2` with a free `rho`, and otherwise `chi0-chi1`.
    pub reference: &'static str,
    /// `(1 + m) / (1 + n)`, where `m` of `n` tables drawn without frailty reach the statistic.
    /// Those that failed are not among them. `None` without the `bootstrap` option, or if all fail.
    pub p_bootstrap: Option<f64>,
    /// The number of drawn tables that could not be fitted, such as those without upgrades. `None`
    /// without the `bootstrap` option.
    pub failed: Option<usize>,
}

impl FrailtyTest {
    /// `None` if the dispersion is fixed, or with the thesis's method, whose values are no
    /// likelihoods.
    pub(super) fn new(
        specification: &Specification,
        best: &Optimum,
        no_frailty: &Optimum,
    ) -> Option<Self> {
        let dispersion = specification.model.dispersion();
        if specification.method == Method::Thesis || !specification.is_free(dispersion) {
            return None;
        }
        let statistic = statistic(best, no_frailty);
        let mut tails = chi_square_tail(statistic, 1.0);
        let mut reference = "chi0-chi1";
        if specification.is_free(Parameter::Rho) {
            tails += chi_square_tail(statistic, 2.0);
            reference = "chi1-chi2";
        }
        Some(Self {
            statistic,
            p_value: if best.at_boundary { 1.0 } else { tails / 2.0 },
            reference,
            p_bootstrap: None,
            failed: None,
        })
    }
}

fn statistic(best: &Optimum, no_frailty: &Optimum) -> f64 {
    2.0 * (best.loglik - no_frailty.loglik)
}

/// The parametric bootstrap of the test: tables with the observed exposures and Poisson counts.
pub(super) struct Bootstrap<'a> {
    pub specification: &'a Specification,
    pub periods: &'a Periods,
    /// Those of the fit without frailty.
    pub baselines: UpDown<f64>,
    pub reps: usize,
    pub seed: u64,
}

impl Bootstrap<'_> {
    pub fn draw(&self, runner: &dyn Runner) -> Result<Draws> {
        Draws::new(self.reps, self.seed, runner, |random| {
            self.statistic_of(&self.draw_table(random))
        })
    }

    fn draw_table(&self, random: &mut Random) -> Periods {
        let mut table = Periods {
            by_grade: None,
            ..self.periods.clone()
        };
        for period in &mut table.periods {
            period.up = random.poisson(self.baselines.up * period.up_exposure);
            period.down = random.poisson(self.baselines.down * period.down_exposure);
        }
        table
    }

    /// `None` for a table that cannot be fitted.
    fn statistic_of(&self, table: &Periods) -> Option<f64> {
        let specification = self.specification;
        let mut likelihood = Likelihood::new(table, specification.model, specification.method);
        let best = search::estimate(specification, &mut likelihood).ok()?;
        let no_frailty = search::without_frailty(specification, &mut likelihood);
        Some(statistic(&best, &no_frailty))
    }
}
