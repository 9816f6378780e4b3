//! Which kind of data a file holds.

use crate::error::Result;
use crate::history::is_history;
use crate::matrix::is_matrix;
use crate::names::Header;
use crate::table::Table;
use crate::{
    Account, DurationColumns, ReadOptions, Source, TableOptions, backtest, read_coefficients,
    read_counts, read_loans, read_master_scale, read_matrix, read_path, read_periods, regression,
};

notch::choice! {
    #[derive(PartialOrd, Ord)]
    pub enum Kind {
        History = "history",
        Durations = "durations",
        Matrix = "matrix",
        Macro = "macro",
        Path = "path",
        Coefficients = "coefficients",
        Counts = "counts",
        MasterScale = "master-scale",
        Loans = "loans",
        Periods = "periods",
        Spreads = "spreads",
        Values = "values",
    }
}

/// How a kind of file is read. It is exhaustive, so that the compiler asks each caller about a new
/// way.
#[doc(hidden)]
pub enum Reader {
    History,
    Durations,
    Spreads,
    Values,
    /// A kind without reading flags of its own.
    Table(fn(&Source, &TableOptions) -> Result<Account>),
}

impl Kind {
    #[doc(hidden)]
    pub fn reader(self) -> Reader {
        match self {
            Self::History => Reader::History,
            Self::Durations => Reader::Durations,
            Self::Spreads => Reader::Spreads,
            Self::Values => Reader::Values,
            Self::Matrix => Reader::Table(|file, table| Ok(read_matrix(file, table)?.account)),
            Self::Macro => Reader::Table(regression::inspect_macro),
            Self::Path => Reader::Table(|file, table| Ok(read_path(file, table)?.account)),
            Self::Coefficients => {
                Reader::Table(|file, table| Ok(read_coefficients(file, table)?.account))
            }
            Self::Counts => Reader::Table(|file, table| Ok(read_counts(file, table)?.account)),
            Self::MasterScale => {
                Reader::Table(|file, table| Ok(read_master_scale(file, table)?.account))
            }
            Self::Loans => Reader::Table(|file, table| Ok(read_loans(file, table)?.account)),
            Self::Periods => Reader::Table(|file, table| Ok(read_periods(file, table)?.account)),
        }
    }

    /// The kinds that a file's header fits, likeliest first.
    pub fn detect(source: &Source) -> Vec<Self> {
        const FROM_STRICT_TO_LOOSE: &[Kind] = &[
            Kind::Durations,
            Kind::Counts,
            Kind::Periods,
            Kind::History,
            Kind::Loans,
            Kind::MasterScale,
            Kind::Coefficients,
            Kind::Matrix,
            Kind::Path,
            Kind::Macro,
            Kind::Spreads,
            Kind::Values,
        ];
        let mut kinds: Vec<Self> = FROM_STRICT_TO_LOOSE
            .iter()
            .copied()
            .filter(|kind| kind.fits(source, &TableOptions::default()))
            .collect();
        if let Some(position) = kinds.iter().position(|&kind| kind == Self::Macro)
            && crate::spreads::resembles_spreads(source)
        {
            kinds.swap(position, position + 1);
        }
        kinds
    }

    /// Whether a file has this kind's header.
    pub fn fits(self, source: &Source, options: &TableOptions) -> bool {
        let has_header =
            |fits: fn(&Header) -> bool| matches!(Table::search(source, options, fits), Ok(Some(_)));
        match self {
            Self::Durations => DurationColumns::default().apply_to(source, options),
            Self::History => is_history(
                source,
                &ReadOptions {
                    table: options.clone(),
                    ..ReadOptions::default()
                },
            ),
            Self::Matrix => is_matrix(source, options),
            Self::Macro | Self::Spreads => has_header(regression::is_macro_header),
            Self::Values => {
                has_header(|header| crate::ValueColumn::default().find(header).is_some())
            }
            Self::Path => regression::is_path(source, options),
            Self::Coefficients => has_header(regression::is_coefficient_header),
            Self::Counts => has_header(backtest::is_counts_header),
            Self::MasterScale => has_header(backtest::is_scale_header),
            Self::Periods => has_header(crate::periods::is_periods_header),
            Self::Loans => has_header(backtest::is_loans_header),
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::History => "rating history",
            Self::Durations => "duration table",
            Self::Matrix => "published matrix",
            Self::Macro => "table of macro series",
            Self::Path => "scenario path",
            Self::Coefficients => "table of coefficients",
            Self::Counts => "table of default counts",
            Self::MasterScale => "master scale",
            Self::Loans => "list of loans",
            Self::Periods => "table of periods",
            Self::Spreads => "table of CDS spreads",
            Self::Values => "sample of values",
        }
    }

    /// The flags that name this kind's main columns.
    pub fn column_flags(self) -> &'static [&'static str] {
        match self {
            Self::History => &["id", "date", "rating"],
            Self::Durations => &["entry", "time", "event"],
            Self::Spreads => &["date", "id", "spread"],
            Self::Values => &["value"],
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
            Self::Counts => {
                "grade,period,obligors,defaults,pd\nA,2022,800,1,0.1%\nB,2022,450,12,2%\nA,2023,820,0,0.1%\nB,2023,430,21,2%\n"
            }
            Self::MasterScale => "grade,pd,rho\nA,0.1%,corporate\nB,2%,0.15\n",
            Self::Loans => "pd,exposure,lgd,obligors\n0.5%,2000000,0.45,40\n3%,250000,0.6,300\n",
            Self::Periods => {
                "period,up,down,up_exposure,down_exposure\n2019,52,61,610,700\n2020,31,118,620,705\n2021,49,70,600,690\n2022,75,44,590,680\n"
            }
            Self::Spreads => {
                "date,Alpha,Beta,index\n2024-03-04,61,88,55\n2024-03-05,63,87,56\n2024-03-06,62,91,56.5\n2024-03-07,66,,58\n\
                 2024-03-08,65,96,57\n2024-03-11,69,95,59\n2024-03-12,67,92,58.5\n2024-03-13,64,93,57\n2024-03-14,66,90,56\n"
            }
            Self::Values => "recovery\n0.08\n0.15\n0.22\n0.4\n0.71\n0.85\n0.9\n",
            Self::Durations => "entry,time,event\n0,1.5,1\n0,4,0\n0.5,2.25,1\n1,6,0\n",
        }
    }
}
