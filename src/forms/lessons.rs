//! The two or three controls of each lesson.

use super::Form;
use super::smoothing::kernel_select;
use crate::controls::Slider;

pub fn rare_defaults(form: &mut Form) {
    let obligors = Slider::new("Obligors in each grade", [10.0, 2000.0]);
    form.slider("obligors", obligors.log().whole());
    form.slider("years", Slider::new("Years observed", [2.0, 20.0]).whole());
    end_lesson(form);
}

pub fn at_risk(form: &mut Form) {
    form.slider("late-entry", Slider::new("Latest entry, years", [0.0, 5.0]));
    form.slider("withdrawals", Slider::new("Withdrawals a year", [0.0, 0.5]));
    obligors(form, [100.0, 10_000.0]);
    end_lesson(form);
}

pub fn tradeoff(form: &mut Form) {
    form.slider("bandwidth", Slider::new("Bandwidth", [0.05, 3.0]).log());
    let kernel = form.bind("kernel");
    form.add(kernel_select(kernel));
    obligors(form, [100.0, 10_000.0]);
    end_lesson(form);
}

pub fn edges(form: &mut Form) {
    let corrections = [
        ("none", "No correction"),
        ("reflect", "Reflect"),
        ("linear", "Linear"),
    ];
    form.choice("boundary", "Boundary", &corrections);
    let neighbours = Slider::new("Neighbours", [5.0, 200.0]);
    form.slider("neighbours", neighbours.log().whole());
    obligors(form, [1000.0, 10_000.0]);
    end_lesson(form);
}

pub fn clustering(form: &mut Form) {
    form.slider("rho", Slider::new("Correlation", [0.0, 0.3]));
    obligors(form, [100.0, 10_000.0]);
    end_lesson(form);
}

pub fn lights(form: &mut Form) {
    form.slider("true-pd", Slider::new("True PD", [0.0025, 0.08]).log());
    form.slider("alpha", Slider::new("Size of the test", [0.001, 0.2]).log());
    obligors(form, [100.0, 10_000.0]);
    end_lesson(form);
}

pub fn hidden_error(form: &mut Form) {
    form.slider("variance", Slider::new("Error variance", [0.0, 2.0]));
    obligors(form, [80.0, 600.0]);
    end_lesson(form);
}

pub fn cycle(form: &mut Form) {
    let events = Slider::new("Moves a period", [2.0, 200.0]);
    form.slider("events", events.log().whole());
    form.slider("swing", Slider::new("Swing of the cycle", [0.1, 0.5]));
    end_lesson(form);
}

pub fn banks(form: &mut Form) {
    form.slider("correlation", Slider::new("True correlation", [0.0, 0.9]));
    form.slider("crisis", Slider::new("Crisis, bp", [0.0, 300.0]).whole());
    end_lesson(form);
}

fn obligors(form: &mut Form, ends: [f64; 2]) {
    form.slider("obligors", Slider::new("Obligors", ends).log().whole());
}

/// A lesson can be drawn again, and has nothing more to set.
fn end_lesson(form: &mut Form) {
    form.draw_again();
    form.omit_more_settings();
}
