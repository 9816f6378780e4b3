//! Sorting in little code. The standard sorts are compiled anew for each use, which made up a tenth of the page's size.

use std::cmp::Ordering;

pub trait Arrange<T> {
    /// A stable sort.
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    fn arrange_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.arrange_by(|a, b| key(a).cmp(&key(b)));
    }
}

#[inline(never)]
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<u32> {
    let mut order: Vec<u32> = (0..length as u32).collect();
    order.sort_by(|&a, &b| compare(a as usize, b as usize));
    order
}

impl<T> Arrange<T> for [T] {
    fn arrange_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let mut order = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        for start in 0..order.len() {
            let mut place = start;
            while let source = std::mem::replace(&mut order[place], place as u32) as usize
                && source != start
                && source != place
            {
                self.swap(place, source);
                place = source;
            }
        }
    }
}

pub trait Inserted: Iterator + Sized {
    /// As `collect`, which for a `BTreeMap` would bring a sort of its own.
    fn inserted<C: Default + Extend<Self::Item>>(self) -> C {
        let mut collection = C::default();
        collection.extend(self);
        collection
    }
}

impl<I: Iterator> Inserted for I {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_stable_sort() {
        let mut ours: Vec<(u32, u32)> = (0..500)
            .map(|position| (position * position % 37, position))
            .collect();
        let mut standard = ours.clone();
        ours.arrange_by_key(|pair| pair.0);
        standard.sort_by_key(|pair| pair.0);
        assert_eq!(ours, standard);
    }
}
