//! A slow, obvious simulator, written from `docs/model.md`, that caches nothing.

use sim::churn::Action;
use sim::network::{Host, Network};
use sim::session::Observer;
use sim::tree::Tree;
use sim::units::{Delay, NO_LINK, SECOND, Time};

use crate::cases::{Case, assert_close};

/// Nodes go by order of joining, and are never reused.
#[derive(Clone, Default)]
struct Node {
    member: Option<u32>,
    host: Host,
    slots: usize,
    parent: Option<usize>,
    due: Option<Time>,
    has_played: bool,
    stopped_since: Option<Time>,
}

struct Reference {
    network: Network,
    nodes: Vec<Node>,
    waiting: Vec<usize>,
    /// Start and end.
    stoppages: Vec<(Time, Time)>,
    waits: Vec<Time>,
}

/// After an instant: each present member's order, parent's order and delay.
type State = (Time, Vec<(u64, Option<u64>, Option<Delay>)>);

impl Reference {
    fn members(&self) -> Vec<usize> {
        (1..self.nodes.len())
            .filter(|&node| self.nodes[node].member.is_some())
            .collect()
    }

    fn everyone(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(0).chain(self.members())
    }

    fn link(&self, parent: usize, child: usize) -> Option<Delay> {
        Some(
            self.network
                .delay(self.nodes[parent].host, self.nodes[child].host),
        )
        .filter(|&delay| delay < NO_LINK)
    }

    fn delay_from(&self, root: usize, node: usize) -> Option<Delay> {
        if node == root {
            return Some(0);
        }
        let parent = self.nodes[node].parent?;
        Some(self.delay_from(root, parent)? + self.link(parent, node).unwrap())
    }

    fn depth(&self, node: usize) -> usize {
        self.nodes[node]
            .parent
            .map_or(0, |parent| 1 + self.depth(parent))
    }

    fn has_room(&self, node: usize) -> bool {
        self.nodes
            .iter()
            .filter(|other| other.parent == Some(node))
            .count()
            < self.nodes[node].slots
    }

    /// The parents within the tree of `root` that have room, with the delay each would give.
    fn offers(&self, root: usize, child: usize) -> Vec<(Delay, usize)> {
        let offer = |parent| {
            Some((
                self.delay_from(root, parent)? + self.link(parent, child)?,
                parent,
            ))
        };
        self.everyone()
            .filter_map(offer)
            .filter(|offer| self.has_room(offer.1))
            .collect()
    }

    fn place(&mut self, node: usize) -> bool {
        if let Some((_, parent)) = self.offers(0, node).into_iter().min() {
            self.nodes[node].parent = Some(parent);
            return true;
        }
        let place_of = |sink: usize| {
            let parent = self.nodes[sink]
                .parent
                .filter(|_| self.nodes[sink].slots == 0)?;
            let delay = self.delay_from(0, parent)? + self.link(parent, node)?;
            let adopter = self
                .offers(node, sink)
                .into_iter()
                .min_by_key(|offer| (offer.1 != node, *offer))?
                .1;
            Some((delay, sink, parent, adopter))
        };
        let Some((_, sink, parent, adopter)) =
            self.members().into_iter().filter_map(place_of).min()
        else {
            return false;
        };
        (self.nodes[node].parent, self.nodes[sink].parent) = (Some(parent), Some(adopter));
        true
    }

    fn place_or_wait(&mut self, node: usize, now: Time) {
        if !self.place(node) {
            self.waiting.push(node);
            self.waits.push(now);
        }
        self.watch(now);
    }

    /// Begins and ends stoppages by looking at everyone.
    fn watch(&mut self, now: Time) {
        for id in 1..self.nodes.len() {
            let receiving = self.delay_from(0, id).is_some();
            let node = &mut self.nodes[id];
            node.has_played |= receiving;
            if receiving || node.member.is_none() {
                self.stoppages
                    .extend(node.stopped_since.take().map(|since| (since, now)));
            } else if node.has_played {
                node.stopped_since.get_or_insert(now);
            }
        }
    }

