//! A balanced tree of local moments, with which a fixed-bandwidth estimate from `m` jumps costs
//! `O(log m)` a point.
//!
//! A node covers a run of jumps, and measures their times `s_j` on a scale that fits it:
//! `x_j = (s_j - centre) / half_width` lies in `[-1, 1]`. It keeps the moments
//!
//! ```text
//! W_n = Σ_j w_j x_jⁿ,    V_n = Σ_j v_j x_jⁿ,    n = 0, ..., 16
//! ```
//!
//! which depend on neither kernel nor bandwidth. If the corrected kernel has no kink within the
//! node, it is a series `k = Σ_n a_n xⁿ` there, and the node's jumps need not be visited:
//!
//! ```text
//! Σ_j w_j k_j = Σ_n a_n W_n,    Σ_j v_j k_j² = Σ_n a_n Σ_i a_i V_(n+i)
//! ```
//!
//! Differences of global prefix sums of `w sⁿ` would be simpler, but lose all their digits when
//! the bandwidth is small beside the times.

use std::ops::Range;

use super::Kernel;
use super::jumps::Jumps;
use super::series::{Series, TERMS, line, multiply_by_line, sum_by_moments};
use super::smoother::Sums;
use super::window::{MAX_CENTRES, Window};

/// The most jumps in a leaf. Smaller leaves would cost memory, and larger ones time at each kink.
const LEAF_SIZE: usize = 64;

/// So few jumps are summed faster one by one than by a series.
const FEW_JUMPS: usize = 8;

/// A series that does not end needs `half_width |u| <= 0.75 b` throughout the node to keep its
/// relative precision, since the Gaussian falls ever faster as `|u|` grows.
const CONVERGENCE_LIMIT: f64 = 0.75;

/// A smaller `|u|` counts as this in that condition, so that `half_width <= b / 4` everywhere.
const LEAST_DISTANCE: f64 = 3.0;

#[derive(Debug)]
pub(super) struct MomentTree {
    /// Children come before their parents, so the root is last.
    nodes: Vec<Node>,
}

#[derive(Debug)]
struct Node {
    /// The positions of its jumps.
    span: Range<usize>,
    /// Positions among the nodes. A leaf has none.
    children: Option<[usize; 2]>,
    centre: f64,
    half_width: f64,
    /// `W_n`.
    weight_moments: Series,
    /// `V_n`.
    variance_moments: Series,
}

/// What stays the same during one descent.
struct Query<'a> {
    jumps: &'a Jumps,
    window: &'a Window,
    width: f64,
}

/// How the kernel about one centre meets a node.
enum Overlap {
    /// It is 0 at all the node's jumps.
    Outside,
    /// One series describes it throughout the node.
    Smooth,
    /// It has a kink within the node, or its series would converge too slowly.
    Rough,
}

impl MomentTree {
    pub fn new(jumps: &Jumps) -> Self {
        let mut tree = Self { nodes: Vec::new() };
        if jumps.len() > 0 {
            tree.grow(jumps, 0..jumps.len());
        }
        tree
    }

    /// Adds the subtree over some jumps, and returns the position of its root.
    fn grow(&mut self, jumps: &Jumps, span: Range<usize>) -> usize {
        let mut node = Node::without_moments(jumps, span.clone());
        if span.len() <= LEAF_SIZE {
            for jump in span {
                node.add_jump(jumps, jump);
            }
        } else {
            let middle = span.start + span.len() / 2;
            let left = self.grow(jumps, span.start..middle);
            let right = self.grow(jumps, middle..span.end);
            node.add_child(&self.nodes[left]);
            node.add_child(&self.nodes[right]);
            node.children = Some([left, right]);
        }
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The sums in one window. `jumps` are those from which the tree was built.
    pub fn sums(&self, jumps: &Jumps, window: &Window, width: f64) -> Sums {
        let query = Query {
            jumps,
            window,
            width,
        };
        let mut sums = Sums::default();
        if let Some(root) = self.nodes.last() {
            self.descend(root, &query, &mut sums);
        }
        sums
    }

    /// Adds a node's jumps to the sums: by a series if it can, else by its children or one by one.
    fn descend(&self, node: &Node, query: &Query<'_>, sums: &mut Sums) {
        // The centres whose kernels reach the node. An array spares an allocation at each node.
        let mut reaching = [0.0; MAX_CENTRES];
        let mut reaching_count = 0;
        let mut is_smooth = true;
        for &centre in query.window.centres() {
            match node.overlap(query, centre) {
                Overlap::Outside => continue,
                Overlap::Rough => is_smooth = false,
                Overlap::Smooth => {}
            }
            reaching[reaching_count] = centre;
            reaching_count += 1;
        }
        if reaching_count == 0 {
            return;
        }

        if is_smooth && node.span.len() > FEW_JUMPS {
            let series = node.kernel_series(query, &reaching[..reaching_count]);
            node.add_by_series(&series, sums);
        } else if let Some([left, right]) = node.children {
            self.descend(&self.nodes[left], query, sums);
            self.descend(&self.nodes[right], query, sums);
        } else {
            for jump in node.span.clone() {
                let kernel_value = query.window.at(query.jumps.times[jump], query.width);
                sums.add(query.jumps, jump, kernel_value);
            }
        }
    }
}

impl Node {
    fn without_moments(jumps: &Jumps, span: Range<usize>) -> Self {
        let first = jumps.times[span.start];
        let last = jumps.times[span.end - 1];
        Self {
            span,
            children: None,
            centre: (first + last) / 2.0,
            // A lone jump gets x = 0, not 0 / 0.
            half_width: ((last - first) / 2.0).max(f64::MIN_POSITIVE),
            weight_moments: [0.0; TERMS],
            variance_moments: [0.0; TERMS],
        }
    }

