//! Two figures over two numeric fields.

use super::{MEAN, STOPPAGES, Shown, label};
use crate::experiment::sweep::SweepResult;
use crate::report::chart::{Axis, Colour, Figure, INK, Mark, Panel, Point, Spacing};
use crate::report::text::number;

/// From pale to dark blue, so that it also reads in grey.
fn shade(share: f64) -> Colour {
    let mix = |pale: f64, dark: f64| (pale + (dark - pale) * share) as u8;
    Colour(mix(236.0, 8.0), mix(244.0, 60.0), mix(251.0, 125.0))
}

pub(super) fn heat_map(result: &SweepResult) -> Option<Figure> {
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
