//! Tables whose cells keep their full value beside their text.

use serde::{Deserialize, Serialize};

use crate::format::{self, MISSING, PERCENT_SIGN, decimals, finite, fixed};

/// The significant digits of a column's typical number.
const TYPICAL_DIGITS: i32 = 3;
/// A number that is tiny for its column still shows so many.
const LEAST_DIGITS: i32 = 2;
/// The significant digits of a number that does not follow its column.
const PRECISE_DIGITS: i32 = 4;
/// A column of tiny numbers does not force more decimals than these on its large ones.
const MOST_COMMON_DECIMALS: usize = 5;

/// Rows of cells below headings. Its `Display` form is the text for a terminal.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Table {
    /// Stands above the table.
    pub title: String,
    /// Says how to read the table, and may be empty.
    pub caption: String,
    /// One for each column.
    pub headings: Vec<String>,
    /// From top to bottom, each with its cells from left to right.
    pub rows: Vec<Vec<Cell>>,
    /// Whether the page shows only its title until it is opened.
    pub folded: bool,
}

/// A text or a number in a table. Any text converts into one.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cell {
    /// As shown: rounded, and with its unit.
    pub text: String,
    /// Unrounded, and a fraction where the text is in percent. `None` for a text or a missing
    /// number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    /// `None` for a cell that does not stand out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tone: Option<Tone>,
    /// `None` for a cell that cannot be chosen on the page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<Box<Choice>>,
    /// Set while a number waits for its column to agree on the decimals. It has no text till then.
    #[serde(skip)]
    pending: Option<Notation>,
}

/// How a number is written once its decimals are known.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Notation {
    Plain,
    Percent,
}

notch::choice! {
    /// How a cell stands out. Its name is a CSS class.
    pub enum Tone {
        /// Emphasised, and marked with `*` in a terminal.
        Strong = "strong",
        /// A green traffic light.
        Green = "green",
        /// A yellow traffic light.
        Yellow = "yellow",
        /// A red traffic light.
        Red = "red",
    }
}

/// What choosing a cell does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// The flags that it sets, each as its name and its value.
    pub flags: Vec<(String, String)>,
    /// Says more about the cell than its text does.
    pub detail: String,
    /// Whether the report already shows what the cell stands for.
    pub is_current: bool,
    /// The route that it then shows, if another.
    pub route: Option<String>,
}

impl Choice {
    fn new(flags: &[(&str, &str)], detail: String) -> Self {
        let flags = flags
            .iter()
            .map(|&(flag, value)| (flag.to_owned(), value.to_owned()))
            .collect();
        Self {
            flags,
            detail,
            is_current: false,
            route: None,
        }
    }
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self {
            text: text.as_ref().to_owned(),
            ..Self::default()
        }
    }
}

// Each constructor takes a number that is not finite for a missing one.
impl Cell {
    /// A number with the decimals of its column, which [`Table::new`] settles.
    pub(crate) fn number(value: impl Into<Option<f64>>) -> Self {
        Self::following_column(value, Notation::Plain)
    }

    /// A fraction in percent, with the decimals of its column.
    pub(crate) fn percent(value: impl Into<Option<f64>>) -> Self {
        Self::following_column(value, Notation::Percent)
    }

    fn following_column(value: impl Into<Option<f64>>, notation: Notation) -> Self {
        Self {
            text: MISSING.to_owned(),
            value: finite(value),
            pending: Some(notation),
            ..Self::default()
        }
    }

    /// Four significant digits, for a column whose rows have different units.
    pub(crate) fn precise(value: impl Into<Option<f64>>) -> Self {
        Self::shown_as(value, |value| fixed(value, decimals(value, PRECISE_DIGITS)))
    }

    /// A whole number, with grouped thousands.
    pub(crate) fn count(count: impl Into<Option<usize>>) -> Self {
        let value = count.into().map(|count| count as f64);
        Self::shown_as(value, |value| fixed(value, 0))
    }

    /// A p-value, in scientific notation if it is tiny.
    pub(crate) fn p_value(value: impl Into<Option<f64>>) -> Self {
        Self::shown_as(value, format::p_value)
    }

    /// A number whose text `show` makes.
    pub(crate) fn shown_as(value: impl Into<Option<f64>>, show: impl Fn(f64) -> String) -> Self {
        match finite(value) {
            Some(value) => Self {
                text: show(value),
                value: Some(value),
                ..Self::default()
            },
            None => Self::from(MISSING),
        }
    }

