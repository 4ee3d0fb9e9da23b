//! Branch and bound over links, in order of the delay at which they would deliver.
//!
//! The earliest possible link is either taken or ruled out. A node that has passed a link over must
//! end up full, for otherwise taking that link would have been no worse.

use std::cmp::Reverse;

use super::bound::last_arrival;
use super::{Budget, Problem};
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
    let mut search = Search {
        problem,
        links: (0..count).map(links_from).collect(),
        next_link: vec![0; count],
        parents: vec![0; count],
        delays: (0..count)
            .map(|node| if node == 0 { 0 } else { NO_LINK })
            .collect(),
        free: (0..count).map(|node| problem.slots(node)).collect(),
        inside: vec![0],
        to_beat: incumbent.unwrap_or(NO_LINK),
        good_enough,
        better: None,
        budget,
    };
    let finished = search.explore() != Some(Stop::OutOfBudget);
    Outcome {
        better: search.better,
        finished,
    }
}

#[derive(PartialEq)]
enum Stop {
    GoodEnough,
    OutOfBudget,
}

struct Search<'a> {
    problem: &'a Problem,
    /// Each node's links, fastest first; those before `next_link` are ruled out.
    links: Vec<Vec<(Delay, usize)>>,
    next_link: Vec<usize>,
    parents: Vec<usize>,
    /// `NO_LINK` for a node outside the tree.
    delays: Vec<Delay>,
    free: Vec<usize>,
    /// In order of arrival.
    inside: Vec<usize>,
    to_beat: Delay,
    good_enough: Delay,
    better: Option<Vec<usize>>,
    budget: &'a mut Budget,
}

impl Search<'_> {
    fn explore(&mut self) -> Option<Stop> {
        let count = self.problem.node_count();
        let latest = self.delays[self.inside[self.inside.len() - 1]];
        if self.inside.len() == count {
            (self.to_beat, self.better) = (latest, Some(self.parents.clone()));
            self.budget.note_improvement();
            return (latest <= self.good_enough).then_some(Stop::GoodEnough);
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
            (self.parents[child], self.delays[child]) = (parent, delay);
            self.free[parent] -= 1;
            self.inside.push(child);
            if let Some(stop) = self.explore() {
                return Some(stop);
            }
            self.inside.pop();
            self.free[parent] += 1;
            self.delays[child] = NO_LINK;
            self.next_link[parent] = rank + 1;
        }
        self.next_link = next_link;
        None
    }

    /// The links by which `parent` could still feed an outsider in time: delay, child and rank.
    fn offers(&self, parent: usize) -> impl Iterator<Item = (Delay, usize, usize)> {
        let links = if self.free[parent] > 0 {
            &self.links[parent][..]
        } else {
            &[]
        };
        (self.next_link[parent]..links.len())
            .map(move |rank| (self.delays[parent] + links[rank].0, links[rank].1, rank))
            .take_while(|offer| offer.0 < self.to_beat)
            .filter(|offer| self.delays[offer.1] == NO_LINK)
    }

    fn may_improve(&self) -> bool {
        let mut earliest = vec![NO_LINK; self.delays.len()];
        let (mut open_slots, mut owed) = (Vec::new(), 0);
        for &parent in &self.inside {
            let mut usable = 0;
            for (delay, child, _) in self.offers(parent) {
                earliest[child] = earliest[child].min(delay);
                open_slots.extend((usable < self.free[parent]).then_some(delay));
                usable += 1;
            }
            if self.next_link[parent] > 0 {
                owed += self.free[parent];
                if usable < self.free[parent] {
                    return false;
                }
            }
        }
        let mut outside: Vec<usize> = (1..self.delays.len())
            .filter(|&node| self.delays[node] == NO_LINK)
            .collect();
        if owed > outside.len() {
            return false;
        }
        // Shortest paths to the outsiders, and their fastest useful links, feed the slot-counting bound.
        let (mut arrivals, mut slots, mut ranked) = (Vec::new(), Vec::new(), Vec::new());
        while let Some(position) =
            (0..outside.len()).min_by_key(|&position| earliest[outside[position]])
        {
            let node = outside.swap_remove(position);
            let arrival = earliest[node];
            if arrival >= self.to_beat {
                return false;
            }
            let links = if self.free[node] > 0 {
                &self.links[node][..]
            } else {
                &[]
            };
            let in_time = links
                .iter()
                .take_while(|link| arrival + link.0 < self.to_beat);
            let mut usable = 0;
            for &(link, child) in in_time.filter(|link| self.delays[link.1] == NO_LINK) {
                earliest[child] = earliest[child].min(arrival + link);
                if usable < self.free[node] {
                    ranked.resize(ranked.len().max(usable + 1), NO_LINK);
                    ranked[usable] = link.min(ranked[usable]);
                    usable += 1;
                }
            }
            arrivals.push(arrival);
            slots.push(usable);
        }
        slots.sort_unstable_by_key(|&slots| Reverse(slots));
        last_arrival(open_slots, &ranked, &slots, &arrivals) < self.to_beat
    }
}
