//! The paper's computational study (section 5), on fresh instances from its generator.

use rand::RngExt;
use rayon::prelude::*;

use crate::network::Network;
use crate::optimize::{Algorithm, Budget, InitialTree, PaperSettings, Problem, Solver, paper_tabu};
use crate::random::{Stream, combine};
use crate::units::{Delay, MILLISECOND, delay_to_ms};

pub(crate) const SIZES: [usize; 4] = [10, 30, 50, 100];
pub(crate) const TABU_SHARES: [f64; 6] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5];
pub(crate) const N_MAX_SHARES: [f64; 5] = [0.2, 0.4, 0.6, 0.8, 1.0];
pub(crate) const MOST_DIVERSIFICATIONS: usize = 12;
pub(crate) const DEGREES: [u32; 3] = [2, 3, 4];

/// The budget of our search. The attempt at a proof gets eight times as much.
const STEPS_PER_NODE: u64 = 15_000;

/// Max delays in ms on one instance.
pub(crate) struct Trial {
    pub nodes: usize,
    pub greedy: f64,
    pub path_attachment: f64,
    pub compact: f64,
    pub paper_tabu: f64,
    pub paper_tabu_from_greedy: f64,
    pub tabu: f64,
    /// The optimum if `proved`, or else a lower bound.
    pub reference: f64,
    pub proved: bool,
    pub by_tabu_share: Vec<f64>,
    pub by_n_max_share: Vec<f64>,
    /// The paper's search after 0, 1, 2, … diversifications.
    pub by_diversifications: Vec<f64>,
    /// The paper's search and ours, with every member's degree fixed.
    pub by_degree: Vec<[f64; 2]>,
}

/// `count` instances of each size, smallest size first.
pub(crate) fn study(seed: u64, count: usize, finished: &(dyn Fn() + Sync)) -> Vec<Trial> {
    let instances: Vec<(usize, u64)> = SIZES
        .iter()
        .flat_map(|&nodes| {
            (0..count as u64)
                .map(move |number| (nodes, combine(combine(seed, nodes as u64), number)))
        })
        .collect();
    instances
        .par_iter()
        .with_max_len(1)
        .map(|&(nodes, seed)| trial(nodes, seed))
        .inspect(|_| finished())
        .collect()
}

/// A full mesh with whole delays from 1 to 10 and degrees from 2 to 4, or with the members' fixed.
fn instance(nodes: usize, seed: u64, member_degree: Option<u32>) -> Problem {
    let generated = Network::uniform(
        MILLISECOND,
        10 * MILLISECOND,
        MILLISECOND,
        Stream::Network.seed(seed),
    );
    let network = Network::from_fn(nodes, |from, to| {
        generated.delay(generated.host(from as u64), generated.host(to as u64))
    });
    let mut random = Stream::Degrees.random(seed);
    let node = |number: u64| {
        (
            network.host(number),
            member_degree
                .filter(|_| number > 0)
                .unwrap_or(random.random_range(2..=4)),
        )
    };
    Problem::new(network.clone(), (0..nodes as u64).map(node))
}

fn trial(nodes: usize, seed: u64) -> Trial {
    const FULL_MESH: &str = "a full mesh of nodes that all forward has a tree";
    let problem = instance(nodes, seed, None);
    let steps = STEPS_PER_NODE * nodes as u64;
    let solve = |problem: &Problem, algorithm: Algorithm, steps: u64| {
        Solver::new(algorithm)
            .solve(problem, None, &mut Budget::steps(steps), seed)
            .expect(FULL_MESH)
    };
    let passes = |problem: &Problem, settings: PaperSettings| -> Vec<Delay> {
        paper_tabu(problem, &settings, None, &mut Budget::steps(u64::MAX))
            .expect(FULL_MESH)
            .after_pass
    };
    let paper = |problem: &Problem, settings: PaperSettings| {
        delay_to_ms(passes(problem, settings).last().copied().unwrap_or(0))
    };
    let ours = |problem: &Problem, algorithm: Algorithm| {
        delay_to_ms(solve(problem, algorithm, steps).max_delay)
    };
    let usual = PaperSettings::default;

    let exact = solve(&problem, Algorithm::Exact, 8 * steps);
    let tabu = ours(&problem, Algorithm::Tabu);
    let diversified = passes(
        &problem,
        PaperSettings {
            d_max: Some(MOST_DIVERSIFICATIONS),
            ..usual()
        },
    );
    let with_degree = |degree: u32| {
        let problem = instance(nodes, seed, Some(degree));
        [paper(&problem, usual()), ours(&problem, Algorithm::Tabu)]
    };
    Trial {
        nodes,
        greedy: ours(&problem, Algorithm::Greedy),
        path_attachment: ours(&problem, Algorithm::PathAttachment),
        compact: ours(&problem, Algorithm::Compact),
        paper_tabu: paper(&problem, usual()),
        paper_tabu_from_greedy: paper(
            &problem,
            PaperSettings {
                initial: InitialTree::Greedy,
                ..usual()
            },
        ),
        tabu,
        reference: delay_to_ms(exact.lower_bound),
        proved: exact.is_optimal() || tabu == delay_to_ms(exact.lower_bound),
        by_tabu_share: TABU_SHARES
            .map(|share| {
                paper(
                    &problem,
                    PaperSettings {
                        tabu_share: Some(share),
                        ..usual()
                    },
                )
            })
            .to_vec(),
        by_n_max_share: N_MAX_SHARES
            .map(|share| {
                paper(
                    &problem,
                    PaperSettings {
                        n_max_share: Some(share),
                        ..usual()
                    },
                )
            })
            .to_vec(),
        by_diversifications: (0..=MOST_DIVERSIFICATIONS)
            .map(|pass| delay_to_ms(diversified[pass.min(diversified.len() - 1)]))
            .collect(),
        by_degree: DEGREES.map(with_degree).to_vec(),
    }
}
