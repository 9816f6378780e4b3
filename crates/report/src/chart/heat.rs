//! A matrix as a heat map.

use plotters::prelude::DrawingBackend;
use serde::{Deserialize, Serialize};

use super::geometry::{Point, Rect};
use super::lettering::{TEXT_SIZE, shortened, text_width, widest};
use super::pen::{Align, Pen};
use super::picture::short_names;
use super::theme::{Ink, text_on};
use super::{Readout, Shading};
use crate::format::finite;
use crate::{Cell, Table};

/// Longer names of rows and columns are cut.
const WIDEST_NAME: f64 = 90.0;
/// The room beyond the longest name of a row, or the longest upright name of a column.
const NAME_GAP: f64 = 8.0;
/// The room above the cells for names that are level.
const LEVEL_NAME_ROW: f64 = 22.0;
/// Between an upright name and its column.
const UPRIGHT_NAME_GAP: f64 = 5.0;
/// If the columns are narrower than this, only some of them are named.
const LEAST_NAME_SPACING: f64 = 11.0;

const WIDEST_CELL: f64 = 130.0;
/// A cell has this share of its width as its height, within limits.
const CELL_ASPECT: f64 = 0.7;
const LEAST_CELL_HEIGHT: f64 = 14.0;
const MOST_CELL_HEIGHT: f64 = 36.0;
/// The paper that shows on each side of a cell.
const CELL_INSET: f64 = 0.5;
/// A text must be this much narrower than its column.
const CELL_PADDING: f64 = 3.0;
/// Narrower cells have small text.
const LEAST_WIDTH_FOR_FULL_TEXT: f64 = 44.0;
const SMALL_TEXT_SIZE: f64 = 10.0;
/// A larger map has cells too small for numbers, which its readout gives.
const MOST_CELLS_WITH_NUMBERS: usize = 2500;
/// A value of exactly 0 is shown as a dot of this radius.
const ZERO_RADIUS: f64 = 1.2;

/// The room below the cells for the key.
const KEY_ROW: f64 = 26.0;
/// From the last row down to the middle of the key.
const KEY_DROP: f64 = 16.0;
const KEY_SIZE: f64 = 10.5;

/// A cell's value, if it is known, and further lines for its readout.
type Entry = (Option<f64>, Vec<String>);

/// A matrix whose cells are shaded by their values.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct HeatMap {
    /// The names of the rows.
    pub rows: Vec<String>,
    /// The names of the columns.
    pub columns: Vec<String>,
    pub shading: Shading,
    /// By row, then by column.
    pub cells: Vec<Vec<Entry>>,
}

/// Where the cells of a heat map lie.
struct Grid {
    area: Rect,
    cell_width: f64,
    cell_height: f64,
    /// Whether the names of the columns are turned, because they do not fit side by side.
    has_upright_names: bool,
}

impl Grid {
    /// From the top of `outer` downwards, and no wider than it.
    fn new(map: &HeatMap, outer: Rect) -> Self {
        let rows = map.rows.len() as f64;
        let columns = map.columns.len() as f64;
        let left = outer.left + widest(&map.rows).min(WIDEST_NAME) + NAME_GAP;
        let width = ((outer.right - left) / columns.max(1.0)).min(WIDEST_CELL);
        let height = (CELL_ASPECT * width).clamp(LEAST_CELL_HEIGHT, MOST_CELL_HEIGHT);

        let widest_column_name = widest(&map.columns).min(WIDEST_NAME);
        let has_upright_names = widest_column_name > width - CELL_PADDING;
        let name_row = if has_upright_names {
            widest_column_name + NAME_GAP
        } else {
            LEVEL_NAME_ROW
        };
        let corner = Point::new(left, outer.top + name_row);
        let area = Rect::at(corner, width * columns, height * rows);
        Self {
            area,
            cell_width: area.width() / columns,
            cell_height: area.height() / rows,
            has_upright_names,
        }
    }

    fn cell(&self, row: usize, column: usize) -> Rect {
        let corner = Point {
            x: self.area.left + column as f64 * self.cell_width,
            y: self.area.top + row as f64 * self.cell_height,
        };
        Rect::at(corner, self.cell_width, self.cell_height)
    }

    fn cell_centre(&self, row: usize, column: usize) -> Point {
        let cell = self.cell(row, column);
        Point {
            x: cell.left + self.cell_width / 2.0,
            y: cell.top + self.cell_height / 2.0,
        }
    }

    fn text_size(&self) -> f64 {
        if self.cell_width < LEAST_WIDTH_FOR_FULL_TEXT {
            SMALL_TEXT_SIZE
        } else {
            TEXT_SIZE
        }
    }

    fn fits_in_cell(&self, text: &str) -> bool {
        text_width(text) * self.text_size() / TEXT_SIZE <= self.cell_width - CELL_PADDING
    }
}

