//! One simulated obligor, from its first rating to its last. The parent module states the model.

use super::economy::Quarters;
use super::{PortfolioRow, hundredths};
use crate::history::{DAYS_PER_YEAR, Moment};
use crate::random::{Draw, Random};

const GRADES: [&str; 7] = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"];
/// Of the obligors, by their first grade.
const GRADE_SHARES: [f64; 7] = [0.03, 0.08, 0.2, 0.29, 0.22, 0.14, 0.04];

// The base rates per year, by grade.
const UPGRADE_RATES: [f64; 7] = [0.0, 0.03, 0.05, 0.08, 0.11, 0.13, 0.2];
const DOWNGRADE_RATES: [f64; 7] = [0.11, 0.11, 0.1, 0.09, 0.1, 0.09, 0.0];
const DEFAULT_RATES: [f64; 7] = [0.0, 0.0001, 0.0004, 0.0015, 0.007, 0.03, 0.19];
const WITHDRAWAL_RATE: f64 = 0.06;

// Log hazard ratios, for a percentage point of growth and for a unit of leverage.
const GROWTH_ON_DOWNGRADES: f64 = -0.17;
const LEVERAGE_ON_DOWNGRADES: f64 = 1.5;
const GROWTH_ON_UPGRADES: f64 = 0.1;
const LEVERAGE_ON_UPGRADES: f64 = -1.0;

/// The leverage at which the base rates hold.
const TYPICAL_LEVERAGE: f64 = 0.45;
// The first leverage is normal, with a mean that rises as the grade worsens.
const BEST_GRADE_LEVERAGE: f64 = 0.3;
const LEVERAGE_PER_GRADE: f64 = 0.04;
const FIRST_LEVERAGE_DEVIATION: f64 = 0.14;
/// The standard deviation of the change in leverage that comes with a move.
const LEVERAGE_SHOCK: f64 = 0.05;
const MIN_LEVERAGE: f64 = 0.05;
const MAX_LEVERAGE: f64 = 0.95;

/// Of the obligors, those that enter on a random day and not on the first.
const LATE_ENTRY_SHARE: f64 = 0.6;
/// Of the upgrades and downgrades, those that span two notches.
const TWO_NOTCH_SHARE: f64 = 0.08;

#[derive(Clone, Copy)]
struct Sector {
    name: &'static str,
    /// Of the obligors.
    share: f64,
    /// The log hazard ratio for downgrades and defaults.
    effect: f64,
}

const SECTORS: [Sector; 5] = [
    Sector {
        name: "manufacturing",
        share: 0.3,
        effect: 0.0,
    },
    Sector {
        name: "services",
        share: 0.26,
        effect: -0.1,
    },
    Sector {
        name: "retail",
        share: 0.19,
        effect: 0.15,
    },
    Sector {
        name: "construction",
        share: 0.14,
        effect: 0.4,
    },
    Sector {
        name: "utilities",
        share: 0.11,
        effect: -0.45,
    },
];

/// What can happen to a rated obligor.
#[derive(Clone, Copy)]
enum Event {
    Upgrade,
    Downgrade,
    Default,
    Withdrawal,
}

const EVENTS: [Event; 4] = [
    Event::Upgrade,
    Event::Downgrade,
    Event::Default,
    Event::Withdrawal,
];

/// An obligor on one day of its life.
struct Obligor {
    id: usize,
    sector: Sector,
    grade: usize,
    leverage: f64,
    day: i32,
}

