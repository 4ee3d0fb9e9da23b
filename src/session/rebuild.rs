//! Reconstruction: snapshots, plans, and applying them later.

use std::collections::VecDeque;

use super::engine::Engine;
use super::overlay::Overlay;
use super::picture::Snapshot;
use super::queue::Scheduled;
use super::{Cause, Rebuild, Reconstruction, Report, TreeRow, TreeStage};
use crate::optimize::{Problem, lower_bound, reconcile};
use crate::random::{Stream, combine};
use crate::tree::NodeId;
use crate::units::{Delay, Time, delay_to_ms, time_to_seconds};

pub(super) struct Rebuilder {
    settings: Reconstruction,
    seed: u64,
    next_period: Option<Time>,
    /// The trigger rests until then.
    rested: Time,
    plans: VecDeque<Plan>,
    records: Vec<Rebuild>,
    trees: Vec<TreeRow>,
}

struct Plan {
    taken: Time,
    /// The snapshot's nodes by order of joining, and the planned parents as positions in that list.
    orders: Vec<u64>,
    parents: Option<Vec<usize>>,
}

impl Rebuilder {
    pub(super) fn new(settings: Reconstruction, seed: u64) -> Self {
        assert!(
            settings.every != Some(0),
            "the period of reconstruction must be above zero"
        );
        let seed = Stream::Search.seed(seed);
        Self {
            settings,
            seed,
            next_period: None,
            rested: 0,
            plans: VecDeque::new(),
            records: Vec::new(),
            trees: Vec::new(),
        }
    }

    /// Does what is due at this instant. An earlier plan is applied before a new snapshot is taken.
    pub(super) fn act(&mut self, engine: &mut Engine<'_>) {
        self.apply_due(engine);
        let periodic = self.next_period == Some(engine.now);
        if let Some(every) = self.settings.every.filter(|_| periodic || engine.now == 0) {
            self.next_period = Some(engine.now.saturating_add(every));
            engine.schedule(every, Scheduled::Reconstruction);
        }
        let armed = self
            .settings
            .trigger
            .filter(|_| engine.now >= self.rested && self.plans.is_empty());
        let Overlay { meter, tree, .. } = &mut engine.overlay;
        if periodic || armed.is_some_and(|trigger| meter.max_delay(tree) > trigger.above) {
            self.plan(engine);
            self.apply_due(engine);
        }
    }

    fn plan(&mut self, engine: &mut Engine<'_>) {
        let Reconstruction {
            compute_time,
            max_moves,
            trigger,
            ..
        } = self.settings;
        if let Some(trigger) = trigger {
            self.rested = engine.now.saturating_add(trigger.min_interval.max(1));
            engine.queue.push(self.rested, Scheduled::Reconstruction);
        }
        let snapshot = Snapshot::of(&engine.overlay.tree);
        let problem = problem_of(&snapshot, &engine.overlay);
        let in_time = engine.now.saturating_add(compute_time) < engine.duration;
        let parents = in_time
            .then(|| {
                self.settings.optimizer.optimize(
                    &problem,
                    max_moves,
                    combine(self.seed, engine.now),
                )
            })
            .flatten();
        assert!(
            parents
                .as_ref()
                .is_none_or(|tree| problem.max_delay(tree).is_some()),
            "the optimiser returned an invalid tree"
        );
        self.plans.push_back(Plan {
            taken: engine.now,
            orders: snapshot.orders,
            parents,
        });
        if compute_time > 0 {
            engine.schedule(compute_time, Scheduled::Reconstruction);
        }
    }

