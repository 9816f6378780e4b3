//! Break-even prices of a zero bond and a digital default put: Ponyatovskyy (2009), chapter 5.
//!
//! [`price`] states the model and its symbols.

mod cohort;
mod forecast;
mod options;

pub use cohort::Cohort;
pub use forecast::SpreadPoint;
use forecast::{Forecast, uncovered_periods};
pub use options::PriceOptions;
use serde::Serialize;

use super::Transitions;
use super::implied::{MarkovModel, STEPS};
use super::moves::{Origin, Route, Target};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require;
use crate::history::History;
use crate::words::counted;

/// With fewer defaults, a default rate's standard error exceeds about a third of it.
const ENOUGH_DEFAULTS: usize = 10;

/// The result of [`price`], in its symbols. Amounts are in the unit of the nominal.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Price {
    /// `G`, as the scale spells it.
    pub grade: String,
    /// The range whose moves were smoothed, in years on the clock.
    pub range: [f64; 2],
    /// `F(T)`, a fraction.
    pub default_probability: f64,
    /// The constant spread that breaks even, `-ln(1 - F(T)) / (T - t)`, as a fraction per year.
    /// `None` if default is certain.
    pub average_spread: Option<f64>,
    /// The value of a bond that cannot default, `N D(T)`.
    pub riskless_bond: f64,
    /// The value of the issuer's bond, `N D(T) (1 - F(T))`.
    pub bond: f64,
    /// The value of a put that pays at the maturity if the issuer has defaulted, `N D(T) F(T)`.
    pub put_at_maturity: f64,
    /// The value of a put that pays at the time of default, `N ∫ D(s) dF(s)` from `t` to `T` (5.7).
    pub put_at_default: f64,
    /// At 101 equally spaced times from `t` to `T`.
    pub curve: Vec<SpreadPoint>,
    /// The first and the last time of each run of points at which the market's spread is below the
    /// break-even spread, in years on the clock. `None` if the options give no market spread.
    pub uncovered: Option<Vec<[f64; 2]>>,
    /// What became of the obligors that were in the issuer's place.
    pub cohort: Cohort,
    /// What a reader of the result should know. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Values a zero bond and a digital default put, and finds the spreads that cover the default risk.
///
/// The issuer is in grade `G` at time `t`, and the nominal `N` is due at `T`. The smoothed
/// intensities give the generator `Q(s)` and the migration matrices `P(t, s)`, as for an
/// [`ImpliedMatrix`](super::ImpliedMatrix). With the riskless forward rate `r`:
///
/// ```text
/// F(s) = P(t, s)[G, default]                    the probability of default by s
/// f(s) = Σ_j P(t, s)[G, j] Q(s)[j, default]     its density                   (5.4)
/// D(s) = exp(-∫ r), from t to s                 the discount factor
/// ```
///
/// The fields of [`Price`] state the values in these terms. Nothing is recovered after a default.
/// The values cover the losses that the history leads one to expect, and hold none of the risk
/// premium that a market would add.
///
/// `transitions` must be those of `history`, on the options' clock.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if the grade or the maturity is missing, or an option is out
/// of bounds or contradicts another. [`Error::Data`](crate::Error::Data) if the grade is unknown or
/// default, if `t` and `T` do not rise within the range, if no range is given and the data span
/// none, or if the rates make a value overflow.
///
/// # Examples
/// One of two obligors defaults after a year. The uniform kernel spreads that jump of 1/2 evenly
/// over both years, so the spread is 1/4, on top of a riskless 5 %.
///
/// ```
/// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
/// use notch::kernel::{Bandwidth, Kernel, PriceOptions, Smoothing, Transitions, price};
///
/// let mut actions = Actions::new(TimeUnit::Years);
/// for (obligor, year, state) in [(0, 0.0, 0), (0, 1.0, 1), (1, 0.0, 0), (1, 2.0, 0)] {
///     actions.push(obligor, year, Some(state));
/// }
/// let scale = ["A", "D"].map(String::from).to_vec();
/// let history = History::new(scale, actions, &HistoryOptions::default())?;
/// let options = PriceOptions::default()
///     .grade("A")
///     .maturity(2.0)
///     .rate([0.05])
///     .smoothing(Smoothing::default().kernel(Kernel::Uniform).bandwidth(Bandwidth::Given(1.0)));
///
/// let result = price(&history, &Transitions::new(&history, options.clock), &options)?;
/// assert!((result.average_spread.unwrap() - 0.25).abs() < 1e-12);
/// assert!((result.bond - f64::exp(-2.0 * (0.05 + 0.25))).abs() < 1e-12);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn price(
    history: &History,
    transitions: &Transitions,
    options: &PriceOptions,
) -> Result<Price> {
    let bond = options.checked_bond(history)?;
    let range = match options.range {
        Some(range) => range,
        None => transitions.default_range()?,
    };
    let model = MarkovModel {
        transitions,
        range,
        smoothing: &options.smoothing,
        estimator: options.estimator,
    };
    let mut warnings = options.estimator.warnings(transitions, range);
    let forecast = Forecast::new(&model, bond, &mut warnings)?;

    let riskless_bond = options.nominal * options.discount(bond.maturity);
    let put_at_default = options.nominal * forecast.unit_put_at_default(options);
    require!(
        (riskless_bond + put_at_default).is_finite(),
        "{} is a fraction, and these rates overflow",
        flag("rate")
    );
    let default_probability = forecast.defaulted(STEPS).min(1.0);
    let log_survival = (-default_probability).ln_1p();
    let curve = forecast.curve(&model, options);
    let has_market_spread = !options.market_spread.is_empty();
    let cohort = Cohort::follow(history, bond, options);
    warn_of_thin_data(&model, &cohort, &mut warnings);

    Ok(Price {
        grade: history.scale()[bond.grade].clone(),
        range,
        default_probability,
        average_spread: finite(-log_survival / (bond.maturity - bond.now)),
        riskless_bond,
        bond: riskless_bond * forecast.survival(STEPS),
        put_at_maturity: riskless_bond * default_probability,
        put_at_default,
        uncovered: has_market_spread.then(|| uncovered_periods(&curve)),
        curve,
        cohort,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

fn warn_of_thin_data(model: &MarkovModel<'_>, cohort: &Cohort, warnings: &mut Vec<Message>) {
    let transitions = model.transitions;
    let into_default = Route {
        from: Origin::All,
        to: Target::State(transitions.default_state()),
    };
    let cut = transitions.cut(into_default, model.range, model.estimator);
    let defaults = cut.jumps.events;
    if defaults < ENOUGH_DEFAULTS {
        warnings.push(message!(
            "The range holds {}, too few to rely on these values.",
            counted(defaults, "default")
        ));
    }
    if cohort.censored > 0 {
        warnings.push(message!(
            "The cohort loses {} before the maturity. \
             Its put counts them as survivors, and so is too low.",
            counted(cohort.censored, "obligor")
        ));
    }
}

/// A spread is infinite or no number where nobody survives, and then does not exist.
fn finite(spread: f64) -> Option<f64> {
    spread.is_finite().then_some(spread)
}
