//! Counts of defaults, master scales and loan lists.

use notch::advice::{advise, message};
use notch::backtest::{Correlation, Count, Counts, Forecast, Loan};
use notch::options::FlagValue;

use crate::error::{Answer, Result, quoted};
use crate::names::{self, Header};
use crate::numbers::{is_blank, parse};
use crate::table::{Rows, Table};
use crate::{PdUnit, Read, ReadError, Source, TableOptions};

pub(crate) const OBLIGORS: &[&str] = &["obligors", "anzahlschuldner", "anzahl"];
pub(crate) const DEFAULTS: &[&str] = &["defaults", "ausfaelle"];
pub(crate) const PERIOD: &[&str] = &["period", "periode", "year", "jahr"];
const PD: &[&str] = &[
    "pd",
    "pdin",
    "pdpercent",
    "pdinpercent",
    "pdinprozent",
    "ausfallwahrscheinlichkeit",
];
const RHO: &[&str] = &["rho", "correlation", "korrelation"];
const EXPOSURE: &[&str] = &["exposure", "ead"];

fn grade_column(header: &Header) -> Option<usize> {
    header
        .first(&["grade"])
        .or(header.first(names::RATING))
        .or(header.first(&["klasse"]))
}

pub(crate) fn is_counts_header(header: &Header) -> bool {
    header.first(OBLIGORS).is_some() && header.first(DEFAULTS).is_some()
}

pub(crate) fn is_scale_header(header: &Header) -> bool {
    grade_column(header).is_some() && header.first(PD).is_some()
}

pub(crate) fn is_loans_header(header: &Header) -> bool {
    header.first(PD).is_some() && header.first(EXPOSURE).is_some()
}

/// The roles that the header fills.
pub(crate) fn present(roles: &[(&'static str, Option<usize>)]) -> Vec<(&'static str, usize)> {
    roles
        .iter()
        .filter_map(|&(role, column)| Some((role, column?)))
        .collect()
}

impl Table<'_> {
    /// Fractions, or percent if a cell, the header or `--pd-unit` says so. `grade` helps a message to name the row.
    fn probabilities(
        &self,
        rows: &mut Rows,
        column: Option<usize>,
        grade: Option<usize>,
    ) -> Result<Vec<Option<f64>>> {
        let Some(column) = column else {
            return Ok(vec![None; rows.len()]);
        };
        let (numbers, name) = (self.optional_numbers(rows, column)?, self.name(column));
        let is_bare = |row: usize| numbers[row].is_some() && !rows[column].cell(row).ends_with('%');
        let has_signs = rows[column].values().any(|cell| cell.ends_with('%'));
        let says_percent = ["%", "percent", "prozent"]
            .iter()
            .any(|word| name.to_lowercase().contains(word));
        let unit = self
            .options
            .pd_unit
            .or(says_percent.then_some(PdUnit::Percent));
        let is_doubtful = |&row: &usize| {
            is_bare(row) && (numbers[row] > Some(1.0) || (has_signs && numbers[row] > Some(0.0)))
        };
        if let (None, Some(row)) = (unit, (0..rows.len()).find(is_doubtful)) {
            let grade = grade
                .map(|grade| format!(", grade {}", rows[grade].cell(row)))
                .unwrap_or_default();
            let doubt = format!(
                "The column {name} could be in percent or in fractions: row {}{grade} has {}",
                rows.lines[row],
                quoted(rows[column].cell(row))
            );
            let answers = vec![
                Answer::new("Percent: 2 means 2 %", "pd-unit", "percent"),
                Answer::new("Fractions: 0.02 means 2 %", "pd-unit", "fraction"),
            ];
            return Err(ReadError::ask(
                message!(
                    "{doubt}. Say which with {} or {}",
                    advise("pd-unit", "percent"),
                    advise("pd-unit", "fraction")
                ),
                format!("{doubt}. Which is it?"),
                answers,
            ));
        }
        let scaled = |(row, number): (usize, &Option<f64>)| match number {
            Some(number) if is_bare(row) && unit == Some(PdUnit::Percent) => {
                f64::parse(&format!("{number}%")).ok()
            }
            other => *other,
        };
        Ok(numbers.iter().enumerate().map(scaled).collect())
    }

    fn correlations(
        &self,
        rows: &mut Rows,
        column: Option<usize>,
    ) -> Result<Vec<Option<Correlation>>> {
        let Some(column) = column else {
            return Ok(vec![None; rows.len()]);
        };
        let mark = self.decimal_mark(rows, column)?;
        let read = |cell: &str| {
            parse(cell, mark).map(Correlation::Given).or_else(|| {
                Correlation::parse(cell)
                    .ok()
                    .filter(|own| !matches!(own, Correlation::Given(_)))
            })
        };
        rows.report(column, |_, cell| {
            (read(cell).is_none() && !is_blank(cell)).then(|| {
                format!(
                    "rho must be a number or a Basel class, not {}",
                    quoted(cell)
                )
            })
        });
        Ok((0..rows.len())
            .map(|row| read(rows[column].cell(row)))
            .collect())
    }

    /// Whole numbers that are not negative. `about` says whose they are.
    pub(crate) fn counts(
        &self,
        rows: &mut Rows,
        column: usize,
        about: Option<usize>,
    ) -> Result<Vec<usize>> {
        let numbers = self.optional_numbers(rows, column)?;
        for (row, number) in numbers.iter().enumerate() {
            let cell = rows[column].cell(row);
            if number.map_or(is_blank(cell), |number| {
                number < 0.0 || number.fract() != 0.0 || number > 4e9
            }) {
                let whose = about
                    .map(|about| format!(" of {} {}", self.name(about), rows[about].cell(row)))
                    .unwrap_or_default();
                let cause = format!(
                    "{}{whose} must be a whole number that is not negative, not {}",
                    self.name(column),
                    quoted(cell)
                );
                rows.problems.add(rows.lines[row], || cause);
            }
        }
        Ok(numbers
            .into_iter()
            .map(|number| number.unwrap_or(0.0) as usize)
            .collect())
    }
}

pub fn read_counts(source: &Source, options: &TableOptions) -> Result<Read<Counts>> {
    let table = Table::find(
        source,
        options,
        "the columns grade, obligors and defaults",
        is_counts_header,
    )?;
    let (grade, [period, obligors, defaults, pd, rho]) = (
        grade_column(&table.header),
        [PERIOD, OBLIGORS, DEFAULTS, PD, RHO].map(|names| table.header.first(names)),
    );
    let roles = present(&[
        ("grade", grade),
        ("period", period),
        ("obligors", obligors),
        ("defaults", defaults),
        ("pd", pd),
        ("rho", rho),
    ]);
    let mut rows = table.read(roles.iter().map(|role| role.1))?;
    let (pds, rhos) = (
        table.probabilities(&mut rows, pd, grade)?,
        table.correlations(&mut rows, rho)?,
    );
    let (all, bad) = (
        table.counts(&mut rows, obligors.unwrap_or_default(), grade)?,
        table.counts(&mut rows, defaults.unwrap_or_default(), grade)?,
    );
    for column in grade.into_iter().chain(period) {
        rows.report(column, |_, label| {
            label
                .is_empty()
                .then(|| format!("{} is missing", table.name(column)))
        });
    }
    rows.problems.check()?;
    let count = |row: usize| {
        let mut count = Count::default();
        [count.grade, count.period] =
            [grade, period].map(|column| column.map(|column| rows[column].cell(row).to_owned()));
        (
            count.line,
            count.obligors,
            count.defaults,
            count.pd,
            count.rho,
        ) = (
            Some(rows.lines[row]),
            Some(all[row]),
            Some(bad[row]),
            pds[row],
            rhos[row],
        );
        count
    };
    let data = Counts::new((0..rows.len()).map(count).collect());
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |column, row| {
            pds[row]
                .filter(|_| Some(column) == pd)
                .map(|pd| pd.to_string())
        }),
    })
}

