//! What a form needs to let the user correct how a file is read.

use notch_input::{Account, Glance, Kind, Label, Source, TableOptions};
use serde::{Deserialize, Serialize};

use crate::catalogue::data::account;
use crate::job::Job;
use crate::{Checksum, Failure, Request, Session, Settings, Wanted};

/// How a file was read, or why it was not.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The kind as which the file was read.
    pub kind: Kind,
    /// Of its bytes.
    pub checksum: Checksum,
    /// Its first rows, as they are.
    pub glance: Glance,
    /// The columns in use, by the flag that would name them.
    pub columns: Vec<(String, String)>,
    /// Its rating labels, or those that a refusal asks about.
    pub labels: Vec<Label>,
    /// One sentence on the contents, or why the file was refused.
    pub verdict: Result<String, Failure>,
}

impl Reading {
    /// The names in the likeliest header.
    pub fn header(&self) -> Vec<String> {
        let Some((_, cells)) = self.glance.rows.first() else {
            return Vec::new();
        };
        cells
            .iter()
            .filter(|name| !name.is_empty())
            .cloned()
            .collect()
    }
}

impl Session {
    /// Reads a file as `kind`, or else as the likeliest of the `preferred` kinds that it fits, or
    /// else as the likeliest of all.
    ///
    /// # Errors
    /// If the file is not loaded. A refusal of its contents is the reading's `verdict`.
    pub fn reading(
        &mut self,
        id: &str,
        kind: Option<Kind>,
        preferred: &[Kind],
        settings: &Settings,
    ) -> Result<Reading, Failure> {
        let source = self.source(id)?;
        let kind = kind.unwrap_or_else(|| likeliest_kind(&source, preferred));
        let request = Request::inspection(id, settings.clone()).flag("kind", kind.name());
        let outcome = self.run(&request, Wanted::Report);
        let verdict = outcome.map(|outcome| outcome.report.headline);

        let mut job = Job::new(self, &request, Wanted::Report, &notch::Serial);
        let table: TableOptions = job.options().unwrap_or_default();
        let mut account_so_far = Account::default();
        match &verdict {
            Ok(_) => account_so_far = account(&mut job, kind)?,
            Err(failure) => {
                if let Some(question) = &failure.question {
                    account_so_far.labels.clone_from(&question.labels);
                }
            }
        }
        let columns = account_so_far.columns.into_iter();
        Ok(Reading {
            kind,
            checksum: Checksum::of(source.bytes()),
            glance: Glance::new(&source, &table),
            columns: columns
                .map(|(role, name)| (role.to_owned(), name))
                .collect(),
            labels: account_so_far.labels,
            verdict,
        })
    }
}

pub(crate) fn likeliest_kind(source: &Source, preferred: &[Kind]) -> Kind {
    let fitting = Kind::detect(source);
    let best_preferred = fitting.iter().find(|kind| preferred.contains(kind));
    best_preferred
        .or(fitting.first())
        .copied()
        .unwrap_or(Kind::History)
}
