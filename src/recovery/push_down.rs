//! A node with a free slot takes a shallower place from a member that has no slots, and adopts it.

use super::Displacement;
use super::index::{OfferIndex, is_sink};
use crate::link::Links;
use crate::tree::{NodeId, Tree};
use crate::units::NO_LINK;

/// The best place for `newcomer` that is fewer hops from the source than one below `picked`. Of equal
/// ones it takes that whose parent joined earliest, and then that whose sink did.
pub(crate) fn find_push_down(
    tree: &Tree,
    links: &Links,
    index: &mut OfferIndex,
    newcomer: NodeId,
    picked: NodeId,
) -> Option<Displacement> {
    let too_deep = tree.node(picked).depth();
    let host = tree.node(newcomer).host();
    if tree.node(newcomer).free_slots() == 0 || !tree.has_sinks() {
        return None;
    }
    let place_below = |parent: NodeId| {
        let can_adopt = |&child: &NodeId| {
            let node = tree.node(child);
            is_sink(node) && links.network().delay(host, node.host()) < NO_LINK
        };
        let sinks = tree.children(parent).filter(can_adopt);
        let sink = sinks.min_by_key(|&sink| tree.node(sink).order())?;
        links.may_feed(parent, newcomer).then_some(Displacement {
            sink,
            parent,
            adopter: newcomer,
        })
    };
    let places = index.places_of_sinks(tree, links);
    let best = places
        .has_offer_above(too_deep)
        .then(|| places.shallowest(tree, links, host))??;
    if tree.node(best).depth() >= too_deep {
        return None;
    }
    // The index knows neither the newcomer's own links nor the backbone.
    place_below(best).or_else(|| {
        let parents = tree
            .nodes()
            .filter(|(_, node)| node.is_receiving() && node.depth() < too_deep);
        let ranked = parents.filter_map(|(id, node)| {
            let place = place_below(id)?;
            let delay = node.delay() + links.to_substitute(tree, id, host);
            (delay < NO_LINK).then_some(((node.depth(), delay, node.order()), place))
        });
        Some(ranked.min_by_key(|(rank, _)| *rank)?.1)
    })
}
