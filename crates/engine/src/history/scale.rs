//! Rating scales, and merging their grades.

use crate::advice::{Mention, flag, message};
use crate::error::{require, require_flag};
use crate::words::listed;
use crate::{Error, Result};

/// The most labels a scale may have, default included.
pub const MAX_STATES: usize = 100;

/// Letters that mark a scale as that of Moody's.
const MOODYS_LETTERS: [&str; 6] = ["Aaa", "Aa", "Baa", "Ba", "Caa", "Ca"];
/// Letters that mark a scale as that of S&P or Fitch.
const SP_LETTERS: [&str; 6] = ["AAA", "AA", "BBB", "BB", "CCC", "CC"];
/// The agencies' letters below CCC or Caa, which are merged into that grade.
const LOWEST_LETTERS: [&str; 3] = ["CC", "Ca", "C"];

/// Refuses a scale that is too short or too long, or repeats a label.
pub(crate) fn check_scale(scale: &[String]) -> Result<()> {
    require!(
        scale.len() >= 2,
        "a scale needs at least one grade and default, but is: {}",
        listed(scale)
    );
    require!(
        scale.len() <= MAX_STATES,
        "the scale has {} labels; the limit is {MAX_STATES}",
        scale.len()
    );
    for (position, label) in scale.iter().enumerate() {
        require!(
            !scale[..position].contains(label),
            "the scale lists {label} twice"
        );
    }
    Ok(())
}

/// The position of a label. An exact match wins over one that ignores case.
pub(crate) fn find_grade(scale: &[String], label: &str) -> Result<usize> {
    if let Some(position) = scale.iter().position(|grade| grade == label) {
        return Ok(position);
    }
    let lower_case = label.to_lowercase();
    let position = scale
        .iter()
        .position(|grade| grade.to_lowercase() == lower_case);
    position.ok_or_else(|| {
        let labels = scale.join(", ");
        Error::data(message!("the grade {label} is not in the scale {labels}"))
    })
}

/// A scale after some of its grades have been merged.
pub(super) struct Merged {
    pub scale: Vec<String>,
    /// For each state of the old scale, its state in the new one.
    pub new_states: Vec<u8>,
}

/// Merges grades by the rule `letters`, or by groups such as `IG=AAA..BBB-,HY=BB+..C`.
pub(super) fn collapse(scale: &[String], rule: &str) -> Result<Merged> {
    let grades = &scale[..scale.len() - 1];
    let default = &scale[scale.len() - 1];
    let mut new_labels = if rule.eq_ignore_ascii_case("letters") {
        labels_by_letters(grades)
    } else {
        labels_by_groups(grades, rule)?
    };
    require!(
        !new_labels.contains(default),
        "{} gives a group the name of default",
        collapse_flag()
    );
    new_labels.push(default.clone());

    let mut scale: Vec<String> = Vec::new();
    let mut new_states = Vec::new();
    for label in new_labels {
        if scale.last() != Some(&label) {
            require!(
                !scale.contains(&label),
                "{}: the grades of {label} are not neighbours in the scale",
                collapse_flag()
            );
            scale.push(label);
        }
        new_states.push((scale.len() - 1) as u8);
    }
    Ok(Merged { scale, new_states })
}

/// Each grade's label without its notch. An agency's lowest letters form one group, but in a scale
/// such as A, B, C, D the C is an ordinary grade.
fn labels_by_letters(grades: &[String]) -> Vec<String> {
    let mut labels: Vec<&str> = grades.iter().map(|grade| without_notch(grade)).collect();
    if let Some(lowest_group) = agency_lowest_group(&labels) {
        for label in &mut labels {
            if LOWEST_LETTERS.contains(label) {
                *label = lowest_group;
            }
        }
    }
    labels.into_iter().map(String::from).collect()
}

/// `BBB+` as `BBB`, and `Baa1` as `Baa`. A number such as `12` stays as it is.
fn without_notch(grade: &str) -> &str {
    if let Some(stem) = grade.strip_suffix(['+', '-'])
        && !stem.is_empty()
    {
        return stem;
    }
    if let Some(stem) = grade.strip_suffix(|last: char| last.is_ascii_digit())
        && stem.ends_with(char::is_alphabetic)
    {
        return stem;
    }
    grade
}

/// The name of the lowest group, if these are an agency's letters.
fn agency_lowest_group(letters: &[&str]) -> Option<&'static str> {
    if letters.iter().any(|label| MOODYS_LETTERS.contains(label)) {
        Some("Caa")
    } else if letters.iter().any(|label| SP_LETTERS.contains(label)) {
        Some("CCC")
    } else {
        None
    }
}

/// Each grade's label under a list of groups. A grade in no group keeps its label.
fn labels_by_groups(grades: &[String], rule: &str) -> Result<Vec<String>> {
    let mut group_names: Vec<Option<&str>> = vec![None; grades.len()];
    for text in rule.split(',') {
        let group = Group::parse(text, grades)?;
        for grade in group.best..=group.worst {
            require!(
                group_names[grade].is_none(),
                "{} puts {} into two groups",
                collapse_flag(),
                grades[grade]
            );
            group_names[grade] = Some(group.name);
        }
    }
    let mut labels = Vec::new();
    for (grade, group_name) in grades.iter().zip(&group_names) {
        require!(
            group_name.is_some() || !group_names.contains(&Some(grade)),
            "{} names a group {grade}, a grade outside that group",
            collapse_flag()
        );
        labels.push(group_name.unwrap_or(grade).to_owned());
    }
    Ok(labels)
}

/// A range of grades that are to be merged.
struct Group<'a> {
    name: &'a str,
    best: usize,
    worst: usize,
}

impl<'a> Group<'a> {
    /// From `NAME=BEST..WORST` or `NAME=GRADE`.
    fn parse(text: &'a str, grades: &[String]) -> Result<Self> {
        let (name, range) = text.split_once('=').unwrap_or_default();
        let name = name.trim();
        require_flag!(
            !name.is_empty(),
            "{} must be letters, or groups such as IG=AAA..BBB-,HY=BB+..C",
            collapse_flag()
        );
        let (best, worst) = range.split_once("..").unwrap_or((range, range));
        let best = find_grade(grades, best.trim()).map_err(|error| error.with(collapse_flag()))?;
        let worst =
            find_grade(grades, worst.trim()).map_err(|error| error.with(collapse_flag()))?;
        require!(
            best <= worst,
            "{}: in {text} the better grade must come first",
            collapse_flag()
        );
        Ok(Self { name, best, worst })
    }
}

/// The flag that merges grades, as a refusal names it.
fn collapse_flag() -> Mention {
    flag("collapse")
        .called("the merging of grades")
        .button("Change the merging")
}
