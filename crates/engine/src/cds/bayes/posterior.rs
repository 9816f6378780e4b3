//! What the draws of one parameter say, and how far they can be trusted.
//!
//! The diagnostics cut each chain in two, so that a trend within a chain shows as disagreement.
//! For `h` halves of the length `L`:
//!
//! ```text
//! W = the mean of the halves' variances        B = the variance of their means
//! V = W (L - 1) / L + B                        an estimate of the posterior variance
//!
//! rhat  = sqrt((V + B / h) / W)
//! rho_k = 1 - (W - the halves' mean autocovariance at lag k) / V
//! ess   = h L / (2 Σ_j (rho_2j + rho_(2j+1)) - 1)
//! ```
//!
//! The sum over `j = 0, 1, ..` stops before the first pair that is not positive. R-hat is Gelman
//! and Rubin's diagnostic, as in Brooks and Gelman (1998), *General Methods for Monitoring
//! Convergence of Iterative Simulations*.

use serde::Serialize;

use crate::numerics::sample::{mean, quantile, sorted, standard_deviation, variance};

/// A stuck chain would cost the square of its length. So from this lag on, one pair of
/// autocorrelations stands for its neighbours too.
const FIRST_STRIDED_LAG: usize = 512;
/// The pair at the lag `k` then counts for `k` over this many pairs.
const LAGS_PER_STRIDE_PAIR: usize = 32;

/// A summary of one parameter's draws from all chains. All but the two diagnostics are in the unit
/// of the [`Parameter`](crate::cds::Parameter).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Posterior {
    /// The posterior mean.
    pub mean: f64,
    /// The posterior standard deviation.
    pub sd: f64,
    /// The posterior median.
    pub median: f64,
    /// The lower end of the interval with equal tails.
    pub lower: f64,
    /// The upper end of the interval with equal tails.
    pub upper: f64,
    /// The lower end of the shortest interval at the same level.
    pub hpd_lower: f64,
    /// The upper end of the shortest interval at the same level.
    pub hpd_upper: f64,
    /// Gelman and Rubin's R-hat of the chains' halves, which is near 1 if they agree. `None` if
    /// they do not vary.
    pub rhat: Option<f64>,
    /// The effective sample size: how many independent draws would be as good. `None` where `rhat`
    /// is.
    pub ess: Option<f64>,
}

impl Posterior {
    /// Every chain must have at least four draws.
    pub(super) fn new(chains: &[Vec<f64>], level: f64) -> Self {
        let pooled = sorted(chains.concat());
        let [hpd_lower, hpd_upper] = shortest_interval(&pooled, level);
        let is_constant = pooled.first() == pooled.last();
        let halves = if is_constant {
            None
        } else {
            Halves::new(chains)
        };
        Self {
            mean: mean(&pooled).unwrap_or_default(),
            sd: standard_deviation(&pooled).unwrap_or_default(),
            median: quantile(&pooled, 0.5),
            lower: quantile(&pooled, (1.0 - level) / 2.0),
            upper: quantile(&pooled, (1.0 + level) / 2.0),
            hpd_lower,
            hpd_upper,
            rhat: halves.as_ref().map(Halves::rhat),
            ess: halves.as_ref().map(Halves::effective_size),
        }
    }
}

/// The shortest interval from one of the `n` sorted draws to that `floor(level n)` places on.
fn shortest_interval(sorted: &[f64], level: f64) -> [f64; 2] {
    let places = ((level * sorted.len() as f64) as usize).min(sorted.len() - 1);
    let width = |[lower, upper]: &[f64; 2]| upper - lower;
    sorted
        .iter()
        .zip(&sorted[places..])
        .map(|(&lower, &upper)| [lower, upper])
        .min_by(|a, b| width(a).total_cmp(&width(b)))
        .unwrap_or_default()
}

/// The first and the last `L` draws of each chain, where `L` is half the shortest chain.
struct Halves {
    /// Each half less its mean.
    centred: Vec<Vec<f64>>,
    /// `L`.
    length: usize,
    /// `W`.
    within: f64,
    /// `B`.
    between: f64,
    /// `V`.
    pooled: f64,
}

