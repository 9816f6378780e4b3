//! The thesis's artificial portfolio: twenty grades, three covariates, and a hidden factor on each intensity.

use serde::Serialize;

use super::Covariate;
use crate::Result;
use crate::error::require_flag;
use crate::history::{Actions, History, HistoryOptions, TimeUnit};
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

const GRADES: usize = 20;
/// The coefficients of x1, x2 and x3, for upgrades and for downgrades.
pub(crate) const TRUTH: [[f64; 3]; 2] = [[-1.0, 1.5, 1.0], [1.0, 1.5, -1.0]];
pub(crate) const COVARIATES: [&str; 3] = ["x1", "x2", "x3"];
/// A huge hidden factor in the best grade could otherwise keep an obligor moving almost for ever.
const MAX_ROWS: usize = 20_000_000;

crate::choice! {
    /// When the hidden factors are drawn again.
    pub enum ErrorTiming {
        /// Both after every move, as in the thesis's appendix.
        Move = "move",
        /// That of the move's direction, as in its model.
        Gap = "gap",
        /// Never: an omitted covariate.
        Obligor = "obligor",
    }
}

crate::options! {
    pub struct MeasurementOptions {
        /// Number of obligors
        obligors: usize = 250,
        /// Variance of the hidden factors
        variance: f64 = 0.0,
        /// Whether they are drawn again after each move, after each in their direction (gap), or never (obligor)
        error: ErrorTiming = ErrorTiming::Move,
        /// Intensity per year at x = 0
        baseline: f64 = 0.3,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeasurementRow {
    pub id: u32,
    pub date: f64,
    #[serde(serialize_with = "label")]
    rating: Option<u8>,
    pub x1: f64,
    pub x2: f64,
    pub x3: f64,
}

fn state_label(state: u8) -> String {
    if usize::from(state) == GRADES {
        "D".to_owned()
    } else {
        (state + 1).to_string()
    }
}

fn label<S: serde::Serializer>(
    state: &Option<u8>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(&state.map_or("NR".to_owned(), state_label))
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MeasurementSample {
    pub obligors: usize,
    pub up: usize,
    /// Defaults included.
    pub down: usize,
    pub defaults: usize,
    pub exposure: f64,
    #[serde(skip)]
    pub rows: Vec<MeasurementRow>,
}

impl MeasurementOptions {
    pub(super) fn check(&self) -> Result<()> {
        require_flag!(
            (0.0..=100.0).contains(&self.variance),
            "--variance must be from 0 to 100, not {}",
            self.variance
        );
        require_flag!(
            self.baseline > 0.0 && self.baseline <= 10.0,
            "--baseline must be positive and at most 10, not {}",
            self.baseline
        );
        check_count("obligors", self.obligors, 1, 200_000)
    }
}

pub fn simulate_measurement_error(options: &MeasurementOptions) -> Result<MeasurementSample> {
    options.check()?;
    MeasurementSample::draw(options, &mut stream(options.seed, 0))
}

impl MeasurementSample {
    pub(super) fn draw(options: &MeasurementOptions, random: &mut Random) -> Result<Self> {
        let mut sample = Self {
            obligors: options.obligors,
            ..Self::default()
        };
        for id in 1..=options.obligors as u32 {
            sample.add_obligor(id, options, random);
            require_flag!(
                sample.rows.len() < MAX_ROWS,
                "these settings give more rows than the limit of 20,000,000"
            );
        }
        Ok(sample)
    }

    fn add_obligor(&mut self, id: u32, options: &MeasurementOptions, random: &mut Random) {
        let mut grade = random.weighted(&std::array::from_fn::<f64, GRADES, _>(|grade| {
            if (5..15).contains(&grade) { 0.07 } else { 0.03 }
        }));
        let end = (2.5 * random.exponential()).min(10.0);
        let (x1, x2) = (
            0.75_f64.sqrt() * random.normal(),
            f64::from(u8::from(random.uniform() < 0.5)),
        );
        let advance = |[before, last]: [f64; 2], random: &mut Random| {
            [
                last,
                0.6 * last + 0.2 * before + 0.1_f64.sqrt() * random.normal(),
            ]
        };
        let mut x3 = (0..49).fold([0.0; 2], |x3, _| advance(x3, random));
        let hidden = |random: &mut Random| {
            if options.variance < 1e-12 {
                1.0
            } else {
                random.gamma(1.0 / options.variance) * options.variance
            }
        };
        let mut factors = [hidden(random), hidden(random)];
        let (mut time, mut steps) = (0.0, 0);
        while self.rows.len() < MAX_ROWS {
            self.rows.push(MeasurementRow {
                id,
                date: time,
                rating: (time < end).then_some(grade as u8),
                x1,
                x2,
                x3: x3[1],
            });
            if time >= end || grade == GRADES {
                break;
            }
            let rate = |direction: usize| {
                factors[direction]
                    * options.baseline
                    * libm::exp(
                        TRUTH[direction]
                            .iter()
                            .zip([x1, x2, x3[1]])
                            .map(|(a, b)| a * b)
                            .sum(),
                    )
            };
            let rates = [if grade == 0 { 0.0 } else { rate(0) }, rate(1)];
            let (next_move, next_step) = (
                time + random.exponential() / (rates[0] + rates[1]),
                f64::from(steps + 1) / 10.0,
            );
            time = next_move.min(next_step).min(end);
            if time == next_step {
                (x3, steps) = (advance(x3, random), steps + 1);
            } else if time < end {
                let direction = random.weighted(&rates);
                grade = grade + 2 * direction - 1;
                *if direction == 0 {
                    &mut self.up
                } else {
                    &mut self.down
                } += 1;
                match options.error {
                    ErrorTiming::Move => factors = [hidden(random), hidden(random)],
                    ErrorTiming::Gap => factors[direction] = hidden(random),
                    ErrorTiming::Obligor => {}
                }
            }
        }
        self.defaults += usize::from(grade == GRADES);
        self.exposure += time;
    }

    /// As the regression takes it.
    pub fn data(&self) -> Result<(History, [Covariate; 3])> {
        let mut actions = Actions::with_capacity(TimeUnit::Years, self.rows.len());
        self.rows
            .iter()
            .for_each(|row| actions.push(row.id, row.date, row.rating.map(usize::from)));
        let history = History::new(
            (0..=GRADES as u8).map(state_label).collect(),
            actions,
            &HistoryOptions::default(),
        )?;
        Ok((
            history,
            [0, 1, 2].map(|which| {
                Covariate::numeric(
                    COVARIATES[which],
                    self.rows.iter().map(|row| [row.x1, row.x2, row.x3][which]),
                )
            }),
        ))
    }
}
