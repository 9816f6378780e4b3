//! The options of a backtest, and each row with its model settled.

use serde::Serialize;

use super::correlation::default_covariance;
use super::law::{CountLaw, Law};
use super::mixture::OneFactor;
use super::{CorrelationOptions, Count, Counts};
use crate::Result;
use crate::error::{require, require_flag};
use crate::options::{check_count, check_positive, check_probability};
use crate::words::counted;

crate::choice! {
    pub enum Model {
        /// The one-factor model for the actual number of obligors.
        Exact = "exact",
        /// The one-factor model for infinitely many, as in the thesis.
        Asymptotic = "asymptotic",
        Binomial = "binomial",
        CreditRiskPlus = "creditrisk-plus",
    }
}

crate::choice! {
    pub enum Sided {
        /// Is the PD too low?
        One = "one",
        Two = "two",
    }
}

crate::options! {
    pub struct ModelOptions {
        use correlation: CorrelationOptions;
        /// Law of the defaults; by default exact if the obligors are known, else asymptotic
        model: Option<Model> = None,
        /// CreditRisk+: one over the factor's variance; by default matched to the correlation
        shape: Option<f64> = None,
    }
}

crate::options! {
    pub struct BacktestOptions {
        use model: ModelOptions;
        /// Size of the test; red if the one-sided test rejects
        alpha: f64 = 0.01,
        /// Whether a PD that is too high is rejected too
        sided: Sided = Sided::One,
        /// Green if a PD higher by the margin is rejected at this size
        beta: f64 = 0.05,
        /// The margin, in absolute terms
        margin: f64 = 0.01,
        /// Use supervisory lights instead: green unless the test rejects at this size
        yellow_alpha: Option<f64> = None,
        /// True PDs for power, or rates for the distribution function
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
        /// Levels of the default rate's quantiles
        quantiles: Vec<f64> = vec![0.5, 0.95, 0.99, 0.999],
    }
}

impl BacktestOptions {
    /// The probability in the upper tail.
    pub(super) fn tail(&self) -> f64 {
        if self.sided == Sided::One {
            self.alpha
        } else {
            self.alpha / 2.0
        }
    }

    fn check(&self) -> Result<()> {
        check_probability("alpha", self.alpha)?;
        check_probability("beta", self.beta)?;
        require_flag!(self.margin >= 0.0, "--margin must not be negative");
        require_flag!(
            self.yellow_alpha
                .is_none_or(|size| size > self.alpha && size < 1.0),
            "--yellow-alpha must lie between --alpha and 1"
        );
        check_count("at", self.at.len().max(self.quantiles.len()), 0, 1000)?;
        self.quantiles
            .iter()
            .try_for_each(|&level| check_probability("quantiles", level))
    }
}

/// A row's forecast, model and observation.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Case {
    pub grade: Option<String>,
    pub period: Option<String>,
    pub model: Model,
    pub pd: f64,
    pub rho: Option<f64>,
    pub shape: Option<f64>,
    pub obligors: Option<usize>,
    pub defaults: Option<usize>,
    pub rate: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row<T> {
    #[serde(flatten)]
    pub case: Case,
    #[serde(flatten)]
    pub outcome: T,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest<T> {
    pub rows: Vec<Row<T>>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Case {
    pub(super) fn new(row: &Count, pd: f64, options: &ModelOptions) -> Result<Self> {
        let model = options.model.unwrap_or(if row.obligors.is_some() {
            Model::Exact
        } else {
            Model::Asymptotic
        });
        require_flag!(
            model == Model::Asymptotic || row.obligors.is_some(),
            "--model {} needs --obligors",
            model.name()
        );
        require_flag!(
            model == Model::Asymptotic || row.rate.is_none(),
            "--rate is for --model asymptotic; give --defaults"
        );
        options
            .shape
            .map(|shape| check_positive("shape", shape))
            .transpose()?;
        require_flag!(
            options.shape.is_none() || model == Model::CreditRiskPlus,
            "--shape needs --model creditrisk-plus"
        );
        let rho = match model {
            Model::Binomial => Some(0.0),
            _ if options.shape.is_some() => None,
            _ => Some(options.correlation.resolve(pd, row.rho)?),
        };
        let needs_rho = matches!(model, Model::Asymptotic | Model::CreditRiskPlus);
        require!(
            !needs_rho || rho.is_none_or(|rho| rho >= 1e-12),
            "the {} model needs a positive rho; with independent defaults use --model binomial",
            model.name()
        );
        let matched = || rho.map(|rho| pd * pd / default_covariance([pd; 2], [rho; 2]));
        let shape = options
            .shape
            .or_else(matched)
            .filter(|_| model == Model::CreditRiskPlus);
        let rate = row
            .defaults
            .zip(row.obligors)
            .map(|(defaults, obligors)| defaults as f64 / obligors as f64)
            .or(row.rate);
        Ok(Self {
            grade: row.grade.clone(),
            period: row.period.clone(),
            model,
            pd,
            rho,
            shape,
            obligors: row.obligors,
            defaults: row.defaults,
            rate,
        })
    }

    pub(super) fn factor(&self) -> OneFactor {
        OneFactor::new(self.pd, self.rho.unwrap_or(0.0))
    }

    /// The obligors and the defaults, as numbers; 0 where unknown.
    pub(super) fn counts(&self) -> [f64; 2] {
        [self.obligors, self.defaults].map(|count| count.unwrap_or(0) as f64)
    }

    pub(super) fn count_law(&self) -> CountLaw {
        let obligors = self.obligors.unwrap_or(1);
        self.shape.map_or_else(
            || CountLaw::one_factor(obligors, self.pd, self.factor().rho),
            |shape| CountLaw::negative_binomial(obligors, self.pd, shape),
        )
    }

    pub(super) fn law(&self) -> Law {
        if self.model == Model::Asymptotic {
            Law::Asymptotic(self.factor())
        } else {
            Law::Counts(self.count_law())
        }
    }
}

pub(super) fn cases(
    counts: &Counts,
    options: &ModelOptions,
    warnings: &mut Vec<String>,
) -> Result<Vec<Case>> {
    counts
        .checked(warnings)?
        .into_iter()
        .map(|(row, pd)| Case::new(row, pd, options).map_err(|error| row.blame(error)))
        .collect()
}

pub(super) fn each_row<T>(
    counts: &Counts,
    options: &BacktestOptions,
    outcome: impl Fn(&Case) -> Result<T>,
) -> Result<Backtest<T>> {
    options.check()?;
    let mut warnings = Vec::new();
    let row = |(count, pd): (&Count, f64)| {
        let row = Case::new(count, pd, &options.model).and_then(|case| {
            Ok(Row {
                outcome: outcome(&case)?,
                case,
            })
        });
        row.map_err(|error| count.blame(error))
    };
    let rows = counts
        .checked(&mut warnings)?
        .into_iter()
        .map(row)
        .collect::<Result<Vec<_>>>()?;
    let is_small = |case: &Case| {
        case.model == Model::Asymptotic
            && case
                .obligors
                .is_some_and(|n| n < 500 || (n as f64) * case.pd < 5.0)
    };
    let small = rows.iter().filter(|row| is_small(&row.case)).count();
    if small > 0 {
        warnings.push(format!("The asymptotic model is unreliable below 500 obligors or 5 expected defaults, as in {} here. Use --model exact.", counted(small, "case")));
    }
    Ok(Backtest { rows, warnings })
}
