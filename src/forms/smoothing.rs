//! The controls of every kernel estimate: the kernel, its width and the boundary.

use leptos::prelude::*;
use notch::kernel::Kernel;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::format::capitalised;

use super::Form;
use super::common::hint_text;
use crate::app::App;
use crate::controls::{Binding, Choice, Mark, Slider, choices, rounded, select, whenever};

/// Where the slider of the neighbours starts.
const USUAL_NEIGHBOURS: &str = "50";
/// Where the slider of the bandwidth starts, in years, if no report has told the one in use.
const USUAL_BANDWIDTH: &str = "1";
/// The least bandwidth on the slider is the span of the data divided by this.
const SPAN_PER_LEAST_BANDWIDTH: f64 = 256.0;
/// These stand in for the span in years and for the number of events until a report tells them.
const ASSUMED_SPAN: f64 = 10.0;
const ASSUMED_EVENTS: f64 = 1000.0;

notch::choice! {
    /// How the width is chosen. No one flag says that, but `--bandwidth` and `--neighbours` do
    /// together.
    pub enum Mode {
        Rule = "rule",
        CrossValidation = "cv",
        Given = "given",
        Neighbours = "neighbours",
        Widest = "widest",
    }
}

impl Mode {
    fn choice(self) -> Choice {
        let label = match self {
            Self::Rule => "Rule of thumb",
            Self::CrossValidation => "Cross-validation",
            Self::Given => "By hand",
            Self::Neighbours => "Nearest neighbours",
            Self::Widest => "Widest neighbourhood",
        };
        Choice::new(self.name(), label)
    }

    fn counts_neighbours(self) -> bool {
        matches!(self, Self::Neighbours | Self::Widest)
    }
}

/// The flags that depend on each other.
#[derive(Clone, Copy)]
struct Smoothing {
    app: App,
    kernel: Binding,
    bandwidth: Binding,
    /// The bandwidth as a number, also where a rule chose it.
    bandwidth_in_use: Binding,
    neighbours: Binding,
    boundary: Binding,
}

pub fn smoothing(form: &mut Form) {
    let app = form.app;
    let bandwidth = form.bind("bandwidth");
    let smoothing = Smoothing {
        app,
        kernel: form.bind("kernel"),
        bandwidth,
        bandwidth_in_use: bandwidth.number_or_else(move || hint_text(app, "bandwidth")),
        neighbours: form.bind("neighbours"),
        boundary: form.bind("boundary"),
    };
    let change_kernel = move |kernel: &str| smoothing.change_kernel(kernel);
    form.add(kernel_select(smoothing.kernel.with_setter(change_kernel)));
    form.add(smoothing.mode_select());
    form.add(smoothing.width_slider());
    form.add(smoothing.boundary_select());
}

pub fn kernel_select(kernel: Binding) -> AnyView {
    let kernels: Vec<Choice> = Kernel::ALL
        .iter()
        .map(|kernel| Choice::new(kernel.name(), capitalised(kernel.name())))
        .collect();
    select("Kernel", kernel, kernels)
}

impl Smoothing {
    /// A new kernel keeps the smoothness, which is the bandwidth times the kernel's spread.
    fn change_kernel(self, new_kernel: &str) {
        let spread = |kernel: &str| Kernel::parse(kernel).map_or(1.0, Kernel::spread);
        if let Some(bandwidth) = self.bandwidth.number() {
            let smoothness = bandwidth * spread(&self.kernel.get());
            self.bandwidth
                .set(&rounded(smoothness / spread(new_kernel)));
        }
        self.kernel.set(new_kernel);
    }

    fn mode(self) -> Mode {
        match self.bandwidth.get().as_str() {
            "widest" => Mode::Widest,
            _ if !self.neighbours.is_empty() => Mode::Neighbours,
            "" | "rule" => Mode::Rule,
            "cv" => Mode::CrossValidation,
            _ => Mode::Given,
        }
    }

    fn change_mode(self, mode: Mode) {
        match mode {
            Mode::Rule | Mode::Neighbours => self.bandwidth.clear(),
            Mode::CrossValidation => self.bandwidth.set("cv"),
            Mode::Widest => self.bandwidth.set("widest"),
            Mode::Given if self.bandwidth_in_use.is_empty() => self.bandwidth.set(USUAL_BANDWIDTH),
            Mode::Given => self.bandwidth.set(&self.bandwidth_in_use.get()),
        }
        if !mode.counts_neighbours() {
            self.neighbours.clear();
        } else if self.neighbours.is_empty() {
            self.neighbours.set(USUAL_NEIGHBOURS);
        }
        // The linear correction needs a fixed bandwidth.
        if mode == Mode::Neighbours && self.boundary.get() == "linear" {
            self.boundary.clear();
        }
    }

    fn mode_select(self) -> AnyView {
        let change = move |name: &str| {
            if let Ok(mode) = Mode::parse(name) {
                self.change_mode(mode);
            }
        };
        let binding = Binding::new(move || self.mode().show(), change);
        let modes: Vec<Choice> = Mode::ALL.iter().map(|mode| mode.choice()).collect();
        select("Smoothing", binding, modes)
    }

    fn width_slider(self) -> AnyView {
        let slider = move |counts_neighbours: bool| {
            if counts_neighbours {
                self.neighbours_slider()
            } else {
                self.bandwidth_slider()
            }
        };
        whenever(move || self.mode().counts_neighbours(), slider)
    }

    fn neighbours_slider(self) -> AnyView {
        let ends = Signal::derive(move || {
            let events = self.app.hint("events").unwrap_or(ASSUMED_EVENTS);
            [2.0, events.max(3.0)]
        });
        let slider = Slider::new("Neighbours", ends).log().whole();
        slider.view(self.neighbours)
    }

    fn bandwidth_slider(self) -> AnyView {
        let app = self.app;
        let ends = Signal::derive(move || {
            let span = match (app.hint("from"), app.hint("to")) {
                (Some(from), Some(to)) => to - from,
                _ => ASSUMED_SPAN,
            };
            [span / SPAN_PER_LEAST_BANDWIDTH, span]
        });
        let mark = move |name| app.hint(name).map(|value| Mark { name, value });
        let marks = Signal::derive(move || ["rule", "cv"].into_iter().filter_map(mark).collect());
        Slider::new("Bandwidth", ends)
            .log()
            .exact_label("Width in years")
            .marks(marks)
            .view(self.bandwidth_in_use)
    }

    fn boundary_select(self) -> AnyView {
        let in_use = move || {
            if self.app.works_on(Kind::Values) {
                "none".to_owned()
            } else {
                "reflect".to_owned()
            }
        };
        let corrections = choices(&[
            ("reflect", "Reflect"),
            ("linear", "Linear"),
            ("none", "No correction"),
        ]);
        select("Boundary", self.boundary.or_else(in_use), corrections)
    }
}
