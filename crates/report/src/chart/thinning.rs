//! Leaves out those points of a layer that would not change its looks.
//!
//! The plot is cut into columns, and for loose marks into rows too. A curve keeps the highest and
//! the lowest point of each column, and loose marks keep one of each cell. The grid gets coarser
//! until few enough points are left. No point is ever moved or averaged.

use std::collections::HashSet;

use super::plot::{Datum, Layer, Mark, Plot};
use super::span::Span;

/// The first grid that is tried has so many columns: more than a chart has pixels.
const MOST_COLUMNS: f64 = 2000.0;
/// Each further grid has this share of the columns of the one before.
const COARSENING: f64 = 0.8;
/// A plot is about half as high as it is wide.
const ROWS_PER_COLUMN: f64 = 0.5;

type Coordinate = fn(&Datum) -> Option<f64>;

/// What a datum has along the y axis.
const HEIGHTS: [Coordinate; 3] = [|datum| datum.y, |datum| datum.lower, |datum| datum.upper];

/// Where the data of a plot lie, as shares of its axes.
#[derive(Clone, Copy)]
pub(super) struct Thinner {
    x: Span,
    y: Span,
}

impl Thinner {
    pub fn new(plot: &Plot) -> Self {
        Self {
            x: Span::new(&plot.x, plot.x_values(), 0.0),
            y: Span::new(&plot.y, plot.y_values(), 0.0),
        }
    }

    /// At most `most` of a layer's data, in their order. The ends and the extremes are among them,
    /// even if that takes more.
    pub fn thinned(self, layer: &Layer, most: usize) -> Vec<Datum> {
        if layer.data.len() <= most {
            return layer.data.clone();
        }
        // The coarser grids start from what the finest leaves, since that is much less.
        let finest = self.sifted(layer.mark, &layer.data, MOST_COLUMNS);
        let mut kept = finest.clone();
        let mut columns = MOST_COLUMNS;
        while kept.len() > most && columns > 1.0 {
            columns = (columns * COARSENING).floor();
            kept = self.sifted(layer.mark, &finest, columns);
        }
        kept
    }

    fn sifted(self, mark: Mark, data: &[Datum], columns: f64) -> Vec<Datum> {
        let mut positions = match mark {
            Mark::Line | Mark::Thin | Mark::Dashed | Mark::Steps | Mark::Area | Mark::Bars => {
                self.outline_of_curve(data, columns)
            }
            Mark::Dots | Mark::Boxes | Mark::Rug | Mark::Level | Mark::Marker => {
                self.one_in_each_cell(data, columns)
            }
            // The upper limit of a zone is an x, and no report has many.
            Mark::Zone => return data.to_vec(),
        };
        positions.extend([0, data.len() - 1]);
        positions.extend(extremes(data, |datum| Some(datum.x)));
        for height in HEIGHTS {
            positions.extend(extremes(data, height));
        }
        positions.sort_unstable();
        positions.dedup();
        positions.iter().map(|&position| data[position]).collect()
    }

    /// The positions of the points that shape a curve and its band.
    fn outline_of_curve(self, data: &[Datum], columns: f64) -> Vec<usize> {
        // A curve that turns back could enter a column any number of times, so it is cut evenly.
        let is_rising = data.is_sorted_by(|a, b| a.x <= b.x);
        let column_of = |position: usize| {
            if is_rising {
                slot(self.x.share(data[position].x), columns)
            } else {
                slot(position as f64 / data.len() as f64, columns)
            }
        };
        let has_band = data.iter().any(|datum| datum.limits().is_some());
        let mut positions = Vec::new();
        let mut start = 0;
        while start < data.len() {
            let column = column_of(start);
            let next = (start..data.len()).find(|&position| column_of(position) != column);
            let end = next.unwrap_or(data.len());
            for position in outline_of_column(&data[start..end], has_band) {
                positions.push(start + position);
            }
            // A segment that skips a column is long enough to be seen, so both its ends stay.
            if next.is_some_and(|next| column_of(next) > column + 1) {
                positions.extend([end - 1, end]);
            }
            start = end;
        }
        positions
    }

    /// The position of the first mark in each cell. Marks with other whiskers are others.
    fn one_in_each_cell(self, data: &[Datum], columns: f64) -> Vec<usize> {
        let rows = (ROWS_PER_COLUMN * columns).ceil();
        let mut taken_cells = HashSet::new();
        let mut positions = Vec::new();
        for (position, datum) in data.iter().enumerate() {
            let column = slot(self.x.share(datum.x), columns);
            let rows = HEIGHTS.map(|height| height(datum).map(|y| slot(self.y.share(y), rows)));
            if taken_cells.insert((column, rows)) {
                positions.push(position);
            }
        }
        positions
    }
}

/// Which of `count` equal parts of an axis a share lies in. What lies before the axis is in part
/// -1, and what lies at its end or beyond in part `count`.
fn slot(share: f64, count: f64) -> i32 {
    (share * count).floor().clamp(-1.0, count) as i32
}

/// The positions of the lowest and highest value, of the band's edges, and of the first gaps.
fn outline_of_column(data: &[Datum], has_band: bool) -> Vec<usize> {
    let mut positions = Vec::from_iter(extremes(data, |datum| datum.y));
    if data.iter().any(|datum| datum.y.is_some()) || !has_band {
        positions.extend(data.iter().position(|datum| datum.y.is_none()));
    }
    if has_band {
        positions.extend(extremes(data, |datum| datum.lower).next());
        positions.extend(extremes(data, |datum| datum.upper).last());
        positions.extend(data.iter().position(|datum| datum.limits().is_none()));
    }
    positions
}

