//! What a plot with two axes shows.

use serde::{Deserialize, Serialize};

use super::axis::Axis;
use super::theme::Ink;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plot {
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// Whether x runs down the side and y along the bottom.
    pub flipped: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Mark {
    /// With a band where the points have limits.
    Line,
    /// A line among many.
    Thin,
    Dashed,
    Steps,
    /// With whiskers where the points have limits.
    Dots,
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

/// x, y, and the lower and upper limit. A missing y leaves a gap.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Datum(pub f64, pub Option<f64>, pub Option<f64>, pub Option<f64>);

impl From<(f64, f64)> for Datum {
    fn from((x, y): (f64, f64)) -> Self {
        Self(x, Some(y), None, None)
    }
}

impl From<(f64, Option<f64>)> for Datum {
    fn from((x, y): (f64, Option<f64>)) -> Self {
        Self(x, y, None, None)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Layer {
    /// A layer without a name stays out of the legend.
    pub name: String,
    pub mark: Mark,
    pub ink: Ink,
    pub data: Vec<Datum>,
}

impl Mark {
    /// Whether the layer holds values, as opposed to guiding the eye.
    pub fn has_values(self) -> bool {
        !matches!(self, Self::Rug | Self::Level | Self::Marker | Self::Zone)
    }
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self {
            x,
            y,
            layers: Vec::new(),
            flipped: false,
        }
    }

    pub fn with(
        mut self,
        mark: Mark,
        name: impl Into<String>,
        ink: Ink,
        data: impl IntoIterator<Item = impl Into<Datum>>,
    ) -> Self {
        self.push(
            mark,
            name.into(),
            ink,
            &mut data.into_iter().map(Into::into),
        );
        self
    }

    #[inline(never)]
    fn push(&mut self, mark: Mark, name: String, ink: Ink, data: &mut dyn Iterator<Item = Datum>) {
        let finite = |value: Option<f64>| value.filter(|value| value.is_finite());
        let clean = |Datum(x, y, low, high)| {
            x.is_finite()
                .then(|| Datum(x, finite(y), finite(low), finite(high)))
        };
        let data: Vec<Datum> = data.filter_map(clean).collect();
        if !data.is_empty() {
            self.layers.push(Layer {
                name,
                mark,
                ink,
                data,
            });
        }
    }

    pub fn flipped(self) -> Self {
        Self {
            flipped: true,
            ..self
        }
    }

    pub fn level(self, name: impl Into<String>, ink: Ink, y: impl Into<Option<f64>>) -> Self {
        self.with(Mark::Level, name, ink, y.into().map(|y| (0.0, y)))
    }

    pub fn marker(self, name: impl Into<String>, ink: Ink, x: impl Into<Option<f64>>) -> Self {
        self.with(
            Mark::Marker,
            name,
            ink,
            x.into().map(|x| Datum(x, None, None, None)),
        )
    }

    pub fn zones(
        self,
        name: impl Into<String>,
        ink: Ink,
        stretches: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        self.with(
            Mark::Zone,
            name,
            ink,
            stretches
                .into_iter()
                .map(|[from, to]| Datum(from, None, None, Some(to))),
        )
    }

    pub(super) fn x_values(&self) -> impl Iterator<Item = f64> {
        let spanning = self
            .layers
            .iter()
            .filter(|layer| layer.mark.has_values() || layer.mark == Mark::Marker);
        spanning.flat_map(|layer| &layer.data).map(|datum| datum.0)
    }

    /// What the y axis must cover. A band counts only so far that it cannot flatten the curves.
    pub(super) fn y_values(&self) -> Vec<f64> {
        let mut values: Vec<f64> = self
            .layers
            .iter()
            .flat_map(|layer| &layer.data)
            .filter_map(|datum| datum.1)
            .collect();
        let usable = values
            .iter()
            .filter(|&&value| !self.y.logarithmic || value > 0.0);
        let (least, most) = usable.fold((f64::MAX, f64::MIN), |(least, most), &value| {
            (least.min(value), most.max(value))
        });
        let slack = 0.7 * (most - least).max(most.abs());
        let (floor, ceiling) = if self.y.logarithmic {
            (least / 10.0, most * 10.0)
        } else {
            (least - slack, most + slack)
        };
        for layer in self.layers.iter().filter(|layer| layer.mark.has_values()) {
            let limits = layer
                .data
                .iter()
                .flat_map(|datum| [datum.2, datum.3])
                .flatten();
            let is_whole = matches!(layer.mark, Mark::Area | Mark::Boxes)
                || (layer.mark == Mark::Dots && !self.y.logarithmic)
                || least > most;
            values.extend(limits.map(|limit| {
                if is_whole {
                    limit
                } else {
                    limit.max(floor).min(ceiling)
                }
            }));
        }
        values
    }
}

/// The bars of a histogram with area 1, between two ends.
pub(crate) fn histogram(values: &[f64], [least, most]: [f64; 2]) -> Vec<(f64, f64)> {
    let bins = ((values.len() as f64).sqrt() as usize).clamp(5, 40);
    let width = (most - least) / bins as f64;
    let mut counts = vec![0.0; bins];
    for value in values.iter().filter(|value| (least..=most).contains(value)) {
        counts[(((value - least) / width) as usize).min(bins - 1)] += 1.0;
    }
    counts
        .iter()
        .enumerate()
        .map(|(bin, count)| {
            (
                least + (bin as f64 + 0.5) * width,
                count / (values.len() as f64 * width),
            )
        })
        .collect()
}
