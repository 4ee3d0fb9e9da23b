//! Finding any tree at all, or the reason that there is none.
//!
//! With links missing that is itself NP-hard. So quick proofs come first, then a construction, then
//! a search for a tree without missing links, and last branch and bound.

use super::problem::SMALL;
use super::{Budget, Problem, annealing, construct, exact, relays, shortest};
use crate::units::{Delay, NO_LINK};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoTree {
    /// None exists: the nodes cannot feed this many members.
    TooFewSlots { slots: usize, members: usize },
    /// None exists: no chain of links through nodes that forward leads to this node.
    Unreachable(usize),
    /// None exists: every possibility was ruled out.
    RuledOut,
    /// The algorithm found none, but one may exist.
    NotFound,
    /// The algorithm knows neither an order of sending nor relays.
    BeyondThePaper,
}

/// A quick proof that no tree exists.
pub(super) fn obstacle(problem: &Problem) -> Option<NoTree> {
    let members = problem.members().count();
    let slots = problem.slots_for_members();
    if slots < members {
        return Some(NoTree::TooFewSlots { slots, members });
    }
    if problem.is_metric() {
        return None;
    }
    let delays = shortest::from_source(problem).delays;
    let unreachable = problem.members().find(|&node| delays[node] >= NO_LINK);
    unreachable.map(NoTree::Unreachable)
}

/// A tree to start a search from: the one in place, or else one built in a pass, or else any.
pub(super) fn first_tree(
    problem: &Problem,
    budget: &mut Budget,
    seed: u64,
) -> Result<Vec<usize>, NoTree> {
    let build = if problem.is_metric() {
        construct::outward
    } else {
        construct::roomy_compact
    };
    if let Some(tree) = problem
        .current()
        .map(<[usize]>::to_vec)
        .or_else(|| build(problem))
    {
        return Ok(tree);
    }
    // Allow every link, charge only for the missing ones, and search for a tree that costs nothing.
    let charged = problem
        .forwarding_for_free()
        .with_delays(|parent, child| Delay::from(problem.delay(parent, child) >= NO_LINK));
    let start = construct::compact(&charged).ok_or(NoTree::NotFound)?;
    let no_charge = 0;
    let steps = 20 * annealing::default_steps(problem.node_count());
    let tree = budget.part(0.5, steps, |part| {
        annealing::improve(&charged, start, no_charge, None, part, seed)
    });
    let tree = relays::hang_idle(problem, tree);
    if let Some(tree) = tree.filter(|tree| problem.max_delay(tree).is_some()) {
        return Ok(tree);
    }
    if problem.node_count() > SMALL {
        return Err(NoTree::NotFound);
    }
    let outcome = exact::branch_and_bound(problem, None, NO_LINK - 1, budget);
    outcome.better.ok_or(if outcome.finished {
        NoTree::RuledOut
    } else {
        NoTree::NotFound
    })
}
