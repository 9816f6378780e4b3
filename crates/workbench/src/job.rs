//! One request being worked on: what an analysis can ask for, and how it hands in its result.

use std::fmt::Debug;
use std::rc::Rc;

use notch::Runner;
use notch::history::History;
use notch::options::Options;
use notch_input::{Read, ReadOptions, Source, TableOptions, read_history};
use notch_report::Report;
use serde::Serialize;

use crate::{Failure, Outcome, Request, Result, Session, Wanted};

pub(crate) struct Job<'a> {
    session: &'a mut Session,
    request: &'a Request,
    wanted: Wanted,
    runner: &'a dyn Runner,
    /// From reading the files.
    warnings: Vec<String>,
    outcome: Outcome,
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
            warnings: Vec::new(),
            outcome: Outcome::default(),
        }
    }

    pub fn into_outcome(self) -> Outcome {
        self.outcome
    }

    pub fn options<T: Options>(&self) -> Result<T> {
        Ok(T::from_flags(
            self.request
                .settings
                .iter()
                .map(|(flag, value)| (flag.as_str(), value.as_str())),
        )?)
    }

    pub fn runner(&self) -> &'a dyn Runner {
        self.runner
    }

    pub fn wants_report(&self) -> bool {
        self.wanted != Wanted::Json
    }

    pub fn has_flag(&self, flag: &str) -> bool {
        self.request.settings.contains_key(flag)
    }

    pub fn file_id(&self, role: &str) -> Option<&'a String> {
        self.request.files.get(role)
    }

    pub fn source(&mut self, role: &str) -> Result<Rc<Source>> {
        let missing = || {
            notch::Error::Flag(if role == "file" {
                "a FILE is needed".to_owned()
            } else {
                format!("--{role} FILE is needed")
            })
        };
        self.session
            .source(self.request.files.get(role).ok_or_else(missing)?)
    }

    /// Says that the main file has been read, and that its room is needed.
    pub fn release_file(&mut self) {
        self.request
            .files
            .get("file")
            .into_iter()
            .for_each(|id| self.session.release(id));
    }

    /// Makes a value from the file in `role` and the `inputs`, unless the last request made the same.
    pub fn memo<T: 'static>(
        &mut self,
        purpose: &'static str,
        role: &str,
        inputs: &dyn Debug,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Rc<T>> {
        let inputs = format!("{:?} {inputs:?}", self.request.files.get(role));
        if let Some(known) = self.session.recall(purpose, &inputs) {
            return Ok(known);
        }
        let value = make(self)?;
        Ok(self.session.remember(purpose, inputs, value))
    }

    /// Reads the file in `role`, and passes its warnings on.
    pub fn read<T: 'static>(
        &mut self,
        purpose: &'static str,
        role: &str,
        inputs: &dyn Debug,
        read: impl FnOnce(&Source) -> Result<Read<T>>,
    ) -> Result<Rc<Read<T>>> {
        let named = |mut failure: Failure| {
            if role != "file" {
                let prefixed = |message: String, flag: &&str| {
                    message.replace(&format!("--{flag}"), &format!("--{role}-{flag}"))
                };
                let message = ["date-order", "decimal", "pd-unit", "sheet", "where"]
                    .iter()
                    .fold(failure.message, prefixed);
                failure.message = format!("--{role}: {message}");
                failure
                    .question
                    .iter_mut()
                    .flat_map(|question| &mut question.answers)
                    .for_each(|answer| answer.flag = format!("{role}-{}", answer.flag));
            }
            failure
        };
        let read = self.memo(purpose, role, inputs, |job| {
            read(&*job.source(role)?).map_err(named)
        })?;
        let fresh: Vec<String> = read
            .account
            .warnings
            .iter()
            .filter(|warning| !self.warnings.contains(warning))
            .cloned()
            .collect();
        self.warnings.extend(fresh);
        Ok(read)
    }

    /// Reads a table with the flags of its role, such as `--macro-sheet`. The main file's flags have no prefix.
    pub fn read_table<T: 'static>(
        &mut self,
        purpose: &'static str,
        role: &str,
        read: impl Fn(&Source, &TableOptions) -> Result<Read<T>>,
    ) -> Result<Rc<Read<T>>> {
        let prefix = if role == "file" {
            String::new()
        } else {
            format!("{role}-")
        };
        let flags = self
            .request
            .settings
            .iter()
            .filter_map(|(flag, value)| Some((flag.strip_prefix(&prefix)?, value.as_str())));
        let inputs: Vec<(&str, &str)> = flags.filter(|_| role != "file").collect();
        let main: TableOptions = self.options()?;
        let own = if role == "file" {
            main.clone()
        } else {
            TableOptions::from_flags(inputs.iter().copied())?
        };
        // Where a second file's dates are in doubt, the answer for the first holds.
        let mut fallback = own.clone();
        fallback.date_order = own.date_order.or(main.date_order);
        self.read(purpose, role, &(&fallback, &inputs), |source| {
            read(source, &own).or_else(|failure| {
                if failure.question.is_some() {
                    read(source, &fallback)
                } else {
                    Err(failure)
                }
            })
        })
    }

    /// As [`Self::read_table`], for a file that need not be there.
    pub fn optional_table<T: 'static>(
        &mut self,
        role: &'static str,
        read: impl Fn(&Source, &TableOptions) -> Result<Read<T>>,
    ) -> Result<Option<Rc<Read<T>>>> {
        self.file_id(role)
            .map(|_| self.read_table(role, role, read))
            .transpose()
    }

    pub fn history(&mut self) -> Result<Rc<Read<History>>> {
        let options: ReadOptions = self.options()?;
        self.read("history", "file", &options, |source| {
            read_history(source, &options)
        })
    }

    /// Reduces the history once for all requests with the same `inputs`.
    pub fn reduce_history<T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: &dyn Debug,
        reduce: impl FnOnce(&History) -> notch::Result<T>,
    ) -> Result<Rc<T>> {
        let (read, options): (_, ReadOptions) = (self.history()?, self.options()?);
        self.memo(purpose, "file", &(options, inputs), |_| {
            Ok(reduce(&read.data)?)
        })
    }

    /// Does nothing unless the CSV is the main output or everything is wanted.
    pub fn write_csv<R: Serialize>(&mut self, rows: impl IntoIterator<Item = R>) -> Result<()> {
        if self.wanted != Wanted::Both && !self.request.command.simulates() {
            return Ok(());
        }
        let mut writer = csv::WriterBuilder::new()
            .flexible(true)
            .from_writer(Vec::new());
        rows.into_iter()
            .try_for_each(|row| writer.serialize(row))
            .map_err(|error| Failure::new(error.to_string()))?;
        self.outcome.csv = writer
            .into_inner()
            .ok()
            .and_then(|bytes| String::from_utf8(bytes).ok());
        Ok(())
    }

    /// For rows without field names. No heading may need quotes.
    pub fn write_table<R: Serialize>(
        &mut self,
        headings: &[&str],
        rows: impl IntoIterator<Item = R>,
    ) -> Result<()> {
        self.write_csv(rows)?;
        self.outcome
            .csv
            .iter_mut()
            .for_each(|csv| csv.insert_str(0, &(headings.join(",") + "\n")));
        Ok(())
    }

    pub fn write_history(&mut self, rows: &[(u32, f64, String)]) -> Result<()> {
        self.write_table(&["id", "date", "rating"], rows)
    }

    /// Hands in a result with its own warnings. The report is made only if it is wanted.
    pub fn finish(
        &mut self,
        result: &impl Serialize,
        warnings: &[String],
        report: impl FnOnce() -> Report,
    ) -> Result<()> {
        let warnings = [&self.warnings, warnings].concat();
        if self.wanted != Wanted::Report {
            self.outcome.json =
                serde_json::to_string(result).map_err(|error| Failure::new(error.to_string()))?;
            self.add_key("warnings", || &warnings);
        }
        if self.wants_report() {
            self.outcome.report = report();
        }
        self.outcome.report.warnings = warnings;
        Ok(())
    }

    /// Adds to the JSON of a result that was handed in.
    pub fn add_key<T: Serialize>(&mut self, key: &str, value: impl FnOnce() -> T) {
        let json = &mut self.outcome.json;
        if json.pop().is_some() {
            let comma = if json.len() > 1 { "," } else { "" };
            *json += &format!(
                "{comma}\"{key}\":{}}}",
                serde_json::to_string(&value()).unwrap_or_default()
            );
        }
    }

    pub fn report(&mut self) -> &mut Report {
        &mut self.outcome.report
    }

    pub fn hint_list(&mut self, name: &str, items: &[impl AsRef<str>]) {
        self.outcome
            .report
            .hints
            .set_list(name, items.iter().map(AsRef::as_ref));
    }
}
