use notch_input::Kind;
use notch_workbench::{Sample, Session, Settings};

fn assert_is_read_as(kind: Kind, csv: &str) {
    let mut session = Session::default();
    session.add_file("dropped", csv.into());
    let reading = session
        .reading("dropped", None, &[], &Settings::new())
        .unwrap();
    assert_eq!(reading.kind, kind);
    assert_eq!(reading.verdict.err(), None);
}

#[test]
fn every_template_and_sample_is_recognised_and_read() {
    for &kind in Kind::ALL {
        assert_is_read_as(kind, kind.template());
    }
    for sample in Sample::ALL {
        assert_is_read_as(sample.kind, sample.csv());
    }
}