    fn instant(&mut self, case: &Case, now: Time) {
        for event in case.events.iter().filter(|event| event.time == now) {
            if let Action::Join { host, degree } = event.action {
                self.nodes.push(Node {
                    member: Some(event.member),
                    host,
                    slots: degree as usize - 1,
                    ..Node::default()
                });
                self.place_or_wait(self.nodes.len() - 1, now);
                continue;
            }
            let gone = self
                .nodes
                .iter()
                .position(|node| node.member == Some(event.member))
                .unwrap();
            self.nodes[gone]
                .stopped_since
                .take_if(|since| *since == now);
            (
                self.nodes[gone].member,
                self.nodes[gone].parent,
                self.nodes[gone].due,
            ) = (None, None, None);
            self.waiting.retain(|&node| node != gone);
            for orphan in self
                .nodes
                .iter_mut()
                .filter(|node| node.parent == Some(gone))
            {
                let detection = if event.action == Action::Crash {
                    case.detection
                } else {
                    0
                };
                (orphan.parent, orphan.due) = (None, Some(now + detection + case.reconnect));
            }
            self.watch(now);
        }
        let mut due: Vec<usize> = self
            .members()
            .into_iter()
            .filter(|&node| self.nodes[node].due == Some(now))
            .collect();
        due.sort_by_key(|&root| {
            (
                -self
                    .everyone()
                    .filter_map(|node| self.delay_from(root, node))
                    .max()
                    .unwrap(),
                root,
            )
        });
        for orphan in due {
            self.nodes[orphan].due = None;
            self.place_or_wait(orphan, now);
        }
        while let Some(position) = self
            .waiting
            .clone()
            .into_iter()
            .position(|node| self.place(node))
        {
            self.waiting.remove(position);
        }
        self.watch(now);
    }
}

struct States(Vec<State>);

impl Observer for States {
    fn settled(&mut self, now: Time, tree: &Tree) {
        let describe = |node: &sim::tree::Node| {
            (
                node.order(),
                node.parent().map(|id| tree.node(id).order()),
                node.is_receiving().then(|| node.delay()),
            )
        };
        let mut members: Vec<_> = tree
            .nodes()
            .skip(1)
            .map(|(_, node)| describe(node))
            .collect();
        members.sort();
        self.0.push((now, members));
    }
}

