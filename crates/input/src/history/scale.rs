//! From the labels that occur to a scale. An order is detected or asked for, never guessed.

use std::collections::{HashMap, HashSet};

use notch::advice::{Message, advise, flag, message};
use notch::options::FlagValue;
use notch::words::listed;

use super::labels::{Meaning, Vocabulary, key, unmatched_labels, whole_number};
use crate::error::{Answer, Result, quoted};
use crate::table::{Rows, Table};
use crate::{Label, ReadError, ReadOptions};

const STANDARD: [&str; 21] = [
    "AAA", "AA+", "AA", "AA-", "A+", "A", "A-", "BBB+", "BBB", "BBB-", "BB+", "BB", "BB-", "B+",
    "B", "B-", "CCC+", "CCC", "CCC-", "CC", "C",
];
/// Moody's grades in order, each with its position in [`STANDARD`].
#[rustfmt::skip]
const MOODYS: [(&str, usize); 27] = [
    ("Aaa", 0), ("Aa1", 1), ("Aa2", 2), ("Aa", 2), ("Aa3", 3), ("A1", 4), ("A2", 5), ("A", 5), ("A3", 6),
    ("Baa1", 7), ("Baa2", 8), ("Baa", 8), ("Baa3", 9), ("Ba1", 10), ("Ba2", 11), ("Ba", 11), ("Ba3", 12),
    ("B1", 13), ("B2", 14), ("B", 14), ("B3", 15), ("Caa1", 16), ("Caa2", 17), ("Caa", 17), ("Caa3", 18),
    ("Ca", 19), ("C", 20),
];

/// What a cell means on the final scale.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum State {
    Blank,
    Withdrawal,
    /// A position in the scale, default included.
    At(usize),
}

impl State {
    pub fn position(self) -> Option<usize> {
        if let Self::At(position) = self {
            Some(position)
        } else {
            None
        }
    }
}

pub(super) struct Ratings {
    pub scale: Vec<String>,
    /// For each rating column, the state of each of its values.
    pub states: Vec<Vec<State>>,
    /// Whether default is merely the highest number.
    pub default_is_assumed: bool,
}

/// One distinct cell of a rating column.
struct Occurrence {
    column: usize,
    code: u32,
    label: String,
    meaning: Meaning,
}

/// A label's place in a known order, and its name there.
type Ranking = fn(&str) -> Option<(i64, String)>;

fn standard(label: &str) -> Option<(i64, String)> {
    STANDARD
        .iter()
        .position(|grade| grade.eq_ignore_ascii_case(label))
        .map(|rank| (rank as i64, STANDARD[rank].to_owned()))
}

fn moodys(label: &str) -> Option<(i64, String)> {
    MOODYS
        .iter()
        .position(|(grade, _)| grade.eq_ignore_ascii_case(label))
        .map(|rank| (rank as i64, MOODYS[rank].0.to_owned()))
}

fn either(label: &str) -> Option<(i64, String)> {
    standard(label).or_else(|| standard(STANDARD[MOODYS[moodys(label)?.0 as usize].1]))
}

fn numbered(label: &str) -> Option<(i64, String)> {
    whole_number(label).map(|number| (number, number.to_string()))
}

pub(super) fn has_known_rank(label: &str) -> bool {
    either(label).or_else(|| numbered(label)).is_some()
}

