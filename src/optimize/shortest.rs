//! Shortest paths that ignore the degree bounds, but pass through no receive-only node.

use super::Problem;
use super::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

pub(super) struct ShortestPaths {
    /// `NO_LINK` for a node that cannot be reached.
    pub delays: Vec<Delay>,
    pub previous: Vec<usize>,
}

/// The shortest paths from the source to every node.
pub(super) fn from_source(problem: &Problem) -> ShortestPaths {
    dijkstra(problem, SOURCE, |from, to| problem.delay(from, to))
}

/// [`from_source`], with other delays for the source's own links.
pub(super) fn from_source_by(
    problem: &Problem,
    first_link: impl Fn(usize) -> Delay,
) -> ShortestPaths {
    dijkstra(problem, SOURCE, |from, to| match from {
        SOURCE => first_link(to),
        _ => problem.delay(from, to),
    })
}

/// The least delay from every member to `target`, never by way of the source.
pub(super) fn into(problem: &Problem, target: usize) -> Vec<Delay> {
    let backwards = |to: usize, from: usize| {
        if from == 0 || problem.slots(from) == 0 {
            NO_LINK
        } else {
            problem.delay(from, to)
        }
    };
    dijkstra(problem, target, backwards).delays
}

fn dijkstra(
    problem: &Problem,
    start: usize,
    link: impl Fn(usize, usize) -> Delay,
) -> ShortestPaths {
    let count = problem.node_count();
    let floor = problem.delay_floor();
    let mut delays = vec![NO_LINK; count];
    let mut previous = vec![start; count];
    delays[start] = 0;
    let mut unvisited: Vec<usize> = (0..count)
        .filter(|&node| node != start && problem.slots(node) > 0)
        .collect();
    let mut improvable: Vec<usize> = (0..count).filter(|&node| node != start).collect();
    let mut visited = start;
    loop {
        // No later path can beat one that is within a fastest link of the node in hand.
        let settled = delays[visited] + floor;
        improvable.retain(|&node| {
            let delay = delays[visited] + link(visited, node);
            if delay < delays[node] {
                delays[node] = delay;
                previous[node] = visited;
            }
            delays[node] > settled
        });
        let nearest = (0..unvisited.len()).min_by_key(|&position| delays[unvisited[position]]);
        match nearest
            .filter(|&position| !improvable.is_empty() && delays[unvisited[position]] < NO_LINK)
        {
            Some(position) => visited = unvisited.swap_remove(position),
            None => return ShortestPaths { delays, previous },
        }
    }
}
