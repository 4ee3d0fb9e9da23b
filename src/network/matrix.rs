//! A stored delay for every ordered pair of hosts.

use crate::units::{Delay, NO_LINK};

/// Stored child by child, because the parent search reads every delay into one host.
#[derive(Debug)]
pub(crate) struct Matrix {
    hosts: usize,
    by_child: Vec<Delay>,
    has_gaps: bool,
    slowest: Delay,
}

impl Matrix {
    pub(crate) fn from_fn(hosts: usize, mut delay: impl FnMut(usize, usize) -> Delay) -> Self {
        let mut by_child = Vec::with_capacity(hosts * hosts);
        for to in 0..hosts {
            by_child.extend((0..hosts).map(|from| delay(from, to).min(NO_LINK)));
        }
        Self {
            hosts,
            has_gaps: by_child.contains(&NO_LINK),
            slowest: by_child
                .iter()
                .copied()
                .filter(|&delay| delay < NO_LINK)
                .max()
                .unwrap_or(0),
            by_child,
        }
    }

    /// The greatest delay of a link that exists.
    pub(crate) fn slowest(&self) -> Delay {
        self.slowest
    }

    pub(crate) fn has_gaps(&self) -> bool {
        self.has_gaps
    }

    pub(crate) fn hosts(&self) -> usize {
        self.hosts
    }

    #[inline]
    pub(crate) fn delay(&self, from: usize, to: usize) -> Delay {
        self.by_child[to * self.hosts + from]
    }

    /// The delay from each host to `to`.
    #[inline]
    pub(crate) fn delays_into(&self, to: usize) -> &[Delay] {
        &self.by_child[to * self.hosts..][..self.hosts]
    }
}
