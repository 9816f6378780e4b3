use notch_input::Kind;
use notch_workbench::{Sample, Session, Settings};

#[test]
fn every_template_and_sample_is_recognised_and_read() {
    let templates = Kind::ALL.iter().map(|&kind| (kind, kind.template()));
    for (kind, csv) in templates.chain(Sample::ALL.iter().map(|sample| (sample.kind, sample.csv()))) {
        let mut session = Session::default();
        session.add_file("dropped", csv.into());
        let reading = session.reading("dropped", None, &[], &Settings::new()).unwrap();
        assert_eq!((reading.kind, reading.verdict.err()), (kind, None));
    }
}
