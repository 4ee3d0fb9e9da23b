//! A tree under search, with its cost. A change costs a walk to the source, and can be undone.
//!
//! Every part of the cost is a sum over subtrees. The soft max delay is `ln(weight) / beta`, where
//! the weight is the sum over members of `exp(beta * delay)`.

mod spot;
mod transfer;

use crate::network::Network;
use crate::tree::{NodeId, SOURCE};
use crate::units::{Delay, NO_LINK};
pub(super) use spot::Path;
use spot::{PINNED, Spot, Totals};

#[derive(Default)]
pub(super) struct Outline {
    spots: Vec<Spot>,
    nodes: Vec<NodeId>,
    loose: Vec<NodeId>,
    /// Per nanosecond.
    pub beta: f64,
    /// Of one member's stoppage, in nanoseconds.
    pub price: f64,
    pub max_delay: Delay,
    stakes: f64,
    /// How many nodes are away from home.
    pub moved: usize,
    /// The children looked at since the caller last reset this.
    pub work: u64,
    walks: u64,
    /// The last change: nodes with their old parents and gains, and the totals that it replaced.
    undo_links: Vec<(NodeId, NodeId, f64)>,
    undo_totals: Vec<(NodeId, Totals)>,
    scratch: Vec<NodeId>,
}

impl std::ops::Index<NodeId> for Outline {
    type Output = Spot;

    #[inline]
    fn index(&self, id: NodeId) -> &Spot {
        &self.spots[id as usize]
    }
}

impl Outline {
    /// The receiving nodes.
    #[inline]
    pub(super) fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Nodes that can be moved for nothing, or could at some time in this search.
    #[inline]
    pub(super) fn loose(&self) -> &[NodeId] {
        &self.loose
    }

    #[inline]
    fn gain(&self, cost: f64) -> f64 {
        // Capped, or the weight of a relay without members would be infinity times zero.
        (self.beta * cost).min(200.0).exp()
    }

    /// `None` if there is no link.
    #[inline]
    pub(super) fn link_gain(
        &self,
        parent: NodeId,
        child: NodeId,
        network: &Network,
    ) -> Option<f64> {
        let travel = network.delay(self[parent].host, self[child].host);
        (travel < NO_LINK).then(|| self.gain((self[parent].first_departure + travel) as f64))
    }

    #[inline]
    pub(super) fn has_room(&self, id: NodeId) -> bool {
        self[id].is_receiving && self[id].children.len() < self[id].slots
    }

    /// The stoppages that the changes so far would cause.
    #[inline]
    pub(super) fn stopped(&self) -> f64 {
        self.stakes - self[SOURCE].totals.kept
    }

    /// In nanoseconds.
    #[inline]
    pub(super) fn cost(&self) -> f64 {
        let totals = &self[SOURCE].totals;
        if self.stopped() >= PINNED {
            return f64::INFINITY;
        }
        totals.weight.ln() / self.beta + self.price * (self.stopped() + totals.expected)
    }

    /// Gives nodes new parents, and says whether that leaves a valid tree. Either [`Self::keep`] or,
    /// whatever it says, [`Self::undo`] must follow.
    pub(super) fn make(&mut self, change: &[(NodeId, NodeId)], network: &Network) -> bool {
        self.undo_links.clear();
        self.undo_totals.clear();
        for &(id, parent) in change {
            let Some(gain) = self.link_gain(parent, id, network) else {
                return false;
            };
            self.undo_links.push((id, self[id].parent, self[id].gain));
            self.rehang(id, parent, gain);
        }
        if change
            .iter()
            .any(|&(_, parent)| self[parent].children.len() > self[parent].slots)
        {
            return false;
        }
        // Each walk stops where an earlier one has been, so in reverse they list children before parents.
        let first_walk = self.walks + 1;
        self.scratch.clear();
        for (&(_, parent), &(_, old_parent, _)) in change.iter().zip(&self.undo_links) {
            for mut id in [parent, old_parent] {
                self.walks += 1;
                let start = self.scratch.len();
                while self.spots[id as usize].walk < first_walk {
                    self.spots[id as usize].walk = self.walks;
                    self.scratch.push(id);
                    id = self.spots[id as usize].parent;
                }
                if id != SOURCE && self.spots[id as usize].walk == self.walks {
                    return false;
                }
                self.scratch[start..].reverse();
            }
        }
        while let Some(id) = self.scratch.pop() {
            self.undo_totals.push((id, self[id].totals));
            self.sum_up(id);
        }
        true
    }

