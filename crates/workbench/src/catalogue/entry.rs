//! What the catalogue says of a command.

use notch::options::Flag;
use notch_input::Kind;

use super::FileRole;
use crate::Result;
use crate::job::Job;

/// The declaration of a command.
pub(crate) struct Entry {
    /// What it does, in one line.
    pub about: &'static str,
    /// What follows its words in an example.
    pub example: &'static str,
    /// `None` for a command of one word.
    pub family: Option<Family>,
    /// The flags of every options struct that `run` asks its job for.
    pub options: &'static [fn() -> Vec<Flag>],
    /// The main file first.
    pub files: &'static [FileRole],
    /// Where the page shows it. A link to a command line takes the first that fits.
    pub routes: &'static [RouteEntry],
    /// Whether an unfinished run gives a result that is worth a look.
    pub is_live: bool,
    /// Reads the files, calls the engine and hands in the result with its report.
    pub run: fn(&mut Job<'_>) -> Result<()>,
}

/// The declaration of a [`Route`](crate::Route), which explains the fields that it shares.
pub(crate) struct RouteEntry {
    /// Starts with one of the [`VIEWS`](crate::VIEWS).
    pub path: &'static str,
    pub title: &'static str,
    /// Its rank among the routes of its view. Those without follow, in the catalogue's order.
    pub place: Option<u8>,
    pub kinds: &'static [Kind],
    pub extras: &'static [Kind],
    pub presets: &'static [(&'static str, &'static str)],
    pub ignores: &'static [&'static str],
    /// One of [`notch_report::notes`].
    pub note: &'static str,
    pub draft: &'static [(&'static str, &'static str)],
    /// Keeps its settings apart from the view's, whose flags have these names but other meanings.
    pub scope: Option<&'static str>,
    /// If not empty, a link to a command line leads here only if that has one of these flags.
    pub chosen_by: &'static [&'static str],
}

impl RouteEntry {
    /// A route without tab, data or presets. It does not compile without a `path` and a `note`.
    pub const PLAIN: Self = Self {
        path: "",
        title: "",
        place: None,
        kinds: &[],
        extras: &[],
        presets: &[],
        ignores: &[],
        note: "",
        draft: &[],
        scope: None,
        chosen_by: &[],
    };
}

/// The commands that share their first word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// `markov-test`
    MarkovTest,
    /// `backtest`
    Backtest,
    /// `frailty`
    Frailty,
    /// `cds`
    Cds,
    /// `simulate`: the main output is a CSV.
    Simulation,
    /// `study`: Monte Carlo studies, which the page shows in its laboratory.
    Study,
    /// `lesson`: the page shows them with their text.
    Lesson,
}

impl Family {
    /// The first word of its commands.
    pub const fn word(self) -> &'static str {
        match self {
            Self::MarkovTest => "markov-test",
            Self::Backtest => "backtest",
            Self::Frailty => "frailty",
            Self::Cds => "cds",
            Self::Simulation => "simulate",
            Self::Study => "study",
            Self::Lesson => "lesson",
        }
    }

    /// What its commands do, in one line.
    pub fn about(self) -> &'static str {
        match self {
            Self::MarkovTest => "Test the assumptions behind a migration matrix",
            Self::Backtest => "Check forecast PDs against observed defaults",
            Self::Frailty => "Estimate a hidden factor common to all obligors",
            Self::Cds => "Analyse CDS spreads and their correlation",
            Self::Simulation => "Write simulated data as CSV",
            Self::Study => "Run a Monte Carlo study",
            Self::Lesson => "Run the experiment of a lesson; --out writes its simulated data",
        }
    }

    /// Whether a command with these words can belong to this family, or to none.
    pub(super) const fn suits(family: Option<Self>, words: &str) -> bool {
        let has_two_words = first_word(words, b' ').len() < words.len();
        match family {
            Some(family) => has_two_words && starts_with_word(words, family.word(), b' '),
            None => !has_two_words,
        }
    }
}

// These two run while compiling, where `split` and `==` cannot be used on text.

const fn first_word(text: &str, separator: u8) -> &str {
    let mut length = 0;
    while length < text.len() && text.as_bytes()[length] != separator {
        length += 1;
    }
    text.split_at(length).0
}

pub(crate) const fn starts_with_word(text: &str, word: &str, separator: u8) -> bool {
    first_word(text, separator).eq_ignore_ascii_case(word)
}
