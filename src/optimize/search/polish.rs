//! Polishing, once the max delay is settled: first the fewest moves, then less delay for the others.

use super::annealer::{Annealer, Goal, Stage};
use crate::optimize::draft::Draft;
use crate::optimize::problem::SMALL;
use crate::optimize::relays::Shelved;
use crate::optimize::{Budget, Problem};

/// At so low a scaled beta the cost follows the mean delay, and no change outweighs the move penalty.
const POLISHING_BETA: f64 = 2.0;

/// A tree with no greater max delay than `tree`.
pub(in crate::optimize) fn polish(problem: &Problem, tree: &[usize], seed: u64) -> Vec<usize> {
    let shelved = Shelved::new(problem, tree);
    let annealer = Annealer::new(&shelved.problem, &shelved.shelve(tree.to_vec()), None, seed);
    shelved.unshelve(problem, finish(&shelved.problem, annealer))
}

pub(super) fn finish(problem: &Problem, mut annealer: Annealer<'_>) -> Vec<usize> {
    if problem.current().is_some() && annealer.best.moves == 0 {
        return annealer.best.parents;
    }
    let steps = (300 * problem.node_count() as u64).clamp(8000, 3_000_000);
    let unlimited = &mut Budget::steps(u64::MAX);
    let stage = |temperature: f64| Stage {
        scaled_beta: POLISHING_BETA,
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
    let mut draft = Draft::new(problem, parents);
    draft.set_beta(POLISHING_BETA / draft.max_delay().max(1) as f64);
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for node in 1..parents.len() {
            if problem
                .current()
                .is_some_and(|in_place| in_place[node] == draft[node].parent)
            {
                continue;
            }
            // A node below this one cannot serve it sooner, so no cycle can form.
            let open = (0..parents.len()).filter(|&parent| draft.has_room(parent));
            let best = open.map(|parent| (draft.offer(parent, node), parent)).min();
            if let Some((_, parent)) = best.filter(|offer| offer.0 < draft[node].delay) {
                let (max_delay, cost) = (draft.max_delay(), draft.cost());
                let change = &mut vec![(node, parent)];
                draft.reparent(change);
                // The delays are those of the cost's order, which need not be the max delay's.
                if draft.is_ordered() && (draft.max_delay() > max_delay || draft.cost() >= cost) {
                    draft.reparent(change);
                } else {
                    draft.update_delays(change);
                    improved = true;
                }
            }
        }
    }
    draft.parents()
}
