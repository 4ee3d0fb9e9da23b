//! The four charts of a run.

use std::collections::{BTreeMap, HashMap};

use super::RunReport;
use crate::report::chart::{
    Axis, BLUE, Colour, Figure, GREEN, GREY, INK, Layer, Mark, ORANGE, Panel, Point, Spacing,
    VERMILION,
};
use crate::report::text::number;
use crate::report::tree_chart::{DrawnNode, tree_panel};
use crate::session::{Report, TraceRow, TreeRow, TreeStage};
use crate::units::{time_from_seconds, time_to_seconds};

const MOST_BARS: usize = 100;

/// The time axis, and the seconds in its unit.
fn time_axis(trace: &[TraceRow]) -> (Axis, f64) {
    let (start, end) = (
        trace.first().map_or(0.0, |row| row.time_s),
        trace.last().map_or(0.0, |row| row.end_s),
    );
    let units = [("days", 86_400.0), ("h", 3600.0), ("min", 60.0)];
    let (name, unit) = units
        .into_iter()
        .find(|(_, unit)| end >= 4.0 * unit)
        .unwrap_or(("s", 1.0));
    (
        Axis::new(format!("Time ({name})"), Spacing::Linear).over(start / unit, end / unit),
        unit,
    )
}

fn middle(row: &TraceRow) -> f64 {
    (row.time_s + row.end_s) / 2.0
}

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
        .map(|(time, label)| Mark::Rule(time / unit).with(GREY, label))
        .collect()
}