    /// Makes the cell stand out.
    pub(crate) fn toned(mut self, tone: Tone) -> Self {
        self.tone = Some(tone);
        self
    }

    /// Emphasises the cell, or else takes its tone away.
    pub(crate) fn strong_if(mut self, condition: bool) -> Self {
        self.tone = condition.then_some(Tone::Strong);
        self
    }

    /// Lets the cell be chosen, to set these flags.
    pub(crate) fn choosing(
        mut self,
        flags: &[(&str, &str)],
        detail: String,
        is_current: bool,
    ) -> Self {
        self.choice = Some(Box::new(Choice {
            is_current,
            ..Choice::new(flags, detail)
        }));
        self
    }

    /// Lets the cell be chosen, to show another route with these flags.
    pub(crate) fn leading_to(mut self, route: &str, flags: &[(&str, &str)], detail: &str) -> Self {
        self.choice = Some(Box::new(Choice {
            route: Some(route.to_owned()),
            ..Choice::new(flags, detail.to_owned())
        }));
        self
    }

    /// The number that the cell will show, if it waits for its decimals.
    fn pending_number(&self) -> Option<f64> {
        let value = self.value?;
        match self.pending? {
            Notation::Plain => Some(value),
            Notation::Percent => Some(value * 100.0),
        }
    }

    /// Gives a waiting number its text: with its column's decimals, or more if it is tiny.
    fn settle(&mut self, column_decimals: usize) {
        if let Some(number) = self.pending_number() {
            self.text = fixed(number, column_decimals.max(decimals(number, LEAST_DIGITS)));
            if self.pending == Some(Notation::Percent) {
                self.text.push_str(PERCENT_SIGN);
            }
        }
        self.pending = None;
    }
}

impl Table {
    /// A table in which the numbers of each column have agreed on their decimals.
    pub(crate) fn new<H: AsRef<str>, R: Into<Vec<Cell>>>(
        title: impl Into<String>,
        headings: impl IntoIterator<Item = H>,
        rows: impl IntoIterator<Item = R>,
    ) -> Self {
        let headings = headings
            .into_iter()
            .map(|heading| heading.as_ref().to_owned())
            .collect();
        let mut table = Self {
            title: title.into(),
            headings,
            rows: rows.into_iter().map(Into::into).collect(),
            ..Self::default()
        };
        for column in 0..table.headings.len() {
            table.align_decimals(column);
        }
        table
    }

    /// A row for each origin and a column for each target. `cell(from, to)` gets their positions.
    pub(crate) fn matrix(
        title: impl Into<String>,
        origins: &[String],
        targets: &[String],
        cell: impl Fn(usize, usize) -> Cell,
    ) -> Self {
        let mut headings = vec!["From"];
        headings.extend(targets.iter().map(String::as_str));
        let mut rows = Vec::new();
        for (from, origin) in origins.iter().enumerate() {
            let mut row = vec![Cell::from(origin)];
            row.extend((0..targets.len()).map(|to| cell(from, to)));
            rows.push(row);
        }
        Self::new(title, headings, rows)
    }

    /// Sets the text below the table.
    pub(crate) fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    /// Lets the page show only the title until the table is opened.
    pub(crate) fn folded(mut self) -> Self {
        self.folded = true;
        self
    }

    /// Whether a column holds only numbers and blanks, and so is aligned to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.column(column)
            .all(|cell| cell.value.is_some() || cell.text == MISSING || cell.text.is_empty())
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &Cell> {
        self.rows.iter().filter_map(move |row| row.get(column))
    }

    fn align_decimals(&mut self, column: usize) {
        let column_decimals = self.typical_decimals(column);
        for row in &mut self.rows {
            if let Some(cell) = row.get_mut(column) {
                cell.settle(column_decimals);
            }
        }
    }

    /// The median of the decimals that a column's numbers need. Zeros have no say.
    fn typical_decimals(&self, column: usize) -> usize {
        let mut needed: Vec<usize> = self
            .column(column)
            .filter_map(Cell::pending_number)
            .filter(|&number| number != 0.0)
            .map(|number| decimals(number, TYPICAL_DIGITS))
            .collect();
        needed.sort();
        match needed.get(needed.len() / 2) {
            Some(&median) => median.min(MOST_COMMON_DECIMALS),
            None => 0,
        }
    }
}
