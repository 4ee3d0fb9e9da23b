//! Joins, departures, repairs and stoppages, in the order of one instant.

use sim::churn::Action;
use sim::session::Probing;
use sim::units::{Delay, Time};

use super::probing::Searches;
use super::rebuild::Rebuilds;
use super::tree::Node;
use crate::cases::Case;

pub struct Stoppage {
    pub node: usize,
    pub since: Time,
    /// `None` while the stoppage lasts.
    pub until: Option<Time>,
    pub by_rebuild: bool,
}

/// A member or a relay at the end of an instant.
pub struct Standing {
    pub node: usize,
    pub parent: Option<usize>,
    pub delay: Option<Delay>,
    pub direct_delay: Option<Delay>,
    pub depth: usize,
    pub has_played: bool,
    pub is_playing: bool,
    pub is_waiting: bool,
}

/// The time from one instant to the next.
pub struct Interval {
    pub from: Time,
    pub until: Time,
    pub nodes: Vec<Standing>,
}

#[derive(Default)]
pub struct History {
    pub intervals: Vec<Interval>,
    pub stoppages: Vec<Stoppage>,
    /// When each wait for room began.
    pub waits: Vec<Time>,
    /// The start-up times of the joins after the warm-up.
    pub startups: Vec<Time>,
    pub relay_failures: usize,
    pub push_downs: Vec<Time>,
    /// When each new tree was applied, and how many nodes it moved.
    pub rebuilds: Vec<(Time, usize)>,
}

pub struct Reference<'a> {
    pub case: &'a Case,
    pub rebuilds: Option<Rebuilds>,
    pub probing: Option<Probing>,
    pub now: Time,
    pub attachments: usize,
    pub nodes: Vec<Node>,
    /// The nodes that wait for room, the longest waiting first.
    pub waiting: Vec<usize>,
    pub searches: Searches,
    pub history: History,
}

