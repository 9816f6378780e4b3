//! The seven kernels.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use crate::numerics::normal;

crate::choice! {
    /// For the Gaussian the bandwidth is the standard deviation, for the others the half-width.
    pub enum Kernel {
        Epanechnikov = "epanechnikov",
        Quartic = "quartic",
        Triweight = "triweight",
        Triangle = "triangle",
        Uniform = "uniform",
        Cosine = "cosine",
        Gaussian = "gaussian",
    }
}

/// The number of terms in a local expansion.
pub(super) const TERMS: usize = 17;
pub(super) type Series = [f64; TERMS];

impl Kernel {
    /// K(u).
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

    /// The kernel's standard deviation. Equal products of this and the bandwidth smooth equally.
    pub fn spread(self) -> f64 {
        self.constants().1.sqrt()
    }

    /// K is 0 beyond this.
    pub(super) fn reach(self) -> f64 {
        if self == Self::Gaussian { 9.0 } else { 1.0 }
    }

    pub(super) fn is_polynomial(self) -> bool {
        !matches!(self, Self::Cosine | Self::Gaussian)
    }

    /// The integrals of K² and u²K, and the factor by which random widths raise the standard error.
    fn constants(self) -> (f64, f64, f64) {
        match self {
            Self::Epanechnikov => (0.6, 0.2, 1.48),
            Self::Quartic => (5.0 / 7.0, 1.0 / 7.0, 1.40),
            Self::Triweight => (350.0 / 429.0, 1.0 / 9.0, 1.34),
            Self::Triangle => (2.0 / 3.0, 1.0 / 6.0, 1.42),
            Self::Uniform => (0.5, 1.0 / 3.0, 1.61),
            Self::Cosine => (PI * PI / 16.0, 1.0 - 8.0 / (PI * PI), 1.46),
            Self::Gaussian => (0.5 / PI.sqrt(), 1.0, 1.60),
        }
    }

    pub(super) fn rule_factor(self) -> f64 {
        let (roughness, variance, _) = self.constants();
        (8.0 * PI.sqrt() * roughness / (3.0 * variance * variance)).powf(0.2)
    }

    pub(super) fn variable_width_factor(self) -> f64 {
        self.constants().2
    }

    /// The integrals of K, uK and u²K from `from` <= 0 to `to` >= 0.
    pub(super) fn partial_moments(self, from: f64, to: f64) -> [f64; 3] {
        let (left, right) = (self.half_moments(-from), self.half_moments(to));
        [right[0] + left[0], right[1] - left[1], right[2] + left[2]]
    }

    /// The same from 0 to `to`, by integrating the kernel's series piece by piece. Closed forms would cancel when
    /// the bandwidth dwarfs the range.
    fn half_moments(self, to: f64) -> [f64; 3] {
        let to = to.min(self.reach());
        if to == self.reach() && self == Self::Gaussian {
            return [0.5, normal::density(0.0), 0.5];
        }
        let pieces = if self.is_polynomial() {
            1.0
        } else {
            (2.0 * to).ceil().max(1.0)
        };
        let half = to / pieces / 2.0;
        let mut moments = [0.0; 3];
        for piece in 0..pieces as usize {
            let centre = (2 * piece + 1) as f64 * half;
            let mut series = self.expand(centre, half);
            for moment in &mut moments {
                let even_terms = series.iter().enumerate().step_by(2);
                *moment += even_terms
                    .map(|(power, term)| 2.0 * half * term / (power + 1) as f64)
                    .sum::<f64>();
                times_line(&mut series, centre, half);
            }
        }
        moments
    }

    /// K(centre + scale x) as a power series in x, valid up to the nearest kink.
    pub(super) fn expand(self, centre: f64, scale: f64) -> Series {
        let mut series = [0.0; TERMS];
        let mut bumps = |height: f64, power: usize| {
            series[0] = height;
            for _ in 0..power {
                times_line(&mut series, 1.0 - centre, -scale);
                times_line(&mut series, 1.0 + centre, scale);
            }
        };
        match self {
            Self::Uniform => bumps(0.5, 0),
            Self::Epanechnikov => bumps(0.75, 1),
            Self::Quartic => bumps(15.0 / 16.0, 2),
            Self::Triweight => bumps(35.0 / 32.0, 3),
            Self::Triangle => {
                (series[0], series[1]) = (1.0 - centre.abs(), -centre.signum() * scale)
            }
            Self::Cosine => {
                let step = FRAC_PI_2 * scale;
                (series[0], series[1]) = (
                    self.at(centre),
                    -FRAC_PI_4 * (FRAC_PI_2 * centre).sin() * step,
                );
                for power in 2..TERMS {
                    series[power] = -series[power - 2] * step * step / (power * (power - 1)) as f64;
                }
            }
            Self::Gaussian => {
                series[0] = normal::density(centre);
                series[1] = -series[0] * centre * scale;
                for power in 2..TERMS {
                    series[power] = -scale
                        * (centre * series[power - 1] + scale * series[power - 2])
                        / power as f64;
                }
            }
        }
        series
    }
}

/// Multiplies a series by `constant + slope x`.
pub(super) fn times_line(series: &mut Series, constant: f64, slope: f64) {
    for power in (1..TERMS).rev() {
        series[power] = constant * series[power] + slope * series[power - 1];
    }
    series[0] *= constant;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moments_match_the_table() {
        for &kernel in Kernel::ALL {
            let [mass, mean, variance] = kernel.partial_moments(-8.9, 8.9);
            assert!(
                (mass - 1.0).abs() < 1e-14 && mean.abs() < 1e-15,
                "{kernel:?}"
            );
            assert!(
                (variance - kernel.constants().1).abs() < 1e-14,
                "{kernel:?}"
            );
            let squares: f64 = (-90_000..90_000)
                .map(|i| kernel.at((f64::from(i) + 0.5) / 1e4).powi(2) / 1e4)
                .sum();
            assert!((squares - kernel.constants().0).abs() < 1e-8, "{kernel:?}");
        }
    }
}
