//! Two figures against one varied field, with a line for each value of the others.

use super::{Shown, label, scaled, spacing, within_palette};
use crate::experiment::Estimate;
use crate::experiment::sweep::{self, SweepResult};
use crate::report::chart::{
    Axis, BLUE, Colour, Figure, Layer, Mark, PALETTE, Panel, Spacing, curve_with_band,
};
use crate::report::sweep::tables::method;

pub(super) fn curves(result: &SweepResult, title: &str, shown: [Shown; 2]) -> Figure {
    let numbers = |axis: &sweep::Axis| {
        axis.magnitudes()
            .into_iter()
            .collect::<Option<Vec<f64>>>()
            .filter(|numbers| numbers.len() > 1)
    };
    let preference = |axis: &sweep::Axis| {
        (
            axis.values.len() == 1,
            numbers(axis).is_none(),
            !axis.is_condition(),
        )
    };
    let along = (0..result.axes.len())
        .min_by_key(|&axis| preference(&result.axes[axis]))
        .unwrap_or(0);
    let (axis, xs) = (&result.axes[along], numbers(&result.axes[along]));
    let (groups, remark) = within_palette(result.grouped(|other| other != along));
    let subject = if axis.path == "churn.joins_per_second" {
        "churn rate"
    } else {
        &axis.path
    };
    let panel = |(name, y_label): Shown| {
        let mut layers = Vec::new();
        for ((group, colour), rank) in groups.iter().zip(PALETTE).zip(0..) {
            let colour = if groups.len() == 1 { BLUE } else { colour };
            let legend = result.describe(group[0], |other| other != along);
            // Names stand one above the other, and the groups side by side at each.
            let offset =
                (f64::from(rank) - (groups.len() - 1) as f64 / 2.0) * 0.6 / groups.len() as f64;
            let place = |choice: usize| {
                xs.as_ref()
                    .map_or((axis.values.len() - 1 - choice) as f64 - offset, |xs| {
                        xs[choice]
                    })
            };
            let missing = Estimate {
                mean: f64::NAN,
                ci95: None,
            };
            let mut points: Vec<(f64, Estimate)> = group
                .iter()
                .map(|point| {
                    (
                        place(point.choices[along]),
                        result.figure(point, name).unwrap_or(missing),
                    )
                })
                .collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            layers.extend(if xs.is_some() {
                Vec::from(curve_with_band(&points, colour, legend))
            } else {
                Vec::from(dots_with_whiskers(&points, colour, legend))
            });
        }
        let means = result
            .points
            .iter()
            .filter_map(|point| result.figure(point, name))
            .map(|estimate| estimate.mean);
        let value_axis = scaled(y_label, spacing(means, 30.0, Spacing::FromZero));
        let Some(xs) = &xs else {
            return Panel::new(
                value_axis,
                Axis::new(
                    "",
                    Spacing::Names(axis.values.iter().rev().cloned().collect()),
                ),
                layers,
            );
        };
        let mut sorted = xs.clone();
        sorted.sort_by(f64::total_cmp);
        let is_even =
            sorted[sorted.len() / 2] - sorted[0] > 0.4 * (sorted[sorted.len() - 1] - sorted[0]);
        let x = scaled(
            &format!(
                "{}{}",
                label(axis),
                if axis.holds_durations() { " (s)" } else { "" }
            ),
            spacing(
                xs.iter().copied(),
                if is_even { f64::INFINITY } else { 7.0 },
                Spacing::Linear,
            ),
        );
        Panel::new(
            if xs.len() <= 8 {
                x.ticked_at(sorted)
            } else {
                x
            },
            value_axis,
            layers,
        )
    };
    Figure::new(
        format!("{title} against {subject}"),
        format!("{}.{remark}", method(result)),
        shown.map(panel).into(),
    )
}

/// Means beside names, with whiskers for their intervals.
fn dots_with_whiskers(points: &[(f64, Estimate)], colour: Colour, legend: String) -> [Layer; 2] {
    let whiskers = Mark::Segments(
        points
            .iter()
            .map(|&(y, x)| [(x.low().max(x.mean / 1000.0), y), (x.high(), y)])
            .collect(),
        1.8,
    );
    [
        whiskers.with(colour, ""),
        Mark::Dots(points.iter().map(|&(y, x)| (x.mean, y)).collect(), 4.5).with(colour, legend),
    ]
}
