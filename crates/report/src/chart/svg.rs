//! Charts as SVG files.

use plotters::prelude::SVGBackend;

use super::pen::{Align, FINENESS, Pen, PlottersPen, Rect, shortened};
use super::theme::Ink;
use super::{Chart, Theme};

const MARGIN: f64 = 16.0;
const TITLE_ROW: f64 = 28.0;

impl Chart {
    /// The charts one below the other, with their titles, in the light theme.
    pub fn svg<'a>(charts: impl IntoIterator<Item = &'a Self>, width: f64) -> String {
        let charts: Vec<&Self> = charts.into_iter().collect();
        let inner = width - 2.0 * MARGIN;
        let height = (MARGIN
            + charts
                .iter()
                .map(|chart| TITLE_ROW + chart.height(inner) + MARGIN)
                .sum::<f64>())
        .ceil();
        let size = ((width * FINENESS) as u32, (height * FINENESS) as u32);
        let mut svg = String::new();
        {
            // The SVG back end divides every font size by 1.24.
            let pen = PlottersPen {
                backend: SVGBackend::with_string(&mut svg, size).into(),
                theme: Theme::Light,
                font_factor: 1.24,
            };
            pen.rect(
                Rect {
                    left: 0.0,
                    top: 0.0,
                    right: width,
                    bottom: height,
                },
                pen.colour(Ink::Paper),
            );
            let mut top = MARGIN;
            for chart in charts {
                pen.write(
                    &shortened(&chart.title, inner / 1.25),
                    (MARGIN, top + 9.0),
                    Align::Left,
                    15.0,
                    pen.colour(Ink::Text),
                );
                let outer = Rect {
                    left: MARGIN,
                    top: top + TITLE_ROW,
                    right: MARGIN + inner,
                    bottom: top + TITLE_ROW + chart.height(inner),
                };
                chart.draw_in(&pen, outer);
                top = outer.bottom + MARGIN;
            }
        }
        let fine_size = format!("width=\"{}\" height=\"{}\"", size.0, size.1);
        svg.replacen(
            &fine_size,
            &format!("width=\"{width}\" height=\"{height}\" stroke-linejoin=\"round\""),
            1,
        )
    }
}
