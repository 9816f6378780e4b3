//! Remedies as the page follows them. The robustness test tries those of odd data on the command.

mod common;

use common::with_file;
use notch::advice::{Action, Change, Message};
use notch_input::Kind;
use notch_workbench::{Dataset, Session, Step, Wanted, Workspace};

/// Nobody defaults, and one row has no rating.
const QUIET_HISTORY: &str = "id,date,rating\n1,0,A\n1,2,B\n2,0,B\n2,1,N/A\n2,3,A\n";

/// An analysis on screen.
struct Screen {
    session: Session,
    workspace: Workspace,
}

impl Screen {
    fn at(fragment: &str) -> Self {
        Self {
            session: Session::default(),
            workspace: Workspace::from_fragment(fragment).unwrap(),
        }
    }

    fn with_file(fragment: &str, kind: Kind, csv: &str) -> Self {
        let (session, workspace) = with_file(fragment, kind, csv);
        Self { session, workspace }
    }

    fn add_side_file(&mut self, kind: Kind, csv: &str) {
        self.session.add_file("side", csv.into());
        let file = Dataset::File {
            name: "side.csv".to_owned(),
            id: Some("side".to_owned()),
        };
        self.workspace.data.insert(kind, file);
    }

    /// The warnings, or else the refusal.
    fn messages(&mut self) -> Vec<Message> {
        let request = self.workspace.request().unwrap();
        match self.session.run(&request, Wanted::Report) {
            Ok(outcome) => outcome.report.messages,
            Err(failure) => vec![failure.to_message()],
        }
    }

    fn find(&mut self, words: &str) -> Option<Message> {
        let mut messages = self.messages().into_iter();
        messages.find(|message| message.sentence().contains(words))
    }

    /// What each button of the message with these words does.
    fn steps(&mut self, words: &str) -> Vec<Step> {
        let Some(message) = self.find(words) else {
            panic!("no message says \"{words}\": {:#?}", self.messages());
        };
        let remedies = message.remedies().iter();
        remedies
            .filter_map(|remedy| self.workspace.step_for(&remedy.action))
            .collect()
    }

    /// Each button that changes settings must give a result without the message. The last is left
    /// pressed.
    fn assert_cured(&mut self, words: &str) {
        let before = self.workspace.clone();
        for step in self.steps(words) {
            if let Step::Apply(changes) = step {
                self.workspace = before.clone();
                self.workspace.apply(&changes);
                self.assert_result_without(words);
            }
        }
        assert_ne!(self.workspace, before, "\"{words}\" changes no setting");
    }

    fn assert_result_without(&mut self, words: &str) {
        assert_eq!(self.find(words), None);
        let request = self.workspace.request().unwrap();
        if let Err(failure) = self.session.run(&request, Wanted::Json) {
            panic!("after the remedy of \"{words}\": {failure}");
        }
    }
}

