//! The `sim` command, with a recovery rule of your own:
//!
//!     cargo run --release --example own_strategy -- sweep scenarios/strategies.ron --vary recovery.strategy=LeastDelay,HopPenalty

use sim::recovery::{Candidates, Recovery, Request};
use sim::tree::NodeId;
use sim::units::{Delay, delay_from_ms};

/// Least delay, but every hop counts extra, since each one is a member that may leave.
struct HopPenalty(Delay);

impl Recovery for HopPenalty {
    fn choose(&mut self, _: &Request, candidates: &mut Candidates<'_>) -> Option<NodeId> {
        candidates.least_by(|parent| parent.delay + self.0 * Delay::from(parent.node.depth()))
    }
}

fn main() -> std::process::ExitCode {
    sim::Registry::new()
        .recovery("HopPenalty", [("penalty_ms", 5.0)], |[ms], _| {
            HopPenalty(delay_from_ms(ms))
        })
        .main()
}
