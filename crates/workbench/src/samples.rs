//! The simulated samples. Links refer to them by id, so a released one never changes.

use notch_input::Kind;

/// A simulated data set that ships with Notch.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// A name and a version.
    pub id: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// What the page calls it.
    pub title: &'static str,
    /// The ids of the samples that go with it.
    pub companions: &'static [&'static str],
    /// Flags that suit it, unless the user sets them: scope, flag and value.
    pub presets: &'static [(&'static str, &'static str, &'static str)],
}

impl Sample {
    /// `None` if this version has no such sample.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|sample| sample.id == id)
    }
}

/// Gives each id its other fields, and the file `samples/ID.csv`.
macro_rules! samples {
    ($($id:literal { $($fields:tt)+ })+) => {
        impl Sample {
            /// Every sample.
            pub const ALL: &'static [Self] = &[$(Self { id: $id, $($fields)+ }),+];

            /// The data. They are no field, since samples are compared whenever a setting changes.
            pub fn csv(self) -> &'static str {
                match self.id {
                    $($id => include_str!(concat!("../samples/", $id, ".csv")),)+
                    _ => "",
                }
            }
        }
    };
}

const BANK_MODEL: &[(&str, &str, &str)] = &[
    ("regression", "covariates", "leverage,sector,gdp@3"),
    ("regression", "jumps", "count"),
    ("score-test", "covariates", "rating,leverage,sector,gdp@3"),
    ("score-test", "jumps", "count"),
];

const THESIS_MODEL: &[(&str, &str, &str)] = &[
    ("regression", "covariates", "x1,x2,x3"),
    ("score-test", "covariates", "x1,x2,x3"),
];

samples! {
    "bank-1" {
        kind: Kind::History,
        title: "Simulated bank portfolio",
        companions: &["economy-1", "scale-1"],
        presets: BANK_MODEL,
    }
    "clean-1" {
        kind: Kind::History,
        title: "Simulated portfolio without measurement error",
        companions: &[],
        presets: THESIS_MODEL,
    }
    "noisy-1" {
        kind: Kind::History,
        title: "Simulated portfolio with measurement error",
        companions: &[],
        presets: THESIS_MODEL,
    }
    "scale-1" {
        kind: Kind::MasterScale,
        title: "Master scale of the simulated bank",
        companions: &[],
        presets: &[],
    }
    "counts-1" {
        kind: Kind::Counts,
        title: "Simulated default counts",
        companions: &[],
        presets: &[],
    }
    "periods-1" {
        kind: Kind::Periods,
        title: "Simulated table of 35 periods",
        companions: &[],
        presets: &[],
    }
    "loans-1" {
        kind: Kind::Loans,
        title: "Simulated loans",
        companions: &[],
        presets: &[],
    }
    "economy-1" {
        kind: Kind::Macro,
        title: "Simulated economy",
        companions: &[],
        presets: &[],
    }
    "spreads-1" {
        kind: Kind::Spreads,
        title: "Simulated spreads of ten names",
        companions: &[],
        presets: &[],
    }
    "matrix-1" {
        kind: Kind::Matrix,
        title: "Simulated one-year matrix",
        companions: &[],
        presets: &[],
    }
}
