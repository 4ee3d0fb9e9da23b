//! Draws the next change to try. It may be invalid; the outline finds that out.

use rand::RngExt;

use super::neighbours::Neighbours;
use super::outline::Outline;
use crate::network::Network;
use crate::random::Random;
use crate::tree::{NodeId, SOURCE};

/// Nodes with more children than this do not trade places, which would move too many at once.
const MOST_TRADED: usize = 8;
/// Of the draws, the share for a member of a late path, and not a loose one.
const LATE_SHARE: f64 = 0.25;

/// Nodes and their new parents, each parent before its children as far as that is known.
pub(super) type Change = Vec<(NodeId, NodeId)>;

pub(super) struct Moves<'a> {
    pub neighbours: &'a mut Neighbours,
    pub network: &'a Network,
    pub random: &'a mut Random,
    /// A path to a late member, which serves for a few draws.
    pub late_path: Vec<NodeId>,
}

impl Moves<'_> {
    #[inline]
    fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.random.random::<u32>()) * count as u64) >> 32) as usize
    }

    #[inline]
    fn pick(&mut self, ids: &[NodeId]) -> Option<NodeId> {
        ids.get(self.below(ids.len())).copied()
    }

    #[inline]
    pub(super) fn draw(&mut self, outline: &Outline, change: &mut Change) -> Option<()> {
        change.clear();
        let node = if outline.loose().is_empty() || self.random.random::<f64>() < LATE_SHARE {
            self.late_node(outline)?
        } else {
            self.pick(outline.loose())?
        };
        let partner = self
            .partner(outline, node)
            .filter(|&partner| partner != node && outline[partner].is_receiving)?;
        match self.below(8) {
            0 => self.take_place(outline, partner, node, change),
            1 | 2 => self.take_place(outline, node, partner, change),
            _ => {
                let children = &outline[partner].children;
                match children
                    .get(self.below(children.len() + 2 * usize::from(outline.has_room(partner))))
                {
                    Some(&ousted) => self.take_place(outline, node, ousted, change),
                    None => (outline.has_room(partner) && outline[node].parent != partner)
                        .then(|| change.push((node, partner))),
                }
            }
        }
    }

    /// A node on the path to a member that is drawn by its share of the weight.
    fn late_node(&mut self, outline: &Outline) -> Option<NodeId> {
        if self.late_path.is_empty() || self.below(8) == 0 {
            self.late_path.clear();
            let mut rest = self.random.random::<f64>() * outline[SOURCE].totals.weight;
            let mut id = SOURCE;
            while let Some(&child) = outline[id].children.iter().find(|&&child| {
                let share = outline[child].path.reach * outline[child].totals.weight;
                let is_inside = rest < share;
                rest -= if is_inside { 0.0 } else { share };
                is_inside
            }) {
                self.late_path.push(child);
                id = child;
            }
        }
        let position = self.below(self.late_path.len());
        self.late_path.get(position).copied()
    }

    /// A neighbour, an ancestor of one, a loose node, one near the source, or anyone.
    #[inline]
    fn partner(&mut self, outline: &Outline, node: NodeId) -> Option<NodeId> {
        let kind = self.below(16);
        match kind {
            0 => self.pick(outline.nodes()),
            // They are listed top down.
            1 | 2 => {
                let halvings = self.below(outline.nodes().len().ilog2() as usize + 1);
                self.pick(&outline.nodes()[..outline.nodes().len() >> halvings])
            }
            3..=5 if outline.loose().len() > 1 => self.pick(outline.loose()),
            _ => {
                let roll = u64::from(self.random.random::<u32>());
                let nearest = self.neighbours.of(node, outline, self.network);
                let mut partner = *nearest.get(((roll * nearest.len() as u64) >> 32) as usize)?;
                while kind < 11 && partner != SOURCE && outline[partner].is_receiving {
                    partner = outline[partner].parent;
                    if self.below(2) == 0 {
                        break;
                    }
                }
                Some(partner)
            }
        }
    }

    /// `node` gets the slot of `ousted`, which trades places or parents with it, goes below it, or
    /// finds a slot nearby.
    #[inline]
    fn take_place(
        &mut self,
        outline: &Outline,
        node: NodeId,
        ousted: NodeId,
        change: &mut Change,
    ) -> Option<()> {
        if node == SOURCE || ousted == SOURCE || node == ousted {
            return None;
        }
        let refuge = match self.below(8) {
            0..=2 => return trade_places(outline, node, ousted, change),
            3 => outline[node].parent,
            4 | 5 if outline.has_room(node) => node,
            _ => {
                let nearest = self
                    .neighbours
                    .of(ousted, outline, self.network)
                    .iter()
                    .copied();
                let open = nearest
                    .filter(|&other| outline.has_room(other) && outline[other].parent != ousted);
                open.min_by(|&a, &b| outline[a].path.reach.total_cmp(&outline[b].path.reach))?
            }
        };
        let parent = outline[ousted].parent;
        (refuge != parent && refuge != ousted && parent != node)
            .then(|| change.extend([(node, parent), (ousted, refuge)]))
    }
}

/// Each takes the other's parent and children. Children for whom there is no slot stay.
fn trade_places(
    outline: &Outline,
    first: NodeId,
    second: NodeId,
    change: &mut Change,
) -> Option<()> {
    if outline[first]
        .children
        .len()
        .max(outline[second].children.len())
        > MOST_TRADED
    {
        return None;
    }
    let (lower, upper) = if outline[first].path.reach < outline[second].path.reach {
        (second, first)
    } else {
        (first, second)
    };
    if outline[upper].parent == lower {
        return None;
    }
    for (node, other) in [(lower, upper), (upper, lower)] {
        let parent = outline[other].parent;
        let is_below_other = parent == node;
        change.push((node, if is_below_other { other } else { parent }));
        let feeds_other = outline[node].parent == other;
        let room = outline[node].slots.checked_sub(usize::from(feeds_other))?;
        let children = outline[other]
            .children
            .iter()
            .filter(|&&child| child != node);
        change.extend(children.take(room).map(|&child| (child, node)));
    }
    Some(())
}
