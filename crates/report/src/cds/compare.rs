//! All models, ranked by AIC.

use notch::cds::{Candidate, CompareOptions, Comparison, Effects};

use crate::chart::{Axis, Chart, Ink, Mark, Plot};
use crate::format::{capitalised, fixed, number};
use crate::{Cell, Report, Table};

/// The report on [`notch::cds::compare()`].
pub fn compare(result: &Comparison, options: &CompareOptions) -> Report {
    let Some(best_position) = result.best else {
        return Report::new("None of the models can be fitted.");
    };
    let best = &result.models[best_position];
    let aic_or_worst = |model: &Candidate| model.aic.unwrap_or(f64::MAX);
    let mut ranked: Vec<&Candidate> = result.models.iter().collect();
    ranked.sort_by(|a, b| aic_or_worst(a).total_cmp(&aic_or_worst(b)));

    let mut report = Report::new(headline(&result.models, best));
    report.chart(aic_chart(&ranked, best));
    report.table(model_table(&ranked, best, options));
    report
}

fn headline(models: &[Candidate], best: &Candidate) -> String {
    let correlations = || models.iter().filter_map(|model| model.cross_name);
    format!(
        "The best model by AIC has {}, and implies a correlation of {} between two names. The {} \
         models imply anything from {} to {}.",
        model_phrase(best),
        number(best.cross_name),
        models.len(),
        number(correlations().reduce(f64::min)),
        number(correlations().reduce(f64::max)),
    )
}

fn model_phrase(model: &Candidate) -> String {
    let effects = model.effects.phrase();
    let terms = model.terms.phrase();
    let errors = if model.ar1 { ", AR(1)" } else { "" };
    format!("{effects}, {terms}{errors}")
}

fn aic_above(best: &Candidate, model: &Candidate) -> Option<f64> {
    Some(model.aic? - best.aic?)
}

fn aic_chart(ranked: &[&Candidate], best: &Candidate) -> Chart {
    let mut plot = Plot::new(
        Axis::new("Correlation of two names"),
        Axis::new("AIC above the best, plus 1").log(),
    );
    for (position, &effects) in Effects::ALL.iter().enumerate() {
        let dots = ranked
            .iter()
            .filter(|model| model.effects == effects)
            .filter_map(|model| Some((model.cross_name?, 1.0 + aic_above(best, model)?)));
        let name = capitalised(effects.phrase());
        plot = plot.with(Mark::Dots, name, Ink::Series(position), dots);
    }
    Chart::plot("Fit against implied correlation", plot).caption(
        "Lower is better. A model without time effects has no correlation across names, however \
         well it fits.",
    )
}

fn model_table(ranked: &[&Candidate], best: &Candidate, options: &CompareOptions) -> Table {
    let headings = [
        "Model",
        "AIC",
        "Above the best",
        &format!("Two names, day {}", options.day),
        "Two names, stationary",
        &format!("Next day, day {}", options.day),
        "Next day, stationary",
    ];
    let aic_cell = |aic: Option<f64>| Cell::shown_as(aic, |aic| fixed(aic, 1));
    let correlation_cell = |value: Option<f64>| Cell::shown_as(value, |value| fixed(value, 3));
    let row = |model: &Candidate| {
        [
            model_link(model),
            aic_cell(model.aic),
            aic_cell(aic_above(best, model)),
            correlation_cell(model.cross_name),
            correlation_cell(model.stationary_cross_name),
            correlation_cell(model.same_name),
            correlation_cell(model.stationary_same_name),
        ]
    };
    Table::new("Models", headings, ranked.iter().copied().map(row))
        .caption("All by maximum likelihood, on the same observations.")
}

/// A cell with the model's name, which opens its fit.
fn model_link(model: &Candidate) -> Cell {
    let flags = [
        ("effects", model.effects.name()),
        ("terms", model.terms.name()),
        ("ar1", if model.ar1 { "true" } else { "" }),
        ("method", "ml"),
    ];
    let name = Cell::from(capitalised(&model_phrase(model)));
    name.leading_to("cds/fit", &flags, "Open this model's estimates")
}
