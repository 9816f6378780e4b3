//! How a job gets its files, and what it derives from them. The session remembers both.

use std::rc::Rc;

use notch::advice::{Message, message};
use notch::cds::Quotes;
use notch::history::History;
use notch::kernel::{Durations, Values};
use notch::options::Options;
use notch_input::{
    Account, DurationColumns, Kind, Read, ReadOptions, Source, SpreadColumns, TableOptions,
    ValueColumn, read_durations, read_history, read_spreads, read_values,
};

use super::Job;
use super::side_files::{about_side_file, file_flag, with_side_flags};
use crate::idle::FileRead;
use crate::{Failure, FileRole, Result};

impl Job<'_> {
    pub fn has_file(&self, role: &str) -> bool {
        self.request.files.contains_key(role)
    }

    pub fn source(&mut self, role: &str) -> Result<Rc<Source>> {
        let Some(id) = self.request.files.get(role) else {
            let message = if role == FileRole::MAIN {
                message!("a FILE is needed")
            } else {
                message!("{} is needed", file_flag(role).showing("FILE"))
            };
            return Err(Failure::of_flag(message));
        };
        self.session.source(id)
    }

    /// Says that the main file has been read, and that its room is needed.
    pub fn release_main_file(&mut self) {
        if let Some(id) = self.request.files.get(FileRole::MAIN) {
            self.session.release(id);
        }
    }

    /// Makes a value from the main file, unless the last one for this `purpose` came from the same
    /// file and equal `inputs`. These must hold all else that `make` depends on.
    pub fn memo<T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: impl PartialEq + 'static,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Rc<T>> {
        self.memo_of_file(purpose, FileRole::MAIN, inputs, make)
    }

    fn memo_of_file<T: 'static>(
        &mut self,
        purpose: &'static str,
        role: &str,
        inputs: impl PartialEq + 'static,
        make: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Rc<T>> {
        let file_id = self.request.files.get(role).cloned();
        let inputs = (file_id, inputs);
        if let Some(known) = self.session.memos.recall(purpose, &inputs) {
            return Ok(known);
        }
        let value = make(self)?;
        Ok(self.session.memos.remember(purpose, inputs, value))
    }

    /// The files that have been read so far.
    pub fn files_read(&self) -> &[FileRead] {
        &self.files_read
    }

    /// Notes that the main file has been read as this kind, and passes on the reader's warnings.
    pub fn note_main_file(&mut self, kind: Kind, account: &Account) {
        self.note_file(FileRole::MAIN, kind, account);
        self.add_reading_warnings(account.messages.iter().cloned());
    }

    fn note_file(&mut self, role: &'static str, kind: Kind, account: &Account) {
        if self.files_read.iter().all(|file| file.role != role) {
            self.files_read.push(FileRead::new(role, kind, account));
        }
    }

    /// Adds the reader's warnings to the result's, once each.
    fn add_reading_warnings(&mut self, warnings: impl Iterator<Item = Message>) {
        let mut fresh: Vec<Message> = warnings.collect();
        fresh.retain(|warning| !self.reading_warnings.contains(warning));
        self.reading_warnings.extend(fresh);
    }

    fn read_main<T: 'static, I: PartialEq + Clone + 'static>(
        &mut self,
        kind: Kind,
        options: I,
        read: impl FnOnce(&Source, &I) -> Result<Read<T>>,
    ) -> Result<Rc<Read<T>>> {
        let read = self.memo(kind.name(), options.clone(), |job| {
            read(&*job.source(FileRole::MAIN)?, &options)
        })?;
        self.note_main_file(kind, &read.account);
        Ok(read)
    }

    pub fn history(&mut self) -> Result<Rc<Read<History>>> {
        let options: ReadOptions = self.options()?;
        self.read_main(Kind::History, options, read_history)
    }

    /// Reduces the history once for all requests with equal `inputs`.
    pub fn reduce_history<T: 'static>(
        &mut self,
        purpose: &'static str,
        inputs: impl PartialEq + 'static,
        reduce: impl FnOnce(&History) -> notch::Result<T>,
    ) -> Result<Rc<T>> {
        let history = &self.history()?.data;
        let options: ReadOptions = self.options()?;
        self.memo(purpose, (options, inputs), |_| Ok(reduce(history)?))
    }

    pub fn duration_table(&mut self) -> Result<Rc<Read<Durations>>> {
        let options: (TableOptions, DurationColumns) = (self.options()?, self.options()?);
        self.read_main(Kind::Durations, options, |source, (table, columns)| {
            read_durations(source, table, columns)
        })
    }

    pub fn values(&mut self) -> Result<Rc<Read<Values>>> {
        let options: (TableOptions, ValueColumn) = (self.options()?, self.options()?);
        self.read_main(Kind::Values, options, |source, (table, column)| {
            read_values(source, table, column)
        })
    }

    pub fn quotes(&mut self) -> Result<Rc<Read<Quotes>>> {
        let options: (TableOptions, SpreadColumns) = (self.options()?, self.options()?);
        self.read_main(Kind::Spreads, options, |source, (table, columns)| {
            read_spreads(source, table, columns)
        })
    }

    /// Reads the main file as a kind that has no reading flags of its own.
    pub fn main_table<T: 'static>(
        &mut self,
        kind: Kind,
        read: impl FnOnce(&Source, &TableOptions) -> Result<Read<T>>,
    ) -> Result<Rc<Read<T>>> {
        let options: TableOptions = self.options()?;
        self.read_main(kind, options, read)
    }

    /// Reads a further file with the flags of its role, such as `--macro-sheet`. `inputs` holds
    /// what else `read` depends on.
    pub fn side_table<T: 'static>(
        &mut self,
        kind: Kind,
        inputs: impl PartialEq + 'static,
        read: impl Fn(&Source, &TableOptions) -> Result<Read<T>>,
    ) -> Result<Rc<Read<T>>> {
        let role = kind.name();
        let main_options: TableOptions = self.options()?;
        let options = self.side_options(role)?;
        let inputs = (options.clone(), main_options.date_order, inputs);
        let read = self.memo_of_file(role, role, inputs, |job| {
            let source = job.source(role)?;
            let mut attempt = read(&source, &options);
            // Where a second file's dates are in doubt, the answer for the first holds.
            if attempt
                .as_ref()
                .is_err_and(|failure| failure.question.is_some())
            {
                let date_order = options.date_order.or(main_options.date_order);
                attempt = read(&source, &options.date_order(date_order));
            }
            attempt.map_err(|failure| about_side_file(failure, role))
        })?;
        self.note_file(role, kind, &read.account);
        let warnings = read.account.messages.iter().cloned();
        self.add_reading_warnings(warnings.map(|warning| with_side_flags(warning, role)));
        Ok(read)
    }

    /// As [`Self::side_table`], for a file that need not be there.
    pub fn optional_table<T: 'static>(
        &mut self,
        kind: Kind,
        inputs: impl PartialEq + 'static,
        read: impl Fn(&Source, &TableOptions) -> Result<Read<T>>,
    ) -> Result<Option<Rc<Read<T>>>> {
        if !self.has_file(kind.name()) {
            return Ok(None);
        }
        self.side_table(kind, inputs, read).map(Some)
    }

    fn side_options(&self, role: &str) -> Result<TableOptions> {
        let prefix = format!("{role}-");
        let mut options = TableOptions::default();
        for (name, value) in &self.request.settings {
            if let Some(plain_name) = name.strip_prefix(&prefix)
                && let Err(error) = options.set(plain_name, value)
            {
                return Err(Failure::of_flag(with_side_flags(error.message(), role)));
            }
        }
        Ok(options)
    }
}
