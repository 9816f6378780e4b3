//! Charts as SVG files.

use plotters::prelude::{DrawingBackend, SVGBackend};

use super::geometry::{Point, Rect};
use super::lettering::{TEXT_SIZE, shortened};
use super::pen::{Align, FINENESS, Pen};
use super::theme::Ink;
use super::{Chart, Theme};

/// Around the charts and between them.
const MARGIN: f64 = 16.0;
const TITLE_ROW: f64 = 28.0;
const TITLE_SIZE: f64 = 15.0;
/// From the top of a title's row down to the middle of its text.
const TITLE_DROP: f64 = 9.0;
/// Below a chart, for the sentence on what it leaves out.
const OMISSION_ROW: f64 = 20.0;
/// So many small plots take about 5 MB.
pub(crate) const MOST_PLOTS_OF_SVG: usize = 1000;
/// The SVG back end divides every font size by this.
const FONT_FACTOR: f64 = 1.24;

impl Chart {
    /// An SVG file of this width in CSS pixels. It has the charts one below the other, with their
    /// titles, in the light theme.
    ///
    /// Long curves and fine surfaces are thinned, and a grid ends after 1,000 plots. A line below
    /// the chart then says so.
    pub fn svg<'a>(charts: impl IntoIterator<Item = &'a Self>, width: f64) -> String {
        let picture = |chart: &Self| chart.picture(MOST_PLOTS_OF_SVG, 0);
        let charts: Vec<Self> = charts.into_iter().map(picture).collect();
        let chart_width = width - 2.0 * MARGIN;
        let room =
            |chart: &Self| TITLE_ROW + chart.height(chart_width) + chart.omission_height() + MARGIN;
        let height = (MARGIN + charts.iter().map(room).sum::<f64>()).ceil();
        let fine_width = (width * FINENESS) as u32;
        let fine_height = (height * FINENESS) as u32;

        let mut svg = String::new();
        let backend = SVGBackend::with_string(&mut svg, (fine_width, fine_height));
        let mut pen = Pen::new(backend, Theme::Light).with_font_factor(FONT_FACTOR);
        pen.rect(Rect::of_size(width, height), pen.colour(Ink::Paper));
        let mut top = MARGIN;
        for chart in charts {
            chart.draw_title(&mut pen, top, chart_width);
            let corner = Point::new(MARGIN, top + TITLE_ROW);
            let outer = Rect::at(corner, chart_width, chart.height(chart_width));
            chart.draw_in(&mut pen, outer);
            chart.draw_omission(&mut pen, outer);
            top = outer.bottom + chart.omission_height() + MARGIN;
        }
        // The back end closes the file when it is dropped.
        drop(pen);

        // The view box keeps the fine size, so giving the true size scales the picture down.
        let fine_size = format!(r#"width="{fine_width}" height="{fine_height}""#);
        let attributes = format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#);
        svg.replacen(&fine_size, &attributes, 1)
    }

    fn omission_height(&self) -> f64 {
        if self.omission.is_empty() {
            0.0
        } else {
            OMISSION_ROW
        }
    }

    fn draw_omission(&self, pen: &mut Pen<impl DrawingBackend>, chart: Rect) {
        if !self.omission.is_empty() {
            let start = Point::new(chart.left, chart.bottom + OMISSION_ROW / 2.0);
            let sentence = shortened(&self.omission, chart.width());
            pen.label(&sentence, start, Align::Left, Ink::Muted);
        }
    }

    fn draw_title(&self, pen: &mut Pen<impl DrawingBackend>, top: f64, width: f64) {
        let enlargement = TITLE_SIZE / TEXT_SIZE;
        let title = shortened(&self.title, width / enlargement);
        let start = Point::new(MARGIN, top + TITLE_DROP);
        let colour = pen.colour(Ink::Text);
        pen.write(&title, start, Align::Left, TITLE_SIZE, colour);
    }
}
