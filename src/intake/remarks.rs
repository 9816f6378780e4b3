//! What the user is told when one data set takes the place of another.

use notch::words::listed;
use notch_input::Kind;
use notch_workbench::Workspace;

use crate::address::lost_flags;

/// That the new file of this kind has the old one's name, but not its contents.
pub fn on_namesake(before: &Workspace, after: &Workspace, kind: Kind) -> Option<String> {
    let file = after.data.get(&kind).filter(|file| !file.is_pasted())?;
    let name = file.name();
    let has_same_name = before.data.get(&kind)?.name() == name;
    let differs = before.checksum(kind)? != after.checksum(kind)?;
    (has_same_name && differs)
        .then(|| format!("This file differs from the {name} that these settings were made for."))
}

/// That settings went with the data whose grades, columns or times they named.
pub fn on_lost_settings(before: &Workspace, after: &Workspace) -> Option<String> {
    let mut lost = Vec::new();
    for flag in lost_flags(before, after) {
        let words = flag.replace('-', " ");
        if !lost.contains(&words) {
            lost.push(words);
        }
    }
    if lost.is_empty() {
        return None;
    }
    let lost = listed(&lost);
    Some(format!("Settings for the earlier data were reset: {lost}."))
}
