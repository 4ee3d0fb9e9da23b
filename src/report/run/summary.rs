//! One run in a few lines.

use super::RunReport;
use crate::report::text::{duration, facts, number, percent};
use crate::session::Summary;

type Line = (&'static str, String);

impl RunReport {
    pub(crate) fn text(&self) -> String {
        let summary = &self.run.summary;
        let members = format!(
            "{:.1} on average; {} joins, {} leaves, {} crashes",
            summary.members_mean, summary.joins, summary.leaves, summary.crashes
        );
        let warm_up = summary
            .warm_up_s
            .filter(|&seconds| seconds > 0.0)
            .map(|seconds| {
                let [warm_up, measured] = [seconds, summary.measured_s].map(duration);
                (
                    "Measured",
                    format!("{measured}, after a warm-up of {warm_up}"),
                )
            });
        let mut lines = Vec::from_iter(warm_up);
        lines.push(("Members", members));
        let operator = &summary.operator;
        if operator.relays > 0 {
            let (relays, failures) = (operator.relays, operator.relay_failures);
            lines.push(("Relays", format!("{relays}, of which {failures} failed")));
        }
        if summary.served_share.is_nan() {
            lines.push((
                "",
                "nobody was present after the warm-up, so there are no figures".to_owned(),
            ));
            return facts(&lines);
        }
        lines.extend(delays(summary));
        lines.extend(stoppages(summary));
        let replanned = self.replanned_moves();
        lines.extend(repairs(summary, replanned));
        lines.extend(overheads(summary));
        let alone = self.companion.iter().map(|companion| {
            comparison(
                summary,
                &companion.summary,
                if replanned > 0 {
                    "Re-planning"
                } else {
                    "Reconstruction"
                },
            )
        });
        facts(&lines) + &alone.collect::<String>()
    }
}

fn delays(summary: &Summary) -> Vec<Line> {
    let (max, depth) = (&summary.max_delay_ms, &summary.depth);
    if max.mean.is_nan() {
        return vec![("Max delay", "none: nobody received the stream".to_owned())];
    }
    let stretch = summary
        .stretch_mean
        .map_or(String::new(), |stretch| format!(", stretch {stretch:.2}"));
    let spread = &summary.member_delay_ms;
    let percentiles: String = [
        ("p50", spread.p50),
        ("p95", spread.p95),
        ("p99", spread.p99),
    ]
    .into_iter()
    .filter_map(|(name, delay)| Some(format!(", {name} {} ms", number(delay?))))
    .collect();
    let [mean, p95, peak, member] =
        [max.mean, max.p95, max.peak, summary.mean_delay_ms].map(number);
    vec![
        (
            "Max delay",
            format!("mean {mean} ms, p95 {p95} ms, peak {peak} ms"),
        ),
        ("Member delay", format!("mean {member} ms{percentiles}")),
        (
            "",
            format!("depth {:.1} (peak {}){stretch}", depth.mean, depth.peak),
        ),
        (
            "Fed by peers",
            format!(
                "{} of the time received",
                percent(summary.peer_share.unwrap_or(0.0))
            ),
        ),
    ]
}

fn stoppages(summary: &Summary) -> [Line; 2] {
    let stoppages = &summary.stoppages;
    let counts = format!(
        "{}: {} by departures, {} by reconstructions",
        stoppages.total, stoppages.departure, stoppages.reconstruction
    );
    let lengths = format!(
        "{} s in all, longest {} s, {} stalls; {:.3}% of member-time served",
        number(stoppages.seconds),
        number(stoppages.longest_s),
        stoppages.stalls,
        100.0 * summary.served_share
    );
    [("Stoppages", counts), ("", lengths)]
}

/// A line for each kind of repair that took place.
fn repairs(summary: &Summary, replanned_moves: u64) -> Vec<Line> {
    let Summary {
        no_room, backups, ..
    } = summary;
    let mut lines = Vec::new();
    if no_room.seconds > 0.0 || no_room.displacements > 0 {
        let text = format!(
            "{} waits, {} s in all; {} receive-only members displaced",
            no_room.waits,
            number(no_room.seconds),
            no_room.displacements
        );
        lines.push(("No room", text));
    }
    if backups.switches + backups.misses > 0 {
        let text = format!(
            "{} switches, {} misses; {} member-seconds of reconnecting saved",
            backups.switches,
            backups.misses,
            number(backups.saved_s)
        );
        lines.push(("Backup parents", text));
    }
    if replanned_moves > 0 {
        lines.push(("Re-planning", format!("{replanned_moves} moves at repairs")));
    }
    if summary.reconstruction_attempts > 0 {
        let gap = summary.bound_gap_mean.map_or(String::new(), |gap| {
            format!("; then {:.2}% above the lower bound", 100.0 * gap)
        });
        let text = format!(
            "{} of {} applied, {} moves{gap}",
            summary.reconstructions,
            summary.reconstruction_attempts,
            summary.moves - replanned_moves
        );
        lines.push(("Reconstructions", text));
    }
    let planner = &summary.planner;
    if let Some((believed, actual)) = planner
        .believed_ms
        .zip(planner.actual_ms)
        .filter(|(believed, actual)| believed != actual)
    {
        let text = format!(
            "believed {} ms and got {} ms on average; {} did harm",
            number(believed),
            number(actual),
            planner.harmful
        );
        lines.push(("Planner", text));
    }
    lines
}

fn overheads(summary: &Summary) -> impl Iterator<Item = Line> {
    let (startup, control) = (&summary.startup_s, &summary.control);
    let times = startup
        .mean
        .zip(startup.p95)
        .filter(|&(mean, _)| mean > 0.0);
    let retries = if control.retries > 0 {
        format!("; {} retries", control.retries)
    } else {
        String::new()
    };
    let messages = format!(
        "{} messages, {} per member-hour{retries}",
        control.messages,
        number(control.per_member_hour)
    );
    let startup = times.map(|(mean, p95)| {
        (
            "Start-up",
            format!("mean {} s, p95 {} s", number(mean), number(p95)),
        )
    });
    startup
        .into_iter()
        .chain((control.messages > 0).then_some(("Control", messages)))
}

/// The run beside the same churn under instant recovery `alone`.
fn comparison(run: &Summary, alone: &Summary, policy: &str) -> String {
    let change = run.max_delay_ms.mean - alone.max_delay_ms.mean;
    // Rebuilds in the warm-up may have made a difference although none is counted.
    if change.is_nan() || (run.reconstructions == 0 && change == 0.0) {
        let reason = match run.reconstruction_attempts {
            0 => "No reconstruction was due",
            _ => "No reconstruction found a better tree",
        };
        return format!("\n{reason}, so these are the figures of instant recovery alone.\n");
    }
    let share = if alone.max_delay_ms.mean > 0.0 {
        format!(" ({})", percent(change.abs() / alone.max_delay_ms.mean))
    } else {
        String::new()
    };
    let (with, without) = (run.stoppages.total, alone.stoppages.total);
    format!(
        "\nInstant recovery alone gives a mean max delay of {} ms and {without} stoppages.\n{policy} {} it by {} ms{share}, with {} {} stoppages.\n",
        number(alone.max_delay_ms.mean),
        if change > 0.0 { "raises" } else { "lowers" },
        number(change.abs()),
        with.abs_diff(without),
        if with < without { "fewer" } else { "more" },
    )
}
