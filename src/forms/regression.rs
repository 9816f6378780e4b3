//! The forms of the regression and the score test.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch::regression::Setting;
use notch_input::Kind;

use super::Form;
use super::kernel::clock_select;
use crate::app::App;
use crate::controls::{
    Binding, Slider, folded, plain_choices, rounded, select, tick_box, whenever,
};
use crate::views::{extra_file, sample_buttons};

fn list(text: &str) -> Vec<String> {
    Vec::parse(text).unwrap_or_default()
}

/// An empty value would bring a sample's terms back, so an empty list is written as a comma.
fn list_text(items: &[String]) -> String {
    if items.is_empty() {
        ",".to_owned()
    } else {
        items.join(",")
    }
}

fn lag_of<'a>(term: &'a str, name: &str) -> Option<&'a str> {
    if term == name {
        Some("0")
    } else {
        term.strip_prefix(name)?.strip_prefix('@')
    }
}

fn group(title: &'static str, content: AnyView) -> AnyView {
    view! { <fieldset class="field"><legend>{title}</legend>{content}</fieldset> }.into_any()
}

/// A tick for each column, and a lag for each macro series.
fn covariates(form: &mut Form) {
    let (app, scope) = (form.app, form.scope);
    let terms = form.field("covariates");
    // `None` takes the term out. A profile may not name what the model no longer has.
    let change = move |name: &str, term: Option<String>| {
        let mut kept = list(&terms.value.get_untracked());
        let position = kept
            .iter()
            .position(|own| lag_of(own, name).is_some())
            .unwrap_or(kept.len());
        kept.retain(|own| lag_of(own, name).is_none());
        kept.splice(position..position, term);
        let mut profile = list(&untrack(|| scope.get(app, "profile")));
        profile.retain(|setting| setting.split('=').next() != Some(name));
        scope.set(
            app,
            &[
                ("covariates", &list_text(&kept)),
                ("profile", &profile.join(",")),
            ],
        );
    };
    let lag_in_use = move |name: &str| {
        list(&terms.value.get())
            .iter()
            .find_map(|term| lag_of(term, name).map(str::to_owned))
    };
    let column = move |name: String| {
        let (shown, own) = (name.clone(), name.clone());
        let ticked = move || {
            lag_in_use(&shown)
                .map(|_| "true".to_owned())
                .unwrap_or_default()
        };
        tick_box(
            &name,
            Binding::new(ticked, move |ticked| {
                change(&own, (!ticked.is_empty()).then(|| own.clone()))
            }),
        )
    };
    let series = move |name: String| {
        let (shown, own) = (name.clone(), name.clone());
        let lags = (0..=24).map(|months| {
            (
                months.to_string(),
                if months == 0 {
                    "Without lag".to_owned()
                } else {
                    format!("Lag {months} (months)")
                },
            )
        });
        let offered: Vec<_> = [(String::new(), "Not in the model".to_owned())]
            .into_iter()
            .chain(lags)
            .collect();
        let binding = Binding::new(
            move || lag_in_use(&shown).unwrap_or_default(),
            move |lag| change(&own, (!lag.is_empty()).then(|| format!("{own}@{lag}"))),
        );
        select(&format!("Series {name}"), "", binding, offered.into())
    };
    let ticks = whenever(
        move || app.hint_list("columns"),
        move |names| {
            view! { <div class="ticks">{names.into_iter().map(column).collect_view()}</div> }
                .into_any()
        },
    );
    form.add(group("Covariates", ticks));
    form.add(whenever(
        move || app.hint_list("series"),
        move |names| names.into_iter().map(series).collect_view().into_any(),
    ));
    form.add(extra_file(Kind::Macro));
}

fn events(form: &mut Form) {
    form.choice(
        "jumps",
        "Moves of several notches",
        &[
            ("ignore", "Are ignored, as in the thesis"),
            ("count", "Count as one event"),
        ],
    );
}

