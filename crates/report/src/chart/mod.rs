//! Charts as data, and one way to draw them on any plotters back end.
//!
//! A report describes a [`Chart`] by its numbers alone: a [`Plot`] or several, a [`HeatMap`] or a
//! [`Surface`]. Sizes and colours are settled only when the chart is drawn, at a width and in a
//! [`Theme`]. All lengths are in CSS pixels.
//!
//! A plot is drawn in these steps:
//!
//! 1. `layout` gives it a rectangle below the `legend`.
//! 2. `span` settles the range of each axis, and `ticks` finds the round values in it.
//! 3. `frame` maps values to pixels and draws the axes.
//! 4. `marks` draws the layers, with a `pen`.
//!
//! A chart holds all its numbers. What is drawn on the page or into a file is its `picture`, whose
//! size has a bound.

mod axis;
mod drawing;
mod frame;
mod geometry;
mod heat;
mod layout;
mod legend;
mod lettering;
mod marks;
mod numbers;
mod pen;
mod picture;
mod plot;
mod readout;
mod shading;
mod span;
mod surface;
mod svg;
mod theme;
mod thinning;
mod ticks;

use serde::{Deserialize, Serialize};

pub(crate) use axis::Axis;
pub use drawing::Drawn;
pub(crate) use heat::HeatMap;
pub(crate) use plot::{Datum, Mark, Plot, histogram};
pub use readout::Readout;
pub(crate) use shading::Shading;
pub(crate) use surface::Surface;
pub(crate) use svg::MOST_PLOTS_OF_SVG;
pub use theme::Theme;
pub(crate) use theme::{BLUE, Ink, ORANGE, PURPLE, TEAL};

/// No screen is wide enough for more small plots side by side.
const MOST_GRID_COLUMNS: usize = 15;

/// A picture as plain data, which can be drawn at any width, or listed as a table.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    /// Stands above the chart. [`Self::svg`] draws it, but [`Self::draw`] leaves it to the caller.
    pub title: String,
    /// Says how to read the chart, and may be empty. It is never drawn.
    pub caption: String,
    /// How much of a wide page the chart asks for.
    pub width: Width,
    #[serde(default)]
    omission: String,
    body: Body,
}

/// A chart's share of a wide page.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Width {
    /// A row to itself.
    Full,
    /// Two charts to a row.
    Half,
    /// Three charts to a row.
    Third,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
enum Body {
    /// One plot, and perhaps flat ones below it with the same x axis.
    Stack(Vec<Plot>),
    /// Small plots in rows, and the number of columns if it matters.
    Grid(Vec<Plot>, Option<usize>),
    Heat(HeatMap),
    Surface(Surface),
}

impl Chart {
    fn new(title: impl Into<String>, body: Body) -> Self {
        Self {
            title: title.into(),
            caption: String::new(),
            width: Width::Full,
            omission: String::new(),
            body,
        }
    }

    /// A single plot.
    pub(crate) fn plot(title: impl Into<String>, plot: Plot) -> Self {
        Self::stack(title, vec![plot])
    }

    /// The first plot at full height, and the others as flat strips below it.
    pub(crate) fn stack(title: impl Into<String>, plots: Vec<Plot>) -> Self {
        Self::new(title, Body::Stack(plots))
    }

    /// Small plots in rows. If `columns` is given and so many fit, empty plots keep their places.
    pub(crate) fn grid(
        title: impl Into<String>,
        mut plots: Vec<Plot>,
        columns: Option<usize>,
    ) -> Self {
        let columns = columns.filter(|&columns| columns <= MOST_GRID_COLUMNS);
        if columns.is_none() {
            plots.retain(|plot| !plot.layers.is_empty());
        }
        Self::new(title, Body::Grid(plots, columns))
    }

    /// A matrix with shaded cells.
    pub(crate) fn heat(title: impl Into<String>, map: HeatMap) -> Self {
        Self::new(title, Body::Heat(map))
    }

    /// A log-likelihood over two parameters.
    pub(crate) fn surface(title: impl Into<String>, surface: Surface) -> Self {
        Self::new(title, Body::Surface(surface))
    }

    /// Asks for half of a wide page.
    pub(crate) fn half(mut self) -> Self {
        self.width = Width::Half;
        self
    }

    /// Asks for a third of a wide page.
    pub(crate) fn third(mut self) -> Self {
        self.width = Width::Third;
        self
    }

    /// Sets the text below the chart.
    pub(crate) fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    /// Says which of the result's numbers the chart leaves out, unless the sentence is empty.
    pub(crate) fn omitting(mut self, sentence: impl Into<String>) -> Self {
        self.omission = sentence.into();
        self
    }

    /// Says which of the result's numbers the chart leaves out. Empty if it has all.
    /// [`Self::svg`] draws it, but [`Self::draw`] leaves it to the caller.
    pub fn omission(&self) -> &str {
        &self.omission
    }

    /// Whether this is a surface in relief, which [`Self::turned`] shows from another side.
    pub fn can_turn(&self) -> bool {
        matches!(&self.body, Body::Surface(surface) if surface.is_in_relief())
    }

    /// A relief turned about its vertical axis and tilted by so many more radians.
    /// Any other chart stays as it is.
    pub fn turned(&self, [turn, tilt]: [f64; 2]) -> Self {
        let mut chart = self.clone();
        if let Body::Surface(surface) = &mut chart.body {
            surface.turn_by(turn, tilt);
        }
        chart
    }

    fn plots(&self) -> &[Plot] {
        match &self.body {
            Body::Stack(plots) | Body::Grid(plots, _) => plots,
            Body::Heat(_) | Body::Surface(_) => &[],
        }
    }
}
