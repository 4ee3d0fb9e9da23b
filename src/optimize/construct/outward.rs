//! A quick start for large problems with coordinates, where the compact tree takes many seconds.

use super::partial::{Partial, with_relays_if_better};
use crate::optimize::Problem;
use crate::optimize::problem::SOURCE;

/// Members join by least delay, the nearest to the source first and the receive-only last.
pub(in crate::optimize) fn outward(problem: &Problem) -> Option<Vec<usize>> {
    with_relays_if_better(problem, join_in_turn)
}

fn join_in_turn(problem: &Problem) -> Option<Vec<usize>> {
    let is_of_use = |&node: &usize| !problem.is_relay(node) || problem.slots(node) > 0;
    let mut members: Vec<usize> = (1..problem.node_count()).filter(is_of_use).collect();
    members
        .sort_by_cached_key(|&member| (problem.slots(member) == 0, problem.delay(SOURCE, member)));
    let mut tree = Partial::new(problem);
    let mut open = vec![0];
    for member in members {
        open.retain(|&node| tree.has_room(node));
        let parent = open
            .iter()
            .copied()
            .min_by_key(|&node| tree.delays[node] + tree.next_link(node, member))?;
        tree.attach(member, parent);
        open.push(member);
    }
    tree.finish()
}
