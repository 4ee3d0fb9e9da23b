//! A slow, obvious simulator, written from `docs/model.md`, that caches nothing.

use sim::churn::Action;
use sim::network::Host;
use sim::session::{Observer, Visit};
use sim::tree::Tree;
use sim::units::{Bandwidth, Delay, NO_LINK, SECOND, Time};

use crate::cases::{Case, assert_close};
use crate::percentiles::rank_error;
use crate::visits::assert_add_up;

/// Nodes go by order of joining, and are never reused.
#[derive(Clone, Default)]
struct Node {
    is_present: bool,
    /// `None` for the source and the relays.
    member: Option<u32>,
    upload: Option<Bandwidth>,
    /// Siblings are served in this order.
    attached_as: usize,
    host: Host,
    slots: usize,
    parent: Option<usize>,
    due: Option<Time>,
    joined: Time,
    has_played: bool,
    stopped_since: Option<Time>,
    /// Those that began after the warm-up.
    stoppages: u64,
    stopped_ticks: u64,
    /// At each tick at which it received.
    delays: Vec<Delay>,
}

struct Reference<'a> {
    case: &'a Case,
    now: Time,
    attachments: usize,
    nodes: Vec<Node>,
    waiting: Vec<usize>,
    /// Start and end.
    stoppages: Vec<(Time, Time)>,
    waits: Vec<Time>,
    startups: Vec<f64>,
}

/// After an instant: each present member's order, parent's order and delay.
type State = (Time, Vec<(u64, Option<u64>, Option<Delay>)>);

impl<'a> Reference<'a> {
    fn new(case: &'a Case) -> Self {
        let mut reference = Self {
            case,
            now: 0,
            attachments: 0,
            nodes: vec![],
            waiting: vec![],
            stoppages: vec![],
            waits: vec![],
            startups: vec![],
        };
        reference.add(None);
        for relay in 1..=case.relays.len() {
            reference.add(None);
            reference.place_or_wait(relay, 0);
        }
        reference
    }

    fn add(&mut self, member: Option<u32>) {
        let (host, degree, upload) = self.case.nodes()[self.nodes.len()];
        let slots = self.case.slots(degree, upload);
        self.nodes.push(Node {
            is_present: true,
            joined: self.now,
            member,
            host,
            upload,
            slots,
            ..Node::default()
        });
    }

    fn is_member(&self, node: usize) -> bool {
        self.nodes[node].member.is_some()
    }

    fn attach(&mut self, node: usize, parent: usize) {
        self.attachments += 1;
        (self.nodes[node].parent, self.nodes[node].attached_as) = (Some(parent), self.attachments);
    }

    fn children(&self, node: usize) -> impl Iterator<Item = &Node> {
        self.nodes
            .iter()
            .filter(move |other| other.parent == Some(node))
    }

    fn cost(&self, parent: usize, position: usize, child: usize) -> Option<Delay> {
        Some(self.case.forwarding(self.nodes[parent].upload, position) + self.link(parent, child)?)
    }

    /// With the relays.
    fn members(&self) -> Vec<usize> {
        (1..self.nodes.len())
            .filter(|&node| self.nodes[node].is_present)
            .collect()
    }

    fn everyone(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(0).chain(self.members())
    }

    fn link(&self, parent: usize, child: usize) -> Option<Delay> {
        Some(
            self.case
                .travel(self.now, self.nodes[parent].host, self.nodes[child].host),
        )
        .filter(|&delay| delay < NO_LINK)
    }

    fn delay_from(&self, root: usize, node: usize) -> Option<Delay> {
        if node == root {
            return Some(0);
        }
        let parent = self.nodes[node].parent?;
        let above = self.delay_from(root, parent)?;
        let position = self
            .children(parent)
            .filter(|sibling| sibling.attached_as <= self.nodes[node].attached_as)
            .count();
        Some(above + self.cost(parent, position, node).unwrap())
    }

    fn top_of(&self, node: usize) -> usize {
        self.nodes[node]
            .parent
            .map_or(node, |parent| self.top_of(parent))
    }

