//! A simulated bank portfolio with a recession, and the economy that drives it.
//!
//! Quarterly growth follows an AR(1) around 1.8 % with a slump in 2008 and 2009. Downgrades and defaults follow it
//! with a lag of three months, rise with leverage and differ by sector.

use serde::Serialize;

use crate::Result;
use crate::history::{Moment, day_number};
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

const GRADES: [&str; 7] = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC"];
const GRADE_SHARES: [f64; 7] = [0.03, 0.08, 0.2, 0.29, 0.22, 0.14, 0.04];
const UPGRADE_RATES: [f64; 7] = [0.0, 0.03, 0.05, 0.08, 0.11, 0.13, 0.2];
const DOWNGRADE_RATES: [f64; 7] = [0.11, 0.11, 0.1, 0.09, 0.1, 0.09, 0.0];
const DEFAULT_RATES: [f64; 7] = [0.0, 0.0001, 0.0004, 0.0015, 0.007, 0.03, 0.19];
const WITHDRAWAL_RATE: f64 = 0.06;
/// Each sector's share and its log hazard ratio for downgrades.
const SECTORS: [(&str, f64, f64); 5] = [
    ("manufacturing", 0.3, 0.0),
    ("services", 0.26, -0.1),
    ("retail", 0.19, 0.15),
    ("construction", 0.14, 0.4),
    ("utilities", 0.11, -0.45),
];
const FIRST_YEAR: i32 = 2003;
const QUARTERS: usize = 68;
/// The economy starts earlier, so that lags of up to two years have values.
const LEAD_QUARTERS: usize = 8;

crate::options! {
    pub struct PortfolioOptions {
        /// Number of obligors
        obligors: usize = 3000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PortfolioRow {
    pub id: usize,
    pub date: Moment,
    pub rating: &'static str,
    pub sector: &'static str,
    pub leverage: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EconomyRow {
    pub date: Moment,
    /// Growth over the year before, in percent.
    pub gdp: f64,
    /// In percent. It trails growth and has no effect of its own.
    pub unemployment: f64,
}

fn quarter_start(quarter: i32) -> i32 {
    day_number(
        FIRST_YEAR + quarter.div_euclid(4),
        3 * quarter.rem_euclid(4) + 1,
        1,
    )
    .unwrap_or_default()
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}

/// The quarterly series that go with the portfolio of the same seed.
pub fn simulate_economy(seed: u64) -> Vec<EconomyRow> {
    let mut random = stream(seed, 0);
    let (mut noise, mut unemployment) = (0.0, 7.0);
    let quarters = -(LEAD_QUARTERS as i32)..QUARTERS as i32;
    let row = |quarter: i32| {
        noise = 0.7 * noise + 0.55 * random.normal();
        let slump = -6.0 * libm::exp(-0.5 * (f64::from(quarter - 24) / 2.3).powi(2));
        let gdp = 1.8 + noise + slump;
        unemployment += 0.1 * (7.0 - unemployment) - 0.12 * (gdp - 1.5) + 0.1 * random.normal();
        EconomyRow {
            date: Moment::Day(quarter_start(quarter)),
            gdp: hundredths(gdp),
            unemployment: hundredths(unemployment),
        }
    };
    quarters.map(row).collect()
}

/// Rating actions from 2003 to 2019, by obligor and date.
pub fn simulate_portfolio(options: &PortfolioOptions) -> Result<Vec<PortfolioRow>> {
    check_count("obligors", options.obligors, 1, 5_000_000)?;
    let economy = simulate_economy(options.seed);
    let starts: Vec<i32> = (0..=QUARTERS as i32).map(quarter_start).collect();
    let mut rows = Vec::new();
    for id in 1..=options.obligors {
        simulate_obligor(
            id,
            &economy,
            &starts,
            &mut stream(options.seed, id),
            &mut rows,
        );
    }
    Ok(rows)
}

fn simulate_obligor(
    id: usize,
    economy: &[EconomyRow],
    starts: &[i32],
    random: &mut Random,
    rows: &mut Vec<PortfolioRow>,
) {
    let last_day = starts[QUARTERS] - 1;
    let (sector, _, sector_effect) = SECTORS[random.weighted(&SECTORS.map(|sector| sector.1))];
    let mut grade = random.weighted(&GRADE_SHARES);
    let mut leverage =
        hundredths((0.3 + 0.04 * grade as f64 + 0.14 * random.normal()).clamp(0.05, 0.95));
    let late = random.uniform() < 0.6;
    let mut day = starts[0]
        + if late {
            (random.uniform() * f64::from(last_day - starts[0])) as i32
        } else {
            0
        };
    let mut write = |day, rating, leverage| {
        rows.push(PortfolioRow {
            id,
            date: Moment::Day(day),
            rating,
            sector,
            leverage,
        })
    };
    write(day, GRADES[grade], leverage);
    while day < last_day {
        let quarter = starts.partition_point(|&start| start <= day) - 1;
        let growth = economy[quarter + LEAD_QUARTERS - 1].gdp - 1.8;
        let stress = libm::exp(-0.17 * growth + 1.5 * (leverage - 0.45) + sector_effect);
        let relief = libm::exp(0.1 * growth - (leverage - 0.45));
        let rates = [
            UPGRADE_RATES[grade] * relief,
            DOWNGRADE_RATES[grade] * stress,
            DEFAULT_RATES[grade] * stress,
            WITHDRAWAL_RATE,
        ];
        let wait = (365.25 * random.exponential() / rates.iter().sum::<f64>())
            .ceil()
            .max(1.0) as i32;
        let quarter_end = starts[quarter + 1].min(last_day);
        if wait > quarter_end - day {
            day = quarter_end;
            if day == last_day {
                write(day, GRADES[grade], leverage);
            }
            continue;
        }
        day += wait;
        let notches = if random.uniform() < 0.08 { 2 } else { 1 };
        grade = match random.weighted(&rates) {
            0 => grade.saturating_sub(notches),
            1 => (grade + notches).min(GRADES.len() - 1),
            2 => return write(day, "D", leverage),
            _ => return write(day, "NR", leverage),
        };
        leverage = hundredths((leverage + 0.05 * random.normal()).clamp(0.05, 0.95));
        write(day, GRADES[grade], leverage);
    }
}
