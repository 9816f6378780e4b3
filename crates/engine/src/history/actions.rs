//! Rating actions in any order, and how they are sorted and settled.

use super::TimeUnit;

/// The state of an action that ends observation.
pub(crate) const WITHDRAWN: u8 = u8::MAX;

/// Rating actions in the order of their source, from which a [`History`](super::History) is built.
#[derive(Debug, Clone)]
pub struct Actions {
    pub(super) unit: TimeUnit,
    pub(super) obligors: Vec<u32>,
    pub(super) times: Vec<f64>,
    pub(super) states: Vec<u8>,
    pub(super) span: [f64; 2],
    newest_first: Option<bool>,
}

/// One action per obligor and time, sorted by both.
#[derive(Debug, Clone, Default)]
pub(super) struct Settled {
    /// Where each obligor's actions begin, and where the last one's end.
    pub offsets: Vec<u32>,
    pub times: Vec<f64>,
    pub states: Vec<u8>,
    /// Each action's position among the pushed ones.
    pub sources: Vec<u32>,
    pub superseded: Vec<u32>,
    /// How many of the superseded actions disagree with the one that stands.
    pub conflicts: usize,
    pub newest_first: bool,
}

impl Actions {
    pub fn new(unit: TimeUnit) -> Self {
        Self::with_capacity(unit, 0)
    }

    pub fn with_capacity(unit: TimeUnit, actions: usize) -> Self {
        Self {
            unit,
            obligors: Vec::with_capacity(actions),
            times: Vec::with_capacity(actions),
            states: Vec::with_capacity(actions),
            span: [f64::MAX, f64::MIN],
            newest_first: None,
        }
    }

    /// Adds an action. Obligors are numbered from 0, `state` is a position in the scale, and `None` a withdrawal.
    #[inline]
    pub fn push(&mut self, obligor: u32, time: f64, state: Option<usize>) {
        self.obligors.push(obligor);
        self.times.push(time + 0.0);
        self.cover(time);
        // An absurd state must stay outside every scale, and must not turn into a withdrawal.
        self.states.push(state.map_or(WITHDRAWN, |state| {
            state.min(usize::from(WITHDRAWN) - 1) as u8
        }));
    }

    /// Counts a time as a date of the source although nothing happens then. The default window includes it.
    #[inline]
    pub fn cover(&mut self, time: f64) {
        if time < self.span[0] || time > self.span[1] {
            self.span = [self.span[0].min(time), self.span[1].max(time)];
        }
    }

    /// Says that of two actions at one time the one pushed later is the later one, whatever the order of the rest.
    pub fn declare_oldest_first(&mut self) {
        self.newest_first = Some(false);
    }

    /// Whether, from each action to its obligor's next, the time falls more often than it rises.
    /// Actions pushed after this call do not change the verdict.
    pub fn judge_newest_first(&mut self) -> bool {
        *self.newest_first.get_or_insert_with(|| {
            let mut previous = vec![f64::NAN; obligor_count(&self.obligors)];
            let mut falls = 0_i64;
            for (&obligor, &time) in self.obligors.iter().zip(&self.times) {
                let before = std::mem::replace(&mut previous[obligor as usize], time);
                falls += i64::from(time < before) - i64::from(time > before);
            }
            falls > 0
        })
    }

    /// Most files are sorted already, and then nothing is copied.
    pub(super) fn settle(mut self, default: u8) -> Settled {
        let follows = |next: usize| {
            (self.obligors[next - 1] < self.obligors[next])
                | ((self.obligors[next - 1] == self.obligors[next])
                    & (self.times[next - 1] <= self.times[next]))
        };
        let is_sorted = (1..self.times.len()).all(follows);
        let newest_first = if is_sorted {
            self.newest_first.unwrap_or(false)
        } else {
            self.judge_newest_first()
        };
        let Self {
            obligors,
            mut times,
            mut states,
            ..
        } = self;
        let offsets = offsets(&obligors);
        let mut sources = obligors;
        if is_sorted {
            sources
                .iter_mut()
                .zip(0..)
                .for_each(|(source, position)| *source = position);
        } else {
            sources = sorted_positions(&sources, &offsets, &times);
            times = sources
                .iter()
                .map(|&source| times[source as usize])
                .collect();
            states = sources
                .iter()
                .map(|&source| states[source as usize])
                .collect();
        }
        let mut settled = Settled {
            offsets,
            times,
            states,
            sources,
            newest_first,
            ..Settled::default()
        };
        settled.settle_ties(default);
        settled
    }
}

