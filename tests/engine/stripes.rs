//! Stripes against closed forms, and against a sketch of the same rules that has no link delays.

use sim::Scenario;
use sim::churn::{Action, Event};
use sim::link::{PacketLoss, Stripes};
use sim::network::Network;
use sim::session::{Model, Summary};
use sim::units::{MILLISECOND, SECOND};
use statrs::distribution::{Binomial, DiscreteCDF};

use crate::invariants::rule;

/// The sketch's session, in which every repair takes 2 s and push-down takes no time.
fn sketch(count: u32, needed: u32, playout: &str, hours: u32) -> Summary {
    let push_down = count > 1;
    let text = format!(
        r#"(duration: "{hours}h", warm_up: Auto, network: Plane(side_ms: 1), stream: (rate_mbps: 1), source: (upload_mbps: 10),
        churn: Steady(members: 300, joins_per_second: 0.5, upload_mbps: Fixed(2), crash_share: 1),
        recovery: (strategy: MinDepth, detection: "2s", reconnect: "0s", push_down: {push_down}), reconstruction: Off,
        stripes: (count: {count}, needed: {needed}), playout: ({playout}))"#
    );
    Scenario::from_ron(&text)
        .unwrap()
        .model()
        .unwrap()
        .run()
        .summary
}

const NOTHING_RESENT: &str = r#"latency: "1s", resend: false"#;

fn frozen_s_an_hour(summary: &Summary) -> f64 {
    3600.0 * summary.viewing.frozen_share
}

#[track_caller]
fn assert_within_a_quarter(got: f64, expected: f64, what: &str) {
    println!("{what}: {got:.4} against {expected:.4}");
    assert!(
        (got / expected - 1.0).abs() < 0.25,
        "{what}: {got}, expected {expected}"
    );
}

#[test]
fn frozen_time_agrees_with_the_sketch() {
    for (count, needed, expected) in [
        (1, 1, [41.0, 21.0]),
        (8, 8, [136.0, 69.0]),
        (8, 7, [3.0, 0.7]),
    ] {
        for (playout, expected) in [NOTHING_RESENT, r#"latency: "1s""#]
            .into_iter()
            .zip(expected)
        {
            let got = frozen_s_an_hour(&sketch(count, needed, playout, 30));
            assert_within_a_quarter(got, expected, &format!("{needed} of {count}, {playout}"));
        }
    }
}

#[test]
fn two_spare_stripes_freeze_a_hundred_times_less_than_one_tree() {
    let [one, coded] = [(1, 1), (8, 6)]
        .map(|(count, needed)| frozen_s_an_hour(&sketch(count, needed, NOTHING_RESENT, 30)));
    println!("{one:.4} s an hour in one tree, and {coded:.4} s with 6 of 8");
    assert!(coded > 0.0 && 100.0 * coded < one);
}

#[test]
fn the_frozen_share_is_the_chance_that_too_many_stripes_are_stopped() {
    for (count, needed) in [(1, 1), (8, 8), (8, 7)] {
        let summary = sketch(count, needed, NOTHING_RESENT, 30);
        let stopped = 1.0 - (-(summary.depth.mean - 1.0) * 2.0 / 600.0).exp();
        let stripes_stopped = Binomial::new(stopped, count.into()).unwrap();
        let expected = stripes_stopped.sf((count - needed).into());
        let what = format!("{needed} of {count}");
        assert_within_a_quarter(frozen_s_an_hour(&summary), 3600.0 * expected, &what);
    }
}

/// Solana's documentation of Turbine gives these chances for two hops that each lose 15%.
#[test]
fn a_message_is_lost_when_too_few_of_its_stripes_arrive() {
    for (count, needed, expected, tolerance) in
        [(20, 16, 0.689414, 0.01), (32, 16, 0.002132, 0.0008)]
    {
        let network = Network::from_fn(1, |_, _| MILLISECOND);
        let host = network.host(0);
        // One member forwards each stripe, and a crowd that only receives hangs from them.
        let join = |member: u32| {
            let degree = if member < count { 1000 } else { 1 };
            Event::new(0, member, Action::Join { host, degree })
        };
        let mut model = Model::new(
            network,
            Vec::from_iter((0..2000).map(join)).into_iter(),
            SECOND,
        );
        model.source_degree = 2;
        model.set_stripes(Stripes::new(count, needed), |_| rule("LeastDelay"));
        let mut loss = PacketLoss::new(0.15);
        loss.retries = Some(0);
        model.packet_loss = Some(loss);
        let lost = model.run().summary.delivery.lost_share.unwrap();
        assert!(
            (lost - expected).abs() < tolerance,
            "{needed} of {count}: {lost}"
        );
    }
}
