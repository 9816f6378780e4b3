//! The form of each route: the few controls that matter, and all other flags folded away.

mod backtest;
mod cds;
mod frailty;
mod kernel;
mod lessons;
mod matrices;
mod regression;

use leptos::prelude::*;
use notch::options::Flag;
use notch_report::format::capitalised;
use notch_workbench::{Command, Route, Settings};

use crate::app::{App, app};
use crate::controls::{
    self, Binding, Choices, Field, Scope, Slider, button, folded, nothing, plain_choices, select,
    text_box, tick_box, whenever,
};

pub fn form_of(route: &'static Route) -> AnyView {
    let mut form = Form::new(route);
    match route.command {
        Command::Hazard | Command::Density => kernel::hazard(&mut form),
        Command::Price => kernel::price(&mut form),
        Command::StudyHazard | Command::StudyIntensity => kernel::study(&mut form),
        Command::Intensity => kernel::intensity(&mut form),
        Command::Matrix => matrices::matrix(&mut form),
        Command::Generator => matrices::generator(&mut form),
        Command::Homogeneity => matrices::homogeneity(&mut form),
        Command::Momentum => matrices::momentum(&mut form),
        Command::Regress => regression::regression(&mut form),
        Command::ScoreTest => regression::score_test(&mut form),
        Command::StudyScoreTest | Command::StudyMeasurementBias => regression::study(&mut form),
        Command::BacktestZones | Command::BacktestPortfolio | Command::BacktestMultiPeriod => {
            backtest::backtest(&mut form)
        }
        Command::BacktestLoss => backtest::loss(&mut form),
        Command::StudyBacktestSize => backtest::study(&mut form),
        Command::StudyFrailty => frailty::study(&mut form),
        _ if route.view() == "frailty" => frailty::frailty(&mut form),
        _ if route.view() == "cds" => cds::cds(&mut form),
        _ if route.is_lesson() => {
            lessons::lesson(&mut form);
            return form.controls.into_any();
        }
        _ => {}
    }
    form.finish()
}

struct Form {
    app: App,
    route: &'static Route,
    scope: Scope,
    /// Those that have no control yet.
    flags: Vec<Flag>,
    /// Those that have a control in view.
    controlled: Vec<String>,
    defaults: Settings,
    controls: Vec<AnyView>,
}

impl Form {
    fn new(route: &'static Route) -> Self {
        let mut flags = route.command.flags();
        flags.retain(|flag| {
            !Command::is_reading_flag(flag) && !route.ignores.contains(&flag.name.as_str())
        });
        let presets = app().workspace.read_untracked().presets();
        flags.iter_mut().for_each(|flag| {
            presets
                .get(&flag.name)
                .into_iter()
                .for_each(|preset| flag.default.clone_from(preset))
        });
        let defaults = flags
            .iter()
            .map(|flag| (flag.name.clone(), flag.default.clone()))
            .chain(presets)
            .collect();
        // A switch that makes the route what it is cannot be turned off.
        flags.retain(|flag| flag.default != "true");
        Self {
            app: app(),
            route,
            scope: Scope::Named(route.scope()),
            flags,
            controlled: Vec::new(),
            defaults,
            controls: Vec::new(),
        }
    }

    fn add(&mut self, control: AnyView) {
        self.controls.push(control);
    }

    /// Leaves the flag among those folded away, where any value can be typed.
    fn field(&mut self, name: &str) -> Binding {
        self.controlled.push(name.to_owned());
        Field::new(
            self.scope,
            name,
            self.defaults.get(name).map_or("", String::as_str),
        )
        .bind()
    }

    /// Takes the flag off the list of those folded away.
    fn bind(&mut self, name: &str) -> Binding {
        self.flags.retain(|flag| flag.name != name);
        self.field(name)
    }

    /// A study's length and its seed.
    fn replications(&mut self) {
        self.text("reps", "Replications", "");
        self.draw_again();
    }

