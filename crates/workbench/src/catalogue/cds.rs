//! CDS spreads: their statistics, panel models and prices.

use notch::cds::{
    self, BayesOptions, CompareOptions, CorrelationOptions, DescribeOptions, FitOptions, Panel,
    PanelOptions, PdOptions, PriceOptions,
};
use notch::options::Options;
use notch_input::{Kind, SpreadColumns, TableOptions};
use notch_report::{cds as reports, notes};

use super::{Entry, Family, FileRole, RouteEntry};
use crate::Result;
use crate::job::Job;

const SPREADS: FileRole = FileRole::main("CDS spreads, wide or long, or - for standard input");

const PANEL_ROUTE: RouteEntry = RouteEntry {
    kinds: &[Kind::Spreads],
    note: notes::CDS,
    ..RouteEntry::PLAIN
};

/// Runs `analyse` on the panel, and tells the form which series there are.
fn with_panel(
    job: &mut Job<'_>,
    analyse: impl FnOnce(&mut Job<'_>, &Panel) -> Result<()>,
) -> Result<()> {
    let quotes = &job.quotes()?.data;
    let options: PanelOptions = job.options()?;
    let table: TableOptions = job.options()?;
    let columns: SpreadColumns = job.options()?;
    let panel = job.memo("panel", (table, columns, options.clone()), |_| {
        Ok(Panel::new(quotes, &options)?)
    })?;
    analyse(job, &panel)?;
    job.hint_list("series", &quotes.names());
    job.hint_number("has index", panel.has_index().into());
    Ok(())
}

pub const DESCRIBE: Entry = Entry {
    about: "Give the statistics and correlations of spreads",
    example: "spreads.csv --window 40 --plot spreads.svg",
    family: Some(Family::Cds),
    options: &[
        DescribeOptions::flags,
        PanelOptions::flags,
        SpreadColumns::flags,
        TableOptions::flags,
    ],
    files: &[SPREADS],
    routes: &[RouteEntry {
        path: "cds",
        title: "Spreads",
        place: Some(1),
        ..PANEL_ROUTE
    }],
    is_live: false,
    run: describe,
};

fn describe(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options: DescribeOptions = job.options()?;
        let panel_options: PanelOptions = job.options()?;
        let result = cds::describe(panel, &options)?;
        job.finish(&result, &result.messages, || {
            reports::describe(&result, &options, panel_options.log)
        })
    })
}

pub const PD: Entry = Entry {
    about: "Give the default probabilities that spreads imply",
    example: "--spread-bp 80,300 --lgd 0.6",
    family: Some(Family::Cds),
    options: &[
        PdOptions::flags,
        PanelOptions::flags,
        SpreadColumns::flags,
        TableOptions::flags,
    ],
    files: &[SPREADS.optional()],
    routes: &[
        RouteEntry {
            path: "cds/pd",
            title: "Implied PDs",
            place: Some(2),
            ignores: &["spread-bp", "log"],
            note: notes::CDS_PRICE,
            ..PANEL_ROUTE
        },
        RouteEntry {
            path: "cds/pd/quotes",
            place: Some(3),
            note: notes::CDS_PRICE,
            scope: Some("cds-quotes"),
            ..RouteEntry::PLAIN
        },
    ],
    is_live: false,
    run: pd,
};

fn pd(job: &mut Job<'_>) -> Result<()> {
    let options: PdOptions = job.options()?;
    let analyse = |job: &mut Job<'_>, panel: Option<&Panel>| {
        let result = cds::implied_pds(panel, &options)?;
        job.finish(&result, &result.messages, || {
            reports::implied_pds(&result, &options)
        })
    };
    if job.has_file(FileRole::MAIN) {
        with_panel(job, |job, panel| analyse(job, Some(panel)))
    } else {
        analyse(job, None)
    }
}

