//! The priors, and the length of the chains.

use crate::Result;
use crate::advice::{flag, message};
use crate::cds::{Effects, Horizon, Specification};
use crate::error::require_flag;
use crate::options::{check_count, check_positive, check_probability};

/// A tree of this depth has 4,096 leaves, which every kept draw visits.
pub(super) const MAX_DEPTH: usize = 12;
/// The diagnostics halve a chain, and each half needs a variance.
pub(super) const MIN_DRAWS: usize = 4;
/// Over all chains. It bounds the memory.
const MAX_DRAWS: usize = 2_000_000;
// These bound the time.
const MAX_CHAINS: usize = 64;
const MAX_BURN: usize = 10_000_000;
const MAX_SWEEPS_AFTER_BURN: usize = 100_000_000;
/// The draws times `day`, since each draw's correlations are built up day by day.
const MAX_CORRELATION_WORK: f64 = 2e9;

crate::choice! {
    /// The distribution of the random effects.
    pub enum Prior {
        /// Normal, as in the likelihood fit.
        Normal = "normal",
        /// A Polya tree around a normal distribution, which lets the data choose the shape.
        PolyaTree = "polya-tree",
    }
}

crate::options! {
    /// The options of [`bayes`](super::bayes).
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

impl BayesOptions {
    pub(super) fn check(&self) -> Result<()> {
        Horizon::default().day(self.day).check()?;
        check_probability("level", self.level)?;
        check_positive("coefficient-prior", self.coefficient_prior)?;
        for value in self.variance_prior {
            check_positive("variance-prior", value)?;
        }
        if let Some(depth) = self.depth {
            check_count("depth", depth, 1, MAX_DEPTH)?;
        }
        check_count("chains", self.chains, 1, MAX_CHAINS)?;
        check_count("burn", self.burn, 0, MAX_BURN)?;
        check_count("draws", self.draws, MIN_DRAWS, MAX_DRAWS / self.chains)?;
        check_count("thin", self.thin, 1, MAX_SWEEPS_AFTER_BURN / self.draws)?;
        require_flag!(
            self.day as f64 * (self.draws * self.chains) as f64 <= MAX_CORRELATION_WORK,
            "{} is too late for so many {}",
            flag("day"),
            flag("draws").called("draws")
        );
        let effects = self.specification.effects;
        require_flag!(
            effects != Effects::Fixed,
            "the Bayesian fit needs random {}: name, time or both",
            flag("effects")
                .called("effects")
                .set_to("time")
                .button("Use effects of the days")
        );
        require_flag!(
            effects != Effects::Both || self.prior == Prior::Normal,
            message!(
                "a Polya tree frees one kind of effect, so {} cannot be both",
                flag("effects").called("the effects")
            )
            .with(flag("prior").take_back().button("Use normal effects"))
        );
        Ok(())
    }

    /// The length of each chain.
    pub(super) fn sweeps(&self) -> usize {
        self.burn + self.draws * self.thin
    }
}
