//! Branch and bound over links, in order of the delay at which they would deliver.
//!
//! The earliest possible link is either taken or ruled out. A node that has passed a link over must
//! end up full, for otherwise taking that link would have been no worse. Where sends take
//! time that does not hold, and a link is ruled out only for the place in the order that is next.

use std::cmp::Reverse;

use super::bound::{Class, Turns, arrivals};
use super::partial_tree::PartialTree;
use super::{Budget, Problem, relays};
use crate::units::{Delay, NO_LINK};

pub(super) struct Outcome {
    /// The best tree found that beats the incumbent.
    pub better: Option<Vec<usize>>,
    /// Whether the search ended before the budget did.
    pub finished: bool,
}

/// Looks for a tree better than `incumbent`, and stops at one that is within `good_enough`.
pub(super) fn branch_and_bound(
    problem: &Problem,
    incumbent: Option<Delay>,
    good_enough: Delay,
    budget: &mut Budget,
) -> Outcome {
    if incumbent.is_some_and(|delay| delay <= good_enough) {
        return Outcome {
            better: None,
            finished: true,
        };
    }
    let count = problem.node_count();
    let links_from = |parent: usize| {
        let children = (1..count).filter(|&child| child != parent);
        let mut links: Vec<(Delay, usize)> = children
            .map(|child| (problem.delay(parent, child), child))
            .collect();
        links.retain(|link| link.0 < NO_LINK);
        links.sort_by_key(|&(delay, child)| (delay, Reverse(problem.slots(child))));
        links
    };
    let mut search = BranchAndBound {
        problem,
        links: (0..count).map(links_from).collect(),
        next_link: vec![0; count],
        tree: PartialTree::new(problem),
        inside: vec![0],
        missing: (1..count).filter(|&node| is_due(problem, node)).count(),
        passing_over_fills: !problem.order_matters(),
        late_relays_join: problem.has_relays() && problem.must_span(),
        to_beat: incumbent.unwrap_or(NO_LINK),
        good_enough,
        better: None,
        budget,
    };
    let source_delay = 0;
    let finished = search.explore(source_delay) != Some(Stop::OutOfBudget);
    Outcome {
        better: search.better,
        finished,
    }
}

/// Whether a node must be in the tree.
fn is_due(problem: &Problem, node: usize) -> bool {
    !problem.is_relay(node) || problem.must_span()
}

#[derive(PartialEq)]
enum Stop {
    GoodEnough,
    OutOfBudget,
}

struct BranchAndBound<'a> {
    problem: &'a Problem,
    /// Each node's links, fastest first; those before `next_link` are ruled out.
    links: Vec<Vec<(Delay, usize)>>,
    next_link: Vec<usize>,
    tree: PartialTree<'a>,
    /// The nodes of the tree, in the order in which they were added.
    inside: Vec<usize>,
    /// The nodes outside that must be in the tree.
    missing: usize,
    passing_over_fills: bool,
    late_relays_join: bool,
    to_beat: Delay,
    good_enough: Delay,
    better: Option<Vec<usize>>,
    budget: &'a mut Budget,
}

