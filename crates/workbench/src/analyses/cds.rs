use std::rc::Rc;

use notch::cds::{self, CorrelationOptions, Panel, PanelOptions, Quotes};
use notch::words::counted;
use notch_input::{Read, SpreadColumns, TableOptions, read_spreads};
use notch_report::{Report, cds as reports};

use crate::Result;
use crate::job::Job;

pub fn quotes(job: &mut Job<'_>) -> Result<Rc<Read<Quotes>>> {
    let (table, columns): (TableOptions, SpreadColumns) = (job.options()?, job.options()?);
    job.read("quotes", "file", &(&table, &columns), |source| {
        read_spreads(source, &table, &columns)
    })
}

/// Runs `analyse` on the panel, and tells the form which series there are.
fn with_panel(
    job: &mut Job<'_>,
    analyse: impl FnOnce(&mut Job<'_>, &Panel) -> Result<()>,
) -> Result<()> {
    let (read, options): (_, PanelOptions) = (quotes(job)?, job.options()?);
    let inputs = (
        job.options::<TableOptions>()?,
        job.options::<SpreadColumns>()?,
        &options,
    );
    let panel = job.memo("panel", "file", &inputs, |_| {
        Ok(Panel::new(&read.data, &options)?)
    })?;
    analyse(job, &panel)?;
    job.hint_list("series", &read.data.names());
    job.report()
        .hints
        .set_number("has index", panel.has_index().into());
    Ok(())
}

pub fn describe(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let (options, is_logarithmic) = (job.options()?, job.options::<PanelOptions>()?.log);
        let result = cds::describe(panel, &options)?;
        job.finish(&result, &result.warnings, || {
            reports::describe(&result, &options, is_logarithmic)
        })
    })
}

pub fn pd(job: &mut Job<'_>) -> Result<()> {
    let options = job.options()?;
    let finish = |job: &mut Job<'_>, panel: Option<&Panel>| {
        let result = cds::implied_pds(panel, &options)?;
        job.finish(&result, &result.warnings, || {
            reports::implied_pds(&result, &options)
        })
    };
    if job.file_id("file").is_some() {
        with_panel(job, |job, panel| finish(job, Some(panel)))
    } else {
        finish(job, None)
    }
}

pub fn fit(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options = job.options()?;
        let result = cds::fit(panel, &options)?;
        job.finish(&result, &result.warnings, || {
            reports::fit(&result, &options)
        })
    })
}

pub fn compare(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options = job.options()?;
        let result = cds::compare(panel, &options)?;
        job.finish(&result, &result.warnings, || {
            reports::compare(&result, &options)
        })
    })
}

pub fn bayes(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options = job.options()?;
        let result = cds::bayes(panel, &options, job.runner())?;
        let header = ["chain", "draw"]
            .into_iter()
            .chain(result.draws.keys().map(|parameter| parameter.name()))
            .collect::<Vec<_>>();
        let columns: Vec<&Vec<Vec<f64>>> = result.draws.values().collect();
        let places = columns[0]
            .iter()
            .enumerate()
            .flat_map(|(chain, draws)| (0..draws.len()).map(move |draw| (chain, draw)));
        job.write_table(
            &header,
            places.map(|(chain, draw)| {
                (
                    chain + 1,
                    draw + 1,
                    columns
                        .iter()
                        .map(|column| column[chain][draw])
                        .collect::<Vec<_>>(),
                )
            }),
        )?;
        job.finish(&result, &result.warnings, || {
            reports::bayes(&result, &options)
        })
    })
}

pub fn correlation(job: &mut Job<'_>) -> Result<()> {
    let options: CorrelationOptions = job.options()?;
    let result = cds::correlation(&options)?;
    job.finish(&serde_json::json!({"correlation": result}), &[], || {
        reports::correlation(&result, options.horizon.day)
    })
}

pub fn price(job: &mut Job<'_>) -> Result<()> {
    let options = job.options()?;
    let result = cds::price(&options)?;
    job.finish(&result, &[], || reports::price(&result, &options))
}

pub fn write_panel(job: &mut Job<'_>, panel: &cds::Simulated) -> Result<()> {
    let header: Vec<&str> = ["date"]
        .into_iter()
        .chain(panel.series.iter().map(|own| own.0.as_str()))
        .collect();
    job.write_table(
        &header,
        panel.dates.iter().enumerate().map(|(position, date)| {
            (
                date,
                panel
                    .series
                    .iter()
                    .map(|own| own.1[position])
                    .collect::<Vec<_>>(),
            )
        }),
    )
}

pub fn simulate(job: &mut Job<'_>) -> Result<()> {
    let result = cds::simulate(&job.options()?)?;
    write_panel(job, &result)?;
    job.finish(&result, &result.warnings, || {
        Report::new(format!(
            "Simulated {} on {}.",
            counted(result.n_names, "name"),
            counted(result.n_dates, "date")
        ))
    })
}
