//! A function of two variables: from above with contours, or in relief from any angle.

use plotters::style::Color;
use serde::{Deserialize, Serialize};

use super::Readout;
use super::axis::Axis;
use super::frame::Frame;
use super::pen::{Align, Pen, Rect, Spot};
use super::plot::Plot;
use super::theme::{Ink, ORANGE, blend, text_on};
use crate::format::fixed;
use crate::{Cell, Table};

/// The colours end this far below the top, so that the peak keeps its shape.
const DEPTH: f64 = 20.0;
/// Viridis.
const COLOURS: [u32; 6] = [0x440154, 0x414487, 0x2A788E, 0x22A884, 0x7AD151, 0xFDE725];

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Surface {
    pub names: [String; 2],
    /// Evenly spaced, two or more each.
    pub grid: [Vec<f64>; 2],
    /// A row for each y.
    pub heights: Vec<Vec<Option<f64>>>,
    pub contours: Vec<(f64, String)>,
    pub peak: Option<[f64; 2]>,
    /// In relief: the turn about the vertical axis and the tilt, in radians.
    pub angles: Option<[f64; 2]>,
}

impl Surface {
    /// The highest value, and how far the colours reach below it.
    fn relief(&self) -> (f64, f64) {
        let (least, most) = self
            .heights
            .iter()
            .flatten()
            .flatten()
            .fold((f64::MAX, f64::MIN), |(least, most), &own| {
                (least.min(own), most.max(own))
            });
        (most, (most - least).clamp(1e-6, DEPTH))
    }

    /// A value at a fractional position in a grid.
    fn at(&self, axis: usize, position: f64) -> f64 {
        self.grid[axis][0] + position * (self.grid[axis][1] - self.grid[axis][0])
    }

    fn position(&self, axis: usize, value: f64) -> f64 {
        (value - self.grid[axis][0]) / (self.grid[axis][1] - self.grid[axis][0])
    }

    fn plot(&self) -> Plot {
        let [x, y] = [0, 1].map(|axis| {
            let [first, last] =
                [-0.5, self.grid[axis].len() as f64 - 0.5].map(|position| self.at(axis, position));
            Axis::new(&self.names[axis]).range([first.min(last), first.max(last)])
        });
        Plot::new(x, y)
    }

    /// The squares between four defined values: column, row, and the corners going round.
    fn squares(&self) -> impl Iterator<Item = [(Spot, f64); 4]> {
        let corner = |column: usize, row: usize| {
            Some(((column as f64, row as f64), self.heights[row][column]?))
        };
        let square = move |(x, y): (usize, usize)| {
            Some([
                corner(x, y)?,
                corner(x + 1, y)?,
                corner(x + 1, y + 1)?,
                corner(x, y + 1)?,
            ])
        };
        (0..self.grid[1].len() - 1)
            .flat_map(|y| (0..self.grid[0].len() - 1).map(move |x| (x, y)))
            .filter_map(square)
    }

    pub(super) fn draw(&self, pen: &dyn Pen, outer: Rect) {
        match self.angles {
            Some(angles) => self.draw_relief(pen, outer, angles),
            None => self.draw_from_above(pen, outer),
        }
    }

