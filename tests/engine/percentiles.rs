//! The sampled percentiles of member delay, against every member at every instant.

use std::collections::HashMap;

use sim::Scenario;
use sim::session::{MemberDelay, Observer};
use sim::tree::Tree;
use sim::units::{Delay, Time, delay_to_ms};

/// The greatest share of member-time by which a percentile is off, once it may be 0.1% too high.
/// `delays` are in milliseconds, each with its weight.
pub fn rank_error(found: &MemberDelay, delays: &[(f64, f64)]) -> f64 {
    let weight = |counts: &dyn Fn(f64) -> bool| -> f64 {
        let counted = delays.iter().filter(|(delay, _)| counts(*delay));
        counted.map(|(_, weight)| weight).sum()
    };
    let total = weight(&|_| true);
    let error = |(found, share): (Option<f64>, f64)| {
        assert_eq!(found.is_none(), delays.is_empty());
        found.map_or(0.0, |found| {
            let too_low = share - weight(&|delay| delay <= found) / total;
            let too_high = weight(&|delay| delay * 1.001 < found) / total - share;
            too_low.max(too_high)
        })
    };
    [(found.p50, 0.5), (found.p95, 0.95), (found.p99, 0.99)]
        .into_iter()
        .map(error)
        .fold(0.0, f64::max)
}

/// The member-time spent at each delay.
#[derive(Default)]
struct Census {
    /// By node id, the delay that it has had since a time.
    standing: Vec<(Option<Delay>, Time)>,
    spent: HashMap<Delay, f64>,
}

impl Census {
    fn set(&mut self, id: usize, delay: Option<Delay>, now: Time) {
        if self.standing[id].0 != delay
            && let (Some(old), since) = std::mem::replace(&mut self.standing[id], (delay, now))
        {
            *self.spent.entry(old).or_default() += (now - since) as f64;
        }
    }
}

impl Observer for Census {
    fn settled(&mut self, now: Time, tree: &Tree) {
        let ids = tree.nodes().last().map_or(0, |(id, _)| id as usize + 1);
        self.standing
            .resize(self.standing.len().max(ids), (None, 0));
        for id in 1..self.standing.len() {
            let node = tree.node(id as u32);
            self.set(id, node.is_receiving().then(|| node.delay()), now);
        }
    }
}

#[test]
fn a_busy_session_is_sampled_to_within_half_a_percent_of_member_time() {
    for fields in [
        r#"churn: Steady(members: 100), reconstruction: Periodic(algorithm: Compact)"#,
        r#"churn: Steady(members: 1000, joins_per_second: 2), reconstruction: Off"#,
        r#"network: World(), churn: Steady(members: 300, joins_per_second: 3), reconstruction: Off"#,
        r#"churn: Steady(members: 50, joins_per_second: 1, rate: FlashCrowd(at: "10m", lasting: "1m", factor: 30)), reconstruction: Off"#,
    ] {
        for seed in 0..3 {
            let scenario = Scenario::from_ron(&format!("(seed: {seed}, {fields})")).unwrap();
            let (model, mut census) = (scenario.model().unwrap(), Census::default());
            let end = model.duration;
            let found = model.run_observed(&mut census).summary.member_delay_ms;
            (0..census.standing.len()).for_each(|id| census.set(id, None, end));
            let spent = census.spent.iter();
            let delays: Vec<_> = spent
                .map(|(&delay, &time)| (delay_to_ms(delay), time))
                .collect();
            let error = rank_error(&found, &delays);
            println!("{error:.5} with seed {seed} of {fields}");
            assert!(error < 0.005, "seed {seed}, {fields}: {error}");
        }
    }
}
