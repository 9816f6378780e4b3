//! Helpers that the engine's test files share.

// Each test file uses only some of them.
#![allow(dead_code)]

use notch::history::{Actions, History, TimeUnit};
use notch::options::Options;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};

/// Options from `flag=value` pairs with spaces between them.
pub fn options<T: Options>(flags: &str) -> T {
    let mut options = T::default();
    for pair in flags.split_whitespace() {
        let (flag, value) = pair.split_once('=').unwrap();
        let is_known = options.set(flag, value).unwrap();
        assert!(is_known, "there is no flag {flag}");
    }
    options
}

/// A history from a scale such as `A,B,D`, from `obligor:year:label` actions with spaces between
/// them, and from flags as for [`options`]. A label outside the scale is a withdrawal.
pub fn history(scale: &str, actions: &str, flags: &str) -> History {
    let scale: Vec<String> = scale.split(',').map(String::from).collect();
    let mut parsed = Actions::new(TimeUnit::Years);
    for action in actions.split_whitespace() {
        let fields: Vec<&str> = action.split(':').collect();
        let [obligor, year, label] = fields[..] else {
            panic!("{action} is not obligor:year:label")
        };
        let state = scale.iter().position(|known| known == label);
        parsed.push(obligor.parse().unwrap(), year.parse().unwrap(), state);
    }
    History::new(scale, parsed, &options(flags)).unwrap()
}

/// Actions for [`history`] on the scale A, B, C, D over six years, in whole months.
///
/// A third of the obligors is there from the start, in all three grades. The others enter within
/// three years. Some are withdrawn, and may return.
pub fn random_actions(seed: u64, obligors: u32) -> Vec<String> {
    const LAST_MONTH: i32 = 72;
    const FIRST_LABELS: [&str; 3] = ["A", "B", "C"];
    /// A label that stands here twice is twice as likely.
    const LATER_LABELS: [&str; 9] = ["A", "A", "B", "B", "B", "C", "C", "D", "NR"];

    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut actions = Vec::new();
    for obligor in 0..obligors {
        let enters_late = obligor % 3 != 0;
        let mut month = if enters_late {
            random.random_range(0..36)
        } else {
            0
        };
        let mut label = FIRST_LABELS[obligor as usize / 3 % FIRST_LABELS.len()];
        while month <= LAST_MONTH {
            let year = f64::from(month) / 12.0;
            actions.push(format!("{obligor}:{year}:{label}"));
            if label == "D" {
                month = LAST_MONTH + 1;
            } else {
                month += random.random_range(1..40);
            }
            label = LATER_LABELS[random.random_range(0..LATER_LABELS.len())];
        }
    }
    actions
}

/// The history of [`random_actions`], in a window of six years.
pub fn random_history(seed: u64, obligors: u32) -> History {
    let actions = random_actions(seed, obligors).join(" ");
    history("A,B,C,D", &actions, "end=6")
}

/// Asserts that a value exists, and is as expected within a relative tolerance.
#[track_caller]
pub fn close(actual: impl Into<Option<f64>>, expected: f64, relative: f64) {
    /// Lets a value that has all but underflowed pass for 0.
    const UNDERFLOW: f64 = 1e-300;

    let actual = actual.into().expect("a value");
    let tolerance = relative * expected.abs() + UNDERFLOW;
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}

/// Makes a property test try the same cases in every run, and write no file.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}
