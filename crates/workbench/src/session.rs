//! The files and derived data that outlive a request.

use std::collections::HashMap;
use std::rc::Rc;

use notch::Runner;
use notch_input::Source;

use crate::job::Job;
use crate::memos::Memos;
use crate::{Checksum, Failure, Outcome, Request, Result, Sample, Wanted};

/// Smaller files are not worth reading twice.
const RELEASED_BYTES: usize = 20_000_000;

/// Holds files, and runs requests on them.
#[derive(Default)]
pub struct Session {
    files: HashMap<String, Rc<Source>>,
    stored: HashMap<String, StoredFile>,
    pub(crate) memos: Memos,
}

/// A file that can be read again.
struct StoredFile {
    size: usize,
    /// Of the bytes that were dropped. Hashing waits until then, since most files never are.
    checksum: Option<Checksum>,
    reload: Box<dyn Fn() -> Result<Vec<u8>>>,
}

impl Session {
    /// Takes in a file, in place of any other with this id.
    pub fn add_file(&mut self, id: &str, bytes: Vec<u8>) {
        self.remove_file(id);
        self.files
            .insert(id.to_owned(), Rc::new(Source::new(bytes)));
    }

    /// As [`Self::add_file`], for a file that `reload` can read again. The session may then drop
    /// its bytes to make room.
    pub fn add_stored_file(
        &mut self,
        id: &str,
        bytes: Vec<u8>,
        reload: impl Fn() -> Result<Vec<u8>> + 'static,
    ) {
        let stored = StoredFile {
            size: bytes.len(),
            checksum: None,
            reload: Box::new(reload),
        };
        self.add_file(id, bytes);
        self.stored.insert(id.to_owned(), stored);
    }

    /// Drops the bytes of a large file that can be read again.
    pub(crate) fn release(&mut self, id: &str) {
        if let Some(stored) = self.stored.get_mut(id)
            && stored.size > RELEASED_BYTES
            && let Some(source) = self.files.remove(id)
        {
            stored.checksum = Some(Checksum::of(source.bytes()));
        }
    }

    /// Forgets a file, and all that was derived from any.
    pub fn remove_file(&mut self, id: &str) {
        let was_loaded = self.files.remove(id).is_some();
        let was_stored = self.stored.remove(id).is_some();
        if was_loaded || was_stored {
            self.memos.clear();
        }
    }

    /// Computes on this thread.
    ///
    /// # Errors
    /// If a flag is wrong, a file cannot be read, or the data do not allow the analysis.
    pub fn run(&mut self, request: &Request, wanted: Wanted) -> Result<Outcome> {
        self.run_with(request, wanted, &notch::Serial)
    }

    /// As [`Self::run`], but leaves replications to `runner`. The result is the same with any.
    pub fn run_with(
        &mut self,
        request: &Request,
        wanted: Wanted,
        runner: &dyn Runner,
    ) -> Result<Outcome> {
        Job::new(self, request, wanted, runner).run()
    }

    /// A file that was added, or a sample.
    pub fn source(&mut self, id: &str) -> Result<Rc<Source>> {
        if let Some(source) = self.files.get(id) {
            return Ok(source.clone());
        }
        let source = Rc::new(Source::new(self.fetch(id)?));
        self.files.insert(id.to_owned(), source.clone());
        Ok(source)
    }

    /// The bytes of a file that is not in memory.
    fn fetch(&self, id: &str) -> Result<Vec<u8>> {
        if let Some(stored) = self.stored.get(id) {
            let bytes = (stored.reload)()?;
            if stored.checksum != Some(Checksum::of(&bytes)) {
                return Err(Failure::new("the file has changed since it was first read"));
            }
            return Ok(bytes);
        }
        match Sample::from_id(id) {
            Some(sample) => Ok(sample.csv().into()),
            None => Err(Failure::new(format!(
                "the file {id} is not loaded, or could not be read again; load it once more"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{RELEASED_BYTES, Session};

    fn is_read_again_as(filler: u8) -> bool {
        let mut session = Session::default();
        let contents = |byte| vec![byte; RELEASED_BYTES + 1];
        session.add_stored_file("large", contents(b'a'), move || Ok(contents(filler)));
        session.release("large");
        session.source("large").is_ok()
    }

    #[test]
    fn a_file_that_has_changed_is_refused_although_its_size_is_the_same() {
        assert!(is_read_again_as(b'a'));
        assert!(!is_read_again_as(b'b'));
    }
}
