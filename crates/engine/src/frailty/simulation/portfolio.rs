//! The numbers of obligors in each grade, which form a Markov chain while a state lasts.
//!
//! The wait for the next move is exponential, at the sum of all obligors' intensities. The
//! direction and then the grade of origin are drawn in proportion to their parts of that sum.

use crate::Result;
use crate::error::require_flag;
use crate::frailty::{Period, UpDown};
use crate::random::{Draw, Random};

/// Keeps a simulation within seconds, and within the memory of a browser.
const MAX_MOVES: usize = 5_000_000;

/// A move of some obligor. Grades are numbered from the best, and default follows the worst.
#[derive(Clone, Copy)]
pub(in crate::frailty) struct Move {
    pub time: f64,
    pub from: usize,
    pub to: usize,
}

/// What is known of a period at its start.
pub(super) struct PeriodPlan {
    /// Counted from 1.
    pub number: usize,
    /// Per obligor and year.
    pub intensities: UpDown<f64>,
    /// In years since the simulation's start.
    pub latest_end: f64,
    /// Whether the first move ends it sooner.
    pub ends_at_move: bool,
}

/// The numbers of obligors, as time passes.
pub(super) struct Portfolio {
    /// In years since the start.
    pub time: f64,
    /// The obligors in each grade but default.
    sizes: Vec<usize>,
    /// The sum of the sizes.
    pub survivors: usize,
    move_count: usize,
    /// Room for the weights of the grades, so that a move allocates nothing.
    weights: Vec<f64>,
}

impl Portfolio {
    pub fn new(sizes: Vec<usize>) -> Self {
        Self {
            time: 0.0,
            survivors: sizes.iter().sum(),
            sizes,
            move_count: 0,
            weights: Vec::new(),
        }
    }

    /// Lets one period pass, and gives its events and exposures.
    pub fn run_period(
        &mut self,
        plan: &PeriodPlan,
        random: &mut Random,
        on_move: &mut impl FnMut(Move, &mut Random),
    ) -> Result<Period> {
        let mut period = Period {
            period: plan.number.to_string(),
            start: self.time,
            ..Period::default()
        };
        loop {
            let at_risk_of_up = (self.survivors - self.sizes[0]) as f64;
            let at_risk_of_down = self.survivors as f64;
            let up_rate = plan.intensities.up * at_risk_of_up;
            let down_rate = plan.intensities.down * at_risk_of_down;
            let wait = random.exponential() / (up_rate + down_rate);
            // Time must advance even if the wait is lost in rounding.
            let move_time = (self.time + wait).max(self.time.next_up());
            let next_time = move_time.min(plan.latest_end);
            period.up_exposure += at_risk_of_up * (next_time - self.time);
            period.down_exposure += at_risk_of_down * (next_time - self.time);
            self.time = next_time;
            if self.time >= plan.latest_end {
                break;
            }
            let is_upgrade = random.weighted(&[up_rate, down_rate]) == 0;
            if is_upgrade {
                period.up += 1;
            } else {
                period.down += 1;
            }
            on_move(self.draw_move(is_upgrade, random), random);
            require_flag!(
                self.move_count < MAX_MOVES,
                "these settings give more moves than the limit of 5,000,000"
            );
            if plan.ends_at_move {
                break;
            }
        }
        period.end = self.time;
        period.width = period.end - period.start;
        Ok(period)
    }

    /// Draws the origin of a move in proportion to the obligors who can make it, and makes it.
    #[inline]
    fn draw_move(&mut self, is_upgrade: bool, random: &mut Random) -> Move {
        self.weights.clear();
        self.weights
            .extend(self.sizes.iter().map(|&size| size as f64));
        if is_upgrade {
            self.weights[0] = 0.0;
        }
        let from = random.weighted(&self.weights);
        let to = if is_upgrade { from - 1 } else { from + 1 };
        self.sizes[from] -= 1;
        match self.sizes.get_mut(to) {
            Some(size) => *size += 1,
            None => self.survivors -= 1,
        }
        self.move_count += 1;
        Move {
            time: self.time,
            from,
            to,
        }
    }
}
