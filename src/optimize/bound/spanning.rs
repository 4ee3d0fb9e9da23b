//! A bound for long chains: every link lies on the path to a leaf, so the longest path is at least
//! the sum of all links over the most leaves that the slots allow.
//!
//! That sum is at least a minimum spanning tree's. Lagrange multipliers on the nodes whose degrees it exceeds raise
//! it further (Held and Karp 1970), and are tuned by subgradient steps.

use crate::optimize::Problem;
use crate::optimize::problem::{SMALL, SOURCE};
use crate::units::{Delay, NO_LINK};

const MOST_ROUNDS: usize = 300;
/// Over all rounds.
const MOST_LINKS: usize = 40_000_000;
/// The first and the last change of a multiplier for each link too many, as a share of the mean link.
const STEPS: (f64, f64) = (0.2, 0.001);

/// Zero where the tree can branch so much that the bound would be of no use.
pub(super) fn bound(problem: &Problem) -> Delay {
    let count = problem.node_count();
    let branches = (1..count).map(|node| problem.slots(node).saturating_sub(1));
    let leaves = branches.fold(problem.slots(SOURCE), usize::saturating_add);
    if !(1..=count.isqrt()).contains(&leaves)
        || !(3..=SMALL).contains(&count)
        || problem.has_relays()
    {
        return 0;
    }
    let directed = |parent: usize, child: usize| {
        let is_usable = child != SOURCE && problem.slots(parent) > 0;
        if is_usable {
            problem.delay(parent, child)
        } else {
            NO_LINK
        }
    };
    let either_way = |cell: usize| {
        directed(cell / count, cell % count).min(directed(cell % count, cell / count))
    };
    let links: Vec<Delay> = (0..count * count).map(either_way).collect();
    let most_links = |node: usize| (problem.slots(node) + usize::from(node != SOURCE)) as Delay;

    let rounds = (MOST_LINKS / links.len()).min(MOST_ROUNDS);
    let mut multipliers = vec![0; count];
    let mut greatest = 0;
    let mut mean_link = 0.0;
    for round in 0..rounds {
        let Some((sum, degrees)) = spanning_tree(&links, &multipliers) else {
            return NO_LINK;
        };
        let refunds: Delay = (0..count)
            .map(|node| multipliers[node] * most_links(node))
            .sum();
        greatest = greatest.max(sum - refunds);
        if round == 0 {
            mean_link = sum as f64 / count as f64;
        }
        let step = mean_link * STEPS.0 * (STEPS.1 / STEPS.0).powf(round as f64 / rounds as f64);
        for (node, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier =
                (*multiplier + (step * (degrees[node] - most_links(node)) as f64) as Delay).max(0);
        }
    }
    greatest / leaves as Delay
}

/// Prim's algorithm, with each link paying the multipliers of its ends. Gives the sum and each node's degree.
fn spanning_tree(links: &[Delay], multipliers: &[Delay]) -> Option<(Delay, Vec<Delay>)> {
    let count = multipliers.len();
    // Each node outside the tree, with its cheapest link into it and that link's other end.
    let mut outside: Vec<(Delay, usize, usize)> =
        (1..count).map(|node| (NO_LINK, SOURCE, node)).collect();
    let mut sum = 0;
    let mut degrees = vec![0; count];
    let mut newest = SOURCE;
    while !outside.is_empty() {
        let row = &links[newest * count..][..count];
        let mut cheapest = (NO_LINK, 0);
        for (position, (cost, inside, node)) in outside.iter_mut().enumerate() {
            let through_newest = row[*node] + multipliers[newest] + multipliers[*node];
            if through_newest < *cost {
                *cost = through_newest;
                *inside = newest;
            }
            if *cost < cheapest.0 {
                cheapest = (*cost, position);
            }
        }
        let (cost, inside, node) = outside.swap_remove(cheapest.1);
        if cost >= NO_LINK {
            return None;
        }
        degrees[inside] += 1;
        degrees[node] += 1;
        sum += cost;
        newest = node;
    }
    Some((sum, degrees))
}
