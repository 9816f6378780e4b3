use notch::cds::{
    CorrelationMatrix, DescribeOptions, Description, ImpliedPds, ImpliedSeries, PdOptions,
    SeriesStatistics,
};
use notch::words::{counted, grouped, short};

use super::{Calendar, MOST_NAMES};
use crate::chart::{Axis, BLUE, Chart, HeatMap, Ink, Mark, Shading};
use crate::format::{level, number, percent, years};
use crate::{Cell, Report, Table};

fn heat_map(title: &str, names: &[String], own: &CorrelationMatrix) -> Chart {
    let names = &names[..names.len().min(MOST_NAMES)];
    let map = HeatMap::new(names, names, Shading::Correlation, |row, column| {
        (own.matrix[row][column], Vec::new())
    });
    let share = own.first_share.map(|share| {
        format!(
            " One common factor explains {} of the variance.",
            percent(share)
        )
    });
    Chart::heat(title, map).half().caption(format!(
        "The mean is {}.{}",
        number(own.mean),
        share.unwrap_or_default()
    ))
}

fn note_hidden_names(report: &mut Report, names: usize) {
    if names > MOST_NAMES {
        report.remark(format!(
            "The charts show the first {MOST_NAMES} of {} names; --names picks others.",
            grouped(names)
        ));
    }
}

pub(crate) fn spread_chart(result: &Description, is_logarithmic: bool) -> Chart {
    let calendar = Calendar::new(&result.outline);
    let mut plot = calendar.lines(
        calendar.plot(Axis::new(if is_logarithmic {
            "Log spread"
        } else {
            "Spread, bp"
        })),
        result
            .series
            .iter()
            .map(|own| (&own.series.name, &own.series.values[..])),
    );
    if let Some(index) = &result.index {
        plot = plot.with(
            Mark::Dashed,
            &index.name,
            Ink::Muted,
            calendar.dated(&index.values),
        );
    }
    let drawn = result
        .series
        .iter()
        .take(MOST_NAMES)
        .map(|own| &own.series)
        .chain(&result.index);
    let filled = drawn
        .flat_map(|own| {
            own.filled
                .iter()
                .map(|&date| (calendar.times[date], own.values[date]))
        })
        .take(5000);
    Chart::plot(
        "Spreads",
        plot.with(Mark::Dots, "Filled gap", Ink::Text, filled),
    )
}

