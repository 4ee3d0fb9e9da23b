//! Lower bounds on the max delay of any tree, each the optimum of an easier problem.
//!
//! Shortest `paths` ignore all degrees, `first_hop` keeps the source's, and `capacity` keeps
//! everyone's but lets all have the fastest links. It also counts the *lag*, a member's delay beyond
//! its least travel time. `spanning` is for chains. A search that reaches the bound can stop.

mod capacity;
mod first_hop;
mod paths;
mod ranking;
mod spanning;

use std::cmp::Reverse;

use super::problem::SMALL;
use super::{Problem, shortest};
use crate::units::{Delay, NO_LINK};
use capacity::arrival_floors;
pub(super) use capacity::{Class, arrivals};
use paths::Paths;
use ranking::Senders;
pub(super) use ranking::Turns;

/// A max delay that no tree can beat: the greatest of the shortest-path bound, a bound from the
/// source's degree, bounds from everyone's degree and upload, and a spanning tree's. [`NO_LINK`] or
/// more shows that no tree exists.
pub fn lower_bound(problem: &Problem) -> Delay {
    let paths = Paths::of(problem);
    let mut bound = paths.longest();
    if bound < NO_LINK && paths.hosts.node_count() <= SMALL {
        bound = bound.max(first_hop::bound(&paths.hosts, &paths.earliest));
    }
    if bound >= NO_LINK {
        return bound;
    }
    let earliest = paths.by_node(&paths.earliest);
    // A few members' links give at least what all members' would, and mostly show that it is too little.
    if problem.takes_time() || slot_bound(problem, &earliest, &Senders::a_few(problem)) > bound {
        bound = bound.max(slot_bound(
            problem,
            &earliest,
            &Senders::of_each_kind(problem),
        ));
    }
    let least_travel = paths.least_travel();
    if least_travel > 0 {
        bound = bound.max(lag_bound(problem, &paths, least_travel));
    }
    if problem.takes_time() {
        let no_discount = 0;
        bound = bound.max(lag_bound(problem, &paths, no_discount));
    }
    bound.max(spanning::bound(problem))
}

/// The cheapest of those bounds.
pub(super) fn longest_shortest_path(problem: &Problem) -> Delay {
    Paths::of(problem).longest()
}

fn slot_bound(problem: &Problem, earliest: &[Delay], senders: &Senders) -> Delay {
    let (is_large, floor) = (problem.node_count() > SMALL, problem.delay_floor());
    let ranked = |node: usize, known: &[Delay]| {
        senders.ranked(
            problem,
            node,
            |child| problem.delay(node, child),
            floor,
            known,
        )
    };
    // With free forwarding, the floors of a large problem add little to the bound by paths.
    let level = vec![0; earliest.len()];
    let is_plain = !problem.takes_time() && !problem.has_relays();
    let earliest = if is_large && is_plain {
        &level
    } else {
        earliest
    };
    let floors = arrival_floors(problem, earliest, ranked);
    floors.last().copied().unwrap_or(0)
}

/// Every hop and send adds to the lag, and no link takes from it. So of the k farthest members, one
/// lags at least as much as the k-th arrival would in a network without distances. `discount` is a
/// part of every link's travel time that counts as lag, like a hop.
fn lag_bound(problem: &Problem, paths: &Paths, discount: Delay) -> Delay {
    let free = paths.hosts.forwarding_for_free();
    let travel = if discount == 0 {
        let free = Paths::of(&free);
        free.by_node(&free.earliest)
    } else {
        let discounted = |from: usize, to: usize| match free.delay(from, to) {
            NO_LINK => NO_LINK,
            travel => (travel - discount).max(0),
        };
        shortest::from_source(&free.with_delays(discounted)).delays
    };
    let (travel, earliest) = (paths.by_node(&travel), paths.by_node(&paths.earliest));
    let senders = if problem.takes_time() {
        Senders::of_each_kind(problem)
    } else {
        Senders::None
    };
    let lag_by = |delay: Delay, node: usize| {
        if delay < NO_LINK {
            (delay - travel[node]).max(0)
        } else {
            NO_LINK
        }
    };
    let ranked = |node: usize, known: &[Delay]| {
        let link = |child: usize| lag_by(travel[node] + problem.delay(node, child), child);
        senders.ranked(problem, node, link, discount, known)
    };
    let least_lags: Vec<Delay> = (0..earliest.len())
        .map(|node| lag_by(earliest[node], node))
        .collect();
    let lags = arrival_floors(problem, &least_lags, ranked);
    let mut farthest: Vec<Delay> = problem.members().map(|node| travel[node]).collect();
    farthest.sort_unstable_by_key(|&travel| Reverse(travel));
    let delays = farthest.iter().zip(lags).map(|(travel, lag)| travel + lag);
    delays.max().unwrap_or(0).min(NO_LINK)
}
