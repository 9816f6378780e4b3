//! How a worker reads the blobs that it is sent.

use std::collections::HashMap;

use js_sys::Uint8Array;
use notch_workbench::{Checksum, Failure, Session};
use web_sys::{Blob, FileReaderSync};

/// A file is read in slices of this size, so that a large one is never in memory twice.
const SLICE_BYTES: usize = 8 << 20;

/// Takes the user's files into a session, and remembers why it could not.
#[derive(Default)]
pub struct Intake {
    refusals: HashMap<String, Failure>,
}

impl Intake {
    /// A large file is a reference to the disk, where it may have changed since another worker
    /// found it to have the checksum `expected`.
    pub fn store(
        &mut self,
        session: &mut Session,
        id: &str,
        file: Blob,
        expected: Option<Checksum>,
    ) -> Result<Checksum, Failure> {
        let (bytes, checksum) = read_unchanged(&file, expected).inspect_err(|failure| {
            self.refusals.insert(id.to_owned(), failure.clone());
        })?;
        session.add_stored_file(id, bytes, move || read_file(&file));
        Ok(checksum)
    }

    /// Fails as the storing of any of these files did. Nobody waits for that reply.
    pub fn check(&self, ids: &[&str]) -> Result<(), Failure> {
        match ids.iter().find_map(|&id| self.refusals.get(id)) {
            Some(failure) => Err(failure.clone()),
            None => Ok(()),
        }
    }
}

fn read_unchanged(file: &Blob, expected: Option<Checksum>) -> Result<(Vec<u8>, Checksum), Failure> {
    let bytes = read_file(file)?;
    let checksum = Checksum::of(&bytes);
    if expected.is_some_and(|expected| expected != checksum) {
        return Err(Failure::new(
            "the file has changed since it was first read; drop it again",
        ));
    }
    Ok((bytes, checksum))
}

/// One of the user's.
pub fn read_file(file: &Blob) -> Result<Vec<u8>, Failure> {
    read(file).ok_or_else(|| {
        Failure::new("the browser could not read the file, which may have changed; drop it again")
    })
}

/// `None` if the browser refuses.
pub fn read(blob: &Blob) -> Option<Vec<u8>> {
    let mut bytes = vec![0; blob.size() as usize];
    for (index, slice) in bytes.chunks_mut(SLICE_BYTES).enumerate() {
        read_slice(blob, index * SLICE_BYTES, slice.len())?.copy_to(slice);
    }
    Some(bytes)
}

/// Exactly `length` bytes from `start` on, or nothing.
fn read_slice(blob: &Blob, start: usize, length: usize) -> Option<Uint8Array> {
    let end = start + length;
    let slice = blob.slice_with_f64_and_f64(start as f64, end as f64).ok()?;
    let reader = FileReaderSync::new().ok()?;
    let buffer = reader.read_as_array_buffer(&slice).ok()?;
    let contents = Uint8Array::new(&buffer);
    (contents.length() as usize == length).then_some(contents)
}
