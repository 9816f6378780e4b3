use notch::frailty::{Kind, Method, Periods, Surface};

use super::fit::{add_cycle, add_figures, estimate_table, headline};
use crate::Report;
use crate::chart::{self, Axis, Chart, Ink, Mark, Plot};
use crate::format::{capitalised, level};

/// One-parameter curves, each less its own maximum.
fn curves<'a>(profiles: impl Iterator<Item = (&'a str, Ink, &'a Surface)>) -> Option<Plot> {
    let mut profiles = profiles.peekable();
    let plot = Plot::new(
        Axis::new(profiles.peek()?.2.x.name.name()),
        Axis::new("Log-likelihood, less its maximum").range([-12.0, 0.5]),
    );
    Some(profiles.fold(
        plot.level("95 % line", Ink::Muted, -1.920_729_410_347_062),
        |plot, (name, ink, own)| {
            let top = own.loglik[0]
                .iter()
                .flatten()
                .copied()
                .chain(own.max_loglik)
                .fold(f64::MIN, f64::max);
            plot.with(
                Mark::Line,
                name,
                ink,
                own.x
                    .values
                    .iter()
                    .zip(&own.loglik[0])
                    .map(|(&x, value)| (x, value.map(|value| value - top))),
            )
        },
    ))
}

/// `profiles` are one-parameter surfaces by several methods, those of one parameter together.
pub fn surface(result: &Surface, periods: &Periods, profiles: &[(Method, Surface)]) -> Report {
    let no_fit =
        "The thesis's ar1 likelihood has no overall maximum; this is its surface.".to_owned();
    let mut report = Report::new(result.fit.as_ref().map_or(no_fit, headline));
    let (x, kind) = (&result.x, capitalised(result.kind.name()));
    report.hints.set_list(
        "axes",
        [x].into_iter()
            .chain(&result.y)
            .map(|axis| axis.name.name()),
    );
    let is_spread = |values: &[f64]| values.len() > 1 && values[0] != values[1];
    match &result.y {
        _ if result.loglik.iter().flatten().all(Option::is_none) => {
            report.remark("The likelihood is undefined on the whole grid.")
        }
        Some(y) if is_spread(&x.values) && is_spread(&y.values) => {
            let estimate = |axis: &notch::frailty::GridAxis| {
                result.estimates.as_ref()?.get(&axis.name)?.estimate
            };
            let map = chart::Surface {
                names: [x, y].map(|axis| axis.name.name().to_owned()),
                grid: [x.values.clone(), y.values.clone()],
                heights: result.loglik.clone(),
                contours: result
                    .contours
                    .iter()
                    .flatten()
                    .map(|contour| (contour.loglik, level(contour.level)))
                    .collect(),
                peak: estimate(x).zip(estimate(y)).map(Into::into),
                angles: None,
            };
            let contours = match (&result.contours, result.kind) {
                (None, _) => "",
                (_, Kind::Slice) => " On a slice the contours are no confidence regions.",
                _ => " The contours bound confidence regions.",
            };
            let (subject, caption) = (
                format!("{} and {}", x.name.name(), y.name.name()),
                format!(
                    "Yellow is highest, and blank is undefined. The dot is the estimate.{contours}"
                ),
            );
            report.chart(
                Chart::surface(format!("{kind} likelihood of {subject}"), map.clone())
                    .half()
                    .caption(caption),
            );
            report.chart(
                Chart::surface(
                    "The surface in relief",
                    chart::Surface {
                        angles: Some([0.6, 0.5]),
                        ..map
                    },
                )
                .half()
                .caption("Drag it, or use the arrow keys, to turn it."),
            );
        }
        _ => curves([("", chart::BLUE, result)].into_iter())
            .into_iter()
            .for_each(|plot| {
                report.chart(Chart::plot(
                    format!("{kind} likelihood of {}", x.name.name()),
                    plot,
                ))
            }),
    }
    if let Some(fit) = &result.fit {
        add_figures(&mut report, fit);
        report.table(estimate_table(fit));
    }
    for own in profiles.chunk_by(|a, b| a.1.x.name == b.1.x.name) {
        let plot = curves(
            own.iter()
                .map(|(method, surface)| (method.name(), Ink::Series(*method as usize), surface)),
        );
        plot.into_iter().for_each(|plot| {
            report.chart(Chart::plot(format!("Profile of {}", own[0].1.x.name.name()), plot).half())
        });
    }
    result
        .fit
        .iter()
        .for_each(|fit| add_cycle(&mut report, fit, periods));
    report
}
