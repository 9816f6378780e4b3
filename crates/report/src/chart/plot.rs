//! What a plot with two axes shows.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::geometry::Interval;
use super::theme::Ink;
use crate::format::finite;

/// A band may stretch a linear y axis beyond the values by this share of their size.
const BAND_REACH: f64 = 0.7;
/// It may stretch a logarithmic one by this factor.
const LOGARITHMIC_BAND_REACH: f64 = 10.0;

/// A histogram of `n` values has `sqrt(n)` bins, within these limits.
const FEWEST_BINS: usize = 5;
const MOST_BINS: usize = 40;

/// Two axes, and the layers that are drawn between them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// Later ones are drawn over earlier ones. Bands and zones lie behind all of them.
    pub layers: Vec<Layer>,
    /// Whether x runs down the side and y along the bottom.
    pub flipped: bool,
}

/// One series of a plot.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layer {
    /// A layer without a name stays out of the legend.
    pub name: String,
    pub mark: Mark,
    pub ink: Ink,
    /// Never empty, and every number in it is finite.
    pub data: Vec<Datum>,
}

/// How a layer's data are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Mark {
    /// A line, with a band where the points have limits.
    Line,
    /// A line among many.
    Thin,
    /// A dashed line.
    Dashed,
    /// A line that keeps each y until the next x.
    Steps,
    /// Dots, with whiskers where the points have limits.
    Dots,
    /// A bar from 0 to each point's y.
    Bars,
    /// A box from each point's lower limit to its upper.
    Boxes,
    /// Only the limits, as an area.
    Area,
    /// A tick on the x axis for each point.
    Rug,
    /// A line across the plot at each point's y.
    Level,
    /// A line across the plot at each point's x.
    Marker,
    /// A shaded stretch of x from each point to its upper limit.
    Zone,
}

impl Mark {
    /// Whether the layer holds values, as opposed to guiding the eye.
    pub fn has_values(self) -> bool {
        !matches!(self, Self::Rug | Self::Level | Self::Marker | Self::Zone)
    }
}

/// One point of a layer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "SentDatum", into = "SentDatum")]
pub(crate) struct Datum {
    pub x: f64,
    /// `None` leaves a gap.
    pub y: Option<f64>,
    /// The lower end of a band, a whisker or a box.
    pub lower: Option<f64>,
    /// The upper end of those, or the x at which a zone ends.
    pub upper: Option<f64>,
}

/// A datum's fields without their names, since the worker sends thousands at each move of a slider.
type SentDatum = (f64, Option<f64>, Option<f64>, Option<f64>);

impl Datum {
    /// Without limits.
    pub fn new(x: f64, y: impl Into<Option<f64>>) -> Self {
        Self {
            x,
            y: y.into(),
            lower: None,
            upper: None,
        }
    }

    pub fn with_limits(self, lower: impl Into<Option<f64>>, upper: impl Into<Option<f64>>) -> Self {
        Self {
            lower: lower.into(),
            upper: upper.into(),
            ..self
        }
    }

    /// From the lower limit to the upper. `None` unless it has both.
    pub(super) fn limits(&self) -> Option<Interval> {
        Some(Interval::new(self.lower?, self.upper?))
    }

    /// Without the numbers that are not finite, and `None` if x is one of them.
    fn drawable(self) -> Option<Self> {
        if !self.x.is_finite() {
            return None;
        }
        Some(Self::new(self.x, finite(self.y)).with_limits(finite(self.lower), finite(self.upper)))
    }
}

impl<Y: Into<Option<f64>>> From<(f64, Y)> for Datum {
    fn from((x, y): (f64, Y)) -> Self {
        Self::new(x, y)
    }
}

impl From<SentDatum> for Datum {
    fn from((x, y, lower, upper): SentDatum) -> Self {
        Self { x, y, lower, upper }
    }
}

impl From<Datum> for SentDatum {
    fn from(datum: Datum) -> Self {
        (datum.x, datum.y, datum.lower, datum.upper)
    }
}

