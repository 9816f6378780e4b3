//! No setting vanishes silently, and none is called idle that has an effect.

mod bench;
mod completeness;
mod examples;
mod page;
mod situations;
mod values;
