//! The CSV files of those refusals that list only the first of their bad rows.

use std::cell::RefCell;
use std::collections::HashMap;

use notch_workbench::Failure;
use web_sys::Blob;

thread_local! {
    /// A key is a checksum, so a refusal that comes again takes no more room.
    static FILES: RefCell<HashMap<String, Blob>> = RefCell::default();
}

/// `blobs` are those that came with the refusal.
pub fn keep(failure: &Failure, blobs: &[Blob]) {
    if let Some(all) = &failure.all_problems
        && let Some(csv) = blobs.last()
    {
        FILES.with_borrow_mut(|files| files.insert(all.key.clone(), csv.clone()));
    }
}

/// The number of all bad rows, and their CSV file. `None` if the refusal lists them all itself.
pub fn all_bad_rows(failure: &Failure) -> Option<(usize, Blob)> {
    let all = failure.all_problems.as_ref()?;
    let csv = FILES.with_borrow(|files| files.get(&all.key).cloned())?;
    Some((all.count, csv))
}