#[test]
fn each_change_of_a_views_settings_makes_its_message_go_away() {
    const FAR_LEVEL: &str = "quantiles=0.99,0.999999999999999";
    let cases = [
        ("matrices?method=cohort&step=0.25", "Use --bootstrap."),
        (
            "regression?covariates=gdp&clock=calendar",
            "--likelihood full",
        ),
        (
            "score-test?covariates=gdp&clock=calendar&method=hessian",
            "--method efficient",
        ),
        ("score-test?method=hessian&bootstrap=9", "--bootstrap needs"),
        (
            "score-test?use.history=sample:clean-1&history.end=0.5&method=hessian",
            "--bootstrap gives",
        ),
        (
            "backtest/calculator?model=asymptotic&obligors=50",
            "Use --model exact.",
        ),
        (
            "backtest/calculator?model=asymptotic&rho=0",
            "needs a positive rho",
        ),
        ("backtest/calculator?shape=2", "--shape needs"),
        ("backtest/periods?model=asymptotic", "needs a count model"),
        ("backtest?pds=ZZZ=0.1", "--pds names"),
        (
            &format!("backtest/loss?use.loans=sample:loans-1&{FAR_LEVEL}"),
            "Lower --quantiles",
        ),
        (
            &format!("frailty/forecast?{FAR_LEVEL}"),
            "Lower --quantiles",
        ),
        ("frailty/forecast?model=beta", "a forecast needs"),
        ("frailty/fit?alpha=2", "--alpha is foreign"),
        ("frailty/fit?model=gamma&method=thesis", "is not available"),
        ("frailty?x=rho&y=rho&points=3", "must differ"),
        ("hazard?bandwidth=1&neighbours=20", "--neighbours goes with"),
        (
            "hazard?boundary=linear&neighbours=20",
            "--boundary linear needs",
        ),
        ("intensities?move=A:A", "a move must change"),
        ("intensities/matrix?matrix=90,99", "must rise and lie"),
        ("cds/fit?effects=fixed&ar1=true", "--ar1 does not go"),
        (
            "cds/bayes?effects=fixed&draws=50&burn=5",
            "needs random --effects",
        ),
    ];
    for (address, words) in cases {
        Screen::at(&format!("#/{address}")).assert_cured(words);
    }
}

#[test]
fn each_change_that_a_file_calls_for_makes_its_message_go_away() {
    let jumps = "id,date,rating\n1,0,A\n1,1,B\n1,2,D\n2,0,A\n2,3,D\n3,0,B\n3,4,A\n";
    let swap = "from,A,B,D\nA,0.1,0.8,0.1\nB,0.8,0.1,0.1\n";
    let no_upgrades =
        "period,up,down,up_exposure,down_exposure\n1,0,9,50,50\n2,0,2,50,50\n3,0,20,50,50\n";
    let durations = "time,event\n1,1\n2,1\n4,0\n";
    let spreads = "date,A,B\n1,5,6\n2,0,7\n3,4,9\n4,5,7\n5,7,7\n6,5,9\n7,6,8\n8,4,6\n";
    for (address, kind, csv, words) in [
        ("#/regression", Kind::History, jumps, "--jumps count takes"),
        (
            "#/matrices/generator",
            Kind::Matrix,
            swap,
            "try --method jlt",
        ),
        (
            "#/frailty/fit?source=periods",
            Kind::Periods,
            no_upgrades,
            "use --baseline common",
        ),
        (
            "#/hazard?source=durations&grade=A",
            Kind::Durations,
            durations,
            "--grade needs",
        ),
        (
            "#/cds?log=true",
            Kind::Spreads,
            spreads,
            "--log needs positive",
        ),
    ] {
        Screen::with_file(address, kind, csv).assert_cured(words);
    }
}

#[test]
fn a_flag_without_effect_is_taken_back_or_gets_the_nearest_name() {
    Screen::at("#/matrices?method=aalen-johansen&compare=false&step=0.5")
        .assert_cured("has no effect");
    let mut screen = Screen::at("#/backtest?grade=BBBB");
    screen.assert_cured("has no effect");
    assert_eq!(screen.workspace.get("backtest", "grade"), Some("BBB"));
}

/// These once advised a flag that the command lacks, or that does nothing with such a file.
#[test]
fn advice_that_could_not_be_followed_is_not_given() {
    let two_periods = "period,events,exposure\n1,9,50\n2,2,50\n";
    let long_window = "id,date,rating\n1,0,A\n1,99999,D\n";
    let screens = [
        (Screen::at("#/learn/lab/backtest?rho=0"), "a positive rho"),
        (
            Screen::with_file("#/frailty/fit?source=periods", Kind::Periods, two_periods),
            "but there are 2",
        ),
        (
            Screen::with_file("#/backtest", Kind::History, long_window),
            "the limit of 10,000",
        ),
    ];
    for (mut screen, words) in screens {
        let refusal = screen.find(words).unwrap();
        assert_eq!(refusal.flags().next(), None);
    }
}

