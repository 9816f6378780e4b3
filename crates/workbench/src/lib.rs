//! Runs analyses by name. The page's worker and the command are both thin clients of this crate.
//!
//! A [`Request`] is a [`Command`], its flags as text, and the files it reads. A [`Session`] holds
//! the files and remembers what it has derived from them, so that a second request with another
//! bandwidth costs almost nothing.
//!
//! ```
//! use notch_workbench::{Command, Request, Session, Wanted};
//!
//! let mut session = Session::default();
//! session.add_file("mine", b"time,event\n1,1\n2,1\n4,0\n".to_vec());
//! let request = Request::new(Command::Hazard).file("file", "mine").flag("bandwidth", "1.5");
//! let outcome = session.run(&request, Wanted::Json)?;
//! assert!(outcome.json.contains(r#""events":2"#));
//! # Ok::<(), notch_workbench::Failure>(())
//! ```

mod address;
mod catalogue;
mod checksum;
mod dataset;
mod dossier;
mod format;
mod idle;
mod invocation;
mod job;
mod memos;
mod own_files;
mod reading;
mod remedies;
mod request;
mod routes;
mod samples;
mod session;
mod sharing;
mod spelling;
mod unknown;
mod workspace;

pub use catalogue::{Command, Family, FileRole};
pub use checksum::Checksum;
pub use dataset::Dataset;
pub use dossier::Chapter;
pub use notch_input::ReadError as Failure;
pub use reading::Reading;
#[doc(hidden)]
pub use remedies::Step;
pub use request::{Outcome, Request, Settings, Wanted};
pub use routes::{Route, VIEWS};
pub use samples::Sample;
pub use session::Session;
pub use sharing::Package;
pub use workspace::Workspace;

type Result<T> = std::result::Result<T, Failure>;
