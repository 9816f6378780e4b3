//! Are the intensities the same in all periods?

use serde::Serialize;

use super::Grid;
use super::duration::Totals;
use crate::error::require;
use crate::history::{Clock, History, Moment, TimeUnit, time_in_unit};
use crate::numerics::linspace;
use crate::numerics::sample::monte_carlo_p_value;
use crate::numerics::special::chi_square_tail;
use crate::options::check_count;
use crate::random::{Draw, stream};
use crate::runner::{collected, replicate};
use crate::words::short;
use crate::{Result, Runner};

const MAX_PERIODS: usize = 500;

crate::options! {
    pub struct HomogeneityOptions {
        /// Number of periods of equal length
        periods: usize = 2,
        /// Cut at these dates instead, or at these years on the age clock
        #[refers_to(Data)]
        breaks: Vec<Moment> = Vec::new(),
        /// Count time from the window's start, or from each obligor's first row (age)
        clock: Clock = Clock::Calendar,
        /// Number of simulated tables
        reps: usize = 9999,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Homogeneity {
    pub scale: Vec<String>,
    pub statistic: f64,
    pub df: usize,
    /// From the chi-square distribution, which rejects too often in sparse tables.
    pub p_value: Option<f64>,
    pub p_value_simulated: Option<f64>,
    pub grades: Vec<GradeTest>,
    pub periods: Vec<Period>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeTest {
    pub grade: String,
    pub statistic: f64,
    pub df: usize,
    pub p_value: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Period {
    /// In years on the clock.
    pub start: f64,
    pub end: f64,
    pub counts: Vec<Vec<usize>>,
    pub exposure: Vec<f64>,
    pub generator: Grid,
}

/// The moves between two states, and the periods' shares of the origin's time at risk.
struct Pair {
    from: usize,
    counts: Vec<usize>,
    shares: Vec<f64>,
}

impl Pair {
    fn statistic(&self, counts: &[usize]) -> f64 {
        let total = counts.iter().sum::<usize>() as f64;
        let term = |(&count, share): (&usize, &f64)| {
            if count == 0 {
                0.0
            } else {
                count as f64 * (count as f64 / (total * share)).ln()
            }
        };
        (2.0 * counts.iter().zip(&self.shares).map(term).sum::<f64>()).max(0.0)
    }
}

fn cuts(history: &History, options: &HomogeneityOptions) -> Result<Vec<f64>> {
    let per_year = history.unit().per_year();
    let end = match options.clock {
        Clock::Calendar => history.window_years(),
        Clock::Age => {
            history
                .stays()
                .map(|stay| history.on_clock(&stay, Clock::Age).1)
                .fold(0.0, f64::max)
                / per_year
        }
    };
    if options.breaks.is_empty() {
        check_count("periods", options.periods, 1, MAX_PERIODS)?;
        return Ok(linspace(0.0, end, options.periods + 1));
    }
    check_count("breaks", options.breaks.len(), 1, MAX_PERIODS)?;
    let on_clock = |&moment: &Moment| match options.clock {
        Clock::Calendar => Ok((time_in_unit("breaks", moment, history.unit())?
            - history.window_start())
            / per_year),
        Clock::Age => time_in_unit("breaks", moment, TimeUnit::Years),
    };
    let cuts = [
        vec![0.0],
        options.breaks.iter().map(on_clock).collect::<Result<_>>()?,
        vec![end],
    ]
    .concat();
    require!(
        cuts.is_sorted_by(|a, b| a < b),
        "--breaks must rise and lie inside the window, which spans {} years",
        short(end)
    );
    Ok(cuts)
}

/// The likelihood-ratio test, with a p-value from spreading each pair's moves over the periods at random.
pub fn homogeneity(
    history: &History,
    options: &HomogeneityOptions,
    runner: &dyn Runner,
) -> Result<Homogeneity> {
    check_count("reps", options.reps, 1, 1_000_000)?;
    let (cuts, states) = (cuts(history, options)?, history.scale().len());
    let mut totals = vec![Totals::new(states); cuts.len() - 1];
    history.stays().for_each(|stay| {
        Totals::split(
            &mut totals,
            &cuts,
            &stay,
            history.on_clock(&stay, options.clock),
            history.unit().per_year(),
        )
    });

    let pair = |cell: usize| {
        let (from, to) = (cell / states, cell % states);
        let exposed = || totals.iter().filter(|period| period.exposure[from] > 0.0);
        let exposure: f64 = exposed().map(|period| period.exposure[from]).sum();
        Pair {
            from,
            counts: exposed().map(|period| period.counts[from][to]).collect(),
            shares: exposed()
                .map(|period| period.exposure[from] / exposure)
                .collect(),
        }
    };
    let pairs: Vec<Pair> = (0..states * states)
        .map(pair)
        .filter(|pair| pair.counts.iter().any(|&count| count > 0))
        .collect();
    let test = |grade: Option<usize>| {
        let own = || {
            pairs
                .iter()
                .filter(|pair| grade.is_none_or(|grade| pair.from == grade))
        };
        let (statistic, df) = (
            own().map(|pair| pair.statistic(&pair.counts)).sum::<f64>() + 0.0,
            own().map(|pair| pair.shares.len() - 1).sum::<usize>(),
        );
        (
            statistic,
            df,
            (df > 0).then(|| chi_square_tail(statistic, df as f64)),
        )
    };
    let (statistic, df, p_value) = test(None);
    let simulate = |index: usize| {
        let mut random = stream(options.seed, index);
        vec![
            pairs
                .iter()
                .map(|pair| {
                    pair.statistic(&random.multinomial(pair.counts.iter().sum(), &pair.shares))
                })
                .sum(),
        ]
    };
    let simulated = (df > 0)
        .then(|| replicate(runner, options.reps, simulate))
        .transpose()?
        .map(|outputs| collected(&outputs, 0));
    let grade_test = |(position, grade): (usize, &String)| {
        let (statistic, df, p_value) = test(Some(position));
        GradeTest {
            grade: grade.clone(),
            statistic,
            df,
            p_value,
        }
    };
    let period = |(totals, ends): (&Totals, &[f64])| Period {
        start: ends[0],
        end: ends[1],
        counts: totals.counts.clone(),
        exposure: totals.exposure.clone(),
        generator: totals.known_rates(),
    };
    Ok(Homogeneity {
        scale: history.scale().to_vec(),
        statistic,
        df,
        p_value,
        p_value_simulated: simulated.map(|simulated| monte_carlo_p_value(statistic, &simulated)),
        grades: history
            .grades()
            .iter()
            .enumerate()
            .map(grade_test)
            .collect(),
        periods: totals.iter().zip(cuts.windows(2)).map(period).collect(),
    })
}
