//! Reports of kernel estimates.

mod bandwidth;
mod curve;
mod density;
mod hazard;
mod intensity;
mod price;
mod setting;
mod study;
mod timeline;

pub(crate) use curve::band;
pub use density::density;
pub use hazard::hazard;
pub use intensity::intensity;
pub use price::price;
pub use study::study;
pub use timeline::Timeline;
