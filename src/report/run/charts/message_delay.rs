//! The distribution of message delay.

use crate::report::chart::{
    Axis, BLUE, DASHED, DOTTED, Figure, INK, Mark, Panel, Point, Spacing, VERMILION,
};
use crate::report::run::RunReport;
use crate::report::text::{number, precise_percent};
use crate::session::DeliveryRow;

/// Draws the share of the messages that would be late at each latency. The scale is logarithmic,
/// since the rare slow messages decide the latency.
pub(in crate::report::run) fn message_delay(report: &RunReport) -> Figure {
    let rows = &report.run.message_delays;
    let delivery = &report.run.summary.delivery;
    let latency_ms = report.run.summary.latency_s.map(|seconds| 1000.0 * seconds);
    let longest_ms = rows.last().map_or(0.0, |row| row.delay_ms);
    let right = 1.05 * longest_ms.max(latency_ms.unwrap_or(0.0)).max(1.0);
    let shares = rows
        .iter()
        .map(|row| row.late_share)
        .filter(|&share| share > 0.0);
    let bottom = 100.0 * shares.fold(0.01, f64::min) / 2.0;

    let curve = Mark::Line(steps(rows, right, bottom));
    let mut layers = vec![curve.with(BLUE, "Messages that have not arrived")];
    if let Some(lost) = delivery.lost_share.filter(|&share| share > 0.0) {
        let label = format!("Never arrive ({})", precise_percent(lost));
        layers.push(Mark::Level(100.0 * lost, 1.3).with(VERMILION.dashed(DOTTED), label));
    }
    if let Some((latency_ms, late)) = latency_ms.zip(delivery.late_share) {
        let label = format!(
            "Latency ({} ms; {} are late)",
            number(latency_ms),
            precise_percent(late)
        );
        layers.push(Mark::Rules(vec![latency_ms], 1.3).with(INK.dashed(DASHED), label));
    }
    let delays = &delivery.delay_ms;
    let subtitle = match [delays.p50, delays.p95, delays.p99].map(|delay| delay.map(number)) {
        [Some(p50), Some(p95), Some(p99)] => format!(
            "Of the sampled messages that arrive, the median takes {p50} ms, p95 {p95} ms and p99 {p99} ms."
        ),
        _ => "None of the sampled messages arrived.".to_owned(),
    };
    let x = Axis::new(
        "Time since the source sent the message (ms)",
        Spacing::FromZero,
    );
    let y = Axis::new("Messages (%, log scale)", Spacing::Log);
    let panel = Panel::new(x.over(0.0, right), y.over(bottom, 130.0), layers);
    Figure::new("Message delay", subtitle, vec![panel])
}

/// The corners of the curve. A log scale has no zero, so a share of zero ends it at `bottom`.
fn steps(rows: &[DeliveryRow], right: f64, bottom: f64) -> Vec<Point> {
    let mut percent = 100.0;
    let mut corners = vec![(0.0, percent)];
    for row in rows {
        corners.push((row.delay_ms, percent));
        percent = (100.0 * row.late_share).max(bottom);
        corners.push((row.delay_ms, percent));
    }
    corners.extend((percent > bottom).then_some((right, percent)));
    corners
}
