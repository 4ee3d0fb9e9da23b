//! Sums and maxima over the receiving members, kept incrementally.

use crate::tree::{Node, NodeId, Tree};
use crate::units::{Delay, NO_LINK};

const BLOCK: usize = 64;

/// Adding and subtracting this rounds a stretch to a multiple of 2^-24. Sums of those are exact up
/// to 2^29, so taking a member out leaves no residue.
const STRETCH_ROUNDER: f64 = (3 << 27) as f64;

/// Delays are whole numbers, and so exact in a float up to 104 days in all.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub delay: f64,
    pub depth: u64,
    pub stretch: f64,
    /// The members that have a stretch: a direct link from the source, with a delay above zero.
    pub stretched: u64,
    pub fed_by_peers: u64,
}

#[derive(Default)]
pub(super) struct Gauges {
    pub sums: Sums,
    first_member: NodeId,
    /// One over each member's direct delay, or zero if it has no stretch.
    inverse_direct: Vec<f64>,
    /// At least the max delay, and equal to it unless `stale`.
    max_delay: Delay,
    stale: bool,
    /// At least the greatest delay in each block of ids.
    block_max: Vec<Delay>,
    at_depth: Vec<u32>,
}

impl Gauges {
    pub(super) fn new(first_member: NodeId) -> Self {
        Self {
            first_member,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn set_direct_delay(&mut self, id: NodeId, direct: Delay) {
        let id = id as usize;
        if self.inverse_direct.len() <= id {
            self.inverse_direct.resize(id + 1, 0.0);
            self.block_max.resize(id / BLOCK + 1, 0);
        }
        self.inverse_direct[id] = if (1..NO_LINK).contains(&direct) {
            1.0 / direct as f64
        } else {
            0.0
        };
    }

    /// Lets `change` add and subtract members.
    #[inline(always)]
    pub(super) fn update(&mut self, change: impl FnOnce(&mut Update<'_>)) {
        let mut update = Update {
            sums: self.sums,
            first_member: self.first_member,
            max_delay: self.max_delay,
            stale: self.stale,
            inverse_direct: &self.inverse_direct,
            block_max: &mut self.block_max,
            at_depth: &mut self.at_depth,
        };
        change(&mut update);
        self.sums = update.sums;
        self.max_delay = update.max_delay;
        self.stale = update.stale;
    }

    #[inline]
    pub(super) fn max_delay(&mut self, tree: &Tree) -> Delay {
        if self.stale {
            self.find_max_delay(tree);
        }
        self.max_delay
    }

    /// The first member with the max delay.
    pub(super) fn worst_member(&mut self, tree: &Tree) -> Option<NodeId> {
        let max_delay = self.max_delay(tree);
        let blocks = (0..).step_by(BLOCK).zip(&self.block_max);
        let ids = blocks
            .filter(|&(_, &bound)| bound >= max_delay)
            .flat_map(|(first, _)| first..tree.by_id().len().min(first + BLOCK));
        ids.map(|id| id as NodeId).find(|&id| {
            id >= self.first_member
                && tree.node(id).is_receiving()
                && tree.node(id).delay() == max_delay
        })
    }

    #[cold]
    fn find_max_delay(&mut self, tree: &Tree) {
        self.max_delay = 0;
        self.stale = false;
        for (bound, nodes) in self.block_max.iter_mut().zip(tree.by_id().chunks(BLOCK)) {
            if *bound > self.max_delay {
                *bound = nodes
                    .iter()
                    .map(|node| node.delay() * Delay::from(node.is_receiving() & !node.is_relay()))
                    .max()
                    .unwrap_or(0);
                self.max_delay = self.max_delay.max(*bound);
            }
        }
    }

    #[inline]
    pub(super) fn max_depth(&mut self) -> u32 {
        while self.at_depth.pop_if(|members| *members == 0).is_some() {}
        self.at_depth.len().saturating_sub(1) as u32
    }
}

/// The gauges while a subtree changes, as a copy that can stay in registers.
pub(in crate::session) struct Update<'a> {
    sums: Sums,
    first_member: NodeId,
    max_delay: Delay,
    stale: bool,
    inverse_direct: &'a [f64],
    block_max: &'a mut [Delay],
    at_depth: &'a mut Vec<u32>,
}

impl Update<'_> {
    #[inline(always)]
    fn stretch(&self, id: NodeId, node: &Node) -> (f64, u64) {
        let inverse = self.inverse_direct[id as usize];
        (
            (node.delay() as f64 * inverse + STRETCH_ROUNDER) - STRETCH_ROUNDER,
            u64::from(inverse > 0.0),
        )
    }

    /// A relay is passed over.
    #[inline(always)]
    pub(in crate::session) fn add(&mut self, id: NodeId, node: &Node) {
        if id < self.first_member {
            return;
        }
        let (stretch, counted) = self.stretch(id, node);
        self.sums.delay += node.delay() as f64;
        self.sums.depth += u64::from(node.depth());
        self.sums.stretch += stretch;
        self.sums.stretched += counted;
        self.sums.fed_by_peers += u64::from(node.has_parent_from(self.first_member));
        let block = &mut self.block_max[id as usize / BLOCK];
        *block = node.delay().max(*block);
        if node.delay() >= self.max_delay {
            self.max_delay = node.delay();
            self.stale = false;
        }
        match self.at_depth.get_mut(node.depth() as usize) {
            Some(members) => *members += 1,
            None => deepen(self.at_depth, node.depth()),
        }
    }

    #[inline(always)]
    pub(in crate::session) fn subtract(&mut self, id: NodeId, node: &Node) {
        if id < self.first_member {
            return;
        }
        let (stretch, counted) = self.stretch(id, node);
        self.sums.delay -= node.delay() as f64;
        self.sums.depth -= u64::from(node.depth());
        self.sums.stretch -= stretch;
        self.sums.stretched -= counted;
        self.sums.fed_by_peers -= u64::from(node.has_parent_from(self.first_member));
        self.stale |= node.delay() == self.max_delay;
        self.at_depth[node.depth() as usize] -= 1;
    }
}

/// Counts the first member at a depth beyond all the others.
#[cold]
fn deepen(at_depth: &mut Vec<u32>, depth: u32) {
    at_depth.resize(depth as usize, 0);
    at_depth.push(1);
}
