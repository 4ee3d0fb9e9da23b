//! The search and the bound for chains, against dynamic programming over subsets.

use super::*;

/// The least max delay with one or two chains, after Held and Karp (1962).
fn optimum(problem: &Problem) -> Option<Delay> {
    let members = problem.node_count() - 1;
    let mut ending_at = vec![vec![NO_LINK; members]; 1 << members];
    for set in 1..ending_at.len() {
        for last in (0..members).filter(|last| set >> last & 1 == 1) {
            let rest = set ^ 1 << last;
            let forwarders = (0..members).filter(|&before| problem.slots(before + 1) > 0);
            let through = forwarders
                .map(|before| ending_at[rest][before] + problem.delay(before + 1, last + 1));
            let direct = if rest == 0 {
                problem.delay(0, last + 1)
            } else {
                NO_LINK
            };
            ending_at[set][last] = through.fold(direct, Delay::min);
        }
    }
    let chain = |set: usize| {
        *ending_at[set]
            .iter()
            .min()
            .filter(|_| set > 0)
            .unwrap_or(&0)
    };
    let all = ending_at.len() - 1;
    let firsts = if problem.slots(0) == 1 {
        0..=0
    } else {
        0..=all
    };
    firsts
        .map(|set| chain(set).max(chain(all ^ set)))
        .min()
        .filter(|&delay| delay < NO_LINK)
}

#[test]
fn chains_are_found_optimal_over_a_sound_bound() {
    let (mut cases, mut missed, mut gaps) = (0, 0, 0.0);
    for seed in 0..48 {
        let random = &mut RandomStream::Network.random(seed);
        let network = match seed % 3 {
            0 => Network::plane(MILLISECOND, seed),
            kind => Network::from_fn(13, |_, _| {
                if kind == 2 && random.random_bool(0.3) {
                    NO_LINK
                } else {
                    random.random_range(1..100)
                }
            }),
        };
        let degree = |node: u64| match node {
            0 => 1 + seed as u32 % 2,
            5 if seed % 4 < 2 => 1,
            _ => 2,
        };
        let problem = Problem::new(
            network.clone(),
            (0..13).map(|node| (network.host(node), degree(node))),
        );
        assert!(crate::optimize::chains::are_chains(&problem));
        let Some(optimum) = optimum(&problem) else {
            continue;
        };
        let found = solve(&problem, Algorithm::Tabu, 300_000).unwrap();
        assert!(
            found.lower_bound <= optimum && optimum <= found.max_delay,
            "seed {seed}"
        );
        cases += 1;
        missed += usize::from(found.max_delay > optimum);
        if seed % 6 == 0 {
            gaps += 1.0 - found.lower_bound as f64 / optimum as f64;
        }
    }
    assert!(cases > 40 && missed * 10 <= cases, "{missed} of {cases}");
    // For one chain in a plane, the spanning tree with multipliers is all but exact.
    assert!(gaps / 8.0 < 0.02, "{gaps}");
}
