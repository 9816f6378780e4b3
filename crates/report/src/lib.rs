//! From a result to what a reader sees: a headline sentence, tables and charts.
//!
//! A [`Report`] is plain data. The worker builds it, and the page, the terminal and SVG files show
//! it.

pub mod backtest;
pub mod cds;
mod chart;
pub mod data;
mod document;
#[doc(hidden)]
pub mod excerpt;
mod export;
pub mod format;
pub mod frailty;
pub mod kernel;
#[doc(hidden)]
pub mod lessons;
pub mod matrices;
mod printed;
pub mod regression;
mod report;
mod table;
mod text;

pub use chart::{Chart, Drawn, Readout, Theme, Width};
pub use document::{Section, document};
pub use report::{Block, Hints, Report};
pub use table::{Cell, Choice, Table, Tone};

/// A method's explanation, as HTML with MathML. It holds no text from users. Empty for an unknown
/// name.
pub fn note(name: &str) -> &'static str {
    for &(note_name, html) in notes::ALL {
        if note_name == name {
            return html;
        }
    }
    ""
}

/// The name of each file in `notes/` as a constant, so that a missing note does not compile.
#[doc(hidden)]
pub mod notes {
    include!(concat!(env!("OUT_DIR"), "/notes.rs"));
}
