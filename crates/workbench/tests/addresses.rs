//! The address of a view, and the request that it stands for.

use notch_input::Kind;
use notch_workbench::{Route, Session, Wanted, Workspace};

#[test]
fn an_address_restores_the_view_and_all_settings() {
    let mut workspace = Workspace::default();
    workspace.route = Route::find("hazard").unwrap();
    workspace.set("hazard", "grade", "B+ & ä=#?%2C");
    workspace.set("intensities", "move", "A:B,all:down");
    workspace.set("history", "where", "sector=retail\nsector=services");

    let restored = Workspace::from_fragment(&workspace.fragment());
    assert_eq!(restored, Ok(workspace));
}

#[test]
fn an_unknown_view_kind_or_sample_is_refused_with_the_nearest_name() {
    for (fragment, ending) in [
        ("#/nowhere", "does not have."),
        ("#/hazzard", "Did you mean hazard?"),
        ("#/hazard?use.histroy=none", "Did you mean history?"),
        ("#/hazard?use.history=sample:bnak-1", "Did you mean bank-1?"),
    ] {
        let refusal = Workspace::from_fragment(fragment).unwrap_err();
        assert!(refusal.ends_with(ending), "{refusal}");
    }
}

#[test]
fn an_address_never_puts_a_sample_in_place_of_its_file() {
    let workspace = Workspace::from_fragment("#/hazard?use.history=file:mine.csv").unwrap();
    assert_eq!(workspace.request(), Err(Kind::History));
}

#[test]
fn a_session_gives_a_changed_request_the_same_answer_as_a_fresh_one() {
    let queries = [
        "",
        "range=1,9",
        "clock=calendar",
        "clock=calendar&history.start=2005-01-01",
        "grade=B",
        "",
    ];
    let mut session = Session::default();
    for query in queries {
        let workspace = Workspace::from_fragment(&format!("#/hazard?{query}")).unwrap();
        let request = workspace.request().unwrap();
        let answer = session.run(&request, Wanted::Both).unwrap();
        let fresh_answer = Session::default().run(&request, Wanted::Both).unwrap();
        assert_eq!(answer, fresh_answer, "{query}");
    }
}
