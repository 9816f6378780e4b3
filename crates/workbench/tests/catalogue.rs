//! What every entry of the catalogue must satisfy, as far as the compiler cannot tell.

use std::collections::BTreeSet;

use notch::options::{FlagValue, RefersTo, Role};
use notch_input::Kind;
use notch_workbench::{Command, Dataset, Route, Sample, Session, Settings, Wanted, Workspace};

#[test]
fn every_command_but_a_simulation_has_a_route() {
    for &command in Command::ALL {
        let has_route = Route::ALL.iter().any(|route| route.command == command);
        // A summary is shown as an inspection.
        let needs_route = !command.simulates() && command != Command::Summary;
        assert_eq!(has_route, needs_route, "{}", command.name());
    }
}

#[test]
fn every_route_has_its_own_path_and_names_only_flags_of_its_command() {
    let mut paths = BTreeSet::new();
    for route in Route::ALL {
        assert!(paths.insert(route.path), "{} is taken", route.path);
        let flags = route.command.flags();
        let settings = route.presets.iter().chain(route.draft);
        for name in settings.map(|(name, _)| name).chain(route.ignores) {
            let is_declared = flags.iter().any(|flag| flag.name == *name);
            assert!(is_declared, "{} names --{name}", route.path);
        }
    }
}

#[test]
fn every_side_file_is_named_after_its_kind() {
    for command in Command::ALL {
        for role in command.files().iter().filter(|role| !role.is_main()) {
            assert!(Kind::parse(role.name).is_ok(), "{}", role.name);
        }
    }
}

/// Free text or a date can only name something in the data.
#[test]
fn every_option_that_names_something_is_marked() {
    for command in Command::ALL
        .iter()
        .filter(|command| !command.files().is_empty())
    {
        for flag in command.flags() {
            if flag.role == Role::Analysis && ["TEXT", "DATE"].contains(&flag.placeholder) {
                let subject = format!("{} --{}", command.name(), flag.name);
                assert_ne!(flag.refers_to, RefersTo::Nothing, "{subject}");
            }
        }
    }
}

#[test]
fn another_file_drops_the_settings_that_name_the_old_one() {
    let address = "#/regression?covariates=gdp&jumps=count&hazard.grade=BB&hazard.kernel=uniform\
                   &hazard.start=2010-01-01&cds.names=N01";
    let mut workspace = Workspace::from_fragment(address).unwrap();
    let other_history = Dataset::Sample(Sample::from_id("clean-1").unwrap());
    workspace.load(Kind::History, other_history, Settings::new());
    assert_eq!(
        workspace.fragment(),
        "#/regression?cds.names=N01&hazard.kernel=uniform&jumps=count&use.history=sample:clean-1"
    );
}

/// One session must answer as a fresh one does, whatever it was asked before.
#[test]
fn nothing_remembered_outlives_the_settings_that_it_came_from() {
    let addresses = [
        "#/regression?covariates=leverage",
        "#/regression?covariates=leverage,gdp",
        "#/regression?covariates=leverage,gdp&use.macro=none",
        "#/regression?covariates=leverage,gdp&macro-by=sector",
        "#/regression?covariates=leverage,gdp&history.end=2015-01-01",
        "#/frailty/fit",
        "#/frailty/fit?period=quarter",
        "#/frailty/forecast?period=quarter&model=gamma",
        "#/hazard?points=3&grade=BB",
        "#/hazard?points=3&grade=B",
        "#/data?source=macro",
        "#/data?source=master-scale",
    ];
    let mut session = Session::default();
    for address in addresses {
        let request = Workspace::from_fragment(address)
            .unwrap()
            .request()
            .unwrap();
        let fresh = Session::default().run(&request, Wanted::Json);
        assert_eq!(session.run(&request, Wanted::Json), fresh, "{address}");
    }
}
