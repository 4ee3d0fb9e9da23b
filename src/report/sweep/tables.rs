//! A sweep's means, paired differences and advice, for people to read.

use crate::experiment::Estimate;
use crate::experiment::sweep::{
    Advice, Goal, PointResult, Precision, STOPPAGES, SweepResult, Unpaired, field_paths,
    field_values,
};
use crate::report::table::Table;
use crate::report::text::{duration, estimate, number};

const COLUMNS: [(&str, &str); 6] = [
    ("max_delay_ms.mean", "max delay (ms)"),
    ("max_delay_ms.p95", "p95 (ms)"),
    ("stretch_mean", "stretch"),
    ("stoppages.total", "stoppages"),
    ("stoppages.seconds", "stopped (s)"),
    SERVED,
];

const SERVED: (&str, &str) = ("served_share", "served (%)");
const BY_PEERS: (&str, &str) = ("peer_share", "by peers (%)");

/// The costs in which policies differ, although their max delay and stoppages may not show it.
const OF_POLICIES: [(&str, &str); 3] = [
    ("mean_delay_ms", "member delay (ms)"),
    ("stoppages.stalls", "stalls"),
    ("control.per_member_hour", "messages per member-hour"),
];

/// Further columns are shown where the operator's own machines are varied, or the policy is.
fn columns(result: &SweepResult) -> Vec<(&'static str, &'static str)> {
    let varies = |is_meant: fn(&str) -> bool| field_paths(&result.axes).any(is_meant);
    let mut columns = COLUMNS.to_vec();
    if varies(|path| path.starts_with("relays") || path == "source.upload_mbps") {
        columns.push(BY_PEERS);
    }
    if varies(|path| path == "scenario" || path.starts_with("recovery.strategy")) {
        columns.extend(OF_POLICIES);
    }
    columns
}

fn in_percent(share: Option<Estimate>) -> String {
    estimate(share.map(|share| Estimate {
        mean: 100.0 * share.mean,
        ci95: share.ci95.map(|half| 100.0 * half),
    }))
}

pub(super) fn method(result: &SweepResult) -> String {
    match result.replications {
        1 => "One replication, so there is no interval".to_owned(),
        _ => format!(
            "Means of {} replications, with 95% Student-t intervals",
            result.replications_text()
        ),
    }
}

pub(super) fn warm_ups(result: &SweepResult) -> String {
    let lengths = result
        .points
        .iter()
        .filter_map(|point| result.figure(point, "warm_up_s"));
    let (least, most) = lengths.fold((f64::INFINITY, 0.0_f64), |(least, most), length| {
        (least.min(length.mean), most.max(length.mean))
    });
    if most == 0.0 {
        String::new()
    } else if least == most {
        format!("; warm-up {}", duration(most))
    } else {
        format!("; warm-up {} to {}", duration(least), duration(most))
    }
}

/// Each with its caption.
pub(super) fn all(result: &SweepResult) -> Vec<(String, Table)> {
    let columns = columns(result);
    let table = |points: &mut dyn Iterator<Item = &PointResult>,
                 value: &dyn Fn(&PointResult, &str) -> Option<Estimate>| {
        let mut table = Table::new(
            field_paths(&result.axes).chain(columns.iter().map(|column| column.1)),
            field_paths(&result.axes).count(),
        );
        let cell = |point: &PointResult, name: &str| {
            if point.failed > 0 {
                format!("{} FAILED", point.failed)
            } else if name == SERVED.0 || name == BY_PEERS.0 {
                in_percent(value(point, name))
            } else {
                estimate(value(point, name))
            }
        };
        table.rows.extend(points.map(|point| {
            field_values(&result.axes, &point.choices)
                .map(|(_, value)| value.to_owned())
                .chain(columns.iter().map(|column| cell(point, column.0)))
                .collect()
        }));
        table
    };
    let mut tables = vec![(
        method(result) + &warm_ups(result),
        table(&mut result.points.iter(), &|point, name| {
            result.figure(point, name)
        }),
    )];
    let mut by_caption: Vec<(String, Vec<&PointResult>)> = Vec::new();
    for point in &result.points {
        let Some(caption) = differences_caption(result, point) else {
            continue;
        };
        match by_caption.iter_mut().find(|(known, _)| *known == caption) {
            Some((_, points)) => points.push(point),
            None => by_caption.push((caption, vec![point])),
        }
    }
    for (caption, points) in by_caption {
        let difference = |point: &PointResult, name: &str| result.difference(point, name);
        tables.push((caption, table(&mut points.into_iter(), &difference)));
    }
    tables.extend(
        result
            .precision
            .iter()
            .map(|target| precision(result, target)),
    );
    if let Some(goal) = &result.goal {
        tables.push(advice(result, goal));
        tables.extend(all_that_meet(result, goal));
    }
    tables
}

fn differences_caption(result: &SweepResult, point: &PointResult) -> Option<String> {
    let reference = result.describe(&result.points[point.reference()?], |axis| {
        !result.axes[axis].is_condition()
    });
    Some(match &point.unpaired {
        None => format!("Paired differences from {reference}, on the same networks and churn"),
        Some(Unpaired { differs_in, .. }) => format!(
            "Differences from {reference}, not paired: they differ in {}; --set gives a field to all",
            differs_in.join(", ")
        ),
    })
}

