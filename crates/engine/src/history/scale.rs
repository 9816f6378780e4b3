//! Rating scales, and merging their grades.

use crate::error::{require, require_flag};
use crate::words::listed;
use crate::{Error, Result};

/// The most labels a scale may have, default included.
pub const MAX_STATES: usize = 100;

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
    let found = scale.iter().position(|grade| grade == label);
    found
        .or_else(|| {
            scale
                .iter()
                .position(|grade| grade.to_lowercase() == label.to_lowercase())
        })
        .ok_or_else(|| {
            Error::Data(format!(
                "the grade {label} is not in the scale {}",
                scale.join(", ")
            ))
        })
}

/// The merged scale, and for each old state its new one.
pub(super) fn collapse(scale: &[String], rule: &str) -> Result<(Vec<String>, Vec<u8>)> {
    let grades = &scale[..scale.len() - 1];
    let mut groups = if rule.eq_ignore_ascii_case("letters") {
        letters(grades)
    } else {
        ranges(grades, rule)?
    };
    groups.push(scale[grades.len()].clone());
    require!(
        !groups[..grades.len()].contains(&groups[grades.len()]),
        "--collapse gives a group the name of default"
    );
    let mut merged: Vec<String> = Vec::new();
    let mut states = Vec::new();
    for group in groups {
        if merged.last() != Some(&group) {
            require!(
                !merged.contains(&group),
                "--collapse: the grades of {group} are not neighbours in the scale"
            );
            merged.push(group);
        }
        states.push((merged.len() - 1) as u8);
    }
    Ok((merged, states))
}

fn letter(grade: &str) -> String {
    let stem = grade
        .strip_suffix(|last: char| last == '+' || last == '-')
        .unwrap_or_else(|| {
            grade
                .strip_suffix(|last: char| last.is_ascii_digit())
                .filter(|stem| stem.ends_with(char::is_alphabetic))
                .unwrap_or(grade)
        });
    if stem.is_empty() { grade } else { stem }.to_owned()
}

/// The agencies' lowest letters form one group. In a scale such as A, B, C, D the C is a grade of its own.
fn letters(grades: &[String]) -> Vec<String> {
    let mut groups: Vec<String> = grades.iter().map(|grade| letter(grade)).collect();
    let has = |labels: &[&str]| groups.iter().any(|group| labels.contains(&group.as_str()));
    let lowest = if has(&["Aaa", "Aa", "Baa", "Ba", "Caa", "Ca"]) {
        "Caa"
    } else if has(&["AAA", "AA", "BBB", "BB", "CCC", "CC"]) {
        "CCC"
    } else {
        return groups;
    };
    for group in groups
        .iter_mut()
        .filter(|group| ["CC", "Ca", "C"].contains(&group.as_str()))
    {
        lowest.clone_into(group);
    }
    groups
}

fn ranges(grades: &[String], rule: &str) -> Result<Vec<String>> {
    let mut groups: Vec<Option<String>> = vec![None; grades.len()];
    for part in rule.split(',') {
        let (name, range) = part.split_once('=').unwrap_or_default();
        require_flag!(
            !name.trim().is_empty(),
            "--collapse must be letters, or groups such as IG=AAA..BBB-,HY=BB+..C"
        );
        let (best, worst) = range.split_once("..").unwrap_or((range, range));
        let (best, worst) = (
            find_grade(grades, best.trim())?,
            find_grade(grades, worst.trim())?,
        );
        require!(
            best <= worst,
            "--collapse: in {part} the better grade must come first"
        );
        for (group, grade) in groups[best..=worst].iter_mut().zip(&grades[best..]) {
            require!(
                group.replace(name.trim().to_owned()).is_none(),
                "--collapse puts {grade} into two groups"
            );
        }
    }
    for (grade, _) in grades
        .iter()
        .zip(&groups)
        .filter(|(_, group)| group.is_none())
    {
        require!(
            !groups.contains(&Some(grade.clone())),
            "--collapse names a group {grade}, a grade outside that group"
        );
    }
    Ok(groups
        .into_iter()
        .zip(grades)
        .map(|(group, grade)| group.unwrap_or_else(|| grade.clone()))
        .collect())
}
