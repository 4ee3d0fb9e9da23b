//! One run in a few lines.

use super::RunReport;
use crate::report::text::{facts, number, percent};
use crate::session::Summary;

impl RunReport {
    pub(crate) fn text(&self) -> String {
        let summary = &self.run.summary;
        let Summary {
            max_delay_ms: max,
            stoppages,
            no_room,
            backups,
            ..
        } = summary;
        let stretch = summary
            .stretch_mean
            .map_or(String::new(), |stretch| format!(", stretch {stretch:.2}"));
        let mut lines = vec![
            (
                "Members",
                format!(
                    "{:.1} on average; {} joins, {} leaves, {} crashes",
                    summary.members_mean, summary.joins, summary.leaves, summary.crashes
                ),
            ),
            (
                "Max delay",
                format!(
                    "mean {} ms, p95 {} ms, peak {} ms",
                    number(max.mean),
                    number(max.p95),
                    number(max.peak)
                ),
            ),
            (
                "Member delay",
                format!(
                    "mean {} ms{stretch}, depth {:.1} (peak {})",
                    number(summary.mean_delay_ms),
                    summary.depth.mean,
                    summary.depth.peak
                ),
            ),
            (
                "Stoppages",
                format!(
                    "{}: {} by departures, {} by reconstructions",
                    stoppages.total, stoppages.departure, stoppages.reconstruction
                ),
            ),
            (
                "",
                format!(
                    "{} s in all, longest {} s, {} stalls; {:.3}% of member-time served",
                    number(stoppages.seconds),
                    number(stoppages.longest_s),
                    stoppages.stalls,
                    100.0 * summary.served_share
                ),
            ),
        ];
        if no_room.seconds > 0.0 || no_room.displacements > 0 {
            lines.push((
                "No room",
                format!(
                    "{} waits, {} s in all; {} receive-only members displaced",
                    no_room.waits,
                    number(no_room.seconds),
                    no_room.displacements
                ),
            ));
        }
        if backups.switches + backups.misses > 0 {
            lines.push((
                "Backup parents",
                format!(
                    "{} switches, {} misses; {} member-seconds of reconnecting saved",
                    backups.switches,
                    backups.misses,
                    number(backups.saved_s)
                ),
            ));
        }
        if summary.reconstruction_attempts > 0 {
            let gap = summary.bound_gap_mean.map_or(String::new(), |gap| {
                format!("; then {:.2}% above the lower bound", 100.0 * gap)
            });
            lines.push((
                "Reconstructions",
                format!(
                    "{} of {} applied, {} moves{gap}",
                    summary.reconstructions, summary.reconstruction_attempts, summary.moves
                ),
            ));
        }
        let mut text = facts(&lines);
        if let Some(alone) = self.companion.as_ref().map(|companion| &companion.summary) {
            let change = max.mean - alone.max_delay_ms.mean;
            let share = if alone.max_delay_ms.mean > 0.0 {
                format!(" ({})", percent(change.abs() / alone.max_delay_ms.mean))
            } else {
                String::new()
            };
            text += &format!(
                "\nInstant recovery alone gives a mean max delay of {} ms and {} stoppages.\nReconstruction {} it by {} ms{share}, with {} {} stoppages.\n",
                number(alone.max_delay_ms.mean),
                alone.stoppages.total,
                if change > 0.0 { "raises" } else { "lowers" },
                number(change.abs()),
                stoppages.total.abs_diff(alone.stoppages.total),
                if stoppages.total < alone.stoppages.total {
                    "fewer"
                } else {
                    "more"
                },
            );
        }
        text
    }
}
