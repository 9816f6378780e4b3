//! Random-walk Metropolis on the tree's centre `m`, width `s` and concentration `c`, given the
//! effects. The [parent module](super) states the model.
//!
//! Where the effects form clusters, several placings of the tree's cuts may suit them, and each is
//! a mode of the posterior. Small steps seldom cross to another, and chains that are all caught in
//! one still give a good R-hat. So after a tuned step in each coordinate, a sweep also tries some
//! wide, untuned leaps.

use super::tree::{Base, Tree};
use super::{CONCENTRATION_PRIOR, WIDTH_PRIOR_SCALE, WIDTH_PRIOR_SHAPE};
use crate::cds::bayes::draws::is_accepted;
use crate::random::{Draw, Random};

/// The leaps in a sweep. Each costs as much as a step.
const LEAPS: usize = 2;
/// The widest standard deviation of a leap in `ln s`.
const LOG_WIDTH_LEAP: f64 = 0.3;
/// The first step in `ln c`, a little above its prior standard deviation.
const FIRST_CONCENTRATION_STEP: f64 = 0.5;
/// The share of accepted steps that tuning aims for.
const TARGET_ACCEPTANCE: f64 = 0.3;

/// A point of the walk, or a step size for each of its coordinates.
#[derive(Debug, Clone, Copy)]
struct Coordinates {
    centre: f64,
    log_width: f64,
    log_concentration: f64,
}

impl Coordinates {
    fn base(self) -> Base {
        Base {
            centre: self.centre,
            width: self.log_width.exp(),
        }
    }
}

/// The moves of one sweep, during which the effects stand still.
pub(super) struct Walk<'a> {
    target: Target<'a>,
    position: Coordinates,
    /// The leaf of each effect at `position`.
    leaves: Vec<usize>,
    log_density: f64,
}

/// Where a walk ended.
pub(super) struct Outcome {
    pub base: Base,
    pub concentration: f64,
    /// The leaf of each effect, which is also what the tree then counts.
    pub leaves: Vec<usize>,
}

impl<'a> Walk<'a> {
    pub fn new(mut target: Target<'a>, base: Base, concentration: f64) -> Self {
        let position = Coordinates {
            centre: base.centre,
            log_width: base.width.ln(),
            log_concentration: concentration.ln(),
        };
        let leaves = target.leaves_under(base);
        Self {
            log_density: target.log_density(position, &leaves),
            target,
            position,
            leaves,
        }
    }

    pub fn run(mut self, steps: &mut Steps, random: &mut Random, is_burning: bool) -> Outcome {
        let sizes = steps.sizes;
        let accepted = Accepted {
            centre: self.step_centre(sizes.centre, random),
            width: self.step_width(sizes.log_width, random),
            concentration: self.step_concentration(sizes.log_concentration, random),
        };
        for _ in 0..LEAPS {
            self.leap(steps.centre_leap, random);
        }
        // Tuning after the burn-in would change the distribution that the chain samples.
        if is_burning {
            steps.tune(&accepted);
        }

        let concentration = self.position.log_concentration.exp();
        self.target.tree.recount(&self.leaves, concentration);
        Outcome {
            base: self.position.base(),
            concentration,
            leaves: self.leaves,
        }
    }

    fn step_centre(&mut self, size: f64, random: &mut Random) -> bool {
        let mut trial = self.position;
        trial.centre += size * random.normal();
        self.try_move(trial, self.target.leaves_under(trial.base()), random)
    }

    fn step_width(&mut self, size: f64, random: &mut Random) -> bool {
        let mut trial = self.position;
        trial.log_width += size * random.normal();
        self.try_move(trial, self.target.leaves_under(trial.base()), random)
    }

    /// The concentration does not move the sets, so every effect stays in its leaf.
    fn step_concentration(&mut self, size: f64, random: &mut Random) -> bool {
        let mut trial = self.position;
        trial.log_concentration += size * random.normal();
        self.try_move(trial, self.leaves.clone(), random)
    }

