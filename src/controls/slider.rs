//! A slider with a box for the exact value.

use leptos::prelude::*;

use super::Binding;
use crate::browser::fresh_id;

const POSITIONS: f64 = 200.0;

#[derive(Clone)]
pub struct Slider {
    pub label: String,
    /// The name of the box for the exact value.
    pub exact_label: String,
    pub ends: Signal<[f64; 2]>,
    pub logarithmic: bool,
    pub whole: bool,
    pub marks: Signal<Vec<(&'static str, f64)>>,
}

/// To three significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    format!("{value:.2e}")
        .parse::<f64>()
        .unwrap_or_default()
        .to_string()
}

impl Slider {
    pub fn new(label: &str, ends: impl Into<Signal<[f64; 2]>>) -> Self {
        let marks = Signal::stored(Vec::new());
        Self {
            label: label.to_owned(),
            exact_label: format!("{label}, exact value"),
            ends: ends.into(),
            logarithmic: false,
            whole: false,
            marks,
        }
    }

    pub fn log(self) -> Self {
        Self {
            logarithmic: true,
            ..self
        }
    }

    pub fn whole(self) -> Self {
        Self {
            whole: true,
            ..self
        }
    }

    pub fn view(self, binding: Binding) -> AnyView {
        let Self {
            label,
            exact_label,
            ends,
            logarithmic,
            whole,
            marks,
        } = self;
        let warp = move |value: f64| if logarithmic { value.ln() } else { value };
        let share = move |value: f64| {
            let [from, to] = ends.get().map(warp);
            Some((warp(value) - from) / (to - from))
                .filter(|share| share.is_finite())
                .unwrap_or(0.0)
                .clamp(0.0, 1.0)
        };
        let text_at = move |position: f64| {
            let [from, to] = ends.get();
            let warped = warp(from) + position / POSITIONS * (warp(to) - warp(from));
            let decimals = (-((to - from) / POSITIONS).log10()).ceil().clamp(0.0, 12.0) as usize;
            let text = if logarithmic {
                rounded(warped.exp())
            } else {
                format!("{warped:.decimals$}")
            };
            let value = text.parse::<f64>().unwrap_or_default().max(from).min(to);
            (if whole { value.round() } else { value } + 0.0).to_string()
        };
        // Several positions can round to one value. Keeping the user's lets the arrow keys get past them.
        let moved_to = RwSignal::new(0.0);
        let position = move || match binding.value.get() {
            value if value == text_at(moved_to.get()) => moved_to.get(),
            value => (share(value.parse().unwrap_or(f64::NAN)) * POSITIONS).round(),
        };
        let slide = move |event| {
            moved_to.set(event_target_value(&event).parse().unwrap_or_default());
            binding.set.run(untrack(|| text_at(moved_to.get())));
        };
        let mark_views = move || {
            let marks = marks.get();
            let most = marks.iter().map(|mark| mark.1).fold(f64::MIN, f64::max);
            let mark = |(index, &(name, value)): (usize, &(&'static str, f64))| {
                let is_before =
                    value < most || marks[index + 1..].iter().any(|later| later.1 == most);
                view! { <span class:before=is_before style:left=format!("{}%", 100.0 * share(value))>{name}</span> }
            };
            (!marks.is_empty()).then(|| view! { <div class="marks" aria-hidden="true">{marks.iter().enumerate().map(mark).collect_view()}</div> })
        };
        let id = fresh_id();
        view! {
            <div class="field">
                <div class="slider-head">
                    <label for=id.clone()>{label}</label>
                    <input type="text" inputmode="decimal" aria-label=exact_label prop:value=binding.value
                        on:change=move |event| binding.set.run(typed_number(&event_target_value(&event), whole)) />
                </div>
                <input type="range" id=id min="0" max=POSITIONS prop:value=position aria-valuetext=binding.value on:input=slide />
                {mark_views}
            </div>
        }
        .into_any()
    }
}

/// A comma separates thousands in a whole number, and is the decimal mark in any other.
pub fn typed_number(text: &str, whole: bool) -> String {
    use notch::options::FlagValue;
    let is_grouped = whole
        && text
            .trim()
            .split([',', '.'])
            .skip(1)
            .all(|group| group.len() == 3);
    let plain = if is_grouped {
        text.replace([',', '.'], "")
    } else {
        text.replace(',', ".")
    };
    f64::parse(plain.trim()).map_or_else(|_| text.trim().to_owned(), |number| number.to_string())
}
