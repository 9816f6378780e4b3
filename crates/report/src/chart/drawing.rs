//! A whole chart at a given width: its height, its picture, and what lies under the pointer.

use std::ops::Range;

use plotters::prelude::DrawingBackend;

use super::frame::Frame;
use super::geometry::{Point, Rect};
use super::layout::{self, Place};
use super::legend::Legend;
use super::pen::{self, Pen};
use super::{Body, Chart, Readout, Surface, Theme, marks};

/// The height of a chart that has nothing to show.
const LEAST_HEIGHT: f64 = 40.0;

/// Where the parts of a drawn chart lie. [`Chart::readout`] needs it.
#[derive(Debug, Clone)]
pub struct Drawn {
    outer: Rect,
    theme: Theme,
    /// Empty for a heat map or a surface.
    plots: Vec<FramedPlot>,
    effort: usize,
}

impl Drawn {
    /// How much work the whole chart is to draw, counted in small shapes.
    #[doc(hidden)]
    pub fn effort(&self) -> usize {
        self.effort
    }
}

#[derive(Debug, Clone)]
struct FramedPlot {
    /// The position of the plot in its chart.
    position: usize,
    frame: Frame,
}

impl Chart {
    /// A back end is this many times as fine as the CSS pixels in which charts are laid out.
    pub const FINENESS: f64 = pen::FINENESS;

    /// The height that suits a width, both in CSS pixels. It is a whole number.
    pub fn height(&self, width: f64) -> f64 {
        let height = match &self.body {
            Body::Heat(map) => map.height(width),
            Body::Surface(_) => Surface::height(width),
            Body::Stack(plots) | Body::Grid(plots, _) => {
                let legend = Legend::new(plots, width);
                let places = self.places_below(&legend, Rect::of_size(width, 0.0));
                let bottoms = places.iter().map(|place| place.outer.bottom);
                bottoms.fold(LEAST_HEIGHT, f64::max)
            }
        };
        height.ceil()
    }

    /// Draws at a width in CSS pixels, and at the [height](Self::height) that suits it.
    ///
    /// The back end must scale its coordinates down by [`Self::FINENESS`].
    pub fn draw<B: DrawingBackend>(&self, backend: B, width: f64, theme: Theme) -> Drawn {
        self.draw_stage(backend, width, theme, 0..usize::MAX)
    }

    /// As [`Self::draw`], but only the shapes within one stretch of the [effort](Drawn::effort).
    /// Stretches that follow each other make up the whole picture.
    #[doc(hidden)]
    pub fn draw_stage<B: DrawingBackend>(
        &self,
        backend: B,
        width: f64,
        theme: Theme,
        stage: Range<usize>,
    ) -> Drawn {
        let outer = Rect::of_size(width, self.height(width));
        self.draw_in(&mut Pen::new(backend, theme).with_stage(stage), outer)
    }

    /// What lies under the pointer, if anything does.
    ///
    /// `pointer` is its x and y in CSS pixels from the chart's top left corner.
    pub fn readout(&self, drawn: &Drawn, pointer: (f64, f64)) -> Option<Readout> {
        let (x, y) = pointer;
        let pointer = Point { x, y };
        match &self.body {
            Body::Heat(map) => map.readout(drawn.outer, pointer),
            Body::Surface(surface) => surface.readout(drawn.outer, pointer),
            Body::Stack(plots) | Body::Grid(plots, _) => {
                let is_hovered = |plot: &&FramedPlot| plot.frame.inner.contains(pointer);
                let hovered = drawn.plots.iter().find(is_hovered)?;
                let plot = plots.get(hovered.position)?;
                Readout::of_plot(plot, &hovered.frame, pointer, drawn.theme)
            }
        }
    }

    pub(super) fn draw_in(&self, pen: &mut Pen<impl DrawingBackend>, outer: Rect) -> Drawn {
        let mut drawn = Drawn {
            outer,
            theme: pen.theme(),
            plots: Vec::new(),
            effort: 0,
        };
        match &self.body {
            Body::Heat(map) => map.draw(pen, outer),
            Body::Surface(surface) => surface.draw(pen, outer),
            Body::Stack(plots) | Body::Grid(plots, _) => {
                let legend = Legend::new(plots, outer.width());
                legend.draw(pen, outer);
                drawn.plots = self.frames_below(&legend, outer);
                for FramedPlot { position, frame } in &drawn.plots {
                    let plot = &plots[*position];
                    frame.draw_axes(pen, plot);
                    marks::draw_layers(pen, frame, plot);
                }
            }
        }
        drawn.effort = pen.effort();
        drawn
    }

    fn places_below(&self, legend: &Legend<'_>, outer: Rect) -> Vec<Place> {
        let room = Rect {
            top: outer.top + legend.height(),
            ..outer
        };
        match &self.body {
            Body::Stack(plots) => layout::stack(plots, room),
            Body::Grid(plots, columns) => layout::grid(plots, *columns, room),
            Body::Heat(_) | Body::Surface(_) => Vec::new(),
        }
    }

    /// All frames get the left margin of the one that needs most, so that they line up.
    fn frames_below(&self, legend: &Legend<'_>, outer: Rect) -> Vec<FramedPlot> {
        let framed = |place: &Place| FramedPlot {
            position: place.plot,
            frame: Frame::new(&self.plots()[place.plot], place.outer, place.bottom_label),
        };
        let places = self.places_below(legend, outer);
        let mut plots: Vec<FramedPlot> = places.iter().map(framed).collect();
        let margins = plots.iter().map(|plot| plot.frame.left_margin());
        let widest_margin = margins.fold(0.0, f64::max);
        for plot in &mut plots {
            plot.frame.set_left_margin(widest_margin);
        }
        plots
    }
}

#[cfg(test)]
mod tests {
    use plotters::prelude::SVGBackend;

    use super::*;
    use crate::chart::{Axis, BLUE, Mark, Plot};

    /// The elements of an SVG that has one stage of a chart, and the chart's effort.
    fn shapes(chart: &Chart, stage: Range<usize>) -> (String, usize) {
        let mut svg = String::new();
        let backend = SVGBackend::with_string(&mut svg, (1, 1));
        let drawn = chart.draw_stage(backend, 600.0, Theme::Light, stage);
        let (_, elements) = svg.split_once('\n').unwrap();
        (elements.replace("</svg>\n", ""), drawn.effort())
    }

    #[test]
    fn the_stages_of_a_chart_make_up_its_picture() {
        let points = || (0..300).map(f64::from).map(|x| (x, x.sin()));
        let plot = Plot::new(Axis::new("x"), Axis::new("y"))
            .with(Mark::Dots, "Dots", BLUE, points())
            .with(Mark::Line, "Line", BLUE, points());
        let chart = Chart::plot("Stages", plot);
        let (whole, effort) = shapes(&chart, 0..usize::MAX);
        let starts = (0..effort).step_by(100);
        let stages: Vec<String> = starts.map(|at| shapes(&chart, at..at + 100).0).collect();
        assert!(
            stages
                .iter()
                .all(|stage| stage.matches("<circle").count() <= 100)
        );
        assert_eq!(stages.concat(), whole);
    }
}
