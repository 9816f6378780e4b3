use notch::portfolio::{self, PortfolioOptions};
use notch::words::counted;
use notch_input::{Account, Kind};
use notch_report::{Report, data};
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::Result;
use crate::job::Job;

notch::options! {
    pub struct InspectOptions {
        /// What the file holds; by default detected
        kind: Option<Kind> = None,
        /// Also give the file's size and SHA-256
        checksum: bool = false,
    }
}

notch::options! {
    pub struct EconomyOptions {
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

fn add_account(job: &mut Job<'_>, account: &Account) {
    job.add_key("columns", || {
        account
            .columns
            .iter()
            .map(|(role, name)| json!({"role": role, "name": name}))
            .collect::<Vec<_>>()
    });
    job.add_key("rows", || account.rows);
    job.add_key("filtered", || account.filtered);
    job.add_key("skipped", || &account.skipped);
}

pub fn summary(job: &mut Job<'_>) -> Result<()> {
    let read = job.history()?;
    let result = job.reduce_history("summary", &(), |history| {
        Ok(notch::summary::summary(history))
    })?;
    job.finish(&*result, &[], || data::summary(&result, &read.account))?;
    job.add_key("layout", || read.account.layout);
    add_account(job, &read.account);
    Ok(())
}

/// The account of reading the main file as one kind.
pub fn account(job: &mut Job<'_>, kind: Kind) -> Result<Account> {
    Ok(match kind {
        Kind::Durations => super::kernel::duration_table(job)?.account.clone(),
        Kind::Matrix => job
            .read_table("published matrix", "file", notch_input::read_matrix)?
            .account
            .clone(),
        Kind::Macro => job
            .read_table("macro", "file", |source, table| {
                notch_input::read_macro(source, table, None)
            })?
            .account
            .clone(),
        Kind::Path => job
            .read_table("path", "file", notch_input::read_path)?
            .account
            .clone(),
        Kind::Coefficients => job
            .read_table("coefficients", "file", notch_input::read_coefficients)?
            .account
            .clone(),
        Kind::Counts => job
            .read_table("counts", "file", notch_input::read_counts)?
            .account
            .clone(),
        Kind::MasterScale => job
            .read_table("master-scale", "file", notch_input::read_master_scale)?
            .account
            .clone(),
        Kind::Loans => job
            .read_table("loans", "file", notch_input::read_loans)?
            .account
            .clone(),
        Kind::Periods => job
            .read_table("periods", "file", notch_input::read_periods)?
            .account
            .clone(),
        Kind::Values => super::kernel::values(job)?.account.clone(),
        Kind::Spreads => super::cds::quotes(job)?.account.clone(),
        _ => job.history()?.account.clone(),
    })
}

pub fn inspect(job: &mut Job<'_>) -> Result<()> {
    let kind = match job.options::<InspectOptions>()?.kind {
        Some(kind) => kind,
        None => Kind::detect(&*job.source("file")?)
            .first()
            .copied()
            .unwrap_or(Kind::History),
    };
    if kind == Kind::History {
        summary(job)?;
    } else {
        let account = account(job, kind)?;
        job.finish(&json!({}), &[], || data::inspection(kind, &account))?;
        add_account(job, &account);
    }
    if job.options::<InspectOptions>()?.checksum {
        let source = job.source("file")?;
        let checksum: String = Sha256::digest(source.bytes())
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect();
        job.report().figures.extend([
            ("Size".to_owned(), counted(source.bytes().len(), "byte")),
            ("SHA-256".to_owned(), checksum.clone()),
        ]);
        job.add_key("sha256", || checksum);
    }
    job.add_key("kind", || kind.name());
    Ok(())
}

pub fn simulate_portfolio(job: &mut Job<'_>) -> Result<()> {
    let options: PortfolioOptions = job.options()?;
    let rows = portfolio::simulate_portfolio(&options)?;
    job.write_csv(&rows)?;
    let headline = format!(
        "Simulated {} of {}.",
        counted(rows.len(), "rating action"),
        counted(options.obligors, "obligor")
    );
    job.finish(
        &json!({"obligors": options.obligors, "rows": rows.len()}),
        &[],
        || Report::new(headline),
    )
}

pub fn simulate_economy(job: &mut Job<'_>) -> Result<()> {
    let rows = portfolio::simulate_economy(job.options::<EconomyOptions>()?.seed);
    job.write_csv(&rows)?;
    job.finish(&json!({"rows": rows.len()}), &[], || {
        Report::new(format!("Simulated {}.", counted(rows.len(), "quarter")))
    })
}