    fn draw_from_above(&self, pen: &dyn Pen, outer: Rect) {
        let (plot, (top, depth)) = (self.plot(), self.relief());
        let frame = Frame::new(&plot, outer, 0.0, true);
        frame.draw_axes(pen, &plot, outer);
        let place = |(x, y): Spot| frame.at(self.at(0, x), self.at(1, y));
        for (y, row) in (0..).map(f64::from).zip(&self.heights) {
            for (x, height) in (0..)
                .map(f64::from)
                .zip(row)
                .filter_map(|(x, height)| Some((x, (*height)?)))
            {
                // The cells overlap a little, or the paper would show between them.
                let corners = [(-0.5, -0.5), (0.6, -0.5), (0.6, 0.6), (-0.5, 0.6)];
                pen.fill(
                    &corners.map(|(right, up)| place((x + right, y + up))),
                    blend(&COLOURS, 1.0 - (top - height) / depth),
                );
            }
        }
        for (rank, (level, label)) in self.contours.iter().enumerate() {
            let ink = text_on(blend(&COLOURS, 1.0 - (top - level) / depth));
            let pieces: Vec<[Spot; 2]> = self
                .squares()
                .flat_map(|square| crossings(&square, *level))
                .map(|piece| piece.map(place))
                .collect();
            pieces
                .iter()
                .for_each(|piece| pen.line(piece, ink.mix(0.75), 1.0));
            // Labels go to different sides, so that close contours keep theirs apart.
            let (across, down) = [(0.0, 1.0), (-1.0, 0.0), (1.0, 0.0), (0.0, -1.0)][rank % 4];
            if let Some((x, y)) = pieces
                .iter()
                .map(|piece| piece[0])
                .max_by(|a, b| (a.0 * across + a.1 * down).total_cmp(&(b.0 * across + b.1 * down)))
            {
                let inner = frame.inner;
                let spot = (
                    (x + 14.0 * across)
                        .min(inner.right - 15.0)
                        .max(inner.left + 15.0),
                    (y + 7.0 * down)
                        .min(inner.bottom - 7.0)
                        .max(inner.top + 7.0),
                );
                pen.write(label, spot, Align::Centre, 10.0, ink);
            }
        }
        if let Some([x, y]) = self.peak.filter(|peak| self.holds(*peak)) {
            mark(pen, frame.at(x, y));
        }
    }

    fn holds(&self, point: [f64; 2]) -> bool {
        (0..2).all(|axis| {
            (-0.5..self.grid[axis].len() as f64 - 0.5).contains(&self.position(axis, point[axis]))
        })
    }