pub const FIT: Entry = Entry {
    about: "Fit one panel model by REML or ML",
    example: "spreads.csv --effects both --terms lag,index --ar1",
    family: Some(Family::Cds),
    options: &[
        FitOptions::flags,
        PanelOptions::flags,
        SpreadColumns::flags,
        TableOptions::flags,
    ],
    files: &[SPREADS],
    routes: &[RouteEntry {
        path: "cds/fit",
        title: "Model",
        place: Some(5),
        ..PANEL_ROUTE
    }],
    is_live: false,
    run: fit,
};

fn fit(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options: FitOptions = job.options()?;
        let result = cds::fit(panel, &options)?;
        job.finish(&result, &result.messages, || {
            reports::fit(&result, &options)
        })
    })
}

pub const COMPARE: Entry = Entry {
    about: "Rank all panel models by AIC",
    example: "spreads.csv",
    family: Some(Family::Cds),
    options: &[
        CompareOptions::flags,
        PanelOptions::flags,
        SpreadColumns::flags,
        TableOptions::flags,
    ],
    files: &[SPREADS],
    routes: &[RouteEntry {
        path: "cds/compare",
        title: "Compare",
        place: Some(4),
        ..PANEL_ROUTE
    }],
    is_live: false,
    run: compare,
};

fn compare(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options: CompareOptions = job.options()?;
        let result = cds::compare(panel, &options)?;
        job.finish(&result, &result.messages, || {
            reports::compare(&result, &options)
        })
    })
}

pub const CORRELATION: Entry = Entry {
    about: "Give the correlation function of a panel model",
    example: "--eta 0.98 --var-time 16 --var-error 28.65",
    family: Some(Family::Cds),
    options: &[CorrelationOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "cds/correlation",
        title: "Correlation",
        place: Some(7),
        presets: &[("eta", "0.98"), ("var-time", "16"), ("var-error", "28.65")],
        note: notes::CDS,
        scope: Some("cds-correlation"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: correlation,
};

fn correlation(job: &mut Job<'_>) -> Result<()> {
    let options: CorrelationOptions = job.options()?;
    let correlation = cds::correlation(&options)?;
    // The key is that of `cds fit`. Below it, `json!` gives the released, alphabetical order.
    let keys = serde_json::json!({"correlation": correlation});
    job.finish(&keys, &[], || {
        reports::correlation(&correlation, options.horizon.day)
    })
}

pub const BAYES: Entry = Entry {
    about: "Sample the posterior, with normal or Polya-tree effects",
    example: "spreads.csv --prior polya-tree --out draws.csv",
    family: Some(Family::Cds),
    options: &[
        BayesOptions::flags,
        PanelOptions::flags,
        SpreadColumns::flags,
        TableOptions::flags,
    ],
    files: &[SPREADS],
    routes: &[RouteEntry {
        path: "cds/bayes",
        title: "Bayes",
        place: Some(6),
        ..PANEL_ROUTE
    }],
    is_live: true,
    run: bayes,
};

fn bayes(job: &mut Job<'_>) -> Result<()> {
    with_panel(job, |job, panel| {
        let options: BayesOptions = job.options()?;
        let result = cds::bayes(panel, &options, job.runner())?;
        job.write_draws(&result)?;
        job.finish(&result, &result.messages, || {
            reports::bayes(&result, &options)
        })
    })
}

pub const PRICE: Entry = Entry {
    about: "Bootstrap a hazard curve from quotes, and value contracts",
    example: "--maturities 1,3,5 --spread-bp 60,110,150",
    family: Some(Family::Cds),
    options: &[PriceOptions::flags],
    files: &[],
    routes: &[RouteEntry {
        path: "cds/price",
        title: "Price",
        place: Some(8),
        presets: &[
            ("maturities", "1,3,5,10"),
            ("spread-bp", "60,110,150,170"),
            ("rate", "0.03"),
        ],
        note: notes::CDS_PRICE,
        scope: Some("cds-price"),
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: price,
};

fn price(job: &mut Job<'_>) -> Result<()> {
    let options: PriceOptions = job.options()?;
    let result = cds::price(&options)?;
    job.finish(&result, &[], || reports::price(&result, &options))
}
