//! Small files of each kind, and command lines that run on them.

use notch_input::Kind;
use notch_workbench::{Command, FileRole, Outcome, Request, Sample, Session, Wanted};

/// What every warning of an idle flag says.
pub const NO_EFFECT: &str = " has no effect ";

const COUNTS: &str = "grade,period,obligors,defaults,pd\n\
                      A,2021,80,0,0.01\nB,2021,50,0,0.05\n\
                      A,2022,90,2,0.01\nB,2022,40,5,0.05\nC,2022,20,3,0.2\n\
                      A,2023,70,3,0.01\nB,2023,60,2,0.05\n";
const BARE_COUNTS: &str = "grade,period,obligors,defaults\n\
                           A,2022,90,2\nBB,2022,40,5\nA,2023,70,3\nBB,2023,60,2\n";
const RETAIL_COUNTS: &str = "grade,obligors,defaults,pd,rho\nA,90,2,0.01,retail\nB,40,5,0.05,0.1\n";
const ONE_STREAM: &str = "period,events,exposure\n\
                          1,4,200\n2,19,210\n3,25,190\n4,9,200\n5,3,220\n6,12,200\n";
/// So near to no frailty that a bootstrap's p-value depends on its draws.
const CALM: &str = "period,events,exposure\n1,8,200\n2,17,200\n3,13,200\n4,9,200\n5,16,200\n";
const SPELLS: &str = "id,valid_from,valid_to,rating,old\n\
                      1,2018-01-01,2019-06-30,A,B\n1,2019-06-30,2021-01-01,B,A\n\
                      2,2018-01-01,2020-03-31,B,B\n2,2020-03-31,2021-01-01,D,B\n";
const MOVES: &str = "id,date,from,to\n\
                     1,2018-01-01,A,A\n1,2019-06-30,A,B\n2,2019-01-01,A,B\n2,2021-01-01,B,D\n";
const CLOSED_MATRIX: &str = "from,A,B,D\nA,90,9,1\nB,5,85,10\n";

/// Each file's id is the word by which a command line names it.
pub fn session() -> Session {
    let mut session = Session::default();
    let sample = |id| Sample::from_id(id).unwrap().csv();
    for (id, simulation) in [
        ("history", "simulate portfolio --obligors 250"),
        ("durations", "simulate survival --obligors 200"),
    ] {
        let csv = run(&mut session, simulation).csv.unwrap();
        session.add_file(id, csv.into());
    }
    for (id, csv) in [
        ("spells", SPELLS),
        ("moves", MOVES),
        ("values", Kind::Values.template()),
        ("matrix", Kind::Matrix.template()),
        ("closed-matrix", CLOSED_MATRIX),
        ("macro", sample("economy-1")),
        ("path", Kind::Path.template()),
        ("coefficients", Kind::Coefficients.template()),
        ("counts", COUNTS),
        ("bare-counts", BARE_COUNTS),
        ("retail-counts", RETAIL_COUNTS),
        ("master-scale", sample("scale-1")),
        ("loans", Kind::Loans.template()),
        ("periods", Kind::Periods.template()),
        ("one-stream", ONE_STREAM),
        ("calm", CALM),
        ("spreads", Kind::Spreads.template()),
    ] {
        session.add_file(id, csv.into());
    }
    session
}

/// A repeated flag's values are joined, as on the command line.
pub fn request(line: &str) -> Request {
    let (command, rest) = Command::ALL
        .iter()
        .find_map(|&command| Some((command, line.strip_prefix(command.name())?)))
        .unwrap_or_else(|| panic!("{line} starts with no command"));
    let mut request = Request::new(command);
    let mut arguments = rest.split(" --").map(str::trim);
    if let Some(id) = arguments.next().filter(|id| !id.is_empty()) {
        request = request.file(FileRole::MAIN, id);
    }
    for argument in arguments {
        let (name, value) = argument.split_once(' ').unwrap_or((argument, "true"));
        if command.files().iter().any(|role| role.name == name) {
            request = request.file(name, value);
            continue;
        }
        let is_declared = command.flags().iter().any(|flag| flag.name == name);
        assert!(is_declared, "{line}: there is no --{name}");
        let joined = match request.settings.get(name) {
            Some(earlier) => format!("{earlier}\n{value}"),
            None => value.to_owned(),
        };
        request = request.flag(name, &joined);
    }
    request
}

pub fn run(session: &mut Session, line: &str) -> Outcome {
    let outcome = session.run(&request(line), Wanted::Both);
    outcome.unwrap_or_else(|failure| panic!("{line}: {failure}"))
}

pub fn idle_warnings(outcome: &Outcome) -> Vec<String> {
    let mut warnings = outcome.report.warnings.clone();
    warnings.retain(|warning| warning.contains(NO_EFFECT));
    warnings
}
