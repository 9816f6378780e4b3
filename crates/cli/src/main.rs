//! The `notch` command.

mod arguments;
mod files;
mod shared;
mod threads;

use std::path::Path;
use std::process::ExitCode;

use clap::ArgMatches;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::Chart;
use notch_report::format::printable;
use notch_workbench::{Command, Failure, Outcome, Request, Route, Session, Wanted, Workspace};

/// It asks for huge pages, without which a large file spends a third of its time in page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The most bad rows that a refusal lists.
const LISTED_PROBLEMS: usize = 20;

fn main() -> ExitCode {
    let is_named = |command: Command| {
        command
            .name()
            .split(' ')
            .all(|word| std::env::args_os().take(4).any(|given| given == word))
    };
    let matches = arguments::parser(is_named).get_matches();
    let (words, matches) = arguments::innermost(&matches);
    let result = match Command::ALL.iter().find(|command| command.name() == words) {
        Some(&command) => analyse(command, matches),
        None if words == "completions" => arguments::completions(matches),
        None if words == "run" => shared::run(matches),
        None => shared::report(matches),
    };
    let Err(failure) = result else {
        return ExitCode::SUCCESS;
    };
    files::tell(&format!("error: {}", printable(&failure.message)));
    for problem in failure.problems.iter().take(LISTED_PROBLEMS).skip(1) {
        files::tell(&format!(
            "       row {}: {}",
            problem.row,
            printable(&problem.cause)
        ));
    }
    ExitCode::from(if failure.wrong_flag { 2 } else { 1 })
}

/// A request together with the files that were read for it.
struct Invocation {
    session: Session,
    request: Request,
    /// Each role and its file's name.
    names: Vec<(&'static str, String)>,
}

impl Invocation {
    fn new(request: Request) -> Self {
        Self {
            session: Session::default(),
            request,
            names: Vec::new(),
        }
    }

    fn add(&mut self, role: &'static str, path: &Path, bytes: Vec<u8>) {
        // The prefix keeps a role apart from the ids of samples.
        let id = format!("file:{role}");
        match path.to_owned() {
            path if path != Path::new("-") && path.is_file() => {
                self.session
                    .add_stored_file(&id, bytes, move || files::read(&path))
            }
            _ => self.session.add_file(&id, bytes),
        }
        self.request.files.insert(role.to_owned(), id);
        self.names.push((
            role,
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        ));
    }

    fn read_files(
        &mut self,
        roles: impl IntoIterator<Item = &'static str>,
        matches: &ArgMatches,
    ) -> Result<(), Failure> {
        for (role, path) in roles
            .into_iter()
            .filter_map(|role| Some((role, arguments::path(matches, role)?)))
        {
            self.add(role, path, files::read(path)?);
        }
        Ok(())
    }

    /// Each role with the kind and the name of its file. The main file is one of `allowed`, unless that is empty.
    fn kinds(&mut self, allowed: &[Kind]) -> Result<Vec<(&'static str, Kind, String)>, Failure> {
        let mut files = Vec::new();
        for (role, name) in &self.names {
            let detected = Kind::detect(&*self.session.source(&self.request.files[*role])?)
                .into_iter()
                .filter(|kind| allowed.is_empty() || allowed.contains(kind));
            let named = self
                .request
                .settings
                .get("kind")
                .and_then(|kind| Kind::parse(kind).ok())
                .or(self.request.settings.get("value").map(|_| Kind::Values))
                .or(self.request.settings.get("time").map(|_| Kind::Durations));
            let kind = Kind::parse(role)
                .ok()
                .or(named)
                .or(detected.into_iter().next())
                .or(allowed.first().copied());
            files.push((*role, kind.unwrap_or(Kind::History), name.clone()));
        }
        Ok(files)
    }
}

fn analyse(command: Command, matches: &ArgMatches) -> Result<(), Failure> {
    let mut invocation = Invocation::new(arguments::request(command, matches));
    invocation.read_files(command.files().iter().map(|role| role.name), matches)?;
    let Some(base) = matches.try_get_one::<String>("link").ok().flatten() else {
        return perform(invocation.session, &invocation.request, matches);
    };
    // A link to a refusal would help nobody.
    let outcome =
        invocation
            .session
            .run_with(&invocation.request, Wanted::Json, &threads::Threads)?;
    let allowed: Vec<Kind> = Route::ALL
        .iter()
        .filter(|route| route.command == command)
        .flat_map(|route| route.kinds)
        .copied()
        .collect();
    let files = invocation.kinds(if command == Command::Summary {
        &[Kind::History]
    } else {
        &allowed
    })?;
    let workspace = Workspace::from_request(&invocation.request, &files)?;
    let link = base.split('#').next().unwrap_or_default().to_owned()
        + &invocation.session.link(&workspace, true)?;
    if !files.is_empty() {
        files::tell("note: the link contains the data, so anyone who has it can read them");
    }
    files::print(&if matches.get_flag("json") {
        format!(
            "{}\n",
            serde_json::json!({"link": link, "warnings": outcome.report.warnings})
        )
    } else {
        link + "\n"
    })
}

fn perform(mut session: Session, request: &Request, matches: &ArgMatches) -> Result<(), Failure> {
    let wanted = match (
        matches.get_flag("json"),
        arguments::path(matches, "plot").or(arguments::path(matches, "out")),
    ) {
        (true, None) => Wanted::Json,
        (_, Some(_)) => Wanted::Both,
        (false, None) => Wanted::Report,
    };
    let outcome = session.run_with(request, wanted, &threads::Threads)?;
    // Freeing a large data set piece by piece would only delay the exit.
    std::mem::forget(session);
    deliver(request.command, &outcome, matches)
}

fn deliver(command: Command, outcome: &Outcome, matches: &ArgMatches) -> Result<(), Failure> {
    let report = &outcome.report;
    report
        .warnings
        .iter()
        .for_each(|warning| files::tell(&format!("warning: {}", printable(warning))));
    if let Some(path) = arguments::path(matches, "plot") {
        if report.charts().next().is_none() {
            return Err(Failure::new("--plot: this result has no chart"));
        }
        files::write(path, Chart::svg(report.charts(), 900.0).as_bytes())?;
    }
    let out = arguments::path(matches, "out");
    if let Some(path) = out {
        let csv = outcome
            .csv
            .clone()
            .or_else(|| report.main_table().map(|table| table.to_csv()));
        files::write(
            path,
            csv.ok_or_else(|| Failure::new("--out: this result has no table"))?
                .as_bytes(),
        )?;
    }
    match &outcome.csv {
        _ if matches.get_flag("json") => files::print(&format!("{}\n", outcome.json)),
        Some(csv) if command.simulates() && out.is_none() => files::print(csv),
        _ => files::print(&report.to_string()),
    }
}