impl BranchAndBound<'_> {
    /// `latest` is the max delay so far.
    fn explore(&mut self, latest: Delay) -> Option<Stop> {
        let problem = self.problem;
        let count = self.problem.node_count();
        if self.missing == 0 {
            let mut tree = self.tree.parents.clone();
            if !problem.must_span() {
                tree = relays::hang_idle(problem, tree)?;
            }
            // Another order of sending may serve the same tree better.
            self.to_beat = problem.max_delay(&tree)?;
            self.better = Some(tree);
            self.budget.note_improvement();
            return (self.to_beat <= self.good_enough).then_some(Stop::GoodEnough);
        }
        let next_link = self.next_link.clone();
        while latest < self.to_beat && self.may_improve() {
            self.budget.spend((count * count / 32 + 1) as u64);
            if self.budget.is_spent() {
                return Some(Stop::OutOfBudget);
            }
            let firsts = self
                .inside
                .iter()
                .filter_map(|&parent| Some((self.offers(parent).next()?, parent)));
            let Some(((delay, child, rank), parent)) = firsts.min_by_key(|(offer, _)| offer.0)
            else {
                break;
            };
            self.tree.attach(child, parent);
            self.inside.push(child);
            self.missing -= usize::from(is_due(problem, child));
            if problem.spacing(parent) > 0 {
                self.next_link[parent] = 0;
            }
            let counted = if problem.is_relay(child) { 0 } else { delay };
            if let Some(stop) = self.explore(latest.max(counted)) {
                return Some(stop);
            }
            self.missing += usize::from(is_due(problem, child));
            self.inside.pop();
            self.tree.detach(child);
            self.next_link[parent] = rank + 1;
        }
        self.next_link = next_link;
        None
    }

    /// The links by which `parent` could feed an outsider next, and in time: delay, child and rank.
    fn offers(&self, parent: usize) -> impl Iterator<Item = (Delay, usize, usize)> {
        self.offers_from(self.next_link[parent], parent)
    }

    #[inline]
    fn offers_from(
        &self,
        rank: usize,
        parent: usize,
    ) -> impl Iterator<Item = (Delay, usize, usize)> {
        let links = if self.tree.has_room(parent) {
            &self.links[parent][..]
        } else {
            &[]
        };
        let served = self.tree.children[parent].len() as Delay;
        let ready = self.tree.delays[parent] + served * self.problem.spacing(parent);
        let horizon = if self.late_relays_join {
            NO_LINK
        } else {
            self.to_beat
        };
        (rank..links.len())
            .map(move |rank| (ready + links[rank].0, links[rank].1, rank))
            .take_while(move |offer| offer.0 < horizon)
            .filter(|offer| self.tree.delays[offer.1] == NO_LINK)
            .filter(|offer| offer.0 < self.to_beat || self.problem.is_relay(offer.1))
    }

    fn may_improve(&self) -> bool {
        let problem = self.problem;
        let mut earliest = vec![NO_LINK; self.tree.delays.len()];
        let mut open_slots = Vec::new();
        let mut owed = 0;
        for &parent in &self.inside {
            let spacing = problem.spacing(parent);
            let next_link = self.next_link[parent];
            // A link that is ruled out for this place may take a later one, if another takes this.
            let may_wait = spacing > 0
                && self.tree.free_slots(parent) > 1
                && self.offers(parent).next().is_some();
            let mut turns = Turns::new(self.tree.free_slots(parent), spacing);
            let mut usable = 0;
            for (delay, child, rank) in
                self.offers_from(if may_wait { 0 } else { next_link }, parent)
            {
                let delay_of_child = delay + if rank < next_link { spacing } else { 0 };
                earliest[child] = earliest[child].min(delay_of_child);
                if !problem.is_relay(child) {
                    open_slots.extend(turns.next(delay));
                }
                usable += 1;
            }
            if self.passing_over_fills && next_link > 0 {
                owed += self.tree.free_slots(parent);
                if usable < self.tree.free_slots(parent) {
                    return false;
                }
            }
        }
        let mut outside: Vec<usize> = (1..self.tree.delays.len())
            .filter(|&node| self.tree.delays[node] == NO_LINK)
            .collect();
        if owed > outside.len() {
            return false;
        }
        // Shortest paths to the outsiders, and their fastest useful links, feed the slot-counting bound.
        let mut floors = Vec::new();
        let mut class = Class::default();
        while let Some(position) =
            (0..outside.len()).min_by_key(|&position| earliest[outside[position]])
        {
            let node = outside.swap_remove(position);
            let arrival = earliest[node];
            let is_relay = problem.is_relay(node);
            if arrival >= self.to_beat && !is_relay {
                return false;
            }
            let links = if self.tree.has_room(node) {
                &self.links[node][..]
            } else {
                &[]
            };
            let in_time = links
                .iter()
                .take_while(|link| arrival + link.0 < self.to_beat);
            let mut turns = Turns::new(self.tree.free_slots(node), problem.spacing(node));
            let mut usable = 0;
            for &(link, child) in in_time.filter(|link| self.tree.delays[link.1] == NO_LINK) {
                earliest[child] = earliest[child].min(arrival + link);
                match (!problem.is_relay(child))
                    .then(|| turns.next(link))
                    .flatten()
                {
                    None => {}
                    Some(link) if is_relay => open_slots.push(arrival + link),
                    Some(link) => {
                        class
                            .ranked
                            .resize(class.ranked.len().max(usable + 1), NO_LINK);
                        class.ranked[usable] = link.min(class.ranked[usable]);
                        usable += 1;
                    }
                }
            }
            if !is_relay {
                floors.push(arrival);
                class.slots.push(usable);
            }
        }
        class.slots.sort_unstable_by_key(|&slots| Reverse(slots));
        arrivals(open_slots, &[class], &floors).all(|arrival| arrival < self.to_beat)
    }
}
