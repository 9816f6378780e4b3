//! Saves a loaded data set under the name by which its command calls it.

use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Dataset, Failure};

use crate::app::App;
use crate::{browser, client};

/// With any other type, a browser may change the name's extension.
const MEDIA_TYPE: &str = "application/octet-stream";

/// The bytes are those that the page reads, so that the command gives the same numbers.
pub async fn download_data(app: App, kind: Kind) -> Result<(), Failure> {
    let workspace = app.workspace.get_untracked();
    let contents = match workspace.data.get(&kind) {
        Some(Dataset::Sample(sample)) => {
            let csv = client::sample_csv(*sample).await?;
            browser::blob(&csv.into(), MEDIA_TYPE)
        }
        Some(dataset) => {
            let file = dataset.id().and_then(client::file);
            file.and_then(|file| browser::blob(&file, MEDIA_TYPE))
        }
        None => None,
    };
    if let Some(contents) = contents
        && let Some(file_name) = workspace.file_name(kind)
    {
        browser::download(&file_name, &contents);
    }
    Ok(())
}