impl HeatMap {
    /// `cell(row, column)` gives a cell's value and further lines for its readout. A value that is
    /// not finite counts as unknown.
    pub fn new(
        rows: &[String],
        columns: &[String],
        shading: Shading,
        cell: impl Fn(usize, usize) -> Entry,
    ) -> Self {
        let mut cells = Vec::new();
        for row in 0..rows.len() {
            let mut entries = Vec::new();
            for column in 0..columns.len() {
                let (value, details) = cell(row, column);
                entries.push((finite(value), details));
            }
            cells.push(entries);
        }
        Self {
            rows: rows.to_vec(),
            columns: columns.to_vec(),
            shading,
            cells,
        }
    }

    /// With no name or line of a readout too long to be shown.
    pub(super) fn with_short_texts(&self) -> Self {
        Self::new(
            &short_names(&self.rows),
            &short_names(&self.columns),
            self.shading,
            |row, column| {
                let (value, details) = &self.cells[row][column];
                (*value, short_names(details))
            },
        )
    }

    fn value(&self, row: usize, column: usize) -> Option<f64> {
        let (value, _) = self.cells.get(row)?.get(column)?;
        *value
    }

    pub(super) fn height(&self, width: f64) -> f64 {
        Grid::new(self, Rect::of_size(width, 0.0)).area.bottom + KEY_ROW
    }

    pub(super) fn draw(&self, pen: &mut Pen<impl DrawingBackend>, outer: Rect) {
        let grid = Grid::new(self, outer);
        self.draw_column_names(pen, &grid);
        for (row, name) in self.rows.iter().enumerate() {
            let name_end = Point::new(grid.area.left - NAME_GAP, grid.cell_centre(row, 0).y);
            let name = shortened(name, WIDEST_NAME);
            pen.label(&name, name_end, Align::Right, Ink::Text);
            for column in 0..self.columns.len() {
                self.draw_cell(pen, &grid, row, column);
            }
        }
        let key = shortened(self.shading.key(), outer.width() * TEXT_SIZE / KEY_SIZE);
        let start = Point::new(outer.left, grid.area.bottom + KEY_DROP);
        pen.write(&key, start, Align::Left, KEY_SIZE, pen.colour(Ink::Muted));
    }

    fn draw_column_names(&self, pen: &mut Pen<impl DrawingBackend>, grid: &Grid) {
        let columns_per_name = (LEAST_NAME_SPACING / grid.cell_width).ceil().max(1.0) as usize;
        for (column, name) in self.columns.iter().enumerate().step_by(columns_per_name) {
            let name = shortened(name, WIDEST_NAME);
            let x = grid.area.left + (column as f64 + 0.5) * grid.cell_width;
            if grid.has_upright_names {
                let end = Point::new(x, grid.area.top - UPRIGHT_NAME_GAP - text_width(&name));
                pen.label(&name, end, Align::Upright, Ink::Text);
            } else {
                let centre = Point::new(x, grid.area.top - LEVEL_NAME_ROW / 2.0);
                pen.label(&name, centre, Align::Centre, Ink::Text);
            }
        }
    }

    fn draw_cell(
        &self,
        pen: &mut Pen<impl DrawingBackend>,
        grid: &Grid,
        row: usize,
        column: usize,
    ) {
        let centre = grid.cell_centre(row, column);
        let size = grid.text_size();
        match self.value(row, column) {
            None => pen.write("?", centre, Align::Centre, size, pen.colour(Ink::Muted)),
            Some(0.0) => pen.dot(centre, ZERO_RADIUS, pen.colour(Ink::Muted)),
            Some(value) => {
                let strength = self.shading.strength(value, row == column);
                let fill = pen.theme().shade(strength);
                pen.rect(grid.cell(row, column).inset(CELL_INSET, CELL_INSET), fill);
                if self.rows.len() * self.columns.len() > MOST_CELLS_WITH_NUMBERS {
                    return;
                }
                let texts = self.shading.cell_texts(value);
                if let Some(text) = texts.iter().find(|text| grid.fits_in_cell(text)) {
                    pen.write(text, centre, Align::Centre, size, text_on(fill));
                }
            }
        }
    }

    /// The cell under the pointer, if there is one.
    pub(super) fn readout(&self, outer: Rect, pointer: Point) -> Option<Readout> {
        let area = Grid::new(self, outer).area;
        if !area.contains(pointer) {
            return None;
        }
        let share_down = (pointer.y - area.top) / area.height();
        let share_across = (pointer.x - area.left) / area.width();
        let row = (share_down * self.rows.len() as f64) as usize;
        let column = (share_across * self.columns.len() as f64) as usize;
        let (value, details) = self.cells.get(row)?.get(column)?;

        let value = match *value {
            Some(value) => self.shading.full_text(value),
            None => "unknown".to_owned(),
        };
        let row_name = &self.rows[row];
        let column_name = &self.columns[column];
        let conjunction = self.shading.conjunction();
        let title = format!("{row_name} {conjunction} {column_name}: {value}");
        Some(Readout::plain(title, details.iter().cloned()))
    }

    /// The matrix as numbers.
    pub fn table(&self, title: &str) -> Table {
        let show = |value| self.shading.full_text(value);
        let cell = |row, column| Cell::shown_as(self.value(row, column), show);
        Table::matrix(title, &self.rows, &self.columns, cell)
    }
}
