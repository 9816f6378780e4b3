//! As much of a chart as a picture can show, so that no picture grows with its result.

use notch::words::grouped;

use super::axis::{Axis, Unit};
use super::plot::{Layer, Plot};
use super::thinning::Thinner;
use super::{Body, Chart};
use crate::excerpt::{MOST_LETTERS_OF_SENTENCE, Pages, clipped};

/// The points of all layers of a picture together.
const MOST_POINTS: usize = 20_000;
/// A highest and a lowest point for each pixel of a wide chart.
const MOST_POINTS_OF_LAYER: usize = 3000;
/// However many layers there are, each may have so many points.
const LEAST_POINTS_OF_LAYER: usize = 64;
/// No name is drawn at a greater length.
const MOST_LETTERS_OF_NAME: usize = 200;

impl Chart {
    /// The pages of a picture with at most so many small plots. All but a grid have one.
    pub(crate) fn pages(&self, most_plots: usize) -> Pages {
        match &self.body {
            Body::Grid(plots, _) => Pages::new(plots.len(), most_plots),
            Body::Stack(_) | Body::Heat(_) | Body::Surface(_) => Pages::new(1, 1),
        }
    }

    /// One of those pages, thinned. Its omission says what it leaves out. A picture's own picture is
    /// the same again.
    pub(crate) fn picture(&self, most_plots: usize, page: usize) -> Self {
        let mut omissions = Vec::new();
        if !self.omission.is_empty() {
            omissions.push(self.omission.clone());
        }
        let body = match &self.body {
            Body::Stack(plots) => Body::Stack(thinned_plots(plots, &mut omissions)),
            Body::Grid(plots, columns) => {
                let pages = self.pages(most_plots);
                if pages.count() > 1 {
                    omissions.push(pages.sentence("Plots", page));
                }
                let shown = &plots[pages.items_of(page)];
                Body::Grid(thinned_plots(shown, &mut omissions), *columns)
            }
            Body::Heat(map) => Body::Heat(map.with_short_texts()),
            Body::Surface(surface) => {
                let coarse = surface.coarsened();
                if coarse.grid != surface.grid {
                    omissions.push(drawn_from(
                        &coarse.size_in_words(),
                        &surface.size_in_words(),
                    ));
                }
                Body::Surface(coarse)
            }
        };
        Self {
            title: clipped(&self.title, MOST_LETTERS_OF_SENTENCE),
            caption: clipped(&self.caption, MOST_LETTERS_OF_SENTENCE),
            width: self.width,
            omission: omissions.join(" "),
            body,
        }
    }
}

fn drawn_from(kept: &str, all: &str) -> String {
    format!("Drawn from {kept} of {all} points.")
}

fn thinned_plots(plots: &[Plot], omissions: &mut Vec<String>) -> Vec<Plot> {
    let lengths = layer_lengths(plots);
    let most = fair_share(lengths.clone());
    let thinned: Vec<Plot> = plots.iter().map(|plot| plot.thinned(most)).collect();
    let all: usize = lengths.iter().sum();
    let kept: usize = layer_lengths(&thinned).iter().sum();
    if kept < all {
        omissions.push(drawn_from(&grouped(kept), &grouped(all)));
    }
    thinned
}

fn layer_lengths(plots: &[Plot]) -> Vec<usize> {
    let layers = plots.iter().flat_map(|plot| &plot.layers);
    layers.map(|layer| layer.data.len()).collect()
}

/// The most points that a layer may keep. What short layers do not need goes to the long ones.
fn fair_share(mut lengths: Vec<usize>) -> usize {
    lengths.sort_unstable();
    let mut points_left = MOST_POINTS;
    for (position, &length) in lengths.iter().enumerate() {
        let share = points_left / (lengths.len() - position);
        if length > share {
            return share.clamp(LEAST_POINTS_OF_LAYER, MOST_POINTS_OF_LAYER);
        }
        points_left -= length;
    }
    MOST_POINTS_OF_LAYER
}

impl Plot {
    /// With at most so many points in each layer, and no name too long to be drawn.
    fn thinned(&self, most: usize) -> Self {
        let thinner = Thinner::new(self);
        let thinned_layer = |layer: &Layer| Layer {
            name: clipped(&layer.name, MOST_LETTERS_OF_NAME),
            mark: layer.mark,
            ink: layer.ink,
            data: thinner.thinned(layer, most),
        };
        Self {
            x: with_short_names(&self.x),
            y: with_short_names(&self.y),
            layers: self.layers.iter().map(thinned_layer).collect(),
            flipped: self.flipped,
        }
    }
}

fn with_short_names(axis: &Axis) -> Axis {
    let unit = match &axis.unit {
        Unit::Names(names) => Unit::Names(short_names(names)),
        other => other.clone(),
    };
    Axis {
        label: clipped(&axis.label, MOST_LETTERS_OF_NAME),
        unit,
        ..*axis
    }
}

pub(super) fn short_names(names: &[String]) -> Vec<String> {
    let short = |name: &String| clipped(name, MOST_LETTERS_OF_NAME);
    names.iter().map(short).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chart::{BLUE, Mark};

    fn plot_of(lengths: &[u32]) -> Plot {
        let mut plot = Plot::new(Axis::new("x"), Axis::new("y"));
        for &length in lengths {
            let points = (0..length).map(f64::from).map(|x| (x, x.sin()));
            plot = plot.with(Mark::Line, "", BLUE, points);
        }
        plot
    }

    #[test]
    fn a_small_chart_is_its_own_picture() {
        let chart = Chart::plot("Small", plot_of(&[3000, 500, 1]));
        assert_eq!(chart.picture(1, 0), chart);
    }

    #[test]
    fn long_layers_share_what_the_short_ones_leave() {
        let mut lengths = vec![10_000; 30];
        lengths.push(200);
        let picture = Chart::plot("Many", plot_of(&lengths)).picture(1, 0);
        let kept = layer_lengths(picture.plots());
        let total: usize = kept.iter().sum();
        assert!((MOST_POINTS * 3 / 4..=MOST_POINTS).contains(&total));
        assert_eq!(kept[30], 200);
        let sentence = format!("Drawn from {} of 300,200 points.", grouped(total));
        assert_eq!(picture.omission, sentence);
        assert_eq!(picture.picture(1, 0), picture);
    }

    #[test]
    fn the_pages_of_a_grid_hold_each_plot_once() {
        let plots: Vec<Plot> = (1..=25).map(|length| plot_of(&[length])).collect();
        let chart = Chart::grid("Grid", plots.clone(), None);
        assert_eq!(chart.pages(10).count(), 3);
        let pages = [0, 1, 2].map(|page| chart.picture(10, page));
        assert_eq!(pages.each_ref().map(Chart::plots).concat(), plots);
        assert_eq!(pages[2].omission, "Plots 21 to 25 of 25.");
    }
}
