//! A bound from the source's degree: every path starts with one of its few links.
//!
//! A handful of far members, the witnesses, are split among the source's children in the best way
//! there is, with shortest paths from there on. Each new witness is a member that the last choice
//! of children serves badly. Where sends take time, each further child also waits for its turn.

use super::paths::rounding;
use crate::optimize::problem::SOURCE;
use crate::optimize::{Problem, shortest};
use crate::units::{Delay, NO_LINK};

/// Splitting k witnesses takes 3^k steps.
const MOST_WITNESSES: usize = 9;

pub(super) fn bound(problem: &Problem, earliest: &[Delay]) -> Delay {
    let count = problem.node_count();
    let children = problem.slots(SOURCE);
    let spacing = problem.spacing(SOURCE);
    if count < 3 || children == 0 || (children >= MOST_WITNESSES && spacing == 0) {
        return 0;
    }
    // For each set of witnesses and each first hop, the delay of the worst served.
    let mut through: Vec<Vec<Delay>> = vec![vec![0; count - 1]];
    let mut bound = 0;
    let mut served = earliest.to_vec();
    let longest = problem.latest_member(earliest);
    for _ in 0..MOST_WITNESSES {
        let Some(witness) = problem.members().max_by_key(|&member| served[member]) else {
            break;
        };
        if through.len() > 1 && served[witness] <= longest.max(bound) {
            break;
        }
        let by_hop = by_first_hop(problem, witness);
        for set in 0..through.len() {
            let worst = through[set]
                .iter()
                .zip(&by_hop)
                .map(|(others, this)| *others.max(this));
            through.push(worst.collect());
        }
        let (delay, hops) = best_split(&through, children.min(MOST_WITNESSES), spacing);
        bound = delay;
        served = served_by(problem, &hops);
    }
    bound.min(NO_LINK)
}

/// The least delay of a member by way of each first hop, from node 1 on.
fn by_first_hop(problem: &Problem, member: usize) -> Vec<Delay> {
    let hops = 1..problem.node_count();
    let onward = if problem.is_metric() {
        let direct = |hop: usize| match problem.slots(hop) {
            _ if hop == member => 0,
            0 => NO_LINK,
            _ => (problem.delay(hop, member) - rounding(problem)).max(0),
        };
        (0..hops.end).map(direct).collect()
    } else {
        shortest::into(problem, member)
    };
    hops.map(|hop| problem.delay(SOURCE, hop) + onward[hop])
        .collect()
}

/// About how soon each node is served through these first hops, the last of which is served first.
fn served_by(problem: &Problem, hops: &[usize]) -> Vec<Delay> {
    let first_link = |to: usize| {
        let before = hops.iter().rev().position(|&hop| hop == to);
        before.map_or(NO_LINK, |before| problem.delay_behind(before, SOURCE, to))
    };
    if !problem.is_metric() {
        return shortest::from_source_by(problem, first_link).delays;
    }
    let forwarders = hops.iter().filter(|&&hop| problem.slots(hop) > 0);
    let starts: Vec<(usize, Delay)> = forwarders.map(|&hop| (hop, first_link(hop))).collect();
    let served = |node: usize| {
        let ways = starts
            .iter()
            .map(|&(hop, start)| start + problem.delay(hop, node));
        ways.fold(first_link(node), Delay::min) - rounding(problem)
    };
    (0..problem.node_count()).map(served).collect()
}

/// The least worst delay of the witnesses over any `children` first hops, and those hops, the last
/// to be served first.
fn best_split(through: &[Vec<Delay>], children: usize, spacing: Delay) -> (Delay, Vec<usize>) {
    let best_hop = |delays: &Vec<Delay>| {
        delays
            .iter()
            .copied()
            .zip(1..)
            .min()
            .unwrap_or((NO_LINK, 1))
    };
    let single: Vec<(Delay, usize)> = through.iter().map(best_hop).collect();
    // For each number of hops and each set: its delay, and the part of it that one hop takes.
    let mut best: Vec<Vec<(Delay, usize)>> =
        vec![single.iter().map(|hop| hop.0).zip(0..).collect()];
    for hops in 1..children {
        let split = |set: usize| {
            let parts =
                std::iter::successors(Some(set), |&part| (part > 0).then(|| (part - 1) & set));
            let delays = parts.map(|part| {
                let wait = if part > 0 { hops as Delay * spacing } else { 0 };
                let delay = single[part].0 + wait;
                (delay.max(best[hops - 1][set ^ part].0), part)
            });
            delays.min().unwrap_or((NO_LINK, set))
        };
        best.push((0..through.len()).map(split).collect());
    }
    let mut set = through.len() - 1;
    let delay = best[children - 1][set].0;
    let mut hops = Vec::new();
    for level in best.iter().rev() {
        let part = level[set].1;
        hops.extend((part > 0).then_some(single[part].1));
        set ^= part;
    }
    (delay, hops)
}