impl Settled {
    /// Keeps one of each obligor's actions at one time.
    fn settle_ties(&mut self, default: u8) {
        let Self {
            offsets,
            times,
            states,
            sources,
            superseded,
            conflicts,
            newest_first,
        } = self;
        let (mut gone, mut next, mut obligor) = (Vec::new(), 1, 0);
        // Equal neighbours are rare, so they are looked for without regard to obligors.
        while let Some(step) = times
            .get(next - 1..)
            .and_then(|rest| rest.array_windows().position(|[a, b]| a == b))
        {
            let first = next - 1 + step;
            obligor += offsets[obligor + 1..]
                .iter()
                .take_while(|&&offset| offset as usize <= first)
                .count();
            let tied = first
                ..first
                    + times[first..offsets[obligor + 1] as usize]
                        .iter()
                        .take_while(|&&time| time == times[first])
                        .count();
            let lateness = |action: usize| {
                if *newest_first {
                    usize::MAX - action
                } else {
                    action
                }
            };
            let stands = tied
                .clone()
                .max_by_key(|&action| (states[action] == default, lateness(action)))
                .unwrap_or(first);
            gone.extend(tied.clone().filter(|&action| action != stands));
            *conflicts += states[tied.clone()]
                .iter()
                .filter(|&&state| state != states[stands])
                .count();
            next = tied.end + 1;
        }
        superseded.extend(gone.iter().map(|&action| sources[action]));
        remove(times, &gone);
        remove(states, &gone);
        remove(sources, &gone);
        let mut before = 0;
        for offset in offsets {
            before += gone[before..]
                .iter()
                .take_while(|&&action| action < *offset as usize)
                .count();
            *offset -= before as u32;
        }
    }
}

/// The positions rise.
fn remove<T: Copy>(values: &mut Vec<T>, positions: &[usize]) {
    for (count, &position) in positions.iter().enumerate() {
        let end = positions.get(count + 1).copied().unwrap_or(values.len());
        values.copy_within(position + 1..end, position - count);
    }
    values.truncate(values.len() - positions.len());
}

/// Where each obligor's actions begin once they are sorted, and where the last one's end.
fn offsets(obligors: &[u32]) -> Vec<u32> {
    let mut offsets = vec![0_u32; obligor_count(obligors) + 1];
    for &obligor in obligors {
        offsets[obligor as usize + 1] += 1;
    }
    for obligor in 1..offsets.len() {
        offsets[obligor] += offsets[obligor - 1];
    }
    offsets
}

/// A counting sort by obligor, and then a sort by time. Ties keep their order.
fn sorted_positions(obligors: &[u32], offsets: &[u32], times: &[f64]) -> Vec<u32> {
    let (mut next, mut order) = (offsets.to_vec(), vec![0_u32; obligors.len()]);
    for (source, &obligor) in obligors.iter().enumerate() {
        order[next[obligor as usize] as usize] = source as u32;
        next[obligor as usize] += 1;
    }
    for &[from, to] in offsets.array_windows() {
        order[from as usize..to as usize]
            .sort_by(|&a, &b| times[a as usize].total_cmp(&times[b as usize]));
    }
    order
}

fn obligor_count(obligors: &[u32]) -> usize {
    obligors.iter().max().map_or(0, |&last| last as usize + 1)
}
