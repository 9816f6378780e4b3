//! Runs the Markov chains of any sampler, and reads their outputs back.
//!
//! Effects are too many to be kept draw by draw, so a chain only adds them up. Its output for the
//! [`Runner`] is these running sums, followed by the parameters of each kept draw.

use super::options::MIN_DRAWS;
use super::{BayesOptions, EffectDensity, Prior};
use crate::cds::Parameter;
use crate::cds::correlation::Dynamics;
use crate::cds::model::{EstimatedEffects, Variances};
use crate::random::{Random, stream};
use crate::runner::{self, Progress};
use crate::{Error, Result, Runner};

/// A fifth of a second in the unit of [`Sampler::sweep_cost`]. Longer work counts as slow.
const SLOW_COST: f64 = 4e5;
/// Often enough for a live picture, and seldom enough to cost nothing.
const SWEEPS_PER_REPORT: usize = 128;

/// A Markov chain Monte Carlo method for one posterior.
pub(super) trait Sampler: Sync {
    /// Where one chain stands.
    type State;

    /// How many running sums [`Self::keep`] adds to.
    fn n_sums(&self) -> usize;

    /// Roughly how long a sweep takes, in half microseconds.
    fn sweep_cost(&self) -> usize;

    /// A random start, scattered so that chains which fail to mix will disagree.
    fn start(&self, random: &mut Random) -> Self::State;

    /// Updates every unknown once. The sampler may tune itself while `is_burning`.
    fn sweep(&self, state: &mut Self::State, random: &mut Random, is_burning: bool);

    /// Returns the state's parameters, and adds to `sums` whatever else is to be averaged.
    fn keep(&self, state: &Self::State, random: &mut Random, sums: &mut [f64]) -> KeptDraw;

    /// The posterior means of the effects, from the means of those sums.
    fn effects(&self, means: &[f64]) -> EstimatedEffects;

    /// The density of the effects from the same means, if the sampler estimates it.
    fn effect_density(&self, means: &[f64]) -> Option<EffectDensity>;
}

/// The parameters in one draw. Those that the model lacks are 0.
#[derive(Debug, Clone, Copy)]
pub(super) struct KeptDraw {
    pub mu: f64,
    pub eta: f64,
    pub beta: f64,
    pub variances: Variances,
    pub concentration: f64,
}

impl KeptDraw {
    const LENGTH: usize = 7;

    fn to_array(self) -> [f64; Self::LENGTH] {
        let Variances { name, time, error } = self.variances;
        [
            self.mu,
            self.eta,
            self.beta,
            name,
            time,
            error,
            self.concentration,
        ]
    }

    fn from_array([mu, eta, beta, name, time, error, concentration]: [f64; Self::LENGTH]) -> Self {
        Self {
            mu,
            eta,
            beta,
            variances: Variances { name, time, error },
            concentration,
        }
    }

    /// `None` if the model lacks the parameter, or if a correlation overflows.
    fn value(&self, parameter: Parameter, options: &BayesOptions) -> Option<f64> {
        let model = &options.specification;
        let has_tree = options.prior == Prior::PolyaTree;
        let dynamics = Dynamics {
            eta: self.eta,
            phi: 0.0,
            variances: self.variances,
        };
        match parameter {
            Parameter::Mu => Some(self.mu),
            Parameter::Eta => model.has_lag().then_some(self.eta),
            Parameter::Beta => model.has_index().then_some(self.beta),
            Parameter::VarName => model.has_random_names().then_some(self.variances.name),
            Parameter::VarTime => model.has_random_days().then_some(self.variances.time),
            Parameter::VarError => Some(self.variances.error),
            Parameter::Phi => None,
            Parameter::Concentration => has_tree.then_some(self.concentration),
            Parameter::SameName => dynamics.headline(options.day).same_name,
            Parameter::CrossName => dynamics.headline(options.day).cross_name,
        }
    }
}