    fn depth(&self, node: usize) -> usize {
        self.nodes[node]
            .parent
            .map_or(0, |parent| 1 + self.depth(parent))
    }

    fn has_room(&self, node: usize) -> bool {
        self.children(node).count() < self.nodes[node].slots
    }

    /// The parents within the tree of `root` that have room, with the delay each would give.
    fn offers(&self, root: usize, child: usize) -> Vec<(Delay, usize)> {
        let offer = |parent| {
            Some((
                self.delay_from(root, parent)?
                    + self.cost(parent, self.children(parent).count() + 1, child)?,
                parent,
            ))
        };
        self.everyone()
            .filter(|&parent| self.has_room(parent))
            .filter_map(offer)
            .collect()
    }

    fn place(&mut self, node: usize) -> bool {
        if let Some((_, parent)) = self.offers(0, node).into_iter().min() {
            self.attach(node, parent);
            return true;
        }
        let place_of = |sink: usize| {
            let parent = self.nodes[sink]
                .parent
                .filter(|_| self.nodes[sink].slots == 0)?;
            let delay = self.delay_from(0, parent)?
                + self.cost(parent, self.children(parent).count(), node)?;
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
        self.attach(node, parent);
        self.attach(sink, adopter);
        true
    }

    fn place_or_wait(&mut self, node: usize, now: Time) {
        if !self.place(node) {
            self.waiting.push(node);
            self.waits.extend(self.is_member(node).then_some(now));
        }
        self.watch(now);
    }

    /// Begins and ends stoppages by looking at everyone.
    fn watch(&mut self, now: Time) {
        for id in self.case.relays.len() + 1..self.nodes.len() {
            let receiving = self.top_of(id) == 0;
            let node = &mut self.nodes[id];
            if receiving && !node.has_played && node.joined > 0 && node.joined >= self.case.warm_up
            {
                self.startups.push((now - node.joined) as f64 / 1e9);
            }
            node.has_played |= receiving;
            if receiving || !node.is_present {
                self.stoppages
                    .extend(node.stopped_since.take().map(|since| (since, now)));
            } else if node.has_played && node.stopped_since.is_none() {
                node.stopped_since = Some(now);
                node.stoppages += u64::from(now >= self.case.warm_up);
            }
        }
    }

    fn depart(&mut self, gone: usize, action: Action, now: Time) {
        let node = &mut self.nodes[gone];
        if node.stopped_since.take_if(|since| *since == now).is_some() {
            node.stoppages -= u64::from(now >= self.case.warm_up);
        }
        (node.is_present, node.parent, node.due) = (false, None, None);
        self.waiting.retain(|&node| node != gone);
        let detection = if action == Action::Crash {
            self.case.detection
        } else {
            0
        };
        for orphan in self
            .nodes
            .iter_mut()
            .filter(|node| node.parent == Some(gone))
        {
            (orphan.parent, orphan.due) = (None, Some(now + detection + self.case.reconnect));
        }
        self.watch(now);
    }

    fn instant(&mut self, now: Time) {
        let case = self.case;
        self.now = now;
        for (node, _) in (1..)
            .zip(&case.relays)
            .filter(|(_, relay)| relay.fails_at == Some(now))
        {
            self.depart(node, Action::Crash, now);
        }
        for event in case.events.iter().filter(|event| event.time == now) {
            if let Action::Join { .. } = event.action {
                self.add(Some(event.member));
                self.place_or_wait(self.nodes.len() - 1, now);
            } else {
                let gone = self
                    .nodes
                    .iter()
                    .rposition(|node| node.member == Some(event.member));
                self.depart(gone.unwrap(), event.action, now);
            }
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
                    .filter(|&node| self.is_member(node))
                    .filter_map(|node| self.delay_from(root, node))
                    .max()
                    .unwrap_or(0),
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

struct States(Vec<State>, Vec<Visit>);

impl Observer for States {
    fn wants_visits(&self) -> bool {
        true
    }

    fn visit_ended(&mut self, visit: &Visit) {
        self.1.push(visit.clone());
    }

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
        let mut states = States(Vec::new(), Vec::new());
        let report = case.model().run_observed(&mut states);
        let mut reference = Reference::new(&case);

        let (mut maxima, mut delays, mut depths, mut stretches) = (vec![], vec![], vec![], vec![]);
        let (mut present, mut stopped, mut waiting, mut by_peers) = (0, 0, 0, 0);
        for now in (0..case.duration).step_by(TICK as usize) {
            reference.instant(now);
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
                    .filter(|member| reference.is_member(member.0))
                    .collect();
                let members_among = |nodes: &[usize]| {
                    nodes
                        .iter()
                        .filter(|&&node| reference.is_member(node))
                        .count()
                };
                let parents: Vec<usize> = receiving
                    .iter()
                    .filter_map(|member| reference.nodes[member.0].parent)
                    .collect();
                by_peers += members_among(&parents);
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
                present += members_among(&members);
                stopped += members
                    .iter()
                    .filter(|&&node| reference.nodes[node].stopped_since.is_some())
                    .count();
                waiting += members_among(&reference.waiting);
                for &(node, _, delay) in &state {
                    let node = &mut reference.nodes[node as usize];
                    node.delays.extend(delay);
                    node.stopped_ticks += u64::from(node.stopped_since.is_some());
                }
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
        let mut startups = reference.startups.clone();
        startups.sort_by(f64::total_cmp);
        let slow_start = (startups.len() * 19)
            .div_ceil(20)
            .checked_sub(1)
            .map_or(0.0, |rank| startups[rank]);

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
                reference
                    .members()
                    .iter()
                    .filter(|&&node| reference.is_member(node))
                    .count() as f64,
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
            (
                "peer share",
                summary.peer_share.unwrap_or(0.0),
                by_peers as f64 / delays.len().max(1) as f64,
            ),
            (
                "start-up",
                summary.startup_s.mean.unwrap_or(0.0),
                mean(&startups),
            ),
            (
                "slow start-up",
                summary.startup_s.p95.unwrap_or(0.0),
                slow_start,
            ),
            ("waited", summary.no_room.seconds, waiting as f64 / 2.0),
        ] {
            // Where nobody receives there is no figure, and the reference has a zero.
            let got = if delays.is_empty() && got.is_nan() {
                0.0
            } else {
                got
            };
            assert_close(got, expected, &format!("seed {seed}, {what}"));
        }
        assert!(
            (summary.stretch_mean.unwrap_or(0.0) - mean(&stretches)).abs() < 1e-7,
            "seed {seed}"
        );
        for visit in &states.1 {
            let node = &reference.nodes[visit.member.parse::<usize>().unwrap()];
            let at = format!("seed {seed}, {visit:?}");
            assert_eq!(
                (visit.joined, visit.stoppages, visit.stopped),
                (node.joined, node.stoppages, node.stopped_ticks * TICK),
                "{at}"
            );
            assert_eq!(
                (visit.receiving, visit.peak_delay),
                (
                    node.delays.len() as u64 * TICK,
                    node.delays.iter().copied().max()
                ),
                "{at}"
            );
            let own: Vec<f64> = node
                .delays
                .iter()
                .map(|&delay| delay as f64 / 1e6)
                .collect();
            assert_close(visit.mean_delay_ms.unwrap_or(0.0), mean(&own), &at);
        }
        assert_add_up(&states.1, summary, seed);
        let weighted: Vec<(f64, f64)> = delays.iter().map(|&delay| (delay, 1.0)).collect();
        let error = rank_error(&summary.member_delay_ms, &weighted);
        assert!(error < 1e-9, "seed {seed}: {error}");
        waits += summary.no_room.waits;
        displacements += summary.no_room.displacements;
    }
    assert!(
        waits > 1000 && displacements > 100,
        "the cases must run out of room: {waits}, {displacements}"
    );
}
