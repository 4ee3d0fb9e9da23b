//! With no room left, a node that can forward takes the place of one that cannot, and adopts it.

use crate::link::Links;
use crate::tree::{NodeId, Subtree, Tree};
use crate::units::NO_LINK;

pub(crate) struct Displacement {
    /// The receive-only member that gives up its place.
    pub sink: NodeId,
    /// The sink's parent, which takes the newcomer.
    pub parent: NodeId,
    /// The newcomer or, if it cannot take the sink itself, a node below it.
    pub adopter: NodeId,
}

/// The place that gives `newcomer` the least delay; ties go to the sink that joined earliest.
pub(crate) fn find_displacement(
    tree: &Tree,
    links: &Links,
    newcomer: NodeId,
    scratch: &mut Subtree,
) -> Option<Displacement> {
    if !tree.has_sinks() || tree.node(newcomer).slots() == 0 {
        return None;
    }
    tree.collect(newcomer, scratch);
    let adopters = || {
        scratch
            .nodes()
            .iter()
            .map(|&id| (id, tree.node(id)))
            .filter(|(_, node)| node.free_slots() > 0)
    };
    adopters().next()?;
    let mut best = None;
    let mut best_rank = (NO_LINK, 0);
    for (sink, node) in tree
        .nodes()
        .filter(|(_, node)| node.is_receiving() && node.slots() == 0)
    {
        let Some(parent) = node.parent().filter(|&it| links.may_feed(it, newcomer)) else {
            continue;
        };
        if tree.node(parent).delay() > best_rank.0 {
            continue;
        }
        let link = links.to_substitute(tree, parent, tree.node(newcomer).host());
        let rank = (tree.node(parent).delay() + link, node.order());
        if rank >= best_rank {
            continue;
        }
        let offers = adopters().filter_map(|(id, adopter)| {
            let link = links.to_next_child(tree, id, node.host());
            (link < NO_LINK && links.may_feed(id, sink)).then_some((
                id != newcomer,
                adopter.delay() + link,
                adopter.order(),
                id,
            ))
        });
        if let Some((.., adopter)) = offers.min() {
            best = Some(Displacement {
                sink,
                parent,
                adopter,
            });
            best_rank = rank;
        }
    }
    best
}
