//! Another value for each flag.

use notch::options::{Flag, Role};
use notch_workbench::Request;

/// For the flags whose values do not follow from their choices or their present number: the start
/// of the command's name, the flag, and the value. The first that fits is taken.
const VALUES: &[(&str, &str, &str)] = &[
    // Reading. Where the reader looks for such a column, it finds none and refuses.
    ("", "where", "unknown=1"),
    ("", "sheet", "Second"),
    ("", "id", "unknown"),
    ("", "date", "unknown"),
    ("", "rating", "unknown"),
    ("", "from", "unknown"),
    ("", "to", "unknown"),
    ("", "valid-from", "unknown"),
    ("", "valid-to", "unknown"),
    ("", "time", "unknown"),
    ("", "event", "unknown"),
    ("", "entry", "unknown"),
    ("", "value", "unknown"),
    ("", "spread", "unknown"),
    ("", "scale", "X,Y,D"),
    ("generator", "withdrawn", "gone"),
    ("", "withdrawn", "NR,B"),
    ("", "default-labels", "B"),
    ("", "collapse", "top=A..B"),
    ("cds", "start", "2024-03-05"),
    ("cds", "end", "2024-03-13"),
    ("", "start", "2019-03-01"),
    ("", "end", "2018-06-01"),
    // Matrices
    ("", "bootstrap", "3"),
    ("", "step", "0.5"),
    ("", "breaks", "2008-01-01"),
    ("", "memory", "0.5"),
    // Kernels
    ("", "bandwidth", "1.5"),
    ("", "neighbours", "4"),
    ("", "range", "0.1,6"),
    ("", "move", "BB:down"),
    ("", "matrix", "1,2"),
    ("price", "grade", "HY"),
    ("", "maturity", "3"),
    ("", "market-spread", "0.01"),
    ("simulate markov", "initial", "0.5,0.3,0.1,0.1"),
    // Regression
    ("", "covariates", "rating"),
    ("", "up", "rating"),
    ("", "down", "rating"),
    ("", "factors", "leverage"),
    ("", "reference", "sector=construction"),
    ("", "min-level", "40"),
    ("", "macro-by", "sector"),
    ("", "scan", "unemployment"),
    ("regress", "lags", "2,5"),
    ("", "profile", "leverage=0.7"),
    // Backtests
    ("backtest", "grade", "B"),
    ("backtest", "alpha", "0.08"),
    ("lesson", "alpha", "0.2"),
    ("backtest", "beta", "0.4"),
    ("backtest", "margin", "0.2"),
    ("backtest", "period", "2022"),
    ("backtest loss", "at", "100000"),
    ("backtest", "at", "0.03"),
    ("backtest", "obligors", "30"),
    ("", "pd", "0.02"),
    ("", "defaults", "1"),
    ("", "rate", "0.02"),
    ("", "pds", "A=0.02"),
    ("", "rho", "0.3"),
    ("", "sales", "10"),
    ("", "loadings", "0.2,0.3"),
    ("", "factor-corr", "0.5"),
    ("", "shape", "3"),
    ("", "yellow-alpha", "0.2"),
    ("", "initial-auc", "0.9"),
    // Frailty
    ("", "q", "0.1"),
    ("", "q-up", "0.1"),
    ("", "q-down", "0.1"),
    ("", "sigma", "0.2"),
    ("", "sigma2", "0.05"),
    ("frailty", "alpha", "4"),
    ("simulate frailty", "alpha", "4"),
    ("study frailty", "alpha", "4"),
    ("", "x-grid", "0.1,0.4,2"),
    ("", "y-grid", "0.1,0.4,2"),
    ("", "state", "0.2"),
    ("", "exposure", "50"),
    ("", "estimate", "q"),
    // CDS
    ("", "index", "Beta"),
    ("", "names", "Beta,Alpha"),
    ("", "spread-bp", "90"),
    ("", "depth", "1"),
    ("", "window", "3"),
    ("simulate cds", "initial", "80"),
    // Several families
    ("", "at", "1,2"),
    ("", "level", "0.3"),
    ("", "grade", "A"),
];

/// Values that differ from the flag's present one in this request.
pub fn other_values(request: &Request, flag: &Flag) -> Vec<String> {
    let present = request.settings.get(&flag.name).unwrap_or(&flag.default);
    if flag.is_switch {
        return vec![(present != "true").to_string()];
    }
    if !flag.choices.is_empty() {
        let others = flag.choices.iter().filter(|choice| *choice != present);
        return others.map(ToString::to_string).collect();
    }
    let listed = listed_value(request, flag).filter(|value| value != present);
    match listed.map(String::from).or_else(|| varied(flag, present)) {
        Some(value) => vec![value],
        None => panic!(
            "{} --{} needs a line in VALUES",
            request.command.name(),
            flag.name
        ),
    }
}

fn listed_value(request: &Request, flag: &Flag) -> Option<&'static str> {
    let mut name = flag.name.as_str();
    if flag.role == Role::SideFile {
        let mut roles = request.command.files().iter();
        name = roles.find_map(|role| name.strip_prefix(role.name)?.strip_prefix('-'))?;
    }
    for &(command_start, listed_name, value) in VALUES {
        if listed_name == name && request.command.name().starts_with(command_start) {
            return Some(value);
        }
    }
    None
}

/// The present numbers, with the last one changed a little.
fn varied(flag: &Flag, present: &str) -> Option<String> {
    let start_of_last = present.rfind(',').map_or(0, |comma| comma + 1);
    let (others, last) = present.split_at(start_of_last);
    let number: f64 = last.parse().ok()?;
    let may_be_count = flag.placeholder != "NUMBER" && number.fract() == 0.0;
    let changed = if may_be_count {
        number + 1.0
    } else if number == 0.0 {
        0.5
    } else {
        number * 0.8
    };
    Some(format!("{others}{changed}"))
}
