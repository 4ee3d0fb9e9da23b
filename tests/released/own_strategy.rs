//! The example of the first release with one assertion added, which must keep compiling and running.

use sim::recovery::{Candidates, Recovery, Request};
use sim::tree::NodeId;
use sim::units::{Delay, MILLISECOND};
use sim::{InputError, Scenario};

/// Least delay, but every hop counts extra, since each relay is one more member that may leave.
struct HopPenalty(Delay);

impl Recovery for HopPenalty {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|parent| parent.delay + self.0 * Delay::from(parent.node.depth()))
    }
}

#[test]
fn main() -> Result<(), InputError> {
    let scenario = Scenario::from_ron(r#"(duration: "10h", warm_up: "1h", reconstruction: Off)"#)?;
    for penalty_ms in [None, Some(5), Some(20)] {
        // Each model of one scenario meets the same members.
        let mut model = scenario.model()?;
        if let Some(ms) = penalty_ms {
            model.recovery = Box::new(HopPenalty(ms * MILLISECOND));
        }
        let summary = model.run().summary;
        assert!(summary.served_share > 0.99 && summary.stoppages.total > 0);
        let name = penalty_ms.map_or("LeastDelay".to_owned(), |ms| format!("{ms} ms a hop"));
        println!(
            "{name:<12} max delay {:.1} ms, {} stoppages",
            summary.max_delay_ms.mean, summary.stoppages.total
        );
    }
    Ok(())
}
