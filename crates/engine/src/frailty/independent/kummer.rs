//! Kummer's confluent hypergeometric function, for positive `r` and `s`:
//!
//! ```text
//! M(r, r + s, z) = Σ_k t_k,    t_0 = 1,    t_(k+1) / t_k = (r + k) z / ((r + s + k)(k + 1))
//! ```
//!
//! For `z ≥ 0` no term is negative. The series is summed outwards from its largest term and in
//! units of it, which takes O(√z) steps and cannot overflow. A negative `z` is turned round by
//! `M(r, r + s, z) = e^z M(s, r + s, -z)`.

use crate::numerics::special::ln_rising;

/// A term with at most this share of the sum is lost in rounding.
const NEGLIGIBLE_SHARE: f64 = 1e-18;
/// If the largest term comes before this one, summing from `t_0` is quick and safe.
const LEAST_JUMP: f64 = 20.0;

// The series is long where millions more events are expected than seen, and nobody needs the
// likelihood there. So `z` may exceed a multiple of `r + s` only by a margin, and has a ceiling.
const MAX_Z_PER_SHAPE: f64 = 100.0;
const MAX_Z_MARGIN: f64 = 2e6;
const MAX_Z: f64 = 1e10;

/// `ln M(r, r + s, z)`, or NaN if `|z|` is too large.
pub(super) fn ln_kummer(r: f64, s: f64, z: f64) -> f64 {
    if z < 0.0 {
        return z + ln_kummer(s, r, -z);
    }
    if z.is_nan() || z > (MAX_Z_MARGIN + MAX_Z_PER_SHAPE * (r + s)).min(MAX_Z) {
        return f64::NAN;
    }
    Series { r, s, z }.ln_sum()
}

/// The series for `z ≥ 0`. Its indices `k` are whole numbers held as floats.
#[derive(Clone, Copy)]
struct Series {
    r: f64,
    s: f64,
    z: f64,
}

impl Series {
    /// `t_(k+1) / t_k`.
    #[inline]
    fn ratio(self, k: f64) -> f64 {
        let Self { r, s, z } = self;
        (r + k) * z / ((r + s + k) * (k + 1.0))
    }

    /// The index at which the summing starts. The terms stop rising where their ratio falls to 1,
    /// at the larger root of `k² + (r + s + 1 - z) k + (r + s - rz)`.
    fn start(self) -> f64 {
        let Self { r, s, z } = self;
        let linear = r + s + 1.0 - z;
        let constant = r + s - r * z;
        let root = (-linear + (linear * linear - 4.0 * constant).sqrt()) / 2.0;
        let peak = root.ceil();
        // Without a real root the terms fall from the first, and NaN fails this test.
        if peak >= LEAST_JUMP { peak } else { 0.0 }
    }

    /// `ln t_k = R(r, k) - R(r + s, k) + k ln(rz / (r + s)) - ln k!`, with `R` as in
    /// [the parent module](super).
    fn ln_term(self, k: f64) -> f64 {
        if k == 0.0 {
            return 0.0;
        }
        let Self { r, s, z } = self;
        ln_rising(r, k) - ln_rising(r + s, k) + k * (r * z / (r + s)).ln() - libm::lgamma(k + 1.0)
    }

    fn ln_sum(self) -> f64 {
        let start = self.start();
        let ln_unit = self.ln_term(start);
        let mut sum = 1.0;
        self.add_terms_after(start, &mut sum);
        let lowest_added = self.add_terms_before(start, &mut sum);
        // With r below 1 the terms fall before they rise, so the first ones may matter again.
        self.add_first_terms((-ln_unit).exp(), lowest_added, &mut sum);
        ln_unit + sum.ln()
    }

    /// Adds the terms after `start`, until they are negligible and falling.
    fn add_terms_after(self, start: f64, sum: &mut f64) {
        let mut term = 1.0;
        let mut k = start;
        while term > NEGLIGIBLE_SHARE * *sum || self.ratio(k) > 1.0 {
            term *= self.ratio(k);
            k += 1.0;
            *sum += term;
        }
    }

    /// Adds the terms before `start`, until they are negligible. Gives the lowest index reached.
    fn add_terms_before(self, start: f64, sum: &mut f64) -> f64 {
        let mut term = 1.0;
        let mut k = start;
        while k > 0.0 && term > NEGLIGIBLE_SHARE * *sum {
            k -= 1.0;
            term /= self.ratio(k);
            *sum += term;
        }
        k
    }

    /// Adds the terms from `t_0` to before the index `end`, until they are negligible.
    fn add_first_terms(self, first_term: f64, end: f64, sum: &mut f64) {
        let mut term = first_term;
        let mut k = 0.0;
        while k < end && term > NEGLIGIBLE_SHARE * *sum {
            *sum += term;
            term *= self.ratio(k);
            k += 1.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn kummer_meets_its_closed_form() {
        for z in [-3000.0_f64, -0.3, 0.001, 7.0, 45.0, 1e6] {
            // M(1, 2, z) = (e^z - 1) / z = e^max(z, 0) (1 - e^-|z|) / |z|.
            let expected = z.max(0.0) + (-(-z.abs()).exp_m1() / z.abs()).ln();
            let error = ln_kummer(1.0, 1.0, z) - expected;
            assert!(error.abs() < 1e-12 * (1.0 + z.abs()), "{z}");
        }
    }
}
