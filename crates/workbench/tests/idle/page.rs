//! What the page, a link or a report adds to a request draws no warning.

use notch_input::Kind;
use notch_workbench::{
    Command, Dataset, FileRole, Package, Request, Route, Sample, Session, Settings, Wanted,
    Workspace,
};

use crate::bench::{self, idle_warnings};

/// Flags that cut the work down, by the route that needs them.
const LESS_WORK: &[(&str, &str, &str)] = &[
    ("frailty", "points", "2"),
    ("matrices/homogeneity", "reps", "2"),
    ("cds/bayes", "draws", "8"),
    ("cds/bayes", "burn", "2"),
];

/// `None` if the request is refused.
fn warnings_of(session: &mut Session, request: &Request) -> Option<Vec<String>> {
    let outcome = session.run(request, Wanted::Json).ok()?;
    Some(idle_warnings(&outcome))
}

fn assert_no_warning(session: &mut Session, workspace: &Workspace) {
    let warnings = warnings_of(session, &workspace.request().unwrap());
    assert_eq!(warnings, Some(Vec::new()), "{}", workspace.fragment());
}

#[test]
fn no_route_warns_on_any_sample() {
    let mut session = Session::default();
    for route in Route::ALL
        .iter()
        .filter(|route| route.is_listed() || route.is_study())
    {
        let mut plain = Workspace::fresh();
        plain.route = route;
        let mut workspaces = vec![plain.clone()];
        for &sample in Sample::ALL {
            if route.kinds.contains(&sample.kind) {
                let mut workspace = plain.clone();
                workspace.load(sample.kind, Dataset::Sample(sample), Settings::new());
                workspaces.push(workspace);
            }
        }
        workspaces.dedup();
        for workspace in workspaces {
            let Ok(mut request) = workspace.request() else {
                continue;
            };
            for &(path, flag, value) in LESS_WORK {
                if path == route.path {
                    request = request.flag(flag, value);
                }
            }
            if route.is_study() {
                request = request.flag("reps", "1");
            }
            let warnings = warnings_of(&mut session, &request).unwrap_or_default();
            assert_eq!(warnings, [""; 0], "{}", workspace.fragment());
        }
    }
}

#[test]
fn the_main_controls_do_not_make_a_preset_or_a_sample_idle() {
    let mut session = Session::default();
    for address in [
        "#/intensities/matrix?matrix=2,3",
        "#/pricing?grade=BB&maturity=3&now=0",
        "#/regression?covariates=leverage&profile=leverage%3D0.5",
        "#/backtest/calculator?yellow-alpha=0.05",
        // Hidden controls of the other methods, which the comparison uses.
        "#/matrices?step=0.25&clock=age",
    ] {
        assert_no_warning(&mut session, &Workspace::from_fragment(address).unwrap());
    }
}

fn with_file(path: &str, kind: Kind, id: &str, flags: &[(&str, &str)]) -> Workspace {
    let mut request = Request::new(Command::BacktestZones).file(FileRole::MAIN, id);
    for (flag, value) in flags {
        request = request.flag(flag, value);
    }
    let files = [(FileRole::MAIN, kind, format!("{id}.csv"))];
    let mut workspace = Workspace::with_files(&request, &files);
    workspace.route = Route::find(path).unwrap();
    workspace
}

#[test]
fn a_link_reads_its_extract_without_a_warning() {
    let mut session = bench::session();
    let german = "id;date;rating\n1;01/02/2018;A\n1;01/03/2019;B\n2;01/02/2018;B\n2;01/02/2021;D\n";
    session.add_file("german", german.into());
    let german_flags = [("date-order", "dmy"), ("separator", "semicolon")];
    for workspace in [
        with_file("matrices", Kind::History, "german", &german_flags),
        with_file("matrices", Kind::History, "spells", &[]),
        with_file(
            "matrices",
            Kind::History,
            "moves",
            &[("assume-entry", "row")],
        ),
        with_file("hazard", Kind::Durations, "durations", &[]),
        with_file("hazard/density", Kind::Values, "values", &[]),
        with_file("matrices/generator", Kind::Matrix, "matrix", &[]),
        with_file("backtest", Kind::Counts, "counts", &[]),
        with_file("frailty/table", Kind::Periods, "periods", &[]),
        with_file("backtest/loss", Kind::Loans, "loans", &[]),
        with_file("cds", Kind::Spreads, "spreads", &[]),
    ] {
        let link = session.link(&workspace, true).unwrap();
        let mut receiver = Session::default();
        let opened = receiver.open(Package::from_link(&link).unwrap());
        assert_no_warning(&mut receiver, &opened);
    }
}

#[test]
fn a_report_warns_only_of_flags_that_none_of_its_sections_uses() {
    let mut session = bench::session();
    let flags = [("start", "2024-03-05"), ("withdrawn", "NR")];
    for (kind, unused) in [(Kind::Spreads, "--withdrawn "), (Kind::Matrix, "--start ")] {
        let workspace = with_file("data", kind, kind.name(), &flags);
        let mut warnings = Vec::new();
        for chapter in workspace.chapters(&workspace.main_analyses()) {
            warnings.extend(warnings_of(&mut session, &chapter.request).unwrap());
        }
        assert!(
            warnings.len() == 1 && warnings[0].starts_with(unused),
            "{warnings:?}"
        );
    }
}

#[test]
fn counts_keep_the_unit_of_their_pds_where_they_serve_as_periods() {
    let workspace = with_file(
        "frailty/table",
        Kind::Counts,
        "counts",
        &[("pd-unit", "percent")],
    );
    assert_no_warning(&mut bench::session(), &workspace);
}
