//! The default search. `docs/solving.md` describes it.
//!
//! It works in short rounds. Each forces a change near the source, holds that tabu for a while, and
//! anneals the rest of the tree around it. Between rounds an ejection search tries to beat the best.

mod ejection;
mod moves;
mod neighbours;
mod propose;
mod record;
mod tidy;
mod walk;

use super::construct::affordable_compact;
use super::problem::SMALL;
use super::{Budget, Problem};
use crate::random::Stream;
use crate::units::Delay;
use ejection::Ejection;
pub(super) use moves::{Move, Swap};
pub(super) use tidy::tidy;
use walk::{Goal, Stage, Walk};

const STEPS_PER_NODE_AND_ROUND: u64 = 300;
const STAGES: u64 = 24;
const PINNED_STAGES: u64 = 8;
/// Rounds are compared by the strain at this sharpness, and a typical loss of this share is let through.
const JUDGING_SHARPNESS: f64 = 100.0;
const TOLERATED_LOSS: f64 = 0.01;

/// The work that a session gives one search: in proportion to the nodes, up to a few seconds' worth.
pub(super) fn default_steps(nodes: usize) -> u64 {
    (2500 * nodes as u64).clamp(40_000, 15_000_000)
}

/// The best tree found from `start`, stopping early at `bound`.
pub(super) fn improve(
    problem: &Problem,
    start: Vec<usize>,
    bound: Delay,
    max_moves: Option<usize>,
    budget: &mut Budget,
    seed: u64,
) -> Vec<usize> {
    let (count, in_place) = (problem.node_count(), problem.current().is_some());
    // In a large tree the last thousandth would take most of the work, and thousands of moves.
    let bound = if count > SMALL {
        bound + bound / 1000
    } else {
        bound
    };
    if count < 3 || max_moves == Some(0) || (in_place && problem.max_delay(&start) <= Some(bound)) {
        return start;
    }
    let max_moves = max_moves.filter(|&most| in_place && most < count - 1);
    let walk = Walk::new(problem, &start, max_moves, seed);
    budget.note_improvement();
    let mut rounds = Rounds {
        problem,
        walk,
        bound,
        capped: max_moves.is_some(),
        base: None,
        ejection: None,
        seed,
    };
    // A large problem has no ejection search to cross its plateaus, so it needs a good start.
    if count > SMALL
        && in_place
        && !rounds.capped
        && rounds.has_few_levels()
        && let Some(tree) = affordable_compact(problem)
    {
        rounds.walk.restart_from(&tree);
        rounds.walk.return_to_best();
    }
    // The rest is for tidying.
    budget.part(0.97, u64::MAX, |budget| {
        while rounds.walk.best.max_delay > bound && !budget.is_spent() {
            let usual = STEPS_PER_NODE_AND_ROUND * count as u64;
            let steps = if budget.remaining() < 2 * usual {
                budget.remaining()
            } else {
                usual
            };
            // Where delays take few values, many members must improve at once, which annealing does badly.
            if rounds.has_few_levels() {
                rounds.eject(6 * steps, budget);
                rounds.anneal(steps, budget);
            } else {
                rounds.anneal(steps, budget);
                rounds.eject(steps / 2, budget);
            }
        }
    });
    tidy::finish(problem, rounds.walk)
}

struct Rounds<'a> {
    problem: &'a Problem,
    walk: Walk<'a>,
    bound: Delay,
    capped: bool,
    /// The tree that the next round starts from, and its score.
    base: Option<(f64, Vec<usize>)>,
    ejection: Option<Ejection<'a>>,
    seed: u64,
}

impl Rounds<'_> {
    fn anneal(&mut self, steps: u64, budget: &mut Budget) {
        if self.base.is_some() {
            self.walk.kick();
        }
        for number in 0..STAGES {
            if number == PINNED_STAGES {
                self.walk.release();
            }
            let length = (steps / STAGES)
                .min(budget.remaining() / (STAGES - number))
                .max(1);
            self.walk.run(
                self.stage(number as f64 / (STAGES - 1) as f64),
                length,
                budget,
            );
        }
        let score = self.walk.soft_max_delay(JUDGING_SHARPNESS);
        let tolerance = 1.0 + TOLERATED_LOSS * self.walk.luck();
        match &self.base {
            Some((old, tree)) if score > old * tolerance => self.walk.restart_from(tree),
            _ => self.base = Some((score, self.walk.parents())),
        }
    }

    /// Over a round the strain narrows onto the latest members while the walk cools.
    fn stage(&self, progress: f64) -> Stage {
        let between = |from: f64, to: f64| from * (to / from).powf(progress);
        let goal = Goal::Lower(self.bound);
        if self.capped {
            // A price near the temperature keeps idle moves from using up the cap.
            return Stage {
                sharpness: between(10.0, 100.0),
                temperature: between(0.05, 0.01),
                move_price: 0.02,
                goal,
            };
        }
        // A member's share of the strain shrinks as the tree grows.
        let temperature =
            between(0.1, 0.003) * (100.0 / self.problem.node_count() as f64).powf(0.7);
        Stage {
            sharpness: between(30.0, 300.0),
            temperature,
            move_price: temperature,
            goal,
        }
    }

    fn has_few_levels(&self) -> bool {
        let mut levels = self
            .problem
            .delays(&self.walk.best.parents)
            .unwrap_or_default();
        levels.sort_unstable();
        levels.dedup();
        4 * levels.len() <= self.problem.node_count()
    }

    fn eject(&mut self, steps: u64, budget: &mut Budget) {
        let Self {
            problem,
            walk,
            bound,
            ..
        } = self;
        if self.capped
            || problem.node_count() > SMALL
            || walk.best.max_delay <= *bound
            || budget.is_spent()
        {
            return;
        }

        let ejection = self
            .ejection
            .get_or_insert_with(|| Ejection::new(problem, Stream::Search.random(!self.seed)));
        budget.part(1.0, steps, |budget| {
            while walk.best.max_delay > *bound
                && let Some(tree) = ejection.beat(&walk.best.parents, budget)
            {
                budget.note_improvement();
                walk.restart_from(&tree);
                self.base = Some((walk.soft_max_delay(JUDGING_SHARPNESS), tree));
            }
        });
    }
}