pub fn describe(result: &Description, options: &DescribeOptions, is_logarithmic: bool) -> Report {
    let (outline, calendar) = (&result.outline, Calendar::new(&result.outline));
    let (levels, changes) = (&result.level_correlation, &result.change_correlation);
    let mut report = Report::new(match levels.mean {
        Some(mean) => format!(
            "The spreads of {} have a mean correlation of {} in levels, and of {} in daily changes.",
            counted(outline.n_names, "name"),
            number(mean),
            number(changes.mean)
        ),
        None => "Fewer than two names ever move, so there is no correlation.".to_owned(),
    });
    let all = || {
        result
            .series
            .iter()
            .map(|own| &own.series)
            .chain(&result.index)
    };
    report.figure("Dates", grouped(outline.n_dates));
    report.figure("From", outline.dates[0].to_string());
    report.figure("To", outline.dates[outline.n_dates - 1].to_string());
    report.figure("Gaps", grouped(all().map(|own| own.missing).sum()));

    report.chart(spread_chart(result, is_logarithmic));
    note_hidden_names(&mut report, outline.n_names);
    report.chart(heat_map("Correlation of levels", &outline.names, levels));
    report.chart(heat_map(
        "Correlation of daily changes",
        &outline.names,
        changes,
    ));
    if !result.rolling_correlation.is_empty() {
        let plot = calendar
            .plot(Axis::new("Mean correlation").with_zero())
            .with(
                Mark::Line,
                "",
                BLUE,
                calendar.dated(&result.rolling_correlation),
            );
        report.chart(
            Chart::plot(
                "Rolling correlation",
                plot.level("", Ink::Muted, changes.mean),
            )
            .caption(format!(
                "Of the {} daily changes up to each date.",
                options.window
            )),
        );
    }
    let relative = result
        .series
        .iter()
        .map(|own| (&own.series.name, &own.changes[..]));
    report.chart(
        Chart::plot(
            "Daily changes",
            calendar.lines(calendar.plot(Axis::percent("Change")), relative),
        )
        .half(),
    );
    if result.series.iter().any(|own| own.distance.is_some()) {
        let distances = result.series.iter().map(|own| {
            (
                &own.series.name,
                own.distance.as_deref().unwrap_or_default(),
            )
        });
        report.chart(
            Chart::plot(
                "Distance from the index",
                calendar.lines(calendar.plot(Axis::new("Standard deviations")), distances),
            )
            .half(),
        );
    }

    let row = |(name, own): (&str, &CorrelationMatrix)| {
        [
            name.into(),
            Cell::number(own.mean),
            Cell::number(own.lower),
            Cell::number(own.upper),
            Cell::percent(own.first_share),
        ]
    };
    let caption = format!(
        "The {} interval takes the pairs as independent, and so is too narrow. Common trends inflate the correlation of levels.",
        level(options.level)
    );
    report.table(
        Table::new(
            "Mean correlation",
            ["Of", "Mean", "Lower", "Upper", "First factor"],
            [("Levels", levels), ("Daily changes", changes)].map(row),
        )
        .caption(caption),
    );
    let row = |own: &SeriesStatistics| {
        let [mean, sd, min, max] = [own.mean, own.sd, own.min, own.max].map(Cell::number);
        let acf = Cell::number(own.acf.first().copied().flatten());
        [
            Cell::from(&own.series.name),
            mean,
            sd,
            min,
            max,
            Cell::count(own.series.missing),
            Cell::percent(own.max_abs_change),
            acf,
            Cell::number(own.dw),
            Cell::p_value(own.dw_p),
            Cell::number(own.adf),
        ]
    };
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
    report.table(
        Table::new("Series", headings, result.series.iter().map(row))
            .caption("A Dickey-Fuller statistic below about −2.87 rejects a unit root at 5 %."),
    );
    report
}

pub fn implied_pds(result: &ImpliedPds, options: &PdOptions) -> Report {
    let terms = format!(
        "over {} at a loss given default of {}",
        years(options.horizon),
        level(options.lgd)
    );
    let cells = |own: &ImpliedSeries, date: usize| {
        [own.hazard[date], own.pd[date], own.pd_linear[date]].map(Cell::percent)
    };
    let caption = "These are the market's PDs. They include a premium for risk, and so exceed historical ones.";
    let Some(outline) = &result.outline else {
        let own = &result.series[0];
        let mut report = Report::new(format!(
            "A spread of {} bp implies a PD of {} {terms}.",
            short(options.spread_bp[0]),
            percent(own.pd[0])
        ));
        let row = |(position, &spread): (usize, &f64)| {
            [vec![Cell::number(spread)], cells(own, position).to_vec()].concat()
        };
        report.table(
            Table::new(
                "Implied PDs",
                ["Spread, bp", "Hazard", "PD", "Linear PD"],
                options.spread_bp.iter().enumerate().map(row),
            )
            .caption(caption),
        );
        return report;
    };
    let (calendar, last) = (Calendar::new(outline), outline.n_dates - 1);
    let highest = result
        .series
        .iter()
        .max_by(|a, b| a.pd[last].total_cmp(&b.pd[last]))
        .unwrap_or(&result.series[0]);
    let mut report = Report::new(format!(
        "On {} the highest implied PD is that of {}: {} {terms}.",
        outline.dates[last],
        highest.name,
        percent(highest.pd[last])
    ));
    report.chart(
        Chart::plot(
            "Implied PDs",
            calendar.lines(
                calendar.plot(Axis::percent("PD").with_zero()),
                result.series.iter().map(|own| (&own.name, &own.pd[..])),
            ),
        )
        .caption(caption),
    );
    note_hidden_names(&mut report, outline.n_names);
    let row = |own: &ImpliedSeries| {
        [
            vec![Cell::from(&own.name)],
            cells(own, last).to_vec(),
            vec![Cell::percent(own.pd.iter().copied().reduce(f64::max))],
        ]
        .concat()
    };
    report.table(Table::new(
        "On the last date",
        ["Name", "Hazard", "PD", "Linear PD", "Highest PD so far"],
        result.series.iter().map(row),
    ));
    report
}
