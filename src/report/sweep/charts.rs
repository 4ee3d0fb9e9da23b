//! Curves, a heat map and the trade-off, as far as the axes of a sweep allow.

use super::tables::method;
use crate::experiment::Estimate;
use crate::experiment::sweep::{self, PointResult, SweepResult};
use crate::report::chart::{
    Axis, BLUE, Colour, Figure, INK, Layer, Mark, PALETTE, Panel, Point, Spacing,
};
use crate::report::text::number;

/// A figure's name and its label.
type Shown = (&'static str, &'static str);

const MEAN: Shown = ("max_delay_ms.mean", "Mean max delay (ms)");
const P95: Shown = ("max_delay_ms.p95", "p95 max delay (ms)");
const STOPPAGES: Shown = ("stoppages.total", "Stoppages");
const STOPPED: Shown = ("stoppages.seconds", "Member-seconds stopped");

pub(super) fn all(result: &SweepResult) -> Vec<(&'static str, Figure)> {
    let mut figures = vec![
        ("sweep_max_delay", curves(result, "Max delay", [MEAN, P95])),
        (
            "sweep_stoppages",
            curves(result, "Stoppages", [STOPPAGES, STOPPED]),
        ),
    ];
    figures.extend(heat_map(result).map(|figure| ("sweep_heat_map", figure)));
    figures.push(("sweep_trade_off", trade_off(result)));
    figures
}

fn label(axis: &sweep::Axis) -> String {
    match axis.path.as_str() {
        "churn.joins_per_second" => "Churn rate (joins per second)".to_owned(),
        "reconstruction.every" => "Period of reconstruction".to_owned(),
        path => path.to_owned(),
    }
}

