//! Lower bounds on the max delay of any tree, each the optimum of an easier problem.
//!
//! Shortest paths ignore all degrees, `first_hop` keeps the source's, and `capacity` keeps
//! everyone's but lets all have the fastest links. Where forwarding takes time, `capacity` also
//! counts the *lag*, a member's delay beyond its least travel time. A search that reaches the bound
//! can stop.

mod capacity;
mod first_hop;

use std::cmp::Reverse;

use super::problem::{SMALL, SOURCE};
use super::{Problem, shortest};
use crate::units::{Delay, NO_LINK};
pub(super) use capacity::{Class, Turns, arrivals};
use capacity::{arrival_floors, ranked_by_floor, ranked_links};

/// A max delay that no tree can beat: the greatest of the shortest-path bound, a bound from the
/// source's degree and bounds from everyone's degree and upload. [`NO_LINK`] or more shows that no
/// tree exists.
pub fn lower_bound(problem: &Problem) -> Delay {
    let problem = &problem.tabulated();
    let (paths, earliest) = if problem.node_count() > SMALL {
        let (hosts, stand_ins) = problem.one_member_per_host();
        let hosts = hosts.tabulated();
        let earliest = earliest_arrivals(&hosts);
        let by_node = stand_ins.iter().map(|&host| earliest[host]).collect();
        (path_bound(&hosts, &earliest), by_node)
    } else {
        let earliest = earliest_arrivals(problem);
        (path_bound(problem, &earliest), earliest)
    };
    if paths >= NO_LINK {
        return paths;
    }
    paths
        .max(slot_bound(problem, &earliest))
        .max(lag_bound(problem, &earliest))
}

fn path_bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    let longest = problem.latest_member(earliest);
    if problem.node_count() > SMALL {
        longest
    } else {
        longest.max(first_hop::bound(problem, earliest))
    }
}

fn slot_bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    let is_large = problem.node_count() > SMALL;
    let floor = problem.delay_floor();
    let ranked = |node: usize, known: &[Delay]| {
        if is_large && node != SOURCE && !problem.is_relay(node) {
            ranked_by_floor(problem, node, floor, known)
        } else {
            ranked_links(problem, node, |child| problem.delay(node, child))
        }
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
/// lags at least as much as the k-th arrival would in a network without distances.
fn lag_bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    if !problem.takes_time() {
        return 0;
    }
    let (free, is_large) = (problem.forwarding_for_free(), problem.node_count() > SMALL);
    let travel: Vec<Delay> = if is_large {
        let (hosts, stand_ins) = free.one_member_per_host();
        let travel = earliest_arrivals(&hosts.tabulated());
        stand_ins.iter().map(|&host| travel[host]).collect()
    } else {
        earliest_arrivals(&free.tabulated())
    };
    let lag_by = |delay: Delay, node: usize| {
        if delay < NO_LINK {
            (delay - travel[node]).max(0)
        } else {
            NO_LINK
        }
    };
    let ranked = |node: usize, known: &[Delay]| {
        if is_large {
            let no_detour = 0;
            return ranked_by_floor(problem, node, no_detour, known);
        }
        ranked_links(problem, node, |child| {
            lag_by(travel[node] + problem.delay(node, child), child)
        })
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

fn earliest_arrivals(problem: &Problem) -> Vec<Delay> {
    let count = problem.node_count();
    if !problem.is_metric() {
        return shortest::from_source(problem).delays;
    }
    // A path gains on the direct link only by rounding, half a nanosecond a hop at most.
    let rounding = count as Delay / 2 + 1;
    (0..count)
        .map(|node| {
            if node == 0 {
                0
            } else {
                (problem.delay(SOURCE, node) - rounding).max(0)
            }
        })
        .collect()
}
