//! Least delay, with a standby parent picked ahead of time. It reserves no slot there.

use super::{Candidates, Recovery, Request, StandbyTiming};
use crate::tree::{NodeId, SOURCE};

pub(crate) struct Backup {
    timing: StandbyTiming,
    /// Each node's standby, with the order that tells it from a later holder of its id.
    standbys: Vec<Option<(NodeId, u64)>>,
}

impl Backup {
    pub(crate) fn new(timing: StandbyTiming) -> Self {
        Self {
            timing,
            standbys: Vec::new(),
        }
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
        // The parent's departure would cut off all below it.
        let standby = mortal_parent.and_then(|parent| candidates.least_delay_outside(parent));
        self.standbys.resize(tree.by_id().len(), None);
        self.standbys[node as usize] = standby.map(|id| (id, tree.node(id).order()));
    }

    fn prepare_all_standbys(&mut self, candidates: &mut Candidates<'_>) -> bool {
        let tree = candidates.tree();
        self.standbys.resize(tree.by_id().len(), None);
        tree.children(SOURCE)
            .for_each(|node| self.standbys[node as usize] = None);
        candidates.least_delay_outside_each_parent(|node, standby| {
            self.standbys[node as usize] = standby.map(|id| (id, tree.node(id).order()));
        });
        true
    }

    fn standby(&mut self, node: NodeId, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        let (id, order) = (*self.standbys.get(node as usize)?)?;
        (candidates.get(id)?.node.order() == order).then_some(id)
    }
}
