//! Sorting the actions, and choosing among those of one obligor at one time.

use std::ops::Range;

use super::Actions;

/// One action for each obligor and time, sorted by both, in columns.
#[derive(Debug, Clone)]
pub(super) struct Settled {
    /// Where each obligor's actions begin, and where the last one's end.
    offsets: Vec<u32>,
    pub times: Vec<f64>,
    pub states: Vec<u8>,
    /// Each action's position among the pushed ones.
    pub sources: Vec<u32>,
    /// The positions among the pushed actions of those that gave way to another.
    pub superseded: Vec<u32>,
    /// How many of the superseded actions disagree with the one that stands.
    pub conflicts: usize,
    pub newest_first: bool,
}

impl Settled {
    /// `default` is the state that wins a tie.
    pub fn new(actions: Actions, default: u8) -> Self {
        let mut settled = Self::sorted(actions);
        settled.settle_ties(default);
        settled
    }

    pub fn obligor_count(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The positions of an obligor's actions in the columns.
    #[inline]
    pub fn positions_of(&self, obligor: usize) -> Range<usize> {
        self.offsets[obligor] as usize..self.offsets[obligor + 1] as usize
    }

    /// Whose action this is. The search goes forwards from the obligor `earliest`, so that a sweep
    /// over the actions passes each obligor once.
    #[inline]
    pub fn obligor_of(&self, action: usize, earliest: usize) -> usize {
        let ends = self.offsets[earliest + 1..].iter();
        earliest + ends.take_while(|&&end| end as usize <= action).count()
    }

    /// Ties keep the order of pushing. Most files are sorted already, and then nothing is copied.
    fn sorted(mut actions: Actions) -> Self {
        let is_sorted = actions.is_sorted();
        let newest_first = if is_sorted {
            // No time falls, so there is nothing to judge.
            actions.newest_first.unwrap_or(false)
        } else {
            actions.judge_newest_first()
        };
        let offsets = offsets(&actions);
        // The offsets say all that the obligors' column does, so the sources take its place.
        let mut sources = actions.obligors;
        let mut times = actions.times;
        let mut states = actions.states;
        if is_sorted {
            for (position, source) in sources.iter_mut().enumerate() {
                *source = position as u32;
            }
        } else {
            sources = sorted_positions(&sources, &offsets, &times);
            times = rearranged(&times, &sources);
            states = rearranged(&states, &sources);
        }
        Self {
            offsets,
            times,
            states,
            sources,
            superseded: Vec::new(),
            conflicts: 0,
            newest_first,
        }
    }

    /// Keeps one of each obligor's actions at one time.
    fn settle_ties(&mut self, default: u8) {
        let mut losers = Vec::new();
        let mut obligor = 0;
        let mut searched = 0;
        // Equal neighbours are rare, so they are looked for without regard to obligors.
        while let Some(first) = next_equal_neighbours(&self.times, searched) {
            obligor = self.obligor_of(first, obligor);
            let times = &self.times[first..self.positions_of(obligor).end];
            let tie_end = first + times.iter().take_while(|&&time| time == times[0]).count();
            let winner = self.winner(first..tie_end, default);
            for action in first..tie_end {
                if action != winner {
                    losers.push(action);
                    self.superseded.push(self.sources[action]);
                }
                if self.states[action] != self.states[winner] {
                    self.conflicts += 1;
                }
            }
            searched = tie_end;
        }
        self.remove(&losers);
    }

    /// The action that stands among tied ones: the latest default, or else the latest of all.
    fn winner(&self, tied: Range<usize>, default: u8) -> usize {
        let is_default = |&action: &usize| self.states[action] == default;
        if self.newest_first {
            tied.clone().find(is_default).unwrap_or(tied.start)
        } else {
            tied.clone().rfind(is_default).unwrap_or(tied.end - 1)
        }
    }

    /// Removes the actions at rising positions.
    fn remove(&mut self, positions: &[usize]) {
        remove_from(&mut self.times, positions);
        remove_from(&mut self.states, positions);
        remove_from(&mut self.sources, positions);
        let mut removed_before = 0;
        for offset in &mut self.offsets {
            removed_before += positions[removed_before..]
                .iter()
                .take_while(|&&position| position < *offset as usize)
                .count();
            *offset -= removed_before as u32;
        }
    }
}

/// Where each obligor's actions begin once they are sorted, and where the last one's end.
fn offsets(actions: &Actions) -> Vec<u32> {
    let mut offsets = vec![0_u32; actions.obligor_count() + 1];
    for &obligor in &actions.obligors {
        offsets[obligor as usize + 1] += 1;
    }
    for obligor in 1..offsets.len() {
        offsets[obligor] += offsets[obligor - 1];
    }
    offsets
}

/// A counting sort by obligor, and then a sort by time. Ties keep their order.
fn sorted_positions(obligors: &[u32], offsets: &[u32], times: &[f64]) -> Vec<u32> {
    let mut free_slots = offsets.to_vec();
    let mut positions = vec![0_u32; obligors.len()];
    for (position, &obligor) in obligors.iter().enumerate() {
        let slot = &mut free_slots[obligor as usize];
        positions[*slot as usize] = position as u32;
        *slot += 1;
    }
    for &[start, end] in offsets.array_windows() {
        positions[start as usize..end as usize]
            .sort_by(|&a, &b| times[a as usize].total_cmp(&times[b as usize]));
    }
    positions
}

fn rearranged<T: Copy>(column: &[T], positions: &[u32]) -> Vec<T> {
    positions
        .iter()
        .map(|&position| column[position as usize])
        .collect()
}

/// The first position from `start` on whose time equals the next one.
fn next_equal_neighbours(times: &[f64], start: usize) -> Option<usize> {
    let mut neighbours = times[start..].array_windows();
    let distance = neighbours.position(|[time, next]| time == next)?;
    Some(start + distance)
}

/// Removes the entries at rising positions, and moves each of the others once at most.
fn remove_from<T: Copy>(column: &mut Vec<T>, positions: &[usize]) {
    for (removed, &position) in positions.iter().enumerate() {
        let next_gap = positions.get(removed + 1).copied().unwrap_or(column.len());
        column.copy_within(position + 1..next_gap, position - removed);
    }
    column.truncate(column.len() - positions.len());
}