/// A control for each of the model's variables.
fn profile(form: &mut Form) {
    let (app, profile) = (form.app, form.bind("profile"));
    let variables = move |names: Vec<String>| {
        names
            .into_iter()
            .map(|name| variable(app, profile, name))
            .collect_view()
            .into_any()
    };
    form.add(whenever(move || app.hint_list("variables"), variables));
    let (grade, grades) = form.hinted("grade", "grades", Some("The middle one"));
    form.add(select("Grade to draw", "", grade, grades));
    form.slider("horizon", Slider::new("Horizon, years", [0.25, 10.0]).log());
    form.add(extra_file(Kind::Path));
}

fn variable(app: App, profile: Binding, name: String) -> AnyView {
    let key = StoredValue::new(name.clone());
    let settings = move || Vec::<Setting>::parse(&profile.value.get()).unwrap_or_default();
    let number = move |end: &str| app.hint(&format!("{end} {}", key.read_value()));
    let levels = move || app.hint_list(&format!("levels {}", key.read_value()));
    let get = move || {
        let chosen = settings()
            .into_iter()
            .find(|setting| setting.name == *key.read_value())
            .map(|setting| setting.value);
        chosen
            .or_else(|| levels().first().cloned())
            .unwrap_or_else(|| number("average").map(rounded).unwrap_or_default())
    };
    let set = move |value: String| {
        let mut settings = untrack(settings);
        settings.retain(|setting| setting.name != *key.read_value());
        settings.extend((!value.is_empty()).then(|| Setting::new(&key.read_value(), &value)));
        profile.set.run(settings.show());
    };
    let label = format!("Set {name}");
    if levels().is_empty() {
        return Slider::new(
            &label,
            Signal::derive(move || ["least", "most"].map(|end| number(end).unwrap_or(0.0))),
        )
        .view(Binding::new(get, set));
    }
    select(
        &label,
        "",
        Binding::new(get, set),
        Signal::derive(move || plain_choices(None, levels())),
    )
}

pub fn regression(form: &mut Form) {
    if form.route.kinds != [Kind::History] {
        form.flags.clear();
        form.text("scale", "Scale, from best to default", "A,B,C,D");
        return profile(form);
    }
    covariates(form);
    let (app, scan) = (form.app, form.field("scan"));
    let all_series = move |ticked: String| {
        scan.set.run(if ticked.is_empty() {
            ticked
        } else {
            untrack(|| app.hint_list("series")).join(",")
        })
    };
    let is_scanning = Binding::new(
        move || {
            if scan.value.read().is_empty() {
                ""
            } else {
                "true"
            }
            .to_owned()
        },
        all_series,
    );
    form.add(whenever(
        move || app.hint_list("series").is_empty(),
        move |none| {
            (!none)
                .then(|| tick_box("Scan the series for their lags", is_scanning))
                .into_any()
        },
    ));
    events(form);
    form.add(view! { <h2 class="more">"This obligor, in this economy"</h2> }.into_any());
    profile(form);
}

pub fn score_test(form: &mut Form) {
    covariates(form);
    events(form);
    let (app, scope) = (form.app, form.scope);
    let (method, bootstrap) = (form.bind("method"), form.field("bootstrap"));
    let variances = [
        ("efficient", "Efficient"),
        ("outer-product", "Outer product (thesis's tables)"),
        ("hessian", "Hessian (thesis's text)"),
    ];
    let change_method = Callback::new(move |name: String| {
        scope.set(
            app,
            &[
                ("method", &name.replace("efficient", "")),
                ("bootstrap", ""),
            ],
        )
    });
    form.add(select(
        "Variance",
        "",
        Binding {
            set: change_method,
            ..method
        },
        crate::controls::choices(&variances).into(),
    ));
    let draws = [
        ("", "None"),
        ("199", "199 draws"),
        ("999", "999 draws"),
        ("9999", "9,999 draws"),
    ];
    form.when("method", str::is_empty, move || {
        select(
            "Bootstrap",
            "",
            bootstrap,
            crate::controls::choices(&draws).into(),
        )
    });
    let clock = form.bind("clock");
    form.add(clock_select(clock));
    form.add(folded(
        "Samples to compare",
        sample_buttons(Kind::History, ""),
    ));
}

pub fn study(form: &mut Form) {
    form.text("obligors", "Portfolio sizes", "");
    form.text("variance", "Error variances", "");
    form.replications();
}
