//! The distribution of frozen time over visits.

use crate::report::chart::{Axis, BLUE, DASHED, Figure, INK, Mark, Panel, Point, Spacing};
use crate::report::run::RunReport;
use crate::report::text::{counted, number, precise_percent};
use crate::session::FrozenBin;

/// The axis shows no less than this percentage, so that one tiny freeze cannot squeeze the rest.
const LEAST_SHOWN: f64 = 0.001;

/// `None` if the run had no visit, or is from a release that did not measure frozen time.
pub(in crate::report::run) fn frozen_visits(report: &RunReport) -> Option<Figure> {
    let bins = &report.run.frozen_visits;
    let summary = &report.run.summary;
    let p95 = summary.viewing.visit_frozen_share.p95;
    let p95 = p95.filter(|_| !bins.is_empty())?;
    let visits: f64 = bins.iter().map(|bin| bin.visits as f64).sum();
    let frozen = Vec::from_iter(bins.iter().filter(|bin| bin.greatest_share > 0.0));
    let frozen_visits: f64 = frozen.iter().map(|bin| bin.visits as f64).sum();

    let least = frozen.first().map_or(1.0, |bin| 100.0 * bin.least_share);
    let first_power = least.clamp(LEAST_SHOWN, 0.1).log10().floor() as i32;
    let left = 10_f64.powi(first_power);
    let x = Axis::new(
        "Share of the visit spent frozen (%, log scale)",
        Spacing::Log,
    )
    .over(left, 110.0)
    .ticked_at((first_power..=2).map(|power| 10_f64.powi(power)));
    let y = Axis::new("Visits frozen for more than that (%)", Spacing::FromZero);
    let mut layers = vec![
        Mark::Level(5.0, 1.3).with(INK.dashed(DASHED), "5% of the visits"),
        Mark::Line(steps(&frozen, frozen_visits, visits, left)).with(BLUE, "This run"),
    ];
    if 100.0 * p95 >= left {
        let label = format!("p95 ({})", precise_percent(p95));
        layers.push(Mark::Dots(vec![(100.0 * p95, 5.0)], 4.0).with(INK, label));
    }
    let playout = match summary.latency_s {
        Some(latency) => format!("At a latency of {} s", number(latency)),
        None => format!("With a playout buffer of {} s", number(summary.buffer_s)),
    };
    let subtitle = format!(
        "{playout}, {frozen_visits} of {} froze at all.",
        counted(visits, "visit")
    );
    let panels = vec![Panel::new(x, y, layers)];
    Some(Figure::new("Frozen time over visits", subtitle, panels))
}

/// The percentage of all `visits` that lie above each frozen percentage, from `left` to 100.
fn steps(frozen: &[&FrozenBin], mut above: f64, visits: f64, left: f64) -> Vec<Point> {
    let mut points = Vec::new();
    let mut from = left;
    for bin in frozen {
        let until = 100.0 * bin.greatest_share;
        if until > from {
            points.extend([from, until].map(|x| (x, 100.0 * above / visits)));
            from = until;
        }
        above -= bin.visits as f64;
    }
    points.extend([(from, 0.0), (100.0, 0.0)]);
    points
}