#[test]
fn the_engine_agrees_with_the_reference() {
    // Every time in a case is a multiple of this, so the reference simply ticks.
    const TICK: Time = SECOND / 2;
    let (mut waits, mut displacements) = (0, 0);
    for seed in 0..120 {
        let case = Case::random(seed);
        let mut states = States(Vec::new());
        let report = case.model().run_observed(&mut states);
        let source = Node {
            host: case.network.host(0),
            slots: case.source_degree as usize,
            ..Node::default()
        };
        let mut reference = Reference {
            network: case.network.clone(),
            nodes: vec![source],
            waiting: vec![],
            stoppages: vec![],
            waits: vec![],
        };

        let (mut maxima, mut delays, mut depths, mut stretches) = (vec![], vec![], vec![], vec![]);
        let (mut present, mut stopped, mut waiting) = (0, 0, 0);
        for now in (0..case.duration).step_by(TICK as usize) {
            reference.instant(&case, now);
            let members = reference.members();
            let state: Vec<_> = members
                .iter()
                .map(|&node| {
                    (
                        node as u64,
                        reference.nodes[node].parent.map(|parent| parent as u64),
                        reference.delay_from(0, node),
                    )
                })
                .collect();
            assert_eq!(
                states.0.iter().rfind(|state| state.0 <= now).unwrap().1,
                state,
                "seed {seed} at {now}"
            );
            if now >= case.warm_up {
                let receiving: Vec<(usize, Delay)> = state
                    .iter()
                    .filter_map(|member| Some((member.0 as usize, member.2?)))
                    .collect();
                maxima.push(
                    receiving
                        .iter()
                        .map(|member| member.1 as f64 / 1e6)
                        .fold(0.0, f64::max),
                );
                delays.extend(receiving.iter().map(|member| member.1 as f64 / 1e6));
                depths.extend(
                    receiving
                        .iter()
                        .map(|member| reference.depth(member.0) as f64),
                );
                stretches.extend(receiving.iter().filter_map(|&(node, delay)| {
                    Some(
                        delay as f64 / reference.link(0, node).filter(|&direct| direct > 0)? as f64,
                    )
                }));
                present += members.len();
                stopped += members
                    .iter()
                    .filter(|&&node| reference.nodes[node].stopped_since.is_some())
                    .count();
                waiting += reference.waiting.len();
            }
        }
        let open = reference
            .nodes
            .iter()
            .filter_map(|node| Some((node.stopped_since?, case.duration)));
        let counted = reference
            .stoppages
            .iter()
            .copied()
            .chain(open)
            .filter(|stoppage| stoppage.0 >= case.warm_up);
        let lengths: Vec<f64> = counted
            .map(|(since, until)| (until - since) as f64 / 1e9)
            .collect();
        let count = |wanted: fn(&Action, Time) -> bool| {
            case.events
                .iter()
                .filter(|event| {
                    (case.warm_up..case.duration).contains(&event.time)
                        && wanted(&event.action, event.time)
                })
                .count() as f64
        };
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len().max(1) as f64;
        let most = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
        maxima.sort_by(f64::total_cmp);

        let summary = &report.summary;
        for (what, got, expected) in [
            (
                "joins",
                summary.joins as f64,
                count(|action, time| time > 0 && matches!(action, Action::Join { .. })),
            ),
            (
                "leaves",
                summary.leaves as f64,
                count(|action, _| *action == Action::Leave),
            ),
            (
                "crashes",
                summary.crashes as f64,
                count(|action, _| *action == Action::Crash),
            ),
            (
                "balance",
                (summary.initial_members + summary.joins - summary.leaves - summary.crashes) as f64,
                reference.members().len() as f64,
            ),
            (
                "members",
                summary.members_mean,
                present as f64 / maxima.len() as f64,
            ),
            ("mean max", summary.max_delay_ms.mean, mean(&maxima)),
            (
                "p95",
                summary.max_delay_ms.p95,
                maxima[(maxima.len() * 19).div_ceil(20) - 1],
            ),
            ("peak", summary.max_delay_ms.peak, most(&maxima)),
            (
                "peak of the trace",
                most(
                    &report
                        .trace
                        .iter()
                        .map(|row| row.max_delay_peak_ms)
                        .collect::<Vec<_>>(),
                ),
                most(&maxima),
            ),
            ("mean delay", summary.mean_delay_ms, mean(&delays)),
            ("mean depth", summary.depth.mean, mean(&depths)),
            ("peak depth", f64::from(summary.depth.peak), most(&depths)),
            (
                "stoppages",
                summary.stoppages.total as f64,
                lengths.len() as f64,
            ),
            (
                "stoppages in the trace",
                report
                    .trace
                    .iter()
                    .map(|row| row.stoppages_departure as f64)
                    .sum(),
                lengths.len() as f64,
            ),
            ("stopped", summary.stoppages.seconds, stopped as f64 / 2.0),
            ("mean length", summary.stoppages.mean_s, mean(&lengths)),
            ("longest", summary.stoppages.longest_s, most(&lengths)),
            (
                "stalls",
                summary.stoppages.stalls as f64,
                lengths.iter().filter(|&&length| length > 1.0).count() as f64,
            ),
            (
                "served",
                summary.served_share,
                delays.len() as f64 / present as f64,
            ),
            (
                "waits",
                summary.no_room.waits as f64,
                reference
                    .waits
                    .iter()
                    .filter(|&&time| time >= case.warm_up)
                    .count() as f64,
            ),
            ("waited", summary.no_room.seconds, waiting as f64 / 2.0),
        ] {
            assert_close(got, expected, &format!("seed {seed}, {what}"));
        }
        assert!(
            (summary.stretch_mean.unwrap_or(0.0) - mean(&stretches)).abs() < 1e-7,
            "seed {seed}"
        );
        waits += summary.no_room.waits;
        displacements += summary.no_room.displacements;
    }
    assert!(
        waits > 1000 && displacements > 100,
        "the cases must run out of room: {waits}, {displacements}"
    );
}
