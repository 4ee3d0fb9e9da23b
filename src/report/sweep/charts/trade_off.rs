//! Max delay against stoppages, with the Pareto front.

use super::{MEAN, scaled, spacing, within_palette};
use crate::experiment::sweep::{PointResult, SweepResult};
use crate::report::chart::{Axis, Figure, INK, Mark, PALETTE, Panel, Point, Spacing};
use crate::report::text::percent;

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

pub(super) fn trade_off(result: &SweepResult) -> Figure {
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
        let starves = |point: &PointResult| has_settings && result.starves(point, group);
        let contenders = group
            .iter()
            .filter(|point| !starves(point))
            .filter_map(|point| place(point));
        let front = pareto_front(contenders.collect());
        // Points that coincide, as where a varied field does not exist, are named by what they share.
        let twins = |point: &PointResult| {
            group
                .iter()
                .filter(|other| place(other) == place(point))
                .collect::<Vec<_>>()
        };
        let name = |point: &PointResult| {
            let twins = twins(point);
            let is_telling = |axis: usize| {
                !is_shared(axis)
                    && twins
                        .iter()
                        .all(|twin| twin.choices[axis] == point.choices[axis])
            };
            let values = result
                .values(&point.choices)
                .enumerate()
                .filter(|&(axis, _)| is_telling(axis));
            let name = match values.map(|(_, value)| value).collect::<Vec<_>>() {
                shared if shared.is_empty() && twins.len() > 1 => {
                    format!("{} settings alike", twins.len())
                }
                shared => shared.join(", "),
            };
            match result
                .figure(point, "served_share")
                .filter(|_| starves(point))
            {
                Some(served) => format!("{name} (serves {})", percent(served.mean)),
                None => name,
            }
        };
        notes.push(
            Mark::Notes(
                group
                    .iter()
                    .filter(|point| group.len() <= 24 && twins(point)[0].choices == point.choices)
                    .filter_map(|point| Some((place(point)?, name(point))))
                    .collect(),
            )
            .with(INK, ""),
        );
        layers.push(Mark::Dots(points, 2.7).with(colour, ""));
        layers.push(Mark::Line(front).with(colour, result.describe(group[0], is_shared)));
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
        "Lines join the Pareto front: of the settings that serve as many, those unbeaten on both means.{remark}"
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