    fn add_jump(&mut self, jumps: &Jumps, jump: usize) {
        let position = (jumps.times[jump] - self.centre) / self.half_width;
        let weight = jumps.weights[jump];
        let variance = jumps.variances[jump];
        let mut monomial = 1.0;
        for power in 0..TERMS {
            self.weight_moments[power] += weight * monomial;
            self.variance_moments[power] += variance * monomial;
            monomial *= position;
        }
    }

    /// This node's `x` is `shift + scale y` in the child's variable `y`, so each `xⁿ` is a series
    /// in `y`, which the child's moments can sum.
    fn add_child(&mut self, child: &Self) {
        let shift = (child.centre - self.centre) / self.half_width;
        let scale = child.half_width / self.half_width;
        let mut monomial = line(1.0, 0.0);
        for power in 0..TERMS {
            self.weight_moments[power] += sum_by_moments(&monomial, &child.weight_moments);
            self.variance_moments[power] += sum_by_moments(&monomial, &child.variance_moments);
            multiply_by_line(&mut monomial, shift, scale);
        }
    }

    fn overlap(&self, query: &Query<'_>, centre: f64) -> Overlap {
        let kernel = query.window.kernel;
        let reach = kernel.reach();
        // The kernel's argument u = (centre - s) / b falls from the first jump to the last.
        let highest = (centre - query.jumps.times[self.span.start]) / query.width;
        let lowest = (centre - query.jumps.times[self.span.end - 1]) / query.width;
        if lowest > reach || highest < -reach {
            return Overlap::Outside;
        }

        let holds_edge = lowest < -reach || highest > reach;
        let holds_peak = kernel == Kernel::Triangle && lowest < 0.0 && highest > 0.0;
        if holds_edge || holds_peak {
            return Overlap::Rough;
        }
        let distance = highest.abs().max(lowest.abs()).max(LEAST_DISTANCE);
        if kernel.is_polynomial() || self.half_width * distance <= CONVERGENCE_LIMIT * query.width {
            Overlap::Smooth
        } else {
            Overlap::Rough
        }
    }

    /// The corrected kernel `k = Σ_c (α + β u) K(u) / b` as a series in this node's `x`. The
    /// centres are added up here because the variance needs the square of their sum.
    fn kernel_series(&self, query: &Query<'_>, centres: &[f64]) -> Series {
        let Window { kernel, tilt, .. } = *query.window;
        let width = query.width;
        // Within the node u = middle + scale x.
        let scale = -self.half_width / width;
        let mut total = [0.0; TERMS];
        for centre in centres {
            let middle = (centre - self.centre) / width;
            let mut series = kernel.expand(middle, scale);
            let constant = tilt.at(middle) / width;
            let slope = tilt.slope * scale / width;
            multiply_by_line(&mut series, constant, slope);
            for (sum, term) in total.iter_mut().zip(series) {
                *sum += term;
            }
        }
        total
    }

    /// Adds `Σ_n a_n W_n` and `Σ_n a_n Σ_i a_i V_(n+i)`, where the `a_n` are the series.
    fn add_by_series(&self, series: &Series, sums: &mut Sums) {
        sums.estimate += sum_by_moments(series, &self.weight_moments);
        sums.variance += series
            .iter()
            .enumerate()
            .map(|(power, term)| term * sum_by_moments(series, &self.variance_moments[power..]))
            .sum::<f64>();
    }
}
