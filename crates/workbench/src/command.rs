//! The catalogue of commands.

use notch::options::{Flag, Options, Role};
use notch::{backtest, cds, frailty, kernel, lessons, matrices, portfolio, regression};
use notch_input::{DurationColumns, ReadOptions, SpreadColumns, TableOptions, ValueColumn};

use crate::analyses::backtest::{MultiPeriodOptions, PictureChoices, TableChoices};
use crate::job::Job;
use crate::{Result, analyses};

/// A file that a command reads.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct FileRole {
    /// `file` is the positional argument; any other name is a flag.
    pub name: &'static str,
    pub help: &'static str,
    pub required: bool,
}

const SIDE_FILE_HELP: &str = "As the flag without the prefix, for that file";

const fn main_file(help: &'static str, required: bool) -> FileRole {
    FileRole {
        name: "file",
        help,
        required,
    }
}

const fn side_file(name: &'static str, help: &'static str) -> FileRole {
    FileRole {
        name,
        help,
        required: false,
    }
}

const HISTORY: FileRole = main_file(
    "Rating history (CSV or xlsx), or - for standard input",
    true,
);
const HISTORY_OR_DURATIONS: FileRole = main_file(
    "Rating history or duration table, or - for standard input",
    true,
);
const ANY_SAMPLE: FileRole = main_file(
    "Rating history, duration table or plain sample, or - for standard input",
    true,
);
const MATRIX: FileRole = main_file(
    "Matrix with origins in rows and destinations in columns, or - for standard input",
    true,
);
const HISTORY_UNLESS_GIVEN: FileRole = FileRole {
    required: false,
    ..HISTORY
};
const MACRO: FileRole = side_file(
    "macro",
    "Macro series: a date column and one column for each series",
);
const PATH: FileRole = side_file(
    "path",
    "Covariates over time for the matrix: a column time, in years from now, and one for each",
);
const COEFFICIENTS: FileRole = side_file(
    "coefficients",
    "A given model with the columns term, up and down, instead of a history",
);
const COUNTS: FileRole = main_file(
    "Table of default counts or rating history, or - for standard input",
    true,
);
const COUNTS_OR_FLAGS: FileRole = FileRole {
    required: false,
    ..COUNTS
};
const MASTER_SCALE: FileRole = side_file("master-scale", "The columns grade, pd and perhaps rho");
const LOANS: FileRole = main_file(
    "The columns pd, exposure and perhaps lgd and obligors, or - for standard input",
    true,
);
const PERIODS: FileRole = main_file(
    "Rating history or table of periods, or - for standard input",
    true,
);
const SPREADS: FileRole = main_file("CDS spreads, wide or long, or - for standard input", true);
const SPREADS_OR_FLAGS: FileRole = FileRole {
    required: false,
    ..SPREADS
};
const ANY_FILE: FileRole = main_file("Any file that Notch reads, or - for standard input", true);

/// Each entry gives the words, the function, the options, the files, a description and an example.
/// The methods are separate matches so that the page, which runs nothing, links no engine code.
macro_rules! commands {
    ($($variant:ident $words:literal => $run:path, [$($options:ty),*], [$($file:expr),*], $about:literal, $example:literal;)+) => {
        notch::choice! {
            pub enum Command { $(#[doc = $about] $variant = $words,)+ }
        }

        impl Command {
            pub fn about(self) -> &'static str {
                match self { $(Self::$variant => $about,)+ }
            }

            /// What follows the command's words in an example.
            pub fn example(self) -> &'static str {
                match self { $(Self::$variant => $example,)+ }
            }

            pub fn files(self) -> &'static [FileRole] {
                match self { $(Self::$variant => &[$($file),*],)+ }
            }

            fn flag_groups(self) -> Vec<Vec<Flag>> {
                match self { $(Self::$variant => vec![$(<$options>::flags()),*],)+ }
            }

            pub(crate) fn run(self, job: &mut Job<'_>) -> Result<()> {
                match self { $(Self::$variant => $run(job),)+ }
            }
        }
    };
}

