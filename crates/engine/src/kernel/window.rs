//! The kernel at one time `t`, corrected for the ends of the range `[A, B]`.
//!
//! One form covers the three [`Boundary`] rules. A jump at `s` with the bandwidth `b` gets
//!
//! ```text
//! k(t) = Σ_c (α + β u) K(u) / b,    u = (c - s) / b
//! ```
//!
//! | Rule | Centres `c` | Tilt `α + β u` |
//! |---|---|---|
//! | none | `t` | 1 |
//! | reflect | `t`, `2A - t`, `2B - t` | 1 |
//! | linear | `t` | `(a_2 - a_1 u) / (a_0 a_2 - a_1²)` |
//!
//! Here `a_n = ∫ uⁿ K(u) du` from `(t - B) / b` to `(t - A) / b`, which is where jumps can lie.

use super::{Boundary, Kernel};

/// The time itself, and its mirror image at each end.
pub(super) const MAX_CENTRES: usize = 3;

/// Widens a search a little, so that rounding loses no jump at the very edge of a kernel.
const EDGE_MARGIN: f64 = 1.0 + 1e-12;

/// No jump that is farther from a centre than this has any weight there.
#[inline]
pub(super) fn search_radius(kernel: Kernel, width: f64) -> f64 {
    width * kernel.reach() * EDGE_MARGIN
}

/// The line `α + β u` by which `K(u)` is multiplied.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tilt {
    /// `α`.
    pub constant: f64,
    /// `β`.
    pub slope: f64,
}

impl Tilt {
    const NONE: Self = Self {
        constant: 1.0,
        slope: 0.0,
    };

    /// The tilt that gives a kernel mass 1 and mean 0 on the stretch `from <= u <= to`.
    fn balancing(kernel: Kernel, from: f64, to: f64) -> Self {
        let moments = kernel.moments(from, to);
        let determinant = moments.mass * moments.second - moments.first * moments.first;
        Self {
            constant: moments.second / determinant,
            slope: -moments.first / determinant,
        }
    }

    #[inline]
    pub fn at(self, u: f64) -> f64 {
        self.constant + self.slope * u
    }
}

/// The corrected kernel at one time, as a function of the jump.
pub(super) struct Window {
    pub kernel: Kernel,
    pub tilt: Tilt,
    time_and_images: [f64; MAX_CENTRES],
    is_mirrored: bool,
}

impl Window {
    /// `width` matters only to the linear correction.
    pub fn new(
        kernel: Kernel,
        boundary: Boundary,
        [from, to]: [f64; 2],
        time: f64,
        width: f64,
    ) -> Self {
        let tilt = match boundary {
            Boundary::Linear => Tilt::balancing(kernel, (time - to) / width, (time - from) / width),
            Boundary::Reflect | Boundary::None => Tilt::NONE,
        };
        Self {
            kernel,
            tilt,
            time_and_images: [time, 2.0 * from - time, 2.0 * to - time],
            is_mirrored: boundary == Boundary::Reflect,
        }
    }

    /// The centres `c`.
    #[inline]
    pub fn centres(&self) -> &[f64] {
        if self.is_mirrored {
            &self.time_and_images
        } else {
            &self.time_and_images[..1]
        }
    }

    /// `k(t)` for a jump at `jump_time` with the bandwidth `width`.
    #[inline]
    pub fn at(&self, jump_time: f64, width: f64) -> f64 {
        let radius = search_radius(self.kernel, width);
        let mut sum = 0.0;
        for centre in self.centres() {
            let distance = centre - jump_time;
            if distance.abs() <= radius {
                let u = distance / width;
                sum += self.tilt.at(u) * self.kernel.at(u);
            }
        }
        sum / width
    }
}
