//! The simulated samples. Links refer to them by id, so a released one never changes.

use notch_input::Kind;

#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// A name and a version.
    pub id: &'static str,
    pub kind: Kind,
    pub title: &'static str,
}

macro_rules! samples {
    ($($id:literal, $kind:ident, $title:literal;)+) => {
        impl Sample {
            pub const ALL: &'static [Self] = &[$(Self { id: $id, kind: Kind::$kind, title: $title }),+];

            /// Apart from the list, so that only the worker carries the data.
            pub fn csv(self) -> &'static str {
                match self.id {
                    $($id => include_str!(concat!("../samples/", $id, ".csv")),)+
                    _ => "",
                }
            }
        }
    };
}

samples! {
    "bank-1", History, "Simulated bank portfolio";
    "matrix-1", Matrix, "Simulated one-year matrix";
}

impl Sample {
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|sample| sample.id == id)
    }
}
