//! Periods from the rows of a table.

use std::collections::HashMap;

use super::{MAX_PERIODS, Period, Periods};
use crate::Result;
use crate::advice::{message, sentences};
use crate::error::require;
use crate::numerics::sample::sorted;
use crate::words::counted;

/// Steps between labels may differ by this share, as those of rounded decimal years do.
const SPACING_TOLERANCE: f64 = 0.02;

impl Periods {
    /// Periods from the rows of a table, each with the row number that an error is to name.
    ///
    /// A row needs its label, its width, and its events with their exposures; `start` and `end` are
    /// filled in. With `is_one_stream` the events are in `down`. `up` and its exposure must then be
    /// 0, which is not checked.
    ///
    /// Rows with the same label are summed, and keep the first one's width. If all labels are
    /// numbers, the periods are sorted by them. Each period is taken to begin where the one before
    /// ends. To mark a time without data, give it a row whose exposure is 0.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if there are no rows or more than 1,000,000, if an
    /// exposure is negative or NaN, if a width is not positive, or if events have no exposure.
    ///
    /// # Examples
    /// ```
    /// use notch::frailty::{Period, Periods};
    ///
    /// let year = |label: &str, defaults: usize| {
    ///     let mut period = Period::default();
    ///     period.period = label.to_owned();
    ///     period.width = 1.0;
    ///     period.down = defaults;
    ///     period.down_exposure = 100.0;
    ///     period
    /// };
    /// let rows = vec![(1, year("2021", 3)), (2, year("2020", 5)), (3, year("2021", 4))];
    ///
    /// let table = Periods::from_rows(rows, true)?;
    /// let defaults: Vec<usize> = table.periods().iter().map(|period| period.down).collect();
    /// assert_eq!(defaults, [5, 3 + 4]);
    /// # Ok::<(), notch::Error>(())
    /// ```
    pub fn from_rows(rows: Vec<(u32, Period)>, is_one_stream: bool) -> Result<Self> {
        let row_count = rows.len();
        require!(
            (1..=MAX_PERIODS).contains(&row_count),
            "a table needs from 1 to 1,000,000 periods"
        );
        for (line, row) in &rows {
            check_row(*line, row)?;
        }
        let mut warnings = Vec::new();
        let mut periods = sum_by_label(rows.into_iter().map(|(_, row)| row));
        if periods.len() < row_count {
            warnings.push(message!(
                "Rows of the same period were summed: {} became {}.",
                counted(row_count, "row"),
                counted(periods.len(), "period")
            ));
        }
        let numbers: Option<Vec<f64>> = periods.iter().map(label_as_number).collect();
        if let Some(numbers) = numbers {
            periods = sorted_by(periods, &numbers);
            if is_unevenly_spaced(numbers) {
                warnings.push(message!(
                    "The periods are unevenly spaced but count as consecutive. A gap needs a row \
                     with exposure 0."
                ));
            }
        }
        lay_end_to_end(&mut periods);
        Ok(Self {
            periods,
            is_one_stream,
            warnings: sentences(&warnings),
            messages: warnings,
            ..Self::default()
        })
    }
}

fn check_row(line: u32, row: &Period) -> Result<()> {
    let label = &row.period;
    require!(
        row.up_exposure >= 0.0 && row.down_exposure >= 0.0 && row.width > 0.0,
        "row {line}, period {label}: an exposure must not be missing or negative, and a width \
         must be positive"
    );
    require!(
        (row.up == 0 || row.up_exposure > 0.0) && (row.down == 0 || row.down_exposure > 0.0),
        "row {line}, period {label}: there are events, but the exposure is 0"
    );
    Ok(())
}

/// One period for each label, in the order in which the labels first appear.
fn sum_by_label(rows: impl Iterator<Item = Period>) -> Vec<Period> {
    let mut periods: Vec<Period> = Vec::new();
    let mut positions: HashMap<String, usize> = HashMap::new();
    for row in rows {
        // A number may be spelt in several ways, such as 2020 and 2020.0.
        let key = match row.period.parse::<f64>() {
            Ok(number) => number.to_string(),
            Err(_) => row.period.clone(),
        };
        if let Some(&position) = positions.get(&key) {
            let period = &mut periods[position];
            period.up = period.up.saturating_add(row.up);
            period.down = period.down.saturating_add(row.down);
            period.up_exposure += row.up_exposure;
            period.down_exposure += row.down_exposure;
        } else {
            positions.insert(key, periods.len());
            periods.push(row);
        }
    }
    periods
}

/// The label as a finite number, with a decimal point or comma.
fn label_as_number(period: &Period) -> Option<f64> {
    let number: f64 = period.period.replace(',', ".").parse().ok()?;
    number.is_finite().then_some(number)
}

/// The periods in the rising order of their numbers.
fn sorted_by(periods: Vec<Period>, numbers: &[f64]) -> Vec<Period> {
    let mut numbered: Vec<(&f64, Period)> = numbers.iter().zip(periods).collect();
    numbered.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    numbered.into_iter().map(|(_, period)| period).collect()
}

/// Whether, in rising order, any step between the numbers differs from the first.
fn is_unevenly_spaced(numbers: Vec<f64>) -> bool {
    let numbers = sorted(numbers);
    let steps: Vec<f64> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps
        .iter()
        .any(|step| (step / steps[0] - 1.0).abs() > SPACING_TOLERANCE)
}

/// Starts the first period at 0, and each other where the one before ends.
fn lay_end_to_end(periods: &mut [Period]) {
    let mut time = 0.0;
    for period in periods {
        period.start = time;
        time += period.width;
        period.end = time;
    }
}
