//! The catalogue of commands.
//!
//! A command is one [`Entry`], which stands beside the function that runs it. The command line, its
//! help, the page's routes and tabs, links and the report all follow from the entries.

pub(crate) mod backtest;
mod cds;
pub(crate) mod counts;
pub(crate) mod data;
mod entry;
mod files;
pub(crate) mod frailty;
mod hazard;
pub(crate) mod intensity;
mod lessons;
pub(crate) mod matrices;
pub(crate) mod regression;
mod simulations;
mod studies;

use notch::options::{Flag, Options, Role};
use notch_input::TableOptions;

pub use entry::Family;
pub(crate) use entry::{Entry, RouteEntry, starts_with_word};
pub use files::FileRole;

use crate::Result;
use crate::job::Job;

/// Gives each entry its variant of [`Command`] and its words.
///
/// Each method takes its field out of the entry while compiling. So the page, which asks for flags
/// and routes but runs nothing, starts without waiting for a second copy of the engine.
macro_rules! commands {
    ($($variant:ident = $words:literal => $entry:path,)+) => {
        notch::choice! {
            /// An analysis that the command line and the page can run.
            pub enum Command {
                $(
                    #[doc = concat!("`notch ", $words, "`")]
                    $variant = $words,
                )+
            }
        }

        $(
            const _: () = assert!(
                Family::suits($entry.family, $words),
                concat!("`", $words, "`: one word has no family, and two have that of the first"),
            );
        )+

        impl Command {
            /// What the command does, in one line.
            pub fn about(self) -> &'static str {
                match self {
                    $(Self::$variant => const { $entry.about },)+
                }
            }

            /// What follows the command's words in an example.
            pub fn example(self) -> &'static str {
                match self {
                    $(Self::$variant => const { $entry.example },)+
                }
            }

            /// `None` for a command of one word.
            pub fn family(self) -> Option<Family> {
                match self {
                    $(Self::$variant => const { $entry.family },)+
                }
            }

            /// The files that it reads, the main one first.
            pub fn files(self) -> &'static [FileRole] {
                match self {
                    $(Self::$variant => const { $entry.files },)+
                }
            }

            /// Whether an unfinished run gives a result that is worth a look.
            pub fn is_live(self) -> bool {
                match self {
                    $(Self::$variant => const { $entry.is_live },)+
                }
            }

            fn options(self) -> &'static [fn() -> Vec<Flag>] {
                match self {
                    $(Self::$variant => const { $entry.options },)+
                }
            }

            pub(crate) const fn routes(self) -> &'static [RouteEntry] {
                match self {
                    $(Self::$variant => const { $entry.routes },)+
                }
            }

            pub(crate) fn run(self, job: &mut Job<'_>) -> Result<()> {
                match self {
                    $(Self::$variant => ($entry.run)(job),)+
                }
            }
        }
    };
}

