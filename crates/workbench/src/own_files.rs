//! The user's files in a workspace. Each is known by its checksum, and only called by its name.

use notch_input::Kind;

use crate::{Checksum, Dataset, Settings, Workspace};

impl Workspace {
    /// The user's loaded files: kind, name and id.
    pub fn own_files(&self) -> impl Iterator<Item = (Kind, &str, &str)> {
        let named = self.named_files();
        named.filter_map(|(kind, name)| Some((kind, name, self.data.get(&kind)?.id()?)))
    }

    /// The kinds and names of the files that it names, but whose contents are not loaded.
    pub fn awaited_files(&self) -> impl Iterator<Item = (Kind, &str)> {
        let named = self.named_files();
        named.filter(|(kind, _)| self.data[kind].id().is_none())
    }

    /// The kinds and names of the user's files, loaded or not.
    pub fn named_files(&self) -> impl Iterator<Item = (Kind, &str)> {
        let data = self.data.iter();
        data.filter_map(|(&kind, dataset)| match dataset {
            Dataset::File { name, .. } => Some((kind, name.as_str())),
            Dataset::Sample(_) => None,
        })
    }

    /// Whether it names a file whose contents are not loaded.
    pub fn lacks_files(&self) -> bool {
        self.awaited_files().next().is_some()
    }

    /// That of the user's file of this kind. An address of version 1 has none.
    pub fn checksum(&self, kind: Kind) -> Option<Checksum> {
        self.name_of_file(kind)?;
        self.checksums.get(&kind).copied()
    }

    /// Says which contents the user's file of this kind has.
    pub fn set_checksum(&mut self, kind: Kind, checksum: Checksum) {
        if self.name_of_file(kind).is_some() {
            self.checksums.insert(kind, checksum);
        }
    }

    fn name_of_file(&self, kind: Kind) -> Option<&str> {
        match self.data.get(&kind)? {
            Dataset::File { name, .. } => Some(name),
            Dataset::Sample(_) => None,
        }
    }

    /// Gives a file that it names its contents.
    pub fn attach(&mut self, kind: Kind, loaded: String) {
        if let Some(Dataset::File { id, .. }) = self.data.get_mut(&kind) {
            *id = Some(loaded);
        }
    }

    /// As [`Self::load`], for a file with this checksum. The same contents under another name are
    /// the same file, and keep its settings.
    pub fn load_file(&mut self, kind: Kind, file: Dataset, checksum: Checksum, reading: Settings) {
        if self.checksum(kind) == Some(checksum) {
            self.data.insert(kind, file.clone());
        }
        self.load(kind, file, reading);
        self.set_checksum(kind, checksum);
    }

    /// Whether its file of this kind is the one that `wanted` names. Only where `wanted` has no
    /// checksum does the name decide.
    pub fn has_file_of(&self, wanted: &Self, kind: Kind) -> bool {
        match (wanted.checksum(kind), wanted.name_of_file(kind)) {
            (Some(checksum), _) => self.checksum(kind) == Some(checksum),
            (None, Some(name)) => self.name_of_file(kind) == Some(name),
            (None, None) => false,
        }
    }

    /// Whether [`Self::has_file_of`] holds for every file that `wanted` names.
    pub fn has_files_of(&self, wanted: &Self) -> bool {
        let mut files = wanted.named_files();
        files.all(|(kind, _)| self.has_file_of(wanted, kind))
    }

    /// Takes the files that it lacks from a workspace that has them, in the sense of
    /// [`Self::has_file_of`]. Says whether it has all now.
    pub fn complete_from(&mut self, other: &Self) -> bool {
        for (kind, _, id) in other.own_files() {
            let is_awaited = self.awaited_files().any(|(awaited, _)| awaited == kind);
            if is_awaited && other.has_file_of(self, kind) {
                self.attach(kind, id.to_owned());
                if let Some(checksum) = other.checksum(kind) {
                    self.set_checksum(kind, checksum);
                }
            }
        }
        !self.lacks_files()
    }

    /// The name under which the page saves a data set, and by which its command calls it. Two
    /// data sets never share one.
    pub fn file_name(&self, kind: Kind) -> Option<String> {
        let name = self.data.get(&kind)?.file_name();
        // One workbook may serve as two kinds of data, and is then one file.
        let checksum = self.checksum(kind);
        let mut earlier = self.data.range(..kind);
        let is_taken = earlier.any(|(&other, dataset)| {
            dataset.file_name() == name && self.checksum(other) != checksum
        });
        if is_taken {
            Some(format!("{}-{name}", kind.name()))
        } else {
            Some(name)
        }
    }
}
