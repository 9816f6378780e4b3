//! A chart's numbers as a table.

use super::plot::{Layer, Plot};
use super::{Body, Chart};
use crate::{Cell, Table};

/// One point of one series.
struct Row {
    series: Cell,
    x: Cell,
    value: Cell,
    lower: Cell,
    upper: Cell,
}

impl Row {
    fn has_limit(&self) -> bool {
        self.lower.value.is_some() || self.upper.value.is_some()
    }

    fn into_cells(self, with_limits: bool) -> Vec<Cell> {
        let mut cells = vec![self.series, self.x, self.value];
        if with_limits {
            cells.extend([self.lower, self.upper]);
        }
        cells
    }
}

impl Chart {
    /// The chart's numbers: the matrix of a heat map, or else a row for each point.
    pub fn table(&self) -> Table {
        match &self.body {
            Body::Heat(map) => map.table(&self.title),
            Body::Surface(surface) => surface.table(&self.title),
            Body::Stack(plots) | Body::Grid(plots, _) => self.table_of_plots(plots),
        }
    }

    fn table_of_plots(&self, plots: &[Plot]) -> Table {
        let mut rows = Vec::new();
        for plot in plots {
            for layer in plot.value_layers() {
                let series = self.series_name(plot, layer);
                for datum in &layer.data {
                    rows.push(Row {
                        series: Cell::from(&series),
                        x: plot.x.cell(Some(datum.x)),
                        value: plot.y.cell(datum.y),
                        lower: plot.y.cell(datum.lower),
                        upper: plot.y.cell(datum.upper),
                    });
                }
            }
        }
        let x_label = plots.first().map_or("", |plot| &plot.x.label);
        let mut headings = vec!["Series", x_label, "Value"];
        let has_limits = rows.iter().any(Row::has_limit);
        if has_limits {
            headings.extend(["Lower", "Upper"]);
        }
        let rows = rows.into_iter().map(|row| row.into_cells(has_limits));
        Table::new(&self.title, headings, rows)
    }

    fn series_name(&self, plot: &Plot, layer: &Layer) -> String {
        if layer.name.is_empty() {
            plot.y.label.clone()
        } else if matches!(self.body, Body::Grid(..)) {
            // The plots of a grid repeat the names of their layers.
            format!("{}, {}", plot.y.label, layer.name)
        } else {
            layer.name.clone()
        }
    }
}
