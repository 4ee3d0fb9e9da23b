//! The tabu search that rebuilds a tree in place. `docs/solving.md` describes it.
//!
//! Each iteration draws paths to late members, lists `candidates` for the nodes on them, which the
//! `scanner` suggests, and has the `walk` make the best move that its `memory` admits. Stages narrow
//! the cost onto the latest members, each until it no longer pays, and `tidy` comes last.
//! Work is counted in *looks*, each of which lists one node's candidates.

mod candidates;
mod columns;
mod memory;
mod penalties;
mod permutation;
mod scanner;
mod tidy;
mod top_k;
mod travel;
mod walk;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Problem;
use super::problem::SOURCE;
use crate::units::Delay;
use crate::vector::Instructions;
use penalties::Rates;
use walk::Walk;

const STAGES: [Stage; 2] = [
    Stage {
        sharpness: 15.0,
        worthwhile: 0.005,
    },
    Stage {
        sharpness: 300.0,
        worthwhile: 0.001,
    },
];
/// These two are for up to 100 nodes, and grow with the square root of the nodes from there: the
/// looks without a worthwhile gain that end a stage, and the share of the bound by which the max
/// delay may stay above it.
const PATIENCE: f64 = 70.0;
const CLOSE_ENOUGH: f64 = 0.0001;
/// The share of the cost that a move counts for at 100 nodes.
const MOVE_PENALTY: f64 = 0.005;
/// The share of the max delay that stopping every member counts for.
const STOPPAGE_PRICE: f64 = 0.005;
/// The moves that a further link as long as the max delay counts for.
const LINK_PENALTY: f64 = 16.0;
/// Iterations without beating the elite, after which the search goes back to it.
const MOST_STRAYS: usize = 30;
/// An iteration follows so many paths at most, and makes so many looks before it settles for an improving move.
const MOST_PATHS: usize = 2;
const LEAST_EVALUATIONS: u64 = 4;
/// The moved nodes that an iteration tries to send back.
const RESTORED: usize = 3;
/// The chance that a path leads to the very latest member.
const LATEST_ODDS: f64 = 0.25;
/// Renewing this many nodes takes about as long as a look.
const NODES_PER_EVALUATION: u64 = 500;

#[derive(Clone, Copy)]
struct Stage {
    /// The cost's beta, times the max delay.
    sharpness: f64,
    /// The share of the max delay that is worth a further `patience` of looks.
    worthwhile: f64,
}

pub(super) struct TabuSearch {
    /// No tree is better than this.
    pub bound: Delay,
    /// A factor on the patience.
    pub effort: f64,
    pub seed: u64,
    pub instructions: Instructions,
}

impl TabuSearch {
    /// A tree that is no worse than the one in place.
    pub(super) fn rebuild(&self, problem: &Problem, in_place: &[usize]) -> Vec<usize> {
        let hundreds = (problem.node_count() as f64 / 100.0).max(1.0);
        // In a large tree the last thousandth would take most of the work, and thousands of moves.
        let goal = self.bound + (self.bound as f64 * CLOSE_ENOUGH * hundreds.sqrt()) as Delay;
        let patience = (self.effort * PATIENCE * hundreds.sqrt()).ceil() as u64;
        let mut walk = Walk::new(problem, in_place, self.seed, self.instructions);
        for stage in STAGES {
            while walk.best.max_delay > goal {
                // A member's share of the cost shrinks as the tree grows.
                let (per_move, max_delay) =
                    (MOVE_PENALTY / hundreds.powf(0.7), walk.solution.max_delay());
                walk.penalties.rates = Rates {
                    per_move,
                    per_stoppage: stage.sharpness * STOPPAGE_PRICE / problem.node_count() as f64,
                    per_link_delay: per_move * LINK_PENALTY / max_delay as f64,
                };
                // Once the max delay has fallen by a tenth, the cost is no longer as sharp as was meant.
                let blunt = max_delay - max_delay / 10 - 1;
                explore(&mut walk, stage, goal, blunt, patience);
                if walk.solution.max_delay() > blunt {
                    break;
                }
            }
        }
        tidy::tidy(walk)
    }
}

/// Searches until the best tree is at `goal`, or the elite at `blunt`, or `patience` looks in a row
/// have gained little. It ends on the elite.
fn explore(walk: &mut Walk<'_>, stage: Stage, goal: Delay, blunt: Delay, patience: u64) {
    walk.set_sharpness(stage.sharpness);
    walk.elite.take(&walk.solution, walk.moved.count());
    walk.solution.nodes_touched = 0;
    let (mut elite_value, mut milestone) = (walk.value(), walk.solution.cost().ln());
    let (mut idle_evaluations, mut strays) = (0, 0);
    while walk.best.max_delay > goal && walk.elite.max_delay > blunt && idle_evaluations < patience
    {
        idle_evaluations += choose(walk);
        walk.step();
        idle_evaluations += std::mem::take(&mut walk.solution.nodes_touched) / NODES_PER_EVALUATION;
        strays += 1;
        if walk.value() < elite_value {
            (elite_value, strays) = (walk.value(), 0);
            walk.elite.take(&walk.solution, walk.moved.count());
            if walk.solution.cost().ln() < milestone - stage.worthwhile * stage.sharpness {
                (milestone, idle_evaluations) = (walk.solution.cost().ln(), 0);
            }
        } else if strays > MOST_STRAYS {
            walk.fall_back_on_elite();
            strays = 0;
        }
    }
    walk.fall_back_on_elite();
}

/// Looks at the nodes on paths to late members until a move improves, or else for a while. Returns
/// how many it looked at, and at least one.
fn choose(walk: &mut Walk<'_>) -> u64 {
    walk.begin_iteration();
    let mut evaluations = 0;
    for _ in 0..MOST_PATHS {
        let mut path = critical_path(walk);
        walk.scanner
            .aim_at(path.last().copied().unwrap_or(SOURCE), &mut walk.random);
        path.retain(|&node| !walk.memory.has_dont_look_bit(node));
        path.shuffle(&mut walk.random);
        for node in path {
            let before = walk.score.min(0.0);
            walk.consider_hastening(node);
            walk.memory
                .set_dont_look_bit(node, walk.score >= before, &mut walk.random);
            evaluations += 1;
            if walk.score < 0.0 && evaluations >= LEAST_EVALUATIONS {
                break;
            }
        }
        if walk.score < 0.0 {
            break;
        }
    }
    for _ in 0..RESTORED {
        if let Some(&node) = walk.moved.nodes().choose(&mut walk.random) {
            walk.consider_restoring(node);
        }
    }
    evaluations.max(1)
}

/// From the source to the latest member, or to one that is drawn by its share of the cost.
fn critical_path(walk: &mut Walk<'_>) -> Vec<usize> {
    let solution = &walk.solution;
    if !walk.random.random_bool(LATEST_ODDS) {
        return solution.path_by_cost(walk.random.random()).collect();
    }
    let latest_child = |&node: &usize| {
        let children = solution.children(node).iter().copied();
        children.max_by_key(|&child| solution[child].delay + solution[child].height)
    };
    std::iter::successors(Some(SOURCE), latest_child)
        .skip(1)
        .collect()
}
