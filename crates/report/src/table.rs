//! Tables whose cells keep their full value beside their text.

use serde::{Deserialize, Serialize};

use crate::format::{MISSING, decimals, fixed};

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Table {
    pub title: String,
    pub caption: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// Whether the page shows only its title until it is opened.
    pub folded: bool,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cell {
    pub text: String,
    /// Unrounded, and a fraction where the text is in percent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tone: Option<Tone>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<Box<Choice>>,
    /// The factor by which a number is shown, until its column has agreed on the decimals.
    #[serde(skip)]
    unformatted: Option<f64>,
}

notch::choice! {
    /// Its name is a CSS class.
    pub enum Tone {
        Strong = "strong",
        Green = "green",
        Yellow = "yellow",
        Red = "red",
    }
}

/// What choosing a cell does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// The flags that it sets.
    pub flags: Vec<(String, String)>,
    pub detail: String,
    pub is_current: bool,
    /// The route that it then shows, if another.
    pub route: Option<String>,
}

impl Cell {
    pub(crate) fn toned(self, tone: Tone) -> Self {
        Self {
            tone: Some(tone),
            ..self
        }
    }

    pub(crate) fn choosing(self, flags: &[(&str, &str)], detail: String, is_current: bool) -> Self {
        let flags = flags
            .iter()
            .map(|&(flag, value)| (flag.to_owned(), value.to_owned()))
            .collect();
        Self {
            choice: Some(Box::new(Choice {
                flags,
                detail,
                is_current,
                route: None,
            })),
            ..self
        }
    }

    pub(crate) fn leading_to(self, route: &str, flags: &[(&str, &str)], detail: &str) -> Self {
        let mut cell = self.choosing(flags, detail.to_owned(), false);
        cell.choice
            .iter_mut()
            .for_each(|choice| choice.route = Some(route.to_owned()));
        cell
    }

    /// Four significant digits, for a column whose rows have different units.
    pub(crate) fn precise(value: impl Into<Option<f64>>) -> Self {
        Self::shown_as(value, |value| fixed(value, decimals(value, 4)))
    }

    pub(crate) fn number(value: impl Into<Option<f64>>) -> Self {
        let value = value.into().filter(|value| value.is_finite());
        Self {
            text: MISSING.to_owned(),
            value,
            unformatted: Some(1.0),
            ..Self::default()
        }
    }

    pub(crate) fn percent(value: impl Into<Option<f64>>) -> Self {
        Self {
            unformatted: Some(100.0),
            ..Self::number(value)
        }
    }

    pub(crate) fn count(count: impl Into<Option<usize>>) -> Self {
        Self::shown_as(count.into().map(|count| count as f64), |count| {
            fixed(count, 0)
        })
    }

    pub(crate) fn p_value(value: impl Into<Option<f64>>) -> Self {
        Self::shown_as(value, crate::format::p_value)
    }

    pub(crate) fn shown_as(value: impl Into<Option<f64>>, show: impl Fn(f64) -> String) -> Self {
        let value = value.into().filter(|value| value.is_finite());
        Self {
            text: value.map_or(MISSING.to_owned(), show),
            value,
            ..Self::default()
        }
    }

    pub(crate) fn strong_if(self, condition: bool) -> Self {
        Self {
            tone: condition.then_some(Tone::Strong),
            ..self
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

impl Table {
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
        (0..table.headings.len()).for_each(|column| table.align_decimals(column));
        table
    }

    /// A square of cells by origin and destination.
    pub(crate) fn matrix(
        title: impl Into<String>,
        origins: &[String],
        targets: &[String],
        cell: impl Fn(usize, usize) -> Cell,
    ) -> Self {
        let row = |from: usize| {
            [Cell::from(&origins[from])]
                .into_iter()
                .chain((0..targets.len()).map(|to| cell(from, to)))
                .collect::<Vec<_>>()
        };
        Self::new(
            title,
            ["From"]
                .into_iter()
                .chain(targets.iter().map(String::as_str)),
            (0..origins.len()).map(row),
        )
    }

    pub(crate) fn caption(self, caption: impl Into<String>) -> Self {
        Self {
            caption: caption.into(),
            ..self
        }
    }

    pub(crate) fn folded(self) -> Self {
        Self {
            folded: true,
            ..self
        }
    }

    /// Whether a column holds numbers, and so is aligned to the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        let mut cells = self.rows.iter().filter_map(|row| row.get(column));
        cells.all(|cell| cell.value.is_some() || cell.text == MISSING || cell.text.is_empty())
    }

    /// Gives a column the decimals that its typical value needs, and a tiny value more.
    fn align_decimals(&mut self, column: usize) {
        let shown = |cell: &Cell| Some(cell.value? * cell.unformatted?);
        let values = self
            .rows
            .iter()
            .filter_map(|row| shown(row.get(column)?))
            .filter(|value| *value != 0.0);
        let mut wanted: Vec<usize> = values.map(|value| decimals(value, 3)).collect();
        wanted.sort();
        let common = wanted
            .get(wanted.len() / 2)
            .map_or(0, |&median| median.min(5));
        for cell in self.rows.iter_mut().filter_map(|row| row.get_mut(column)) {
            if let Some(value) = shown(cell) {
                let unit = if cell.unformatted == Some(100.0) {
                    "\u{A0}%"
                } else {
                    ""
                };
                cell.text = fixed(value, common.max(decimals(value, 2))) + unit;
            }
            cell.unformatted = None;
        }
    }
}
