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
    pub fn push(&mut self, obligor: u32, time: f64, state: Option<usize>) {
        self.obligors.push(obligor);
        self.times.push(time + 0.0);
        self.cover(time);
        // An absurd state must stay outside every scale, and must not turn into a withdrawal.
        self.states.push(state.map_or(WITHDRAWN, |state| state.min(usize::from(WITHDRAWN) - 1) as u8));
    }

    /// Counts a time as a date of the source although nothing happens then. The default window includes it.
    pub fn cover(&mut self, time: f64) {
        self.span = [self.span[0].min(time), self.span[1].max(time)];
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

    pub(super) fn settle(mut self, default: u8) -> Settled {
        let mut settled = Settled { newest_first: self.judge_newest_first(), ..Settled::default() };
        let Self { obligors, times, states, .. } = self;
        let (offsets, mut order) = group_by_obligor(obligors);
        let time = |source: u32| times[source as usize];
        for bounds in offsets.windows(2) {
            order[bounds[0] as usize..bounds[1] as usize].sort_by(|&a, &b| time(a).total_cmp(&time(b)));
        }
        settled.sources.reserve(order.len());
        for bounds in offsets.windows(2) {
            settled.offsets.push(settled.sources.len() as u32);
            for tied in order[bounds[0] as usize..bounds[1] as usize].chunk_by(|&a, &b| time(a) == time(b)) {
                let stands = if let [only] = tied { *only } else { settled.settle_tie(tied, &states, default) };
                settled.sources.push(stands);
            }
        }
        drop(order);
        settled.offsets.push(settled.sources.len() as u32);
        settled.times = settled.sources.iter().map(|&source| time(source)).collect();
        settled.states = settled.sources.iter().map(|&source| states[source as usize]).collect();
        settled
    }
}

impl Settled {
    fn settle_tie(&mut self, tied: &[u32], states: &[u8], default: u8) -> u32 {
        let state = |source: u32| states[source as usize];
        let lateness = |source: u32| if self.newest_first { u32::MAX - source } else { source };
        let stands = tied.iter().copied().max_by_key(|&source| (state(source) == default, lateness(source)));
        let stands = stands.unwrap_or_default();
        self.superseded.extend(tied.iter().filter(|&&source| source != stands));
        self.conflicts += tied.iter().filter(|&&source| state(source) != state(stands)).count();
        stands
    }
}

/// A stable counting sort: the offsets of the obligors, and the positions of their actions.
fn group_by_obligor(obligors: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let count = obligor_count(&obligors);
    let mut offsets = vec![0_u32; count + 1];
    for &obligor in &obligors {
        offsets[obligor as usize + 1] += 1;
    }
    for obligor in 0..count {
        offsets[obligor + 1] += offsets[obligor];
    }
    let mut next = offsets.clone();
    let mut order = vec![0_u32; obligors.len()];
    for (source, &obligor) in obligors.iter().enumerate() {
        order[next[obligor as usize] as usize] = source as u32;
        next[obligor as usize] += 1;
    }
    (offsets, order)
}

fn obligor_count(obligors: &[u32]) -> usize {
    obligors.iter().max().map_or(0, |&last| last as usize + 1)
}
