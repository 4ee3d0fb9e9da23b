//! How many receiving children each node feeds, over time.

use crate::link::Stripes;
use crate::tree::{NodeId, Tree};
use crate::units::{SECOND, Time};

/// What one node has sent since the warm-up.
#[derive(Clone, Copy)]
pub(in crate::session) struct Load {
    /// The seconds for which each child has received, summed.
    pub child_s: f64,
    /// The same, with each stripe counted as its share of the stream.
    pub stream_s: f64,
    /// The most children that it fed for any time at all.
    pub peak_children: u32,
}

#[derive(Clone, Copy, Default)]
struct Account {
    children: u32,
    /// The two fields below are up to date until this time.
    since: Time,
    child_time: u128,
    peak_children: u32,
}

impl Account {
    #[inline]
    fn settle(&mut self, now: Time) {
        let span = now - std::mem::replace(&mut self.since, now);
        if span > 0 {
            self.child_time += u128::from(self.children) * u128::from(span);
            self.peak_children = self.peak_children.max(self.children);
        }
    }
}

pub(super) struct Uploads {
    start: Time,
    stripes: Stripes,
    /// The account of each node, by its id. The members' come last, and are kept only on demand.
    accounts: Vec<Account>,
}

impl Uploads {
    /// Opens the accounts of the source and the relays.
    pub(super) fn new(start: Time, first_member: NodeId, stripes: Stripes) -> Self {
        Self {
            start,
            stripes,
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
        // Only the root of a subtree can hang from the source, and it seldom does.
        if self.accounts.len() > 1 {
            self.count(subtree, change, tree, now);
        } else if tree.node(subtree[0]).depth() == 1 {
            self.count(&subtree[..1], change, tree, now);
        }
    }

    #[inline(never)]
    fn count(&mut self, children: &[NodeId], change: i32, tree: &Tree, now: Time) {
        for &id in children {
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
        let child_s = account.child_time as f64 / SECOND as f64;
        Load {
            child_s,
            stream_s: child_s / self.stripes.needed() as f64,
            peak_children: account.peak_children,
        }
    }
}
