//! The receiving nodes in an order in which every subtree is one stretch.

use crate::tree::{NodeId, SOURCE, Subtree, Tree};

/// Each node is followed by its largest child's subtree. Also gives the size of each subtree, by id.
pub(super) fn largest_first(tree: &Tree) -> (Vec<NodeId>, Vec<u32>) {
    let mut top_down = Subtree::default();
    tree.collect(SOURCE, &mut top_down);
    let mut sizes = vec![1; tree.by_id().len()];
    for &id in top_down.nodes().iter().rev() {
        if let Some(parent) = tree.node(id).parent() {
            sizes[parent as usize] += sizes[id as usize];
        }
    }
    let mut ids = Vec::with_capacity(top_down.nodes().len());
    let mut pending = vec![SOURCE];
    while let Some(id) = pending.pop() {
        ids.push(id);
        let first_child = pending.len();
        pending.extend(tree.children(id));
        pending[first_child..].sort_unstable_by_key(|&child| sizes[child as usize]);
    }
    (ids, sizes)
}
