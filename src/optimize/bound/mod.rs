//! Lower bounds on the max delay of any tree, each the optimum of an easier problem.
//!
//! Shortest paths ignore all degrees, `first_hop` keeps the source's, and `capacity` keeps
//! everyone's but lets all have the fastest links. A search that reaches the bound can stop.

mod capacity;
mod first_hop;

use super::problem::{SMALL, SOURCE};
use super::{Problem, shortest};
use crate::units::Delay;
pub(super) use capacity::last_arrival;

/// A max delay that no tree can beat: the greatest of the shortest-path bound, a bound from the
/// source's degree and a bound from everyone's. [`NO_LINK`](crate::units::NO_LINK) or more shows
/// that no tree exists.
pub fn lower_bound(problem: &Problem) -> Delay {
    if problem.node_count() > SMALL {
        let hosts = problem.one_member_per_host().tabulated();
        return path_bound(&hosts, &earliest_arrivals(&hosts)).max(capacity::by_floor(problem));
    }
    let problem = &problem.tabulated();
    let earliest = earliest_arrivals(problem);
    path_bound(problem, &earliest).max(capacity::by_ranked_links(problem, &earliest))
}

fn path_bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    let longest = earliest.iter().copied().max().unwrap_or(0);
    if problem.node_count() > SMALL {
        longest
    } else {
        longest.max(first_hop::bound(problem, earliest))
    }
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
