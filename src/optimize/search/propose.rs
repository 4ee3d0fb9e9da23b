//! Draws the next move to try. The odds are in sixteenths, and the results depend little on them.

use rand::{Rng, RngExt};

use super::moves::{Displace, Move, Price, Relocate, Swap};
use super::neighbours::Neighbours;
use crate::optimize::draft::{Change, Draft};
use crate::random::Random;

/// Several small draws from one random number.
struct Dice(u64);

impl Dice {
    /// Below `sides`.
    #[inline]
    fn roll(&mut self, sides: usize) -> usize {
        let product = u128::from(self.0) * sides as u128;
        self.0 = product as u64;
        (product >> 64) as usize
    }

    #[inline]
    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.roll(items.len())).copied()
    }

    /// Picks the first items more often.
    #[inline]
    fn pick_early(&mut self, items: &[u32]) -> Option<usize> {
        let reach = self.roll(items.len()) + 1;
        items.get(self.roll(reach)).map(|&item| item as usize)
    }
}

pub(super) struct Proposer {
    pub random: Random,
    neighbours: Neighbours,
    /// A path to a late member, reused for a few draws.
    late_path: Vec<usize>,
    draws_left: usize,
}

impl Proposer {
    pub(super) fn new(neighbours: Neighbours, random: Random) -> Self {
        Self {
            random,
            neighbours,
            late_path: Vec::new(),
            draws_left: 0,
        }
    }

    /// A move for a member of a late path, or for any member.
    #[inline]
    pub(super) fn any(
        &mut self,
        draft: &Draft<'_>,
        allowance: f64,
        change: &mut Change,
    ) -> Option<Price> {
        let dice = &mut Dice(self.random.next_u64());
        let node = if dice.roll(16) < 9 {
            self.late_node(draft, dice)?
        } else {
            1 + dice.roll(draft.problem.node_count() - 1)
        };
        self.for_node(draft, node, dice, allowance, change)
    }

    /// A move for one of `moved`, most often back to its parent in the tree in place.
    pub(super) fn homeward(
        &mut self,
        draft: &Draft<'_>,
        moved: &[usize],
        allowance: f64,
        change: &mut Change,
    ) -> Option<Price> {
        let dice = &mut Dice(self.random.next_u64());
        let (node, homes) = (dice.pick(moved)?, draft.problem.current()?);
        let parent = homes[node];
        if dice.roll(2) == 0 {
            return self.for_node(draft, node, dice, allowance, change);
        }
        if draft.has_room(parent) {
            return Relocate { node, parent }.evaluate(draft, allowance, change);
        }
        let children = draft.children(parent);
        let mut in_turn = children
            .iter()
            .copied()
            .cycle()
            .skip(dice.roll(children.len()))
            .take(children.len());
        let ousted = in_turn.find(|&child| homes[child] != parent)?;
        match dice.roll(3) {
            0 if draft.has_room(homes[ousted]) => Displace {
                node,
                ousted,
                refuge: homes[ousted],
            }
            .evaluate(draft, allowance, change),
            _ => self.take_place(draft, node, ousted, dice, allowance, change),
        }
    }

    /// A move, however bad, that puts another member next to the source or close to it. Returns that member.
    pub(super) fn upheaval(&mut self, draft: &Draft<'_>, change: &mut Change) -> Option<usize> {
        let dice = &mut Dice(self.random.next_u64());
        let mut ousted = dice.pick(draft.children(0))?;
        while dice.roll(4) == 0 {
            ousted = dice.pick(draft.children(ousted))?;
        }
        let parent = draft[ousted].parent;
        let count = draft.problem.node_count();
        // The nearest of a sample: mostly a close member, but not always the same one.
        let sample = (0..=dice.roll(count / 8 + 1))
            .map(|_| 1 + Dice(self.random.next_u64()).roll(count - 1));
        let forwarders = sample.filter(|&node| {
            draft.problem.slots(node) > 0 && draft[node].parent != parent && node != parent
        });
        let node = forwarders.min_by_key(|&node| draft.problem.delay(parent, node))?;
        Swap(node, ousted)
            .evaluate(draft, f64::INFINITY, change)
            .map(|_| node)
    }

