//! One request being worked on: what an analysis can ask for, and how it hands in its result.

#[cfg(feature = "check-results")]
mod checks;
mod inputs;
#[cfg(feature = "check-results")]
mod message_checks;
mod side_files;
mod tables;

use notch::Runner;
use notch::advice::{Message, sentences};
use notch::options::Options;
use notch_report::Report;
use serde::Serialize;

pub(crate) use side_files::file_flag;

use crate::idle::{FileRead, IdleFlag, idle_flags};
use crate::unknown::UnknownSetting;
use crate::{Failure, Outcome, Request, Result, Session, Wanted};

pub(crate) struct Job<'a> {
    session: &'a mut Session,
    request: &'a Request,
    wanted: Wanted,
    runner: &'a dyn Runner,
    files_read: Vec<FileRead>,
    reading_warnings: Vec<Message>,
    outcome: Outcome,
}

/// The JSON of a command. The order of the keys is part of what scripts see.
#[derive(Serialize)]
struct Output<'a, R, F> {
    #[serde(flatten)]
    result: &'a R,
    warnings: &'a [String],
    #[serde(flatten)]
    further_keys: &'a F,
}

impl<'a> Job<'a> {
    pub fn new(
        session: &'a mut Session,
        request: &'a Request,
        wanted: Wanted,
        runner: &'a dyn Runner,
    ) -> Self {
        Self {
            session,
            request,
            wanted,
            runner,
            files_read: Vec::new(),
            reading_warnings: Vec::new(),
            outcome: Outcome::default(),
        }
    }

    /// Runs the request's command.
    pub fn run(mut self) -> Result<Outcome> {
        let ending = self.request.command.run(&mut self);
        #[cfg(feature = "check-results")]
        self.check_messages(&ending);
        ending.map(|()| self.outcome)
    }

    /// The defaults of `T`, changed by the request's flags. The command's entry must list `T`.
    pub fn options<T: Options>(&self) -> Result<T> {
        if cfg!(debug_assertions) {
            self.assert_declared(T::flags().iter().map(|flag| flag.name.as_str()));
        }
        let settings = self.request.settings.iter();
        let flags = settings.map(|(flag, value)| (flag.as_str(), value.as_str()));
        Ok(T::from_flags(flags)?)
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        if cfg!(debug_assertions) {
            self.assert_declared([flag]);
        }
        self.request.settings.contains_key(flag)
    }

    /// The first of these flags that the request has.
    pub fn first_flag_of(&self, flags: &[&'static str]) -> Option<&'static str> {
        flags.iter().copied().find(|flag| self.has_flag(flag))
    }

    /// Neither the command line nor the page could set a flag that the entry does not declare.
    fn assert_declared<'n>(&self, names: impl IntoIterator<Item = &'n str>) {
        let command = self.request.command;
        let declared = command.flags();
        for name in names {
            assert!(
                declared.iter().any(|flag| flag.name == name),
                "`{}` reads --{name}, which its entry does not declare",
                command.name()
            );
        }
    }

    pub fn request(&self) -> &'a Request {
        self.request
    }

    pub fn runner(&self) -> &'a dyn Runner {
        self.runner
    }

    pub fn wants_report(&self) -> bool {
        self.wanted != Wanted::Json
    }

    /// Hands in a result with its own warnings. The report is made only if it is wanted.
    pub fn finish(
        &mut self,
        result: &impl Serialize,
        warnings: &[Message],
        report: impl FnOnce() -> Report,
    ) -> Result<()> {
        self.finish_with(result, warnings, &(), report)
    }

    /// As [`Self::finish`], and the fields of `further_keys` end the JSON.
    pub fn finish_with(
        &mut self,
        result: &impl Serialize,
        warnings: &[Message],
        further_keys: &impl Serialize,
        report: impl FnOnce() -> Report,
    ) -> Result<()> {
        let idle_flags = idle_flags(self);
        let mut warnings = [&self.reading_warnings, warnings].concat();
        warnings.extend(idle_flags.iter().map(IdleFlag::message));
        warnings.extend(self.request().unknown.iter().map(UnknownSetting::message));
        if self.wanted != Wanted::Report {
            let output = Output {
                result,
                warnings: &sentences(&warnings),
                further_keys,
            };
            #[cfg(feature = "check-results")]
            checks::check(&output);
            self.outcome.json =
                serde_json::to_string(&output).map_err(|error| Failure::new(error.to_string()))?;
        }
        if self.wants_report() {
            self.outcome.report = report();
        }
        for warning in warnings {
            self.outcome.report.warn(warning);
        }
        Ok(())
    }

    /// Tells the page's form what it can offer. Call this after [`Self::finish`].
    pub fn hint_list(&mut self, name: &str, items: &[impl AsRef<str>]) {
        let hints = &mut self.outcome.report.hints;
        hints.set_list(name, items.iter().map(AsRef::as_ref));
    }

    /// As [`Self::hint_list`], for a number.
    pub fn hint_number(&mut self, name: &str, value: f64) {
        self.outcome.report.hints.set_number(name, value);
    }
}
