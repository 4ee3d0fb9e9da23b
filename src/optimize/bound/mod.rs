//! Lower bounds on the max delay of any tree, each the optimum of an easier problem.
//!
//! Shortest paths ignore all degrees, `first_hop` keeps the source's, and `capacity` keeps
//! everyone's but lets all have the fastest links. Where forwarding takes time, `capacity` also
//! counts the *lag*, a member's delay beyond its least travel time. A search that reaches the bound
//! can stop.

mod capacity;
mod first_hop;
mod ranking;

use std::cmp::Reverse;

use super::problem::{SMALL, SOURCE};
use super::{Problem, shortest};
use crate::units::{Delay, NO_LINK};
use capacity::arrival_floors;
pub(super) use capacity::{Class, arrivals};
use ranking::Looks;
pub(super) use ranking::Turns;

/// A max delay that no tree can beat: the greatest of the shortest-path bound, a bound from the
/// source's degree and bounds from everyone's degree and upload. [`NO_LINK`] or more shows that no
/// tree exists.
pub fn lower_bound(problem: &Problem) -> Delay {
    let problem = &problem.tabulated();
    let (paths, earliest) = with_shortest_paths(problem, path_bound);
    if paths >= NO_LINK {
        return paths;
    }
    let looks = Looks::at(problem);
    paths
        .max(slot_bound(problem, &earliest, &looks))
        .max(lag_bound(problem, &earliest, &looks))
}

/// What `work` makes of the shortest paths, and each node's. A large problem is worked by host.
fn with_shortest_paths<T>(
    problem: &Problem,
    work: impl FnOnce(&Problem, &[Delay]) -> T,
) -> (T, Vec<Delay>) {
    if problem.node_count() <= SMALL {
        let earliest = earliest_arrivals(problem);
        return (work(problem, &earliest), earliest);
    }
    let (hosts, stand_ins) = problem.one_member_per_host();
    let hosts = hosts.tabulated();
    let earliest = earliest_arrivals(&hosts);
    let by_node = stand_ins.iter().map(|&host| earliest[host]).collect();
    (work(&hosts, &earliest), by_node)
}

fn path_bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    let longest = problem.latest_member(earliest);
    if problem.node_count() > SMALL {
        longest
    } else {
        longest.max(first_hop::bound(problem, earliest))
    }
}

fn slot_bound(problem: &Problem, earliest: &[Delay], looks: &Looks) -> Delay {
    let (is_large, floor) = (problem.node_count() > SMALL, problem.delay_floor());
    let ranked = |node: usize, known: &[Delay]| {
        looks.ranked(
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
/// lags at least as much as the k-th arrival would in a network without distances.
fn lag_bound(problem: &Problem, earliest: &[Delay], looks: &Looks) -> Delay {
    if !problem.takes_time() {
        return 0;
    }
    let ((), travel) = with_shortest_paths(&problem.forwarding_for_free().tabulated(), |_, _| ());
    let lag_by = |delay: Delay, node: usize| {
        if delay < NO_LINK {
            (delay - travel[node]).max(0)
        } else {
            NO_LINK
        }
    };
    let ranked = |node: usize, known: &[Delay]| {
        let link = |child: usize| lag_by(travel[node] + problem.delay(node, child), child);
        let no_detour = 0;
        looks.ranked(problem, node, link, no_detour, known)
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
