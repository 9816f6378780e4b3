//! The dialogs that hand work on: as a link, a project file or a report.

mod dialog;
mod report;
mod share;

pub use report::report_dialog;
pub use share::share_dialog;
