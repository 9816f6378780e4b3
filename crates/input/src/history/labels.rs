//! What a rating cell says, once its decorations are gone.

use std::collections::BTreeMap;

use super::scale::has_known_rank;
use crate::error::Result;
use crate::numbers::is_blank;
use crate::{ReadError, ReadOptions, Unmatched};
use notch::advice::{flag, message};

const USUAL_WITHDRAWALS: [&str; 5] = ["NR", "WR", "WD", "WO", "withdrawn"];
const USUAL_DEFAULTS: [&str; 7] = ["D", "SD", "RD", "DD", "DDD", "default", "Ausfall"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Blank,
    Withdrawal,
    Default,
    /// A position in `--scale`.
    Listed(usize),
    /// A grade of a detected scale, or an unknown label.
    Other,
}

/// The labels that flags or custom give a meaning, in lower case. The first match wins.
#[derive(Debug)]
pub(super) struct Vocabulary(Vec<(String, Meaning)>);

impl Vocabulary {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let mut known: Vec<(String, Meaning)> = Vec::new();
        let mut learn = |label: &str, meaning| known.push((key(label), meaning));
        let given_withdrawals = options.withdrawn.as_deref().unwrap_or_default();
        options
            .default_labels
            .iter()
            .chain(options.scale.last())
            .for_each(|label| learn(label, Meaning::Default));
        options
            .scale
            .iter()
            .enumerate()
            .for_each(|(grade, label)| learn(label, Meaning::Listed(grade)));
        given_withdrawals
            .iter()
            .for_each(|label| learn(label, Meaning::Withdrawal));
        if options.withdrawn.is_none() {
            USUAL_WITHDRAWALS
                .iter()
                .for_each(|label| learn(label, Meaning::Withdrawal));
        }
        USUAL_DEFAULTS
            .iter()
            .for_each(|label| learn(label, Meaning::Default));
        let vocabulary = Self(known);

        let clash = |message| Err(ReadError::of_flag(message));
        if let Some(label) = given_withdrawals
            .iter()
            .find(|label| vocabulary.look_up(label) != Some(Meaning::Withdrawal))
        {
            return clash(message!(
                "{label} is in {} and also in {} or {}",
                flag("withdrawn"),
                flag("scale"),
                flag("default-labels")
            ));
        }
        let repeats = |&grade: &usize| {
            options.scale[..grade]
                .iter()
                .any(|earlier| key(earlier) == key(&options.scale[grade]))
        };
        match (0..options.scale.len().min(200)).find(repeats) {
            Some(grade) => clash(message!(
                "{} lists {} twice (case is ignored)",
                flag("scale"),
                options.scale[grade]
            )),
            None => Ok(vocabulary),
        }
    }

    fn look_up(&self, label: &str) -> Option<Meaning> {
        let key = key(label);
        self.0
            .iter()
            .find(|(known, _)| *known == key)
            .map(|&(_, meaning)| meaning)
    }

    /// The label in a cell, and its meaning.
    pub fn read(&self, cell: &str) -> (String, Meaning) {
        if let Some(meaning) = self.look_up(cell) {
            return (cell.to_owned(), meaning);
        }
        let mut label = if is_blank(cell) {
            String::new()
        } else {
            undecorated(cell)
        };
        // An ending is a decoration only on a label that is known. A bank's own grade may well end in u.
        let bare = ["u", "pi", "sf"]
            .iter()
            .find_map(|ending| label.strip_suffix(ending));
        if let Some(bare) = bare.filter(|bare| {
            self.look_up(&label).is_none() && (self.look_up(bare).is_some() || has_known_rank(bare))
        }) {
            label = bare.to_owned();
        }
        let meaning = self
            .look_up(&label)
            .unwrap_or(if label.is_empty() || label == "-" {
                Meaning::Blank
            } else {
                Meaning::Other
            });
        (label, meaning)
    }
}

/// The labels of `--withdrawn` and `--default-labels` that do not occur. The usual ones are no
/// slips: a list that is to serve several files repeats them.
pub(super) fn unmatched_labels<'a>(
    options: &ReadOptions,
    occurring: impl Iterator<Item = &'a str>,
) -> Vec<Unmatched> {
    let by_key: BTreeMap<String, &str> = occurring.map(|label| (key(label), label)).collect();
    let withdrawn = options.withdrawn.as_deref().unwrap_or_default();
    let lists: [(&str, &[String], &[&str]); 2] = [
        ("withdrawn", withdrawn, &USUAL_WITHDRAWALS),
        ("default-labels", &options.default_labels, &USUAL_DEFAULTS),
    ];
    let mut unmatched = Vec::new();
    for (flag, given, usual) in lists {
        for label in given {
            let is_usual = usual.iter().any(|other| other.eq_ignore_ascii_case(label));
            if !is_usual && !by_key.contains_key(&key(label)) {
                unmatched.push(Unmatched::new(flag, None, label, by_key.values().copied()));
            }
        }
    }
    unmatched
}

/// Labels are the same whatever their case, spaces and dashes, and whole numbers however they are written.
pub(super) fn key(label: &str) -> String {
    match whole_number(label) {
        Some(number) => number.to_string(),
        None => label
            .replace(['−', '–'], "-")
            .to_lowercase()
            .split_whitespace()
            .collect(),
    }
}

pub(super) fn whole_number(label: &str) -> Option<i64> {
    let (whole, fraction) = label.split_once(['.', ',']).unwrap_or((label, ""));
    whole.parse().ok().filter(|_| {
        !whole.starts_with('+') && fraction.len() < 3 && fraction.bytes().all(|digit| digit == b'0')
    })
}

fn undecorated(cell: &str) -> String {
    let mut label: String = cell.replace(['−', '–'], "-").split_whitespace().collect();
    if label
        .get(..3)
        .is_some_and(|start| start.eq_ignore_ascii_case("(P)"))
    {
        label.drain(..3);
    }
    for (word, sign) in [("(high)", "+"), ("(low)", "-")] {
        if let Some(start) = label.to_ascii_lowercase().find(word) {
            label.replace_range(start..start + word.len(), sign);
        }
    }
    label
        .split(['/', '*', '('])
        .next()
        .unwrap_or_default()
        .to_owned()
}
