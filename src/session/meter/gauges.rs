//! Sums and maxima over the receiving members, kept incrementally.

use std::ops::Range;

use super::arrivals::{Arrivals, Change, Rows};
use crate::link::Stripes;
use crate::tree::{Node, NodeId};
use crate::units::Delay;

const BLOCK: usize = 64;

/// Adding and subtracting this rounds a stretch to a multiple of 2^-24. Sums of those are exact up
/// to 2^29, so taking a member out leaves no residue.
const STRETCH_ROUNDER: f64 = (3 << 27) as f64;

/// Delays are whole numbers, and so exact in a float up to 104 days in all.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub receiving: u64,
    pub delay: f64,
    pub stretch: f64,
    /// The members that have a stretch: a direct link from the source, with a delay above zero.
    pub stretched: u64,
    /// The paths from the source to members, of which a member has one for each stripe that it
    /// receives. The two sums below are over these.
    pub paths: u64,
    pub depth: u64,
    pub fed_by_peers: u64,
}

pub(super) struct Gauges {
    pub sums: Sums,
    pub arrivals: Arrivals,
    first_member: NodeId,
    /// At least the max delay, and equal to it unless `stale`.
    max_delay: Delay,
    stale: bool,
    /// At least the greatest delay in each block of ids.
    block_max: Vec<Delay>,
    at_depth: Vec<u32>,
}

impl Gauges {
    pub(super) fn new(first_member: NodeId, stripes: Stripes) -> Self {
        Self {
            sums: Sums::default(),
            arrivals: Arrivals::new(stripes),
            first_member,
            max_delay: 0,
            stale: false,
            block_max: Vec::new(),
            at_depth: Vec::new(),
        }
    }

    /// Every id that a member has had.
    pub(super) fn member_ids(&self) -> Range<NodeId> {
        self.first_member..self.first_member.max(self.arrivals.id_count() as NodeId)
    }

    /// The node must not be receiving.
    #[inline]
    pub(super) fn enter(&mut self, id: NodeId, direct: Delay) {
        self.arrivals.set_direct_delay(id, direct);
        if self.block_max.len() <= id as usize / BLOCK {
            self.block_max.resize(id as usize / BLOCK + 1, 0);
        }
    }

    /// Sets the delay from the source that a member's stretch is measured against.
    pub(super) fn set_direct_delay(&mut self, id: NodeId, direct: Delay) {
        let delay = self.arrivals.delay(id);
        let replace = |gauges: &mut Self, before, after| {
            gauges.update(|update| {
                let (inverse_direct, _) = update.arrivals.of(id);
                update.apply(
                    id,
                    Change {
                        before,
                        after,
                        inverse_direct,
                    },
                );
            });
        };
        replace(self, delay, None);
        self.arrivals.set_direct_delay(id, direct);
        replace(self, None, delay);
    }

    /// Lets `change` add and subtract paths.
    #[inline(always)]
    pub(super) fn update(&mut self, change: impl FnOnce(&mut Update<'_>)) {
        self.arrivals.edit(
            #[inline(always)]
            |arrivals| {
                let mut update = Update {
                    sums: self.sums,
                    first_member: self.first_member,
                    max_delay: self.max_delay,
                    stale: self.stale,
                    arrivals,
                    block_max: &mut self.block_max,
                    at_depth: &mut self.at_depth,
                };
                change(&mut update);
                self.sums = update.sums;
                self.max_delay = update.max_delay;
                self.stale = update.stale;
            },
        );
    }

    #[inline]
    pub(super) fn max_delay(&mut self) -> Delay {
        if self.stale {
            self.find_max_delay();
        }
        self.max_delay
    }

    /// The first member with the max delay.
    pub(super) fn worst_member(&mut self) -> Option<NodeId> {
        let max_delay = self.max_delay();
        let blocks = self.block_max.iter().enumerate();
        blocks
            .filter(|&(_, &bound)| bound >= max_delay)
            .flat_map(|(block, _)| ids_of(block))
            .find(|&id| self.arrivals.delay(id) == Some(max_delay))
    }

    #[cold]
    fn find_max_delay(&mut self) {
        self.max_delay = 0;
        self.stale = false;
        for (block, bound) in self.block_max.iter_mut().enumerate() {
            if *bound > self.max_delay {
                *bound = self.arrivals.max_delay(ids_of(block));
                self.max_delay = self.max_delay.max(*bound);
            }
        }
    }

    #[inline]
    pub(super) fn max_depth(&mut self) -> u32 {
        while self.at_depth.pop_if(|paths| *paths == 0).is_some() {}
        self.at_depth.len().saturating_sub(1) as u32
    }
}

fn ids_of(block: usize) -> Range<NodeId> {
    (block * BLOCK) as NodeId..((block + 1) * BLOCK) as NodeId
}

/// The gauges while a subtree changes, as a copy that can stay in registers.
pub(in crate::session) struct Update<'a> {
    sums: Sums,
    first_member: NodeId,
    max_delay: Delay,
    stale: bool,
    arrivals: Rows<'a>,
    block_max: &'a mut [Delay],
    at_depth: &'a mut Vec<u32>,
}

impl Update<'_> {
    /// Counts the path to a node in one tree. A relay is passed over.
    #[inline(always)]
    pub(in crate::session) fn add(&mut self, id: NodeId, node: &Node) {
        if id < self.first_member {
            return;
        }
        self.sums.paths += 1;
        self.sums.depth += u64::from(node.depth());
        self.sums.fed_by_peers += u64::from(node.has_parent_from(self.first_member));
        match self.at_depth.get_mut(node.depth() as usize) {
            Some(paths) => *paths += 1,
            None => deepen(self.at_depth, node.depth()),
        }
        let change = self.arrivals.insert(id, node.delay());
        self.apply(id, change);
    }

    #[inline(always)]
    pub(in crate::session) fn subtract(&mut self, id: NodeId, node: &Node) {
        if id < self.first_member {
            return;
        }
        self.sums.paths -= 1;
        self.sums.depth -= u64::from(node.depth());
        self.sums.fed_by_peers -= u64::from(node.has_parent_from(self.first_member));
        self.at_depth[node.depth() as usize] -= 1;
        let change = self.arrivals.remove(id, node.delay());
        self.apply(id, change);
    }

    #[inline(always)]
    fn apply(&mut self, id: NodeId, change: Change) {
        let inverse = change.inverse_direct;
        let stretch = |delay: Delay| (delay as f64 * inverse + STRETCH_ROUNDER) - STRETCH_ROUNDER;
        if let Some(old) = change.before {
            self.sums.receiving -= 1;
            self.sums.delay -= old as f64;
            self.sums.stretch -= stretch(old);
            self.sums.stretched -= u64::from(inverse > 0.0);
            self.stale |= old == self.max_delay;
        }
        if let Some(new) = change.after {
            self.sums.receiving += 1;
            self.sums.delay += new as f64;
            self.sums.stretch += stretch(new);
            self.sums.stretched += u64::from(inverse > 0.0);
            let block = &mut self.block_max[id as usize / BLOCK];
            *block = new.max(*block);
            if new >= self.max_delay {
                self.max_delay = new;
                self.stale = false;
            }
        }
    }
}

/// Counts the first path at a depth beyond all the others.
#[cold]
fn deepen(at_depth: &mut Vec<u32>, depth: u32) {
    at_depth.resize(depth as usize, 0);
    at_depth.push(1);
}
