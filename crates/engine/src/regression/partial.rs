//! Cox's partial likelihood: Voß (2012), equation (2.13), with a correction for ties.
//!
//! # The likelihood
//!
//! `x`, `w` and `d` are those of [`sample`](super::sample). The *risk set* of an event time `t`
//! holds the segments with `from < t <= to`, and `m` of them end in an event at `t`. Each of these
//! events, `k = 0, ..., m - 1`, is set against a risk set from which a share `f_k` of all `m` has
//! already gone:
//!
//! ```text
//! S   = Σ w  over the risk set       S_x = Σ w x  over the risk set
//! T   = Σ w  over the m events       T_x = Σ w x  over the m events
//! f_k = k / m  (Efron)  or  0  (Breslow)
//! S_k = S - f_k T                    the weight that is left
//! E_k = (S_x - f_k T_x) / S_k        the mean of x under that weight
//! ```
//!
//! A segment meets the baseline hazard `H = Σ_t Σ_k (1 - e f_k) / S_k`, over the event times
//! within it, where `e` is 1 at the time of its event and 0 otherwise. Then
//!
//! ```text
//! loglik      = beta' Σ d x - Σ_t Σ_k ln S_k
//! gradient    = Σ d x - Σ_t Σ_k E_k
//! information = Σ w H x x' - Σ_t Σ_k E_k E_k'
//! ```
//!
//! where a plain `Σ` runs over the segments.
//!
//! # The algorithm
//!
//! No loop runs over both events and segments. An evaluation has three passes:
//!
//! 1. Each segment notes at which event times it enters and leaves the risk set.
//! 2. A running sum of these changes gives `S` and `S_x` at each time, and so all sums over `t`.
//! 3. Each segment takes its `H` as a difference of two cumulative sums.
//!
//! Weights may span many orders of magnitude, so the sums that are later subtracted from are
//! compensated.

use super::Ties;
use super::algebra::{Row, UpperTriangle, add_row, weight_of};
use super::estimation::Purpose;
use super::event_times::{EventTimes, SCALAR, Span, TimeTable, slot_of};
use super::newton::Evaluation;
use super::risk_sums::RiskSums;
use super::sample::{Sample, Segment};
use crate::Result;
use crate::error::require;
use crate::numerics::{Sum, dot};

/// Keeps the three tables together within 1 GB.
const MAX_TABLE_CELLS: u64 = 30_000_000;

/// A segment's part in the risk sets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Membership {
    span: Span,
    /// `w`.
    weight: f64,
}

/// The partial likelihood of one sample, with the tables that its last evaluation left.
///
/// To save memory, the first pass borrows two of the tables, and the second overwrites each
/// row as soon as it has read it.
#[derive(Debug)]
pub(super) struct PartialLikelihood {
    event_times: EventTimes,
    ties: Ties,
    /// The sums of `1 / S_k` and of `E_k / S_k` over `k` and all earlier times.
    /// Between the first two passes: the changes of `S` and `S_x` since the time before.
    cumulative: TimeTable<Sum>,
    /// `Σ_k f_k / S_k` and `Σ_k f_k E_k / S_k`. Between the first two passes: `T` and `T_x`.
    tied: TimeTable<f64>,
    /// `Σ_k E_k / m`. The scalar's slot is not used.
    mean_at_event: TimeTable<f64>,
    /// By the segments' order in the walk. Keeping one saves a search and an exponential. There is
    /// room for only as many as there are pieces, since series can make too many segments to keep.
    memberships: Vec<Membership>,
}

impl PartialLikelihood {
    pub fn new(sample: &Sample<'_>, ties: Ties, purpose: Purpose) -> Result<Self> {
        let event_times = EventTimes::new(sample.event_times());
        let slots = 1 + sample.columns.len();
        require!(
            event_times.len() as u64 * slots as u64 <= MAX_TABLE_CELLS,
            "there are too many event times for so many columns; use {}",
            purpose.full_likelihood()
        );
        Ok(Self {
            cumulative: TimeTable::zeros(&event_times, slots),
            tied: TimeTable::zeros(&event_times, slots),
            mean_at_event: TimeTable::zeros(&event_times, slots),
            memberships: Vec::with_capacity(sample.piece_count()),
            event_times,
            ties,
        })
    }

    pub fn evaluate(&mut self, sample: &Sample<'_>, beta: &[f64]) -> Evaluation {
        self.note_changes(sample, beta);
        let mut evaluation = self.sum_over_times(&sample.event_sum, beta);
        self.walk(sample, beta, |segment, row, Membership { span, weight }| {
            let hazard = self.hazard(segment, span, SCALAR);
            evaluation.information.add_outer(row, weight * hazard);
        });
        evaluation
    }

    /// The first pass: writes the changes of `S` and `S_x`, and `T` and `T_x`.
    fn note_changes(&mut self, sample: &Sample<'_>, beta: &[f64]) {
        self.cumulative.reset();
        self.tied.reset();
        let mut position = 0;
        sample.walk(|segment, row| {
            let weight = weight_of(row, beta);
            let span = self.update_membership(position, segment, weight);
            position += 1;
            self.note_change(segment, span, SCALAR, weight);
            for entry in row {
                self.note_change(segment, span, slot_of(entry.column), weight * entry.value);
            }
        });
    }

