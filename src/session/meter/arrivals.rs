//! When each member's stripes arrive. Its delay is that of the last stripe that it needs.

use crate::link::Stripes;
use crate::tree::NodeId;
use crate::units::{Delay, NO_LINK};

pub(super) struct Arrivals {
    stripes: Stripes,
    /// A row for each id, with the delays of its stripes in rising order. One that it does not
    /// receive has `NO_LINK`.
    rows: Vec<Delay>,
}

impl Arrivals {
    pub(super) fn new(stripes: Stripes) -> Self {
        Self {
            stripes,
            rows: Vec::new(),
        }
    }

    pub(super) fn make_room(&mut self, ids: usize) {
        self.rows.resize(ids * self.stripes.count(), NO_LINK);
    }

    /// `None` unless the node is a member that is receiving.
    #[inline]
    pub(super) fn delay(&self, id: NodeId) -> Option<Delay> {
        let position = id as usize * self.stripes.count() + self.stripes.needed() - 1;
        self.rows
            .get(position)
            .copied()
            .filter(|&delay| delay < NO_LINK)
    }

    #[inline(always)]
    pub(super) fn edit(&mut self) -> Rows<'_> {
        Rows {
            stripes: self.stripes,
            rows: &mut self.rows,
        }
    }
}

/// Each change returns the member's delay before and after it, which is `NO_LINK` while the member
/// is not receiving. The loops have no branch, since the order of delays defeats prediction.
pub(super) struct Rows<'a> {
    stripes: Stripes,
    rows: &'a mut [Delay],
}

impl Rows<'_> {
    #[inline(always)]
    fn change(&mut self, id: NodeId, change: impl FnOnce(&mut [Delay])) -> [Delay; 2] {
        let count = self.stripes.count();
        let row = &mut self.rows[id as usize * count..][..count];
        let before = row[self.stripes.needed() - 1];
        change(row);
        [before, row[self.stripes.needed() - 1]]
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, id: NodeId, delay: Delay) -> [Delay; 2] {
        self.change(id, |row| {
            for at in (1..row.len()).rev() {
                row[at] = row[at].min(delay).max(row[at - 1]);
            }
            row[0] = row[0].min(delay);
        })
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, id: NodeId, delay: Delay) -> [Delay; 2] {
        self.change(id, |row| {
            let last = row.len() - 1;
            for at in 0..last {
                row[at] = std::hint::select_unpredictable(row[at] < delay, row[at], row[at + 1]);
            }
            row[last] = NO_LINK;
        })
    }
}
