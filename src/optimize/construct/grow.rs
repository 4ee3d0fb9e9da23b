//! Trees grown one best node at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::partial::{Partial, with_relays_if_better};
use crate::optimize::Problem;
use crate::units::{Delay, NO_LINK};

/// How many of its nearest outsiders a node remembers. Most are taken by others before its turn.
const REMEMBERED: usize = 128;

/// Building the compact tree takes time in the square of the nodes: a few seconds at this size.
const MOST_NODES_FOR_COMPACT: usize = 20_000;

/// Which parent wins among equally fast links. The paper does not say, and with whole-number delays
/// it decides whether the greedy tree is bushy or a chain.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ParentTies {
    LowestNumber,
    EarliestAttached,
    LatestAttached,
}

/// The paper's greedy tree: always the fastest link from a node with room.
pub(super) fn greedy(problem: &Problem, ties: ParentTies) -> Option<Vec<usize>> {
    let cost = |parent: Parent, link: Delay| match ties {
        ParentTies::LowestNumber => (link, 0),
        ParentTies::EarliestAttached => (link, parent.attached_before),
        ParentTies::LatestAttached => (link, usize::MAX - parent.attached_before),
    };
    with_relays_if_better(problem, |problem| {
        grow(problem, cost, (1..problem.node_count()).collect())
    })
}

/// Always the node that would have the least delay from the source.
pub(in crate::optimize) fn compact(problem: &Problem) -> Option<Vec<usize>> {
    with_relays_if_better(problem, |problem| {
        grow(problem, arrival, (1..problem.node_count()).collect())
    })
}

/// The compact tree, with ties going to the members that have the most slots, and then to
/// the fastest uploads.
pub(in crate::optimize) fn roomy_compact(problem: &Problem) -> Option<Vec<usize>> {
    let mut members: Vec<usize> = (1..problem.node_count()).collect();
    members.sort_by_key(|&member| (Reverse(problem.slots(member)), problem.spacing(member)));
    with_relays_if_better(problem, |problem| grow(problem, arrival, members.clone()))
}

fn arrival(parent: Parent, link: Delay) -> Delay {
    parent.delay + link
}

/// The compact tree, where it is affordable.
pub(in crate::optimize) fn affordable_compact(problem: &Problem) -> Option<Vec<usize>> {
    (problem.node_count() <= MOST_NODES_FOR_COMPACT).then(|| roomy_compact(problem))?
}

/// What the cost of a link may depend on, besides its delay.
struct Parent {
    delay: Delay,
    /// How many nodes were in the tree before it.
    attached_before: usize,
}

/// Ties go to the parent with the lowest number, and then to the child that is earlier in `outside`.
fn grow<Cost: Ord>(
    problem: &Problem,
    cost: impl Fn(Parent, Delay) -> Cost,
    mut outside: Vec<usize>,
) -> Option<Vec<usize>> {
    let mut tree = Partial::new(problem);
    let mut remembered: Vec<Vec<usize>> = vec![Vec::new(); problem.node_count()];
    let mut offer = |tree: &Partial<'_>, outside: &[usize], parent: usize| {
        let nearest = &mut remembered[parent];
        if !tree.has_room(parent) {
            *nearest = Vec::new();
            return None;
        }
        while nearest
            .pop_if(|&mut child| tree.contains(child) || !tree.admits(child))
            .is_some()
        {}
        if nearest.is_empty() {
            *nearest = nearest_last(tree, outside, parent);
        }
        let &child = nearest.last()?;
        let offering = Parent {
            delay: tree.delays[parent],
            attached_before: tree.attached_before[parent],
        };
        Some(Reverse((
            cost(offering, tree.next_link(parent, child)),
            parent,
            child,
        )))
    };
    // Each node with room offers its nearest outsider; an offer that has gone stale is renewed when it comes up.
    outside.retain(|&node| !tree.contains(node));
    let inside = (0..problem.node_count()).filter(|&node| tree.contains(node));
    let mut offers = BinaryHeap::from_iter(inside.filter_map(|node| offer(&tree, &outside, node)));
    while let Some(Reverse((_, parent, child))) = offers.pop() {
        if !tree.contains(child) && tree.admits(child) {
            tree.attach(child, parent);
            outside.retain(|&node| node != child);
            offers.extend(offer(&tree, &outside, child));
        }
        offers.extend(offer(&tree, &outside, parent));
    }
    tree.finish()
}

fn nearest_last(tree: &Partial<'_>, outside: &[usize], parent: usize) -> Vec<usize> {
    let admitted = outside
        .iter()
        .enumerate()
        .filter(|&(_, &child)| tree.admits(child));
    let mut links: Vec<(Delay, usize)> = admitted
        .map(|(rank, &child)| (tree.problem.delay(parent, child), rank))
        .collect();
    let kept = REMEMBERED.min(4 + outside.len() / 32);
    if links.len() > kept {
        links.select_nth_unstable(kept);
        links.truncate(kept);
    }
    links.sort_unstable();
    links
        .iter()
        .rev()
        .filter(|link| link.0 < NO_LINK)
        .map(|link| outside[link.1])
        .collect()
}
