//! A bound from counting slots: only so many members can have the stream by a given delay.
//!
//! Relax the problem so that a member's j-th child costs the fastest j-th link of any member, and
//! the members with the most slots arrive first. Filling the earliest slot each time is then
//! optimal, so its k-th arrival is no later than that of any real tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::optimize::Problem;
use crate::optimize::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

/// Uses each node's fastest links, and each node's shortest path in `earliest`.
pub(super) fn by_ranked_links(problem: &Problem, earliest: &[Delay]) -> Delay {
    let mut ranked: Vec<Delay> = Vec::new();
    for member in 1..problem.node_count() {
        let links = fastest_links(problem, member);
        ranked.resize(ranked.len().max(links.len()), NO_LINK);
        for (fastest, link) in ranked.iter_mut().zip(links) {
            *fastest = link.min(*fastest);
        }
    }
    let mut earliest = earliest[1..].to_vec();
    earliest.sort_unstable();
    last_arrival(
        fastest_links(problem, SOURCE),
        &ranked,
        &member_slots(problem),
        &earliest,
    )
}

/// For large problems: takes every member's link to be as fast as the network allows.
pub(super) fn by_floor(problem: &Problem) -> Delay {
    let (slots, floor) = (member_slots(problem), problem.delay_floor());
    let ranked = vec![floor; slots.first().map_or(0, |&most| most.min(slots.len()))];
    last_arrival(
        fastest_links(problem, SOURCE),
        &ranked,
        &slots,
        &vec![0; slots.len()],
    )
}

/// When the last member arrives in the relaxed problem. `offers` are the slots open at the start,
/// `ranked` rises, `slots` falls, and `earliest` rises and holds a floor under each arrival.
pub(in crate::optimize) fn last_arrival(
    offers: Vec<Delay>,
    ranked: &[Delay],
    slots: &[usize],
    earliest: &[Delay],
) -> Delay {
    // A member offers its slots one at a time, or huge degrees would fill the memory. An offer is
    // its delay, its member's arrival, and the range of `ranked` that the member has yet to offer.
    let mut offers: BinaryHeap<_> = offers
        .into_iter()
        .map(|delay| Reverse((delay, 0, 0, 0)))
        .collect();
    let offer = |arrival: Delay, rank: usize, slots: usize| {
        ranked
            .get(rank)
            .filter(|_| rank < slots)
            .map(|link| Reverse((arrival + link, arrival, rank + 1, slots)))
    };
    let mut last = 0;
    for (&slots, &earliest) in slots.iter().zip(earliest) {
        let Some(Reverse((delay, arrival, next_rank, its_slots))) = offers.pop() else {
            return NO_LINK;
        };
        last = delay.max(earliest);
        if last >= NO_LINK {
            return NO_LINK;
        }
        offers.extend(
            offer(arrival, next_rank, its_slots)
                .into_iter()
                .chain(offer(last, 0, slots)),
        );
    }
    last
}

fn member_slots(problem: &Problem) -> Vec<usize> {
    let mut slots: Vec<usize> = (1..problem.node_count())
        .map(|member| problem.slots(member))
        .collect();
    slots.sort_unstable_by_key(|&slots| Reverse(slots));
    slots
}

/// As many links out of `node` as it has slots, fastest first.
fn fastest_links(problem: &Problem, node: usize) -> Vec<Delay> {
    let others = (1..problem.node_count()).filter(|&child| child != node);
    let mut links: Vec<Delay> = others.map(|child| problem.delay(node, child)).collect();
    if problem.slots(node) < links.len() {
        links.select_nth_unstable(problem.slots(node));
        links.truncate(problem.slots(node));
    }
    links.sort_unstable();
    links
}
