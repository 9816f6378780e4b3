//! Charts as data, and one way to draw them on any plotters back end.

mod axis;
mod frame;
mod heat;
mod legend;
mod pen;
mod plot;
mod surface;
mod svg;
mod theme;

pub(crate) use axis::Axis;
use frame::Frame;
pub(crate) use heat::{HeatMap, Shading};
use legend::Legend;
use pen::{Pen, PlottersPen, Rect};
pub(crate) use plot::{Datum, Mark, Plot, histogram};
use plotters::prelude::DrawingBackend;
use serde::{Deserialize, Serialize};
pub(crate) use surface::Surface;
pub use theme::Theme;
pub(crate) use theme::{BLUE, Ink, ORANGE, PURPLE, TEAL};

use crate::{Cell, Table};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub title: String,
    pub caption: String,
    pub width: Width,
    body: Body,
}

/// A chart's share of a wide page.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Width {
    Full,
    Half,
    Third,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Body {
    /// One plot, and perhaps flat ones below it with the same x axis.
    Stack(Vec<Plot>),
    /// Small plots in rows. With a number of columns, empty plots keep their places.
    Grid(Vec<Plot>, Option<usize>),
    Heat(HeatMap),
    Surface(Surface),
}

/// Where the parts of a drawn chart lie.
#[derive(Debug, Clone)]
pub struct Drawn {
    outer: Rect,
    theme: Theme,
    /// By the position of their plot.
    frames: Vec<(usize, Frame)>,
}

/// What lies under the pointer.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Readout {
    pub title: String,
    /// Each with the colour of its series, if it has one.
    pub lines: Vec<(Option<[u8; 3]>, String)>,
    /// A vertical line through the values: its x, top and bottom.
    pub rule: Option<[f64; 3]>,
}

const STRIP_HEIGHT: f64 = 104.0;
const SMALL_HEIGHT: f64 = 118.0;
const SMALL_WIDTH: f64 = 116.0;

impl Chart {
    /// A back end is this many times as fine as the CSS pixels in which charts are laid out.
    pub const FINENESS: f64 = pen::FINENESS;

    fn new(title: impl Into<String>, body: Body) -> Self {
        Self {
            title: title.into(),
            caption: String::new(),
            width: Width::Full,
            body,
        }
    }

    pub(crate) fn plot(title: impl Into<String>, plot: Plot) -> Self {
        Self::stack(title, vec![plot])
    }

    pub(crate) fn stack(title: impl Into<String>, plots: Vec<Plot>) -> Self {
        Self::new(title, Body::Stack(plots))
    }

    pub(crate) fn grid(title: impl Into<String>, plots: Vec<Plot>, columns: Option<usize>) -> Self {
        Self::new(title, Body::Grid(plots, columns))
    }

    pub(crate) fn heat(title: impl Into<String>, map: HeatMap) -> Self {
        Self::new(title, Body::Heat(map))
    }

    pub(crate) fn surface(title: impl Into<String>, surface: Surface) -> Self {
        Self::new(title, Body::Surface(surface))
    }

    pub fn can_turn(&self) -> bool {
        matches!(
            &self.body,
            Body::Surface(Surface {
                angles: Some(_),
                ..
            })
        )
    }

    /// A relief turned about its vertical axis and tilted by so many more radians. Any other chart stays as it is.
    pub fn turned(&self, [turn, tilt]: [f64; 2]) -> Self {
        let mut chart = self.clone();
        if let Body::Surface(Surface {
            angles: Some(angles),
            ..
        }) = &mut chart.body
        {
            *angles = [
                angles[0] + turn,
                (angles[1] + tilt).clamp(0.0, std::f64::consts::FRAC_PI_2),
            ];
        }
        chart
    }

    pub(crate) fn half(self) -> Self {
        Self {
            width: Width::Half,
            ..self
        }
    }

    pub(crate) fn third(self) -> Self {
        Self {
            width: Width::Third,
            ..self
        }
    }

    pub(crate) fn caption(self, caption: impl Into<String>) -> Self {
        Self {
            caption: caption.into(),
            ..self
        }
    }

    fn plots(&self) -> &[Plot] {
        match &self.body {
            Body::Stack(plots) | Body::Grid(plots, _) => plots,
            Body::Heat(_) | Body::Surface(_) => &[],
        }
    }

    /// The height in CSS pixels that suits a width.
    pub fn height(&self, width: f64) -> f64 {
        match &self.body {
            Body::Heat(map) => return map.height(width).ceil(),
            Body::Surface(_) => return (0.8 * width).clamp(280.0, 480.0).ceil(),
            _ => {}
        }
        let places = self.places(Rect {
            left: 0.0,
            top: Legend::new(self.plots(), width).height(),
            right: width,
            bottom: 0.0,
        });
        places
            .iter()
            .map(|(_, place)| place.bottom)
            .fold(40.0, f64::max)
            .ceil()
    }

