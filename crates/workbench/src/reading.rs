//! What a form needs to let the user correct how a file is read.

use notch_input::{Glance, Kind, Label, TableOptions};
use serde::{Deserialize, Serialize};

use crate::analyses::data::account;
use crate::job::Job;
use crate::{Command, Failure, Request, Session, Settings, Wanted};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The kind as which the file was read.
    pub kind: Kind,
    pub glance: Glance,
    /// The columns in use, by the flag that would name them.
    pub columns: Vec<(String, String)>,
    pub labels: Vec<Label>,
    /// One sentence on the contents, or why the file was refused.
    pub verdict: Result<String, Failure>,
}

impl Reading {
    /// The names in the likeliest header.
    pub fn header(&self) -> Vec<String> {
        self.glance
            .rows
            .first()
            .into_iter()
            .flat_map(|(_, cells)| cells)
            .filter(|name| !name.is_empty())
            .cloned()
            .collect()
    }
}

impl Session {
    /// Reads a file as `kind`, or else as the first of `preferred` that fits it, or else as the likeliest kind.
    pub fn reading(
        &mut self,
        id: &str,
        kind: Option<Kind>,
        preferred: &[Kind],
        settings: &Settings,
    ) -> Result<Reading, Failure> {
        let source = self.source(id)?;
        let kind = kind.unwrap_or_else(|| {
            let fitting = Kind::detect(&source);
            fitting
                .iter()
                .find(|kind| preferred.contains(kind))
                .or(fitting.first())
                .copied()
                .unwrap_or(Kind::History)
        });
        let request = Request {
            settings: settings.clone(),
            ..Request::new(Command::Inspect)
        }
        .file("file", id)
        .flag("kind", kind.name());
        let verdict = self
            .run(&request, Wanted::Report)
            .map(|outcome| outcome.report.headline);
        let mut job = Job::new(self, &request, Wanted::Report, &notch::Serial);
        let glance = Glance::new(&source, &job.options::<TableOptions>().unwrap_or_default());
        let account = if verdict.is_ok() {
            account(&mut job, kind)?
        } else {
            Default::default()
        };
        let columns = account
            .columns
            .into_iter()
            .map(|(role, name)| (role.to_owned(), name))
            .collect();
        let asked = verdict
            .as_ref()
            .err()
            .and_then(|failure| failure.question.as_ref())
            .map(|question| question.labels.clone());
        Ok(Reading {
            kind,
            glance,
            columns,
            labels: asked.unwrap_or(account.labels),
            verdict,
        })
    }
}
