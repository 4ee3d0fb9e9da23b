//! How the stream is divided among several trees.

/// The stream is coded into `count` stripes, each with a tree of its own, of which any `needed` suffice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stripes {
    count: u32,
    needed: u32,
}

impl Stripes {
    /// A single tree.
    pub const ONE: Self = Self {
        count: 1,
        needed: 1,
    };

    /// The number of trees.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.count as usize
    }

    /// How many of them a member needs.
    #[inline(always)]
    pub fn needed(self) -> usize {
        self.needed as usize
    }
}