#[test]
fn a_value_that_holds_anyway_stays_out_of_the_address() {
    let mut screen = Screen::at("#/score-test?method=hessian&bootstrap=9");
    screen
        .workspace
        .apply(&[Change::set("method", "efficient")]);
    assert_eq!(screen.workspace.get("score-test", "method"), None);
}

#[test]
fn a_preset_is_taken_back_as_well_as_a_setting() {
    let mut screen = Screen::at("#/learn/lab/frailty?model=gamma&reps=2&rho=0.5&method=exact");
    screen.assert_cured("--rho is foreign");
    assert_eq!(
        screen.workspace.get(screen.workspace.route.scope(), "rho"),
        None
    );

    let mut screen = Screen::at("#/learn/lab/frailty?model=ar1&reps=2&sigma2=0.01&rho=0.5");
    screen.assert_cured("--alpha is foreign");
    let alpha = screen
        .workspace
        .get(screen.workspace.route.scope(), "alpha");
    assert_eq!(alpha, Some(Workspace::UNSET));
}

#[test]
fn a_reading_flag_is_changed_where_it_is_kept() {
    for address in [
        "#/matrices?history.where=sector=none",
        "#/matrices?where=sector=none",
    ] {
        let mut screen = Screen::at(address);
        screen.assert_cured("--where leaves no rows");
        assert!(screen.workspace.settings.is_empty());
    }

    let doubtful = "id,date,rating\n1,01/02/2010,A\n1,03/04/2012,D\n";
    let mut screen = Screen::with_file("#/matrices", Kind::History, doubtful);
    screen.assert_cured("--date-order dmy");
    assert_eq!(screen.workspace.get("history", "date-order"), Some("mdy"));
}

#[test]
fn a_side_files_flag_is_changed_in_its_own_scope() {
    let mut screen = Screen::at("#/backtest");
    screen.add_side_file(
        Kind::MasterScale,
        "grade,pd\nAAA,0.1\nAA,0.1\nA,0.2\nBBB,1\nBB,2\nB,6\nCCC,20\n",
    );
    let steps = screen.steps("--master-scale-pd-unit percent");
    let percent = [Change::set("master-scale-pd-unit", "percent")];
    assert_eq!(steps[0], Step::Apply(percent.to_vec()));
    screen.workspace.apply(&percent);
    assert_eq!(
        screen.workspace.get("master-scale", "pd-unit"),
        Some("percent")
    );
    screen.assert_result_without("pd-unit");

    // Given coefficients are the view's main data, but the command's side file.
    let coefficients = "term;up;down\nbaseline;1,100;1,200\n";
    let address = "#/regression/given?coefficients.where=term=x";
    let mut screen = Screen::with_file(address, Kind::Coefficients, coefficients);
    let removal = [Change::take_back("coefficients-where")];
    assert_eq!(
        screen.steps("--coefficients-where")[0],
        Step::Apply(removal.to_vec())
    );
    screen.workspace.apply(&removal);
    assert!(screen.workspace.settings.is_empty());
}

/// The flags of a side file were once renamed in the finished sentence, and quoted cells with them.
#[test]
fn a_cell_that_looks_like_a_flag_is_quoted_as_it_is() {
    let mut screen = Screen::at("#/regression?covariates=gdp");
    screen.add_side_file(Kind::Macro, "date,gdp\n2000-01-01,1\n--sheet,2\n");
    let message = screen.find("row 3").unwrap();
    assert!(message.sentence().starts_with("--macro: row 3: "));
    assert!(message.sentence().contains("\"--sheet\""));
    assert!(message.in_words().contains("\"--sheet\""));
    assert_eq!(screen.steps("row 3"), [Step::OpenFile(Kind::Macro)]);
}