impl Ratings {
    /// In the column `censoring`, the word `cens` is blank.
    pub fn read(
        table: &Table<'_>,
        rows: &mut Rows,
        columns: &[usize],
        censoring: Option<usize>,
        vocabulary: &Vocabulary,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut found = Vec::new();
        for &column in columns {
            for (code, cell) in (0..).zip(rows[column].values()) {
                let censored = censoring == Some(column) && cell.eq_ignore_ascii_case("cens");
                let (label, meaning) = vocabulary.read(if censored { "" } else { cell });
                found.push(Occurrence {
                    column,
                    code,
                    label,
                    meaning,
                });
            }
        }
        let mut ratings = Self {
            scale: options.scale.clone(),
            states: Vec::new(),
            default_is_assumed: false,
        };
        let mut detected = HashMap::new();
        if options.scale.is_empty() {
            detected = ratings.detect(table, rows, &found)?;
        }
        let default = ratings.scale.len() - 1;
        let state = |occurrence: &Occurrence| match occurrence.meaning {
            Meaning::Blank => Some(State::Blank),
            Meaning::Withdrawal => Some(State::Withdrawal),
            Meaning::Default => Some(State::At(default)),
            Meaning::Listed(grade) => Some(State::At(grade)),
            Meaning::Other => detected.get(&occurrence.label).copied().map(State::At),
        };
        let mut rest = found.as_slice();
        for &column in columns {
            let own;
            (own, rest) = rest.split_at(rows[column].value_count());
            let outside = |cell: &str| {
                message!(
                    "the rating {} is not in {}, {} or {}",
                    quoted(cell),
                    flag("scale"),
                    flag("withdrawn"),
                    flag("default-labels")
                )
                .reworded(format!(
                    "the rating {} is not in the scale, and means neither withdrawal nor default",
                    quoted(cell)
                ))
            };
            rows.report_message(column, |code, cell| {
                state(&own[code as usize]).is_none().then(|| outside(cell))
            });
            ratings.states.push(
                own.iter()
                    .map(|occurrence| state(occurrence).unwrap_or(State::Blank))
                    .collect(),
            );
        }
        if !found
            .iter()
            .any(|occurrence| state(occurrence) == Some(State::At(default)))
        {
            rows.account.warn(message!(
                "Nobody defaults in this file. If another label means default, name it{}.",
                message!(" with {}", flag("default-labels").button("Name the label")).reworded("")
            ));
        }
        let grades = ratings
            .scale
            .iter()
            .enumerate()
            .map(|(position, text)| (text, position == default, false));
        let ends = found.iter().filter(|occurrence| {
            matches!(occurrence.meaning, Meaning::Default | Meaning::Withdrawal)
        });
        rows.account.labels = distinct_labels(grades.chain(ends.map(Occurrence::as_label)));
        let occurring = found.iter().map(|occurrence| occurrence.label.as_str());
        let unmatched = unmatched_labels(options, occurring);
        rows.account.unmatched.extend(unmatched);
        Ok(ratings)
    }

    /// Sets the scale, and returns the position of each grade's label in it.
    fn detect(
        &mut self,
        table: &Table<'_>,
        rows: &mut Rows,
        found: &[Occurrence],
    ) -> Result<HashMap<String, usize>> {
        let grades = || {
            found
                .iter()
                .filter(|occurrence| occurrence.meaning == Meaning::Other)
        };
        let orders: [(Ranking, &str); 4] = [
            (standard, ""),
            (moodys, ""),
            (
                either,
                "Moody's grades are mixed with S&P's and were mapped to them (Baa1 is BBB+).",
            ),
            (
                numbered,
                "The grades are numbers, and are taken to rise from best to worst.",
            ),
        ];
        let Some(which) = orders
            .iter()
            .position(|(rank, _)| grades().all(|grade| rank(&grade.label).is_some()))
        else {
            // The bad rows come first, because a shifted row shows up here as a strange label.
            rows.problems.check()?;
            return Err(ask_for_scale(table, rows, found));
        };
        let (rank, warning) = orders[which];
        let mut ranked: Vec<(i64, String)> =
            grades().filter_map(|grade| rank(&grade.label)).collect();
        ranked.sort();
        ranked.dedup();
        if ranked.is_empty() {
            return Err(ReadError::new(
                "nobody is at risk: the ratings hold no grade, only defaults and withdrawals",
            ));
        }
        let position = |grade: &Occurrence| {
            Some((
                grade.label.clone(),
                ranked.binary_search(&rank(&grade.label)?).ok()?,
            ))
        };
        let positions = grades().filter_map(position).collect();
        self.scale = ranked.into_iter().map(|(_, name)| name).collect();
        self.default_is_assumed = which == 3
            && found
                .iter()
                .all(|occurrence| occurrence.meaning != Meaning::Default);
        if self.default_is_assumed {
            rows.account.warn(message!(
                "{warning} The highest, {}, is taken as default.",
                self.scale[self.scale.len() - 1]
            ));
        } else {
            if !warning.is_empty() {
                rows.account.warn(Message::plain(warning));
            }
            self.scale.push("D".to_owned());
        }
        Ok(positions)
    }

