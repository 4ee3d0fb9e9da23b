//! Every index picks the node that a plain scan picks.

use rand::RngExt;

use super::*;
use crate::network::Point;
use crate::random::{Random, Stream};
use crate::units::MILLISECOND;

fn networks(random: &mut Random) -> Vec<Network> {
    let mut grid = |side: u32, unit: f64, offset: f64, height: f64| {
        let mut step = |most: u32| f64::from(random.random_range(0..most));
        let point = |_| Point {
            x: offset + step(side) * unit,
            y: step(side) * unit,
            height: step(3) * height,
        };
        Network::from_points((0..300).map(point).collect())
    };
    vec![
        // Coarse grids are full of exact ties, and a far offset strains single precision.
        grid(4, 1e6, 0.0, 0.0),
        grid(40, 1.0, 0.0, 1.0),
        grid(1000, 1e5, 1e11, 3e6),
        Network::plane(100 * MILLISECOND, random.random()),
        Network::uniform(MILLISECOND, 3 * MILLISECOND, MILLISECOND, random.random()),
        Network::from_fn(70, |_, _| [0, 1, 2, 3, NO_LINK][random.random_range(0..5)]),
    ]
}

fn plain_scan(tree: &Tree, network: &Network, host: Host) -> Option<NodeId> {
    let open = tree.nodes().filter(|(_, node)| node.is_open());
    let offers = open.map(|(id, node)| {
        (
            node.delay() + network.delay(node.host(), host),
            node.order(),
            id,
        )
    });
    offers
        .filter(|offer| offer.0 < NO_LINK)
        .min()
        .map(|offer| offer.2)
}

#[test]
fn indexes_agree_with_a_plain_scan() {
    for (seed, instructions) in [(1, Instructions::detect()), (2, Instructions::default())] {
        let random = &mut Stream::Search.random(seed);
        for (kind, network) in networks(random).iter().enumerate() {
            let mut tree = Tree::new(network.host(0), 3);
            let links = &Links::new(network.clone());
            let mut index = OfferIndex::new(&tree, links);
            index.instructions = instructions;
            for step in 0..12_000 {
                let id = random.random_range(1..2500);
                let shrinking = (5000..10_000).contains(&step);
                if tree.is_present(id) {
                    remove_if_leaf(&mut tree, &mut index, links, id);
                    continue;
                }
                let host = network
                    .host(random.random_range(0..network.host_count().unwrap_or(5000) as u64));
                let chosen = index.least_delay(&tree, links, host);
                assert_eq!(
                    chosen,
                    plain_scan(&tree, network, host),
                    "seed {seed}, network {kind}, step {step}"
                );
                let Some(parent) = chosen.filter(|_| !shrinking) else {
                    continue;
                };
                tree.add(id, host, random.random_range(2..5));
                index.insert(id, &tree, network);
                tree.link(id, parent, network.delay(tree.node(parent).host(), host));
                tree.feed(id);
                index.update(&[id, parent], &tree, links);
            }
        }
    }
}

fn remove_if_leaf(tree: &mut Tree, index: &mut OfferIndex, links: &Links, id: NodeId) {
    if tree.children(id).next().is_none() {
        let parent = tree.node(id).parent().unwrap();
        tree.starve(id);
        tree.unlink(id);
        tree.remove(id);
        index.withdraw(&[id]);
        index.remove(id);
        index.update(&[parent], tree, links);
    }
}
