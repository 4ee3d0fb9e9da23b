//! Any parent with room, each as likely as the next.

use rand::RngExt;

use super::index::Ranking;
use super::{Candidates, Recovery, Request};
use crate::link::Links;
use crate::random::{Random, RandomStream};
use crate::tree::{NodeId, Tree};

/// Ids to a word, and words to a block.
const WIDTH: usize = 64;

pub(crate) struct RandomParent(Random);

impl RandomParent {
    pub(crate) fn new(seed: u64) -> Self {
        Self(RandomStream::Recovery.random(seed))
    }
}

impl Recovery for RandomParent {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        // Where links are missing, not every open node is a candidate.
        if !candidates.links().network().has_gaps()
            && let Some(open) = candidates.ranking(OpenNodes::default)
        {
            let last = open.by_block.iter().sum::<usize>().checked_sub(1)?;
            return open.nth(self.0.random_range(0..=last));
        }
        let last = candidates.iter().count().checked_sub(1)?;
        candidates
            .iter()
            .nth(self.0.random_range(0..=last))
            .map(|candidate| candidate.id)
    }
}

#[derive(Default)]
struct OpenNodes {
    /// A bit for each id.
    words: Vec<u64>,
    by_block: Vec<usize>,
}

impl OpenNodes {
    fn set(&mut self, id: NodeId, is_open: bool) {
        let (word, bit) = (id as usize / WIDTH, id as usize % WIDTH);
        if let Some(bits) = self.words.get_mut(word) {
            let was_open = *bits >> bit & 1;
            *bits ^= (was_open ^ u64::from(is_open)) << bit;
            let count = &mut self.by_block[word / WIDTH];
            *count = *count + usize::from(is_open) - was_open as usize;
        }
    }

    /// The open node of this rank, by rising id.
    fn nth(&self, mut rank: usize) -> Option<NodeId> {
        let mut holds_it = |count: usize| {
            let is_here = rank < count;
            rank -= if is_here { 0 } else { count };
            is_here
        };
        let block = self.by_block.iter().position(|&count| holds_it(count))?;
        let word = (block * WIDTH..self.words.len())
            .find(|&word| holds_it(self.words[word].count_ones() as usize))?;
        let without_lower = (0..rank).fold(self.words[word], |bits, _| bits & (bits - 1));
        Some((word * WIDTH) as NodeId + without_lower.trailing_zeros())
    }
}

impl Ranking for OpenNodes {
    fn update(&mut self, ids: &[NodeId], tree: &Tree, _: &Links) {
        self.words.resize(tree.by_id().len().div_ceil(WIDTH), 0);
        self.by_block.resize(self.words.len().div_ceil(WIDTH), 0);
        ids.iter()
            .for_each(|&id| self.set(id, tree.node(id).is_open()));
    }

    fn withdraw(&mut self, ids: &[NodeId]) {
        let is_open = false;
        ids.iter().for_each(|&id| self.set(id, is_open));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nth_open_node_is_that_of_a_sorted_set() {
        let random = &mut RandomStream::Recovery.random(1);
        let ids = 3 * WIDTH * WIDTH;
        let mut open = OpenNodes {
            words: vec![0; ids / WIDTH],
            by_block: vec![0; 3],
        };
        let mut plain = std::collections::BTreeSet::new();
        for step in 0..20_000 {
            let id = random.random_range(0..ids as NodeId);
            let is_open = random.random_bool(0.4);
            open.set(id, is_open);
            _ = if is_open {
                plain.insert(id)
            } else {
                plain.remove(&id)
            };
            if step % 50 == 0 {
                let rank = random.random_range(0..=plain.len());
                assert_eq!(open.nth(rank), plain.iter().nth(rank).copied());
            }
        }
    }
}
