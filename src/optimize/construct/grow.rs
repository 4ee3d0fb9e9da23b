//! Trees grown one best node at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Partial;
use crate::optimize::Problem;
use crate::units::{Delay, NO_LINK};

/// The paper's greedy tree: always the fastest link from a node with room.
pub(in crate::optimize) fn greedy(problem: &Problem) -> Option<Vec<usize>> {
    grow(problem, |_, link| link)
}

/// Always the node that would have the least delay from the source.
pub(in crate::optimize) fn compact(problem: &Problem) -> Option<Vec<usize>> {
    grow(problem, |parent_delay, link| parent_delay + link)
}

fn grow(problem: &Problem, cost: impl Fn(Delay, Delay) -> Delay) -> Option<Vec<usize>> {
    let mut tree = Partial::new(problem);
    let mut outside: Vec<usize> = (1..problem.node_count()).collect();
    let nearest = |tree: &Partial<'_>, outside: &[usize], parent: usize| {
        let admitted = outside.iter().filter(|&&child| tree.admits(child));
        let (link, child) = (tree.free[parent] > 0).then(|| {
            admitted
                .map(|&child| (problem.delay(parent, child), child))
                .min()
        })??;
        (link < NO_LINK).then(|| Reverse((cost(tree.delays[parent], link), parent, child)))
    };
    // Each node with room offers its nearest outsider; an offer that has gone stale is renewed when it comes up.
    let mut offers: BinaryHeap<_> = nearest(&tree, &outside, 0).into_iter().collect();
    while let Some(Reverse((_, parent, child))) = offers.pop() {
        if !tree.contains(child) && tree.admits(child) {
            tree.attach(child, parent);
            outside.retain(|&node| node != child);
            offers.extend(nearest(&tree, &outside, child));
        }
        offers.extend(nearest(&tree, &outside, parent));
    }
    tree.finish()
}
