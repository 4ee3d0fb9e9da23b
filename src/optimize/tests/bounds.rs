//! The bounds for shared hosts and for coordinates.

use super::*;

#[test]
fn counting_hops_on_shared_hosts_never_passes_the_optimum() {
    let mut tight = 0;
    for seed in 0..300 {
        let random = &mut RandomStream::Network.random(seed);
        let least = random.random_range(1..20);
        let network = Network::from_fn(3, |a, b| {
            least + random.random_range(0..if a == b { 3 } else { 40 })
        });
        let nodes: Vec<_> = (0..7)
            .map(|_| {
                (
                    network.host(random.random_range(0..3)),
                    random.random_range(1..4),
                )
            })
            .collect();
        let problem = Problem::new(network, nodes);
        let Some(optimum) = all_trees(&problem).iter().map(|tree| tree.0).min() else {
            continue;
        };
        let bound = lower_bound(&problem);
        assert!(bound <= optimum, "seed {seed}");
        tight += usize::from(bound == optimum);
    }
    assert!(tight > 50, "{tight}");
}

#[test]
fn members_on_one_far_host_wait_for_the_hops_that_reach_them_all() {
    // The source feeds 2, and then each level doubles: 2 + 4 + 8 + 16 members, the last after three more hops.
    let network = Network::from_fn(2, |a, b| if a == b { 10 } else { 110 });
    let members = (0..30).map(|_| (network.host(1), 3));
    let problem = Problem::new(
        network.clone(),
        [(network.host(0), 2)].into_iter().chain(members),
    );
    assert_eq!(lower_bound(&problem), 140);
}

#[test]
fn coordinates_give_the_bound_of_their_table_but_for_rounding() {
    for seed in 0..40 {
        let plane = Network::plane(100 * MILLISECOND, seed);
        let table = Network::from_fn(70, |a, b| {
            plane.delay(plane.host(a as u64), plane.host(b as u64))
        });
        let degree = |node: u64| if node == 0 { 1 + seed % 3 } else { 1 + node % 4 } as u32;
        let [by_points, by_table] = [&plane, &table].map(|network| {
            Problem::new(
                network.clone(),
                (0..70).map(|node| (network.host(node), degree(node))),
            )
        });
        let longest = by_table.latest_member(&shortest::from_source(&by_table).delays);
        let (bound, exact) = (lower_bound(&by_points), lower_bound(&by_table));
        assert!(
            longest <= bound && (exact - 70..=exact).contains(&bound),
            "seed {seed}: {bound}, {exact}"
        );
    }
}
