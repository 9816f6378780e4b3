//! The results of simulations as the theses print them, to stand beside ours.

use notch::frailty::{Method, Model, Parameter, StudyOptions};

/// How the asymptotic backtest fares at one asset correlation and one PD.
struct SizeTable {
    rho: f64,
    pd: f64,
    rows: [SizeRow; 4],
}

/// The sizes and the distance are in percent, as printed.
struct SizeRow {
    obligors: usize,
    /// How often the one-sided test rejects a true PD at the level of 1 %.
    size_at_1: f64,
    /// The same at 5 %.
    size_at_5: f64,
    /// The greatest gap between the simulated and the asymptotic distribution function.
    distance: f64,
}

impl SizeRow {
    const fn new(obligors: usize, size_at_1: f64, size_at_5: f64, distance: f64) -> Self {
        Self {
            obligors,
            size_at_1,
            size_at_5,
            distance,
        }
    }
}

/// Cormann (2005), *Backtesting von Kreditrisikomodellen*, tables 5.2, 5.4, 5.6, 5.8 and 5.10.
const SIZE_TABLES: [SizeTable; 5] = [
    SizeTable {
        rho: 0.1,
        pd: 0.01,
        rows: [
            SizeRow::new(100, 2.8275, 11.7145, 12.66),
            SizeRow::new(500, 1.268, 5.619, 15.34),
            SizeRow::new(1000, 1.1575, 5.549, 8.662),
            SizeRow::new(6000, 1.0035, 5.088, 1.563),
        ],
    },
    SizeTable {
        rho: 0.2,
        pd: 0.01,
        rows: [
            SizeRow::new(100, 1.4445, 7.464, 7.794),
            SizeRow::new(500, 1.093, 5.5285, 11.93),
            SizeRow::new(1000, 1.069, 5.288, 10.09),
            SizeRow::new(6000, 0.9925, 5.0385, 2.93),
        ],
    },
    SizeTable {
        rho: 0.3,
        pd: 0.01,
        rows: [
            SizeRow::new(100, 1.182, 5.647, 5.459),
            SizeRow::new(500, 1.0185, 5.0765, 8.67),
            SizeRow::new(1000, 1.027, 4.9905, 8.71),
            SizeRow::new(6000, 0.9475, 4.9815, 4.84),
        ],
    },
    SizeTable {
        rho: 0.1,
        pd: 0.05,
        rows: [
            SizeRow::new(100, 1.8756, 7.467, 14.32),
            SizeRow::new(500, 1.137, 5.542, 3.297),
            SizeRow::new(1000, 1.0335, 5.2565, 1.584),
            SizeRow::new(6000, 1.0145, 5.0915, 0.2963),
        ],
    },
    // The caption of this table says a PD of 0.01, but its figures are those of 0.05.
    SizeTable {
        rho: 0.2,
        pd: 0.05,
        rows: [
            SizeRow::new(100, 1.338, 5.725, 13.7),
            SizeRow::new(500, 1.0595, 5.1455, 3.684),
            SizeRow::new(1000, 1.0045, 5.1475, 2.003),
            SizeRow::new(6000, 1.025, 5.084, 0.332),
        ],
    },
];

/// The test's size at the level `alpha`, or without one the distance, as a fraction.
/// `None` if the thesis has no such case.
pub(crate) fn backtest_size(rho: f64, pd: f64, obligors: usize, alpha: Option<f64>) -> Option<f64> {
    let table = SIZE_TABLES
        .iter()
        .find(|table| table.rho == rho && table.pd == pd)?;
    let row = table.rows.iter().find(|row| row.obligors == obligors)?;
    let percent = match alpha {
        Some(0.01) => row.size_at_1,
        Some(0.05) => row.size_at_5,
        Some(_) => return None,
        None => row.distance,
    };
    Some(percent / 100.0)
}

/// The portfolios that the frailty thesis simulates, by their numbers of obligors.
const PORTFOLIO_SIZES: [usize; 3] = [100, 200, 300];

