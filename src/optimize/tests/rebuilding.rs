//! The tabu search from a tree in place, with all features mixed.

use super::*;
use crate::link;
use crate::vector::Instructions;

/// A bad tree in place: each node hangs from a random earlier one with room.
fn neglected(seed: u64, count: u64) -> Problem {
    let random = &mut Stream::Network.random(seed);
    let network = match seed % 3 {
        0 => Network::plane(100 * MILLISECOND, seed),
        1 => Network::world(5 * MILLISECOND),
        _ => Network::uniform(MILLISECOND, 30 * MILLISECOND, 1, seed),
    };
    let degree = |node: u64, drawn: u32| {
        if node < 3 {
            5
        } else if node % 10 == 9 {
            1
        } else {
            drawn
        }
    };
    let nodes: Vec<_> = (0..count)
        .map(|node| {
            (
                network.random_host(random),
                degree(node, random.random_range(2..6)),
            )
        })
        .collect();
    let mut problem = Problem::new(network, nodes);
    if seed % 4 >= 2 {
        let uploads: Vec<_> = (0..count)
            .map(|_| Some(random.random_range(20..100) * 1_000_000))
            .collect();
        problem = problem.with_stream(&link::Stream::new(MILLISECOND, 128_000, None), &uploads);
    }
    if seed.is_multiple_of(5) {
        problem = problem.with_relays([1, 2]);
    }
    let (mut parents, mut slots) = (vec![0], vec![0; problem.slots(0)]);
    for node in 1..count as usize {
        parents.push(slots.swap_remove(random.random_range(0..slots.len())));
        slots.extend(vec![node; problem.slots(node)]);
    }
    problem.with_current(parents)
}

fn rebuild(problem: &Problem, effort: f64, instructions: Instructions) -> Vec<usize> {
    let bound = bound::quick_bound(problem);
    let search = tabu::TabuSearch {
        bound,
        effort,
        seed: 1,
        instructions,
    };
    search.rebuild(problem, problem.current().unwrap(), None)
}

#[test]
fn any_instructions_give_the_same_better_tree() {
    let small = (0..60).map(|seed| (neglected(seed, 5 + 2 * seed), 1.0));
    // These are scanned through windows.
    let large = (0..3).map(|seed| (neglected(seed, 3200), 0.02));
    for (case, (problem, effort)) in small.chain(large).enumerate() {
        let tree = rebuild(&problem, effort, Instructions::detect());
        assert_eq!(
            tree,
            rebuild(&problem, effort, Instructions::default()),
            "case {case}"
        );
        let (before, after) = (
            problem.max_delay(problem.current().unwrap()),
            problem.max_delay(&tree),
        );
        assert!(
            Some(lower_bound(&problem)) <= after && after <= before,
            "case {case}"
        );
        assert!(case < 5 || after < before, "case {case}");
    }
}

#[test]
fn it_ends_near_the_proved_optimum() {
    let mut excess = 0.0;
    for seed in 0..60 {
        let problem = neglected(seed, 9);
        let proved = solve(&problem, Algorithm::Exact, 10_000_000).unwrap();
        assert!(proved.is_optimal(), "seed {seed}");
        let tree = rebuild(&problem, 1.0, Instructions::detect());
        excess += problem.max_delay(&tree).unwrap() as f64 / proved.max_delay as f64 - 1.0;
    }
    assert!(excess / 60.0 < 0.01, "{excess}");
}

#[test]
fn where_slots_are_scarce_a_rebuild_is_as_good_as_annealing() {
    for seed in 0..6 {
        let network = Network::uniform(MILLISECOND, 10 * MILLISECOND, MILLISECOND, seed);
        let problem = Problem::new(network.clone(), (0..60).map(|node| (network.host(node), 3)));
        let problem = problem
            .clone()
            .with_current(Construction::GREEDY.build(&problem).unwrap());
        let [rebuilt, annealed] = [Algorithm::Tabu, Algorithm::Annealing].map(|mut algorithm| {
            problem.max_delay(&algorithm.optimize(&problem, None, seed).unwrap())
        });
        assert!(rebuilt <= annealed, "seed {seed}");
    }
}
