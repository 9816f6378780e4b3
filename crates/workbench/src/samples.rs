//! The simulated samples. Links refer to them by id, so a released one never changes.

use std::sync::LazyLock;

use notch_input::Kind;

use crate::{Command, Request, Session, Wanted};

#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// A name and a version.
    pub id: &'static str,
    pub kind: Kind,
    pub title: &'static str,
    /// The samples that go with it.
    pub companions: &'static [&'static str],
    /// Flags that suit it, unless the user sets them: scope, flag and value.
    pub presets: &'static [(&'static str, &'static str, &'static str)],
}

/// Simulating the largest sample spares the page a twentieth of its size. Tests check that the bytes are those of the file.
static SIMULATED_BANK: LazyLock<String> = LazyLock::new(|| {
    let outcome = Session::default().run(&Request::new(Command::SimulatePortfolio), Wanted::Json);
    outcome
        .ok()
        .and_then(|outcome| outcome.csv)
        .unwrap_or_default()
});

macro_rules! samples {
    ($($id:literal, $kind:ident, $title:literal, $companions:expr, $presets:expr;)+) => {
        impl Sample {
            pub const ALL: &'static [Self] = &[$(Self { id: $id, kind: Kind::$kind, title: $title, companions: &$companions, presets: &$presets }),+];

            /// Apart from the list, so that only the worker carries the data.
            pub fn csv(self) -> &'static str {
                if cfg!(target_family = "wasm") && self.id == "bank-1" {
                    return &SIMULATED_BANK;
                }
                match self.id {
                    $($id if const { !(cfg!(target_family = "wasm") && matches!($id.as_bytes(), b"bank-1")) } => {
                        include_str!(concat!("../samples/", $id, ".csv"))
                    })+
                    _ => "",
                }
            }
        }
    };
}

const THESIS_MODEL: [(&str, &str, &str); 2] = [
    ("regression", "covariates", "x1,x2,x3"),
    ("score-test", "covariates", "x1,x2,x3"),
];

samples! {
    "bank-1", History, "Simulated bank portfolio", ["economy-1", "scale-1"], [
        ("regression", "covariates", "leverage,sector,gdp@3"), ("regression", "jumps", "count"),
        ("score-test", "covariates", "rating,leverage,sector,gdp@3"), ("score-test", "jumps", "count"),
    ];
    "clean-1", History, "Simulated portfolio without measurement error", [], THESIS_MODEL;
    "noisy-1", History, "Simulated portfolio with measurement error", [], THESIS_MODEL;
    "scale-1", MasterScale, "Master scale of the simulated bank", [], [];
    "counts-1", Counts, "Simulated default counts", [], [];
    "periods-1", Periods, "Simulated table of 35 periods", [], [];
    "loans-1", Loans, "Simulated loans", [], [];
    "economy-1", Macro, "Simulated economy", [], [];
    "spreads-1", Spreads, "Simulated spreads of ten names", [], [];
    "matrix-1", Matrix, "Simulated one-year matrix", [], [];
}

impl Sample {
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|sample| sample.id == id)
    }
}
