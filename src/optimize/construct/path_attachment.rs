//! The paper's path attachment (section 4.1).

use std::cmp::Reverse;

use super::partial::{Partial, with_relays_if_better};
use crate::optimize::Problem;
use crate::optimize::shortest::{self, ShortestPaths};
use crate::units::NO_LINK;

/// Which of several shortest paths to a node is taken, by when its last forwarder has the stream.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PathTies {
    EarlierPredecessor,
    /// Gives paths of more and faster links, which ask less of the few slots near the source.
    LaterPredecessor,
}

/// Takes the shortest paths longest first. The part of a path that is not yet in the tree is hung,
/// whole, from the node with room that gives it the least delay.
pub(super) fn path_attachment(problem: &Problem, ties: PathTies) -> Option<Vec<usize>> {
    with_relays_if_better(problem, |problem| attach_paths(problem, ties))
}

fn attach_paths(problem: &Problem, ties: PathTies) -> Option<Vec<usize>> {
    let mut paths = shortest::from_source(problem);
    if ties == PathTies::LaterPredecessor {
        prefer_later_predecessors(problem, &mut paths);
    }
    let mut tree = Partial::new(problem);
    let mut ends: Vec<usize> = problem.members().collect();
    ends.sort_by_key(|&node| Reverse(paths.delays[node]));
    // An end that finds no place is tried again once the others have brought more room.
    while !ends.is_empty() {
        let before = ends.len();
        ends.retain(|&end| !attach_path(&mut tree, &paths.previous, end));
        if ends.len() == before {
            break;
        }
    }
    tree.finish()
}

fn prefer_later_predecessors(problem: &Problem, paths: &mut ShortestPaths) {
    let ShortestPaths { delays, previous } = paths;
    for node in (1..delays.len()).filter(|&node| delays[node] < NO_LINK) {
        // Only a node that is strictly earlier, or links without delay could close a cycle.
        let predecessors = (1..delays.len()).filter(|&before| {
            delays[before] < delays[node]
                && problem.slots(before) > 0
                && delays[before] + problem.delay(before, node) == delays[node]
        });
        if let Some(latest) = predecessors.max_by_key(|&before| delays[before]) {
            previous[node] = latest;
        }
    }
}

fn attach_path(tree: &mut Partial<'_>, previous: &[usize], end: usize) -> bool {
    let backwards = std::iter::successors(Some(end), |&node| Some(previous[node]));
    let path: Vec<usize> = backwards.take_while(|&node| !tree.contains(node)).collect();
    let Some(&head) = path.last() else {
        return true;
    };
    let Some((_, mut parent)) = tree.offers(head).min() else {
        return false;
    };
    for &node in path.iter().rev() {
        if !tree.admits(node) {
            return false;
        }
        tree.attach(node, parent);
        parent = node;
    }
    true
}