pub fn read_master_scale(source: &Source, options: &TableOptions) -> Result<Read<Vec<Forecast>>> {
    let table = Table::find(source, options, "the columns grade and pd", is_scale_header)?;
    let (grade, pd, rho) = (
        grade_column(&table.header),
        table.header.first(PD),
        table.header.first(RHO),
    );
    let roles = present(&[("grade", grade), ("pd", pd), ("rho", rho)]);
    let mut rows = table.read(roles.iter().map(|role| role.1))?;
    let (pds, rhos) = (
        table.probabilities(&mut rows, pd, grade)?,
        table.correlations(&mut rows, rho)?,
    );
    let (mut data, mut seen) = (Vec::new(), std::collections::HashSet::new());
    for row in 0..rows.len() {
        let mut forecast = Forecast::default();
        forecast.grade = rows[grade.unwrap_or_default()]
            .cell(row)
            .replace(['−', '–'], "-");
        (forecast.line, forecast.pd, forecast.rho) = (Some(rows.lines[row]), pds[row], rhos[row]);
        if !seen.insert(forecast.grade.clone()) {
            rows.problems.add(rows.lines[row], || {
                format!("the grade {} is repeated", forecast.grade)
            });
        }
        data.push(forecast);
    }
    rows.problems.check()?;
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |column, row| {
            pds[row]
                .filter(|_| Some(column) == pd)
                .map(|pd| pd.to_string())
        }),
    })
}

pub fn read_loans(source: &Source, options: &TableOptions) -> Result<Read<Vec<Loan>>> {
    let table = Table::find(
        source,
        options,
        "the columns pd and exposure",
        is_loans_header,
    )?;
    let [pd, exposure, lgd, obligors] =
        [PD, EXPOSURE, &["lgd"], OBLIGORS].map(|names| table.header.first(names));
    let roles = present(&[
        ("pd", pd),
        ("exposure", exposure),
        ("lgd", lgd),
        ("obligors", obligors),
    ]);
    let mut rows = table.read(roles.iter().map(|role| role.1))?;
    rows.report(pd.unwrap_or_default(), |_, cell| {
        is_blank(cell).then(|| "pd is missing".to_owned())
    });
    let (pds, exposures) = (
        table.probabilities(&mut rows, pd, None)?,
        table.numbers(&mut rows, exposure.unwrap_or_default())?,
    );
    let mut data: Vec<Loan> = (0..rows.len())
        .map(|row| {
            Loan::new(
                rows.lines[row],
                pds[row].unwrap_or_default(),
                exposures[row],
            )
        })
        .collect();
    if let Some(column) = lgd {
        data.iter_mut()
            .zip(table.optional_numbers(&mut rows, column)?)
            .for_each(|(loan, lgd)| loan.lgd = lgd.unwrap_or(1.0));
    }
    if let Some(column) = obligors {
        data.iter_mut()
            .zip(table.optional_numbers(&mut rows, column)?)
            .for_each(|(loan, obligors)| loan.obligors = obligors.unwrap_or(1.0));
    }
    rows.problems.check()?;
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, |column, row| {
            pds[row]
                .filter(|_| Some(column) == pd)
                .map(|pd| pd.to_string())
        }),
    })
}
