//! The table of periods, from a history or as given.

use serde::Serialize;

use crate::Result;
use crate::error::{require, require_flag};
use crate::history::{Ending, History, SLACK, Stay, TimeUnit, calendar_date, day_number};
use crate::numerics::sample::tally;
use crate::words::counted;

const MAX_PERIODS: usize = 1_000_000;

crate::choice! {
    pub enum Length {
        Year = "year",
        Quarter = "quarter",
        Month = "month",
        /// From one move to the next, as in the thesis.
        Event = "event",
    }
}

impl Length {
    pub(super) fn per_year(self) -> Option<i32> {
        [Some(1), Some(4), Some(12), None][self as usize]
    }
}

crate::choice! {
    pub enum Moves {
        All = "all",
        /// Moves by one grade, as in the thesis.
        Adjacent = "adjacent",
        Default = "default",
    }
}

crate::options! {
    /// How a history becomes periods.
    pub struct PeriodOptions {
        /// Length of a period
        #[refers_to(Data)]
        period: Length = Length::Year,
        /// Which moves are events
        moves: Moves = Moves::All,
        /// Years after its first row at which a newcomer enters
        seasoning: f64 = 0.0,
        /// Merge this many of the best grades
        merge_top: usize = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Period {
    pub period: String,
    /// Years since the window's start.
    pub start: f64,
    pub end: f64,
    pub width: f64,
    pub up: usize,
    pub down: usize,
    /// Years at risk of an upgrade.
    pub up_exposure: f64,
    pub down_exposure: f64,
    /// Of a history only.
    pub defaults: Option<usize>,
    pub obligors: Option<usize>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
pub struct Periods {
    pub(super) periods: Vec<Period>,
    #[serde(skip)]
    pub(super) is_one_stream: bool,
    #[serde(skip)]
    pub(super) by_event: bool,
    #[serde(skip)]
    pub(super) grades: Option<ByGrade>,
    #[serde(skip)]
    pub(super) warnings: Vec<String>,
}

/// What a point-in-time matrix needs.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct ByGrade {
    pub scale: Vec<String>,
    pub counts: Vec<Vec<usize>>,
    /// By grade, then by period.
    pub exposure: Vec<Vec<f64>>,
}

/// A stay as the options see it.
struct Seen {
    grade: usize,
    start: f64,
    end: f64,
    to: Option<usize>,
}

impl PeriodOptions {
    fn see(&self, history: &History, stay: &Stay) -> Option<Seen> {
        let (merged, per_year) = (
            |state: usize| state.saturating_sub(self.merge_top - 1),
            history.unit().per_year(),
        );
        let entry = if stay.born > history.window_start() {
            stay.born + self.seasoning * per_year
        } else {
            stay.born
        };
        let to = if let Ending::Move(to) = stay.ending {
            Some(merged(to)).filter(|&to| to != merged(stay.grade))
        } else {
            None
        };
        (entry <= stay.start || stay.end > entry + SLACK * per_year).then(|| Seen {
            grade: merged(stay.grade),
            start: stay.start.max(entry),
            end: stay.end,
            to,
        })
    }

    fn counts(&self, from: usize, to: usize, default: usize) -> bool {
        [true, from.abs_diff(to) == 1, to == default][self.moves as usize]
    }
}

/// The ends of the calendar periods that meet the window, each with its label.
fn calendar_ends(history: &History, per_year: i32) -> Result<Vec<(f64, String)>> {
    let (start, end) = (history.window_start(), history.window_end());
    require!(
        history.window_years() * f64::from(per_year) < MAX_PERIODS as f64,
        "the window has more periods than the limit of 1,000,000"
    );
    let is_dated = history.unit() == TimeUnit::Days;
    let first = if is_dated {
        calendar_date(start as i32).0
    } else {
        start.floor() as i32
    } * per_year;
    let mut ends: Vec<(f64, String)> = Vec::new();
    for (year, part) in
        (first..).map(|index| (index.div_euclid(per_year), index.rem_euclid(per_year) + 1))
    {
        let last_day = day_number(year + part / per_year, part * (12 / per_year) % 12 + 1, 1)
            .map_or(end, |next| f64::from(next - 1));
        let (cut, label) = match (is_dated, per_year) {
            (false, _) => (
                f64::from(year) + f64::from(part) / f64::from(per_year),
                (ends.len() + 1).to_string(),
            ),
            (_, 1) => (last_day, year.to_string()),
            (_, 4) => (last_day, format!("{year}-Q{part}")),
            _ => (last_day, format!("{year}-{part:02}")),
        };
        if cut >= end - SLACK {
            ends.push((end, label));
            break;
        }
        ends.extend((cut > start + SLACK).then_some((cut, label)));
    }
    Ok(ends)
}

impl Periods {
    pub fn periods(&self) -> &[Period] {
        &self.periods
    }

    /// Whether there are only events of one kind, held as downgrades.
    pub fn is_one_stream(&self) -> bool {
        self.is_one_stream
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// From rows with their lines. Rows of one period are summed, and periods that are numbers are sorted.
    pub fn from_rows(rows: Vec<(u32, Period)>, is_one_stream: bool) -> Result<Self> {
        require!(
            !rows.is_empty() && rows.len() <= MAX_PERIODS,
            "a table needs from 1 to 1,000,000 periods"
        );
        let (mut table, mut places) = (
            Self {
                is_one_stream,
                ..Self::default()
            },
            std::collections::HashMap::new(),
        );
        let row_count = rows.len();
        for (line, row) in rows {
            let place = format!("row {line}, period {}", row.period);
            require!(
                row.up_exposure >= 0.0 && row.down_exposure >= 0.0 && row.width > 0.0,
                "{place}: an exposure must not be missing or negative, and a width must be positive"
            );
            require!(
                (row.up == 0 || row.up_exposure > 0.0)
                    && (row.down == 0 || row.down_exposure > 0.0),
                "{place}: there are events, but the exposure is 0"
            );
            let key = row
                .period
                .parse::<f64>()
                .map_or(row.period.clone(), |number| number.to_string());
            let position = *places.entry(key).or_insert(table.periods.len());
            match table.periods.get_mut(position) {
                Some(own) => {
                    (own.up, own.down) = (
                        own.up.saturating_add(row.up),
                        own.down.saturating_add(row.down),
                    );
                    (own.up_exposure, own.down_exposure) = (
                        own.up_exposure + row.up_exposure,
                        own.down_exposure + row.down_exposure,
                    );
                }
                None => table.periods.push(row),
            }
        }
        if table.periods.len() < row_count {
            table.warnings.push(format!(
                "Rows of the same period were summed: {} became {}.",
                counted(row_count, "row"),
                counted(table.periods.len(), "period")
            ));
        }
        let number = |own: &Period| {
            own.period
                .replace(',', ".")
                .parse::<f64>()
                .ok()
                .filter(|number| number.is_finite())
        };
        if table.periods.iter().all(|own| number(own).is_some()) {
            table.periods.sort_by(|a, b| {
                number(a)
                    .unwrap_or(0.0)
                    .total_cmp(&number(b).unwrap_or(0.0))
            });
            let steps: Vec<f64> = table
                .periods
                .windows(2)
                .filter_map(|pair| Some(number(&pair[1])? - number(&pair[0])?))
                .collect();
            if steps
                .iter()
                .any(|step| (step / steps[0] - 1.0).abs() > 0.02)
            {
                table.warnings.push(
                    "The periods are unevenly spaced but count as consecutive. A gap needs a row with exposure 0."
                        .to_owned(),
                );
            }
        }
        table.periods.iter_mut().fold(0.0, |start, own| {
            (own.start, own.end) = (start, start + own.width);
            own.end
        });
        Ok(table)
    }

    pub fn from_history(history: &History, options: &PeriodOptions) -> Result<Self> {
        require_flag!(options.seasoning >= 0.0, "--seasoning must not be negative");
        require!(
            (1..=history.default_state()).contains(&options.merge_top),
            "--merge-top must be from 1 to the number of grades, {}",
            history.default_state()
        );
        let mut scale = history.scale()[options.merge_top - 1..].to_vec();
        if options.merge_top > 1 {
            scale[0] = format!("{}..{}", history.scale()[0], scale[0]);
        }
        let (default, per_year, origin) = (
            scale.len() - 1,
            history.unit().per_year(),
            history.window_start(),
        );
        let ends = match options.period.per_year() {
            Some(parts) => calendar_ends(history, parts)?,
            None => {
                let events = history
                    .stays()
                    .filter_map(|stay| options.see(history, &stay))
                    .filter(|seen| {
                        seen.to
                            .is_some_and(|to| options.counts(seen.grade, to, default))
                    });
                tally(
                    events
                        .map(|seen| seen.end)
                        .chain([history.window_end()])
                        .collect(),
                )
                .into_iter()
                .zip(1_u32..)
                .map(|((end, _), number)| (end, number.to_string()))
                .collect()
            }
        };
        require!(
            ends.len() <= MAX_PERIODS,
            "the window has more periods than the limit of 1,000,000"
        );
        let cuts: Vec<f64> = [origin]
            .into_iter()
            .chain(ends.iter().map(|end| end.0))
            .collect();
        let period = |((_, period), ends): ((f64, String), &[f64])| {
            let [start, end] = [ends[0], ends[1]].map(|time| (time - origin) / per_year);
            Period {
                period,
                start,
                end,
                width: (ends[1] - ends[0]) / per_year,
                defaults: Some(0),
                ..Period::default()
            }
        };
        let mut periods: Vec<Period> = ends.into_iter().zip(cuts.windows(2)).map(period).collect();
        let mut grades = ByGrade {
            counts: vec![vec![0; default + 1]; default],
            exposure: vec![vec![0.0; periods.len()]; default],
            scale,
        };
        // Whole periods that a stay or an obligor spans are noted only where they begin and end.
        let (mut spanning, mut present) = (
            vec![vec![0_i64; cuts.len()]; default],
            vec![0_i64; cuts.len()],
        );
        let (inner, slack) = (
            &cuts[1..cuts.len() - 1],
            if options.period == Length::Event {
                0.0
            } else {
                SLACK
            },
        );
        for obligor in 0..history.obligor_count() {
            let mut counted_until = 0;
            for Seen {
                grade,
                start,
                end,
                to,
            } in history
                .stays_of(obligor)
                .filter_map(|stay| options.see(history, &stay))
            {
                let last = inner.partition_point(|&cut| cut + slack < end);
                let first = inner.partition_point(|&cut| cut <= start + slack).min(last);
                grades.exposure[grade][first] +=
                    if first == last { end } else { cuts[first + 1] } - start;
                if first < last {
                    grades.exposure[grade][last] += end - cuts[last];
                    spanning[grade][first + 1] += 1;
                    spanning[grade][last] -= 1;
                }
                present[first.max(counted_until)] += 1;
                present[last + 1] -= 1;
                counted_until = last + 1;
                if let Some(to) = to {
                    let own = &mut periods[last];
                    grades.counts[grade][to] += 1;
                    *own.defaults.get_or_insert(0) += usize::from(to == default);
                    *if to < grade {
                        &mut own.up
                    } else {
                        &mut own.down
                    } += usize::from(options.counts(grade, to, default));
                }
            }
        }
        let is_one_stream = options.moves == Moves::Default;
        let (mut spanned, mut obligors) = (vec![0; default], 0);
        for (position, own) in periods.iter_mut().enumerate() {
            obligors += present[position];
            own.obligors = Some(obligors as usize);
            for (grade, exposure) in grades.exposure.iter_mut().enumerate() {
                spanned[grade] += spanning[grade][position];
                exposure[position] =
                    exposure[position] / per_year + spanned[grade] as f64 * own.width;
                own.down_exposure += exposure[position];
                own.up_exposure += if grade > 0 && !is_one_stream {
                    exposure[position]
                } else {
                    0.0
                };
            }
        }
        Ok(Self {
            periods,
            is_one_stream,
            by_event: options.period == Length::Event,
            grades: Some(grades),
            warnings: Vec::new(),
        })
    }

    /// Upgrades and downgrades, each with its exposure.
    pub(super) fn totals(&self) -> [[f64; 2]; 2] {
        let sum = |value: fn(&Period) -> f64| self.periods.iter().map(value).sum();
        [
            [sum(|own| own.up as f64), sum(|own| own.up_exposure)],
            [sum(|own| own.down as f64), sum(|own| own.down_exposure)],
        ]
    }
}
