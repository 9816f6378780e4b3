use notch_input::Kind;
use notch_workbench::{Command, Request, Sample, Session, Settings, Wanted};

#[test]
fn every_template_and_sample_is_recognised_and_read() {
    let templates = Kind::ALL.iter().map(|&kind| (kind, kind.template()));
    for (kind, csv) in templates.chain(Sample::ALL.iter().map(|sample| (sample.kind, sample.csv())))
    {
        let mut session = Session::default();
        session.add_file("dropped", csv.into());
        let reading = session
            .reading("dropped", None, &[], &Settings::new())
            .unwrap();
        assert_eq!((reading.kind, reading.verdict.err()), (kind, None));
    }
}

/// If the simulation has to change, the page must carry the file instead.
#[test]
fn the_bank_that_the_page_simulates_is_the_released_one() {
    let outcome = Session::default()
        .run(&Request::new(Command::SimulatePortfolio), Wanted::Json)
        .unwrap();
    assert!(outcome.csv.unwrap() == Sample::from_id("bank-1").unwrap().csv());
}
