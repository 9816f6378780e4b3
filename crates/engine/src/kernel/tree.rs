//! A balanced tree of local moments, which makes a fixed-bandwidth estimate cost O(log m) a point.
//!
//! Each node keeps its moments about its own centre. Global prefix sums would be simpler, but cancel disastrously.

use std::ops::Range;

use super::Kernel;
use super::jumps::Jumps;
use super::shape::{Series, TERMS, times_line};
use super::smoother::{Sums, Window};

const LEAF_SIZE: usize = 64;

#[derive(Debug)]
struct Node {
    jumps: Range<usize>,
    children: Option<[usize; 2]>,
    centre: f64,
    half_width: f64,
    /// Sums of w xⁿ and v xⁿ, where x = (s - centre) / half_width lies in [-1, 1].
    weights: Series,
    variances: Series,
}

/// Children come before their parents, so the root is last.
#[derive(Debug)]
pub(super) struct MomentTree(Vec<Node>);

enum Overlap {
    Outside,
    Smooth,
    Kinked,
}

impl MomentTree {
    pub fn new(jumps: &Jumps) -> Self {
        let mut tree = Self(Vec::new());
        if jumps.len() > 0 {
            tree.grow(jumps, 0..jumps.len());
        }
        tree
    }

    fn grow(&mut self, jumps: &Jumps, span: Range<usize>) -> usize {
        let (first, last) = (jumps.times[span.start], jumps.times[span.end - 1]);
        let mut node = Node {
            jumps: span.clone(),
            children: None,
            centre: (first + last) / 2.0,
            half_width: ((last - first) / 2.0).max(f64::MIN_POSITIVE),
            weights: [0.0; TERMS],
            variances: [0.0; TERMS],
        };
        if span.len() <= LEAF_SIZE {
            span.for_each(|jump| node.take_jump(jumps, jump));
        } else {
            let middle = span.start + span.len() / 2;
            let children = [
                self.grow(jumps, span.start..middle),
                self.grow(jumps, middle..span.end),
            ];
            children
                .iter()
                .for_each(|&child| node.take_child(&self.0[child]));
            node.children = Some(children);
        }
        self.0.push(node);
        self.0.len() - 1
    }

    pub fn sums(&self, jumps: &Jumps, window: &Window, width: f64) -> Sums {
        let mut sums = Sums::default();
        if let Some(root) = self.0.last() {
            self.descend(root, jumps, window, width, &mut sums);
        }
        sums
    }

    fn descend(&self, node: &Node, jumps: &Jumps, window: &Window, width: f64, sums: &mut Sums) {
        let mut reached = [0.0; 3];
        let (mut count, mut smooth) = (0, true);
        for &centre in window.centres() {
            match node.overlap(jumps, window.kernel, centre, width) {
                Overlap::Outside => continue,
                Overlap::Kinked => smooth = false,
                Overlap::Smooth => {}
            }
            reached[count] = centre;
            count += 1;
        }
        if count == 0 {
            return;
        }
        if smooth && node.jumps.len() > 8 {
            node.add_expansion(window, &reached[..count], width, sums);
        } else if let Some(children) = node.children {
            children
                .iter()
                .for_each(|&child| self.descend(&self.0[child], jumps, window, width, sums));
        } else {
            node.jumps
                .clone()
                .for_each(|jump| sums.add(jumps, jump, window.weight(jumps.times[jump], width)));
        }
    }
}

impl Node {
    fn take_jump(&mut self, jumps: &Jumps, jump: usize) {
        let x = (jumps.times[jump] - self.centre) / self.half_width;
        let mut power = 1.0;
        for (weight, variance) in self.weights.iter_mut().zip(&mut self.variances) {
            *weight += jumps.weights[jump] * power;
            *variance += jumps.variances[jump] * power;
            power *= x;
        }
    }

    /// The binomial shift from the child's variable to this node's.
    fn take_child(&mut self, child: &Self) {
        let mut power = [0.0; TERMS];
        power[0] = 1.0;
        for (weight, variance) in self.weights.iter_mut().zip(&mut self.variances) {
            *weight += dot(&power, &child.weights);
            *variance += dot(&power, &child.variances);
            times_line(
                &mut power,
                (child.centre - self.centre) / self.half_width,
                child.half_width / self.half_width,
            );
        }
    }

    fn overlap(&self, jumps: &Jumps, kernel: Kernel, centre: f64, width: f64) -> Overlap {
        let high = (centre - jumps.times[self.jumps.start]) / width;
        let low = (centre - jumps.times[self.jumps.end - 1]) / width;
        let reach = kernel.reach();
        if low > reach || high < -reach {
            return Overlap::Outside;
        }
        let has_kink =
            low < -reach || high > reach || (kernel == Kernel::Triangle && low < 0.0 && high > 0.0);
        // Far out the Gaussian falls so fast that its series needs a narrower node to keep relative precision.
        let converges = kernel.is_polynomial()
            || self.half_width * high.abs().max(low.abs()).max(3.0) <= 0.75 * width;
        if has_kink || !converges {
            Overlap::Kinked
        } else {
            Overlap::Smooth
        }
    }

    fn add_expansion(&self, window: &Window, centres: &[f64], width: f64, sums: &mut Sums) {
        let scale = -self.half_width / width;
        let mut series = [0.0; TERMS];
        for centre in centres {
            let u = (centre - self.centre) / width;
            let mut own = window.kernel.expand(u, scale);
            times_line(
                &mut own,
                (window.tilt[0] + window.tilt[1] * u) / width,
                window.tilt[1] * scale / width,
            );
            series
                .iter_mut()
                .zip(own)
                .for_each(|(sum, term)| *sum += term);
        }
        sums.estimate += dot(&series, &self.weights);
        let square = series
            .iter()
            .enumerate()
            .map(|(power, term)| term * dot(&series, &self.variances[power..]));
        sums.variance += square.sum::<f64>();
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
