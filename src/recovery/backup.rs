//! Least delay, with a standby parent picked ahead of time. It reserves no slot there.

use super::{Candidates, Recovery, Request, StandbyTiming};
use crate::tree::{NodeId, SOURCE, Subtree};

pub(crate) struct Backup {
    timing: StandbyTiming,
    /// Each node's standby, with the order that tells it from a later holder of its id.
    standbys: Vec<Option<(NodeId, u64)>>,
    doomed: Subtree,
    is_doomed: Vec<bool>,
}

impl Backup {
    pub(crate) fn new(timing: StandbyTiming) -> Self {
        Self {
            timing,
            standbys: Vec::new(),
            doomed: Subtree::default(),
            is_doomed: Vec::new(),
        }
    }

    /// The best candidate that the departure of `parent` would not cut off.
    fn best_outside(&mut self, parent: NodeId, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let tree = candidates.tree();
        let best = candidates.least_delay()?;
        if !tree.is_within(best, parent) {
            return Some(best);
        }
        tree.collect(parent, &mut self.doomed);
        self.is_doomed.clear();
        self.is_doomed.resize(tree.by_id().len(), false);
        for &id in self.doomed.nodes() {
            self.is_doomed[id as usize] = true;
        }
        let safe = candidates
            .iter()
            .filter(|candidate| !self.is_doomed[candidate.id as usize]);
        safe.min_by_key(|candidate| (candidate.delay, candidate.node.order()))
            .map(|candidate| candidate.id)
    }
}

impl Recovery for Backup {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_delay()
    }

    fn standby_timing(&self) -> Option<StandbyTiming> {
        Some(self.timing)
    }

    fn prepare_standby(&mut self, node: NodeId, candidates: &mut Candidates<'_>) {
        let tree = candidates.tree();
        let mortal_parent = tree.node(node).parent().filter(|&parent| parent != SOURCE);
        let standby = mortal_parent.and_then(|parent| self.best_outside(parent, candidates));
        self.standbys.resize(tree.by_id().len(), None);
        self.standbys[node as usize] = standby.map(|id| (id, tree.node(id).order()));
    }

    fn standby(&mut self, node: NodeId, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let (id, order) = (*self.standbys.get(node as usize)?)?;
        (candidates.get(id)?.node.order() == order).then_some(id)
    }
}
