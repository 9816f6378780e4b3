//! Maximum likelihood for a homogeneous chain: q = moves / years at risk, and P(t) = exp(tQ).
//!
//! Lando and Skødeberg (2002), Journal of Banking & Finance 26, 423-444.

use super::estimate::{Estimate, Estimator, Evidence, Spread, Spreads, for_each_weighted};
use super::results::{Grid, Rates, grid};
use crate::history::{Ending, History, SLACK, Stay};
use crate::numerics::markov::{Matrix, close_rows, halvings, transition_matrix};
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::special::gamma_limits;

/// Moves and years at risk.
#[derive(Debug, Clone)]
pub(super) struct Totals {
    pub counts: Vec<Vec<usize>>,
    pub exposure: Vec<f64>,
}

impl Totals {
    pub fn new(states: usize) -> Self {
        Self {
            counts: vec![vec![0; states]; states],
            exposure: vec![0.0; states],
        }
    }

    fn of(history: &History, weights: Option<&[(usize, u32)]>) -> Self {
        let mut totals = Self::new(history.scale().len());
        for_each_weighted(history.obligor_count(), weights, |obligor, weight| {
            for stay in history.stays_of(obligor) {
                totals.exposure[stay.grade] += f64::from(weight) * (stay.end - stay.start);
                if let Ending::Move(to) = stay.ending {
                    totals.counts[stay.grade][to] += weight as usize;
                }
            }
        });
        totals
            .exposure
            .iter_mut()
            .for_each(|time| *time /= history.unit().per_year());
        totals
    }

    /// Adds a stay to the periods (a, b] between rising cuts, which are in years on its clock.
    pub fn split(
        periods: &mut [Self],
        cuts: &[f64],
        stay: &Stay,
        (start, end): (f64, f64),
        per_year: f64,
    ) {
        let (start, end) = (start / per_year, end / per_year);
        let first = cuts[1..cuts.len() - 1].partition_point(|&cut| cut <= start + SLACK);
        for (period, ends) in periods.iter_mut().zip(cuts.windows(2)).skip(first) {
            period.exposure[stay.grade] += (end.min(ends[1]) - start.max(ends[0])).max(0.0);
            if end <= ends[1] + SLACK {
                if let Ending::Move(to) = stay.ending {
                    period.counts[stay.grade][to] += 1;
                }
                break;
            }
        }
    }

    fn is_known(&self, state: usize) -> bool {
        self.exposure[state] > 0.0 || state + 1 == self.exposure.len()
    }

    fn generator(&self) -> Matrix {
        let rate = |from: usize, to: usize| {
            if self.exposure[from] > 0.0 {
                self.counts[from][to] as f64 / self.exposure[from]
            } else {
                0.0
            }
        };
        let mut generator = Matrix::from_fn(self.exposure.len(), self.exposure.len(), rate);
        close_rows(&mut generator);
        generator
    }

    pub fn known_rates(&self) -> Grid {
        let generator = self.generator();
        grid(self.exposure.len(), |from, to| {
            self.is_known(from).then(|| generator[(from, to)])
        })
    }

    /// P(t), and the delta method's variance of each cell.
    ///
    /// The derivative by q_ij is the integral of P(s) E P(t - s), where E has 1 at (i, j) and -1 at (i, i).
    /// Quadrature gives it exactly for a short step, and the product rule doubles the step.
    fn with_variances(&self, horizon: f64) -> (Matrix, Matrix) {
        let generator = self.generator();
        let states = generator.nrows();
        let doublings = halvings(&generator, horizon);
        let step = libm::ldexp(horizon, -doublings);
        // Over many notches the integrand starts with a high power of s, so the nodes grow with the scale.
        let nodes = gauss_legendre(8 + states.min(40) / 2);
        let at_nodes: Vec<Matrix> = nodes
            .iter()
            .map(|node| transition_matrix(&generator, node.0 * step))
            .collect();
        let powers: Vec<Matrix> = (0..doublings)
            .map(|doubling| transition_matrix(&generator, libm::ldexp(step, doubling)))
            .collect();
        let mut variances = Matrix::zeros(states, states);
        for (from, to) in (0..states * states)
            .map(|cell| (cell / states, cell % states))
            .filter(|&(from, to)| self.counts[from][to] > 0)
        {
            let before = Matrix::from_fn(states, nodes.len(), |origin, node| {
                at_nodes[node][(origin, from)] * nodes[node].1 * step
            });
            let after = Matrix::from_fn(nodes.len(), states, |node, target| {
                let rest = &at_nodes[nodes.len() - 1 - node];
                rest[(to, target)] - rest[(from, target)]
            });
            let derivative = powers.iter().fold(before * after, |derivative, power| {
                power * &derivative + &derivative * power
            });
            variances += derivative.map(|slope| slope * slope)
                * (self.counts[from][to] as f64 / self.exposure[from].powi(2));
        }
        (transition_matrix(&generator, horizon), variances)
    }
}

pub(super) struct DurationEstimator<'a> {
    history: &'a History,
    horizons: Vec<f64>,
    totals: Totals,
}

impl<'a> DurationEstimator<'a> {
    pub fn new(history: &'a History, horizons: Vec<f64>) -> Self {
        Self {
            history,
            horizons,
            totals: Totals::of(history, None),
        }
    }
}

impl Estimator for DurationEstimator<'_> {
    fn estimates(&self, weights: Option<&[(usize, u32)]>) -> Vec<Option<Estimate>> {
        let totals = weights.map_or_else(
            || self.totals.clone(),
            |_| Totals::of(self.history, weights),
        );
        let generator = totals.generator();
        let known: Vec<bool> = (0..generator.nrows())
            .map(|state| totals.is_known(state))
            .collect();
        self.horizons
            .iter()
            .map(|&horizon| {
                Some(Estimate {
                    matrix: transition_matrix(&generator, horizon),
                    known: known.clone(),
                })
            })
            .collect()
    }

    fn analytic_spreads(&self, level: f64) -> Spreads<'_> {
        let fits: Vec<(Matrix, Matrix)> = self
            .horizons
            .iter()
            .map(|&horizon| self.totals.with_variances(horizon))
            .collect();
        Box::new(move |horizon, from, to| {
            Some(Spread::logit(
                fits[horizon].0[(from, to)],
                fits[horizon].1[(from, to)],
                level,
            ))
        })
    }

    fn evidence(&self, level: f64) -> Evidence {
        let Totals { counts, exposure } = self.totals.clone();
        let limit = |side: usize| {
            grid(exposure.len(), |from, to| {
                let shape = (counts[from][to] + side) as f64;
                let quantile = || {
                    if shape == 0.0 {
                        0.0
                    } else {
                        gamma_limits(shape, (1.0 - level) / 2.0)[side]
                    }
                };
                (from != to && exposure[from] > 0.0).then(|| quantile() / exposure[from])
            })
        };
        let rates = Rates {
            generator: self.totals.known_rates(),
            generator_lower: limit(0),
            generator_upper: limit(1),
        };
        Evidence {
            counts,
            exposure: Some(exposure),
            rates: Some(rates),
            cohorts: None,
        }
    }
}