commands! {
    Summary "summary" => analyses::data::summary, [ReadOptions], [HISTORY],
        "Show what a rating history holds and how it was read", "ratings.csv --start 2010-01-01";
    Inspect "inspect" => analyses::data::inspect, [analyses::data::InspectOptions, DurationColumns, ReadOptions, SpreadColumns, ValueColumn], [ANY_FILE],
        "Show how any kind of file is read", "durations.csv";
    Matrix "matrix" => analyses::matrices::matrix, [matrices::MatrixOptions, analyses::matrices::MatrixChoices, ReadOptions], [HISTORY],
        "Estimate a migration matrix and PD term structures", "ratings.csv --method cohort --horizon 2 --bootstrap 1000";
    Generator "generator" => analyses::matrices::generator, [matrices::GeneratorOptions, TableOptions], [MATRIX],
        "Turn a published matrix into a generator, and so into any horizon", "matrix.csv --horizon 0.25";
    Homogeneity "markov-test homogeneity" => analyses::matrices::homogeneity, [matrices::HomogeneityOptions, ReadOptions], [HISTORY],
        "Test whether the intensities are the same in all periods", "ratings.csv --breaks 2008-01-01,2011-01-01";
    Momentum "markov-test momentum" => analyses::matrices::momentum, [matrices::MomentumOptions, ReadOptions], [HISTORY],
        "Test whether a downgrade makes the next one likelier", "ratings.csv --memory 1";
    Hazard "hazard" => analyses::kernel::hazard, [kernel::HazardOptions, kernel::SpellOptions, DurationColumns, ReadOptions], [HISTORY_OR_DURATIONS],
        "Estimate the default rate over time with a kernel", "ratings.csv --grade BB --bandwidth cv --plot hazard.svg";
    Intensity "intensity" => analyses::kernel::intensity, [kernel::IntensityOptions, analyses::kernel::IntensityChoices, ReadOptions], [HISTORY],
        "Estimate migration intensities over time with a kernel", "ratings.csv --move BBB:down,all:default --matrix 5,6";
    Density "density" => analyses::kernel::density,
        [kernel::HazardOptions, kernel::SpellOptions, ValueColumn, DurationColumns, ReadOptions], [ANY_SAMPLE],
        "Estimate the density of the time to default, or of a plain sample", "recoveries.csv --value recovery --range 0,1 --boundary reflect";
    Price "price" => analyses::kernel::price,
        [kernel::PriceOptions, analyses::kernel::PriceChoices, ReadOptions], [HISTORY],
        "Give the break-even spread of a bond, and the value of a default put", "ratings.csv --grade BB --maturity 5 --rate 0.03 --market-spread 0.02";
    SimulateSurvival "simulate survival" => analyses::kernel::simulate_survival, [kernel::SurvivalOptions], [],
        "Simulate lifetimes with late entry and censoring", "--obligors 5000 --out durations.csv";
    SimulateMarkov "simulate markov" => analyses::kernel::simulate_markov, [kernel::MarkovOptions], [],
        "Simulate a history with known, rising intensities", "--obligors 5000 --out markov.csv";
    StudyHazard "study hazard" => analyses::kernel::study_hazard, [kernel::StudyOptions], [],
        "Study how the hazard's error falls with the sample size", "--obligors 1000,10000 --neighbours 100 --reps 20";
    StudyIntensity "study intensity" => analyses::kernel::study_intensity, [kernel::IntensityStudyOptions], [],
        "Study how an intensity's error falls with the sample size", "--obligors 1000,10000 --estimator ratio --reps 20";
    Regress "regress" => analyses::regression::regress, [regression::RegressOptions, regression::Scenario, analyses::regression::RegressChoices, ReadOptions], [HISTORY_UNLESS_GIVEN, MACRO, PATH, COEFFICIENTS],
        "Regress upgrades and downgrades on covariates", "ratings.csv --macro macro.csv --covariates leverage,sector,gdp@3 --profile gdp=-2";
    ScoreTest "score-test" => analyses::regression::score_test, [regression::ScoreOptions, ReadOptions], [HISTORY, MACRO],
        "Test for measurement error or other unexplained heterogeneity", "ratings.csv --covariates leverage --bootstrap 999";
    SimulateMeasurementError "simulate measurement-error" => analyses::regression::simulate, [regression::MeasurementOptions], [],
        "Simulate a portfolio whose intensities have a hidden factor", "--variance 1 --out noisy.csv";
    StudyMeasurementBias "study measurement-bias" => analyses::regression::study_bias, [regression::BiasStudyOptions], [],
        "Study what neglected measurement error does to estimates", "--variance 0,1,2 --reps 200";
    StudyScoreTest "study score-test" => analyses::regression::study_score_test, [regression::ScoreStudyOptions], [],
        "Study the size and power of the score test", "--obligors 50,100 --reps 500";
    BacktestTest "backtest test" => analyses::backtest::test, [backtest::BacktestOptions, backtest::GradeOptions, TableChoices, ReadOptions], [COUNTS_OR_FLAGS, MASTER_SCALE],
        "Test a forecast PD against the observed defaults", "--pd 0.01 --obligors 1000 --defaults 18";
    BacktestZones "backtest zones" => analyses::backtest::zones, [backtest::BacktestOptions, backtest::GradeOptions, TableChoices, PictureChoices, ReadOptions], [COUNTS_OR_FLAGS, MASTER_SCALE],
        "Give green, yellow and red lights", "counts.csv --master-scale scale.csv --yellow-alpha 0.05";
    BacktestPower "backtest power" => analyses::backtest::power, [backtest::BacktestOptions, backtest::GradeOptions, TableChoices, ReadOptions], [COUNTS_OR_FLAGS, MASTER_SCALE],
        "Give the test's power and the lights' probabilities by true PD", "--pd 0.01 --obligors 1000 --at 0.02,0.05";
    BacktestDistribution "backtest distribution" => analyses::backtest::distribution, [backtest::BacktestOptions, backtest::GradeOptions, TableChoices, ReadOptions], [COUNTS_OR_FLAGS, MASTER_SCALE],
        "Give the distribution of the default rate", "--pd 0.01 --rho 0.2 --obligors 500";
    BacktestPortfolio "backtest portfolio" => analyses::backtest::portfolio, [backtest::PortfolioOptions, TableChoices, PictureChoices, ReadOptions], [COUNTS, MASTER_SCALE],
        "Test all grades of each period together", "counts.csv --master-scale scale.csv --initial-auc 0.85";
    BacktestMultiPeriod "backtest multi-period" => analyses::backtest::multi_period, [MultiPeriodOptions, TableChoices, ReadOptions], [COUNTS, MASTER_SCALE],
        "Test all periods of each grade together", "counts.csv --master-scale scale.csv";
    BacktestLoss "backtest loss" => analyses::backtest::loss, [backtest::LossOptions, TableOptions], [LOANS],
        "Give the CreditRisk+ loss distribution", "loans.csv --shape 2 --unit 10000";
    SimulateDefaults "simulate defaults" => analyses::backtest::simulate, [backtest::DefaultsOptions], [],
        "Simulate a table of correlated defaults", "--pd 0.01,0.05 --obligors 500,200 --periods 12";
    StudyBacktestSize "study backtest-size" => analyses::backtest::study, [backtest::SizeStudyOptions], [],
        "Study the true size of the asymptotic backtest", "--pd 0.01 --rho 0.1";
    FrailtyTable "frailty table" => analyses::frailty::table, [frailty::PeriodOptions, ReadOptions], [PERIODS],
        "Count moves and time at risk by period", "ratings.csv --period quarter --out periods.csv";
    FrailtyLoglik "frailty loglik" => analyses::frailty::loglik, [frailty::FitOptions, frailty::PeriodOptions, ReadOptions], [PERIODS],
        "Give the log-likelihood at given parameters", "periods.csv --q 0.1 --sigma 0.3 --rho 0.5 --check";
    FrailtyFit "frailty fit" => analyses::frailty::fit, [frailty::FitOptions, frailty::PeriodOptions, ReadOptions], [PERIODS],
        "Estimate the hidden credit cycle", "ratings.csv --period quarter --bootstrap 999";
    FrailtySurface "frailty surface" => analyses::frailty::surface, [frailty::SurfaceOptions, analyses::frailty::ProfileChoices, frailty::PeriodOptions, ReadOptions], [PERIODS],
        "Give the likelihood over a grid of one or two parameters", "ratings.csv --x sigma --y rho --plot surface.svg";
    FrailtyMatrix "frailty matrix" => analyses::frailty::matrix, [frailty::PointInTimeOptions, frailty::ModelOptions, frailty::PeriodOptions, ReadOptions], [HISTORY],
        "Give the migration matrix in one state of the cycle", "ratings.csv --state -0.7";
    FrailtyForecast "frailty forecast" => analyses::frailty::forecast, [frailty::ForecastOptions, frailty::ModelOptions, frailty::PeriodOptions, ReadOptions], [PERIODS],
        "Forecast next period's downgrades or defaults", "ratings.csv --moves default";
    SimulateFrailty "simulate frailty" => analyses::frailty::simulate, [frailty::SimulationOptions], [],
        "Simulate a history with a hidden common factor", "--q 0.15 --sigma 0.4 --rho 0.6 --period year --years 20";
    StudyFrailty "study frailty" => analyses::frailty::study, [frailty::StudyOptions], [],
        "Study the frailty estimators", "--model beta --q 0.4 --alpha 2 --obligors 300 --method thesis --estimate q";
    CdsDescribe "cds describe" => analyses::cds::describe,
        [cds::DescribeOptions, cds::PanelOptions, SpreadColumns, TableOptions], [SPREADS],
        "Give the statistics and correlations of spreads", "spreads.csv --window 40 --plot spreads.svg";
    CdsPd "cds pd" => analyses::cds::pd,
        [cds::PdOptions, cds::PanelOptions, SpreadColumns, TableOptions], [SPREADS_OR_FLAGS],
        "Give the default probabilities that spreads imply", "--spread-bp 80,300 --lgd 0.6";
    CdsFit "cds fit" => analyses::cds::fit,
        [cds::FitOptions, cds::PanelOptions, SpreadColumns, TableOptions], [SPREADS],
        "Fit one panel model by REML or ML", "spreads.csv --effects both --terms lag,index --ar1";
    CdsCompare "cds compare" => analyses::cds::compare,
        [cds::CompareOptions, cds::PanelOptions, SpreadColumns, TableOptions], [SPREADS],
        "Rank all panel models by AIC", "spreads.csv";
    CdsCorrelation "cds correlation" => analyses::cds::correlation, [cds::CorrelationOptions], [],
        "Give the correlation function of a panel model", "--eta 0.98 --var-time 16 --var-error 28.65";
    CdsBayes "cds bayes" => analyses::cds::bayes,
        [cds::BayesOptions, cds::PanelOptions, SpreadColumns, TableOptions], [SPREADS],
        "Sample the posterior, with normal or Polya-tree effects", "spreads.csv --prior polya-tree --out draws.csv";
    CdsPrice "cds price" => analyses::cds::price, [cds::PriceOptions], [],
        "Bootstrap a hazard curve from quotes, and value contracts", "--maturities 1,3,5 --spread-bp 60,110,150";
    SimulateCds "simulate cds" => analyses::cds::simulate, [cds::SimulationOptions], [],
        "Simulate a panel of spreads", "--n-names 10 --mu 3 --out spreads.csv";
    SimulatePortfolio "simulate portfolio" => analyses::data::simulate_portfolio, [portfolio::PortfolioOptions], [],
        "Simulate a bank's rating history with a recession", "--obligors 3000 --out ratings.csv";
    SimulateEconomy "simulate economy" => analyses::data::simulate_economy, [analyses::data::EconomyOptions], [],
        "Simulate the macro series behind the portfolio of the same seed", "--out macro.csv";
    Lesson1 "lesson 1" => analyses::lessons::rare_defaults, [lessons::RareDefaultsOptions], [],
        "Does AAA never default?", "--obligors 50";
    Lesson2 "lesson 2" => analyses::lessons::at_risk, [lessons::AtRiskOptions], [],
        "Who is at risk?", "--late-entry 4 --withdrawals 0";
    Lesson3 "lesson 3" => analyses::lessons::tradeoff, [lessons::TradeoffOptions], [],
        "How wide should the kernel be?", "--bandwidth 2 --plot lesson.svg";
    Lesson4 "lesson 4" => analyses::lessons::edges, [lessons::EdgesOptions], [],
        "What happens at the edges, and where data are thin?", "--boundary linear";
    Lesson5 "lesson 5" => analyses::lessons::clustering, [lessons::ClusteringOptions], [],
        "Why do correlated defaults break the binomial test?", "--rho 0.2";
    Lesson6 "lesson 6" => analyses::lessons::lights, [lessons::LightsOptions], [],
        "What do green, yellow and red prove?", "--true-pd 0.03";
    Lesson7 "lesson 7" => analyses::lessons::hidden_error, [lessons::HiddenErrorOptions], [],
        "What does measurement error do, and can a test find it?", "--variance 2";
    Lesson8 "lesson 8" => analyses::lessons::cycle, [lessons::CycleOptions], [],
        "Can the hidden credit cycle be estimated?", "--events 100";
    Lesson9 "lesson 9" => analyses::lessons::banks, [lessons::BanksOptions], [],
        "How correlated are banks?", "--crisis 0";
}

impl Command {
    /// All flags but those that name files. Of two with one name, the first is kept.
    pub fn flags(self) -> Vec<Flag> {
        let mut flags: Vec<Flag> = Vec::new();
        for flag in self.flag_groups().into_iter().flatten() {
            if flags.iter().all(|known| known.name != flag.name) {
                flags.push(flag);
            }
        }
        for role in self.files().iter().filter(|role| role.name != "file") {
            flags.extend(TableOptions::flags().into_iter().map(|mut flag| {
                (flag.name, flag.help) = (format!("{}-{}", role.name, flag.name), SIDE_FILE_HELP);
                flag.role = Role::SideFile;
                flag
            }));
        }
        flags
    }

    /// Whether an unfinished run gives a result that is worth a look.
    pub fn is_live(self) -> bool {
        self.name().starts_with("study") || self == Self::CdsBayes
    }

    /// Whether the CSV is the command's main output.
    pub fn simulates(self) -> bool {
        self.name().starts_with("simulate")
    }

    /// Whether a flag says how a file is read, as opposed to how it is analysed.
    pub fn is_reading_flag(flag: &Flag) -> bool {
        flag.role != Role::Analysis
    }
}
