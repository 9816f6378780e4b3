//! The control that follows from a flag's declaration alone.

use leptos::prelude::*;
use notch::advice::flag_title;
use notch::options::Flag;

use crate::controls::{
    Binding, Field, Scope, button, plain_choices, select_with_help, text_box, text_box_with_help,
    tick_box,
};

/// The flag by which every command names the seed of its random numbers.
pub const SEED: &str = "seed";
/// New seeds lie below this, so that they are easy to note down.
const SEED_LIMIT: u32 = 1_000_000;

pub fn flag_control(scope: Scope, flag: &Flag) -> AnyView {
    control(scope, flag, &label_of(flag))
}

/// For a flag that has a control already, from whose label this one's must differ.
pub fn further_control(scope: Scope, flag: &Flag) -> AnyView {
    control(scope, flag, &format!("{}, as text", label_of(flag)))
}

/// As messages call it.
fn label_of(flag: &Flag) -> String {
    flag_title(&flag.name)
}

fn control(scope: Scope, flag: &Flag, label: &str) -> AnyView {
    let field = Field::of(scope, flag);
    if flag.is_switch {
        return tick_box(flag.help, field.bind(""));
    }
    if flag.name == SEED {
        let seed = field.bind(&flag.default);
        return vec![text_box(label, "", seed), draw_again(seed)].into_any();
    }
    if flag.choices.is_empty() {
        let placeholder = if flag.default.is_empty() {
            flag.placeholder.to_lowercase()
        } else {
            flag.default.clone()
        };
        return text_box_with_help(label, flag.help, &placeholder, field.bind(""));
    }
    let empty_label = flag.default.is_empty().then_some("automatic");
    let values = flag.choices.iter().map(|&value| value.to_owned()).collect();
    let offered = plain_choices(empty_label, values);
    select_with_help(label, flag.help, field.bind(&flag.default), offered)
}

/// The only randomness that does not come from a seed is a new seed.
pub fn draw_again(seed: Binding) -> AnyView {
    button("", "Draw again", move || {
        let fresh = getrandom::u32().unwrap_or(1) % SEED_LIMIT;
        seed.set(&fresh.to_string());
    })
}