    /// The question for a numbered scale in whose supposed default many obligors start.
    pub fn ask_if_reversed(&self, column: &str) -> ReadError {
        let reversed: Vec<String> = self.scale.iter().rev().cloned().collect();
        let (lowest, highest) = (&self.scale[0], &reversed[0]);
        let doubt = format!(
            "most obligors that ever hold {highest} in column {column} start there, so it may be the best grade and not default"
        );
        let with_default = |scale: &[String]| format!("{},D", scale.join(","));
        ReadError::ask(
            message!(
                "{doubt}; give the order with {}, best first and default last, such as {}",
                flag("scale"),
                advise("scale", &reversed.show())
            ),
            format!("The scale may be reversed: {doubt}. What do the numbers mean?"),
            vec![
                Answer::new(
                    format!("{highest} is best, {lowest} is default"),
                    "scale",
                    reversed.show(),
                ),
                Answer::new(
                    format!("{highest} is best, nobody defaults"),
                    "scale",
                    with_default(&reversed),
                ),
                Answer::new(
                    format!("{lowest} is best, {highest} is default"),
                    "scale",
                    self.scale.show(),
                ),
                Answer::new(
                    format!("{lowest} is best, nobody defaults"),
                    "scale",
                    with_default(&self.scale),
                ),
            ],
        )
    }
}

impl Occurrence {
    fn as_label(&self) -> (&String, bool, bool) {
        (
            &self.label,
            self.meaning == Meaning::Default,
            self.meaning == Meaning::Withdrawal,
        )
    }
}

fn distinct_labels<'a>(labels: impl Iterator<Item = (&'a String, bool, bool)>) -> Vec<Label> {
    let mut seen = HashSet::new();
    let fresh = labels.filter(|(text, ..)| seen.insert(key(text))).take(200);
    fresh
        .map(|(text, is_default, is_withdrawal)| Label {
            text: text.clone(),
            is_default,
            is_withdrawal,
        })
        .collect()
}

fn ask_for_scale(table: &Table<'_>, rows: &Rows, found: &[Occurrence]) -> ReadError {
    let grades = || {
        found
            .iter()
            .filter(|occurrence| occurrence.meaning == Meaning::Other)
    };
    let fitting = |rank: Ranking| {
        grades()
            .filter(|grade| rank(&grade.label).is_some())
            .count()
    };
    let rank: Ranking = if fitting(numbered) > fitting(either) {
        numbered
    } else {
        either
    };
    let unknown: Vec<&Occurrence> = grades()
        .filter(|grade| rank(&grade.label).is_none())
        .collect();
    let names: Vec<String> = distinct_labels(unknown.iter().map(|grade| grade.as_label()))
        .into_iter()
        .map(|label| label.text)
        .collect();
    let names = if names.len() <= 100 {
        names.join(", ")
    } else {
        listed(&names)
    };
    let place = unknown.first().map(|grade| {
        (
            table.name(grade.column),
            rows.first_line(grade.column, grade.code),
        )
    });
    let (column, line) = place.unwrap_or_default();
    let what = format!("ratings in column {column}, first in row {line}: {names}");

    let mut sorted: Vec<&Occurrence> = found
        .iter()
        .filter(|occurrence| occurrence.meaning != Meaning::Blank)
        .collect();
    sorted.sort_by_key(|own| {
        (
            own.meaning != Meaning::Other,
            rank(&own.label).map_or(i64::MAX, |(rank, _)| rank),
            own.label.clone(),
        )
    });
    let prompt = format!(
        "There are unknown {what}. Put the grades in order, best first, and say which labels mean \
         default or withdrawal."
    );
    let labels = distinct_labels(sorted.into_iter().map(Occurrence::as_label));
    let message = message!(
        "unknown {what}. List the grades from best to default with {}, or use {} or {}",
        flag("scale").button("Type the scale"),
        flag("withdrawn").in_passing(),
        flag("default-labels").in_passing()
    );
    ReadError::ask_to_order(message, prompt, labels)
}
