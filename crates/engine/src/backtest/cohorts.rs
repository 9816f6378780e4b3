//! Counts from the yearly cohorts of a rating history.

use super::{Count, Counts, Forecast};
use crate::advice::message;
use crate::error::require;
use crate::history::{Cohorts, History};
use crate::words::short;
use crate::{Error, Result};

/// A period's label is rounded to nine decimals, which hides the noise of adding years.
const LABEL_PRECISION: f64 = 1e9;

/// Those who are in one grade when a cohort forms.
#[derive(Debug, Clone, Copy, Default)]
struct Members {
    obligors: usize,
    defaults: usize,
}

impl Counts {
    /// The obligors and defaults of yearly cohorts, which form from the window's start on.
    ///
    /// Each period is labelled with its start. Within it the grades follow the master `scale`, and
    /// those without obligors are left out. The rows have no PDs until [`Self::fill`] gives them.
    ///
    /// An obligor that is withdrawn during the year counts as a survivor if `keeps_withdrawn`, and
    /// otherwise not at all.
    ///
    /// # Errors
    /// [`Error::Data`] if the window holds no whole year, or more than 10,000.
    pub fn from_history(
        history: &History,
        scale: &[Forecast],
        keeps_withdrawn: bool,
    ) -> Result<Self> {
        // The step is fixed here, so the refusal of too many cohorts must not advise another.
        let cohorts = Cohorts::new(history, 1.0, 1.0).map_err(|_| {
            Error::data(message!(
                "the window holds more one-year cohorts than the limit of 10,000"
            ))
        })?;
        require!(
            !cohorts.spans.is_empty(),
            "the window of {} years holds no complete one-year cohort",
            short(history.window_years())
        );
        let grades = history.grades();
        let order = order_on_scale(grades, scale);
        let members_by_cohort = count_members(history, &cohorts, keeps_withdrawn);
        let mut rows = Vec::new();
        for (&[start, _], members) in cohorts.spans.iter().zip(members_by_cohort) {
            let rounded_start = (start * LABEL_PRECISION).round() / LABEL_PRECISION;
            let period = history.unit().moment(rounded_start).to_string();
            for &grade in &order {
                let Members { obligors, defaults } = members[grade];
                if obligors > 0 {
                    rows.push(Count {
                        grade: Some(grades[grade].clone()),
                        period: Some(period.clone()),
                        obligors: Some(obligors),
                        defaults: Some(defaults),
                        ..Count::default()
                    });
                }
            }
        }
        Ok(Self::new(rows))
    }
}

/// By cohort, and then by grade.
fn count_members(history: &History, cohorts: &Cohorts, keeps_withdrawn: bool) -> Vec<Vec<Members>> {
    let grades = history.grades().len();
    // Default is the state after the last grade.
    let default_state = grades;
    let mut counts = vec![vec![Members::default(); grades]; cohorts.spans.len()];
    let mut stays = Vec::new();
    for obligor in 0..history.obligor_count() {
        stays.clear();
        stays.extend(history.stays_of(obligor));
        cohorts.memberships(&stays, |cohort, grade, outcome| {
            let members = &mut counts[cohort][grade];
            let is_withdrawn = outcome.is_none();
            members.obligors += usize::from(keeps_withdrawn || !is_withdrawn);
            members.defaults += usize::from(outcome == Some(default_state));
        });
    }
    counts
}

/// The positions of the grades, in the order of the scale. Those that it lacks come last.
fn order_on_scale(grades: &[String], scale: &[Forecast]) -> Vec<usize> {
    let rank = |grade: &str| {
        scale
            .iter()
            .position(|forecast| forecast.grade.eq_ignore_ascii_case(grade))
            .unwrap_or(usize::MAX)
    };
    let mut order: Vec<usize> = (0..grades.len()).collect();
    order.sort_by_key(|&position| rank(&grades[position]));
    order
}
