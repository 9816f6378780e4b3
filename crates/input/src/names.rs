//! The names under which columns are recognised. In each list the earlier name wins.

pub(crate) use notch::words::RATING_NAMES as RATING;
use notch::words::normalised;

pub(crate) const DATE: &[&str] = &[
    "date",
    "ratingdate",
    "ratingactiondate",
    "effectivedate",
    "asofdate",
    "datadate",
    "time",
    "year",
    "datum",
    "ratingdatum",
    "stichtag",
    "jahr",
];
pub(crate) const FROM: &[&str] = &[
    "from",
    "fromrating",
    "oldrating",
    "previousrating",
    "von",
    "ratingalt",
];
pub(crate) const TO: &[&str] = &["to", "torating", "newrating", "nach", "ratingneu"];
pub(crate) const START: &[&str] = &[
    "start",
    "startdate",
    "validfrom",
    "entry",
    "beginn",
    "gueltigab",
    "von",
];
pub(crate) const STOP: &[&str] = &[
    "stop",
    "end",
    "enddate",
    "validto",
    "exit",
    "ende",
    "gueltigbis",
    "bis",
];
pub(crate) const SOURCE: &[&str] = &[
    "agency",
    "ratingagency",
    "ratingagencyname",
    "agentur",
    "ratingtype",
    "ratingart",
];
pub(crate) const SERIES: &[&str] = &["currency", "waehrung", "instrumentname", "isin", "cusip"];

const OBLIGOR_WORDS: &[&str] = &[
    "obligor",
    "customer",
    "issuer",
    "entity",
    "counterparty",
    "borrower",
    "company",
    "firm",
    "kunde",
    "kunden",
    "schuldner",
    "kreditnehmer",
    "emittent",
];

/// A row of column names.
#[derive(Debug, Clone, Default)]
pub(crate) struct Header {
    pub names: Vec<String>,
    keys: Vec<String>,
}

impl Header {
    pub fn new(mut names: Vec<String>) -> Self {
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        Self {
            keys: names.iter().map(|name| normalised(name)).collect(),
            names,
        }
    }

    /// The column that a flag names. The exact spelling wins.
    pub fn named(&self, name: &str) -> Option<usize> {
        let key = normalised(name);
        self.names
            .iter()
            .position(|own| own == name)
            .or_else(|| self.first(&[&key]).filter(|_| !key.is_empty()))
    }

    pub fn first(&self, keys: &[&str]) -> Option<usize> {
        self.all(keys).first().copied()
    }

    pub fn all<T: AsRef<str>>(&self, keys: &[T]) -> Vec<usize> {
        let positions = |key: &T| {
            (0..self.keys.len())
                .filter(|&column| self.keys[column] == key.as_ref())
                .collect::<Vec<_>>()
        };
        keys.iter().flat_map(positions).collect()
    }

    /// The column that a flag names, or else the first with a usual name.
    pub fn role(&self, flag: &Option<String>, keys: &[&str]) -> Option<usize> {
        flag.as_ref()
            .map_or_else(|| self.first(keys), |name| self.named(name))
    }

    pub fn id_candidates(&self) -> Vec<usize> {
        let compounds = OBLIGOR_WORDS.iter().flat_map(|word| {
            ["", "id", "name", "nr", "nummer"].map(|ending| format!("{word}{ending}"))
        });
        let last = ["gvkey", "symbol", "ticker", "name", "country", "land"].map(String::from);
        self.all(
            &["id".to_owned()]
                .into_iter()
                .chain(compounds)
                .chain(last)
                .collect::<Vec<_>>(),
        )
    }

    /// Whether another column has exactly this one's name.
    pub fn is_repeated(&self, column: usize) -> bool {
        self.names
            .iter()
            .filter(|name| **name == self.names[column])
            .count()
            > 1
    }
}
