//! The max delay over time.

use super::time::{middle, time_axis};
use crate::report::chart::{
    Axis, BLUE, Colour, Figure, GREEN, GREY, INK, Layer, Mark, Panel, Spacing, VERMILION,
};
use crate::report::run::RunReport;
use crate::report::text::number;
use crate::session::{Report, TraceRow};

/// A rule at each change of the delays, or at every so many where they would crowd.
fn switches(run: &Report, unit: f64) -> Vec<Layer> {
    const MOST_RULES: f64 = 60.0;
    let (Some(every), Some(first), Some(last)) = (
        run.summary.switch_every_s.filter(|&every| every > 0.0),
        run.trace.first(),
        run.trace.last(),
    ) else {
        return Vec::new();
    };
    let stride = ((last.end_s - first.time_s) / every / MOST_RULES)
        .ceil()
        .max(1.0);
    let label = if stride > 1.0 {
        format!("Delays change (one in {stride} shown)")
    } else {
        "Delays change".to_owned()
    };
    let step = stride * every;
    let times = (1..=MOST_RULES as u32)
        .map(|rule| ((first.time_s / step).floor() + f64::from(rule)) * step);
    let labels = std::iter::once(label).chain(std::iter::repeat(String::new()));
    times
        .filter(|&time| time < last.end_s)
        .zip(labels)
        .map(|(time, label)| Mark::Rules(vec![time / unit], 1.0).with(GREY, label))
        .collect()
}

pub(in crate::report::run) fn max_delay(report: &RunReport) -> Figure {
    let (run, (x, unit)) = (&report.run, time_axis(&report.run.trace));
    let curve = |trace: &[TraceRow], colour: Colour, name: &str| {
        let span: f64 = trace.iter().map(|row| row.end_s - row.time_s).sum();
        let mean = trace
            .iter()
            .map(|row| row.max_delay_ms * (row.end_s - row.time_s) / span)
            .sum::<f64>()
            + 0.0;
        let nobody_received = trace.iter().all(|row| row.receiving == 0.0);
        let label = if nobody_received {
            name.to_owned()
        } else {
            format!("{name} (mean {} ms)", number(mean))
        };
        [
            Mark::Band(
                trace
                    .iter()
                    .map(|row| {
                        (
                            middle(row) / unit,
                            row.max_delay_min_ms,
                            row.max_delay_peak_ms,
                        )
                    })
                    .collect(),
            )
            .with(colour, ""),
            Mark::Line(
                trace
                    .iter()
                    .map(|row| (middle(row) / unit, row.max_delay_ms))
                    .collect(),
            )
            .with(colour, label),
        ]
    };
    let mut layers = switches(run, unit);
    layers.extend(
        report
            .companion
            .iter()
            .flat_map(|alone| curve(&alone.trace, VERMILION, "Instant recovery alone")),
    );
    let rebuilt = report.companion.is_some() || !run.rebuilds.is_empty();
    layers.extend(if report.replanned_moves() > 0 {
        curve(&run.trace, BLUE, "With re-planning")
    } else if rebuilt {
        curve(&run.trace, BLUE, "With reconstruction")
    } else {
        curve(&run.trace, VERMILION, "Instant recovery")
    });
    if !run.rebuilds.is_empty() {
        let shown = run
            .rebuilds
            .iter()
            .step_by(run.rebuilds.len().div_ceil(2000));
        let radius = if run.rebuilds.len() > 200 { 1.2 } else { 2.5 };
        if run.rebuilds.iter().any(|rebuild| {
            rebuild
                .believed_after_ms
                .is_some_and(|believed| believed != rebuild.after_ms)
        }) {
            let beliefs = shown
                .clone()
                .filter_map(|rebuild| Some((rebuild.time_s / unit, rebuild.believed_after_ms?)));
            layers.push(Mark::Dots(beliefs.collect(), radius).with(GREEN, "Planner's belief"));
        }
        layers.push(
            Mark::Dots(
                shown
                    .map(|rebuild| (rebuild.time_s / unit, rebuild.lower_bound_ms))
                    .collect(),
                radius,
            )
            .with(INK, "Lower bound"),
        );
        layers.push(
            Mark::Rug(
                run.rebuilds
                    .iter()
                    .filter(|rebuild| rebuild.applied)
                    .map(|rebuild| rebuild.time_s / unit)
                    .collect(),
            )
            .with(BLUE, "Tree rebuilt"),
        );
    }
    let interval = run.trace.first().map_or(0.0, |row| row.end_s - row.time_s);
    let subtitle = format!(
        "{:.0} members on average, seed {}. Lines are means over {} s; shading spans the extremes.",
        run.summary.members_mean,
        run.summary.seed,
        number(interval)
    );
    Figure::new(
        "Max delay over time",
        subtitle,
        vec![Panel::new(
            x,
            Axis::new("Max delay (ms)", Spacing::FromZero),
            layers,
        )],
    )
}
