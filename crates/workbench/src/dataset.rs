//! One data set of a workspace.

use crate::Sample;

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
        /// Under which a session holds it. An address carries only the name, and then there is no
        /// id until the file is dropped again.
        id: Option<String>,
    },
}

impl Dataset {
    /// What a request names it by. `None` for a file that is not loaded.
    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Sample(sample) => Some(sample.id),
            Self::File { id, .. } => id.as_deref(),
        }
    }

    /// A sample's is the name under which it is downloaded.
    pub fn file_name(&self) -> String {
        match self {
            Self::Sample(sample) => format!("simulated-{}.csv", sample.id),
            Self::File { name, .. } => name.clone(),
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