    fn draw_relief(&self, pen: &dyn Pen, outer: Rect, [turn, tilt]: [f64; 2]) {
        let ((top, depth), last) = (
            self.relief(),
            [0, 1].map(|axis| self.grid[axis].len() as f64 - 1.0),
        );
        let (size, share) = (
            0.56 * outer.width().min(outer.height() * 1.08),
            |height: f64| (1.0 - (top - height) / depth).max(0.0),
        );
        // Gives the spot on the page, and the distance from the eye.
        let project = |(x, y): Spot, height: f64| {
            let (x, y, z) = (x / last[0] - 0.5, y / last[1] - 0.5, 0.7 * (height - 0.4));
            let (across, away) = (
                x * turn.cos() - y * turn.sin(),
                x * turn.sin() + y * turn.cos(),
            );
            (
                (
                    (outer.left + outer.right) / 2.0 + size * across,
                    (outer.top + outer.bottom) / 2.0 - size * (away * tilt.sin() + z * tilt.cos()),
                ),
                away,
            )
        };
        let floor = [
            (0.0, 0.0),
            (last[0], 0.0),
            (last[0], last[1]),
            (0.0, last[1]),
            (0.0, 0.0),
        ];
        pen.line(
            &floor.map(|corner| project(corner, 0.0).0),
            pen.colour(Ink::Muted),
            1.0,
        );
        let mut squares: Vec<_> = self
            .squares()
            .map(|square| (project(square[0].0, 0.0).1, square))
            .collect();
        squares.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, square) in squares {
            let outline =
                [0, 1, 2, 3, 0].map(|corner| project(square[corner].0, share(square[corner].1)).0);
            let colour = blend(
                &COLOURS,
                square.iter().map(|corner| share(corner.1)).sum::<f64>() / 4.0,
            );
            pen.fill(&outline, colour);
            pen.line(
                &outline,
                plotters::style::RGBAColor(
                    colour.0 / 8 * 7,
                    colour.1 / 8 * 7,
                    colour.2 / 8 * 7,
                    1.0,
                ),
                0.6,
            );
            for (level, _) in &self.contours {
                crossings(&square, *level).for_each(|piece| {
                    pen.line(
                        &piece.map(|spot| project(spot, share(*level)).0),
                        text_on(colour).mix(0.7),
                        1.0,
                    )
                });
            }
        }
        if let Some(peak) = self.peak.filter(|peak| self.holds(*peak)) {
            mark(
                pen,
                project((self.position(0, peak[0]), self.position(1, peak[1])), 1.0).0,
            );
        }
        for (axis, faces_start) in [(0, turn.cos() > 0.0), (1, turn.sin() > 0.0)] {
            // Each axis is labelled on the floor's edge that faces the eye.
            let spot = |along: f64, out: f64| {
                let (along, aside) = (
                    along * last[axis],
                    if faces_start { -out } else { 1.0 + out } * last[1 - axis],
                );
                project(
                    if axis == 0 {
                        (along, aside)
                    } else {
                        (aside, along)
                    },
                    0.0,
                )
                .0
            };
            pen.label(&self.names[axis], spot(0.5, 0.2), Align::Centre, Ink::Text);
            [0.1, 0.9].into_iter().for_each(|along| {
                pen.label(
                    &crate::format::number(self.at(axis, along * last[axis])),
                    spot(along, 0.12),
                    Align::Centre,
                    Ink::Muted,
                )
            });
        }
    }

    pub(super) fn readout(&self, outer: Rect, pointer: Spot) -> Option<Readout> {
        let frame = Some(Frame::new(&self.plot(), outer, 0.0, true))
            .filter(|frame| self.angles.is_none() && frame.inner.contains(pointer))?;
        let distance = |axis: usize, value: f64| {
            if axis == 0 {
                frame.at(value, 0.0).0 - pointer.0
            } else {
                frame.at(0.0, value).1 - pointer.1
            }
            .abs()
        };
        let nearest = |axis: usize| {
            (0..self.grid[axis].len()).min_by(|&a, &b| {
                distance(axis, self.grid[axis][a]).total_cmp(&distance(axis, self.grid[axis][b]))
            })
        };
        let cell = [nearest(0)?, nearest(1)?];
        let title = self.heights[cell[1]][cell[0]].map_or("Undefined".to_owned(), |height| {
            format!(
                "Log-likelihood {} ({} below the top)",
                fixed(height, 2),
                fixed(self.relief().0 - height, 2)
            )
        });
        Some(Readout {
            title,
            lines: (0..2)
                .map(|axis| {
                    (
                        None,
                        format!(
                            "{}: {}",
                            self.names[axis],
                            crate::format::number(self.grid[axis][cell[axis]])
                        ),
                    )
                })
                .collect(),
            rule: None,
        })
    }

    pub(super) fn table(&self, title: &str) -> Table {
        let row = |(&y, row): (&f64, &Vec<Option<f64>>)| {
            self.grid[0]
                .iter()
                .zip(row)
                .map(|(&x, &height)| {
                    [
                        Cell::number(x),
                        Cell::number(y),
                        Cell::shown_as(height, |height| fixed(height, 3)),
                    ]
                })
                .collect::<Vec<_>>()
        };
        Table::new(
            title,
            [&self.names[0], &self.names[1], "Log-likelihood"],
            self.grid[1].iter().zip(&self.heights).flat_map(row),
        )
    }
}

fn mark(pen: &dyn Pen, spot: Spot) {
    pen.dot(spot, 5.0, pen.colour(Ink::Paper));
    pen.dot(spot, 3.5, pen.colour(ORANGE));
}

/// The pieces of a contour within a square, by marching squares.
fn crossings(square: &[(Spot, f64); 4], level: f64) -> impl Iterator<Item = [Spot; 2]> + use<> {
    let crossing = |edge: usize| {
        let ((from, low), (to, high)) = (square[edge], square[(edge + 1) % 4]);
        let share = (level - low) / (high - low);
        ((low < level) != (high < level)).then_some((
            from.0 + share * (to.0 - from.0),
            from.1 + share * (to.1 - from.1),
        ))
    };
    let spots: Vec<Spot> = (0..4).filter_map(crossing).collect();
    (0..spots.len() / 2).map(move |piece| [spots[2 * piece], spots[2 * piece + 1]])
}
