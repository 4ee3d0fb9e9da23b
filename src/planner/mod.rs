//! A planner that weighs delay against stoppages, and keeps what it has learnt between calls.
//!
//! It lowers one cost, in units of delay: a soft max delay, plus a *price* on each member that a
//! change would stop now, plus the same price on each that departures are likely to stop soon.
//! `survival` learns who is likely to depart, `outline` keeps the cost of a tree, `moves` draws
//! changes to it, and `annealing` keeps or undoes them.

mod annealing;
mod moves;
mod neighbours;
mod outline;
mod situation;
mod survival;

use crate::random::{Random, Stream};
use crate::tree::{NodeId, Tree};
use crate::units::{Delay, Time};
use annealing::Annealing;
use neighbours::Neighbours;
use outline::Outline;
pub(crate) use situation::{Rearrangement, Situation, Stake};
use survival::Survival;

/// The steps at a repair: a few for the latest members, and more for each that can move for nothing.
const STEPS_PER_REPAIR: f64 = 600.0;
const STEPS_PER_FREE_MEMBER: f64 = 600.0;
const STEPS_PER_NODE_OF_A_REBUILD: f64 = 100.0;
const MOST_STEPS: f64 = 15e6;

pub(crate) struct Planner {
    /// The rise in max delay that is as bad as one stoppage for every member.
    price: Delay,
    survival: Survival,
    neighbours: Neighbours,
    outline: Outline,
    random: Random,
}

impl Planner {
    pub(crate) fn new(price: Delay, seed: u64) -> Self {
        Self {
            price,
            survival: Survival::default(),
            neighbours: Neighbours::default(),
            outline: Outline::default(),
            random: Stream::Planner.random(seed),
        }
    }

    pub(crate) fn joined(&mut self, id: NodeId, tree: &Tree, now: Time) {
        self.neighbours.joined(id);
        if !tree.node(id).is_relay() {
            self.survival.joined(id, now);
        }
    }

    pub(crate) fn departed(&mut self, id: NodeId, now: Time) {
        self.survival.departed(id, now);
    }

    /// A short search, mostly among the members that have nothing at stake.
    pub(crate) fn after_repair(&mut self, situation: &Situation<'_>) -> Rearrangement {
        self.take_in(situation);
        let steps = STEPS_PER_REPAIR + STEPS_PER_FREE_MEMBER * self.outline.loose().len() as f64;
        self.search(situation, steps, None)
    }

    /// A long search of the whole tree.
    pub(crate) fn rebuild(
        &mut self,
        situation: &Situation<'_>,
        effort: f64,
        max_moves: Option<usize>,
    ) -> Rearrangement {
        self.take_in(situation);
        let steps = effort * STEPS_PER_NODE_OF_A_REBUILD * self.outline.nodes().len() as f64;
        self.search(situation, steps, max_moves)
    }

    /// Whether moves that leave a valid tree gain more than their price.
    pub(crate) fn is_worth(
        &mut self,
        situation: &Situation<'_>,
        moves: &[(NodeId, NodeId)],
    ) -> bool {
        self.take_in(situation);
        let before = self.outline.cost();
        moves.is_empty()
            || (self.outline.make(moves, situation.believed) && self.outline.cost() < before)
    }

    fn take_in(&mut self, situation: &Situation<'_>) {
        self.survival.update(situation.now);
        self.outline.copy(situation, self.price, |id| {
            self.survival.risk(id, situation.now)
        });
    }

    fn search(
        &mut self,
        situation: &Situation<'_>,
        steps: f64,
        max_moves: Option<usize>,
    ) -> Rearrangement {
        if situation.tree.receiving() == 0 {
            return Rearrangement::default();
        }
        let before = self.outline.cost();
        let mut annealing = Annealing::new(
            &mut self.outline,
            &mut self.neighbours,
            situation.believed,
            &mut self.random,
        );
        annealing.run(
            steps.min(MOST_STEPS) as u64,
            max_moves.unwrap_or(usize::MAX),
        );
        if self.outline.cost() >= before {
            self.take_in(situation);
        }
        self.outline.rearrangement(situation.tree)
    }
}
