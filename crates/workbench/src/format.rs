//! The versions of addresses, links and project files.
//!
//! An address leaves out whatever is as it was at the start. So each version has its own start,
//! which never changes once it is released, and a better start needs a new version.

use std::collections::BTreeMap;

use notch_input::Kind;

use crate::{Dataset, Route, Sample};

/// One version, and what a workspace of that version starts with.
#[derive(Debug, PartialEq)]
pub(crate) struct Format {
    pub version: u8,
    /// The path of the first screen.
    pub home: &'static str,
    /// The ids of the samples that are loaded.
    pub samples: &'static [&'static str],
    /// Flags that hold in place of a command's defaults, unless the user sets them.
    pub recommended: &'static [Recommended],
}

/// A starting setting. A route that does not take its flag passes it over.
#[derive(Debug, PartialEq)]
pub(crate) struct Recommended {
    pub scope: &'static str,
    pub flag: &'static str,
    pub value: &'static str,
}

const VERSION_1: Format = Format {
    version: 1,
    home: "intensities",
    samples: &["bank-1", "economy-1", "scale-1", "spreads-1"],
    recommended: &[],
};

const VERSION_2: Format = Format {
    version: 2,
    ..VERSION_1
};

/// Why a text or a byte names no format that this release reads.
pub(crate) enum UnknownVersion {
    Newer,
    /// No release has or will have such a version.
    Damaged,
}

impl Format {
    pub const FIRST: &'static Self = &VERSION_1;
    pub const NEWEST: &'static Self = &VERSION_2;
    const ALL: [&'static Self; 2] = [&VERSION_1, &VERSION_2];

    pub fn numbered(version: u64) -> Result<&'static Self, UnknownVersion> {
        if version > u64::from(Self::NEWEST.version) {
            return Err(UnknownVersion::Newer);
        }
        let mut formats = Self::ALL.into_iter();
        let format = formats.find(|format| u64::from(format.version) == version);
        format.ok_or(UnknownVersion::Damaged)
    }

    pub fn parse(version: &str) -> Result<&'static Self, UnknownVersion> {
        Self::numbered(version.parse().map_err(|_| UnknownVersion::Damaged)?)
    }

    pub fn home(&self) -> &'static Route {
        Route::find(self.home).unwrap_or(&Route::ALL[0])
    }

    pub fn data(&self) -> BTreeMap<Kind, Dataset> {
        let samples = self.samples.iter().filter_map(|id| Sample::from_id(id));
        let data = samples.map(|sample| (sample.kind, Dataset::Sample(sample)));
        data.collect()
    }
}

/// The refusal of a newer version. `what` names the thing, such as "link".
pub(crate) fn made_by_newer(what: &str) -> String {
    format!("This {what} was made by a newer version of Notch. Update Notch to open it.")
}

#[cfg(test)]
mod tests {
    use super::{Format, Recommended, VERSION_2};
    use crate::{Command, Request, Workspace};

    const WITH_ANOTHER_KERNEL: Format = Format {
        recommended: &[Recommended {
            scope: "hazard",
            flag: "kernel",
            value: "gaussian",
        }],
        ..VERSION_2
    };

    fn kernel_of(workspace: &Workspace) -> Option<String> {
        workspace.request().unwrap().settings.remove("kernel")
    }

    #[test]
    fn a_starting_setting_holds_in_its_own_version_until_the_user_decides() {
        let old = Workspace::from_fragment("#/hazard?bandwidth=1").unwrap();
        assert_eq!(kernel_of(&old), None);

        let mut new = old;
        new.format = &WITH_ANOTHER_KERNEL;
        assert_eq!(kernel_of(&new).as_deref(), Some("gaussian"));
        assert!(new.command_line().unwrap().contains("--kernel gaussian"));

        new.set("hazard", "kernel", "uniform");
        assert_eq!(kernel_of(&new).as_deref(), Some("uniform"));
        new.set("hazard", "kernel", Workspace::UNSET);
        assert_eq!(kernel_of(&new), None);
    }

    #[test]
    fn the_link_of_a_command_takes_starting_settings_back() {
        let mut workspace = Workspace::from_fragment("#/hazard").unwrap();
        workspace.format = &WITH_ANOTHER_KERNEL;
        workspace.take_flags_of(&Request::new(Command::Hazard));
        assert_eq!(kernel_of(&workspace), None);
    }
}
