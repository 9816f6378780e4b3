//! Which parameters a surface varies, and over which values.

use super::{GridAxis, MAX_POINTS, SurfaceOptions};
use crate::advice::{Change, Remedy, flag, message};
use crate::error::require_flag;
use crate::frailty::specification::{Point, Specification};
use crate::frailty::{Fit, Parameter};
use crate::numerics::linspace;
use crate::{Error, Result};

/// A default grid reaches this many standard errors to each side of the estimate.
const REACH_IN_ERRORS: f64 = 4.0;

/// The parameters on the axes.
#[derive(Clone, Copy)]
pub(super) struct AxisParameters {
    pub x: Parameter,
    pub y: Option<Parameter>,
}

impl AxisParameters {
    /// Those of the options. Without `x`, both axes are filled from the free parameters, of which
    /// the frailty's come before the baselines.
    pub fn choose(options: &SurfaceOptions, specification: &Specification) -> Result<Self> {
        let mut candidates = specification.free();
        candidates.sort_by_key(|parameter| parameter.is_baseline());
        if options.x.is_none() {
            candidates.retain(|&parameter| Some(parameter) != options.y);
        }
        require_flag!(
            !candidates.is_empty(),
            message!(
                "every parameter is given, so none is left for {}",
                flag("x").called("the axes").in_passing()
            )
            .with(Remedy::changing(
                "Free the parameters",
                specification
                    .parameters()
                    .map(|given| Change::take_back(&given.flag_name()))
            ))
        );
        let chosen = match options.x {
            Some(x) => Self { x, y: options.y },
            None => Self {
                x: candidates[0],
                y: options.y.or(candidates.get(1).copied()),
            },
        };
        require_flag!(
            Some(chosen.x) != chosen.y,
            message!(
                "{} and {} must differ",
                flag("x").in_passing(),
                flag("y").take_back().button("Reset the second axis")
            )
            .reworded("the two axes must differ")
        );
        check_free("x", chosen.x, specification)?;
        if let Some(y) = chosen.y {
            check_free("y", y, specification)?;
        }
        Ok(chosen)
    }
}

fn check_free(flag_name: &str, parameter: Parameter, specification: &Specification) -> Result<()> {
    let free = specification.free();
    let names: Vec<&str> = free.iter().copied().map(Parameter::name).collect();
    require_flag!(
        free.contains(&parameter),
        message!(
            "{} must be a parameter of the model that is not also given as a flag: {}",
            flag(flag_name)
                .showing(parameter.name())
                .take_back()
                .button("Reset this axis"),
            names.join(", ")
        )
        .reworded(format!(
            "the parameter {} cannot be an axis, since the free ones of this model are {}",
            parameter.name(),
            names.join(", ")
        ))
    );
    Ok(())
}

/// What an axis is laid out by if its grid is not given.
pub(super) struct AxisDefaults<'a> {
    pub points: usize,
    pub fit: Option<&'a Fit>,
    /// The estimates, or without a fit the baselines without frailty.
    pub centre: Point,
}

impl AxisDefaults<'_> {
    /// A parameter's axis. `grid` is the value of its flag: from, to and count, or else empty.
    pub fn axis(&self, name: Parameter, flag_name: &str, grid: &[f64]) -> Result<GridAxis> {
        let values = if grid.is_empty() {
            let [from, to] = self
                .about_estimate(name)
                .unwrap_or_else(|| self.usual_range(name));
            linspace(from, to, self.points)
        } else {
            given_values(flag_name, grid)?
        };
        Ok(GridAxis { name, values })
    }

    /// A wide confidence interval, if the parameter has a standard error.
    fn about_estimate(&self, parameter: Parameter) -> Option<[f64; 2]> {
        let estimate = self.fit?.estimates.get(&parameter)?;
        let from = estimate.limit(parameter, -REACH_IN_ERRORS)?;
        let to = estimate.limit(parameter, REACH_IN_ERRORS)?;
        Some([from, to])
    }

    /// The values that a parameter commonly has.
    fn usual_range(&self, parameter: Parameter) -> [f64; 2] {
        match parameter {
            Parameter::Sigma => [0.0, 1.0],
            Parameter::Sigma2 => [0.0, 0.5],
            Parameter::Rho => [-0.95, 0.95],
            Parameter::Alpha => [1.05, 20.0],
            Parameter::Q | Parameter::QUp | Parameter::QDown => {
                let baseline = self.centre.get(parameter);
                [baseline / 2.0, baseline * 2.0]
            }
        }
    }
}

fn given_values(flag_name: &str, grid: &[f64]) -> Result<Vec<f64>> {
    if let [from, to, count] = *grid
        && (to - from).is_finite()
        && count.fract() == 0.0
        && (1.0..=MAX_POINTS as f64).contains(&count)
    {
        return Ok(linspace(from, to, count as usize));
    }
    Err(Error::flag(message!(
        "{} must be FROM,TO,COUNT, with a COUNT from 1 to 1,001",
        flag(flag_name)
    )))
}
