//! The log-likelihood over a grid of one or two parameters, as in figure 4.2 of the thesis.

mod axes;

use std::collections::BTreeMap;

use serde::Serialize;

use self::axes::{AxisDefaults, AxisParameters};
use super::likelihood::Likelihood;
use super::specification::{Point, Specification};
use super::{Estimate, Fit, FitOptions, Method, ModelOptions, Parameter, Periods, fit, search};
use crate::advice::{Message, flag, sentences};
use crate::error::require_flag;
use crate::numerics::normal;
use crate::options::check_count;
use crate::runner::replicate;
use crate::{Result, Runner, Serial};

/// The most values on an axis, which allows for about a million cells.
const MAX_POINTS: usize = 1001;
/// The confidence levels of the contours.
const CONTOUR_LEVELS: [f64; 4] = [0.5, 0.9, 0.95, 0.99];

crate::choice! {
    /// What a surface does with the free parameters that are on no axis.
    pub enum Kind {
        /// The likelihood is maximised over them in each cell.
        Profile = "profile",
        /// They stay at their estimates.
        Slice = "slice",
    }
}

impl Kind {
    /// Whether the contours of such a surface bound confidence regions.
    #[doc(hidden)]
    pub fn gives_confidence_regions(self) -> bool {
        match self {
            Self::Profile => true,
            Self::Slice => false,
        }
    }
}

crate::options! {
    /// The options of [`surface`].
    pub struct SurfaceOptions {
        use model: ModelOptions;
        /// The first parameter; without it, the frailty's dispersion is set against another
        #[refers_to(Data)]
        x: Option<Parameter> = None,
        /// The second parameter
        #[refers_to(Data)]
        y: Option<Parameter> = None,
        /// FROM,TO,COUNT; by default four standard errors about the estimate
        #[refers_to(Data)]
        x_grid: Vec<f64> = Vec::new(),
        /// FROM,TO,COUNT
        #[refers_to(Data)]
        y_grid: Vec<f64> = Vec::new(),
        /// Number of points of a grid that is not given
        points: usize = 41,
        /// Whether the other parameters are maximised or held at their estimates
        kind: Kind = Kind::Profile,
        /// Confidence level of the estimates' intervals
        level: f64 = 0.95,
    }
}

/// The result of [`surface`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Surface {
    /// Whether this is a profile or a slice.
    pub kind: Kind,
    /// The parameter that varies within a row.
    pub x: GridAxis,
    /// The parameter that varies between the rows, or `None` if there is a single row.
    pub y: Option<GridAxis>,
    /// The log-likelihood, with a row for each `y` and in it an entry for each `x`. `None` where it
    /// is undefined or a parameter is out of range.
    pub loglik: Vec<Vec<Option<f64>>>,
    /// The log-likelihood of the overall fit, or `None` without one.
    pub max_loglik: Option<f64>,
    /// The estimates of the overall fit, or `None` without one.
    pub estimates: Option<BTreeMap<Parameter, Estimate>>,
    /// For 50, 90, 95 and 99 %. They are the edges of confidence regions only if the surface is a
    /// profile. `None` with the thesis's method.
    pub contours: Option<Vec<Contour>>,
    /// Reasons for caution, as sentences. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
    /// The overall fit, or `None` with the thesis's `ar1` likelihood. Serde skips it.
    #[serde(skip)]
    pub fit: Option<Fit>,
}

/// One axis of a surface.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GridAxis {
    /// The parameter that varies along it.
    pub name: Parameter,
    /// Its equally spaced values, in the unit that [`Parameter`] gives.
    pub values: Vec<f64>,
}

/// The height at which a surface is cut for one confidence level.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contour {
    /// The confidence level, as a fraction.
    pub level: f64,
    /// The maximum log-likelihood, less half the level's chi-square quantile with one degree of
    /// freedom for each axis.
    pub loglik: f64,
}

/// The log-likelihood of [the module](super#model) over a grid of one or two parameters.
///
/// An overall [`fit`](fit()) comes first. It places the default grids and the contours, and gives
/// a slice its other parameters. The thesis's `ar1` likelihood has no such fit, so its slice takes
/// the baselines without frailty. The runner computes the rows.
///
/// # Errors
/// - Those of [`fit`](fit()).
/// - [`Error::Flag`](crate::Error::Flag) if the axes are not distinct free parameters, if a grid is
///   malformed or too long, or if the thesis's `ar1` likelihood has a `sigma2` or `rho` that is
///   neither given nor on an axis.
///
/// # Examples
/// Without frailty, 4 events in 20 years at risk have the log-likelihood `4 ln q - 20 q`.
///
/// ```
/// use notch::Serial;
/// use notch::frailty::{ModelOptions, Parameter, Period, Periods, SurfaceOptions, surface};
///
/// let mut period = Period::default();
/// period.width = 1.0;
/// period.down = 4;
/// period.down_exposure = 20.0;
/// let periods = Periods::from_rows(vec![(1, period)], true)?;
/// let options = SurfaceOptions::default()
///     .model(ModelOptions::default().sigma(0.0).rho(0.0))
///     .x(Parameter::Q)
///     .x_grid([0.1, 0.3, 3.0]);
///
/// let result = surface(&periods, &options, &Serial)?;
/// for (q, loglik) in result.x.values.iter().zip(&result.loglik[0]) {
///     assert!((loglik.unwrap() - (4.0 * q.ln() - 20.0 * q)).abs() < 1e-12);
/// }
/// # Ok::<(), notch::Error>(())
/// ```
pub fn surface(
    periods: &Periods,
    options: &SurfaceOptions,
    runner: &dyn Runner,
) -> Result<Surface> {
    check_count("points", options.points, 2, MAX_POINTS)?;
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let parameters = AxisParameters::choose(options, &specification)?;
    let mut likelihood = Likelihood::new(periods, specification.model, specification.method);
    search::check_data(&specification, &likelihood)?;
    check_cells_have_maxima(&specification, parameters)?;

    let fit = overall_fit(periods, &specification, options)?;
    let centre = match &fit {
        Some(fit) => fit.point,
        None => {
            let no_frailty = search::without_frailty(&specification, &mut likelihood);
            specification.with_fixed(no_frailty.point)
        }
    };
    let grid = Grid::new(&specification, parameters, options, fit.as_ref(), centre)?;
    let loglik = grid.rows(periods, runner)?;
    let warnings = match &fit {
        Some(fit) => fit.messages.clone(),
        None => specification.warnings(periods),
    };
    let has_two_axes = grid.y.is_some();
    Ok(Surface {
        kind: options.kind,
        x: grid.x,
        y: grid.y,
        loglik,
        max_loglik: fit.as_ref().map(|fit| fit.loglik),
        estimates: fit.as_ref().map(|fit| fit.estimates.clone()),
        contours: fit.as_ref().and_then(|fit| contours(fit, has_two_axes)),
        warnings: sentences(&warnings),
        messages: warnings,
        fit,
    })
}

