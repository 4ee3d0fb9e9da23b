//! How many receiving children each node feeds, over time.

use crate::tree::{NodeId, Tree};
use crate::units::Time;

/// What one node has sent since the warm-up.
#[derive(Clone, Copy, Default)]
pub(in crate::session) struct Load {
    /// The nanoseconds for which each child has received, summed.
    pub child_time: u128,
    /// The most children that it fed for any time at all.
    pub peak_children: u32,
}

#[derive(Clone, Copy, Default)]
struct Account {
    load: Load,
    children: u32,
    /// The load is up to date until this time.
    since: Time,
}

impl Account {
    #[inline]
    fn settle(&mut self, now: Time) {
        let span = now - std::mem::replace(&mut self.since, now);
        if span > 0 {
            self.load.child_time += u128::from(self.children) * u128::from(span);
            self.load.peak_children = self.load.peak_children.max(self.children);
        }
    }
}

pub(super) struct Uploads {
    start: Time,
    /// The account of each node, by its id. The members' come last, and are kept only on demand.
    accounts: Vec<Account>,
}

impl Uploads {
    /// Opens the accounts of the source and the relays.
    pub(super) fn new(start: Time, first_member: NodeId) -> Self {
        Self {
            start,
            accounts: vec![Account::default(); first_member as usize],
        }
    }

    #[cold]
    pub(super) fn open(&mut self, id: NodeId) {
        let ids = self.accounts.len().max(id as usize + 1);
        self.accounts.resize(ids, Account::default());
        self.accounts[id as usize] = Account::default();
    }

    /// The nodes of `subtree` have begun to receive, with a `change` of 1, or have ceased to, with -1.
    #[inline(always)]
    pub(super) fn follow(&mut self, subtree: &[NodeId], change: i32, tree: &Tree, now: Time) {
        // Only the root of a subtree can hang from the source.
        let only_source = self.accounts.len() == 1;
        for &id in if only_source { &subtree[..1] } else { subtree } {
            let parent = tree.node(id).parent().unwrap_or(NodeId::MAX);
            if let Some(account) = self.accounts.get_mut(parent as usize) {
                account.settle(now.max(self.start));
                account.children = account.children.wrapping_add_signed(change);
            }
        }
    }

    pub(super) fn load(&self, id: NodeId, now: Time) -> Load {
        let mut account = self.accounts[id as usize];
        account.settle(now.max(self.start));
        account.load
    }
}
