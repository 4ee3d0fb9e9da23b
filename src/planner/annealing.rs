//! Simulated annealing on the outline. Only changes that stop nobody more may go uphill: at any
//! temperature, those that do would wander in faster than they could be found and taken back.

use rand_distr::{Distribution, Exp1};

use super::moves::{Change, Moves};
use super::neighbours::Neighbours;
use super::outline::{Outline, Path};
use crate::network::Network;
use crate::random::Random;
use crate::tree::{NodeId, SOURCE};

/// As a share of the max delay, at a hundred nodes.
const FIRST_TEMPERATURE: f64 = 0.003;
const COOLING: f64 = 100.0;
const STAGES: u32 = 16;
/// Looking at this many children takes about as long as drawing a change.
const WORK_PER_STEP: u64 = 16;

pub(super) struct Annealing<'a> {
    outline: &'a mut Outline,
    moves: Moves<'a>,
    change: Change,
    /// The paths that the nodes of the change would have.
    paths: Vec<Path>,
}

impl<'a> Annealing<'a> {
    pub(super) fn new(
        outline: &'a mut Outline,
        neighbours: &'a mut Neighbours,
        network: &'a Network,
        random: &'a mut Random,
    ) -> Self {
        Self {
            outline,
            moves: Moves {
                neighbours,
                network,
                random,
                late_path: Vec::new(),
            },
            change: Change::new(),
            paths: Vec::new(),
        }
    }

    pub(super) fn run(&mut self, steps: u64, max_moves: usize) {
        // A member's share of the cost shrinks as the tree grows.
        let scale =
            self.outline.max_delay as f64 * (100.0 / self.outline.nodes().len() as f64).powf(0.7);
        let mut cost = self.outline.cost();
        for stage in 1..=STAGES {
            let temperature = match stage {
                STAGES => 0.0,
                _ => {
                    scale * FIRST_TEMPERATURE
                        / COOLING.powf(f64::from(stage - 1) / f64::from(STAGES - 2))
                }
            };
            self.outline.work = 0;
            while self.outline.work <= steps * WORK_PER_STEP / u64::from(STAGES) {
                self.outline.work += WORK_PER_STEP;
                cost = self.step(cost, temperature, max_moves).unwrap_or(cost);
            }
        }
    }

    /// The new cost, if a change is kept.
    #[inline]
    fn step(&mut self, cost: f64, temperature: f64, max_moves: usize) -> Option<f64> {
        self.moves.draw(self.outline, &mut self.change)?;
        let uphill: f64 = Exp1.sample(self.moves.random);
        let allowance = |stopped: f64| {
            if stopped > 0.0 {
                0.0
            } else {
                temperature * uphill
            }
        };
        let (rise, stopped) = self.estimate()?;
        if rise >= allowance(stopped) {
            return None;
        }
        let outline = &mut *self.outline;
        let stopped = outline.stopped();
        if outline.make(&self.change, self.moves.network) && outline.moved <= max_moves {
            let new_cost = outline.cost();
            if new_cost - cost < allowance(outline.stopped() - stopped) {
                outline.keep();
                return Some(new_cost);
            }
        }
        outline.undo();
        None
    }

    /// The rise in cost and in stoppages, without touching the tree. It is exact unless one moved
    /// node lies deep below another or sends take time, and rules out most changes.
    #[inline]
    fn estimate(&mut self) -> Option<(f64, f64)> {
        let (outline, change) = (&*self.outline, &self.change);
        let (mut weight, mut expected, mut stopped) = (0.0, 0.0, 0.0);
        let position_of = |id: NodeId| change.iter().position(|&(moved, _)| moved == id);
        self.paths.clear();
        for &(id, parent) in change {
            let spot = &outline[id];
            let above = position_of(parent)
                .and_then(|position| self.paths.get(position))
                .unwrap_or(&outline[parent].path);
            let path = Path {
                reach: above.reach * outline.link_gain(parent, id, self.moves.network)?,
                risk: above.risk + spot.risk,
                is_kept: above.is_kept && parent == spot.home,
            };
            // Children that move elsewhere are accounted for in their own turn.
            let mut along = spot.totals;
            for child in change
                .iter()
                .map(|&(moved, _)| &outline[moved])
                .filter(|child| child.parent == id)
            {
                along.weight -= child.gain * child.totals.weight;
                along.members -= child.totals.members;
                along.kept -= if child.home == id {
                    child.totals.kept
                } else {
                    0.0
                };
            }
            weight += (path.reach - spot.path.reach) * along.weight;
            expected += (path.risk - spot.path.risk) * along.members;
            stopped += f64::from(i8::from(spot.path.is_kept) - i8::from(path.is_kept)) * along.kept;
            self.paths.push(path);
        }
        let ratio = (1.0 + weight / outline[SOURCE].totals.weight).max(1e-9);
        Some((
            ratio.ln() / outline.beta + outline.price * (expected + stopped),
            stopped,
        ))
    }
}
