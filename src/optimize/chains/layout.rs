//! Chains of members, with sums along them from which any cutting and splicing is priced at once.

use crate::optimize::Problem;
use crate::optimize::problem::SOURCE;
use crate::units::Delay;

/// Consecutive nodes of one chain.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    chain: usize,
    start: usize,
    end: usize,
    is_reversed: bool,
}

impl Piece {
    /// It is empty unless `start` is before `end`.
    pub(super) fn of(chain: usize, start: usize, end: usize) -> Self {
        Self {
            chain,
            start,
            end,
            is_reversed: false,
        }
    }

    pub(super) fn reversed(self) -> Self {
        Self {
            is_reversed: true,
            ..self
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Stop {
    node: usize,
    /// The delay from the chain's start to here, and from here back to its start.
    onward: Delay,
    backward: Delay,
}

pub(super) struct Layout<'a> {
    problem: &'a Problem,
    /// Each begins with the source.
    chains: Vec<Vec<Stop>>,
    /// Each member's chain, and its position there.
    places: Vec<(usize, usize)>,
    /// What a link that cannot be used counts for; no chain that is kept is so long.
    pub unusable: Delay,
}

impl<'a> Layout<'a> {
    pub(super) fn new(problem: &'a Problem, parents: &[usize], unusable: Delay) -> Self {
        let mut next = vec![None; parents.len()];
        let mut heads = Vec::new();
        for (node, &parent) in parents.iter().enumerate().skip(1) {
            match parent {
                SOURCE => heads.push(Some(node)),
                _ => next[parent] = Some(node),
            }
        }
        heads.resize(problem.slots(SOURCE), None);
        let mut layout = Self {
            problem,
            chains: vec![Vec::new(); heads.len()],
            places: vec![(0, 0); parents.len()],
            unusable,
        };
        for (chain, head) in heads.into_iter().enumerate() {
            let members = std::iter::successors(head, |&node| next[node]);
            layout.set(
                chain,
                &Vec::from_iter(std::iter::once(SOURCE).chain(members)),
            );
        }
        layout
    }

    pub(super) fn count(&self) -> usize {
        self.chains.len()
    }

    /// A chain's nodes, with the source.
    #[inline]
    pub(super) fn size(&self, chain: usize) -> usize {
        self.chains[chain].len()
    }

    #[inline]
    pub(super) fn place(&self, member: usize) -> (usize, usize) {
        self.places[member]
    }

    #[inline]
    pub(super) fn length(&self, chain: usize) -> Delay {
        self.chains[chain].last().map_or(0, |stop| stop.onward)
    }

    #[inline]
    fn link(&self, parent: usize, child: usize) -> Delay {
        match self.problem.slots(parent) {
            0 => self.unusable,
            _ => self.problem.delay(parent, child).min(self.unusable),
        }
    }

    /// The length of a chain of these pieces, the first of which begins with the source.
    #[inline]
    pub(super) fn length_of(&self, pieces: &[Piece]) -> Delay {
        let mut length = 0;
        let mut tail = None;
        for piece in pieces.iter().filter(|piece| piece.start < piece.end) {
            let stops = &self.chains[piece.chain];
            let (low, high) = (stops[piece.start], stops[piece.end - 1]);
            let (first, last, inside) = if piece.is_reversed {
                (high.node, low.node, high.backward - low.backward)
            } else {
                (low.node, high.node, high.onward - low.onward)
            };
            length += inside + tail.map_or(0, |tail| self.link(tail, first));
            tail = Some(last);
        }
        length
    }

    pub(super) fn nodes_of(&self, pieces: &[Piece]) -> Vec<usize> {
        let mut nodes = Vec::with_capacity(self.places.len() / self.count() + 8);
        for piece in pieces.iter().filter(|piece| piece.start < piece.end) {
            let before = nodes.len();
            nodes.extend(
                self.chains[piece.chain][piece.start..piece.end]
                    .iter()
                    .map(|stop| stop.node),
            );
            if piece.is_reversed {
                nodes[before..].reverse();
            }
        }
        nodes
    }

    pub(super) fn set(&mut self, chain: usize, nodes: &[usize]) {
        let mut stops = std::mem::take(&mut self.chains[chain]);
        let same = stops
            .iter()
            .zip(nodes)
            .take_while(|(stop, node)| stop.node == **node);
        stops.truncate(same.count());
        for &node in &nodes[stops.len()..] {
            self.places[node] = (chain, stops.len());
            let after = |last: &Stop| Stop {
                node,
                onward: last.onward + self.link(last.node, node),
                backward: last.backward + self.link(node, last.node),
            };
            stops.push(stops.last().map(after).unwrap_or_default());
        }
        self.chains[chain] = stops;
    }

    pub(super) fn parents(&self) -> Vec<usize> {
        let mut parents = vec![SOURCE; self.places.len()];
        for pair in self.chains.iter().flat_map(|stops| stops.windows(2)) {
            parents[pair[1].node] = pair[0].node;
        }
        parents
    }
}
