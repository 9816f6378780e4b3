//! The seven kernels `K(u)` of the thesis's table 2.1: their values, integrals and power series.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::series::{Series, TERMS, integral, line, multiply_by_line};
use crate::numerics::normal;

/// Where the Gaussian kernel is cut off. It has fallen below 1e-17 of its height there.
const GAUSSIAN_REACH: f64 = 9.0;

/// The series of the cosine and the Gaussian converge quickly on pieces of this length in `u`.
const LONGEST_PIECE: f64 = 0.5;

crate::choice! {
    /// The shape `K(u)` of the weights: a density that is symmetric about 0.
    ///
    /// The formulas hold for `|u| <= 1`, and `K` is 0 beyond: a jump reaches one bandwidth to each
    /// side. The Gaussian is the exception, and takes the bandwidth as its standard deviation.
    pub enum Kernel {
        /// `3/4 (1 - u²)`.
        Epanechnikov = "epanechnikov",
        /// `15/16 (1 - u²)²`.
        Quartic = "quartic",
        /// `35/32 (1 - u²)³`.
        Triweight = "triweight",
        /// `1 - |u|`.
        Triangle = "triangle",
        /// `1/2`.
        Uniform = "uniform",
        /// `π/4 cos(π u / 2)`.
        Cosine = "cosine",
        /// The standard normal density, cut off at `|u| = 9`.
        Gaussian = "gaussian",
    }
}

/// Integrals of a kernel over a stretch of `u`.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Moments {
    /// `∫ K(u) du`.
    pub mass: f64,
    /// `∫ u K(u) du`.
    pub first: f64,
    /// `∫ u² K(u) du`.
    pub second: f64,
}

impl Kernel {
    /// The kernel's value `K(u)`.
    ///
    /// ```
    /// use notch::kernel::Kernel;
    ///
    /// assert_eq!(Kernel::Epanechnikov.at(0.5), 9.0 / 16.0);
    /// assert_eq!(Kernel::Epanechnikov.at(1.5), 0.0);
    /// ```
    #[inline]
    pub fn at(self, u: f64) -> f64 {
        if u.abs() > self.reach() {
            return 0.0;
        }
        let bump = 1.0 - u * u;
        match self {
            Self::Epanechnikov => 0.75 * bump,
            Self::Quartic => 15.0 / 16.0 * bump * bump,
            Self::Triweight => 35.0 / 32.0 * bump * bump * bump,
            Self::Triangle => 1.0 - u.abs(),
            Self::Uniform => 0.5,
            // As a sine it is exactly 0 at both ends.
            Self::Cosine => FRAC_PI_4 * (FRAC_PI_2 * (1.0 - u.abs())).sin(),
            Self::Gaussian => normal::density(u),
        }
    }

    /// The kernel's standard deviation, `sqrt(∫ u² K(u) du)`. Two kernels smooth about equally if
    /// their products of this and the bandwidth are equal.
    pub fn spread(self) -> f64 {
        self.variance().sqrt()
    }

    /// `K(u)` is 0 where `|u|` exceeds this.
    pub(super) fn reach(self) -> f64 {
        if self == Self::Gaussian {
            GAUSSIAN_REACH
        } else {
            1.0
        }
    }

    /// Whether `K` is a polynomial between its kinks, so that its series is exact.
    pub(super) fn is_polynomial(self) -> bool {
        !matches!(self, Self::Cosine | Self::Gaussian)
    }

    /// `R = ∫ K(u)² du`.
    fn roughness(self) -> f64 {
        match self {
            Self::Epanechnikov => 0.6,
            Self::Quartic => 5.0 / 7.0,
            Self::Triweight => 350.0 / 429.0,
            Self::Triangle => 2.0 / 3.0,
            Self::Uniform => 0.5,
            Self::Cosine => PI * PI / 16.0,
            Self::Gaussian => 0.5 / PI.sqrt(),
        }
    }

    /// `μ = ∫ u² K(u) du`.
    fn variance(self) -> f64 {
        match self {
            Self::Epanechnikov => 0.2,
            Self::Quartic => 1.0 / 7.0,
            Self::Triweight => 1.0 / 9.0,
            Self::Triangle => 1.0 / 6.0,
            Self::Uniform => 1.0 / 3.0,
            Self::Cosine => 1.0 - 8.0 / (PI * PI),
            Self::Gaussian => 1.0,
        }
    }

    /// The kernel's factor in the normal reference rule, `(8 √π R / (3 μ²))^(1/5)`.
    pub(super) fn rule_factor(self) -> f64 {
        let variance = self.variance();
        (8.0 * PI.sqrt() * self.roughness() / (3.0 * variance * variance)).powf(0.2)
    }

