//! Ejection search: looks for a tree that meets a deadline, through trees that meet it but leave
//! members out.
//!
//! Where slots and not distances are scarce, the last hops are a matching problem, and no single
//! move shows whether a change higher up has paid. So each step here forces one link, ejects the
//! subtrees in its way, reinserts their members, and places whoever is left along augmenting paths.
//! It needs each link to have one delay. A relay that is left out costs nothing.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::optimize::partial_tree::PartialTree;
use crate::optimize::problem::SOURCE;
use crate::optimize::{Budget, Problem, relays};
use crate::random::{Random, RandomStream};
use crate::units::{Delay, NO_LINK};

const MOST_PARENTS: usize = 40;
/// Links looked at for one step of the budget.
const LINKS_PER_STEP: u64 = 24;
/// Costs are in members left out. These are the typical loss that is accepted, what a penalty
/// grows by in a step, what is kept of that growth about every hundred steps, and the worth of
/// being served at once rather than at the deadline.
const TEMPERATURE: f64 = 0.3;
const PENALTY_GROWTH: f64 = 0.04;
const PENALTY_DECAY: f64 = 0.95;
const EARLINESS: f64 = 2.0;

/// The steps that a rebuild gives this search for each node.
const STEPS_PER_NODE: f64 = 1800.0;
/// Links that take more different delays than this seldom tie.
const MOST_VALUES: usize = 32;

/// Whether the links take so few different delays that many members tie for the max delay, as on the
/// paper's network. No single move then lowers it, and this search does better than the others.
pub(super) fn has_few_link_delays(problem: &Problem) -> bool {
    if problem.order_matters() {
        return false;
    }
    let mut delays = BTreeSet::new();
    let has_few_values = problem.members().all(|member| {
        delays.insert(problem.delay(SOURCE, member));
        delays.len() <= MOST_VALUES
    });
    // Members that share a host have equal delays too, but distances still set those apart from the rest.
    has_few_values
        && 2 * delays.len()
            <= BTreeSet::from_iter(problem.members().map(|member| problem.host(member))).len()
}

/// A tree with a lower max delay than `tree`, if it finds one. It stops at `bound`.
pub(super) fn improve(
    problem: &Problem,
    tree: &[usize],
    bound: Delay,
    effort: f64,
    seed: u64,
) -> Option<Vec<usize>> {
    let is_open = |tree: &[usize]| problem.max_delay(tree) > Some(bound);
    let mut search = Ejection::new(problem, RandomStream::Search.random(!seed));
    let budget = &mut Budget::steps((effort * STEPS_PER_NODE * problem.node_count() as f64) as u64);
    let mut best = search.improve_on(tree, budget)?;
    while is_open(&best)
        && let Some(better) = search.improve_on(&best, budget)
    {
        best = better;
    }
    Some(best)
}

pub(super) struct Ejection<'a> {
    problem: &'a Problem,
    /// The fastest links into each member from nodes that forward, fastest first.
    links: Vec<Vec<(Delay, usize)>>,
    deadline: Delay,
    tree: PartialTree<'a>,
    left_out: Vec<usize>,
    /// The cost of leaving each member out. It grows while the member is, so hard cases get their turn.
    penalties: Vec<f64>,
    cost: f64,
    /// Each leaf taken out, with its parent, or put in, without, since the step began.
    journal: Vec<(usize, Option<usize>)>,
    /// The delays, with `NO_LINK` for the nodes that the present augmenting search has visited.
    unvisited: Vec<Delay>,
    links_seen: u64,
    random: Random,
}

impl<'a> Ejection<'a> {
    pub(super) fn new(problem: &'a Problem, mut random: Random) -> Self {
        let count = problem.node_count();
        let mut links_into = |child: usize| {
            let forwarders =
                (1..count).filter(|&parent| parent != child && problem.slots(parent) > 0);
            // Ties are broken differently for each child, or all would crowd on the same parents.
            let salt = random.random::<u32>() | 1;
            let mut links: Vec<(Delay, u32, usize)> = Vec::with_capacity(2 * MOST_PARENTS);
            let mut worst_kept = (Delay::MAX, u32::MAX, 0);
            for parent in forwarders {
                let link = (
                    problem.delay(parent, child),
                    (parent as u32).wrapping_add(salt).wrapping_mul(salt),
                    parent,
                );
                if link < worst_kept {
                    links.push(link);
                }
                if links.len() == 2 * MOST_PARENTS {
                    worst_kept = *links.select_nth_unstable(MOST_PARENTS).1;
                    links.truncate(MOST_PARENTS);
                }
            }
            links.sort_unstable();
            links.truncate(MOST_PARENTS);
            links.push((problem.delay(SOURCE, child), u32::MIN, SOURCE));
            links.sort_unstable();
            links
                .into_iter()
                .map(|(link, _, parent)| (link, parent))
                .collect()
        };
        Self {
            problem,
            links: (0..count).map(&mut links_into).collect(),
            deadline: NO_LINK,
            tree: PartialTree::new(problem),
            left_out: Vec::new(),
            penalties: Vec::new(),
            cost: 0.0,
            journal: Vec::new(),
            unvisited: Vec::new(),
            links_seen: 0,
            random,
        }
    }