#[test]
fn a_wrong_flag_of_a_side_file_is_named_with_its_prefix() {
    let mut screen = Screen::at("#/regression?macro.where=x");
    let control = Step::ShowReadingControl(Kind::Macro, "where".to_owned());
    assert_eq!(screen.steps("--macro-where must be"), [control]);
}

#[test]
fn a_remedy_without_a_value_leads_to_the_control_that_mends_it() {
    let mut screen = Screen::at("#/hazard?bandwidth=-1");
    let control = Step::ShowControl("bandwidth".to_owned());
    assert_eq!(screen.steps("--bandwidth must be positive"), [control]);

    let mut screen = Screen::with_file("#/matrices", Kind::History, QUIET_HISTORY);
    for (flag, value) in [("withdrawn", "N/A"), ("default-labels", "B")] {
        let words = format!("--{flag}");
        let control = Step::ShowReadingControl(Kind::History, flag.to_owned());
        assert_eq!(screen.steps(&words), [control]);
        screen.workspace.set("history", flag, value);
        screen.assert_result_without(&words);
    }
}

#[test]
fn missing_pds_ask_for_a_master_scale() {
    let mut screen = Screen::with_file("#/backtest", Kind::History, QUIET_HISTORY);
    let expected = [
        Step::OpenFile(Kind::MasterScale),
        Step::ShowControl("pds".to_owned()),
    ];
    assert_eq!(screen.steps("there is no PD"), expected);
    screen.add_side_file(Kind::MasterScale, "grade,pd\nA,0.01\nB,0.05\n");
    screen.assert_result_without("there is no PD");
}

#[test]
fn a_remedy_that_would_do_nothing_is_not_offered() {
    let workspace = Workspace::from_fragment("#/intensities").unwrap();
    let unset = Action::Change(vec![Change::take_back("bandwidth")]);
    let of_another_mode = Action::Point("matrix".to_owned());
    assert_eq!(workspace.step_for(&unset), None);
    assert_eq!(workspace.step_for(&of_another_mode), None);
}

#[test]
fn a_misspelt_setting_is_removed_or_corrected_in_its_scope() {
    Screen::at("#/hazard?bandwith=0.5").assert_cured("bandwith");
}

#[test]
fn limits_beyond_the_extremes_of_the_draws_draw_a_warning() {
    let words = "lie beyond the extremes";
    let has_warning = |address: &str| Screen::at(address).find(words).is_some();
    assert!(has_warning(
        "#/matrices?use.history=sample:clean-1&bootstrap=39"
    ));
    assert!(!has_warning(
        "#/matrices?use.history=sample:clean-1&bootstrap=40"
    ));
    assert!(has_warning("#/cds/bayes?draws=50&burn=5&level=0.999"));
    assert!(!has_warning("#/cds/bayes?draws=50&burn=5&level=0.99"));
}

#[test]
fn bad_rows_speak_of_flags_to_the_command_alone() {
    let address = "#/matrices?history.scale=A,D";
    let Screen {
        mut session,
        workspace,
    } = Screen::with_file(address, Kind::History, QUIET_HISTORY);
    let request = workspace.request().unwrap();
    let failure = session.run(&request, Wanted::Json).unwrap_err();
    let cause = "the rating \"B\" is not in --scale, --withdrawn or --default-labels";
    assert_eq!(
        failure.message,
        format!("row 3: {cause} (and 1 more problem)")
    );
    assert_eq!(failure.to_message().remedies().len(), 3);
    for problem in &failure.problems {
        assert_eq!(problem.cause, cause);
        assert!(problem.in_words().contains("is not in the scale"));
    }
}

#[test]
fn a_history_with_unknown_names_can_be_read_as_one() {
    let mut screen = Screen::with_file("#/data", Kind::Macro, "who,date,what\nx,0,A\nx,1,D\n");
    screen.workspace.set("data", Workspace::SOURCE, "macro");
    let advice = Change::set("kind", "history");
    assert_eq!(screen.steps("--kind history"), [Step::Apply(vec![advice])]);
}