/// Logarithmic for positive values that span more than `ratio`.
fn spacing(values: impl Iterator<Item = f64>, ratio: f64, otherwise: Spacing) -> Spacing {
    let (low, high) = values.fold((f64::INFINITY, 0.0_f64), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    if low > 0.0 && high > ratio * low {
        Spacing::Log
    } else {
        otherwise
    }
}

fn scaled(label: &str, spacing: Spacing) -> Axis {
    Axis::new(
        if spacing == Spacing::Log {
            format!("{label}, log scale")
        } else {
            label.to_owned()
        },
        spacing,
    )
}

/// As many groups as there are colours, spread evenly, and a remark if some are left out.
fn within_palette<T>(groups: Vec<T>) -> (Vec<T>, String) {
    let (count, most) = (groups.len(), PALETTE.len());
    let kept = |position: &usize| {
        count <= most || (0..most).any(|pick| pick * (count - 1) / (most - 1) == *position)
    };
    let remark = if count > most {
        format!(" {most} of {count} groups are drawn.")
    } else {
        String::new()
    };
    (
        groups
            .into_iter()
            .enumerate()
            .filter(|(position, _)| kept(position))
            .map(|(_, group)| group)
            .collect(),
        remark,
    )
}

fn curves(result: &SweepResult, title: &str, shown: [Shown; 2]) -> Figure {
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
            layers.extend(marks(&points, xs.is_some(), colour, legend));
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

/// A curve with a band along a number, or dots with whiskers beside names.
fn marks(
    points: &[(f64, Estimate)],
    along_number: bool,
    colour: Colour,
    legend: String,
) -> [Layer; 2] {
    if along_number {
        let band = Mark::Band(
            points
                .iter()
                .map(|&(x, y)| (x, y.low(), y.high()))
                .collect(),
        );
        return [
            band.with(colour, ""),
            Mark::Curve(points.iter().map(|&(x, y)| (x, y.mean)).collect()).with(colour, legend),
        ];
    }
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

/// From pale to dark blue, so that it also reads in grey.
fn shade(share: f64) -> Colour {
    let mix = |pale: f64, dark: f64| (pale + (dark - pale) * share) as u8;
    Colour(mix(236.0, 8.0), mix(244.0, 60.0), mix(251.0, 125.0))
}

fn heat_map(result: &SweepResult) -> Option<Figure> {
    let mut numeric = (0..result.axes.len())
        .filter(|&axis| result.axes[axis].magnitudes().iter().flatten().count() > 1);
    let (across, up) = (numeric.next()?, numeric.next()?);
    let points = result.grouped(|axis| axis != across && axis != up).pop()?;
    let roomy = result.axes[across].values.len() <= 8 && result.axes[up].values.len() <= 20;
    let panel = |(name, title): Shown| {
        let cells: Vec<(Point, f64)> = points
            .iter()
            .filter_map(|point| {
                Some((
                    (point.choices[across] as f64, point.choices[up] as f64),
                    result.figure(point, name)?.mean,
                ))
            })
            .collect();
        let (low, high) = cells
            .iter()
            .fold((f64::INFINITY, 0.0_f64), |(low, high), cell| {
                (low.min(cell.1), high.max(cell.1))
            });
        let mut layers = Vec::new();
        for &((x, y), value) in &cells {
            let share = if high > low {
                (value - low) / (high - low)
            } else {
                0.0
            };
            layers.push(
                Mark::Boxes(vec![[(x - 0.5, y - 0.5), (x + 0.5, y + 0.5)]]).with(shade(share), ""),
            );
            layers.extend(roomy.then(|| {
                Mark::Values(vec![((x, y), number(value))]).with(
                    if share > 0.55 {
                        Colour(255, 255, 255)
                    } else {
                        INK
                    },
                    "",
                )
            }));
        }
        let named = |axis: usize| {
            Axis::new(
                label(&result.axes[axis]),
                Spacing::Names(result.axes[axis].values.clone()),
            )
        };
        Panel::new(named(across), named(up), layers).titled(format!(
            "{title}: {} (pale) to {} (dark)",
            number(low.min(high)),
            number(high)
        ))
    };
    let fixed = result.describe(points[0], |axis| axis != across && axis != up);
    let subtitle = format!(
        "Means of {} replications{}{fixed}.",
        result.replications,
        if fixed.is_empty() { "" } else { ", at " }
    );
    Some(Figure::new(
        "Max delay and stoppages over two fields",
        subtitle,
        [MEAN, STOPPAGES].map(panel).into(),
    ))
}

/// The points that no other beats in both, by rising x.
fn pareto_front(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut lowest = f64::INFINITY;
    points.retain(|&(_, y)| {
        y < lowest && {
            lowest = y;
            true
        }
    });
    points
}

fn trade_off(result: &SweepResult) -> Figure {
    // Settings compete only under the same conditions.
    let has_settings = result.axes.iter().any(|axis| !axis.is_condition());
    let is_shared = |axis: usize| has_settings && result.axes[axis].is_condition();
    let (groups, remark) = within_palette(result.grouped(is_shared));
    let place = |point: &PointResult| {
        Some((
            result.figure(point, "stoppages.per_member_hour")?.mean,
            result.figure(point, MEAN.0)?.mean,
        ))
    };
    let (mut layers, mut notes) = (Vec::new(), Vec::new());
    for (group, colour) in groups.iter().zip(PALETTE) {
        let points: Vec<Point> = group.iter().filter_map(|point| place(point)).collect();
        let name = |point: &PointResult| {
            result
                .values(&point.choices)
                .enumerate()
                .filter(|&(axis, _)| !is_shared(axis))
                .map(|(_, value)| value)
                .collect::<Vec<_>>()
                .join(", ")
        };
        notes.push(
            Mark::Notes(
                group
                    .iter()
                    .filter(|_| group.len() <= 24)
                    .filter_map(|point| Some((place(point)?, name(point))))
                    .collect(),
            )
            .with(INK, ""),
        );
        layers.push(Mark::Dots(points.clone(), 2.7).with(colour, ""));
        layers.push(
            Mark::Curve(pareto_front(points)).with(colour, result.describe(group[0], is_shared)),
        );
    }
    layers.extend(notes);
    let x = scaled(
        "Stoppages per member and hour",
        spacing(
            result.points.iter().filter_map(place).map(|point| point.0),
            10.0,
            Spacing::Linear,
        ),
    );
    let subtitle = format!(
        "Lines join the Pareto front: the settings that no other beats on both means.{remark}"
    );
    Figure::new(
        "Max delay against stoppages",
        subtitle,
        vec![Panel::new(x, Axis::new(MEAN.1, Spacing::Linear), layers)],
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_front_holds_just_the_unbeaten_points() {
        let points = vec![
            (3.0, 1.0),
            (1.0, 6.0),
            (1.0, 5.0),
            (2.0, 5.0),
            (2.5, 2.0),
            (4.0, 1.5),
        ];
        assert_eq!(
            super::pareto_front(points),
            [(1.0, 5.0), (2.5, 2.0), (3.0, 1.0)]
        );
    }
}
