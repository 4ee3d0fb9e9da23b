//! An automatic warm-up, against the long run.

use sim::churn::{Action, Event};
use sim::units::SECOND;
use sim::{Registry, Scenario};

#[test]
fn stoppages_under_long_tailed_lifetimes_come_near_those_of_the_long_run() {
    let mean_rate = |timing: &str| {
        let rate = |seed: u64| {
            let text = format!(
                "(seed: {seed}, {timing}, reconstruction: Off, network: Uniform(),
                churn: Steady(members: 40, joins_per_second: 0.4, lifetime: LogNormal(sigma: 2)))"
            );
            let summary = Scenario::from_ron(&text)
                .unwrap()
                .model()
                .unwrap()
                .run()
                .summary;
            summary.stoppages.per_member_hour
        };
        (0..300).map(rate).sum::<f64>() / 300.0
    };
    let long_run = mean_rate(r#"warm_up: "4h", duration: "6h""#);
    let cold = mean_rate(r#"duration: "12m""#) / long_run;
    let warm = mean_rate(r#"warm_up: Auto, duration: "12m""#) / long_run;
    assert!(cold < 0.88 && (warm - 1.0).abs() < 0.05, "{cold} {warm}");
}

#[test]
fn a_churn_of_ones_own_is_played_until_its_first_members_have_gone() {
    // Ten members, of whom one is replaced every 100 s, until `last_s`.
    let registry = Registry::new().churn("Rota", [("last_s", 1e9)], |[last_s], setup| {
        let join = Action::Join {
            host: setup.network.host(1),
            degree: 3,
        };
        let first = (0..10).map(|member| Event::new(0, member, join));
        let turns = 1..=(setup.duration / SECOND).min(last_s as u64) / 100;
        let later = turns.flat_map(|turn| {
            [Action::Leave, join]
                .map(|action| Event::new(turn * 100 * SECOND, turn as u32 % 10, action))
        });
        first.chain(later).collect::<Vec<_>>().into_iter()
    });
    let model = |churn: &str| {
        let text = format!(r#"(warm_up: Auto, duration: "200s", churn: {churn})"#);
        registry.scenario_from_ron(&text).unwrap().model()
    };
    let summary = model("Rota").unwrap().run().summary;
    // The last of them goes at 1000 s, which is rounded up to the minute.
    assert_eq!(
        (summary.warm_up_s, summary.measured_s, summary.joins),
        (Some(1020.0), 200.0, 2)
    );
    let refusal = model("Rota(last_s: 500)").err().unwrap().to_string();
    assert!(refusal.contains("no events left"), "{refusal}");
}

/// Thirty members stay for 200 s on average, so `Auto` warms up for 14 minutes.
fn summary(seed: u64, timing: &str, fields: &str) -> sim::session::Summary {
    let text = format!(
        "(seed: {seed}, {timing}, churn: Steady(members: 30, joins_per_second: 0.15), {fields})"
    );
    Scenario::from_ron(&text)
        .unwrap()
        .model()
        .unwrap()
        .run()
        .summary
}

const AUTO: &str = r#"warm_up: Auto, duration: "2m""#;
const WRITTEN_OUT: &str = r#"warm_up: "14m", duration: "16m""#;

#[test]
fn rebuilds_that_cannot_catch_up_give_the_figures_of_the_same_warm_up_written_out() {
    for (strategy, rebuild) in [
        ("LeastDelay", "max_moves: 2, search: (effort: 0.1)"),
        ("LeastDelay", "max_moves: 2"),
        ("LeastDelay", "price_ms: 50"),
        ("LeastDelay", "search: (effort: 0.01)"),
        ("LeastDelay", r#"compute_time: "3m""#),
        ("LeastDelay", "above_ms: 120"),
        ("LeastDelay", "algorithm: Compact"),
        ("LeastDelay", "algorithm: PaperTabu"),
        ("Replan", ""),
    ] {
        let fields = format!(
            r#"recovery: (strategy: {strategy}), reconstruction: Periodic(every: "30s", {rebuild})"#
        );
        assert_eq!(
            summary(1, AUTO, &fields),
            summary(1, WRITTEN_OUT, &fields),
            "{fields}"
        );
    }
}

#[test]
fn thinned_rebuilds_agree_on_average_with_the_same_warm_up_written_out() {
    for rebuild in ["", "max_moves: 8"] {
        let fields = format!(r#"reconstruction: Periodic(every: "30s", {rebuild})"#);
        let total = |timing: &str| -> f64 {
            (0..20)
                .map(|seed| summary(seed, timing, &fields).max_delay_ms.mean)
                .sum()
        };
        let ratio = total(AUTO) / total(WRITTEN_OUT);
        assert!(
            ratio != 1.0 && (ratio - 1.0).abs() < 0.02,
            "{fields}: {ratio}"
        );
    }
}