    fn draw_again(&mut self) {
        self.add(draw_again(Field::new(self.scope, "seed", "1").bind()));
    }

    fn choice(&mut self, name: &str, label: &str, choices: &[(&str, &str)]) {
        let binding = self.bind(name);
        self.add(select(
            label,
            "",
            binding,
            controls::choices(choices).into(),
        ));
    }

    /// Offers the usual values, and leaves the flag among the folded ones for any other.
    fn shortcut(&mut self, name: &str, label: &str, choices: &[(&str, &str)]) {
        let binding = self.field(name);
        self.add(select(
            label,
            "",
            binding,
            controls::choices(choices).into(),
        ));
    }

    fn slider(&mut self, name: &str, slider: Slider) {
        let binding = self.bind(name);
        self.add(slider.view(binding));
    }

    fn text(&mut self, name: &str, label: &str, placeholder: &str) {
        let binding = self.bind(name);
        self.add(text_box(label, "", placeholder, binding));
    }

    /// Shows a control only while a flag's value, which is empty by default, passes a test.
    fn when(
        &mut self,
        name: &'static str,
        applies: fn(&str) -> bool,
        control: impl Fn() -> AnyView + Send + Sync + 'static,
    ) {
        let (app, scope) = (self.app, self.scope);
        self.add(whenever(
            move || applies(&scope.get(app, name)),
            move |applies| if applies { control() } else { nothing() },
        ));
    }

    /// A choice from a list that the report hints at.
    fn hinted(
        &mut self,
        name: &str,
        list: &'static str,
        none: Option<&'static str>,
    ) -> (Binding, Signal<Choices>) {
        let app = self.app;
        (
            self.bind(name),
            Signal::derive(move || plain_choices(none, app.hint_list(list))),
        )
    }

    fn finish(self) -> AnyView {
        let Self {
            app,
            route,
            scope,
            flags,
            controlled,
            mut controls,
            ..
        } = self;
        let mut rest: Vec<AnyView> = flags
            .iter()
            .map(|flag| {
                flag_control(
                    scope,
                    flag,
                    if controlled.contains(&flag.name) {
                        ", as text"
                    } else {
                        ""
                    },
                )
            })
            .collect();
        let reset = move || {
            app.workspace
                .update(|workspace| workspace.reset(route.scope()))
        };
        rest.push(button("", "Reset all settings of this view", reset));
        controls.push(if controls.is_empty() {
            rest.into_any()
        } else {
            folded("More settings", rest)
        });
        controls.into_any()
    }
}

/// The control that a flag's declaration implies.
pub fn flag_control(scope: Scope, flag: &Flag, suffix: &str) -> AnyView {
    let label = capitalised(&flag.name.replace('-', " ")) + suffix;
    if flag.is_switch {
        return tick_box(flag.help, Field::new(scope, &flag.name, "").bind());
    }
    if flag.name == "seed" {
        let seed = Field::new(scope, "seed", &flag.default).bind();
        return vec![text_box(&label, "", "", seed), draw_again(seed)].into_any();
    }
    if flag.choices.is_empty() {
        let placeholder = if flag.default.is_empty() {
            flag.placeholder.to_lowercase()
        } else {
            flag.default.clone()
        };
        return text_box(
            &label,
            flag.help,
            &placeholder,
            Field::new(scope, &flag.name, "").bind(),
        );
    }
    let choices = plain_choices(
        flag.default.is_empty().then_some("automatic"),
        flag.choices.iter().map(|&choice| choice.to_owned()),
    );
    select(
        &label,
        flag.help,
        Field::new(scope, &flag.name, &flag.default).bind(),
        choices.into(),
    )
}

/// The only randomness that does not come from a seed is a new seed.
pub fn draw_again(seed: Binding) -> AnyView {
    button("", "Draw again", move || {
        seed.set
            .run((getrandom::u32().unwrap_or(1) % 1_000_000).to_string())
    })
}
