//! The log-likelihood over a grid of one or two parameters.

use std::collections::BTreeMap;

use serde::Serialize;

use super::fit::interval;
use super::likelihood::Likelihood;
use super::model::{Point, Specification};
use super::{Estimate, Fit, FitOptions, Method, Model, ModelOptions, Parameter, Periods, fit};
use crate::error::require_flag;
use crate::numerics::{linspace, normal};
use crate::options::check_count;
use crate::runner::replicate;
use crate::{Result, Runner, Serial};

const MAX_POINTS: usize = 1001;

crate::choice! {
    pub enum Kind {
        /// The other free parameters are maximised in each cell.
        Profile = "profile",
        /// They stay at their estimates.
        Slice = "slice",
    }
}

crate::options! {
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

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Surface {
    pub kind: Kind,
    pub x: GridAxis,
    pub y: Option<GridAxis>,
    /// A row for each y. `None` where undefined or out of range.
    pub loglik: Vec<Vec<Option<f64>>>,
    pub max_loglik: Option<f64>,
    pub estimates: Option<BTreeMap<Parameter, Estimate>>,
    /// On a profile they bound confidence regions; on a slice they do not.
    pub contours: Option<Vec<Contour>>,
    #[serde(skip)]
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub fit: Option<Fit>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GridAxis {
    pub name: Parameter,
    pub values: Vec<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contour {
    pub level: f64,
    pub loglik: f64,
}

fn axis(
    name: Parameter,
    (flag, grid): (&str, &[f64]),
    points: usize,
    centre: &Point,
    fit: Option<&Fit>,
) -> Result<GridAxis> {
    if !grid.is_empty() {
        let is_valid = matches!(*grid, [from, to, count] if count.fract() == 0.0 && (1.0..=MAX_POINTS as f64).contains(&count) && (to - from).is_finite());
        require_flag!(
            is_valid,
            "--{flag} must be FROM,TO,COUNT, with a COUNT from 1 to 1,001"
        );
        return Ok(GridAxis {
            name,
            values: linspace(grid[0], grid[1], grid[2] as usize),
        });
    }
    let wide = fit
        .and_then(|fit| fit.estimates.get(&name))
        .map(|own| interval(name, own.estimate, own.se, 4.0));
    let [from, to] = match (wide, name) {
        (Some([Some(from), Some(to)]), _) => [from, to],
        (_, Parameter::Sigma) => [0.0, 1.0],
        (_, Parameter::Sigma2) => [0.0, 0.5],
        (_, Parameter::Rho) => [-0.95, 0.95],
        (_, Parameter::Alpha) => [1.05, 20.0],
        _ => [centre.get(name) / 2.0, centre.get(name) * 2.0],
    };
    Ok(GridAxis {
        name,
        values: linspace(from, to, points),
    })
}

fn axes(
    options: &SurfaceOptions,
    specification: &Specification,
) -> Result<(Parameter, Option<Parameter>)> {
    let mut free = specification.free();
    free.sort_by_key(|own| own.is_baseline());
    free.retain(|&own| options.x.is_some() || Some(own) != options.y);
    require_flag!(
        !free.is_empty(),
        "every parameter is given, so none is left for --x"
    );
    let (x, y) = options
        .x
        .map_or((free[0], options.y.or(free.get(1).copied())), |x| {
            (x, options.y)
        });
    require_flag!(Some(x) != y, "--x and --y must differ");
    for (flag, name) in [("x", x)].into_iter().chain(y.map(|y| ("y", y))) {
        let names: Vec<&str> = specification
            .free()
            .into_iter()
            .map(Parameter::name)
            .collect();
        require_flag!(
            specification.is_free(name),
            "--{flag} {} must be a parameter of the model that is not also given as a flag: {}",
            name.name(),
            names.join(", ")
        );
    }
    Ok((x, y))
}

pub fn surface(
    periods: &Periods,
    options: &SurfaceOptions,
    runner: &dyn Runner,
) -> Result<Surface> {
    check_count("points", options.points, 2, MAX_POINTS)?;
    let specification = Specification::new(&options.model, periods.is_one_stream)?;
    let (x, y) = axes(options, &specification)?;
    let likelihood = Likelihood::new(periods, specification.model, specification.method);
    specification.check_data(&likelihood)?;
    let mut inner = specification.clone();
    [x].into_iter()
        .chain(y)
        .for_each(|axis| inner.hold(axis, Some(1.0)));
    require_flag!(
        inner.has_overall_fit(),
        "with the thesis's ar1 likelihood, --sigma2 and --rho must each be given or on an axis"
    );
    let has_fit = (specification.model, specification.method) != (Model::Ar1, Method::Thesis);
    let fit = has_fit
        .then(|| {
            fit(
                periods,
                &FitOptions {
                    model: options.model.clone(),
                    level: options.level,
                    ..FitOptions::default()
                },
                &Serial,
            )
        })
        .transpose()?;
    let centre = fit.as_ref().map_or_else(
        || specification.apply(specification.calm(&mut likelihood.clone()).point),
        |fit| fit.point,
    );
    let x = axis(
        x,
        ("x-grid", &options.x_grid),
        options.points,
        &centre,
        fit.as_ref(),
    )?;
    let y = y
        .map(|y| {
            axis(
                y,
                ("y-grid", &options.y_grid),
                options.points,
                &centre,
                fit.as_ref(),
            )
        })
        .transpose()?;

    // A row is a replication, within which each cell starts from its neighbour.
    let rows = replicate(runner, y.as_ref().map_or(1, |y| y.values.len()), |row| {
        let (mut inner, mut likelihood, mut neighbour) = (inner.clone(), likelihood.clone(), None);
        let cell = |&value: &f64| {
            for (name, value) in [(x.name, value)]
                .into_iter()
                .chain(y.as_ref().map(|y| (y.name, y.values[row])))
            {
                inner.hold(name, Some(value));
                if !inner.range(name, value).0 {
                    return f64::NAN;
                }
            }
            if options.kind == Kind::Slice {
                return likelihood.at(&inner.apply(centre)).unwrap_or(f64::NAN);
            }
            let best = inner.search(&mut likelihood, neighbour);
            neighbour = (best.value.is_finite() && !best.at_boundary).then_some(best.point);
            best.value
        };
        x.values.iter().map(cell).collect()
    })?;
    let drop = |level: f64| {
        if y.is_some() {
            -(1.0 - level).ln()
        } else {
            normal::two_sided(level).powi(2) / 2.0
        }
    };
    let contours = |fit: &Fit| {
        [0.5, 0.9, 0.95, 0.99]
            .map(|level| Contour {
                level,
                loglik: fit.loglik - drop(level),
            })
            .to_vec()
    };
    Ok(Surface {
        kind: options.kind,
        loglik: rows
            .iter()
            .map(|row| {
                row.iter()
                    .map(|&value| value.is_finite().then_some(value))
                    .collect()
            })
            .collect(),
        max_loglik: fit.as_ref().map(|fit| fit.loglik),
        estimates: fit.as_ref().map(|fit| fit.estimates.clone()),
        contours: fit
            .as_ref()
            .filter(|fit| fit.method != Method::Thesis)
            .map(contours),
        warnings: fit.as_ref().map_or_else(
            || specification.cautions(periods),
            |fit| fit.warnings.clone(),
        ),
        x,
        y,
        fit,
    })
}
