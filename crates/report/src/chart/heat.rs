//! A matrix as a heat map.

use serde::{Deserialize, Serialize};

use super::Readout;
use super::pen::{Align, Pen, Rect, Spot, TEXT_SIZE, shortened, text_width};
use super::theme::{Ink, text_on};
use crate::format::{self, fixed};
use crate::{Cell, Table};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeatMap {
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    pub shading: Shading,
    /// By row. Each has a value, if it is known, and lines for the readout.
    pub cells: Vec<Vec<(Option<f64>, Vec<String>)>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shading {
    /// Logarithmic from 0.001 % to 100 %.
    Probability,
    /// Rates per year on the same scale, negative ones in a second hue. The diagonal is not shaded.
    Rate,
    /// Linear from -1 to 1.
    Correlation,
}

impl Shading {
    fn strength(self, value: f64) -> f64 {
        match self {
            Self::Correlation => value,
            Self::Rate if value < 0.0 => -0.6,
            Self::Probability | Self::Rate => (1.0 + value.log10() / 5.0).clamp(0.0, 1.0).powi(2),
        }
    }

    /// From long to short; a cell shows the first that fits.
    fn texts(self, value: f64) -> Vec<String> {
        if self == Self::Correlation {
            return vec![
                fixed(value, 2),
                fixed(value, 2).replace("0.", ".").replace("1.00", "1"),
            ];
        }
        let shown = 100.0 * value;
        let text = |decimals: usize| match fixed(shown, decimals) {
            rounded if value > 0.0 && !rounded.bytes().any(|digit| digit > b'0') => {
                format!("<{}", fixed(0.1_f64.powi(decimals as i32), decimals))
            }
            rounded if value < 0.0 && !rounded.starts_with('−') => format!("−{rounded}"),
            rounded => rounded,
        };
        [2, 1, 0].map(text).to_vec()
    }

    fn show(self, value: f64) -> String {
        if self == Self::Correlation {
            fixed(value, 3)
        } else {
            format::percent(value)
        }
    }

    fn key(self) -> &'static str {
        match self {
            Self::Probability => "In percent, log colours; · is exactly 0, ? unknown",
            Self::Correlation => "Negative correlations are orange; ? is a constant series",
            Self::Rate => "In percent a year; negative rates are orange",
        }
    }
}

const KEY_ROW: f64 = 26.0;

impl HeatMap {
    pub fn new(
        rows: &[String],
        columns: &[String],
        shading: Shading,
        cell: impl Fn(usize, usize) -> (Option<f64>, Vec<String>),
    ) -> Self {
        let finite = |(value, lines): (Option<f64>, Vec<String>)| {
            (value.filter(|value| value.is_finite()), lines)
        };
        let cells = (0..rows.len())
            .map(|row| {
                (0..columns.len())
                    .map(|column| finite(cell(row, column)))
                    .collect()
            })
            .collect();
        Self {
            rows: rows.to_vec(),
            columns: columns.to_vec(),
            shading,
            cells,
        }
    }

    /// The cells' rectangle, in a chart whose top left corner and width `outer` gives.
    fn grid(&self, outer: Rect) -> Rect {
        let widest = |labels: &[String]| {
            labels
                .iter()
                .map(|label| text_width(label))
                .fold(0.0, f64::max)
                .min(90.0)
        };
        let left = outer.left + widest(&self.rows) + 8.0;
        let cell = ((outer.right - left) / self.columns.len().max(1) as f64).min(130.0);
        let top = outer.top
            + if widest(&self.columns) > cell - 3.0 {
                widest(&self.columns) + 8.0
            } else {
                22.0
            };
        Rect {
            left,
            top,
            right: left + cell * self.columns.len() as f64,
            bottom: top + (0.7 * cell).clamp(14.0, 36.0) * self.rows.len() as f64,
        }
    }

