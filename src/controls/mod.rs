//! Controls, each bound to a text, which is usually the value of a flag.

mod binding;
mod buttons;
mod field;
mod inputs;
mod layout;
mod pointing;
mod search;
mod select;
mod slider;

pub use binding::Binding;
pub use buttons::{button, copy_button, copying_button};
pub use field::{Field, Scope, find_flag};
pub use inputs::{text_box, text_box_with_help, tick_box, typed_number, typed_whole_number};
pub use layout::{anew, folded, group, nothing, shown_if, whenever};
pub use pointing::{controls_are_coming, show_control, show_control_when_built};
pub use search::for_names;
pub use select::{Choice, choices, plain_choices, select, select_with_help};
pub use slider::{Mark, Slider, rounded};
