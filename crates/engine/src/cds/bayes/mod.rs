//! The posterior with normal or Polya-tree effects.

mod normal;
mod polya;
mod posterior;
mod tree;

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use nalgebra::{DMatrix, DVector};
pub use posterior::Posterior;
use serde::Serialize;

use super::correlation::Dynamics;
use super::design::Design;
use super::{Effects, Horizon, Outline, Panel, Parameter, Specification};
use crate::error::require_flag;
use crate::options::{check_count, check_positive, check_probability};
use crate::random::{Draw, Random, stream};
use crate::runner::{Progress, chains};
use crate::words::listed;
use crate::{Error, Result, Runner};

crate::choice! {
    /// The distribution of the effects.
    pub enum Prior {
        Normal = "normal",
        PolyaTree = "polya-tree",
    }
}

crate::options! {
    pub struct BayesOptions {
        use specification: Specification;
        /// Distribution of the effects
        prior: Prior = Prior::Normal,
        /// Prior variance of each coefficient
        coefficient_prior: f64 = 10_000.0,
        /// Shape and scale of each variance's inverse gamma prior
        variance_prior: [f64; 2] = [0.005, 0.005],
        /// Levels of the Polya tree; by default log2 of the number of effects
        depth: Option<usize> = None,
        /// Number of chains
        chains: usize = 4,
        /// Sweeps that each chain discards
        burn: usize = 1000,
        /// Draws that each chain keeps
        draws: usize = 5000,
        /// Keep one sweep in so many
        thin: usize = 1,
        /// The day, counted from the known first date, from which correlations are taken
        day: usize = 1,
        /// Level of the intervals
        level: f64 = 0.95,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The posterior mean of the density of intercept plus effect, averaged over the cell around each `x`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EffectDensity {
    pub x: Vec<f64>,
    pub density: Vec<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bayes {
    #[serde(flatten)]
    pub outline: Outline,
    pub n_obs: usize,
    /// `None` for those that the model lacks.
    pub parameters: BTreeMap<Parameter, Option<Posterior>>,
    pub name_effects: Option<Vec<f64>>,
    pub time_effects: Option<Vec<f64>>,
    pub effect_density: Option<EffectDensity>,
    /// Each parameter's draws, by chain.
    #[serde(skip)]
    pub draws: BTreeMap<Parameter, Vec<Vec<f64>>>,
    /// Whether every R-hat is at most 1.01 and every effective sample size at least 400.
    pub converged: bool,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Bayes {
    /// For comparison with `effect_density`: at each of its points, the normal density whose mean
    /// and variance are the posterior means of `mu` and of the effects' variance.
    #[doc(hidden)]
    pub fn normal_effect_density(&self) -> Option<Vec<f64>> {
        let mean_of = |parameter: Parameter| Some(self.parameters[&parameter]?.mean);
        let points = &self.effect_density.as_ref()?.x;
        let mu = mean_of(Parameter::Mu)?;
        let variance = mean_of(Parameter::VarName).or(mean_of(Parameter::VarTime))?;
        let density =
            |x: &f64| (-0.5 * (x - mu).powi(2) / variance).exp() / (TAU * variance).sqrt();
        Some(points.iter().map(density).collect())
    }
}

/// Mu, eta, beta, the variances of names, days and errors, and the concentration.
type Kept = [f64; 7];

/// A Markov chain. Its output is the running sums, followed by the kept draws.
trait Chain {
    fn sweep(&mut self, random: &mut Random, is_burning: bool);

    /// The current draw. It adds the effects of names and days to `sums`, and then anything else to be averaged.
    fn keep(&mut self, random: &mut Random, sums: &mut [f64]) -> Kept;

    /// Turns the means of those sums into the effects of names and of days.
    fn effects(&self, means: &[f64]) -> [Vec<f64>; 2];
}

/// A draw from the normal distribution with this precision and this precision times its mean.
fn draw_normal(
    random: &mut Random,
    precision: DMatrix<f64>,
    weighted_mean: DVector<f64>,
) -> Option<DVector<f64>> {
    let factor = precision.cholesky()?;
    let whitened = factor
        .l_dirty()
        .solve_lower_triangular(&weighted_mean)?
        .map(|entry| entry + random.normal());
    factor.l_dirty().tr_solve_lower_triangular(&whitened)
}

impl BayesOptions {
    fn check(&self) -> Result<()> {
        Horizon {
            day: self.day,
            lags: 1,
        }
        .check()?;
        check_probability("level", self.level)?;
        check_positive("coefficient-prior", self.coefficient_prior)?;
        self.variance_prior
            .iter()
            .try_for_each(|&value| check_positive("variance-prior", value))?;
        check_count("depth", self.depth.unwrap_or(1), 1, 12)?;
        check_count("chains", self.chains, 1, 64)?;
        check_count("burn", self.burn, 0, 10_000_000)?;
        check_count("draws", self.draws, 4, 2_000_000 / self.chains)?;
        check_count("thin", self.thin, 1, 100_000_000 / self.draws)?;
        require_flag!(
            self.day as f64 * (self.draws * self.chains) as f64 <= 2e9,
            "--day is too late for so many --draws"
        );
        let effects = self.specification.effects;
        require_flag!(
            effects != Effects::Fixed,
            "the Bayesian fit needs random --effects: name, time or both"
        );
        require_flag!(
            effects != Effects::Both || self.prior == Prior::Normal,
            "a Polya tree frees one kind of effect, so --effects cannot be both"
        );
        Ok(())
    }

    fn sweeps(&self) -> usize {
        self.burn + self.draws * self.thin
    }

    fn run(
        &self,
        chain: &mut dyn Chain,
        random: &mut Random,
        sums: usize,
        progress: Progress<'_>,
    ) -> Vec<f64> {
        let mut output = vec![0.0; sums];
        for sweep in 1..=self.sweeps() {
            chain.sweep(random, sweep <= self.burn);
            if sweep > self.burn && (sweep - self.burn).is_multiple_of(self.thin) {
                let kept = chain.keep(random, &mut output[..sums]);
                output.extend(kept);
            }
            if sweep % 128 == 0 && sweep < self.sweeps() {
                progress(sweep as f64 / self.sweeps() as f64, &output);
            }
        }
        output
    }

    /// One parameter of a draw, if the model has it.
    fn value(&self, parameter: Parameter, draw: &Kept) -> Option<f64> {
        let ([_, lag, index], [names, days]) =
            (self.specification.regressors(), self.specification.random());
        let correlations = || {
            Dynamics {
                eta: draw[1],
                phi: 0.0,
                variances: [draw[3], draw[4], draw[5]],
            }
            .headline(self.day)
        };
        match parameter {
            Parameter::Phi => None,
            Parameter::Concentration => (self.prior == Prior::PolyaTree).then_some(draw[6]),
            Parameter::SameName => correlations()[0],
            Parameter::CrossName => correlations()[1],
            own => {
                [true, lag, index, names, days, true][own as usize].then_some(draw[own as usize])
            }
        }
    }
}

pub fn bayes(panel: &Panel, options: &BayesOptions, runner: &dyn Runner) -> Result<Bayes> {
    options.check()?;
    let design = Design::new(panel, &options.specification)?;
    let groups = (options.prior == Prior::PolyaTree).then(|| polya::Groups::new(&design, options));
    let start = |random: &mut Random| -> Box<dyn Chain + '_> {
        match &groups {
            Some(groups) => Box::new(polya::PolyaChain::new(groups, options, random)),
            None => Box::new(normal::NormalChain::new(&design, options, random)),
        }
    };
    let (sums, cost) = groups
        .as_ref()
        .map_or((normal::SUMS, 4), |groups| (groups.sums(), groups.cost()));
    let is_slow = options.sweeps() as f64 * (options.chains * cost) as f64 > 4e5;
    let outputs = chains(runner, options.chains, is_slow, |index, progress| {
        let mut random = stream(options.seed, index);
        options.run(&mut *start(&mut random), &mut random, sums, progress)
    })?;

    // While the chains run, some have not begun and the others differ in length.
    let begun: Vec<(&[f64], &[Kept])> = outputs
        .iter()
        .filter_map(|output| output.split_at_checked(sums))
        .map(|(sums, draws)| (sums, draws.as_chunks().0))
        .filter(|own| own.1.len() >= 4)
        .collect();
    let count = Some(begun.iter().map(|own| own.1.len()).sum::<usize>())
        .filter(|&count| count > 0)
        .ok_or(Error::Interrupted)?;
    let means: Vec<f64> = (0..sums)
        .map(|sum| begun.iter().map(|own| own.0[sum]).sum::<f64>() / count as f64)
        .collect();
    let by_chain = |parameter: Parameter| {
        begun
            .iter()
            .map(|own| {
                own.1
                    .iter()
                    .map(|draw| options.value(parameter, draw))
                    .collect()
            })
            .collect::<Option<Vec<Vec<f64>>>>()
    };
    let draws: BTreeMap<_, _> = Parameter::ALL
        .iter()
        .filter_map(|&parameter| Some((parameter, by_chain(parameter)?)))
        .collect();
    let parameters: BTreeMap<_, _> = Parameter::ALL
        .iter()
        .map(|own| {
            (
                *own,
                draws
                    .get(own)
                    .map(|chains| Posterior::new(chains, options.level)),
            )
        })
        .collect();

    let doubts = doubts(&parameters);
    let scale = panel.is_logarithmic.then(|| {
        "The default priors suit basis points, not logarithms; consider a smaller --variance-prior.".to_owned()
    });
    let ([names, days], random) = (
        start(&mut stream(options.seed, 0)).effects(&means),
        options.specification.random(),
    );
    Ok(Bayes {
        outline: panel.outline.clone(),
        n_obs: design.names * design.days,
        parameters,
        name_effects: random[0].then_some(names),
        time_effects: random[1].then_some(days),
        effect_density: groups.as_ref().map(|groups| groups.density(&means)),
        draws,
        converged: doubts.is_empty(),
        warnings: panel
            .warnings
            .iter()
            .cloned()
            .chain(scale)
            .chain(doubts)
            .collect(),
    })
}

fn doubts(parameters: &BTreeMap<Parameter, Option<Posterior>>) -> Vec<String> {
    let failing = |fails: fn(&Posterior) -> bool| {
        let names: Vec<&str> = parameters
            .iter()
            .filter(|own| own.1.as_ref().is_some_and(fails))
            .map(|own| own.0.name())
            .collect();
        (!names.is_empty()).then(|| listed(&names))
    };
    let apart = failing(|own| own.rhat.is_some_and(|rhat| rhat > 1.01)).map(|names| {
        format!("The chains disagree (R-hat above 1.01) on {names}. Do not trust them; raise --burn and --draws.")
    });
    let few = failing(|own| own.ess.is_some_and(|ess| ess < 400.0))
        .map(|names| format!("The effective sample size is below 400 for {names}; raise --draws."));
    apart.into_iter().chain(few).collect()
}
