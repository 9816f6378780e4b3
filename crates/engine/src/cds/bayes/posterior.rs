//! What the draws of one parameter say, and how far they can be trusted.

use serde::Serialize;

use crate::numerics::sample::{mean, quantile, sorted, standard_deviation, variance};

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Posterior {
    pub mean: f64,
    pub sd: f64,
    pub median: f64,
    /// With equal tails.
    pub lower: f64,
    pub upper: f64,
    /// The shortest interval.
    pub hpd_lower: f64,
    pub hpd_upper: f64,
    /// From the halves of the chains. `None` for a constant.
    pub rhat: Option<f64>,
    pub ess: Option<f64>,
}

impl Posterior {
    /// Every chain has at least four draws.
    pub(super) fn new(chains: &[Vec<f64>], level: f64) -> Self {
        let pooled = sorted(chains.concat());
        let reach = ((level * pooled.len() as f64) as usize).min(pooled.len() - 1);
        let shortest = pooled
            .iter()
            .zip(&pooled[reach..])
            .min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
        let (hpd_lower, hpd_upper) = shortest.map_or((0.0, 0.0), |(lower, upper)| (*lower, *upper));
        let (rhat, ess) = (pooled.first() != pooled.last())
            .then(|| diagnose(chains))
            .flatten()
            .unzip();
        let [median, lower, upper] =
            [0.5, (1.0 - level) / 2.0, (1.0 + level) / 2.0].map(|share| quantile(&pooled, share));
        Self {
            mean: mean(&pooled).unwrap_or_default(),
            sd: standard_deviation(&pooled).unwrap_or_default(),
            median,
            lower,
            upper,
            hpd_lower,
            hpd_upper,
            rhat,
            ess,
        }
    }
}

/// R-hat and the effective sample size.
fn diagnose(chains: &[Vec<f64>]) -> Option<(f64, f64)> {
    let length = chains.iter().map(Vec::len).min()? / 2;
    let halves: Vec<&[f64]> = chains
        .iter()
        .flat_map(|chain| [&chain[..length], &chain[chain.len() - length..]])
        .collect();
    let means: Vec<f64> = halves.iter().filter_map(|half| mean(half)).collect();
    let centred: Vec<Vec<f64>> = halves
        .iter()
        .zip(&means)
        .map(|(half, mean)| half.iter().map(|draw| draw - mean).collect())
        .collect();
    let (count, draws) = (halves.len() as f64, (halves.len() * length) as f64);
    let covariance = |lag: usize| {
        centred
            .iter()
            .map(|half| {
                half.iter()
                    .zip(&half[lag..])
                    .map(|(a, b)| a * b)
                    .sum::<f64>()
            })
            .sum::<f64>()
            / draws
    };
    let (within, between) = (
        Some(covariance(0) * length as f64 / (length - 1) as f64).filter(|&within| within > 0.0)?,
        variance(&means)?,
    );
    let pooled = covariance(0) + between;

    let (mut sum, mut lag) = (0.0, 0);
    while lag + 1 < length {
        let pair = 2.0 - (2.0 * within - covariance(lag) - covariance(lag + 1)) / pooled;
        if pair <= 0.0 {
            break;
        }
        // A stuck chain would cost the square of its length. Far out, one pair stands for its neighbours too.
        let pairs = if lag < 512 {
            1
        } else {
            (lag / 32).min((length - lag) / 2)
        };
        (sum, lag) = (sum + pairs as f64 * pair, lag + 2 * pairs);
    }
    // A few alternating draws can make the sum too small to mean anything.
    Some((
        ((pooled + between / count) / within).sqrt(),
        draws / (2.0 * sum - 1.0).max(1.0 / draws.log10().max(1.0)),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Draw, stream};

    #[test]
    fn worked_by_hand() {
        // The halves have the means 1.5 and 6.5, and the variances 0.5 and 24.5.
        let posterior = Posterior::new(&[vec![1.0, 2.0, 3.0, 10.0]], 0.5);
        assert_eq!(
            [
                posterior.median,
                posterior.lower,
                posterior.hpd_lower,
                posterior.hpd_upper
            ],
            [2.5, 1.75, 1.0, 3.0]
        );
        assert!((posterior.rhat.unwrap() - 2.0_f64.sqrt()).abs() < 1e-15);
        assert_eq!(Posterior::new(&[vec![0.1; 9]], 0.9).ess, None);
    }

    #[test]
    fn an_autoregression_has_its_known_effective_size() {
        let chain = |index| {
            let mut random = stream(1, index);
            (0..20_000)
                .scan(0.0, |value, _| {
                    *value = 0.6 * *value + random.normal();
                    Some(*value)
                })
                .collect()
        };
        let ess = Posterior::new(&[chain(0), chain(1)], 0.95).ess.unwrap();
        assert!((ess / (40_000.0 * 0.4 / 1.6) - 1.0).abs() < 0.1, "{ess}");
    }
}
