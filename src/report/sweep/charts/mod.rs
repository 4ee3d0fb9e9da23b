//! Curves, a heat map and the trade-off, as far as the axes of a sweep allow.

mod curves;
mod heat_map;
mod trade_off;

use crate::experiment::sweep::{self, SweepResult};
use crate::report::chart::{Axis, Figure, PALETTE, Spacing};
use curves::curves;
use heat_map::heat_map;
use trade_off::trade_off;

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