/// The mean of an estimator at each of the [`PORTFOLIO_SIZES`].
type Means = [f64; PORTFOLIO_SIZES.len()];

/// What the frailty thesis finds for the beta model with a true `alpha` and `q`.
struct BetaStudy {
    alpha: f64,
    q: f64,
    /// Events over exposure: its table 4.1.
    naive: Means,
    /// The estimate of `q` if `alpha` is known: its table 4.3.
    q_alone: Means,
    /// The estimate of `alpha` if `q` is known: its table 4.4.
    alpha_alone: Means,
    /// Both estimated at once: its table 4.5, which has one case only.
    joint: Option<JointMeans>,
}

struct JointMeans {
    q: Means,
    alpha: Means,
}

const BETA_STUDIES: [BetaStudy; 4] = [
    BetaStudy {
        alpha: 2.0,
        q: 0.4,
        naive: [0.387, 0.385, 0.384],
        q_alone: [0.35, 0.35, 0.35],
        alpha_alone: [2.15, 2.154, 2.155],
        joint: Some(JointMeans {
            q: [0.361, 0.362, 0.361],
            alpha: [2.239, 2.242, 2.243],
        }),
    },
    BetaStudy {
        alpha: 2.0,
        q: 0.1,
        naive: [0.099, 0.098, 0.098],
        q_alone: [0.088, 0.089, 0.089],
        alpha_alone: [2.101, 2.11, 2.113],
        joint: None,
    },
    BetaStudy {
        alpha: 4.0,
        q: 0.4,
        naive: [0.395, 0.393, 0.393],
        q_alone: [0.391, 0.391, 0.391],
        alpha_alone: [2.153, 2.157, 2.158],
        joint: None,
    },
    BetaStudy {
        alpha: 8.0,
        q: 0.4,
        naive: [0.4, 0.398, 0.397],
        q_alone: [0.398, 0.398, 0.398],
        alpha_alone: [2.155, 2.158, 2.159],
        joint: None,
    },
];

impl BetaStudy {
    /// The case that a study of ours repeats, if any. The default design is the thesis's.
    fn repeated_by(options: &StudyOptions) -> Option<&'static Self> {
        let ours = &options.simulation;
        let theirs = StudyOptions::default().simulation;
        let is_same_design = ours.model.model == Model::Beta
            && ours.grades == theirs.grades
            && ours.years == theirs.years
            && ours.period == theirs.period;
        if !is_same_design {
            return None;
        }
        let alpha = ours.model.alpha?;
        let q = ours.model.q?;
        BETA_STUDIES
            .iter()
            .find(|study| study.alpha == alpha && study.q == q)
    }

    fn means(&self, parameter: Parameter, free: usize) -> Option<Means> {
        match parameter {
            Parameter::Q if free == 1 => Some(self.q_alone),
            Parameter::Alpha if free == 1 => Some(self.alpha_alone),
            Parameter::Q => Some(self.joint.as_ref()?.q),
            Parameter::Alpha => Some(self.joint.as_ref()?.alpha),
            _ => None,
        }
    }
}

/// The mean of a parameter's estimates, or without one of events over exposure. `free` counts the
/// estimated parameters. `None` if the thesis has no such case.
pub(crate) fn frailty_mean(
    options: &StudyOptions,
    parameter: Option<Parameter>,
    free: usize,
) -> Option<f64> {
    let study = BetaStudy::repeated_by(options)?;
    let simulation = &options.simulation;
    let means = match parameter {
        None => study.naive,
        // The printed estimates come from the thesis's approximation, and from no other method.
        Some(_) if simulation.model.method != Some(Method::Thesis) => return None,
        Some(parameter) => study.means(parameter, free)?,
    };
    let portfolio = PORTFOLIO_SIZES
        .iter()
        .position(|&size| size == simulation.obligors)?;
    Some(means[portfolio])
}
