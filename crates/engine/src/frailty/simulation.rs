//! Simulated portfolios with a frailty, and the study of the estimators.

use std::collections::BTreeMap;

use rand::RngExt;
use serde::Serialize;

use super::likelihood::Likelihood;
use super::model::{Point, Specification};
use super::{Length, Model, ModelOptions, Parameter, Period, Periods};
use crate::error::require_flag;
use crate::numerics::sample::{mean, quantile, sorted, standard_deviation};
use crate::options::{FlagValue, check_count, check_positive, parse_flag};
use crate::random::{Draw, Random, stream};
use crate::runner::{collected, replicate};
use crate::{Result, Runner};

const MAX_MOVES: usize = 5_000_000;

crate::options! {
    pub struct SimulationOptions {
        use model: ModelOptions;
        /// Number of obligors
        obligors: usize = 100,
        /// Number of grades, default included
        grades: usize = 3,
        /// Length of the observation
        years: f64 = 7.0,
        /// How long a state lasts
        period: Length = Length::Event,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    pub obligors: usize,
    pub up: usize,
    /// Defaults included.
    pub down: usize,
    pub defaults: usize,
    pub up_exposure: f64,
    pub down_exposure: f64,
    pub path: Vec<Stretch>,
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// Id, date and rating.
    #[serde(skip)]
    pub rows: Vec<(u32, f64, String)>,
    #[serde(skip)]
    pub periods: Periods,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    pub start: f64,
    pub state: f64,
}

impl SimulationOptions {
    fn truth(&self) -> Result<(Specification, Point)> {
        check_count("obligors", self.obligors, 1, 1_000_000)?;
        check_count("grades", self.grades, 2, 100)?;
        check_positive("years", self.years)?;
        require_flag!(self.years <= 10_000.0, "--years must be at most 10,000");
        let specification = Specification::new(&self.model, false)?;
        let point = specification.complete()?;
        Ok((specification, point))
    }

    /// The obligors in each grade but default.
    fn start(&self) -> Vec<usize> {
        let mut sizes = vec![self.obligors / (self.grades - 1); self.grades - 1];
        sizes[self.grades - 2] += self.obligors % (self.grades - 1);
        sizes
    }

    fn next_state(&self, truth: &Point, before: Option<(f64, f64)>, random: &mut Random) -> f64 {
        let Point {
            dispersion, rho, ..
        } = *truth;
        match (self.model.model, before) {
            (Model::LogAr1, None) => dispersion * random.normal(),
            (Model::LogAr1, Some((state, _))) => {
                rho * state + dispersion * (1.0 - rho * rho).sqrt() * random.normal()
            }
            (Model::Ar1, None) => 0.0,
            (Model::Ar1, Some((state, width))) => {
                rho * state + (dispersion * width).sqrt() * random.normal()
            }
            (Model::Beta, _) => 2.0 * random.beta(dispersion, dispersion) - 1.0,
            (Model::Gamma, _) => random.gamma(dispersion) / dispersion,
        }
    }

    /// Runs on the numbers in each grade. `moved` hears of each move's time, origin and destination.
    fn run(
        &self,
        truth: &Point,
        random: &mut Random,
        mut moved: impl FnMut(f64, usize, usize, &mut Random),
    ) -> Result<Simulated> {
        let (mut sizes, mut result) = (
            self.start(),
            Simulated {
                obligors: self.obligors,
                ..Simulated::default()
            },
        );
        let (mut time, mut before, mut clipped) = (0.0, None, false);
        let mut weights = Vec::new();
        while time < self.years {
            let state = self.next_state(truth, before, random);
            let factors = self.model.model.factors(state);
            clipped |= factors.iter().any(|&factor| factor < 0.0);
            let rates =
                [0, 1].map(|direction| truth.q[direction] * factors[direction].clamp(0.0, 1e12));
            let number = result.path.len() + 1;
            let cut = self.period.per_year().map_or(self.years, |parts| {
                self.years.min(number as f64 / f64::from(parts))
            });
            let mut period = Period {
                period: number.to_string(),
                start: time,
                ..Period::default()
            };
            loop {
                let at_risk = [
                    (self.obligors - result.defaults - sizes[0]) as f64,
                    (self.obligors - result.defaults) as f64,
                ];
                let totals = [rates[0] * at_risk[0], rates[1] * at_risk[1]];
                let next = (time + random.exponential() / (totals[0] + totals[1]))
                    .max(time.next_up())
                    .min(cut);
                period.up_exposure += at_risk[0] * (next - time);
                period.down_exposure += at_risk[1] * (next - time);
                time = next;
                if time >= cut {
                    break;
                }
                let is_down = random.weighted(&totals) == 1;
                weights.clear();
                weights.extend(sizes.iter().enumerate().map(|(grade, &size)| {
                    if is_down || grade > 0 {
                        size as f64
                    } else {
                        0.0
                    }
                }));
                let from = random.weighted(&weights);
                let to = if is_down { from + 1 } else { from - 1 };
                sizes[from] -= 1;
                *sizes.get_mut(to).unwrap_or(&mut result.defaults) += 1;
                *if is_down {
                    &mut period.down
                } else {
                    &mut period.up
                } += 1;
                moved(time, from, to, random);
                require_flag!(
                    result.up + result.down + period.up + period.down < MAX_MOVES,
                    "these settings give more moves than the limit of 5,000,000"
                );
                if self.period == Length::Event {
                    break;
                }
            }
            (period.end, period.width) = (time, time - period.start);
            (result.up, result.down, before) = (
                result.up + period.up,
                result.down + period.down,
                Some((state, period.width)),
            );
            result.path.push(Stretch {
                start: period.start,
                state,
            });
            result.periods.periods.push(period);
        }
        result.periods.by_event = self.period == Length::Event;
        [result.up_exposure, result.down_exposure] = result.periods.totals().map(|total| total[1]);
        result.warnings.extend(
            clipped.then(|| "A state made a factor negative, which was set to 0.".to_owned()),
        );
        Ok(result)
    }
}

pub fn simulate(options: &SimulationOptions) -> Result<Simulated> {
    let label = |grade: usize| {
        if grade + 1 == options.grades {
            "D".to_owned()
        } else {
            format!("R{}", grade + 1)
        }
    };
    let (_, truth) = options.truth()?;
    let mut ids = 1_u32..;
    let mut members: Vec<Vec<u32>> = options
        .start()
        .into_iter()
        .map(|size| ids.by_ref().take(size).collect())
        .collect();
    let census = |members: &[Vec<u32>], time: f64| {
        members
            .iter()
            .enumerate()
            .flat_map(|(grade, ids)| ids.iter().map(move |&id| (id, time, label(grade))))
            .collect::<Vec<_>>()
    };
    let mut rows = census(&members, 0.0);
    let result = options.run(
        &truth,
        &mut stream(options.seed, 0),
        |time, from, to, random| {
            let position = random.random_range(0..members[from].len() as u32);
            let id = members[from].swap_remove(position as usize);
            members.get_mut(to).into_iter().for_each(|ids| ids.push(id));
            rows.push((id, time, label(to)));
        },
    )?;
    rows.extend(census(&members, options.years));
    rows.sort_by_key(|row| row.0);
    Ok(Simulated { rows, ..result })
}

crate::options! {
    pub struct StudyOptions {
        use simulation: SimulationOptions;
        /// Number of portfolios
        reps: usize = 1000,
        /// The parameters to estimate, or none; by default all. The others are held at their true values
        estimate: Vec<String> = Vec::new(),
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Study {
    pub reps: usize,
    pub failed: usize,
    /// Events over exposure, which ignores the frailty.
    pub naive: Tally,
    pub estimates: BTreeMap<Parameter, Tally>,
    pub boundary_share: Option<f64>,
    /// At 5 %.
    pub rejection_rate: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    pub truth: Option<f64>,
    pub mean: Option<f64>,
    pub sd: Option<f64>,
    pub median: Option<f64>,
    /// Sorted.
    #[serde(skip)]
    pub values: Vec<f64>,
}

pub fn study(options: &StudyOptions, runner: &dyn Runner) -> Result<Study> {
    check_count("reps", options.reps, 1, 100_000)?;
    let simulation = &options.simulation;
    let (mut specification, truth) = simulation.truth()?;
    let all: Vec<Parameter> = specification.parameters.iter().map(|own| own.0).collect();
    let named = options
        .estimate
        .iter()
        .filter(|name| *name != "none")
        .map(|name| parse_flag("estimate", &name.replace('-', "_")))
        .collect::<Result<Vec<Parameter>>>()?;
    require_flag!(
        named.iter().all(|own| all.contains(own)),
        "--estimate must list some of {}, or none",
        all.show()
    );
    if options.estimate.is_empty() {
        &all
    } else {
        &named
    }
    .iter()
    .for_each(|&own| specification.hold(own, None));
    require_flag!(
        specification.has_overall_fit(),
        "the thesis's ar1 likelihood has no maximum in sigma2 and rho; use --estimate q"
    );
    let free = specification.free();

    // The naive rate, then whether the fit is on the boundary, whether the test rejects, and the estimates.
    let outputs = replicate(runner, options.reps, |index| {
        let Ok(Simulated {
            periods,
            up,
            down,
            up_exposure,
            down_exposure,
            ..
        }) = simulation.run(&truth, &mut stream(simulation.seed, index), |_, _, _, _| ())
        else {
            return vec![f64::NAN];
        };
        let mut output = vec![(up + down) as f64 / (up_exposure + down_exposure)];
        let mut likelihood = Likelihood::new(&periods, specification.model, specification.method);
        if let Some(best) = specification
            .estimate(&mut likelihood)
            .ok()
            .filter(|best| best.converged)
        {
            let rejects = specification
                .test(&best, &specification.calm(&mut likelihood))
                .map_or(f64::NAN, |test| f64::from(u8::from(test.p_value < 0.05)));
            output.extend([f64::from(u8::from(best.at_boundary)), rejects]);
            output.extend(free.iter().map(|&own| {
                if best.at_boundary && matches!(own, Parameter::Rho | Parameter::Alpha) {
                    f64::NAN
                } else {
                    best.point.get(own)
                }
            }));
        }
        output
    })?;
    let tally = |position: usize, truth: Option<f64>| {
        let values = sorted(collected(&outputs, position));
        Tally {
            truth,
            mean: mean(&values),
            sd: standard_deviation(&values),
            median: (!values.is_empty()).then(|| quantile(&values, 0.5)),
            values,
        }
    };
    Ok(Study {
        reps: options.reps,
        failed: outputs
            .iter()
            .filter(|output| output.len() == 1 && !free.is_empty())
            .count(),
        naive: tally(0, None),
        estimates: free
            .iter()
            .zip(3..)
            .map(|(&own, position)| (own, tally(position, Some(truth.get(own)))))
            .collect(),
        boundary_share: mean(&collected(&outputs, 1)),
        rejection_rate: mean(&collected(&outputs, 2)),
    })
}