/// The position of the first least value and then that of the last greatest, if there is any value.
fn extremes(data: &[Datum], coordinate: Coordinate) -> impl Iterator<Item = usize> + use<> {
    let values = || {
        let numbered = data.iter().enumerate();
        numbered.filter_map(|(position, datum)| Some((position, coordinate(datum)?)))
    };
    let least = values().min_by(|(_, a), (_, b)| a.total_cmp(b));
    let greatest = values().max_by(|(_, a), (_, b)| a.total_cmp(b));
    least
        .into_iter()
        .chain(greatest)
        .map(|(position, _)| position)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{Axis, BLUE};

    const POINTS: u32 = 100_000;
    const MOST: usize = 1000;

    /// The data, and what is left of them.
    fn thin(mark: Mark, datum: impl Fn(f64) -> Datum) -> (Vec<Datum>, Vec<Datum>) {
        let data = (0..POINTS).map(f64::from).map(datum);
        let mut plot = Plot::new(Axis::new("x"), Axis::new("y")).with(mark, "", BLUE, data);
        let kept = Thinner::new(&plot).thinned(&plot.layers[0], MOST);
        assert!(kept.len() <= MOST, "{} points are left", kept.len());
        (plot.layers.remove(0).data, kept)
    }

    /// Between 0 and 1, without a pattern.
    fn noise(x: f64) -> f64 {
        (x.sin() * 43_758.545).rem_euclid(1.0)
    }

    /// The height of the line through the points.
    fn height_at(data: &[Datum], x: f64) -> f64 {
        let next = data.partition_point(|datum| datum.x < x).max(1);
        let (from, to) = (data[next - 1], data[next]);
        let share = (x - from.x) / (to.x - from.x);
        from.y.unwrap() + share * (to.y.unwrap() - from.y.unwrap())
    }

    #[test]
    fn a_smooth_curve_moves_by_less_than_a_tenth_of_a_pixel() {
        let (data, kept) = thin(Mark::Line, |x| Datum::new(x, (x / 5000.0).sin()));
        let pixel = 2.0 / 400.0;
        for datum in &data {
            assert!((height_at(&kept, datum.x) - datum.y.unwrap()).abs() < 0.1 * pixel);
        }
    }

    #[test]
    fn noise_keeps_its_ends_and_every_spike() {
        let spikes = [
            (7.0, 5.0),
            (31_234.0, -3.0),
            (60_001.0, 2.0),
            (99_000.0, -2.0),
        ];
        let height = |x: f64| match spikes.iter().find(|(at, _)| *at == x) {
            Some(&(_, height)) => height,
            None => noise(x),
        };
        for mark in [Mark::Thin, Mark::Steps, Mark::Bars, Mark::Dots] {
            let (data, kept) = thin(mark, |x| Datum::new(x, height(x)));
            assert_eq!((kept.first(), kept.last()), (data.first(), data.last()));
            for (x, height) in spikes {
                assert!(kept.contains(&Datum::new(x, height)), "{mark:?} at {x}");
            }
            assert!(kept.iter().all(|datum| *datum == data[datum.x as usize]));
        }
    }

    #[test]
    fn a_band_keeps_its_widest_points_and_a_curve_its_gaps() {
        let (_, kept) = thin(Mark::Line, |x| match x {
            20_000.0 => Datum::new(x, x).with_limits(x - 9000.0, x + 1.0),
            30_000.0 => Datum::new(x, x).with_limits(x - 1.0, x + 9000.0),
            50_000.0..51_000.0 | 70_003.0 => Datum::new(x, None),
            _ => Datum::new(x, x).with_limits(x - 1.0, x + 1.0),
        });
        let at = |x: f64| kept.iter().any(|datum| datum.x == x);
        assert!([20_000.0, 30_000.0, 50_000.0, 70_003.0].into_iter().all(at));
        // The curve goes right up to the gap on both sides.
        assert!([49_999.0, 51_000.0].into_iter().all(at));
    }

    #[test]
    fn a_long_step_after_a_crowd_keeps_its_height() {
        let last = f64::from(POINTS - 1);
        let (data, kept) = thin(Mark::Steps, |x| {
            Datum::new(if x == last { 1e9 } else { x }, noise(x))
        });
        assert_eq!(kept[kept.len() - 2..], data[data.len() - 2..]);
    }

    #[test]
    fn a_cloud_of_dots_keeps_its_inside() {
        let (_, kept) = thin(Mark::Dots, |x| Datum::new(x, noise(x)));
        let is_inside = |datum: &&Datum| (0.25..0.75).contains(&datum.y.unwrap());
        let share = kept.iter().filter(is_inside).count() as f64 / kept.len() as f64;
        assert!((0.4..0.6).contains(&share), "{share}");
    }

    #[test]
    fn curves_that_turn_back_or_are_full_of_gaps_are_bounded_too() {
        thin(Mark::Line, |x| Datum::new(noise(x), x));
        thin(Mark::Line, |x| Datum::new(x, (x % 2.0 == 0.0).then_some(x)));
        thin(Mark::Area, |x| {
            Datum::new(x, None).with_limits(0.0, noise(x))
        });
        thin(Mark::Rug, |x| Datum::new(x, None));
    }
}
