//! From the tree in place to an outline, and back.

use super::Outline;
use super::spot::{Path, Spot, Totals};
use crate::planner::situation::{Rearrangement, Situation, Stake};
use crate::tree::{NodeId, SOURCE, Tree};
use crate::units::Delay;

/// Beta times the max delay. Well below the bare maximum's infinity, so that the members who are
/// nearly the latest count too: one of them will be, after the next departure.
const SHARPNESS: f64 = 25.0;

impl Outline {
    /// Becomes the receiving part of the tree in place.
    pub(in crate::planner) fn copy(
        &mut self,
        situation: &Situation<'_>,
        price: Delay,
        risk: impl Fn(NodeId) -> f64,
    ) {
        let Situation {
            tree,
            links,
            believed,
            ..
        } = *situation;
        self.spots.resize(tree.by_id().len(), Spot::default());
        self.nodes
            .drain(..)
            .for_each(|id| self.spots[id as usize].is_receiving = false);
        self.loose.clear();
        (self.max_delay, self.moved) = (1, 0);
        // Until beta is known, `gain` and `reach` hold the cost and the delay themselves.
        self.spots[SOURCE as usize].path.reach = 0.0;
        self.nodes.push(SOURCE);
        let mut next = 0;
        while let Some(&id) = self.nodes.get(next) {
            let (node, uplink) = (tree.node(id), links.uplink(id).unwrap_or_default());
            let is_member = id != SOURCE && !node.is_relay();
            let (count, stake) = if is_member {
                (1.0, (situation.stake)(id))
            } else {
                (0.0, Stake::Nothing)
            };
            let spot = &mut self.spots[id as usize];
            (spot.host, spot.slots, spot.is_receiving) = (node.host(), node.slots() as usize, true);
            (spot.parent, spot.home) = (
                node.parent().unwrap_or(SOURCE),
                node.parent().unwrap_or(SOURCE),
            );
            spot.own = Totals {
                weight: count,
                members: count,
                kept: stake.stoppages(),
                expected: 0.0,
            };
            (spot.risk, spot.first_departure, spot.spacing_gain) =
                (risk(id), uplink.departure(1), uplink.spacing() as f64);
            spot.is_listed_loose =
                id != SOURCE && stake == Stake::Nothing && (is_member || node.child_count() == 0);
            self.loose.extend(spot.is_listed_loose.then_some(id));
            spot.children.clear();
            spot.children.extend(tree.children(id));
            spot.children.reverse();
            let delay = spot.path.reach as Delay;
            self.max_delay = self.max_delay.max(if is_member { delay } else { 0 });
            for (position, child) in (1..=node.child_count()).rev().zip(tree.children(id)) {
                let travel = believed.delay(node.host(), tree.node(child).host());
                let spot = &mut self.spots[child as usize];
                (spot.gain, spot.path.reach) = (
                    (uplink.departure(1) + travel) as f64,
                    (delay + uplink.departure(position) + travel) as f64,
                );
                self.nodes.push(child);
            }
            next += 1;
        }
        self.beta = SHARPNESS / self.max_delay as f64;
        self.price = price as f64 / tree.receiving().max(1) as f64;
        for position in (0..self.nodes.len()).rev() {
            let id = self.nodes[position];
            let (gain, spacing) = (self[id].gain, self[id].spacing_gain);
            self.spots[id as usize].gain = if id == SOURCE { 1.0 } else { self.gain(gain) };
            self.spots[id as usize].spacing_gain = if spacing > 0.0 {
                self.gain(spacing)
            } else {
                1.0
            };
            self.sum_up(id);
        }
        self.stakes = self[SOURCE].totals.kept;
        self.spots[SOURCE as usize].path = Path {
            reach: 1.0,
            risk: 0.0,
            is_kept: true,
        };
        self.pass_down(SOURCE);
    }

    /// What turns the tree in place into this one.
    pub(in crate::planner) fn rearrangement(&mut self, tree: &Tree) -> Rearrangement {
        let mut change = Rearrangement::default();
        for position in 0..self.nodes.len() {
            let id = self.nodes[position];
            if self[id].spacing_gain > 1.0 {
                // An undone change leaves the children out of order.
                self.sum_up(id);
                let positions = (0..tree.node(id).child_count() as usize).rev();
                let mut kept = positions
                    .zip(tree.children(id))
                    .filter(|&(_, child)| self[child].parent == id);
                change.reordered += usize::from(
                    kept.any(|(position, child)| self[id].children.get(position) != Some(&child)),
                );
            }
        }
        if self.moved > 0 || change.reordered > 0 {
            self.pass_down(SOURCE);
            let top_down = &self.scratch[1..];
            let moved = top_down
                .iter()
                .filter(|&&id| self[id].parent != self[id].home);
            change.moves = moved.map(|&id| (id, self[id].parent)).collect();
            let order_matters = self.nodes.iter().any(|&id| self[id].spacing_gain > 1.0);
            change.sending_order = order_matters.then(|| top_down.to_vec());
        }
        change
    }
}
