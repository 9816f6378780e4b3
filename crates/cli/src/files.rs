//! Reads files, and writes to streams. No text leaves here that could steer a terminal.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use notch_input::Source;
use notch_report::format::{is_unprintable, printable};
use notch_workbench::Failure;

/// `-` is standard input for an input, and standard output for an output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let failed =
        |error: io::Error| Failure::new(format!("cannot read {}: {error}", path.display()));
    if is_standard_stream(path) {
        return read_to_limit(io::stdin(), 0).map_err(failed);
    }
    let file = File::open(path).map_err(failed)?;
    let size = file.metadata().map_err(failed)?.len();
    Source::check_size(size)?;
    read_to_limit(file, size as usize).map_err(failed)
}

/// Stops one byte past the limit, which is enough for the reader to refuse.
fn read_to_limit(reader: impl Read, expected_size: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // The spare byte lets the last read find the end without growing the buffer.
    if bytes.try_reserve_exact(expected_size + 1).is_err() {
        return Err(ErrorKind::OutOfMemory.into());
    }
    reader
        .take(Source::MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn print(text: &str) -> Result<(), Failure> {
    send(io::stdout().lock(), text)
        .map_err(|error| Failure::new(format!("cannot write the output: {error}")))
}

/// Writes to what may be a terminal, or lead to one. A reader that has seen enough, such as
/// `head`, is no error.
pub fn send(mut stream: impl Write, text: &str) -> io::Result<()> {
    let written = stream.write_all(harmless(text).as_bytes());
    match written.and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// As [`printable`], but lines and tabs stay.
fn harmless(text: &str) -> Cow<'_, str> {
    let steers = |letter: char| is_unprintable(letter) && !matches!(letter, '\n' | '\t');
    if text.contains(steers) {
        Cow::Owned(text.replace(steers, " "))
    } else {
        Cow::Borrowed(text)
    }
}

/// Compact JSON with its line end. What a terminal would obey is escaped, so it keeps its value.
pub fn json_line(json: &str) -> String {
    let mut line = String::with_capacity(json.len() + 1);
    for letter in json.chars() {
        if is_unprintable(letter) {
            line += &format!("\\u{:04x}", u32::from(letter));
        } else {
            line.push(letter);
        }
    }
    line + "\n"
}

/// One line on standard error. If that is closed, there is nowhere left to complain.
pub fn tell(line: &str) {
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

pub fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(&format!("warning: {warning}"));
    }
}
