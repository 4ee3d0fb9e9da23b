//! A histogram whose bins widen with their values, and percentiles of weighted values.

#[derive(Clone)]
pub(super) struct Bin<T> {
    /// The least value that has fallen into the bin.
    pub least: u64,
    /// The greatest value that has fallen into the bin.
    pub greatest: u64,
    pub tally: T,
}

/// Each doubling of the value has 2^`BITS` bins, and each bin has a tally of type `T`.
#[derive(Default)]
pub(super) struct Histogram<T, const BITS: u32> {
    /// The bins of a doubling are allocated when the first value falls into it.
    doublings: Vec<Vec<Bin<T>>>,
}

impl<T: Clone + Default, const BITS: u32> Histogram<T, BITS> {
    /// Enters a value, and returns the tally of its bin for the caller to add to.
    #[inline]
    pub(super) fn enter(&mut self, value: u64) -> &mut T {
        let doubling = (u64::BITS - (value >> BITS).leading_zeros()) as usize;
        if self.doublings.get(doubling).is_none_or(Vec::is_empty) {
            self.allocate(doubling);
        }
        let position = (value >> doubling.saturating_sub(1)) as usize % (1 << BITS);
        let bin = &mut self.doublings[doubling][position];
        bin.least = bin.least.min(value);
        bin.greatest = bin.greatest.max(value);
        &mut bin.tally
    }

    #[cold]
    fn allocate(&mut self, doubling: usize) {
        let empty = Bin {
            least: u64::MAX,
            greatest: 0,
            tally: T::default(),
        };
        self.doublings
            .resize(self.doublings.len().max(doubling + 1), Vec::new());
        self.doublings[doubling] = vec![empty; 1 << BITS];
    }

    /// The bins in use, by rising value.
    pub(super) fn bins(&self) -> impl Iterator<Item = &Bin<T>> {
        self.doublings
            .iter()
            .flatten()
            .filter(|bin| bin.least <= bin.greatest)
    }
}

/// The least value that `percent` of the weight does not exceed. `weighted` is by rising value.
pub(super) fn percentile(weighted: &[(u64, f64)], percent: f64) -> Option<u64> {
    let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
    let mut below = 0.0;
    weighted.iter().find_map(|&(value, weight)| {
        below += weight;
        (100.0 * below >= percent * total).then_some(value)
    })
}