    pub(super) fn height(&self, width: f64) -> f64 {
        self.grid(Rect {
            left: 0.0,
            top: 0.0,
            right: width,
            bottom: 0.0,
        })
        .bottom
            + KEY_ROW
    }

    pub(super) fn draw(&self, pen: &dyn Pen, outer: Rect) {
        let grid = self.grid(outer);
        let (width, height) = (
            grid.width() / self.columns.len() as f64,
            grid.height() / self.rows.len() as f64,
        );
        let is_turned = grid.top - outer.top != 22.0;
        for (column, label) in self
            .columns
            .iter()
            .enumerate()
            .step_by((11.0 / width).ceil().max(1.0) as usize)
        {
            let (x, label) = (
                grid.left + (column as f64 + 0.5) * width,
                shortened(label, 90.0),
            );
            let (y, align) = if is_turned {
                (grid.top - 5.0 - text_width(&label), Align::Upright)
            } else {
                (grid.top - 11.0, Align::Centre)
            };
            pen.label(&label, (x, y), align, Ink::Text);
        }
        let size = if width < 44.0 { 10.0 } else { TEXT_SIZE };
        for (row, (label, cells)) in self.rows.iter().zip(&self.cells).enumerate() {
            let top = grid.top + row as f64 * height;
            pen.label(
                &shortened(label, 90.0),
                (grid.left - 8.0, top + height / 2.0),
                Align::Right,
                Ink::Text,
            );
            for (column, &(value, _)) in cells.iter().enumerate() {
                let left = grid.left + column as f64 * width;
                let centre = (left + width / 2.0, top + height / 2.0);
                match value {
                    None => pen.write("?", centre, Align::Centre, size, pen.colour(Ink::Muted)),
                    Some(0.0) => pen.dot(centre, 1.2, pen.colour(Ink::Muted)),
                    Some(value) => {
                        let fill =
                            pen.theme()
                                .shade(if self.shading == Shading::Rate && row == column {
                                    0.0
                                } else {
                                    self.shading.strength(value)
                                });
                        pen.rect(
                            Rect {
                                left: left + 0.5,
                                top: top + 0.5,
                                right: left + width - 0.5,
                                bottom: top + height - 0.5,
                            },
                            fill,
                        );
                        if let Some(text) = self
                            .shading
                            .texts(value)
                            .iter()
                            .find(|text| text_width(text) * size / TEXT_SIZE <= width - 3.0)
                        {
                            pen.write(text, centre, Align::Centre, size, text_on(fill));
                        }
                    }
                }
            }
        }
        let key = shortened(self.shading.key(), outer.width() * TEXT_SIZE / 10.5);
        pen.write(
            &key,
            (outer.left, grid.bottom + 16.0),
            Align::Left,
            10.5,
            pen.colour(Ink::Muted),
        );
    }

    pub(super) fn readout(&self, outer: Rect, pointer: Spot) -> Option<Readout> {
        let grid = Some(self.grid(outer)).filter(|grid| grid.contains(pointer))?;
        let row = ((pointer.1 - grid.top) / grid.height() * self.rows.len() as f64) as usize;
        let column = ((pointer.0 - grid.left) / grid.width() * self.columns.len() as f64) as usize;
        let (value, details) = self.cells.get(row)?.get(column)?;
        let value = value.map_or("unknown".to_owned(), |value| self.shading.show(value));
        let link = if self.shading == Shading::Correlation {
            "and"
        } else {
            "→"
        };
        let title = format!(
            "{} {link} {}: {value}",
            self.rows[row], self.columns[column]
        );
        Some(Readout {
            title,
            lines: details.iter().map(|line| (None, line.clone())).collect(),
            rule: None,
        })
    }

    pub fn table(&self, title: &str) -> Table {
        let cell = |row: usize, column: usize| {
            Cell::shown_as(self.cells[row][column].0, |value| self.shading.show(value))
        };
        Table::matrix(title, &self.rows, &self.columns, cell)
    }
}
