//! Time along a chart.

use crate::report::chart::{Axis, Spacing};
use crate::session::TraceRow;

/// The time axis, and the seconds in its unit.
pub(super) fn time_axis(trace: &[TraceRow]) -> (Axis, f64) {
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

pub(super) fn middle(row: &TraceRow) -> f64 {
    (row.time_s + row.end_s) / 2.0
}