/// What one chain has handed to the runner: its running sums, and then its kept draws.
struct ChainOutput {
    numbers: Vec<f64>,
    n_sums: usize,
}

impl ChainOutput {
    fn new(n_sums: usize) -> Self {
        Self {
            numbers: vec![0.0; n_sums],
            n_sums,
        }
    }

    fn sums_mut(&mut self) -> &mut [f64] {
        &mut self.numbers[..self.n_sums]
    }

    fn push(&mut self, draw: KeptDraw) {
        self.numbers.extend(draw.to_array());
    }

    /// A chain that has not begun has no numbers at all, and so no draws.
    fn draws(&self) -> impl ExactSizeIterator<Item = KeptDraw> {
        let after_sums = self.numbers.get(self.n_sums..).unwrap_or_default();
        let (draws, _) = after_sums.as_chunks();
        draws.iter().copied().map(KeptDraw::from_array)
    }
}

/// The chains that have enough draws to be summarised. There is at least one.
pub(super) struct Chains {
    outputs: Vec<ChainOutput>,
    n_sums: usize,
}

impl Chains {
    /// One parameter's draws, by chain. `None` unless every draw has it.
    pub fn draws_of(&self, parameter: Parameter, options: &BayesOptions) -> Option<Vec<Vec<f64>>> {
        let of_chain = |output: &ChainOutput| -> Option<Vec<f64>> {
            let draws = output.draws();
            draws.map(|draw| draw.value(parameter, options)).collect()
        };
        self.outputs.iter().map(of_chain).collect()
    }

    /// Each running sum, over the number of draws in all chains.
    pub fn means(&self) -> Vec<f64> {
        let outputs = || self.outputs.iter();
        let n_draws: usize = outputs().map(|output| output.draws().len()).sum();
        let total = |position: usize| {
            outputs()
                .map(|output| output.numbers[position])
                .sum::<f64>()
        };
        (0..self.n_sums)
            .map(|position| total(position) / n_draws as f64)
            .collect()
    }
}

pub(super) fn run_chains(
    sampler: &impl Sampler,
    options: &BayesOptions,
    runner: &dyn Runner,
) -> Result<Chains> {
    let cost = options.sweeps() as f64 * (options.chains * sampler.sweep_cost()) as f64;
    let is_slow = cost > SLOW_COST;
    let numbers_by_chain = runner::chains(runner, options.chains, is_slow, |index, progress| {
        run_chain(sampler, options, index, progress).numbers
    })?;

    // In a look at unfinished work, some chains have not begun and the others differ in length.
    let n_sums = sampler.n_sums();
    let outputs: Vec<ChainOutput> = numbers_by_chain
        .into_iter()
        .map(|numbers| ChainOutput { numbers, n_sums })
        .filter(|output| output.draws().len() >= MIN_DRAWS)
        .collect();
    if outputs.is_empty() {
        return Err(Error::Interrupted);
    }
    Ok(Chains { outputs, n_sums })
}

fn run_chain(
    sampler: &impl Sampler,
    options: &BayesOptions,
    index: usize,
    progress: Progress<'_>,
) -> ChainOutput {
    let mut random = stream(options.seed, index);
    let mut state = sampler.start(&mut random);
    let mut output = ChainOutput::new(sampler.n_sums());
    let n_sweeps = options.sweeps();
    for sweep in 1..=n_sweeps {
        let is_burning = sweep <= options.burn;
        sampler.sweep(&mut state, &mut random, is_burning);
        if !is_burning && (sweep - options.burn).is_multiple_of(options.thin) {
            let draw = sampler.keep(&state, &mut random, output.sums_mut());
            output.push(draw);
        }
        if sweep.is_multiple_of(SWEEPS_PER_REPORT) && sweep < n_sweeps {
            progress(sweep as f64 / n_sweeps as f64, &output.numbers);
        }
    }
    output
}