    /// Keeps the weight of the segment at this position if there is room, and returns its span.
    #[inline]
    fn update_membership(&mut self, position: usize, segment: &Segment, weight: f64) -> Span {
        if let Some(membership) = self.memberships.get_mut(position) {
            membership.weight = weight;
            return membership.span;
        }
        let span = self.event_times.span_of(segment);
        if self.memberships.len() < self.memberships.capacity() {
            self.memberships.push(Membership { span, weight });
        }
        span
    }

    #[inline]
    fn note_change(&mut self, segment: &Segment, span: Span, slot: usize, amount: f64) {
        self.cumulative[(span.first(), slot)].add(amount);
        self.cumulative[(span.after(), slot)].add(-amount);
        self.tied[(span.last(), slot)] += segment.event_count() * amount;
    }

    /// The second pass: fills the tables, and returns the evaluation but for `Σ w H x x'`.
    fn sum_over_times(&mut self, event_sum: &[f64], beta: &[f64]) -> Evaluation {
        let size = beta.len();
        let mut loglik = Sum::default();
        loglik.add(dot(beta, event_sum));
        let mut gradient = event_sum.to_vec();
        let mut information = UpperTriangle::zeros(size);
        let mut risk_sums = RiskSums::empty(1 + size);
        let mut running = vec![Sum::default(); 1 + size];
        for (time, &events) in self.event_times.counts.iter().enumerate() {
            risk_sums.advance(self.cumulative.row(time), self.tied.row(time));
            self.cumulative.set_row(time, &running);
            let total = risk_sums.total();
            let sums = risk_sums.sum_over_ties(events, self.ties, &mut loglik);
            running[SCALAR].add(sums.one_over_s / total);
            self.tied[(time, SCALAR)] = sums.f_over_s / total;
            for column in 0..size {
                let slot = slot_of(column);
                let mean_sums = risk_sums.sum_means(slot, &sums);
                gradient[column] -= mean_sums.mean;
                self.mean_at_event[(time, slot)] = mean_sums.mean / f64::from(events);
                running[slot].add(mean_sums.mean_over_s / total);
                self.tied[(time, slot)] = mean_sums.f_mean_over_s / total;
                for other in column..size {
                    information[(column, other)] -=
                        risk_sums.sum_products(&mean_sums, slot_of(other));
                }
            }
        }
        self.cumulative.set_row(self.event_times.len(), &running);
        Evaluation {
            loglik: loglik.value(),
            gradient,
            information,
        }
    }

    /// Visits each segment with its part in the risk sets of the last evaluation. `beta` gives the
    /// weights that were not kept.
    #[inline]
    pub fn walk(
        &self,
        sample: &Sample<'_>,
        beta: &[f64],
        mut visit: impl FnMut(&Segment, &Row, Membership),
    ) {
        let mut kept = self.memberships.iter();
        sample.walk(|segment, row| {
            let membership = match kept.next() {
                Some(&membership) => membership,
                None => Membership {
                    span: self.event_times.span_of(segment),
                    weight: weight_of(row, beta),
                },
            };
            visit(segment, row, membership);
        });
    }

    /// A segment's `H` for the scalar's slot. For a column's slot, that component of
    /// `H_x = Σ_t Σ_k (1 - e f_k) E_k / S_k`.
    #[inline]
    fn hazard(&self, segment: &Segment, span: Span, slot: usize) -> f64 {
        let until_start = self.cumulative[(span.first(), slot)];
        let until_end = self.cumulative[(span.after(), slot)];
        let already_gone = segment.event_count() * self.tied[(span.last(), slot)];
        until_end.minus(until_start) - already_gone
    }

    /// Adds a segment's score residual at the last evaluation to `residual`. It is
    ///
    /// ```text
    /// Σ_t Σ_k (x - E_k) (e / m - w (1 - e f_k) / S_k)  =  x (d - w H) + w H_x - d Σ_k E_k / m
    /// ```
    ///
    /// with the last sum at the time of the segment's event.
    #[inline]
    pub fn add_residual(
        &self,
        segment: &Segment,
        row: &Row,
        Membership { span, weight }: Membership,
        residual: &mut [f64],
    ) {
        let surprise = segment.event_count() - weight * self.hazard(segment, span, SCALAR);
        add_row(residual, row, surprise);
        for (column, component) in residual.iter_mut().enumerate() {
            let slot = slot_of(column);
            let mean_at_event = if segment.is_event {
                self.mean_at_event[(span.last(), slot)]
            } else {
                0.0
            };
            *component += weight * self.hazard(segment, span, slot) - mean_at_event;
        }
    }

    /// `Σ_t Σ_k 1 / S_k` at the last evaluation, over the event times up to and including a time
    /// in ticks. It is the cumulative baseline where the scaled columns are 0.
    pub fn cumulative_baseline(&self, time: i64) -> f64 {
        self.cumulative[(self.event_times.count_until(time), SCALAR)].value()
    }
}