pub(super) fn max_delay(report: &RunReport) -> Figure {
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
    layers.extend(if rebuilt {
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

/// Bars from `left` to `right`, with reconstructions stacked on departures.
fn by_cause(bars: &[(f64, f64, [f64; 2])]) -> Vec<Layer> {
    let layer = |cause: usize, colour: Colour, name: &str| {
        let corners = |&(left, right, counts): &(f64, f64, [f64; 2])| {
            let base = if cause == 0 { 0.0 } else { counts[0] };
            [(left, base), (right, base + counts[cause])]
        };
        let boxes: Vec<[Point; 2]> = bars
            .iter()
            .filter(|bar| bar.2[cause] > 0.0)
            .map(corners)
            .collect();
        (!boxes.is_empty()).then(|| Mark::Boxes(boxes).with(colour, name))
    };
    [
        layer(0, ORANGE, "Caused by a departure"),
        layer(1, BLUE, "Caused by a reconstruction"),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub(super) fn stoppages(run: &Report) -> Figure {
    let (x, unit) = time_axis(&run.trace);
    // Whole multiples of a minute where possible, so that bars do not beat against the period of reconstruction.
    let interval = run.trace.first().map_or(1.0, |row| row.end_s - row.time_s);
    let least = run.trace.len().div_ceil(MOST_BARS).max(1);
    let rows_per_bar = (least..3 * least)
        .find(|&rows| (rows as f64 * interval) % 60.0 == 0.0)
        .unwrap_or(least.next_multiple_of(5));
    let bar = |rows: &[TraceRow]| {
        let (start, end) = (rows[0].time_s / unit, rows[rows.len() - 1].end_s / unit);
        let sum = |count: fn(&TraceRow) -> u64| rows.iter().map(|row| count(row) as f64).sum();
        (
            start + 0.06 * (end - start),
            end - 0.06 * (end - start),
            [
                sum(|row| row.stoppages_departure),
                sum(|row| row.stoppages_reconstruction),
            ],
        )
    };
    let bars: Vec<_> = run.trace.chunks(rows_per_bar).map(bar).collect();
    let line = |value: fn(&TraceRow) -> f64| {
        Mark::Line(
            run.trace
                .iter()
                .map(|row| (middle(row) / unit, value(row)))
                .collect(),
        )
    };
    let population = vec![
        line(|row| row.receiving).with(GREEN, "Receiving"),
        line(|row| row.members).with(INK, "Present"),
    ];
    let totals = &run.summary.stoppages;
    let panels = vec![
        Panel::new(
            x.clone(),
            Axis::new(
                format!("Stoppages per {} s", number(rows_per_bar as f64 * interval)),
                Spacing::FromZero,
            ),
            by_cause(&bars),
        ),
        Panel::new(x, Axis::new("Members", Spacing::FromZero), population),
    ];
    let subtitle = format!(
        "{} in all, {} per member and hour. Each member of a cut subtree counts one.",
        totals.total,
        number(totals.per_member_hour)
    );
    Figure {
        columns: 1,
        ..Figure::new("Stoppages over time", subtitle, panels)
    }
}

pub(super) fn stoppage_lengths(run: &Report) -> Figure {
    // Four bars to each doubling, whose edges are edges of the stored bins.
    let mut counts: BTreeMap<(u64, u64), [f64; 2]> = BTreeMap::new();
    for bin in &run.stoppage_lengths {
        let length = time_from_seconds(bin.shortest_s);
        let shift = (length | 4).ilog2() - 2;
        let left = length >> shift << shift;
        let count = counts
            .entry((left, left.saturating_add(1 << shift)))
            .or_default();
        *count = [
            count[0] + bin.departure as f64,
            count[1] + bin.reconstruction as f64,
        ];
    }
    let (totals, buffer) = (&run.summary.stoppages, run.summary.buffer_s);
    let lengths = || {
        counts
            .keys()
            .filter(|edges| edges.0 > 0)
            .map(|edges| time_to_seconds(edges.0))
            .chain((buffer > 0.0).then_some(buffer))
    };
    let first_power = lengths().fold(0.1, f64::min).log10().floor() as i32;
    let last = 2.0 * lengths().fold(1.0, f64::max);
    // A log axis has no zero, so stoppages without length stand apart on its left.
    let zero_at = 10_f64.powi(first_power) / 3.0;
    let bar = |(&(left, right), &count): (&(u64, u64), &[f64; 2])| match left {
        0 => (zero_at / 1.1, zero_at * 1.1, count),
        _ => (time_to_seconds(left), time_to_seconds(right) / 1.01, count),
    };
    let mut layers = by_cause(&counts.iter().map(bar).collect::<Vec<_>>());
    layers.push(
        Mark::Rule(buffer.max(zero_at * 1.2))
            .with(INK, format!("Playout buffer ({} s)", number(buffer))),
    );
    let digits: &[f64] = if last / zero_at < 3000.0 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    let ticks = (first_power..12)
        .flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
    let mut x = Axis::new("Length (s, log scale)", Spacing::Log)
        .over(zero_at / 1.5, last)
        .ticked_at(ticks);
    x.ticks
        .iter_mut()
        .for_each(|ticks| ticks.insert(0, (zero_at, "0".to_owned())));
    let subtitle = format!(
        "{} in all, mean {} s, longest {} s. {} outlast the buffer and stall.",
        totals.total,
        number(totals.mean_s),
        number(totals.longest_s),
        totals.stalls
    );
    Figure::new(
        "Stoppage lengths",
        subtitle,
        vec![Panel::new(
            x,
            Axis::new("Stoppages", Spacing::FromZero),
            layers,
        )],
    )
}

pub(super) fn trees(run: &Report) -> Figure {
    let worst = |rows: &[TreeRow]| {
        rows.iter()
            .filter(|row| !row.relay)
            .map(|row| row.delay_ms)
            .fold(0.0, f64::max)
    };
    let panel = |rows: &[TreeRow]| {
        let positions: HashMap<u64, usize> = rows.iter().map(|row| row.node).zip(0..).collect();
        let drawn = |row: &TreeRow| DrawnNode {
            parent: row
                .parent
                .and_then(|parent| positions.get(&parent).copied()),
            delay_ms: row.delay_ms,
            moved: row.moved,
            is_relay: row.relay,
            name: String::new(),
        };
        let stage = match rows[0].stage {
            TreeStage::Before => "Before: max",
            TreeStage::After => "After: max",
            TreeStage::Final => "Max",
        };
        tree_panel(
            &rows.iter().map(drawn).collect::<Vec<_>>(),
            worst(&run.trees),
        )
        .titled(format!("{stage} delay {} ms", number(worst(rows))))
    };
    let stages: Vec<&[TreeRow]> = run
        .trees
        .chunk_by(|a, b| a.stage == b.stage)
        .take(2)
        .collect();
    let subtitle = stages.first().map_or(String::new(), |rows| {
        let sample = if rows.iter().filter(|row| !row.relay).count() as u64 <= rows[0].members {
            ", of which a sample is drawn"
        } else {
            ""
        };
        format!(
            "At {} s, with {} members receiving{sample}.",
            number(rows[0].time_s),
            rows[0].members
        )
    });
    let title = if stages.len() == 2 {
        "The tree before and after the last reconstruction"
    } else {
        "The tree at the end of the run"
    };
    Figure::new(title, subtitle, stages.into_iter().map(panel).collect())
}