    #[inline]
    fn for_node(
        &self,
        draft: &Draft<'_>,
        node: usize,
        dice: &mut Dice,
        allowance: f64,
        change: &mut Change,
    ) -> Option<Price> {
        let partner = self.partner(draft, node, dice)?;
        let kind = dice.roll(16);
        if kind < 3 {
            // The partner comes to the node, to relay for it or to stand in for it.
            return self.take_place(draft, partner, node, dice, allowance, change);
        }
        if kind < 6 {
            return self.take_place(draft, node, partner, dice, allowance, change);
        }
        let children = draft.children(partner);
        match children.get(dice.roll(children.len() + 2 * usize::from(draft.has_room(partner)))) {
            Some(&ousted) => self.take_place(draft, node, ousted, dice, allowance, change),
            None if draft.has_room(partner) => Relocate {
                node,
                parent: partner,
            }
            .evaluate(draft, allowance, change),
            None => None,
        }
    }

    #[inline]
    fn take_place(
        &self,
        draft: &Draft<'_>,
        node: usize,
        ousted: usize,
        dice: &mut Dice,
        allowance: f64,
        change: &mut Change,
    ) -> Option<Price> {
        if node == 0 || ousted == 0 || node == ousted {
            return None;
        }
        let kind = dice.roll(16);
        if kind < 4 {
            return Swap(node, ousted).evaluate(draft, allowance, change);
        }
        let refuge = if kind < 6 {
            draft[node].parent
        } else if kind < 10 && draft.has_room(node) {
            node
        } else {
            let parent = draft[ousted].parent;
            let least = draft[parent].reach * draft.link_gain(parent, node) * draft[node].weight;
            if least - draft.strain_of(node) - draft.strain_of(ousted) >= allowance {
                return None;
            }
            self.refuge(draft, node, ousted, dice)?
        };
        Displace {
            node,
            ousted,
            refuge,
        }
        .evaluate(draft, allowance, change)
    }

    /// The neighbour of `ousted` with room that would give it the least delay.
    fn refuge(
        &self,
        draft: &Draft<'_>,
        node: usize,
        ousted: usize,
        dice: &mut Dice,
    ) -> Option<usize> {
        let on_the_way = self.neighbours.on_the_way(ousted);
        let list = if dice.roll(2) == 0 && !on_the_way.is_empty() {
            on_the_way
        } else {
            self.neighbours.nearest(ousted)
        };
        let open = list
            .iter()
            .map(|&other| other as usize)
            .filter(|&other| draft.has_room(other));
        let usable = open
            .chain([draft[node].parent])
            .filter(|&other| other != draft[ousted].parent && draft[other].parent != ousted);
        usable.min_by_key(|&other| draft[other].delay + draft.problem.delay(other, ousted))
    }

    /// A node to pair with: a neighbour, an ancestor of one, or anyone.
    #[inline]
    fn partner(&self, draft: &Draft<'_>, node: usize, dice: &mut Dice) -> Option<usize> {
        let kind = dice.roll(16);
        if kind < 3 {
            return Some(dice.roll(draft.problem.node_count()));
        }
        let on_the_way = self.neighbours.on_the_way(node);
        if kind < 8 && !on_the_way.is_empty() {
            return dice.pick_early(on_the_way);
        }
        let mut partner = dice.pick_early(self.neighbours.nearest(node))?;
        if kind < 10 {
            for _ in 0..=dice.roll(draft[partner].depth as usize) {
                partner = draft[partner].parent;
            }
        }
        Some(partner)
    }

    /// A node on the path to a member that is drawn by its share of the strain.
    #[inline]
    fn late_node(&mut self, draft: &Draft<'_>, dice: &mut Dice) -> Option<usize> {
        if self.draws_left == 0 {
            self.late_path.clear();
            let mut rest = self.random.random::<f64>() * draft.strain();
            let mut node = 0;
            while let Some(&child) = draft.children(node).iter().find(|&&child| {
                let inside = rest < draft.strain_of(child);
                rest -= if inside { 0.0 } else { draft.strain_of(child) };
                inside
            }) {
                self.late_path.push(child);
                node = child;
            }
            self.draws_left = 2 * self.late_path.len() + 1;
        }
        self.draws_left -= 1;
        dice.pick(&self.late_path)
    }
}