/// Refuses a likelihood that has no maximum even with the axes' parameters held.
fn check_cells_have_maxima(specification: &Specification, axes: AxisParameters) -> Result<()> {
    let is_settled = |parameter: Parameter| {
        !specification.is_free(parameter) || axes.x == parameter || axes.y == Some(parameter)
    };
    let is_frailty_settled = is_settled(Parameter::Sigma2) && is_settled(Parameter::Rho);
    require_flag!(
        is_frailty_settled || !specification.is_thesis_ar1(),
        "with the thesis's ar1 likelihood, {} and {} must each be given or on an axis",
        flag("sigma2"),
        flag("rho")
    );
    Ok(())
}

/// The fit over all free parameters, or `None` with the thesis's `ar1` likelihood.
fn overall_fit(
    periods: &Periods,
    specification: &Specification,
    options: &SurfaceOptions,
) -> Result<Option<Fit>> {
    if specification.is_thesis_ar1() {
        return Ok(None);
    }
    let fit_options = FitOptions::default()
        .model(options.model.clone())
        .level(options.level);
    fit(periods, &fit_options, &Serial).map(Some)
}

/// `None` with the thesis's method, whose values are no likelihoods.
fn contours(fit: &Fit, has_two_axes: bool) -> Option<Vec<Contour>> {
    if fit.method == Method::Thesis {
        return None;
    }
    let contour = |level: f64| {
        // With two degrees of freedom, half a chi-square variable is standard exponential. With
        // one, it is half a squared normal.
        let half_quantile = if has_two_axes {
            -(1.0 - level).ln()
        } else {
            normal::two_sided(level).powi(2) / 2.0
        };
        Contour {
            level,
            loglik: fit.loglik - half_quantile,
        }
    };
    Some(CONTOUR_LEVELS.map(contour).to_vec())
}

/// The cells of a surface, and how their values are computed.
struct Grid<'a> {
    specification: &'a Specification,
    kind: Kind,
    x: GridAxis,
    y: Option<GridAxis>,
    /// Where a slice holds the other parameters.
    centre: Point,
}

impl<'a> Grid<'a> {
    fn new(
        specification: &'a Specification,
        parameters: AxisParameters,
        options: &SurfaceOptions,
        fit: Option<&Fit>,
        centre: Point,
    ) -> Result<Self> {
        let defaults = AxisDefaults {
            points: options.points,
            fit,
            centre,
        };
        let x = defaults.axis(parameters.x, "x-grid", &options.x_grid)?;
        let y = match parameters.y {
            Some(name) => Some(defaults.axis(name, "y-grid", &options.y_grid)?),
            None => None,
        };
        Ok(Self {
            specification,
            kind: options.kind,
            x,
            y,
            centre,
        })
    }

    /// [`Surface::loglik`]. Each row is one replication.
    fn rows(&self, periods: &Periods, runner: &dyn Runner) -> Result<Vec<Vec<Option<f64>>>> {
        let row_count = self.y.as_ref().map_or(1, |y| y.values.len());
        let rows = replicate(runner, row_count, |index| self.row(periods, index))?;
        let defined = |value: f64| value.is_finite().then_some(value);
        Ok(rows
            .into_iter()
            .map(|row| row.into_iter().map(defined).collect())
            .collect())
    }

    /// The log-likelihood at one `y` and each `x`. It is not finite where it is undefined.
    fn row(&self, periods: &Periods, index: usize) -> Vec<f64> {
        let mut row = vec![f64::NAN; self.x.values.len()];
        let mut cell = self.specification.clone();
        if let Some(y) = &self.y {
            if !cell.is_in_range(y.name, y.values[index]) {
                return row;
            }
            cell.hold(y.name, y.values[index]);
        }
        let mut likelihood = Likelihood::new(periods, cell.model, cell.method);
        // A profile starts each search from the maximum of the cell before.
        let mut neighbour = None;
        for (loglik, &x) in row.iter_mut().zip(&self.x.values) {
            if !cell.is_in_range(self.x.name, x) {
                continue;
            }
            cell.hold(self.x.name, x);
            *loglik = match self.kind {
                Kind::Slice => likelihood
                    .at(&cell.with_fixed(self.centre))
                    .unwrap_or(f64::NAN),
                Kind::Profile => {
                    let best = search::maximum(&cell, &mut likelihood, neighbour);
                    let is_good_start = best.loglik.is_finite() && !best.at_boundary;
                    neighbour = is_good_start.then_some(best.point);
                    best.loglik
                }
            };
        }
        row
    }
}