impl Plot {
    /// A plot without layers.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            layers: Vec::new(),
            flipped: false,
        }
    }

    /// Adds a layer, unless it has no point to draw. Numbers that are not finite count as missing.
    pub fn with(
        mut self,
        mark: Mark,
        name: impl Into<String>,
        ink: Ink,
        data: impl IntoIterator<Item = impl Into<Datum>>,
    ) -> Self {
        let data: Vec<Datum> = data
            .into_iter()
            .filter_map(|datum| datum.into().drawable())
            .collect();
        if !data.is_empty() {
            self.layers.push(Layer {
                name: name.into(),
                mark,
                ink,
                data,
            });
        }
        self
    }

    /// Lets x run down the side and y along the bottom.
    pub fn flipped(mut self) -> Self {
        self.flipped = true;
        self
    }

    /// Adds a dashed line across the plot at `y`, if there is one.
    pub fn level(self, name: impl Into<String>, ink: Ink, y: impl Into<Option<f64>>) -> Self {
        match y.into() {
            Some(y) => self.with(Mark::Level, name, ink, [(0.0, y)]),
            None => self,
        }
    }

    /// Adds a line across the plot at `x`, if there is one.
    pub fn marker(self, name: impl Into<String>, ink: Ink, x: impl Into<Option<f64>>) -> Self {
        match x.into() {
            Some(x) => self.with(Mark::Marker, name, ink, [Datum::new(x, None)]),
            None => self,
        }
    }

    /// Shades stretches of x, each given by its start and its end.
    pub fn zones(
        self,
        name: impl Into<String>,
        ink: Ink,
        stretches: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let data = stretches
            .into_iter()
            .map(|[from, to]| Datum::new(from, None).with_limits(None, to));
        self.with(Mark::Zone, name, ink, data)
    }

    pub(super) fn has_mark(&self, mark: Mark) -> bool {
        self.layers.iter().any(|layer| layer.mark == mark)
    }

    /// The layers that hold values, as opposed to guiding the eye.
    pub(super) fn value_layers(&self) -> impl Iterator<Item = &Layer> {
        self.layers.iter().filter(|layer| layer.mark.has_values())
    }

    /// What the x axis must cover.
    pub(super) fn x_values(&self) -> impl Iterator<Item = f64> {
        self.layers
            .iter()
            .filter(|layer| layer.mark.has_values() || layer.mark == Mark::Marker)
            .flat_map(|layer| &layer.data)
            .map(|datum| datum.x)
    }

    /// What the y axis must cover. A band counts only so far that it cannot flatten the curves.
    pub(super) fn y_values(&self) -> Vec<f64> {
        let data = self.layers.iter().flat_map(|layer| &layer.data);
        let mut values: Vec<f64> = data.filter_map(|datum| datum.y).collect();
        let reach = self.band_reach(&values);
        for layer in self.value_layers() {
            let limits = layer
                .data
                .iter()
                .flat_map(|datum| [datum.lower, datum.upper])
                .flatten();
            match reach {
                Some(reach) if !self.shows_limits_in_full(layer.mark) => {
                    values.extend(limits.map(|limit| reach.nearest_to(limit)));
                }
                _ => values.extend(limits),
            }
        }
        values
    }

    /// How far bands may stretch the y axis. `None` if there are no values to be flattened.
    fn band_reach(&self, values: &[f64]) -> Option<Interval> {
        let is_on_axis = |&value: &f64| !self.y.logarithmic || value > 0.0;
        let extent = Interval::covering(values.iter().copied().filter(is_on_axis));
        if extent.is_empty() {
            return None;
        }
        if self.y.logarithmic {
            return Some(Interval {
                low: extent.low / LOGARITHMIC_BAND_REACH,
                high: extent.high * LOGARITHMIC_BAND_REACH,
            });
        }
        let slack = BAND_REACH * extent.length().max(extent.high.abs());
        Some(Interval::new(extent.low - slack, extent.high + slack))
    }

    fn shows_limits_in_full(&self, mark: Mark) -> bool {
        match mark {
            Mark::Area | Mark::Boxes => true,
            // A lower limit near 0 would add many decades.
            Mark::Dots => !self.y.logarithmic,
            _ => false,
        }
    }
}

/// The middle and the height of each bar of a histogram between two ends.
///
/// A bar's height is `count / (n * width)`, where `n` counts all values, even those outside the
/// ends. So the bars can be compared with a density.
pub(crate) fn histogram(values: &[f64], [least, most]: [f64; 2]) -> Vec<(f64, f64)> {
    let total = values.len() as f64;
    let bins = (total.sqrt() as usize).clamp(FEWEST_BINS, MOST_BINS);
    let width = (most - least) / bins as f64;
    let mut counts = vec![0.0; bins];
    for value in values {
        if (least..=most).contains(value) {
            let bin = ((value - least) / width) as usize;
            // The upper end belongs to the last bin.
            counts[bin.min(bins - 1)] += 1.0;
        }
    }
    let bar = |(bin, count): (usize, f64)| {
        let middle = least + (bin as f64 + 0.5) * width;
        (middle, count / (total * width))
    };
    counts.into_iter().enumerate().map(bar).collect()
}
