//! Polishing, once the max delay is settled: first the fewest moves, then less delay for the others.

use super::annealer::{Annealer, Goal, Stage};
use crate::optimize::problem::SMALL;
use crate::optimize::relays::WithDummy;
use crate::optimize::solution::Solution;
use crate::optimize::{Budget, Problem};

/// At so low a sharpness the cost follows the mean delay, and no change outweighs the move penalty.
const POLISHING_SHARPNESS: f64 = 2.0;

/// A tree with no greater max delay than `tree`.
pub(in crate::optimize) fn polish(problem: &Problem, tree: &[usize], seed: u64) -> Vec<usize> {
    let with_dummy = WithDummy::new(problem, tree);
    let annealer = Annealer::new(
        &with_dummy.problem,
        &with_dummy.extend(tree.to_vec()),
        None,
        seed,
    );
    with_dummy.strip(problem, finish(&with_dummy.problem, annealer))
}

pub(super) fn finish(problem: &Problem, mut annealer: Annealer<'_>) -> Vec<usize> {
    if problem.current().is_some() && annealer.best.moves == 0 {
        return annealer.best.parents;
    }
    let steps = (300 * problem.node_count() as u64).clamp(8000, 3_000_000);
    let unlimited = &mut Budget::steps(u64::MAX);
    let stage = |temperature: f64| Stage {
        sharpness: POLISHING_SHARPNESS,
        temperature,
        move_penalty: 1.0,
        goal: Goal::Polish,
    };
    annealer.return_to_best();
    if problem.current().is_some() {
        annealer.run(stage(0.2), steps, unlimited);
        annealer.return_to_best();
    }
    annealer.run(stage(0.0), steps.min(400_000) / 2, unlimited);
    if problem.node_count() > SMALL {
        annealer.best.parents
    } else {
        use_free_slots(problem, &annealer.best.parents)
    }
}

/// Moves members to free slots that serve them sooner until none is left, adding no move.
fn use_free_slots(problem: &Problem, parents: &[usize]) -> Vec<usize> {
    let mut solution = Solution::new(problem, parents);
    solution.set_beta(POLISHING_SHARPNESS / solution.max_delay().max(1) as f64);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for node in 1..parents.len() {
            if problem
                .current()
                .is_some_and(|in_place| in_place[node] == solution[node].parent)
            {
                continue;
            }
            // A node below this one cannot serve it sooner, so no cycle can form.
            let open = (0..parents.len()).filter(|&parent| solution.has_room(parent));
            let best = open
                .map(|parent| (solution.offer(parent, node), parent))
                .min();
            if let Some((_, parent)) = best.filter(|offer| offer.0 < solution[node].delay) {
                let (max_delay, cost) = (solution.max_delay(), solution.cost());
                let change = &mut vec![(node, parent)];
                solution.reparent(change);
                // The delays are those of the cost's order, which need not be the max delay's.
                if solution.is_ordered()
                    && (solution.max_delay() > max_delay || solution.cost() >= cost)
                {
                    solution.reparent(change);
                } else {
                    solution.update_delays(change);
                    improved = true;
                }
            }
        }
    }
    solution.parents()
}