    /// Moves the centre and the width together, by a random share of their widest leaps.
    fn leap(&mut self, centre_leap: f64, random: &mut Random) {
        let share = random.uniform();
        let mut trial = self.position;
        trial.centre += share * centre_leap * random.normal();
        trial.log_width += share * LOG_WIDTH_LEAP * random.normal();
        self.try_move(trial, self.target.leaves_under(trial.base()), random);
    }

    /// Returns whether the move was accepted. All proposals are symmetric.
    fn try_move(&mut self, trial: Coordinates, leaves: Vec<usize>, random: &mut Random) -> bool {
        let log_density = self.target.log_density(trial, &leaves);
        if !is_accepted(random, log_density - self.log_density) {
            return false;
        }
        self.position = trial;
        self.leaves = leaves;
        self.log_density = log_density;
        true
    }
}

/// The distribution that the walk samples.
pub(super) struct Target<'a> {
    pub effects: &'a [f64],
    /// Counted anew for every trial.
    pub tree: &'a mut Tree,
    /// `c0`.
    pub centre_prior_variance: f64,
}

impl Target<'_> {
    fn leaves_under(&self, base: Base) -> Vec<usize> {
        self.effects
            .iter()
            .map(|&effect| self.tree.leaf(base.score(effect)))
            .collect()
    }

    /// The log-density of `(m, ln s, ln c)` up to a constant. The priors include the Jacobians of
    /// the logarithms:
    ///
    /// ```text
    /// -m² / (2 c0) - 3 ln s - 0.5 / s² + 10 (ln c - c)          the priors
    /// - K ln s - Σ_k (theta_k - m)² / (2 s²)                    the effects, as if normal
    /// + ln(their joint tilt)
    /// ```
    fn log_density(&mut self, position: Coordinates, leaves: &[usize]) -> f64 {
        let Coordinates {
            centre,
            log_width,
            log_concentration,
        } = position;
        let precision = (-2.0 * log_width).exp();
        let concentration = log_concentration.exp();
        let log_prior = -0.5 * centre * centre / self.centre_prior_variance
            - 2.0 * WIDTH_PRIOR_SHAPE * log_width
            - WIDTH_PRIOR_SCALE * precision
            + CONCENTRATION_PRIOR * (log_concentration - concentration);
        let squares: f64 = self
            .effects
            .iter()
            .map(|effect| (effect - centre).powi(2))
            .sum();
        let log_tilt = self.tree.recount(leaves, concentration);
        log_prior - self.effects.len() as f64 * log_width - 0.5 * squares * precision + log_tilt
    }
}

/// Which of a sweep's three steps were accepted.
struct Accepted {
    centre: bool,
    width: bool,
    concentration: bool,
}

/// The standard deviations of one chain's proposals.
pub(super) struct Steps {
    sizes: Coordinates,
    n_tunings: f64,
    /// The widest standard deviation of a leap of the centre.
    centre_leap: f64,
}

impl Steps {
    /// The first steps are about the standard errors that normal effects would give.
    pub fn new(width: f64, n_effects: f64) -> Self {
        Self {
            sizes: Coordinates {
                centre: width / n_effects.sqrt(),
                log_width: 1.0 / n_effects.sqrt(),
                log_concentration: FIRST_CONCENTRATION_STEP,
            },
            n_tunings: 0.0,
            centre_leap: width,
        }
    }

    /// Lengthens the accepted steps and shortens the others, by ever less.
    fn tune(&mut self, accepted: &Accepted) {
        self.n_tunings += 1.0;
        let damping = self.n_tunings.sqrt();
        let factor = |accepted: bool| ((f64::from(accepted) - TARGET_ACCEPTANCE) / damping).exp();
        self.sizes.centre *= factor(accepted.centre);
        self.sizes.log_width *= factor(accepted.width);
        self.sizes.log_concentration *= factor(accepted.concentration);
    }
}
