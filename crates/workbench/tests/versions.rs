//! The version of an address, a link or a project file, which says what it leaves out.

use notch_workbench::{Package, Session, Workspace};

/// The version that a workspace writes into an address with settings. Version 1 writes none.
fn version_of(mut workspace: Workspace) -> u8 {
    workspace.set("hazard", "kernel", "uniform");
    match workspace.fragment().split_once("&v=") {
        Some((_, version)) => version.parse().unwrap(),
        None => 1,
    }
}

fn opened(fragment: &str) -> Workspace {
    Workspace::from_fragment(fragment).unwrap()
}

#[test]
fn a_visit_without_settings_gets_the_newest_version() {
    for fragment in ["", "#", "#/", "#/hazard", "#/hazard?"] {
        assert_eq!(version_of(opened(fragment)), 2, "{fragment}");
    }
    assert_eq!(opened("#/hazard").fragment(), "#/hazard");
    assert_eq!(opened(""), Workspace::fresh());
}

#[test]
fn settings_without_a_version_are_of_version_1_and_stay_so() {
    for fragment in ["#/hazard?kernel=triangle", "#/hazard?use.history=none"] {
        assert_eq!(version_of(opened(fragment)), 1, "{fragment}");
        assert_eq!(opened(fragment).fragment(), fragment);
    }
    let mut workspace = opened("#/hazard?kernel=triangle");
    workspace.reset("hazard");
    assert_eq!(workspace.fragment(), "#/hazard?v=1");
}

#[test]
fn a_workspace_without_settings_keeps_its_version_wherever_it_goes() {
    for workspace in [Workspace::default(), Workspace::fresh()] {
        let mut session = Session::default();
        let link = session.link(&workspace, true).unwrap();
        assert_eq!(Package::from_link(&link).unwrap().workspace, workspace);

        let project = session.project(&workspace).unwrap();
        let from_project = Package::from_project(&project).unwrap().workspace;
        assert_eq!(from_project, workspace);

        let message = serde_json::to_string(&workspace).unwrap();
        let from_message: Workspace = serde_json::from_str(&message).unwrap();
        assert_eq!(from_message, workspace);

        assert_eq!(opened(&workspace.fragment()), workspace);
    }
    assert_eq!(Workspace::fresh().lasting_fragment(), "#/intensities?v=2");
}

#[test]
fn a_link_of_version_1_is_of_version_1_even_without_settings() {
    let link = include_str!("frozen/1/intensity-of-the-sample.link");
    assert_eq!(version_of(Package::from_link(link).unwrap().workspace), 1);
}

#[test]
fn a_newer_address_is_named_as_such_whatever_else_it_holds() {
    for fragment in ["#/hazard?v=3", "#/new-view?use.new-kind=file:a.csv&v=30"] {
        let refusal = Workspace::from_fragment(fragment).unwrap_err();
        assert!(refusal.contains("newer version of Notch"), "{refusal}");
    }
}

#[test]
fn an_address_that_is_cut_in_its_version_or_checksum_is_refused() {
    for query in ["v=", "v=0", "v=two", "use.history=file:a&sum.history=42b2"] {
        let refusal = Workspace::from_fragment(&format!("#/hazard?{query}")).unwrap_err();
        assert!(refusal.contains("cut short or damaged"), "{refusal}");
    }
}