    /// A tree whose max delay is below that of `best`. While `best` stays, it goes on where it stopped.
    pub(super) fn improve_on(&mut self, best: &[usize], budget: &mut Budget) -> Option<Vec<usize>> {
        let delays = self.problem.delays(best)?;
        let deadline = self.problem.latest_member(&delays) - 1;
        if deadline != self.deadline {
            self.start(best, delays, deadline);
        }
        while !self.serves_all() {
            if budget.is_spent() {
                return None;
            }
            for _ in 0..8 {
                self.step();
            }
            budget.spend(1 + std::mem::take(&mut self.links_seen) / LINKS_PER_STEP);
        }
        let tree = relays::hang_idle(self.problem, self.tree.parents.clone());
        if tree.is_none() {
            // A relay of the tree in place has found no slot, so the next call starts afresh.
            self.deadline = NO_LINK;
        }
        tree
    }

    fn serves_all(&self) -> bool {
        self.left_out
            .iter()
            .all(|&node| self.problem.is_relay(node))
    }

    fn start(&mut self, parents: &[usize], mut delays: Vec<Delay>, deadline: Delay) {
        self.deadline = deadline;
        self.penalties = vec![1.0; parents.len()];
        self.left_out = (1..parents.len())
            .filter(|&node| delays[node] > deadline)
            .collect();
        self.left_out
            .iter()
            .for_each(|&node| delays[node] = NO_LINK);
        self.tree = PartialTree::of(self.problem, parents.to_vec(), delays);
        // Deadlines only fall.
        self.links
            .iter_mut()
            .for_each(|links| links.retain(|link| link.0 <= deadline));
    }

    fn step(&mut self) {
        let Some((node, parent)) = self.draw_link() else {
            return;
        };
        self.journal.clear();
        self.cost = 0.0;
        self.eject_subtree(node);
        if !self.tree.has_room(parent)
            && let Some(&displaced) = self.tree.children[parent].choose(&mut self.random)
        {
            self.eject_subtree(displaced);
        }
        self.put_in(node, parent);
        self.reinsert();
        self.augment();
        if !self.serves_all() && self.cost > -TEMPERATURE * self.random.random::<f64>().ln() {
            for (node, parent) in std::mem::take(&mut self.journal).into_iter().rev() {
                match parent {
                    Some(parent) => self.put_in(node, parent),
                    None => self.take_out(node),
                }
            }
        }
        for &node in &self.left_out {
            self.penalties[node] += PENALTY_GROWTH;
        }
        if self.random.random_ratio(1, 100) {
            self.penalties
                .iter_mut()
                .for_each(|penalty| *penalty = 1.0 + (*penalty - 1.0) * PENALTY_DECAY);
        }
    }

    /// A new link that meets the deadline: for a member left out, one that might serve it, or anyone.
    fn draw_link(&mut self) -> Option<(usize, usize)> {
        self.links_seen += LINKS_PER_STEP;
        if self.serves_all() {
            return None;
        }
        let mut node = *self.left_out.choose(&mut self.random)?;
        let kind = self.random.random_range(0..16);
        if kind < 10 {
            node = self.random.random_range(1..self.tree.parents.len());
        } else if kind < 14 {
            let last_rank = self.random.random_range(0..MOST_PARENTS / 2);
            node = self.links[node]
                .get(self.random.random_range(0..=last_rank))?
                .1;
        }
        let latest = if self.random.random_range(0..16) < 5 {
            self.deadline
        } else {
            self.tree.delays[node].min(self.deadline)
        };
        let placed = self.tree.delays[node] < NO_LINK;
        let usable = |&&(link, parent): &&(Delay, usize)| {
            self.tree.delays[parent] + link <= latest
                && !(placed && parent == self.tree.parents[node])
        };
        let links = || self.links[node].iter().filter(usable);
        let last = links().count().checked_sub(1).filter(|_| node != 0)?;
        let &(_, parent) = links().nth(self.random.random_range(0..=last))?;
        let mut ancestors = std::iter::successors(Some(parent), |&above| {
            (above != 0).then(|| self.tree.parents[above])
        });
        (!ancestors.any(|above| above == node)).then_some((node, parent))
    }

