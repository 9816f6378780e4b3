//! Where the plots of a chart go.
//!
//! A chart's height follows from its width. So plots are laid out from the top of a rectangle
//! downwards, and the rectangle's bottom plays no part.

use super::axis::Unit;
use super::frame::{BottomLabel, LABEL_ROW};
use super::geometry::{Point, Rect};
use super::plot::Plot;

/// The first plot of a stack has this share of its width as its height, within limits.
const MAIN_ASPECT: f64 = 0.36;
const LEAST_MAIN_HEIGHT: f64 = 260.0;
const MOST_MAIN_HEIGHT: f64 = 380.0;
/// With names down its side it has a row for each instead, and room for its axes.
const NAME_ROW: f64 = 28.0;
const ROOM_AROUND_NAME_ROWS: f64 = 80.0;
/// The height of each further plot of a stack.
const STRIP_HEIGHT: f64 = 104.0;

/// The height of a plot in a grid.
const SMALL_HEIGHT: f64 = 118.0;
/// A grid gives up its number of columns if they would be narrower than this.
const LEAST_SMALL_WIDTH: f64 = 116.0;
/// A grid that chooses its columns makes them at least this wide.
const AMPLE_SMALL_WIDTH: f64 = 1.3 * LEAST_SMALL_WIDTH;

/// The room for one plot, with its ticks and labels.
pub(super) struct Place {
    /// The position of the plot in its chart.
    pub plot: usize,
    pub outer: Rect,
    pub bottom_label: BottomLabel,
}

/// The main plot, and flat strips below it. Only the last one names the shared axis.
pub(super) fn stack(plots: &[Plot], room: Rect) -> Vec<Place> {
    let Some(main) = plots.first() else {
        return Vec::new();
    };
    let main_height = main_height(main, room.width());
    let mut places = Vec::new();
    let mut top = room.top;
    for plot in 0..plots.len() {
        let mut bottom = room.top + (main_height + plot as f64 * STRIP_HEIGHT);
        let is_strip = plot > 0;
        let is_last = plot + 1 == plots.len();
        if is_strip && is_last {
            // A strip is too flat to give up room for the label.
            bottom += LABEL_ROW;
        }
        let bottom_label = if is_last {
            BottomLabel::Shown
        } else {
            BottomLabel::Hidden
        };
        places.push(Place {
            plot,
            outer: Rect {
                top,
                bottom,
                ..room
            },
            bottom_label,
        });
        top = bottom;
    }
    places
}

fn main_height(plot: &Plot, width: f64) -> f64 {
    match &plot.x.unit {
        Unit::Names(names) if plot.flipped => ROOM_AROUND_NAME_ROWS + NAME_ROW * names.len() as f64,
        _ => (MAIN_ASPECT * width).clamp(LEAST_MAIN_HEIGHT, MOST_MAIN_HEIGHT),
    }
}

/// Small plots in rows. An empty plot gets no place, but leaves a gap if the wanted columns fit.
pub(super) fn grid(plots: &[Plot], wanted_columns: Option<usize>, room: Rect) -> Vec<Place> {
    let fixed_columns =
        wanted_columns.filter(|&columns| room.width() / columns as f64 >= LEAST_SMALL_WIDTH);
    let free_columns = ((room.width() / AMPLE_SMALL_WIDTH) as usize).min(plots.len());
    let columns = fixed_columns.unwrap_or(free_columns).max(1);
    let keeps_gaps = fixed_columns.is_some();
    let width = room.width() / columns as f64;

    let mut places = Vec::new();
    for (position, plot) in plots.iter().enumerate() {
        if plot.layers.is_empty() {
            continue;
        }
        let slot = if keeps_gaps { position } else { places.len() };
        let corner = Point {
            x: room.left + (slot % columns) as f64 * width,
            y: room.top + (slot / columns) as f64 * SMALL_HEIGHT,
        };
        places.push(Place {
            plot: position,
            outer: Rect::at(corner, width, SMALL_HEIGHT),
            bottom_label: BottomLabel::Hidden,
        });
    }
    places
}
