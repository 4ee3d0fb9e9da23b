//! The current solution of a local search, which a change updates along the paths to the root.
//!
//! Besides the max delay it keeps the *cost*, the sum over nodes of `exp(beta * delay)`. The bare
//! maximum is a plateau on which almost every move looks alike; this soft maximum counts every
//! member, the late ones most. It also factors: a subtree's part is its root's `path_factor` times
//! its `weight`, so moving a subtree is evaluated without visiting it.

use super::Problem;
use super::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

/// Nodes and their new parents.
pub(super) type Change = Vec<(usize, usize)>;

#[derive(Clone, Copy, Default)]
pub(super) struct NodeState {
    pub parent: usize,
    pub link: Delay,
    /// The greatest delay from here down.
    pub height: Delay,
    /// `exp(beta * link)`.
    pub link_factor: f64,
    /// The cost of the subtree if its root had no delay.
    pub weight: f64,
    /// This and the next two are renewed by `update_delays`, not by `reparent`.
    pub delay: Delay,
    /// `exp(beta * delay)`.
    pub path_factor: f64,
    pub depth: u32,
    /// Children still to be summed up during `reparent`, plus one.
    unsummed: u32,
}

pub(super) struct Draft<'a> {
    pub problem: &'a Problem,
    nodes: Vec<NodeState>,
    children: Vec<Vec<usize>>,
    beta: f64,
    scratch: Vec<usize>,
    /// Nodes renewed since the caller last reset this; deep trees make changes slow.
    pub nodes_touched: u64,
}

impl std::ops::Index<usize> for Draft<'_> {
    type Output = NodeState;

    #[inline]
    fn index(&self, node: usize) -> &NodeState {
        &self.nodes[node]
    }
}

impl<'a> Draft<'a> {
    pub(super) fn new(problem: &'a Problem, parents: &[usize]) -> Self {
        let count = parents.len();
        let (mut nodes, mut children) =
            (vec![NodeState::default(); count], vec![Vec::new(); count]);
        for (node, &parent) in parents.iter().enumerate().skip(1) {
            (nodes[node].parent, nodes[node].link) = (parent, problem.delay(parent, node));
            children[parent].push(node);
        }
        let mut draft = Self {
            problem,
            nodes,
            children,
            beta: 0.0,
            scratch: Vec::new(),
            nodes_touched: 0,
        };
        draft.set_beta(0.0);
        draft
    }

    /// Per nanosecond. Times the max delay it must stay below about 600, or the cost overflows.
    pub(super) fn set_beta(&mut self, beta: f64) {
        self.beta = beta;
        for node in 0..self.nodes.len() {
            self.nodes[node].link_factor = self.factor(self.nodes[node].link);
        }
        self.nodes[0].path_factor = 1.0;
        self.scratch.clone_from(&self.children[0]);
        self.push_down();
        for position in (0..self.scratch.len()).rev() {
            self.sum_up(self.scratch[position]);
        }
        self.sum_up(SOURCE);
    }

    #[inline]
    pub(super) fn factor(&self, link: Delay) -> f64 {
        exp(self.beta * link as f64)
    }

    #[inline]
    pub(super) fn link_factor(&self, parent: usize, child: usize) -> f64 {
        self.factor(self.problem.delay(parent, child))
    }

    pub(super) fn parents(&self) -> Vec<usize> {
        self.nodes.iter().map(|state| state.parent).collect()
    }

    #[inline]
    pub(super) fn children(&self, node: usize) -> &[usize] {
        &self.children[node]
    }

    #[inline]
    pub(super) fn has_room(&self, node: usize) -> bool {
        self.children[node].len() < self.problem.slots(node)
    }

    #[inline]
    pub(super) fn max_delay(&self) -> Delay {
        self.nodes[0].height
    }

    #[inline]
    pub(super) fn cost(&self) -> f64 {
        self.nodes[0].weight
    }

    /// The cost of a node and all below it.
    #[inline]
    pub(super) fn subtree_cost(&self, node: usize) -> f64 {
        self.nodes[node].path_factor * self.nodes[node].weight
    }

    /// Whether `node` is `root` or lies below it.
    #[inline]
    pub(super) fn is_within(&self, mut node: usize, root: usize) -> bool {
        for _ in self.nodes[root].depth..self.nodes[node].depth {
            node = self.nodes[node].parent;
        }
        node == root
    }

