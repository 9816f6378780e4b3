//! Which kind of data a file holds.

use crate::history::is_history;
use crate::matrix::is_matrix;
use crate::names::Header;
use crate::table::Table;
use crate::{DurationColumns, ReadOptions, Source, regression};

notch::choice! {
    #[derive(PartialOrd, Ord)]
    pub enum Kind {
        History = "history",
        Durations = "durations",
        Matrix = "matrix",
        Macro = "macro",
        Path = "path",
        Coefficients = "coefficients",
    }
}

impl Kind {
    /// The kinds that a file's header fits, likeliest first.
    pub fn detect(source: &Source) -> Vec<Self> {
        let options = ReadOptions::default();
        let has_header = |fits: fn(&Header) -> bool| matches!(Table::search(source, &options.table, fits), Ok(Some(_)));
        let fits = |kind: &Self| match kind {
            Self::Durations => DurationColumns::default().apply_to(source, &options.table),
            Self::History => is_history(source, &options),
            Self::Matrix => is_matrix(source, &options.table),
            Self::Macro => has_header(regression::is_macro_header),
            Self::Path => regression::is_path(source, &options.table),
            Self::Coefficients => has_header(regression::is_coefficient_header),
        };
        [Self::Durations, Self::History, Self::Matrix, Self::Coefficients, Self::Path, Self::Macro]
            .into_iter()
            .filter(fits)
            .collect()
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::History => "rating history",
            Self::Durations => "duration table",
            Self::Matrix => "published matrix",
            Self::Macro => "table of macro series",
            Self::Path => "scenario path",
            Self::Coefficients => "table of coefficients",
        }
    }

    /// The flags that name this kind's main columns.
    pub fn column_flags(self) -> &'static [&'static str] {
        match self {
            Self::History => &["id", "date", "rating"],
            Self::Durations => &["entry", "time", "event"],
            _ => &[],
        }
    }

    /// A few made-up rows in the plain form.
    pub fn template(self) -> &'static str {
        match self {
            Self::History => {
                "id,date,rating,sector\n1,2018-01-15,BBB,steel\n1,2020-09-12,BB,steel\n1,2022-01-31,NR,steel\n\
                 2,2018-06-30,BB,retail\n2,2021-03-02,D,retail\n3,2019-02-01,BB,retail\n3,2023-12-31,BBB,retail\n"
            }
            Self::Matrix => "from,A,B,C,D,NR\nA,88,7,0.9,0.1,4\nB,5,80,8,1,6\nC,0,10,65,15,10\n",
            Self::Macro => {
                "date,gdp,volatility\n2017-01-01,1.9,14\n2017-02-01,,15\n2017-03-01,,13\n2017-04-01,2.2,12\n"
            }
            Self::Path => "time,gdp\n0,-3\n0.5,-1\n1,1.5\n",
            Self::Coefficients => {
                "term,up,down\nbaseline,0.1,0.12\nleverage,-1,1.5\nsector=retail,,0.2\ngdp@3,0.1,-0.15\n"
            }
            Self::Durations => "entry,time,event\n0,1.5,1\n0,4,0\n0.5,2.25,1\n1,6,0\n",
        }
    }
}
