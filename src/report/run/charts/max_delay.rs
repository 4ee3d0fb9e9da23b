//! The max delay over time.

use super::time::Timeline;
use crate::report::chart::{
    Axis, BLUE, Figure, INK, Layer, Mark, Marker, ORANGE, Panel, Spacing, Style, Symbol,
};
use crate::report::run::RunReport;
use crate::report::text::number;
use crate::session::{Rebuild, TraceRow};

pub(in crate::report::run) fn max_delay(report: &RunReport) -> Figure {
    let run = &report.run;
    let time = Timeline::of(report);
    let mut layers = Vec::from_iter(time.failures());
    layers.extend(time.switches());
    if let Some(alone) = &report.companion {
        layers.extend(course(&time, &alone.trace, Style::OFF, "Repairs alone"));
    }
    let (style, name) = if report.replanned_moves() > 0 {
        (Style::nth(1), "With re-planning")
    } else if report.companion.is_some() || !run.rebuilds.is_empty() {
        (BLUE.into(), "With rebuilds")
    } else {
        (Style::OFF.colour.into(), "Repairs alone")
    };
    layers.extend(course(&time, &run.trace, style, name));
    layers.extend(rebuilds(&time, &run.rebuilds));
    let interval = run.trace.first().map_or(0.0, |row| row.end_s - row.time_s);
    let subtitle = format!(
        "{:.0} members on average, seed {}. Lines are means over {} s; shading spans the extremes.",
        run.summary.members_mean,
        run.summary.seed,
        number(interval)
    );
    let y = Axis::new("Max delay (ms)", Spacing::FromZero);
    let panel = Panel::new(time.axis(), y, layers);
    Figure::new("Max delay over time", subtitle, vec![panel])
}

fn course(time: &Timeline<'_>, trace: &[TraceRow], style: Style, name: &str) -> [Layer; 2] {
    let span: f64 = trace.iter().map(|row| row.end_s - row.time_s).sum();
    let share = |row: &TraceRow| row.max_delay_ms * (row.end_s - row.time_s) / span;
    let mean = trace.iter().map(share).sum::<f64>() + 0.0;
    let nobody_received = trace.iter().all(|row| row.receiving == 0.0);
    let label = if nobody_received {
        name.to_owned()
    } else {
        format!("{name} (mean {} ms)", number(mean))
    };
    let extremes = |row: &TraceRow| {
        (
            time.middle(row),
            row.max_delay_min_ms,
            row.max_delay_peak_ms,
        )
    };
    let means = trace.iter().map(|row| (time.middle(row), row.max_delay_ms));
    [
        Mark::Band(trace.iter().map(extremes).collect()).with(style, ""),
        Mark::Line(means.collect()).with(style, label),
    ]
}

fn rebuilds(time: &Timeline<'_>, rebuilds: &[Rebuild]) -> Vec<Layer> {
    const MOST_DOTS: usize = 2000;
    if rebuilds.is_empty() {
        return Vec::new();
    }
    let dots = |value: fn(&Rebuild) -> Option<f64>| {
        let shown = rebuilds.iter().step_by(rebuilds.len().div_ceil(MOST_DOTS));
        let points = shown.filter_map(|rebuild| Some((time.at(rebuild.time_s), value(rebuild)?)));
        Mark::Dots(
            points.collect(),
            if rebuilds.len() > 200 { 1.2 } else { 2.2 },
        )
    };
    let mut layers = Vec::new();
    let was_misled = |rebuild: &Rebuild| {
        (rebuild.believed_after_ms).is_some_and(|believed| believed != rebuild.after_ms)
    };
    // The delays and the bound of one stripe's tree say nothing of the members' delay.
    let is_one_tree = rebuilds[0].stripe.is_none();
    if is_one_tree && rebuilds.iter().any(was_misled) {
        let style = ORANGE.marked(Marker::Filled(Symbol::Triangle));
        layers.push(
            dots(|rebuild| rebuild.believed_after_ms).with(style, "Expected by the coordinator"),
        );
    }
    if is_one_tree {
        layers.push(dots(|rebuild| Some(rebuild.lower_bound_ms)).with(INK, "Lower bound"));
    }
    let applied = rebuilds.iter().filter(|rebuild| rebuild.applied);
    let times = applied.map(|rebuild| time.at(rebuild.time_s));
    layers.push(Mark::Rug(times.collect()).with(BLUE, "Rebuild applied"));
    layers
}
