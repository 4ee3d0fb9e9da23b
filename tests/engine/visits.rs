//! The visits of a session against its summary, which is counted apart from them.

use sim::session::{Cause, Summary, Visit};
use sim::units::{delay_to_ms, time_to_seconds};

use crate::cases::assert_close;

pub fn assert_add_up(visits: &[Visit], summary: &Summary, seed: u64) {
    let sum = |part: &dyn Fn(&Visit) -> f64| visits.iter().map(part).sum::<f64>();
    let is_possible = |visit: &Visit| visit.frozen <= visit.present;
    assert!(visits.iter().all(is_possible), "seed {seed}");
    let ended_by = |wanted: Option<Cause>| {
        sum(&|visit| f64::from(visit.departure.map(|(_, cause)| cause) == wanted))
    };
    let present_s = sum(&|visit| time_to_seconds(visit.present));
    let peak = visits.iter().filter_map(|visit| visit.peak_delay).max();
    for (what, got, expected) in [
        (
            "visits",
            visits.len() as f64,
            (summary.initial_members + summary.joins) as f64,
        ),
        (
            "leaves",
            ended_by(Some(Cause::Leave)),
            summary.leaves as f64,
        ),
        (
            "crashes",
            ended_by(Some(Cause::Crash)),
            summary.crashes as f64,
        ),
        ("stayed", ended_by(None), summary.final_members as f64),
        (
            "members",
            present_s / summary.measured_s,
            summary.members_mean,
        ),
        (
            "stoppages",
            sum(&|visit| visit.stoppages as f64),
            summary.stoppages.total as f64,
        ),
        (
            "stalls",
            sum(&|visit| visit.stalls as f64),
            summary.stoppages.stalls as f64,
        ),
        (
            "stopped",
            sum(&|visit| time_to_seconds(visit.stopped)),
            summary.stoppages.seconds,
        ),
        (
            "frozen",
            sum(&|visit| time_to_seconds(visit.frozen)),
            summary.viewing.frozen_s,
        ),
        (
            "freezes",
            sum(&|visit| visit.freezes as f64),
            summary.viewing.freezes as f64,
        ),
        (
            "served",
            sum(&|visit| time_to_seconds(visit.served)) / present_s,
            summary.served_share,
        ),
        (
            "peak",
            peak.map_or(f64::NAN, delay_to_ms),
            summary.max_delay_ms.peak,
        ),
        (
            "delay",
            sum(&|visit| visit.mean_delay_ms.unwrap_or(0.0) * visit.receiving as f64)
                / sum(&|visit| visit.receiving as f64),
            summary.mean_delay_ms,
        ),
        (
            "start-up",
            sum(&|visit| visit.startup.map_or(0.0, time_to_seconds))
                / sum(&|visit| f64::from(visit.startup.is_some())),
            summary.startup_s.mean.unwrap_or(f64::NAN),
        ),
    ] {
        if !(got.is_nan() && expected.is_nan()) {
            assert_close(got, expected, &format!("seed {seed}, {what} by visits"));
        }
    }
}
