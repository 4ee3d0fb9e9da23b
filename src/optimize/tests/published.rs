//! Broadcast problems with published optima.

use super::super::*;
use super::rebuilding::by_tabu_search;
use super::solve;
use crate::link::{Stream, UNBOUNDED_DEGREE};
use crate::network::Network;
use crate::units::{Delay, MILLISECOND, NO_LINK};

/// No node has a bound on its children.
fn broadcast(count: usize, send_ms: u64, link: impl FnMut(usize, usize) -> Delay) -> Problem {
    let network = Network::from_fn(count, link);
    let nodes = (0..count as u64).map(|node| (network.host(node), UNBOUNDED_DEGREE));
    let stream = Stream::new(0, 1000 * send_ms, None);
    Problem::new(network.clone(), nodes).with_stream(&stream, &vec![Some(1_000_000); count])
}

/// Karp, Sahay, Santos and Schauser 1993, Figure 1.
#[test]
fn the_logp_figure_comes_out_proved() {
    let problem = broadcast(8, 4, |_, _| 6 * MILLISECOND);
    let found = solve(&problem, Algorithm::Tabu, 10_000).unwrap();
    let mut arrivals = problem.delays(&found.parents).unwrap();
    arrivals.sort_unstable();
    assert_eq!(
        arrivals,
        [0, 10, 14, 18, 20, 22, 24, 24].map(|ms| ms * MILLISECOND)
    );
    assert!(found.is_optimal());
    assert_eq!(
        by_tabu_search(&problem, 1),
        (24 * MILLISECOND, "tabu".to_owned())
    );
}

/// Bar-Noy and Kipnis 1994: F(t) = F(t - 1) + F(t - 2.5) nodes can have the message by time t.
#[test]
fn the_postal_model_comes_out_proved() {
    let mut by_half_ms = vec![1; 5];
    while by_half_ms[by_half_ms.len() - 1] < 1000 {
        by_half_ms.push(by_half_ms[by_half_ms.len() - 2] + by_half_ms[by_half_ms.len() - 5]);
    }
    let optimum = |count: usize| {
        by_half_ms.iter().position(|&most| most >= count).unwrap() as Delay * MILLISECOND / 2
    };
    assert_eq!(optimum(14), 7_500_000);
    // The largest size for each of some times and the next above it are where a slip would show.
    let edges = by_half_ms
        .iter()
        .filter(|&&most| most < 300)
        .flat_map(|&most| [most, most + 1]);
    for count in edges.chain([1000]) {
        let problem = broadcast(count, 1, |_, _| 1_500_000);
        let found = solve(&problem, Algorithm::Tabu, 10_000).unwrap();
        assert_eq!(
            (found.max_delay, found.lower_bound),
            (optimum(count), optimum(count)),
            "{count}"
        );
        if count <= 30 {
            assert_eq!(by_tabu_search(&problem, 1).0, optimum(count), "{count}");
        }
    }
}

/// De Sousa and others 2020.
#[test]
fn the_grids_get_their_minimum_broadcast_times() {
    let grids = [
        (
            (7, 10),
            [((1, 1), 15), ((2, 3), 12), ((4, 1), 13), ((4, 5), 9)],
        ),
        (
            (11, 20),
            [((1, 1), 29), ((3, 5), 23), ((6, 1), 25), ((6, 10), 16)],
        ),
    ];
    let mut missed = 0;
    for ((rows, columns), sources) in grids {
        for ((row, column), optimum) in sources {
            let (count, source) = (rows * columns, (row - 1) * columns + column - 1);
            let problem = broadcast(count, 1, |from, to| {
                let [a, b]: [usize; 2] = [from, to].map(|node| (node + source) % count);
                let steps =
                    (a / columns).abs_diff(b / columns) + (a % columns).abs_diff(b % columns);
                if steps == 1 { 0 } else { NO_LINK }
            });
            let found = solve(&problem, Algorithm::Tabu, 500_000).unwrap();
            let excess = found.max_delay / MILLISECOND - optimum;
            assert!(found.lower_bound <= optimum * MILLISECOND);
            assert!(
                (0..=1).contains(&excess),
                "{rows}x{columns} from ({row}, {column})"
            );
            missed += excess;
        }
    }
    assert!(missed <= 1, "{missed} missed");
}
