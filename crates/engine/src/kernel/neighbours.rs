//! Nearest-neighbour bandwidths, after Ponyatovskyy (2009), equations (2.6) and (2.11).
//!
//! The jump at `s_j` has the mass `g_j`, which is its count `d_j` or its weight `w_j`. To reach `k`
//! neighbours is to collect `k` times the largest mass that a single event has:
//!
//! ```text
//! p    = k max_j (g_j / d_j)
//! W(t) = 2 min { r : the jumps in [t - r, t + r] have a mass of at least p }
//! b_j  = max(W(s_j), 2 × the distance from s_j to the nearest other jump)
//! ```
//!
//! `W` is a full width, yet serves as the kernel's half-width, as it does in the thesis. The floor
//! on `b_j` is an addition: tied events can hold the mass `p` at one time, where `W` is then 0.

use super::Mass;
use super::jumps::Jumps;
use super::limits::MIN_BANDWIDTH;

/// This share of a mass is enough, since rounding can leave a sum of masses a little short.
const ENOUGH: f64 = 1.0 - 1e-9;

/// The masses of two or more jumps.
pub(super) struct Neighbours<'a> {
    jumps: &'a Jumps,
    /// The mass before each jump, and then that of all.
    mass_before: Vec<f64>,
    /// `max_j (g_j / d_j)`.
    largest_event_mass: f64,
}

/// Consecutive jumps that hold the mass `p`, by the times of the first and the last.
#[derive(Debug, Clone, Copy)]
struct Run {
    start: f64,
    end: f64,
}

impl Run {
    /// The least `r` for which `[time - r, time + r]` holds the run.
    fn radius_about(self, time: f64) -> f64 {
        (time - self.start).max(self.end - time)
    }

    fn has_midpoint_before(self, time: f64) -> bool {
        self.end - time < time - self.start
    }
}

impl<'a> Neighbours<'a> {
    pub fn new(jumps: &'a Jumps, kind: Mass) -> Self {
        let masses = match kind {
            Mass::Count => &jumps.counts,
            Mass::Cumulative => &jumps.weights,
        };
        let mut mass_before = vec![0.0; masses.len() + 1];
        let mut largest_event_mass: f64 = 0.0;
        for (jump, (mass, count)) in masses.iter().zip(&jumps.counts).enumerate() {
            mass_before[jump + 1] = mass_before[jump] + mass;
            largest_event_mass = largest_event_mass.max(mass / count);
        }
        Self {
            jumps,
            mass_before,
            largest_event_mass,
        }
    }

    /// `p` for so many neighbours.
    pub fn mass_of(&self, count: usize) -> f64 {
        count as f64 * self.largest_event_mass
    }

    /// `Σ_j g_j`.
    pub fn total_mass(&self) -> f64 {
        self.mass_before[self.jumps.len()]
    }

    /// Whether all jumps together hold a mass.
    pub fn can_collect(&self, mass: f64) -> bool {
        self.total_mass() >= mass * ENOUGH
    }

    /// `b_j` for each jump. `mass` is at most the total.
    pub fn widths(&self, mass: f64) -> Vec<f64> {
        let mut widths = full_widths(&self.shortest_runs(mass), &self.jumps.times);
        for (jump, width) in widths.iter_mut().enumerate() {
            let floor = 2.0 * self.distance_to_nearest(jump);
            *width = width.max(floor).max(MIN_BANDWIDTH);
        }
        widths
    }

    /// The supremum of `W` over the range. `mass` is at most the total.
    ///
    /// `W` peaks at the range's ends, and wherever a window spans from a jump to the end of the run
    /// that starts with the next one. Where no such run is left, the last jump stands for its end.
    pub fn widest(&self, mass: f64) -> f64 {
        let times = &self.jumps.times;
        let runs = self.shortest_runs(mass);
        let last_time = times[times.len() - 1];
        let mut widest = MIN_BANDWIDTH;
        for (jump, time) in times.iter().enumerate() {
            let end = runs.get(jump + 1).map_or(last_time, |run| run.end);
            widest = widest.max(end - time);
        }
        for width in full_widths(&runs, &self.jumps.range) {
            widest = widest.max(width);
        }
        widest
    }

    /// The shortest run from each jump on, as long as enough mass is left. A later run never ends
    /// earlier, so one sweep finds them all.
    fn shortest_runs(&self, mass: f64) -> Vec<Run> {
        let times = &self.jumps.times;
        let needed = mass * ENOUGH;
        let mut runs = Vec::new();
        let mut last = 0;
        for first in 0..times.len() {
            last = last.max(first);
            while self.mass_before[last + 1] - self.mass_before[first] < needed {
                last += 1;
                if last == times.len() {
                    return runs;
                }
            }
            runs.push(Run {
                start: times[first],
                end: times[last],
            });
        }
        runs
    }

    fn distance_to_nearest(&self, jump: usize) -> f64 {
        let times = &self.jumps.times;
        let mut distance = f64::MAX;
        if jump > 0 {
            distance = times[jump] - times[jump - 1];
        }
        if let Some(next) = times.get(jump + 1) {
            distance = distance.min(next - times[jump]);
        }
        distance
    }
}

/// `W` at rising times. The nearest run is one of the two whose midpoints enclose the time.
fn full_widths(runs: &[Run], rising_times: &[f64]) -> Vec<f64> {
    let mut widths = Vec::with_capacity(rising_times.len());
    let mut later = 0;
    for &time in rising_times {
        while later + 1 < runs.len() && runs[later].has_midpoint_before(time) {
            later += 1;
        }
        let later_radius = runs[later].radius_about(time);
        let earlier_radius = runs[later.saturating_sub(1)].radius_about(time);
        widths.push(2.0 * later_radius.min(earlier_radius));
    }
    widths
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_worked_by_hand() {
        let mut jumps = Jumps::empty([0.0, 10.0]);
        for (time, count) in [(1.0, 1), (2.0, 3), (4.0, 1), (9.0, 1)] {
            jumps.push(time, count, 1.0);
        }
        let neighbours = Neighbours::new(&jumps, Mass::Count);
        // The tie at 2 has its mass at once, so the floor applies: twice the distance to 1.
        assert_eq!(neighbours.widths(2.0), [2.0, 2.0, 4.0, 10.0]);
        // From the end of the range, the second event is 6 away.
        assert_eq!(neighbours.widest(2.0), 12.0);
    }
}