/// The points whose intervals are still too wide at the cap.
fn precision(result: &SweepResult, target: &Precision) -> (String, Table) {
    let mut table = Table::new(
        field_paths(&result.axes).chain(["widest", "± (%)"]),
        field_paths(&result.axes).count() + 1,
    );
    let at_cap = result
        .points
        .iter()
        .filter(|point| point.runs == target.max_replications);
    table.rows.extend(at_cap.filter_map(|point| {
        let (figure, width) = target.worst_miss(result, point)?;
        let values = field_values(&result.axes, &point.choices).map(|(_, value)| value.to_owned());
        Some(
            values
                .chain([figure.to_owned(), format!("{:.2}", 100.0 * width)])
                .collect(),
        )
    }));
    let outcome = match table.rows.len() {
        0 if result.points.iter().any(|point| point.failed > 0) => {
            "not reached, since runs failed or are missing".to_owned()
        }
        0 => "reached at every point".to_owned(),
        count => format!(
            "{count} of {} points hit the cap of {} replications; --max-replications raises it",
            result.points.len(),
            target.max_replications
        ),
    };
    let (share, figures) = (number(100.0 * target.share), target.figures.join(", "));
    (
        format!("Precision of {share}% in {figures}: {outcome}"),
        table,
    )
}

fn advice(result: &SweepResult, goal: &Goal) -> (String, Table) {
    let conditions: Vec<usize> = (0..result.axes.len())
        .filter(|&axis| result.axes[axis].is_condition())
        .collect();
    let fields = || {
        conditions
            .iter()
            .flat_map(|&axis| result.axes[axis].fields().map(move |field| (axis, field)))
    };
    let paths = fields().map(|(_, field)| field.path.as_str());
    let mut shown = goal.figures();
    shown.retain(|&name| name != STOPPAGES && name != SERVED.0);
    let mut table = Table::new(
        paths
            .chain(["answer"])
            .chain(shown.iter().copied())
            .chain(["stoppages", SERVED.1]),
        fields().count() + 1,
    );
    for Advice {
        point,
        meets,
        passed_over,
        incomplete,
        conditions: example,
        ..
    } in goal.advice(result)
    {
        let setting = point.map(|point| result.describe(point, |axis| !conditions.contains(&axis)));
        let answer = match (setting.as_deref(), meets) {
            (None, _) => "no figures".to_owned(),
            (Some(""), true) => "met".to_owned(),
            (Some(""), false) => "not met".to_owned(),
            (Some(setting), true) => setting.to_owned(),
            (Some(setting), false) => format!("none meets it; closest: {setting}"),
        };
        let answer = if incomplete {
            format!("{answer} (some settings lack figures)")
        } else {
            answer
        };
        let answer = match passed_over {
            Some(rival) => format!(
                "{answer} ({} serves fewer)",
                result.describe(rival, |axis| !conditions.contains(&axis))
            ),
            None => answer,
        };
        let served = in_percent(point.and_then(|point| result.figure(point, SERVED.0)));
        let values = fields().map(|(axis, field)| field.values[example.choices[axis]].clone());
        let figures = shown
            .iter()
            .chain(&[STOPPAGES])
            .map(|name| estimate(point.and_then(|point| result.figure(point, name))));
        table.rows.push(
            values
                .chain([answer])
                .chain(figures)
                .chain([served])
                .collect(),
        );
    }
    (goal_caption(result, goal), table)
}

/// `None` if the goal has no limits, or if the chosen settings are the only ones that meet them.
fn all_that_meet(result: &SweepResult, goal: &Goal) -> Option<(String, Table)> {
    goal.requirements().next()?;
    let advice = goal.advice(result);
    if advice
        .iter()
        .all(|each| each.meeting.len() == usize::from(each.meets))
    {
        return None;
    }
    let figures = goal.figures();
    let mut table = Table::new(
        field_paths(&result.axes).chain(figures.iter().copied()),
        field_paths(&result.axes).count(),
    );
    for point in advice.iter().flat_map(|each| &each.meeting) {
        let values = field_values(&result.axes, &point.choices).map(|(_, value)| value.to_owned());
        let cells = figures
            .iter()
            .map(|name| estimate(result.figure(point, name)));
        table.rows.push(values.chain(cells).collect());
    }
    let caption = format!(
        "Every setting that meets the goal, in rising order of {}",
        goal.minimised()
    );
    Some((caption, table))
}

fn goal_caption(result: &SweepResult, goal: &Goal) -> String {
    let standard = if result.replications == 1 {
        "judged on one run"
    } else {
        "interval included"
    };
    let required = match goal.requirements().next() {
        Some(_) => format!("{goal}, {standard}; "),
        None => String::new(),
    };
    let best = match goal.minimised() {
        STOPPAGES => "the fewest stoppages; --minimise chooses by another figure".to_owned(),
        figure => format!("the least {figure}"),
    };
    format!("Goal: {required}the answer is the setting with {best}")
}