    /// The rectangle of each plot, from the top of `outer` down.
    fn places(&self, outer: Rect) -> Vec<(usize, Rect)> {
        let plots = self.plots();
        if let Body::Grid(_, columns) = self.body {
            let fixed = columns.filter(|&columns| outer.width() / columns as f64 >= SMALL_WIDTH);
            let columns = fixed
                .unwrap_or(((outer.width() / (1.3 * SMALL_WIDTH)) as usize).min(plots.len()))
                .max(1);
            let width = outer.width() / columns as f64;
            let kept =
                (0..plots.len()).filter(|&plot| fixed.is_some() || !plots[plot].layers.is_empty());
            let place = |(slot, plot): (usize, usize)| {
                let (left, top) = (
                    outer.left + (slot % columns) as f64 * width,
                    outer.top + (slot / columns) as f64 * SMALL_HEIGHT,
                );
                (
                    plot,
                    Rect {
                        left,
                        top,
                        right: left + width,
                        bottom: top + SMALL_HEIGHT,
                    },
                )
            };
            return kept
                .enumerate()
                .map(place)
                .filter(|&(plot, _)| !plots[plot].layers.is_empty())
                .collect();
        }
        let main = match plots.first() {
            Some(Plot {
                flipped: true,
                x:
                    Axis {
                        unit: axis::Unit::Names(names),
                        ..
                    },
                ..
            }) => 80.0 + 28.0 * names.len() as f64,
            _ => (0.36 * outer.width()).clamp(260.0, 380.0),
        };
        let top = |plot: usize| {
            outer.top
                + if plot == 0 {
                    0.0
                } else {
                    main + (plot - 1) as f64 * STRIP_HEIGHT
                }
        };
        let bottom = |plot: usize| {
            top(plot + 1)
                + if plot > 0 && plot + 1 == plots.len() {
                    22.0
                } else {
                    0.0
                }
        };
        (0..plots.len())
            .map(|plot| {
                (
                    plot,
                    Rect {
                        top: top(plot),
                        bottom: bottom(plot),
                        ..outer
                    },
                )
            })
            .collect()
    }

    /// Draws at a width in CSS pixels. The back end must scale its coordinates down by [`Self::FINENESS`].
    pub fn draw<B: DrawingBackend>(&self, backend: B, width: f64, theme: Theme) -> Drawn {
        let pen = PlottersPen {
            backend: backend.into(),
            theme,
            font_factor: 1.0,
        };
        self.draw_in(
            &pen,
            Rect {
                left: 0.0,
                top: 0.0,
                right: width,
                bottom: self.height(width),
            },
        )
    }

    fn draw_in(&self, pen: &dyn Pen, outer: Rect) -> Drawn {
        let mut drawn = Drawn {
            outer,
            theme: pen.theme(),
            frames: Vec::new(),
        };
        match &self.body {
            Body::Heat(map) => map.draw(pen, outer),
            Body::Surface(surface) => surface.draw(pen, outer),
            _ => {}
        }
        let (plots, is_stack) = (self.plots(), matches!(self.body, Body::Stack(_)));
        let legend = Legend::new(plots, outer.width());
        legend.draw(pen, outer);
        let places = self.places(Rect {
            top: outer.top + legend.height(),
            ..outer
        });
        let frame = |&(plot, place): &(usize, Rect), margin: f64| {
            Frame::new(
                &plots[plot],
                place,
                margin,
                is_stack && plot + 1 == plots.len(),
            )
        };
        let margin = places
            .iter()
            .map(|place| frame(place, 0.0).inner.left - place.1.left)
            .fold(0.0, f64::max);
        for place in &places {
            let frame = frame(place, margin);
            frame.draw(pen, &plots[place.0], place.1);
            drawn.frames.push((place.0, frame));
        }
        drawn
    }

    pub fn readout(&self, drawn: &Drawn, pointer: (f64, f64)) -> Option<Readout> {
        match &self.body {
            Body::Heat(map) => return map.readout(drawn.outer, pointer),
            Body::Surface(surface) => return surface.readout(drawn.outer, pointer),
            _ => {}
        }
        let (plot, frame) = drawn
            .frames
            .iter()
            .find(|(_, frame)| frame.inner.contains(pointer))?;
        frame.readout(self.plots().get(*plot)?, pointer, drawn.theme)
    }

    /// The chart's numbers.
    pub fn table(&self) -> Table {
        match &self.body {
            Body::Heat(map) => return map.table(&self.title),
            Body::Surface(surface) => return surface.table(&self.title),
            _ => {}
        }
        let mut rows = Vec::new();
        for plot in self.plots() {
            for layer in plot.layers.iter().filter(|layer| layer.mark.has_values()) {
                let name = match (&self.body, layer.name.as_str()) {
                    (_, "") => plot.y.label.clone(),
                    (Body::Grid(..), name) => format!("{}, {name}", plot.y.label),
                    (_, name) => name.to_owned(),
                };
                let row = |&Datum(x, y, low, high): &Datum| {
                    vec![
                        Cell::from(&name),
                        plot.x.cell(Some(x)),
                        plot.y.cell(y),
                        plot.y.cell(low),
                        plot.y.cell(high),
                    ]
                };
                rows.extend(layer.data.iter().map(row));
            }
        }
        let has_limits = rows
            .iter()
            .any(|row| row[3].value.is_some() || row[4].value.is_some());
        let columns = if has_limits { 5 } else { 3 };
        rows.iter_mut().for_each(|row| row.truncate(columns));
        let x = self.plots().first().map_or("", |plot| &plot.x.label);
        Table::new(
            &self.title,
            &["Series", x, "Value", "Lower", "Upper"][..columns],
            rows,
        )
    }
}
