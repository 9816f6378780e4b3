//! The spreads themselves, and how they correlate.

use notch::cds::{CorrelationMatrix, DescribeOptions, Description, SeriesStatistics};
use notch::words::{counted, grouped};

use super::calendar::Calendar;
use super::{MOST_NAMES, remark_on_hidden_names, shown_names};
use crate::chart::{Axis, BLUE, Chart, HeatMap, Ink, Mark, Shading};
use crate::format::{level, number, percent};
use crate::{Cell, Report, Table};

/// More dots for filled gaps than this would hide the lines.
const MOST_GAP_DOTS: usize = 5000;

/// The report on [`notch::cds::describe()`]. `is_logarithmic` says that the panel holds logarithms.
pub fn describe(result: &Description, options: &DescribeOptions, is_logarithmic: bool) -> Report {
    let outline = &result.outline;
    let mut report = Report::new(headline(result));
    report.figure("Dates", grouped(outline.n_dates));
    report.figure("From", outline.dates[0].to_string());
    report.figure("To", outline.dates[outline.n_dates - 1].to_string());
    report.figure("Gaps", grouped(count_gaps(result)));

    report.chart(spread_chart(result, is_logarithmic));
    remark_on_hidden_names(&mut report, outline);
    let names = shown_names(outline);
    let levels = &result.level_correlation;
    let changes = &result.change_correlation;
    report.chart(heat_map("Correlation of levels", names, levels));
    report.chart(heat_map("Correlation of daily changes", names, changes));
    if !result.rolling_correlation.is_empty() {
        report.chart(rolling_chart(result, options));
    }
    report.chart(change_chart(result));
    if result.series.iter().any(|name| name.distance.is_some()) {
        report.chart(distance_chart(result));
    }
    report.table(mean_correlation_table(result, options));
    report.table(series_table(result));
    report
}

fn headline(result: &Description) -> String {
    let Some(in_levels) = result.level_correlation.mean else {
        return "Fewer than two names ever move, so there is no correlation.".to_owned();
    };
    format!(
        "The spreads of {} have a mean correlation of {} in levels, and of {} in daily changes.",
        counted(result.outline.n_names, "name"),
        number(in_levels),
        number(result.change_correlation.mean)
    )
}

fn count_gaps(result: &Description) -> usize {
    let in_names: usize = result.series.iter().map(|name| name.series.missing).sum();
    let in_index = result.index.as_ref().map_or(0, |index| index.missing);
    in_names + in_index
}

/// The names and the index by date, with a dot on each filled gap.
pub(crate) fn spread_chart(result: &Description, is_logarithmic: bool) -> Chart {
    let calendar = Calendar::new(&result.outline);
    let label = if is_logarithmic {
        "Log spread"
    } else {
        "Spread, bp"
    };
    let names = || result.series.iter().map(|name| &name.series);
    let spreads = names().map(|series| (&series.name, &series.values[..]));
    let mut plot = calendar.lines(Axis::new(label), spreads);

    let mut drawn: Vec<_> = names().take(MOST_NAMES).collect();
    if let Some(index) = &result.index {
        let points = calendar.dated(&index.values);
        plot = plot.with(Mark::Dashed, &index.name, Ink::Muted, points);
        drawn.push(index);
    }
    let all_gaps: usize = drawn.iter().map(|series| series.filled.len()).sum();
    let mut gaps = Vec::new();
    for series in drawn {
        for &date in series.filled.iter().take(MOST_GAP_DOTS - gaps.len()) {
            gaps.push((calendar.time(date), series.values[date]));
        }
    }
    let plot = plot.with(Mark::Dots, "Filled gap", Ink::Text, gaps);
    let chart = calendar.chart_of_names("Spreads", plot);
    if all_gaps <= MOST_GAP_DOTS {
        return chart;
    }
    let [marked, all] = [MOST_GAP_DOTS, all_gaps].map(grouped);
    chart.caption(format!(
        "The first {marked} of {all} filled gaps have a dot."
    ))
}

fn heat_map(title: &str, names: &[String], correlations: &CorrelationMatrix) -> Chart {
    let map = HeatMap::new(names, names, Shading::Correlation, |row, column| {
        (correlations.matrix[row][column], Vec::new())
    });
    let mut caption = format!("The mean is {}.", number(correlations.mean));
    if let Some(share) = correlations.first_share {
        let share = percent(share);
        caption += &format!(" One common factor explains {share} of the variance.");
    }
    Chart::heat(title, map).half().caption(caption)
}

fn rolling_chart(result: &Description, options: &DescribeOptions) -> Chart {
    let calendar = Calendar::new(&result.outline);
    let points = calendar.dated(&result.rolling_correlation);
    let plot = calendar
        .plot(Axis::new("Mean correlation").with_zero())
        .with(Mark::Line, "", BLUE, points)
        .level("", Ink::Muted, result.change_correlation.mean);
    let caption = format!("Of the {} daily changes up to each date.", options.window);
    calendar.chart("Rolling correlation", plot).caption(caption)
}

fn change_chart(result: &Description) -> Chart {
    let changes = result
        .series
        .iter()
        .map(|name| (&name.series.name, &name.changes[..]));
    let calendar = Calendar::new(&result.outline);
    let plot = calendar.lines(Axis::percent("Change"), changes);
    calendar.chart_of_names("Daily changes", plot).half()
}

fn distance_chart(result: &Description) -> Chart {
    // A name without distances keeps its place, so that the others keep their colours.
    let distances = result.series.iter().map(|name| {
        let distances = name.distance.as_deref().unwrap_or_default();
        (&name.series.name, distances)
    });
    let calendar = Calendar::new(&result.outline);
    let plot = calendar.lines(Axis::new("Standard deviations"), distances);
    calendar
        .chart_of_names("Distance from the index", plot)
        .half()
}

fn mean_correlation_table(result: &Description, options: &DescribeOptions) -> Table {
    let row = |subject: &str, correlations: &CorrelationMatrix| {
        [
            Cell::from(subject),
            Cell::number(correlations.mean),
            Cell::number(correlations.lower),
            Cell::number(correlations.upper),
            Cell::percent(correlations.first_share),
        ]
    };
    let headings = ["Of", "Mean", "Lower", "Upper", "First factor"];
    let rows = [
        row("Levels", &result.level_correlation),
        row("Daily changes", &result.change_correlation),
    ];
    Table::new("Mean correlation", headings, rows).caption(format!(
        "The {} interval takes the pairs as independent, and so is too narrow. Common trends \
         inflate the correlation of levels.",
        level(options.level)
    ))
}

fn series_table(result: &Description) -> Table {
    let headings = [
        "Name",
        "Mean",
        "s.d.",
        "Least",
        "Most",
        "Gaps",
        "Largest change",
        "Lag 1",
        "Durbin-Watson",
        "p",
        "Dickey-Fuller",
    ];
    let row = |statistics: &SeriesStatistics| {
        [
            Cell::from(&statistics.series.name),
            Cell::number(statistics.mean),
            Cell::number(statistics.sd),
            Cell::number(statistics.min),
            Cell::number(statistics.max),
            Cell::count(statistics.series.missing),
            Cell::percent(statistics.max_abs_change),
            Cell::number(statistics.acf.first().copied().flatten()),
            Cell::number(statistics.dw),
            Cell::p_value(statistics.dw_p),
            Cell::number(statistics.adf),
        ]
    };
    Table::new("Series", headings, result.series.iter().map(row))
        .caption("A Dickey-Fuller statistic below about −2.87 rejects a unit root at 5 %.")
}