    /// The factor by which nearest-neighbour widths, being random too, raise the standard error.
    ///
    /// For many neighbours and a locally constant rate the delta method gives, in L2 norms,
    ///
    /// ```text
    /// ‖K(u) + (u + 1/2) K(u + 1/2) - (u - 1/2) K(u - 1/2)‖ / ‖K(u)‖
    /// ```
    pub(super) fn variable_width_factor(self) -> f64 {
        match self {
            Self::Epanechnikov => 1.48,
            Self::Quartic => 1.40,
            Self::Triweight => 1.34,
            Self::Triangle => 1.42,
            Self::Uniform => 1.61,
            Self::Cosine => 1.46,
            Self::Gaussian => 1.60,
        }
    }

    /// The moments over `[from, to]`, where `from <= 0 <= to`.
    pub(super) fn moments(self, from: f64, to: f64) -> Moments {
        let left = self.moments_from_zero(-from);
        let right = self.moments_from_zero(to);
        Moments {
            mass: right.mass + left.mass,
            first: right.first - left.first,
            second: right.second + left.second,
        }
    }

    /// The moments over `[0, to]`, by integrating the kernel's series piece by piece. Closed forms
    /// would cancel when the bandwidth dwarfs the range.
    fn moments_from_zero(self, to: f64) -> Moments {
        let to = to.min(self.reach());
        if self == Self::Gaussian && to == GAUSSIAN_REACH {
            return Moments {
                mass: 0.5,
                first: normal::density(0.0),
                second: 0.5,
            };
        }
        let pieces = if self.is_polynomial() {
            1.0
        } else {
            (to / LONGEST_PIECE).ceil().max(1.0)
        };
        let half_width = to / pieces / 2.0;
        let mut moments = Moments::default();
        for piece in 0..pieces as usize {
            // On this piece u = centre + half_width x. Each product with u gives the next moment.
            let centre = (2 * piece + 1) as f64 * half_width;
            let mut integrand = self.expand(centre, half_width);
            moments.mass += integral(&integrand, half_width);
            multiply_by_line(&mut integrand, centre, half_width);
            moments.first += integral(&integrand, half_width);
            multiply_by_line(&mut integrand, centre, half_width);
            moments.second += integral(&integrand, half_width);
        }
        moments
    }

    /// `K(centre + scale x)` as a power series in `x`, valid up to the nearest kink.
    pub(super) fn expand(self, centre: f64, scale: f64) -> Series {
        match self {
            Self::Epanechnikov => bump_series(0.75, 1, centre, scale),
            Self::Quartic => bump_series(15.0 / 16.0, 2, centre, scale),
            Self::Triweight => bump_series(35.0 / 32.0, 3, centre, scale),
            Self::Triangle => line(1.0 - centre.abs(), -centre.signum() * scale),
            Self::Uniform => line(0.5, 0.0),
            Self::Cosine => cosine_series(centre, scale),
            Self::Gaussian => gaussian_series(centre, scale),
        }
    }
}

/// `height (1 - u²)^exponent` at `u = centre + scale x`, from the factors `1 - u` and `1 + u`.
fn bump_series(height: f64, exponent: usize, centre: f64, scale: f64) -> Series {
    let mut series = line(height, 0.0);
    for _ in 0..exponent {
        multiply_by_line(&mut series, 1.0 - centre, -scale);
        multiply_by_line(&mut series, 1.0 + centre, scale);
    }
    series
}

/// With the frequency `ω = π scale / 2`, `f'' = -ω² f` gives `a_n = -a_(n-2) ω² / (n (n - 1))` for
/// the coefficient of `xⁿ`.
fn cosine_series(centre: f64, scale: f64) -> Series {
    let frequency = FRAC_PI_2 * scale;
    let slope = -FRAC_PI_4 * (FRAC_PI_2 * centre).sin() * frequency;
    let mut series = line(Kernel::Cosine.at(centre), slope);
    for power in 2..TERMS {
        series[power] = -series[power - 2] * frequency * frequency / (power * (power - 1)) as f64;
    }
    series
}

/// `f' = -scale (centre + scale x) f` gives `a_n = -scale (centre a_(n-1) + scale a_(n-2)) / n` for
/// the coefficient of `xⁿ`.
fn gaussian_series(centre: f64, scale: f64) -> Series {
    let height = normal::density(centre);
    let mut series = line(height, -height * centre * scale);
    for power in 2..TERMS {
        let previous_terms = centre * series[power - 1] + scale * series[power - 2];
        series[power] = -scale * previous_terms / power as f64;
    }
    series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moments_match_the_table() {
        for &kernel in Kernel::ALL {
            // Just inside the Gaussian's reach, where its moments still come from the series.
            let moments = kernel.moments(-8.9, 8.9);
            let variance_error = moments.second - kernel.variance();
            assert!((moments.mass - 1.0).abs() < 1e-14, "{kernel:?}");
            assert!(moments.first.abs() < 1e-15, "{kernel:?}");
            assert!(variance_error.abs() < 1e-14, "{kernel:?}");

            let midpoints = (-90_000..90_000).map(|cell| (f64::from(cell) + 0.5) / 1e4);
            let roughness: f64 = midpoints.map(|u| kernel.at(u).powi(2) / 1e4).sum();
            assert!((roughness - kernel.roughness()).abs() < 1e-8, "{kernel:?}");
        }
    }
}