impl<'a> Reference<'a> {
    pub fn run(case: &'a Case, rebuilds: Option<Rebuilds>, probing: Option<Probing>) -> Self {
        let mut reference = Self {
            case,
            rebuilds,
            probing,
            now: 0,
            attachments: 0,
            nodes: Vec::new(),
            waiting: Vec::new(),
            searches: Searches::default(),
            history: History::default(),
        };
        reference.add(None);
        for relay in 1..=case.relays.len() {
            reference.add(None);
            reference.place_or_wait(relay);
        }
        while reference.now < case.duration {
            reference.instant();
            reference.advance();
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

    fn instant(&mut self) {
        // This look ends the handovers that are over.
        self.watch();
        self.play_churn();
        if self.probing.is_some() {
            self.deliver_messages();
        } else {
            self.repair_orphans();
        }
        self.retry_waiting();
        if self.rebuild() {
            self.retry_waiting();
        }
    }

    /// Records the present state, and goes to the next time at which anything can happen.
    fn advance(&mut self) {
        let case = self.case;
        let next_multiple = |period: Time| (self.now / period + 1) * period;
        let mut times = vec![
            case.warm_up,
            case.duration,
            next_multiple(case.switch_every),
        ];
        times.extend(self.rebuilds.map(|rebuilds| next_multiple(rebuilds.every)));
        times.extend(case.events.iter().map(|event| event.time));
        times.extend(case.relays.iter().filter_map(|relay| relay.fails_at));
        times.extend(self.nodes.iter().filter_map(|node| node.due));
        times.extend(self.nodes.iter().map(|node| node.handover_until));
        times.extend(self.searches.next_time());
        let until = times
            .into_iter()
            .filter(|&time| time > self.now)
            .min()
            .unwrap();
        let standing = |node: usize| Standing {
            node,
            parent: self.nodes[node].parent,
            delay: self.delay_from(0, node),
            direct_delay: self.link(0, node),
            depth: self.depth(node),
            has_played: self.nodes[node].has_played,
            is_playing: self.is_playing(node),
            is_waiting: self.waiting.contains(&node),
        };
        let nodes = self.members().into_iter().map(standing).collect();
        self.history.intervals.push(Interval {
            from: self.now,
            until,
            nodes,
        });
        self.now = until;
    }

    fn play_churn(&mut self) {
        let case = self.case;
        let now = self.now;
        for (node, relay) in (1..).zip(&case.relays) {
            if relay.fails_at == Some(now) {
                self.history.relay_failures += 1;
                self.depart(node, Action::Crash);
            }
        }
        for event in case.events.iter().filter(|event| event.time == now) {
            if let Action::Join { .. } = event.action {
                self.add(Some(event.member));
                let joiner = self.nodes.len() - 1;
                if self.probing.is_some() && now > 0 {
                    self.ask_the_source(joiner);
                } else {
                    self.place_or_wait(joiner);
                }
            } else {
                let gone = self
                    .nodes
                    .iter()
                    .rposition(|node| node.member == Some(event.member));
                self.depart(gone.unwrap(), event.action);
            }
        }
    }

    fn depart(&mut self, gone: usize, action: Action) {
        let now = self.now;
        // Rule 6: a member that departs in the instant in which it is cut off counts no stoppage.
        self.history
            .stoppages
            .retain(|it| it.by_rebuild || (it.node, it.since, it.until) != (gone, now, None));
        self.nodes[gone].is_present = false;
        self.nodes[gone].parent = None;
        self.nodes[gone].due = None;
        self.waiting.retain(|&node| node != gone);
        let mut orphans = self.members();
        orphans.retain(|&node| self.nodes[node].parent == Some(gone));
        orphans.sort_by_key(|&node| self.nodes[node].attached_as);
        let detection = if action == Action::Crash {
            self.case.detection
        } else {
            0
        };
        for &orphan in &orphans {
            self.nodes[orphan].parent = None;
            if self.probing.is_none() {
                self.nodes[orphan].due = Some(now + detection + self.case.reconnect);
            }
        }
        if self.probing.is_some() {
            self.notice_departure(gone, &orphans, detection);
        }
        self.watch();
    }

    fn repair_orphans(&mut self) {
        let mut due = self.members();
        due.retain(|&node| self.nodes[node].due == Some(self.now));
        due.sort_by_key(|&root| (-self.max_delay_from(root), root));
        for orphan in due {
            self.nodes[orphan].due = None;
            self.place_or_wait(orphan);
        }
    }

    pub fn max_delay_from(&self, root: usize) -> Delay {
        let members = self.everyone().filter(|&node| self.is_member(node));
        members
            .filter_map(|node| self.delay_from(root, node))
            .max()
            .unwrap_or(0)
    }

    fn place_or_wait(&mut self, node: usize) {
        if !self.place(node) {
            self.wait(node);
        }
        self.watch();
    }

    pub fn wait(&mut self, node: usize) {
        self.waiting.push(node);
        self.history
            .waits
            .extend(self.is_member(node).then_some(self.now));
    }

    fn retry_waiting(&mut self) {
        if self.probing.is_none() || self.now == 0 {
            while let Some(placed) = self
                .idle_waiting()
                .into_iter()
                .find(|&node| self.place(node))
            {
                self.waiting.retain(|&node| node != placed);
                self.watch();
            }
        }
        if self.probing.is_some() {
            self.call_the_waiting();
            self.deliver_messages();
        }
    }

    fn is_playing(&self, node: usize) -> bool {
        self.top_of(node) == 0 && self.now >= self.nodes[node].handover_until
    }

    pub fn hand_over(&mut self, member: usize, length: Time) {
        let until = &mut self.nodes[member].handover_until;
        *until = (self.now + length).max(*until);
        self.stop(member, true);
    }

    /// Begins a stoppage, unless the member is in one.
    fn stop(&mut self, node: usize, by_rebuild: bool) {
        let stoppages = &mut self.history.stoppages;
        if !stoppages
            .iter()
            .any(|it| it.node == node && it.until.is_none())
        {
            stoppages.push(Stoppage {
                node,
                since: self.now,
                until: None,
                by_rebuild,
            });
        }
    }

    /// Begins and ends stoppages by looking at everyone.
    pub fn watch(&mut self) {
        for position in 0..self.history.stoppages.len() {
            let Stoppage { node, until, .. } = self.history.stoppages[position];
            if until.is_none() && (self.is_playing(node) || !self.nodes[node].is_present) {
                self.history.stoppages[position].until = Some(self.now);
            }
        }
        for node in self.members() {
            let Node {
                has_played,
                joined,
                member,
                ..
            } = self.nodes[node];
            match (member, has_played, self.is_playing(node)) {
                (Some(_), true, false) => self.stop(node, false),
                (Some(_), false, true) => {
                    self.nodes[node].has_played = true;
                    self.nodes[node].first_delay = self.delay_from(0, node);
                    if joined > 0 && joined >= self.case.warm_up {
                        self.history.startups.push(self.now - joined);
                    }
                }
                _ => {}
            }
        }
    }
}
