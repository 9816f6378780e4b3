//! The log-likelihood over one or two parameters.

use notch::frailty::{GridAxis, Method, Parameter, Periods, Surface};

use super::cycle::add_cycle;
use super::fit::{add_figures, estimate_table, headline};
use crate::Report;
use crate::chart::{self, Axis, BLUE, Chart, Ink, Mark, Plot};
use crate::format::{capitalised, level};

/// Half the 95 % quantile of a chi-square with one degree of freedom. A profile's 95 % interval
/// ends where it lies this far below its maximum.
const DROP_AT_95: f64 = 1.920_729_410_347_062;
/// The part of a curve that is shown, about its maximum. Lower values are of no interest.
const CURVE_RANGE: [f64; 2] = [-12.0, 0.5];
/// The turn and the tilt from which a relief is first seen, in radians.
const RELIEF_ANGLES: [f64; 2] = [0.6, 0.5];

/// A surface of these periods, with the overall fit if there is one.
///
/// `profiles` are one-parameter surfaces by several methods, with those of one parameter together.
pub fn surface(result: &Surface, periods: &Periods, profiles: &[(Method, Surface)]) -> Report {
    let mut report = Report::new(match &result.fit {
        Some(fit) => headline(fit),
        None => "The thesis's ar1 likelihood has no overall maximum; this is its surface.".into(),
    });
    let mut axis_names = vec![result.x.name.name()];
    if let Some(y) = &result.y {
        axis_names.push(y.name.name());
    }
    report.hints.set_list("axes", axis_names);

    add_pictures(&mut report, result);
    if let Some(fit) = &result.fit {
        add_figures(&mut report, fit);
        report.table(estimate_table(fit));
    }
    for of_one_parameter in profiles.chunk_by(|(_, a), (_, b)| a.x.name == b.x.name) {
        report.chart(methods_chart(of_one_parameter));
    }
    if let Some(fit) = &result.fit {
        add_cycle(&mut report, fit, periods);
    }
    report
}

/// A map and a relief if the grid covers an area, and otherwise the curve of its first row.
fn add_pictures(report: &mut Report, result: &Surface) {
    if result.loglik.iter().flatten().all(Option::is_none) {
        report.remark("The likelihood is undefined on the whole grid.");
    } else if let Some(y) = &result.y
        && has_extent(&result.x)
        && has_extent(y)
    {
        report.chart(map_chart(result, y));
        report.chart(relief_chart(result, y));
    } else {
        report.chart(curve_chart(result));
    }
}

fn has_extent(axis: &GridAxis) -> bool {
    matches!(axis.values[..], [first, second, ..] if first != second)
}

/// Such as "Profile likelihood of sigma".
fn title(result: &Surface, subject: &str) -> String {
    let kind = capitalised(result.kind.name());
    format!("{kind} likelihood of {subject}")
}

/// The surface as a chart holds it, seen from above.
fn landscape(result: &Surface, y: &GridAxis) -> chart::Surface {
    let x = &result.x;
    let estimate = |axis: &GridAxis| result.estimates.as_ref()?.get(&axis.name)?.estimate;
    let contours = result.contours.as_deref().unwrap_or_default();
    chart::Surface {
        names: [x.name.name().to_owned(), y.name.name().to_owned()],
        grid: [x.values.clone(), y.values.clone()],
        heights: result.loglik.clone(),
        contours: contours
            .iter()
            .map(|contour| (contour.loglik, level(contour.level)))
            .collect(),
        peak: estimate(x).zip(estimate(y)).map(Into::into),
        angles: None,
    }
}

fn map_chart(result: &Surface, y: &GridAxis) -> Chart {
    let subject = format!("{} and {}", result.x.name.name(), y.name.name());
    let about_contours = if result.contours.is_none() {
        ""
    } else if result.kind.gives_confidence_regions() {
        " The contours bound confidence regions."
    } else {
        " On a slice the contours are no confidence regions."
    };
    let caption = format!(
        "Yellow is highest, and blank is undefined. The dot is the estimate.{about_contours}"
    );
    Chart::surface(title(result, &subject), landscape(result, y))
        .half()
        .caption(caption)
}

fn relief_chart(result: &Surface, y: &GridAxis) -> Chart {
    let relief = chart::Surface {
        angles: Some(RELIEF_ANGLES),
        ..landscape(result, y)
    };
    Chart::surface("The surface in relief", relief)
        .half()
        .caption("Drag it, or use the arrow keys, to turn it.")
}

fn curve_chart(result: &Surface) -> Chart {
    let parameter = result.x.name;
    let plot = empty_curve_plot(parameter).with(Mark::Line, "", BLUE, curve(result));
    Chart::plot(title(result, parameter.name()), plot)
}

/// One parameter's profiles by several methods, of which there is at least one.
fn methods_chart(profiles: &[(Method, Surface)]) -> Chart {
    let (_, first) = &profiles[0];
    let parameter = first.x.name;
    let mut plot = empty_curve_plot(parameter);
    for (method, profile) in profiles {
        plot = plot.with(Mark::Line, method.name(), ink_of(*method), curve(profile));
    }
    Chart::plot(format!("Profile of {}", parameter.name()), plot).half()
}

/// A method keeps its colour, whichever others are drawn with it.
fn ink_of(method: Method) -> Ink {
    let position = Method::ALL.iter().position(|&listed| listed == method);
    position.map_or(Ink::Muted, Ink::Series)
}

/// The axes and the 95 % line for [`curve`]s.
fn empty_curve_plot(parameter: Parameter) -> Plot {
    let x_axis = Axis::new(parameter.name());
    let y_axis = Axis::new("Log-likelihood, less its maximum").range(CURVE_RANGE);
    Plot::new(x_axis, y_axis).level("95 % line", Ink::Muted, -DROP_AT_95)
}

/// The points of a surface's first row, less the highest log-likelihood that is known.
fn curve(surface: &Surface) -> impl Iterator<Item = (f64, Option<f64>)> {
    let row = &surface.loglik[0];
    let highest_in_row = row.iter().flatten().copied().fold(f64::MIN, f64::max);
    let highest = highest_in_row.max(surface.max_loglik.unwrap_or(f64::MIN));
    let points = surface.x.values.iter().zip(row);
    points.map(move |(&x, loglik)| (x, loglik.map(|loglik| loglik - highest)))
}
