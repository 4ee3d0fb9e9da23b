//! The built-in algorithms behind one call.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::bound::quick_bound;
use super::feasible::{NoTree, first_tree, obstacle};
use super::problem::SMALL;
use super::{
    Budget, Construction, Optimizer, PaperSettings, Problem, annealing, chains, construct, exact,
    lower_bound, paper_tabu, tabu,
};
use crate::units::{Delay, NO_LINK};
use crate::vector::Instructions;

/// Where the tabu search ends further above the lower bound than this, slots rather than distances
/// are scarce, and annealing with its ejection search has a try as well.
const WIDE_GAP: f64 = 0.12;

/// A built-in way to build a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[non_exhaustive]
pub enum Algorithm {
    /// The paper's first initial tree: always add the fastest link
    Greedy,
    /// The paper's second initial tree: attach shortest paths, longest first
    PathAttachment,
    /// Always add the node with the least delay from the source
    Compact,
    /// The paper's tabu search, which gives no tree where there are relays or sends take time
    PaperTabu,
    /// Tabu search from a tree in place, and annealing where there is none
    #[default]
    Tabu,
    /// Branch and bound, which proves small problems optimal
    Exact,
    /// Iterated annealing with an ejection search, from a tree in place too
    Annealing,
}

impl Optimizer for Algorithm {
    fn optimize(
        &mut self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>> {
        Solver::new(*self).optimize(problem, max_moves, seed)
    }
}

/// An algorithm with its settings.
#[derive(Clone, Debug)]
pub(crate) struct Solver {
    pub algorithm: Algorithm,
    pub paper: PaperSettings,
    /// A factor on the work that a session gives each search.
    pub effort: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct SolvedTree {
    pub parents: Vec<usize>,
    pub max_delay: Delay,
    /// Equal to `max_delay` just when the tree is proved optimal.
    pub lower_bound: Delay,
    /// Under a time limit, when the max delay was first reached.
    pub found_after: Option<Duration>,
}

impl SolvedTree {
    pub(crate) fn is_optimal(&self) -> bool {
        self.max_delay == self.lower_bound
    }
}

impl Solver {
    pub(crate) fn new(algorithm: Algorithm) -> Self {
        Self {
            algorithm,
            paper: PaperSettings::default(),
            effort: 1.0,
        }
    }

    pub(crate) fn solve(
        &self,
        problem: &Problem,
        max_moves: Option<usize>,
        budget: &mut Budget,
        seed: u64,
    ) -> Result<SolvedTree, NoTree> {
        if self.algorithm == Algorithm::PaperTabu && !problem.is_the_papers() {
            return Err(NoTree::BeyondThePaper);
        }
        let problem = &problem.tabulated();
        if let Some(obstacle) = problem
            .current()
            .is_none()
            .then(|| obstacle(problem))
            .flatten()
        {
            return Err(obstacle);
        }
        let mut bound = lower_bound(problem);
        let parents = match self.algorithm {
            Algorithm::Greedy => Construction::GREEDY.build(problem),
            Algorithm::PathAttachment => Construction::PATH_ATTACHMENT.build(problem),
            Algorithm::Compact => construct::compact(problem),
            Algorithm::PaperTabu => {
                paper_tabu(problem, &self.paper, max_moves, budget).map(|run| run.parents)
            }
            Algorithm::Tabu | Algorithm::Annealing => {
                let start = first_tree(problem, budget, seed)?;
                Some(annealing::improve(
                    problem, start, bound, max_moves, budget, seed,
                ))
            }
            Algorithm::Exact => {
                let start = first_tree(problem, budget, seed)?;
                let steps = annealing::default_steps(problem.node_count());
                let mut best = budget.part(0.5, steps, |part| {
                    annealing::improve(problem, start, bound, None, part, seed)
                });
                if problem.node_count() <= SMALL {
                    let outcome =
                        exact::branch_and_bound(problem, problem.max_delay(&best), bound, budget);
                    best = outcome
                        .better
                        .map_or(best, |tree| annealing::polish(problem, &tree, seed));
                    bound = problem
                        .max_delay(&best)
                        .filter(|_| outcome.finished)
                        .unwrap_or(bound);
                }
                Some(best)
            }
        };
        let parents = parents.ok_or(NoTree::NotFound)?;
        let max_delay = problem
            .max_delay(&parents)
            .expect("every algorithm builds a valid tree");
        Ok(SolvedTree {
            parents,
            max_delay,
            lower_bound: bound,
            found_after: budget.last_improvement(),
        })
    }
}

impl Optimizer for Solver {
    fn optimize(
        &mut self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>> {
        let in_place = problem
            .current()
            .filter(|_| self.algorithm == Algorithm::Tabu);
        // Annealing does better under a cap, and on chains.
        let is_capped = max_moves.is_some_and(|most| most + 1 < problem.node_count());
        match in_place.filter(|_| !is_capped && !chains::are_chains(problem)) {
            Some(in_place) => Some(self.rebuild(problem, in_place, seed)),
            None => self.solve_by_steps(problem, max_moves, seed),
        }
    }
}

impl Solver {
    fn rebuild(&self, problem: &Problem, in_place: &[usize], seed: u64) -> Vec<usize> {
        let search = tabu::TabuSearch {
            bound: quick_bound(problem),
            effort: self.effort,
            seed,
            instructions: Instructions::detect(),
        };
        let tree = search.rebuild(problem, in_place);
        let max_delay = problem.max_delay(&tree).unwrap_or(NO_LINK);
        let is_close_to = |bound: Delay| max_delay as f64 <= (1.0 + WIDE_GAP) * bound as f64;
        if is_close_to(search.bound) || is_close_to(lower_bound(problem)) {
            return tree;
        }
        let annealed = self.solve_by_steps(problem, None, seed);
        let trees = [Some(tree), annealed].into_iter().flatten();
        trees
            .min_by_key(|tree| (problem.max_delay(tree), problem.moves(tree)))
            .unwrap_or_default()
    }

    fn solve_by_steps(
        &self,
        problem: &Problem,
        max_moves: Option<usize>,
        seed: u64,
    ) -> Option<Vec<usize>> {
        let steps = annealing::default_steps(problem.node_count()) as f64 * self.effort;
        let mut budget = match self.algorithm {
            // It has its own rule for stopping.
            Algorithm::PaperTabu => Budget::steps(u64::MAX),
            _ => Budget::steps(steps as u64),
        };
        let parents = self
            .solve(problem, max_moves, &mut budget, seed)
            .ok()?
            .parents;
        max_moves
            .is_none_or(|most| problem.moves(&parents) <= most)
            .then_some(parents)
    }
}