/// Appends the rows of one obligor.
///
/// Intensities are constant within a quarter, so the wait for the next event is exponential. A wait
/// that outlasts the quarter is drawn anew from its end, which the lack of memory permits.
pub(super) fn simulate_obligor(
    id: usize,
    quarters: &Quarters,
    random: &mut Random,
    rows: &mut Vec<PortfolioRow>,
) {
    let mut obligor = Obligor::enter(id, quarters, random);
    rows.push(obligor.rated_row());
    while obligor.day < quarters.last_day() {
        let quarter = quarters.containing(obligor.day);
        let rates = obligor.rates(quarter.excess_growth);
        let wait = days_to_wait(rates.iter().sum(), random);
        if wait > quarter.end - obligor.day {
            obligor.day = quarter.end;
            if obligor.day == quarters.last_day() {
                rows.push(obligor.rated_row());
            }
            continue;
        }
        obligor.day += wait;
        let spans_two_notches = random.uniform() < TWO_NOTCH_SHARE;
        let notches = if spans_two_notches { 2 } else { 1 };
        obligor.grade = match EVENTS[random.weighted(&rates)] {
            Event::Upgrade => obligor.grade.saturating_sub(notches),
            Event::Downgrade => (obligor.grade + notches).min(GRADES.len() - 1),
            Event::Default => {
                rows.push(obligor.row("D"));
                return;
            }
            Event::Withdrawal => {
                rows.push(obligor.row("NR"));
                return;
            }
        };
        obligor.leverage = draw_leverage(obligor.leverage, LEVERAGE_SHOCK, random);
        rows.push(obligor.rated_row());
    }
}

impl Obligor {
    /// A new obligor on the day of its first rating.
    fn enter(id: usize, quarters: &Quarters, random: &mut Random) -> Self {
        let sector = SECTORS[random.weighted(&SECTORS.map(|sector| sector.share))];
        let grade = random.weighted(&GRADE_SHARES);
        let mean_leverage = BEST_GRADE_LEVERAGE + LEVERAGE_PER_GRADE * grade as f64;
        let leverage = draw_leverage(mean_leverage, FIRST_LEVERAGE_DEVIATION, random);
        let mut day = quarters.first_day();
        if random.uniform() < LATE_ENTRY_SHARE {
            let days = quarters.last_day() - quarters.first_day();
            day += (random.uniform() * f64::from(days)) as i32;
        }
        Self {
            id,
            sector,
            grade,
            leverage,
            day,
        }
    }

    /// The intensity per year of each of [`EVENTS`].
    fn rates(&self, excess_growth: f64) -> [f64; 4] {
        let excess_leverage = self.leverage - TYPICAL_LEVERAGE;
        let log_stress = GROWTH_ON_DOWNGRADES * excess_growth
            + LEVERAGE_ON_DOWNGRADES * excess_leverage
            + self.sector.effect;
        let log_relief =
            GROWTH_ON_UPGRADES * excess_growth + LEVERAGE_ON_UPGRADES * excess_leverage;
        let stress = libm::exp(log_stress);
        let relief = libm::exp(log_relief);
        EVENTS.map(|event| match event {
            Event::Upgrade => UPGRADE_RATES[self.grade] * relief,
            Event::Downgrade => DOWNGRADE_RATES[self.grade] * stress,
            Event::Default => DEFAULT_RATES[self.grade] * stress,
            Event::Withdrawal => WITHDRAWAL_RATE,
        })
    }

    fn rated_row(&self) -> PortfolioRow {
        self.row(GRADES[self.grade])
    }

    fn row(&self, rating: &'static str) -> PortfolioRow {
        PortfolioRow {
            id: self.id,
            date: Moment::Day(self.day),
            rating,
            sector: self.sector.name,
            leverage: self.leverage,
        }
    }
}

/// An exponential wait, rounded up to whole days so that no two rows share a date.
fn days_to_wait(rate_per_year: f64, random: &mut Random) -> i32 {
    let days = DAYS_PER_YEAR * random.exponential() / rate_per_year;
    days.ceil().max(1.0) as i32
}

/// A normal draw, kept within the limits and rounded as the rows show it.
fn draw_leverage(mean: f64, deviation: f64, random: &mut Random) -> f64 {
    let leverage = mean + deviation * random.normal();
    hundredths(leverage.clamp(MIN_LEVERAGE, MAX_LEVERAGE))
}
