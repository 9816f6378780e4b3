//! A model's correlation function, as a whole report and as part of the report on a fit.

use notch::cds::Correlation;

use super::numbered;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::number;
use crate::{Cell, Report, Table};

/// The report on [`notch::cds::correlation()`], whose correlations are taken from this `day`.
pub fn correlation(result: &Correlation, day: usize) -> Report {
    let function = CorrelationFunction::new(result, day);
    let mut report = Report::new(function.headline());
    report.chart(function.chart(&[]));
    report.table(function.table());
    report
}

pub(super) struct CorrelationFunction<'a> {
    day: usize,
    same_name: Curves<'a>,
    two_names: Curves<'a>,
}

/// One kind of correlation, by lag.
struct Curves<'a> {
    from_day: &'a [Option<f64>],
    /// Empty if the model is not stationary.
    stationary: &'a [Option<f64>],
}

impl<'a> CorrelationFunction<'a> {
    pub fn new(result: &'a Correlation, day: usize) -> Self {
        Self {
            day,
            same_name: Curves {
                from_day: &result.same_name,
                stationary: result.stationary_same_name.as_deref().unwrap_or_default(),
            },
            two_names: Curves {
                from_day: &result.cross_name,
                stationary: result.stationary_cross_name.as_deref().unwrap_or_default(),
            },
        }
    }

    pub fn headline(&self) -> String {
        let two_names = self.phrase(&self.two_names, 0);
        let mut headline = format!("In this model the correlation of two names is {two_names}.");
        if self.same_name.from_day.len() > 1 {
            let next_day = self.phrase(&self.same_name, 1);
            headline += &format!(" One name's correlation with its next day is {next_day}.");
        }
        headline
    }

    fn phrase(&self, curves: &Curves<'_>, lag: usize) -> String {
        let from_day = number(at_lag(curves.from_day, lag));
        let mut phrase = format!("{from_day} from day {}", self.day);
        if let Some(stationary) = at_lag(curves.stationary, lag) {
            phrase += &format!(" and {} in the long run", number(stationary));
        }
        phrase
    }

    /// The model's curves, and dots for any `observed` autocorrelations.
    pub fn chart(&self, observed: &[Option<f64>]) -> Chart {
        let y_axis = Axis::new("Correlation").with_zero();
        let mut plot = Plot::new(Axis::count("Lag, days"), y_axis);
        plot = self.add_curves(plot, "Same name", BLUE, &self.same_name);
        plot = self.add_curves(plot, "Two names", ORANGE, &self.two_names);
        let dots = numbered(observed);
        plot = plot.with(Mark::Dots, "Observed autocorrelation", Ink::Muted, dots);
        Chart::plot("Correlation by lag", plot).caption(
            "Given the first date's spreads and the index. The thesis counts from day 1, when \
             little has built up. The observed values leave out any name effect.",
        )
    }

    fn add_curves(&self, plot: Plot, subject: &str, ink: Ink, curves: &Curves<'_>) -> Plot {
        let stationary = format!("{subject}, stationary");
        let from_day = format!("{subject}, from day {}", self.day);
        plot.with(Mark::Line, stationary, ink, numbered(curves.stationary))
            .with(Mark::Dashed, from_day, ink, numbered(curves.from_day))
    }

    pub fn table(&self) -> Table {
        let headings = [
            "Lag",
            &format!("Same name, day {}", self.day),
            "Same name, stationary",
            &format!("Two names, day {}", self.day),
            "Two names, stationary",
        ];
        let row = |lag: usize| {
            [
                Cell::count(lag),
                Cell::number(at_lag(self.same_name.from_day, lag)),
                Cell::number(at_lag(self.same_name.stationary, lag)),
                Cell::number(at_lag(self.two_names.from_day, lag)),
                Cell::number(at_lag(self.two_names.stationary, lag)),
            ]
        };
        let lags = 0..self.same_name.from_day.len();
        Table::new("Correlation function", headings, lags.map(row))
    }
}

fn at_lag(correlations: &[Option<f64>], lag: usize) -> Option<f64> {
    correlations.get(lag).copied().flatten()
}