    /// What placing a member saves. Earlier is a little better, since it leaves time to forward.
    fn saving(&self, node: usize) -> f64 {
        if self.problem.is_relay(node) {
            return 0.0;
        }
        let spare = (self.deadline - self.tree.delays[node]) as f64 / (self.deadline + 1) as f64;
        self.penalties[node] + EARLINESS * spare
    }

    fn put_in(&mut self, node: usize, parent: usize) {
        self.tree.attach(node, parent);
        self.left_out.retain(|&other| other != node);
        self.cost -= self.saving(node);
        self.journal.push((node, None));
    }

    fn take_out(&mut self, leaf: usize) {
        self.cost += self.saving(leaf);
        self.tree.detach(leaf);
        self.left_out.push(leaf);
        self.journal.push((leaf, Some(self.tree.parents[leaf])));
    }

    fn eject_subtree(&mut self, root: usize) {
        let mut node = root;
        while self.tree.delays[root] < NO_LINK {
            while let Some(&child) = self.tree.children[node].last() {
                node = child;
            }
            self.take_out(node);
            node = self.tree.parents[node];
        }
    }

    /// The free slot that serves a member soonest, if that is in time.
    fn best_slot(&mut self, node: usize) -> (Delay, usize) {
        let mut best = (self.deadline + 1, SOURCE);
        for &(link, parent) in &self.links[node] {
            if link >= best.0 {
                break;
            }
            self.links_seen += 1;
            if self.tree.delays[parent] + link < best.0 && self.tree.has_room(parent) {
                best = (self.tree.delays[parent] + link, parent);
            }
        }
        best
    }

    /// Fills free slots, the soonest served first and among equals the member with the most slots.
    fn reinsert(&mut self) {
        let problem = self.problem;
        let mut offers: Vec<((Delay, usize), usize)> = self
            .left_out
            .clone()
            .into_iter()
            .filter(|&node| !problem.is_relay(node) || problem.slots(node) > 0)
            .map(|node| (self.best_slot(node), node))
            .collect();
        loop {
            let rank = |&((delay, _), node): &((Delay, usize), usize)| {
                (delay, usize::MAX - self.problem.slots(node))
            };
            let first = (0..offers.len()).min_by_key(|&position| rank(&offers[position]));
            let Some(first) = first.filter(|&first| offers[first].0.0 <= self.deadline) else {
                return;
            };
            let ((delay, parent), node) = offers[first];
            self.links_seen += offers.len() as u64;
            if !self.tree.has_room(parent) {
                offers[first].0 = self.best_slot(node);
                continue;
            }
            offers.swap_remove(first);
            self.put_in(node, parent);
            if self.tree.has_room(node) {
                for (offer, other) in &mut offers {
                    *offer = (*offer).min((delay + self.problem.delay(node, *other), node));
                }
            }
        }
    }

    fn augment(&mut self) {
        self.unvisited.clone_from(&self.tree.delays);
        let mut next = 0;
        while let Some(&node) = self.left_out.get(next) {
            if !self.problem.is_relay(node) && self.find_place(node) {
                self.unvisited.clone_from(&self.tree.delays);
            } else {
                next += 1;
            }
        }
    }

    /// Gives a leaf or a left-out member another parent, moving leaves on to make room.
    fn find_place(&mut self, node: usize) -> bool {
        self.unvisited[node] = NO_LINK;
        self.links_seen += self.links[node].len() as u64 / 2;
        let mut next = 0;
        while let Some(skipped) = self.links[node][next..]
            .iter()
            .position(|&(link, parent)| self.unvisited[parent] + link <= self.deadline)
        {
            let parent = self.links[node][next + skipped].1;
            next = next + skipped + 1;
            self.unvisited[parent] = NO_LINK;
            let made_room = self.tree.has_room(parent)
                || (0..self.tree.children[parent].len()).any(|rank| {
                    let child = self.tree.children[parent][rank];
                    self.tree.children[child].is_empty()
                        && self.unvisited[child] < NO_LINK
                        && self.find_place(child)
                });
            if made_room {
                self.eject_subtree(node);
                self.put_in(node, parent);
                return true;
            }
        }
        false
    }
}
