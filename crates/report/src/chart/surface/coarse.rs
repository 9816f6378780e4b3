//! A surface on as few of its rows and columns as a picture can tell apart.

use notch::words::grouped;

use super::Surface;

/// The most values of a parameter from above, where a cell is then about four pixels wide.
const MOST_VALUES_FROM_ABOVE: usize = 101;
/// A relief is smaller, and is drawn anew at each step of a turn.
const MOST_VALUES_IN_RELIEF: usize = 51;

impl Surface {
    /// On evenly picked rows and columns. The outermost stay, and so does the highest point.
    pub(in crate::chart) fn coarsened(&self) -> Self {
        let most = if self.is_in_relief() {
            MOST_VALUES_IN_RELIEF
        } else {
            MOST_VALUES_FROM_ABOVE
        };
        let [xs, ys] = &self.grid;
        let [top_column, top_row] = self.highest_point();
        let columns = picks(xs.len(), most, top_column);
        let rows = picks(ys.len(), most, top_row);
        let heights = rows.iter().map(|&row| picked(&self.heights[row], &columns));
        Self {
            names: self.names.clone(),
            grid: [picked(xs, &columns), picked(ys, &rows)],
            heights: heights.collect(),
            contours: self.contours.clone(),
            ..*self
        }
    }

    /// Such as `41 × 41`.
    pub(in crate::chart) fn size_in_words(&self) -> String {
        let [columns, rows] = self.grid.each_ref().map(|values| grouped(values.len()));
        format!("{columns} × {rows}")
    }

    /// Its column and its row.
    fn highest_point(&self) -> [usize; 2] {
        let mut point = [0, 0];
        let mut highest = None;
        for (row, heights) in self.heights.iter().enumerate() {
            for (column, &height) in heights.iter().enumerate() {
                if height > highest {
                    point = [column, row];
                    highest = height;
                }
            }
        }
        point
    }
}

/// At most `most` evenly spaced positions below `count`, from the first to the last. `wanted` takes
/// the place of the nearest inner one.
fn picks(count: usize, most: usize, wanted: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    let step = (count - 1) as f64 / (most - 1) as f64;
    let position = |pick: usize| (pick as f64 * step).round() as usize;
    let mut positions: Vec<usize> = (0..most).map(position).collect();
    if !positions.contains(&wanted) {
        let nearest = (wanted as f64 / step).round() as usize;
        positions[nearest.clamp(1, most - 2)] = wanted;
    }
    positions
}

fn picked<T: Copy>(values: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&position| values[position]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_rise_from_end_to_end_and_hold_the_wanted_one() {
        for count in [52, 53, 77, 102, 402] {
            for wanted in 0..count {
                let positions = picks(count, 51, wanted);
                assert_eq!(positions.len(), 51);
                assert_eq!((positions[0], positions[50]), (0, count - 1));
                assert!(positions.is_sorted_by(|a, b| a < b) && positions.contains(&wanted));
            }
        }
    }

    #[test]
    fn a_coarse_surface_has_true_heights_and_the_top() {
        let values: Vec<f64> = (0..1001).map(f64::from).collect();
        let height = |x: f64, y: f64| Some(-(x - 333.0).powi(2) - 2.0 * (y - 4.0).powi(2));
        let row = |&y: &f64| values.iter().map(|&x| height(x, y)).collect();
        let surface = Surface {
            names: ["x", "y"].map(String::from),
            grid: [values.clone(), values.clone()],
            heights: values.iter().map(row).collect(),
            contours: Vec::new(),
            peak: None,
            angles: None,
        };
        let coarse = surface.coarsened();
        assert_eq!(coarse.size_in_words(), "101 × 101");
        let [xs, ys] = &coarse.grid;
        for (&y, heights) in ys.iter().zip(&coarse.heights) {
            assert!(xs.iter().map(|&x| height(x, y)).eq(heights.iter().copied()));
        }
        let [column, row] = coarse.highest_point();
        assert_eq!((xs[column], ys[row]), (333.0, 4.0));
        // The grid is no longer even, and the estimate must still be drawn at its point.
        assert_eq!(coarse.x_axis().position_of(333.0), column as f64);
        assert_eq!(coarse.y_axis().value_at(row as f64), 4.0);
    }
}