commands! {
    Summary = "summary" => data::SUMMARY,
    Inspect = "inspect" => data::INSPECT,
    Matrix = "matrix" => matrices::MATRIX,
    Generator = "generator" => matrices::GENERATOR,
    Homogeneity = "markov-test homogeneity" => matrices::HOMOGENEITY,
    Momentum = "markov-test momentum" => matrices::MOMENTUM,
    Hazard = "hazard" => hazard::HAZARD,
    Intensity = "intensity" => intensity::INTENSITY,
    Density = "density" => hazard::DENSITY,
    Price = "price" => intensity::PRICE,
    SimulateSurvival = "simulate survival" => simulations::SURVIVAL,
    SimulateMarkov = "simulate markov" => simulations::MARKOV,
    StudyHazard = "study hazard" => studies::HAZARD,
    StudyIntensity = "study intensity" => studies::INTENSITY,
    Regress = "regress" => regression::REGRESS,
    ScoreTest = "score-test" => regression::SCORE_TEST,
    SimulateMeasurementError = "simulate measurement-error" => simulations::MEASUREMENT_ERROR,
    StudyMeasurementBias = "study measurement-bias" => studies::MEASUREMENT_BIAS,
    StudyScoreTest = "study score-test" => studies::SCORE_TEST,
    BacktestTest = "backtest test" => backtest::TEST,
    BacktestZones = "backtest zones" => backtest::ZONES,
    BacktestPower = "backtest power" => backtest::POWER,
    BacktestDistribution = "backtest distribution" => backtest::DISTRIBUTION,
    BacktestPortfolio = "backtest portfolio" => backtest::PORTFOLIO,
    BacktestMultiPeriod = "backtest multi-period" => backtest::MULTI_PERIOD,
    BacktestLoss = "backtest loss" => backtest::LOSS,
    SimulateDefaults = "simulate defaults" => simulations::DEFAULTS,
    StudyBacktestSize = "study backtest-size" => studies::BACKTEST_SIZE,
    FrailtyTable = "frailty table" => frailty::TABLE,
    FrailtyLoglik = "frailty loglik" => frailty::LOGLIK,
    FrailtyFit = "frailty fit" => frailty::FIT,
    FrailtySurface = "frailty surface" => frailty::SURFACE,
    FrailtyMatrix = "frailty matrix" => frailty::MATRIX,
    FrailtyForecast = "frailty forecast" => frailty::FORECAST,
    SimulateFrailty = "simulate frailty" => simulations::FRAILTY,
    StudyFrailty = "study frailty" => studies::FRAILTY,
    CdsDescribe = "cds describe" => cds::DESCRIBE,
    CdsPd = "cds pd" => cds::PD,
    CdsFit = "cds fit" => cds::FIT,
    CdsCompare = "cds compare" => cds::COMPARE,
    CdsCorrelation = "cds correlation" => cds::CORRELATION,
    CdsBayes = "cds bayes" => cds::BAYES,
    CdsPrice = "cds price" => cds::PRICE,
    SimulateCds = "simulate cds" => simulations::CDS,
    SimulatePortfolio = "simulate portfolio" => simulations::PORTFOLIO,
    SimulateEconomy = "simulate economy" => simulations::ECONOMY,
    Lesson1 = "lesson 1" => lessons::RARE_DEFAULTS,
    Lesson2 = "lesson 2" => lessons::AT_RISK,
    Lesson3 = "lesson 3" => lessons::TRADEOFF,
    Lesson4 = "lesson 4" => lessons::EDGES,
    Lesson5 = "lesson 5" => lessons::CLUSTERING,
    Lesson6 = "lesson 6" => lessons::LIGHTS,
    Lesson7 = "lesson 7" => lessons::HIDDEN_ERROR,
    Lesson8 = "lesson 8" => lessons::CYCLE,
    Lesson9 = "lesson 9" => lessons::BANKS,
}

impl Command {
    /// All flags but those that name files. Of two with one name, the first is kept.
    pub fn flags(self) -> Vec<Flag> {
        let mut flags: Vec<Flag> = Vec::new();
        for flag in self.options().iter().flat_map(|flags_of| flags_of()) {
            match flags.iter().find(|known| known.name == flag.name) {
                Some(known) => debug_assert_eq!(
                    known.role, flag.role,
                    "--{} would steer both the reading and the analysis",
                    flag.name
                ),
                None => flags.push(flag),
            }
        }
        for file in self.files().iter().filter(|file| !file.is_main()) {
            for mut flag in TableOptions::flags() {
                flag.name = format!("{}-{}", file.name, flag.name);
                flag.help = "As the flag without the prefix, for that file";
                flag.role = Role::SideFile;
                flags.push(flag);
            }
        }
        flags
    }

    /// Whether it reads a file in the role of this name, besides its main one.
    pub(crate) fn has_side_file(self, role: &str) -> bool {
        let mut files = self.files().iter();
        files.any(|file| !file.is_main() && file.name == role)
    }

    /// Whether the CSV is the command's main output.
    pub fn simulates(self) -> bool {
        self.family() == Some(Family::Simulation)
    }

    /// Whether a flag says how a file is read, as opposed to how it is analysed.
    pub fn is_reading_flag(flag: &Flag) -> bool {
        matches!(flag.role, Role::Reading | Role::SideFile)
    }
}
