//! One data set of a workspace.

use crate::Sample;

/// Ends the name of a file in a link, so that it is never taken for the file itself.
const EXTRACT_SUFFIX: &str = " (extract)";

/// A sample, or a file of the user's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Dataset {
    /// One that ships with Notch.
    Sample(Sample),
    /// A user's file.
    File {
        /// As the user knows it.
        name: String,
        /// Under which a session holds it. An address carries no contents, and then there is no id
        /// until the file is dropped again.
        id: Option<String>,
    },
}

impl Dataset {
    /// The name of cells that were pasted anywhere on the page.
    pub const PASTED_CELLS: &'static str = "Pasted cells";

    /// The name of a matrix that was pasted into its box.
    pub const PASTED_MATRIX: &'static str = "Pasted matrix";

    /// Whether it came from the clipboard.
    pub fn is_pasted(&self) -> bool {
        is_pasted(self.name())
    }

    /// The part that a link carries of the file of this name.
    pub(crate) fn extract_of(name: &str) -> Self {
        Self::File {
            name: name.trim_end_matches(EXTRACT_SUFFIX).to_owned() + EXTRACT_SUFFIX,
            id: None,
        }
    }

    /// Whether it came in a link, which carries only the used part of a file.
    pub fn is_extract(&self) -> bool {
        self.name().ends_with(EXTRACT_SUFFIX)
    }

    /// What a request names it by. `None` for a file that is not loaded.
    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Sample(sample) => Some(sample.id),
            Self::File { id, .. } => id.as_deref(),
        }
    }

    /// Its name as a file on disk. A sample, an extract and pasted cells get one that suits them.
    pub fn file_name(&self) -> String {
        match self {
            Self::Sample(sample) => format!("simulated-{}.csv", sample.id),
            Self::File { name, .. } => match name.strip_suffix(EXTRACT_SUFFIX) {
                Some(original) => format!("{}-extract.csv", plain_stem(original)),
                None if is_pasted(name) => format!("{}.csv", plain_stem(name)),
                None => name.clone(),
            },
        }
    }

    /// What the page calls it.
    pub fn name(&self) -> &str {
        match self {
            Self::Sample(sample) => sample.title,
            Self::File { name, .. } => name,
        }
    }

    pub(crate) fn sample(&self) -> Option<Sample> {
        Sample::from_id(self.id()?)
    }
}

fn is_pasted(name: &str) -> bool {
    [Dataset::PASTED_CELLS, Dataset::PASTED_MATRIX].contains(&name)
}

/// A name without its extension, in letters that no browser changes when it saves a file.
fn plain_stem(name: &str) -> String {
    if is_pasted(name) {
        return name.to_lowercase().replace(' ', "-");
    }
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let words = stem.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    if words.is_empty() {
        "data".to_owned()
    } else {
        words.join("-")
    }
}