    pub(super) fn links_exist(&self, change: &Change) -> bool {
        change
            .iter()
            .all(|&(node, parent)| self.problem.delay(parent, node) < NO_LINK)
    }

    /// Makes a change that leaves a valid tree, and turns it into its own undoing. The max delay
    /// and the cost are right at once; to keep the change, call [`Self::update_delays`].
    pub(super) fn reparent(&mut self, change: &mut Change) {
        self.scratch.clear();
        for (node, parent) in change.iter_mut() {
            let link = self.problem.delay(*parent, *node);
            let link_factor = self.factor(link);
            let state = &mut self.nodes[*node];
            (state.link, state.link_factor) = (link, link_factor);
            std::mem::swap(&mut state.parent, parent);
            let (old, new) = (*parent, state.parent);
            let position = self.children[old].iter().position(|child| child == node);
            self.children[old].swap_remove(position.expect("a child is listed under its parent"));
            self.children[new].push(*node);
            self.scratch.extend([old, new]);
        }
        // Count the walks that meet at each ancestor, so that only the last one goes on from there.
        for &start in &self.scratch {
            let mut node = start;
            loop {
                self.nodes[node].unsummed += 1;
                if node == 0 || self.nodes[node].unsummed > 1 {
                    break;
                }
                node = self.nodes[node].parent;
            }
        }
        for position in 0..self.scratch.len() {
            let mut node = self.scratch[position];
            loop {
                self.nodes[node].unsummed -= 1;
                if self.nodes[node].unsummed > 0 {
                    break;
                }
                self.sum_up(node);
                if node == 0 {
                    break;
                }
                node = self.nodes[node].parent;
            }
        }
    }

    /// Makes a change and keeps it.
    pub(super) fn apply(&mut self, change: &mut Change) {
        self.reparent(change);
        self.update_delays(change);
    }

    /// Renews the delays below the nodes of a change that is kept.
    pub(super) fn update_delays(&mut self, change: &Change) {
        // A node that hangs below another of the change is renewed with that one.
        for &(node, _) in change {
            self.nodes[node].unsummed = 1;
        }
        self.scratch.clear();
        for &(node, _) in change {
            let mut above = self.nodes[node].parent;
            while above != 0 && self.nodes[above].unsummed == 0 {
                above = self.nodes[above].parent;
            }
            self.scratch.extend((above == 0).then_some(node));
        }
        for &(node, _) in change {
            self.nodes[node].unsummed = 0;
        }
        self.push_down();
    }

    /// Renews the nodes in `scratch` and all below them, and leaves them there, parents first.
    fn push_down(&mut self) {
        let mut next = 0;
        while let Some(&node) = self.scratch.get(next) {
            let NodeState {
                delay,
                path_factor,
                depth,
                ..
            } = self.nodes[self.nodes[node].parent];
            let state = &mut self.nodes[node];
            (state.delay, state.path_factor, state.depth) = (
                delay + state.link,
                path_factor * state.link_factor,
                depth + 1,
            );
            self.scratch.extend(self.children[node].iter().copied());
            next += 1;
        }
        self.nodes_touched += next as u64;
    }

    #[inline]
    fn sum_up(&mut self, node: usize) {
        self.nodes_touched += 1 + self.children[node].len() as u64 / 8;
        let (mut height, mut weight) = (0, 1.0);
        for &child in &self.children[node] {
            let state = &self.nodes[child];
            height = height.max(state.link + state.height);
            weight += state.link_factor * state.weight;
        }
        (self.nodes[node].height, self.nodes[node].weight) = (height, weight);
    }
}

/// `e^x` for `x >= 0`, to four parts in a million and capped at `2^1000`. It is several times
/// faster than the library's, and the same on every platform.
#[inline]
fn exp(x: f64) -> f64 {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let power = x * std::f64::consts::LOG2_E;
    let power = if power < 1000.0 { power } else { 1000.0 };
    let shifted = power + ROUNDER;
    let rest = (power - (shifted - ROUNDER)) * std::f64::consts::LN_2;
    let square = rest * rest;
    let series = (1.0 + rest)
        + square * ((0.5 + rest * (1.0 / 6.0)) + square * (1.0 / 24.0 + rest * (1.0 / 120.0)));
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_close_to_the_library() {
        for step in 0..6000 {
            let x = f64::from(step) / 10.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 4e-6, "{x}");
        }
    }
}