    fn apply_due(&mut self, engine: &mut Engine<'_>) {
        let Some(plan) = self
            .plans
            .pop_front_if(|plan| engine.now - plan.taken >= self.settings.compute_time)
        else {
            return;
        };
        let before = Snapshot::of(&engine.overlay.tree);
        let problem = problem_of(&before, &engine.overlay);
        let max_delay = |tree: &[usize]| problem.max_delay(tree).unwrap_or(Delay::MAX);
        let fitted = plan
            .parents_now(&before)
            .and_then(|planned| reconcile(&problem, &planned, self.settings.max_moves));
        let before_delay = max_delay(&before.parents);
        let after_delay = fitted
            .as_deref()
            .map_or(Delay::MAX, max_delay)
            .min(before_delay);
        let better = fitted.filter(|_| after_delay < before_delay);
        let after = better.as_ref().unwrap_or(&before.parents);
        let moved: Vec<bool> = before
            .parents
            .iter()
            .zip(after)
            .map(|(old, new)| old != new)
            .collect();
        let drawn_before = better
            .is_some()
            .then(|| before.rows(&engine.overlay.tree, TreeStage::Before, engine.now, &moved));
        if better.is_some() {
            self.switch(engine, &before, after);
        }
        if engine.overlay.meter.is_measuring() {
            self.records.push(Rebuild {
                time_s: time_to_seconds(engine.now),
                snapshot_s: time_to_seconds(plan.taken),
                members: before.ids.len() as u64 - 1,
                before_ms: delay_to_ms(before_delay),
                after_ms: delay_to_ms(after_delay),
                lower_bound_ms: delay_to_ms(lower_bound(&problem)),
                moves: problem.moves(after) as u64,
                applied: better.is_some(),
            });
            if let (Some(rows), Some(parents)) = (drawn_before, better) {
                self.trees = rows;
                let after = Snapshot { parents, ..before };
                self.trees.extend(after.rows(
                    &engine.overlay.tree,
                    TreeStage::After,
                    engine.now,
                    &moved,
                ));
            }
        }
        // With links missing, a slot may have come free where a waiting member can use it.
        engine.retry_waiting();
    }

    fn switch(&self, engine: &mut Engine<'_>, before: &Snapshot, parents: &[usize]) {
        let moved = (1..parents.len()).filter(|&node| parents[node] != before.parents[node]);
        let mut moved: Vec<usize> = moved.collect();
        let mut disturbed: Vec<NodeId> = Vec::new();
        for &node in &moved {
            engine.overlay.detach(before.ids[node]);
            disturbed.extend(engine.overlay.subtree.nodes());
        }
        // Top down, so that each new parent is receiving by the time its child comes.
        moved.sort_by_cached_key(|&node| {
            std::iter::successors(Some(node), |&node| (node != 0).then(|| parents[node])).count()
        });
        for &node in &moved {
            engine
                .overlay
                .attach(before.ids[node], before.ids[parents[node]]);
        }
        for &node in &moved {
            engine.placed(
                Cause::Reconstruction,
                before.ids[node],
                Some(before.ids[before.parents[node]]),
            );
        }
        engine
            .overlay
            .meter
            .hand_over(&disturbed, self.settings.handover);
        if self.settings.handover > 0 {
            engine.schedule(self.settings.handover, Scheduled::HandoverEnd);
        }
    }

    pub(super) fn finish(self, report: &mut Report) {
        let summary = &mut report.summary;
        summary.reconstruction_attempts = self.records.len() as u64;
        summary.reconstructions =
            self.records.iter().filter(|record| record.applied).count() as u64;
        summary.moves = self.records.iter().map(|record| record.moves).sum();
        let bounded = || {
            self.records
                .iter()
                .filter(|record| record.lower_bound_ms > 0.0)
        };
        let gaps: f64 = bounded()
            .map(|record| record.after_ms / record.lower_bound_ms - 1.0)
            .sum();
        summary.bound_gap_mean = bounded().next().map(|_| gaps / bounded().count() as f64);
        (report.rebuilds, report.trees) = (self.records, self.trees);
    }
}

impl Plan {
    /// Each present node's planned parent, if both were in the snapshot and both are receiving.
    fn parents_now(&self, now: &Snapshot) -> Option<Vec<Option<usize>>> {
        let parents = self.parents.as_ref()?;
        let planned = |order: &u64| {
            now.orders
                .binary_search(&self.orders[parents[self.orders.binary_search(order).ok()?]])
                .ok()
        };
        Some(now.orders.iter().map(planned).collect())
    }
}

fn problem_of(snapshot: &Snapshot, overlay: &Overlay) -> Problem {
    let nodes = snapshot.ids.iter().map(|&id| overlay.tree.node(id));
    let with_degrees = nodes.map(|node| {
        (
            node.host(),
            node.slots() + u32::from(node.parent().is_some()),
        )
    });
    Problem::new(overlay.links.network().clone(), with_degrees)
        .with_current(snapshot.parents.clone())
}