impl Halves {
    /// `None` if no half varies.
    fn new(chains: &[Vec<f64>]) -> Option<Self> {
        let length = chains.iter().map(Vec::len).min()? / 2;
        let mut means = Vec::new();
        let mut centred = Vec::new();
        for chain in chains {
            for half in [&chain[..length], &chain[chain.len() - length..]] {
                let centre = mean(half)?;
                means.push(centre);
                centred.push(half.iter().map(|draw| draw - centre).collect());
            }
        }
        let mean_square = mean_autocovariance(&centred, 0);
        let within = mean_square * length as f64 / (length - 1) as f64;
        let between = variance(&means)?;
        (within > 0.0).then_some(Self {
            centred,
            length,
            within,
            between,
            pooled: mean_square + between,
        })
    }

    fn rhat(&self) -> f64 {
        let n_halves = self.centred.len() as f64;
        ((self.pooled + self.between / n_halves) / self.within).sqrt()
    }

    fn effective_size(&self) -> f64 {
        let mut sum = 0.0;
        let mut lag = 0;
        while lag + 1 < self.length {
            let pair = self.autocorrelation_pair(lag);
            if pair <= 0.0 {
                break;
            }
            let n_pairs = if lag < FIRST_STRIDED_LAG {
                1
            } else {
                (lag / LAGS_PER_STRIDE_PAIR).min((self.length - lag) / 2)
            };
            sum += n_pairs as f64 * pair;
            lag += 2 * n_pairs;
        }
        // A few alternating draws can make the sum too small to mean anything, so the size is
        // capped at log10(draws) times the draws.
        let n_draws = (self.centred.len() * self.length) as f64;
        let least_divisor = 1.0 / n_draws.log10().max(1.0);
        n_draws / (2.0 * sum - 1.0).max(least_divisor)
    }

    /// `rho_k + rho_(k+1)` for the lag `k`.
    fn autocorrelation_pair(&self, lag: usize) -> f64 {
        let at_lag = mean_autocovariance(&self.centred, lag);
        let at_next_lag = mean_autocovariance(&self.centred, lag + 1);
        2.0 - (2.0 * self.within - at_lag - at_next_lag) / self.pooled
    }
}

/// With the divisor `L` at every lag.
fn mean_autocovariance(centred_halves: &[Vec<f64>], lag: usize) -> f64 {
    let lagged_products = |half: &Vec<f64>| -> f64 {
        let pairs = half.iter().zip(&half[lag..]);
        pairs.map(|(earlier, later)| earlier * later).sum()
    };
    let n_draws: usize = centred_halves.iter().map(Vec::len).sum();
    centred_halves.iter().map(lagged_products).sum::<f64>() / n_draws as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Draw, stream};

    #[test]
    fn four_draws_worked_by_hand() {
        // The halves have the means 1.5 and 6.5, and the variances 0.5 and 24.5.
        let posterior = Posterior::new(&[vec![1.0, 2.0, 3.0, 10.0]], 0.5);
        assert_eq!(posterior.median, 2.5);
        assert_eq!(posterior.lower, 1.75);
        assert_eq!(posterior.hpd_lower, 1.0);
        assert_eq!(posterior.hpd_upper, 3.0);
        assert!((posterior.rhat.unwrap() - 2.0_f64.sqrt()).abs() < 1e-15);
    }

    #[test]
    fn a_constant_has_no_effective_size() {
        assert_eq!(Posterior::new(&[vec![0.1; 9]], 0.9).ess, None);
    }

    #[test]
    fn an_autoregression_has_its_known_effective_size() {
        const RHO: f64 = 0.6;
        let chain = |index| {
            let mut random = stream(1, index);
            let mut value = 0.0;
            let mut draws = Vec::new();
            for _ in 0..20_000 {
                value = RHO * value + random.normal();
                draws.push(value);
            }
            draws
        };
        let ess = Posterior::new(&[chain(0), chain(1)], 0.95).ess.unwrap();
        let expected = 40_000.0 * (1.0 - RHO) / (1.0 + RHO);
        assert!((ess / expected - 1.0).abs() < 0.1, "{ess}");
    }
}
