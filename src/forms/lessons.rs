//! The two or three controls of each lesson.

use notch_workbench::Command;

use super::Form;
use crate::controls::Slider;

pub fn lesson(form: &mut Form) {
    let obligors = |form: &mut Form, ends: [f64; 2]| {
        form.slider("obligors", Slider::new("Obligors", ends).log().whole())
    };
    match form.route.command {
        Command::Lesson1 => {
            form.slider(
                "obligors",
                Slider::new("Obligors in each grade", [10.0, 2000.0])
                    .log()
                    .whole(),
            );
            form.slider("years", Slider::new("Years observed", [2.0, 20.0]).whole());
        }
        Command::Lesson2 => {
            form.slider("late-entry", Slider::new("Latest entry, years", [0.0, 5.0]));
            form.slider("withdrawals", Slider::new("Withdrawals a year", [0.0, 0.5]));
            obligors(form, [100.0, 10_000.0]);
        }
        Command::Lesson3 => {
            form.slider("bandwidth", Slider::new("Bandwidth", [0.05, 3.0]).log());
            let kernel = form.bind("kernel");
            form.add(super::kernel::kernel_select(kernel));
            obligors(form, [100.0, 10_000.0]);
        }
        Command::Lesson4 => {
            form.choice(
                "boundary",
                "Boundary",
                &[
                    ("none", "No correction"),
                    ("reflect", "Reflect"),
                    ("linear", "Linear"),
                ],
            );
            form.slider(
                "neighbours",
                Slider::new("Neighbours", [5.0, 200.0]).log().whole(),
            );
            obligors(form, [1000.0, 10_000.0]);
        }
        Command::Lesson5 => {
            form.slider("rho", Slider::new("Correlation", [0.0, 0.3]));
            obligors(form, [100.0, 10_000.0]);
        }
        Command::Lesson6 => {
            form.slider("true-pd", Slider::new("True PD", [0.0025, 0.08]).log());
            form.slider("alpha", Slider::new("Size of the test", [0.001, 0.2]).log());
            obligors(form, [100.0, 10_000.0]);
        }
        Command::Lesson7 => {
            form.slider("variance", Slider::new("Error variance", [0.0, 2.0]));
            obligors(form, [80.0, 600.0]);
        }
        Command::Lesson8 => {
            form.slider(
                "events",
                Slider::new("Moves a period", [2.0, 200.0]).log().whole(),
            );
            form.slider("swing", Slider::new("Swing of the cycle", [0.1, 0.5]));
        }
        _ => {
            form.slider("correlation", Slider::new("True correlation", [0.0, 0.9]));
            form.slider("crisis", Slider::new("Crisis, bp", [0.0, 300.0]).whole());
        }
    }
    form.draw_again();
}
