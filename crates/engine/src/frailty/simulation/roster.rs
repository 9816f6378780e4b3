//! Turns the moves of a portfolio into the rating histories of its obligors.

use super::portfolio::Move;
use crate::random::{Draw, Random};

/// Who is in which grade, and the rows of the history so far.
pub(super) struct Roster {
    /// The ids in each grade but default.
    members: Vec<Vec<u32>>,
    /// The id, the time and the rating of each action.
    pub rows: Vec<(u32, f64, String)>,
}

impl Roster {
    /// Numbers the obligors from 1, beginning in the best grade.
    pub fn new(sizes: &[usize]) -> Self {
        let mut members = Vec::with_capacity(sizes.len());
        let mut first_id = 1;
        for &size in sizes {
            let end_id = first_id + size as u32;
            members.push((first_id..end_id).collect());
            first_id = end_id;
        }
        Self {
            members,
            rows: Vec::new(),
        }
    }

    fn rating(&self, grade: usize) -> String {
        if grade == self.members.len() {
            "D".to_owned()
        } else {
            format!("R{}", grade + 1)
        }
    }

    /// Writes a row for each obligor who has not defaulted.
    pub fn write_everyone(&mut self, time: f64) {
        for (grade, ids) in self.members.iter().enumerate() {
            let rating = self.rating(grade);
            for &id in ids {
                self.rows.push((id, time, rating.clone()));
            }
        }
    }

    /// Draws the obligor who makes a move, and writes its row.
    pub fn move_one(&mut self, Move { time, from, to }: Move, random: &mut Random) {
        let candidates = &mut self.members[from];
        let position = random.index(candidates.len());
        let id = candidates.swap_remove(position);
        if let Some(ids) = self.members.get_mut(to) {
            ids.push(id);
        }
        self.rows.push((id, time, self.rating(to)));
    }
}
