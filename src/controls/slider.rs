//! A slider with a box for the exact value.

use leptos::prelude::*;

use super::{Binding, typed_number, typed_whole_number};
use crate::browser::fresh_id;

/// The knob's positions run from 0 to this, whatever the values.
const LAST_POSITION: f64 = 200.0;
/// Bounds the decimals where the two ends coincide.
const MAX_DECIMALS: f64 = 12.0;

/// To three significant digits, without trailing zeros.
pub fn rounded(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or_default();
    rounded.to_string()
}

/// A named value below the track.
#[derive(Debug, Clone, Copy)]
pub struct Mark {
    pub name: &'static str,
    pub value: f64,
}

/// Converts between values and the knob's positions.
#[derive(Clone, Copy)]
struct Track {
    /// The least and the greatest value.
    ends: Signal<[f64; 2]>,
    is_logarithmic: bool,
    is_whole: bool,
}

impl Track {
    /// A value on the scale on which the positions are evenly spaced.
    fn scaled(self, value: f64) -> f64 {
        if self.is_logarithmic {
            value.ln()
        } else {
            value
        }
    }

    /// How far along the track a value lies, from 0 to 1.
    fn share_at(self, value: f64) -> f64 {
        let [start, end] = self.ends.get().map(|end| self.scaled(end));
        let share = (self.scaled(value) - start) / (end - start);
        if share.is_finite() {
            share.clamp(0.0, 1.0)
        } else {
            0.0
        }
    }

    /// The value at a position, with about as many digits as tell it from its neighbours.
    fn text_at(self, position: f64) -> String {
        let [least, most] = self.ends.get();
        let length = self.scaled(most) - self.scaled(least);
        let scaled = self.scaled(least) + position / LAST_POSITION * length;
        let text = if self.is_logarithmic {
            rounded(scaled.exp())
        } else {
            let step = (most - least) / LAST_POSITION;
            let decimals = (-step.log10()).ceil().clamp(0.0, MAX_DECIMALS) as usize;
            format!("{scaled:.decimals$}")
        };
        // Rounding may have passed an end. `clamp` would panic on ends in the wrong order.
        let mut value = text.parse::<f64>().unwrap_or_default().max(least).min(most);
        if self.is_whole {
            value = value.round();
        }
        // Adding zero turns -0 into 0.
        (value + 0.0).to_string()
    }

    fn typed(self, text: &str) -> String {
        if self.is_whole {
            typed_whole_number(text)
        } else {
            typed_number(text)
        }
    }
}

/// Describes a slider. [`Slider::view`] builds it.
pub struct Slider {
    label: String,
    exact_label: String,
    track: Track,
    marks: Signal<Vec<Mark>>,
}

impl Slider {
    /// `ends` are the least and the greatest value on the track. The box takes any.
    pub fn new(label: &str, ends: impl Into<Signal<[f64; 2]>>) -> Self {
        Self {
            label: label.to_owned(),
            exact_label: format!("{label}, exact value"),
            track: Track {
                ends: ends.into(),
                is_logarithmic: false,
                is_whole: false,
            },
            marks: Signal::stored(Vec::new()),
        }
    }

    /// Spaces the values logarithmically.
    pub fn log(mut self) -> Self {
        self.track.is_logarithmic = true;
        self
    }

    /// Gives whole numbers only.
    pub fn whole(mut self) -> Self {
        self.track.is_whole = true;
        self
    }

    /// Names the box for the exact value.
    pub fn exact_label(mut self, label: &str) -> Self {
        self.exact_label = label.to_owned();
        self
    }

    pub fn marks(mut self, marks: Signal<Vec<Mark>>) -> Self {
        self.marks = marks;
        self
    }

    pub fn view(self, binding: Binding) -> AnyView {
        let track = self.track;
        let id = fresh_id();
        let text = move || binding.get();
        let type_in = move |event| binding.set(&track.typed(&event_target_value(&event)));
        // Several positions can round to one value. Keeping the user's lets the arrow keys get
        // past them.
        let moved_to = RwSignal::new(0.0);
        let position = move || {
            if binding.get() == track.text_at(moved_to.get()) {
                return moved_to.get();
            }
            let value = binding.number().unwrap_or(f64::NAN);
            (track.share_at(value) * LAST_POSITION).round()
        };
        let slide = move |event| {
            let position = event_target_value(&event).parse().unwrap_or_default();
            moved_to.set(position);
            binding.set(&untrack(|| track.text_at(position)));
        };
        let marks = move || marks_view(&self.marks.get(), track);
        view! {
            <div class="field">
                <div class="slider-head">
                    <label for=id.clone()>{self.label}</label>
                    <input
                        type="text"
                        inputmode="decimal"
                        aria-label=self.exact_label
                        data-flag=binding.flag()
                        prop:value=text
                        on:change=type_in
                    />
                </div>
                <input
                    type="range"
                    id=id
                    min="0"
                    max=LAST_POSITION
                    prop:value=position
                    aria-valuetext=text
                    on:input=slide
                />
                {marks}
            </div>
        }
        .into_any()
    }
}

/// The rightmost mark has its name after it and the others before, so that two names never overlap.
fn marks_view(marks: &[Mark], track: Track) -> Option<impl IntoView + use<>> {
    let rightmost = (0..marks.len()).max_by(|&a, &b| marks[a].value.total_cmp(&marks[b].value))?;
    let mark_view = |(index, mark): (usize, &Mark)| {
        let is_named_before = index != rightmost;
        let left = format!("{}%", 100.0 * track.share_at(mark.value));
        view! {
            <span class:before=is_named_before style:left=left>{mark.name}</span>
        }
    };
    let marks = marks.iter().enumerate().map(mark_view).collect_view();
    Some(view! {
        <div class="marks" aria-hidden="true">{marks}</div>
    })
}