    pub(super) fn undo(&mut self) {
        while let Some((id, parent, gain)) = self.undo_links.pop() {
            self.rehang(id, parent, gain);
        }
        while let Some((id, totals)) = self.undo_totals.pop() {
            self.spots[id as usize].totals = totals;
        }
    }

    pub(super) fn keep(&mut self) {
        for position in 0..self.undo_links.len() {
            let (id, old_parent, _) = self.undo_links[position];
            let parent = self[id].parent;
            // Where sends take time the siblings' delays change too.
            for sender in [old_parent, parent] {
                if self[sender].spacing_gain > 1.0 {
                    self.pass_down(sender);
                }
            }
            if self[parent].spacing_gain == 1.0 {
                self.follow_parent(id, 1.0);
                self.pass_down(id);
            }
        }
    }

    #[inline]
    fn rehang(&mut self, id: NodeId, parent: NodeId, gain: f64) {
        let spot = &mut self.spots[id as usize];
        let old = std::mem::replace(&mut spot.parent, parent);
        spot.gain = gain;
        self.moved = self.moved + usize::from(old == spot.home) - usize::from(parent == spot.home);
        self.spots[old as usize]
            .children
            .retain(|&child| child != id);
        self.spots[parent as usize].children.push(id);
    }

    /// Where sends take time, the weight is least if the heaviest child is served first.
    #[inline]
    fn sum_up(&mut self, id: NodeId) {
        let mut children = std::mem::take(&mut self.spots[id as usize].children);
        let (spot, weight_of) = (&self[id], |child: NodeId| {
            self[child].gain * self[child].totals.weight
        });
        if spot.spacing_gain > 1.0 {
            children.sort_by(|&a, &b| weight_of(b).total_cmp(&weight_of(a)).then(a.cmp(&b)));
        }
        let (mut totals, mut queueing) = (spot.own, 1.0);
        for &child in &children {
            let below = &self[child].totals;
            totals.weight += queueing * weight_of(child);
            totals.members += below.members;
            totals.kept += if self[child].home == id {
                below.kept
            } else {
                0.0
            };
            totals.expected += below.expected + spot.risk * below.members;
            queueing *= spot.spacing_gain;
        }
        self.work += 1 + children.len() as u64;
        let spot = &mut self.spots[id as usize];
        (spot.totals, spot.children) = (totals, children);
    }

    #[inline]
    fn follow_parent(&mut self, id: NodeId, queueing: f64) {
        let above = self[self[id].parent].path;
        let spot = &mut self.spots[id as usize];
        spot.path = Path {
            reach: above.reach * queueing * spot.gain,
            risk: above.risk + spot.risk,
            is_kept: above.is_kept && spot.parent == spot.home,
        };
        if !spot.path.is_kept && !std::mem::replace(&mut spot.is_listed_loose, true) {
            self.loose.push(id);
        }
    }

    /// Renews the paths of all the nodes below `root`, and lists them top down in `scratch`.
    fn pass_down(&mut self, root: NodeId) {
        self.scratch.clear();
        self.scratch.push(root);
        let mut next = 0;
        while let Some(&id) = self.scratch.get(next) {
            let mut queueing = 1.0;
            for position in 0..self[id].children.len() {
                let child = self[id].children[position];
                self.follow_parent(child, queueing);
                self.scratch.push(child);
                queueing *= self[id].spacing_gain;
            }
            next += 1;
        }
        self.work += next as u64;
    }
}
