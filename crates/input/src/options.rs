//! The flags that override what the reader would guess.

use notch::history::HistoryOptions;
use notch::options::FlagValue;
use serde::{Deserialize, Serialize};

notch::choice! {
    pub enum Separator {
        Comma = "comma",
        Semicolon = "semicolon",
        Tab = "tab",
        Pipe = "pipe",
    }
}

impl Separator {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
        }
    }
}

notch::choice! {
    pub enum DecimalMark {
        Point = "point",
        Comma = "comma",
    }
}

notch::choice! {
    pub enum DateOrder {
        DayFirst = "dmy",
        MonthFirst = "mdy",
    }
}

notch::choice! {
    /// How a file lays out a rating history.
    pub enum Layout {
        Events = "events",
        Spells = "spells",
        FromTo = "from_to",
        Wide = "wide",
    }
}

notch::choice! {
    pub enum AssumeEntry {
        Start = "start",
        Row = "row",
    }
}

notch::choice! {
    pub enum PdUnit {
        Fraction = "fraction",
        Percent = "percent",
    }
}

/// Pairs of column and value. A row is kept if it has one of the values of every column named.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Filters(pub Vec<(String, String)>);

impl FlagValue for Filters {
    const PLACEHOLDER: &'static str = "COLUMN=VALUE";
    const REPEATS: bool = true;

    fn parse(text: &str) -> Result<Self, String> {
        let pair = |line: &str| {
            line.split_once('=')
                .map(|(column, value)| (column.trim().to_owned(), value.trim().to_owned()))
        };
        let pairs: Option<_> = text
            .lines()
            .filter(|line| !line.trim().is_empty())
            .map(pair)
            .collect();
        pairs.map(Self).ok_or_else(|| "COLUMN=VALUE".to_owned())
    }

    fn show(&self) -> String {
        self.0
            .iter()
            .map(|(column, value)| format!("{column}={value}"))
            .collect::<Vec<_>>()
            .join("\n")
    }
}

notch::options! {
    /// How any kind of file is read.
    pub struct TableOptions for Reading {
        /// Keep these rows only; may be repeated
        filters as "where": Filters = Filters::default(),
        /// Sheet of a workbook; by default the first with a header
        sheet: Option<String> = None,
        /// Separator of the cells; by default detected
        separator: Option<Separator> = None,
        /// Decimal mark; by default detected
        decimal: Option<DecimalMark> = None,
        /// How to read 5/2/2016; by default detected
        date_order: Option<DateOrder> = None,
        /// Unit of the bare numbers in a column of PDs; by default fraction, and asked if in doubt
        pd_unit: Option<PdUnit> = None,
    }
}

notch::options! {
    /// How a rating history is read.
    pub struct ReadOptions for Reading {
        use history: HistoryOptions;
        use table: TableOptions;
        /// Column that names the obligor; several are joined
        id: Vec<String> = Vec::new(),
        /// Column of the dates
        date: Option<String> = None,
        /// Column of the ratings
        rating: Option<String> = None,
        /// Grades from best to worst; the last is default
        scale: Vec<String> = Vec::new(),
        /// Labels that end observation; by default NR,WR,WD,WO
        withdrawn: Option<Vec<String>> = None,
        /// Further labels that mean default
        default_labels: Vec<String> = Vec::new(),
        /// When an obligor whose first from/to row is a move came in: at the file's start, or with that row
        assume_entry: Option<AssumeEntry> = None,
        /// Layout of the file; by default detected
        layout: Option<Layout> = None,
        /// Column of the rating before a move
        from: Option<String> = None,
        /// Column of the rating after a move
        to: Option<String> = None,
        /// Column of a spell's first date
        valid_from: Option<String> = None,
        /// Column of a spell's last date
        valid_to: Option<String> = None,
    }
}
