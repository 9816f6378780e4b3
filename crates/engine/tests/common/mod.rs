// Each test file uses its own share of these helpers.
#![allow(dead_code)]

use notch::history::{Actions, History, TimeUnit};
use notch::options::Options;
use rand::{RngExt, SeedableRng};

/// From `flag=value` pairs with spaces between them.
pub fn options<T: Options>(flags: &str) -> T {
    let mut options = T::default();
    for (flag, value) in flags
        .split_whitespace()
        .map(|pair| pair.split_once('=').unwrap())
    {
        assert!(options.set(flag, value).unwrap(), "there is no flag {flag}");
    }
    options
}

/// From `obligor:year:label` actions with spaces between them. A label outside the scale is a withdrawal.
pub fn history(scale: &str, actions: &str, flags: &str) -> History {
    let scale: Vec<String> = scale.split(',').map(String::from).collect();
    let mut pushed = Actions::new(TimeUnit::Years);
    for action in actions.split_whitespace() {
        let [obligor, time, label] = action.split(':').collect::<Vec<_>>()[..] else {
            panic!("{action}")
        };
        pushed.push(
            obligor.parse().unwrap(),
            time.parse().unwrap(),
            scale.iter().position(|own| own == label),
        );
    }
    History::new(scale, pushed, &options(flags)).unwrap()
}

/// Actions on the scale A, B, C, D over six years, with late entries and withdrawals.
pub fn random_actions(seed: u64, obligors: u32) -> Vec<String> {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut actions = Vec::new();
    for obligor in 0..obligors {
        let mut month = if obligor % 3 == 0 {
            0
        } else {
            random.random_range(0..36)
        };
        let mut label = ["A", "B", "C"][obligor as usize / 3 % 3];
        while month <= 72 {
            actions.push(format!("{obligor}:{}:{label}", f64::from(month) / 12.0));
            month += if label == "D" {
                100
            } else {
                random.random_range(1..40)
            };
            label = ["A", "A", "B", "B", "B", "C", "C", "D", "NR"][random.random_range(0..9)];
        }
    }
    actions
}

pub fn random_history(seed: u64, obligors: u32) -> History {
    history(
        "A,B,C,D",
        &random_actions(seed, obligors).join(" "),
        "end=6",
    )
}

#[track_caller]
pub fn close(actual: impl Into<Option<f64>>, expected: f64, relative: f64) {
    let actual = actual.into().expect("a value");
    assert!(
        (actual - expected).abs() <= relative * expected.abs() + 1e-300,
        "{actual} is not {expected}"
    );
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
