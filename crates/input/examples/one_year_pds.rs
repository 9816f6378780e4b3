//! From a file of rating histories to one-year PDs with bootstrap limits, and all warnings.
//!
//! ```sh
//! cargo run --release -p notch-input --example one_year_pds -- crates/workbench/samples/bank-1.csv
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use notch::Parallel;
use notch::matrices::{MatrixOptions, matrix};
use notch_input::{ReadOptions, Source, read_history};

fn main() -> ExitCode {
    match print_pds() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn print_pds() -> Result<(), Box<dyn Error>> {
    let path = env::args_os().nth(1).ok_or("give a CSV or xlsx file")?;
    let source = Source::new(fs::read(path)?);
    let read = read_history(&source, &ReadOptions::default())?;

    let options = MatrixOptions::default().at([1.0]).bootstrap(1000);
    let result = matrix(&read.data, &options, &Parallel)?;

    // The reader and the method each have their own warnings.
    for warning in read.account.warnings.iter().chain(&result.warnings) {
        eprintln!("warning: {warning}");
    }
    let one_year = &result.term_structure[0];
    println!("{:<8}{:>10}{:>10}{:>10}", "Grade", "PD", "Lower", "Upper");
    for (position, grade) in read.data.grades().iter().enumerate() {
        let pd = percent(one_year.pd[position]);
        let lower = percent(one_year.lower[position]);
        let upper = percent(one_year.upper[position]);
        println!("{grade:<8}{pd:>10}{lower:>10}{upper:>10}");
    }
    Ok(())
}

/// A grade in which nobody was at risk has no PD.
fn percent(fraction: Option<f64>) -> String {
    match fraction {
        Some(fraction) => format!("{:.3} %", 100.0 * fraction),
        None => "-".to_owned(),
    }
}
