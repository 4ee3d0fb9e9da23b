//! Once the max delay is settled: first the fewest moves, then less delay for those who move anyway.

use super::penalties::Rates;
use super::walk::{Aim, Walk};

/// So blunt a cost follows the mean delay, and no change outweighs the penalty for a move.
const SHARPNESS: f64 = 2.0;
/// The moves that a further link as long as the max delay counts for.
const LINK_PENALTY: f64 = 0.25;
/// Of those who have taken slots at a node's old parent, so many are asked to give way.
const MOST_STRANGERS: usize = 3;

pub(super) fn tidy(mut walk: Walk<'_>) -> Vec<usize> {
    walk.apply(&mut walk.best.way_back(&walk.solution));
    walk.set_sharpness(SHARPNESS);
    walk.aim = Aim::Tidy;
    let in_place = walk.solution.problem.current().unwrap_or_default();
    walk.penalties.rates = Rates {
        per_move: 1.0,
        per_stoppage: 0.0,
        per_link_delay: LINK_PENALTY / walk.best.max_delay.max(1) as f64,
    };
    // One move may stand in the way of undoing another, so there are several passes.
    for also_hasten in [false, true, false] {
        for node in walk.moved.nodes().to_vec().into_iter().rev() {
            if walk.solution[node].parent == in_place[node] {
                continue;
            }
            walk.begin_iteration();
            walk.consider_restoring(node);
            if walk.step() {
                continue;
            }
            walk.scanner.aim_at(node, &mut walk.random);
            consider_giving_way(node, in_place, &mut walk);
            if also_hasten {
                walk.consider_hastening(node);
            }
            walk.step();
        }
    }
    walk.solution.parents()
}

/// Considers taking a node home by sending a stranger there somewhere else.
fn consider_giving_way(node: usize, in_place: &[usize], walk: &mut Walk<'_>) {
    let home = in_place[node];
    let mut strangers = walk.solution.children(home).to_vec();
    strangers.retain(|&child| in_place[child] != home);
    for &stranger in strangers.iter().take(MOST_STRANGERS) {
        walk.consider_displacing(node, stranger);
    }
}
