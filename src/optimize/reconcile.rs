//! Fits a tree planned for an earlier snapshot to the members there are now.

use std::cmp::Reverse;

use super::Problem;
use super::problem::SOURCE;
use super::schedule::{IDLE, longest_way};
use crate::units::{Delay, NO_LINK};

/// A plan that is over the cap loses its moves one by one, each time trying this many at most.
const MOST_MOVES_TO_WEIGH: usize = 32;
/// Placing every newcomer afresh looks at each node for each; beyond this they just stay.
const MOST_LINKS_TO_WEIGH: usize = 100_000_000;

/// The best tree within `max_moves` that follows `plan`, which holds each node's planned parent if
/// the node was in the snapshot and that parent is still there.
pub(crate) fn reconcile(
    problem: &Problem,
    plan: &[Option<usize>],
    max_moves: Option<usize>,
) -> Option<Vec<usize>> {
    let current = problem.current()?;
    let mut plan = plan.to_vec();
    let most = max_moves.unwrap_or(usize::MAX);
    let best_fit = |plan: &[Option<usize>]| {
        let unplanned = plan.iter().filter(|parent| parent.is_none()).count();
        let ways: &[Unplanned] = if (1..=MOST_LINKS_TO_WEIGH / plan.len()).contains(&unplanned) {
            &[Unplanned::Stay, Unplanned::Rejoin]
        } else {
            &[Unplanned::Stay]
        };
        let trees = ways
            .iter()
            .copied()
            .filter_map(|way| fit(problem, current, plan, way));
        let ranked = trees.filter_map(|tree| {
            let moves = problem.moves(&tree);
            Some((
                moves.saturating_sub(most),
                problem.max_delay(&tree)?,
                moves,
                tree,
            ))
        });
        ranked.min()
    };
    let mut best = best_fit(&plan)?;
    while best.0 > 0 {
        let planned_moves = (1..plan.len())
            .filter(|&node| plan[node].is_some_and(|parent| parent != current[node]));
        let without = |node: usize| {
            let mut plan = plan.clone();
            plan[node] = None;
            Some((best_fit(&plan)?, node))
        };
        let (fitted, dropped) = planned_moves
            .take(MOST_MOVES_TO_WEIGH)
            .filter_map(without)
            .min()?;
        (best, plan[dropped]) = (fitted, None);
    }
    Some(best.3)
}

/// What the nodes without a planned parent do.
#[derive(Clone, Copy, PartialEq)]
enum Unplanned {
    /// Keep their parents where these have room.
    Stay,
    Rejoin,
}

/// Makes the planned links. Whoever is then without a parent goes by least delay, the subtree with
/// the greatest delay below it first.
fn fit(
    problem: &Problem,
    current: &[usize],
    plan: &[Option<usize>],
    unplanned: Unplanned,
) -> Option<Vec<usize>> {
    let count = problem.node_count();
    let mut forest = Forest {
        problem,
        parents: vec![None; count],
        children: vec![Vec::new(); count],
        ways: vec![0; count],
    };
    for (node, parent) in plan.iter().enumerate().skip(1) {
        parent.inspect(|&parent| forest.link(node, parent));
    }
    for (node, &parent) in current.iter().enumerate().skip(1) {
        let is_below = |root: usize| {
            std::iter::successors(Some(parent), |&above| forest.parents[above])
                .any(|above| above == root)
        };
        if unplanned == Unplanned::Stay
            && forest.parents[node].is_none()
            && forest.has_room(parent)
            && !is_below(node)
        {
            forest.link(node, parent);
        }
    }
    let mut roots: Vec<usize> = (1..count)
        .filter(|&node| forest.parents[node].is_none())
        .collect();
    // A lone receive-only node goes last, or it might take the slot that the others hang from.
    let rank = |&root: &usize| (problem.slots(root) == 0, Reverse(forest.arrange(root)));
    roots.sort_by_cached_key(rank);
    forest.arrange(SOURCE);
    let mut fed = forest.delays_below(SOURCE);
    while !roots.is_empty() {
        let before = roots.len();
        roots.retain(|&root| {
            let open = fed.iter().filter(|&&(_, node)| forest.has_room(node));
            let offers = open.map(|&(delay, node)| {
                (
                    delay + problem.delay_behind(forest.children[node].len(), node, root),
                    node != current[root],
                    node,
                )
            });
            let Some((delay, _, parent)) = offers.min().filter(|offer| offer.0 < NO_LINK) else {
                return true;
            };
            forest.link(root, parent);
            let subtree = forest.delays_below(root).into_iter();
            fed.extend(subtree.map(|(below, node)| (delay + below, node)));
            false
        });
        if roots.len() == before {
            return None;
        }
    }
    Some(
        forest
            .parents
            .iter()
            .map(|parent| parent.unwrap_or(SOURCE))
            .collect(),
    )
}

struct Forest<'a> {
    problem: &'a Problem,
    parents: Vec<Option<usize>>,
    children: Vec<Vec<usize>>,
    /// The greatest delay from each node's parent down through it, as of `arrange`.
    ways: Vec<Delay>,
}

impl Forest<'_> {
    fn link(&mut self, node: usize, parent: usize) {
        self.parents[node] = Some(parent);
        self.children[parent].push(node);
    }

    fn has_room(&self, node: usize) -> bool {
        self.children[node].len() < self.problem.slots(node)
    }

    /// Puts the children below `root` in the best order of sending, and gives the greatest delay
    /// from there to a member.
    fn arrange(&mut self, root: usize) -> Delay {
        let (problem, mut height) = (self.problem, IDLE);
        for (_, node) in self.delays_below(root).into_iter().rev() {
            let (children, ways) = (&mut self.children[node], &mut self.ways);
            if problem.spacing(node) > 0 {
                children.sort_by_key(|&child| Reverse(ways[child]));
            }
            let in_order = children.iter().map(|&child| ways[child]);
            let own = if problem.is_relay(node) { IDLE } else { 0 };
            height = own.max(longest_way(in_order, problem.spacing(node)).unwrap_or(IDLE));
            if let Some(parent) = self.parents[node] {
                ways[node] = problem.delay(parent, node) + height;
            }
        }
        height
    }

    /// The delay from `root` to itself and to each node below it.
    fn delays_below(&self, root: usize) -> Vec<(Delay, usize)> {
        let mut found = vec![(0, root)];
        let mut next = 0;
        while let Some(&(delay, node)) = found.get(next) {
            let children = self.children[node].iter().enumerate();
            found.extend(children.map(|(others, &child)| {
                (
                    delay + self.problem.delay_behind(others, node, child),
                    child,
                )
            }));
            next += 1;
        }
        found
    }
}
