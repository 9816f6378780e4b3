//! A setting of an address that nothing reads draws a warning.

use notch::advice::Action;
use notch_workbench::{Package, Route, Session, Wanted, Workspace};

fn warnings_on_unknown(session: &mut Session, workspace: &Workspace) -> Vec<String> {
    let outcome = session.run(&workspace.request().unwrap(), Wanted::Json);
    let json: serde_json::Value = serde_json::from_str(&outcome.unwrap().json).unwrap();
    let mut warnings: Vec<String> = serde_json::from_value(json["warnings"].clone()).unwrap();
    warnings.retain(|warning| warning.contains("is unknown here"));
    warnings
}

fn warnings_of(fragment: &str) -> Vec<String> {
    let workspace = Workspace::from_fragment(fragment).unwrap();
    warnings_on_unknown(&mut Session::default(), &workspace)
}

#[test]
fn a_slip_is_named_with_what_it_may_have_meant() {
    for (route, given, meant) in [
        ("hazard", "bandwith=0.5", "bandwidth=0.5"),
        ("hazard", "history.strat=2005", "history.start=2005"),
        ("hazard", "histroy.start=2005", "history.start=2005"),
        ("hazard", "hazzard.kernel=uniform", "kernel=uniform"),
        ("hazard", "source=duration", "source=durations"),
        ("hazard", "sorce=durations", "source=durations"),
        ("backtest", "master-scale.shet=2", "master-scale.sheet=2"),
    ] {
        let expected = format!(
            "The setting {given} is unknown here, and has no effect. Did you mean {meant}?"
        );
        assert_eq!(warnings_of(&format!("#/{route}?{given}")), [expected]);
    }
}

#[test]
fn its_remedies_correct_or_remove_it() {
    let workspace = Workspace::from_fragment("#/hazard?histroy.strat=2005&v=2").unwrap();
    let outcome = Session::default().run(&workspace.request().unwrap(), Wanted::Json);
    let message = outcome.unwrap().report.messages.pop().unwrap();
    let mut fragments = Vec::new();
    for remedy in message.remedies() {
        if let Action::Change(changes) = &remedy.action {
            let mut remedied = workspace.clone();
            remedied.apply(changes);
            fragments.push(remedied.fragment());
        }
    }
    assert_eq!(fragments, ["#/hazard?history.start=2005&v=2", "#/hazard"]);
}

#[test]
fn a_setting_that_is_like_no_other_is_named_alone() {
    for given in [
        "colour=red",
        "rho=0.1",
        "zzz.kernel=uniform",
        "history.horizon=3",
    ] {
        let expected = format!("The setting {given} is unknown here, and has no effect.");
        assert_eq!(warnings_of(&format!("#/hazard?{given}")), [expected]);
    }
}

#[test]
fn the_settings_of_other_views_and_modes_are_not_unknown() {
    for fragment in [
        "#/hazard?matrices.method=cohort&spreads.sheet=2&learn.mode=present",
        "#/hazard?matrices.metod=cohort",
        "#/frailty/fit?points=11",
    ] {
        assert_eq!(warnings_of(fragment), [""; 0], "{fragment}");
    }
}

#[test]
fn no_stored_example_has_an_unknown_setting() {
    let folder = format!("{}/tests/frozen/1", env!("CARGO_MANIFEST_DIR"));
    let mut links = 0;
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "link" {
            let link = std::fs::read_to_string(&path).unwrap();
            let workspace = Session::default().open(Package::from_link(&link).unwrap());
            let request = serde_json::to_value(workspace.request().unwrap()).unwrap();
            assert_eq!(request.get("unknown"), None, "{}", path.display());
            links += 1;
        }
    }
    assert_eq!(links, 31);
}

#[test]
fn every_flag_of_every_route_survives_an_address_and_is_known() {
    for route in Route::ALL {
        let mut workspace = Workspace::fresh();
        workspace.route = route;
        for flag in route.command.flags() {
            if !route.ignores.contains(&flag.name.as_str()) {
                workspace.set(route.scope(), &flag.name, "1");
            }
        }
        let restored = Workspace::from_fragment(&workspace.fragment());
        assert_eq!(restored.as_ref(), Ok(&workspace));
        if let Ok(request) = workspace.request() {
            let request = serde_json::to_value(request).unwrap();
            assert_eq!(request.get("unknown"), None, "{}", route.path);
        }
    }
}
