//! The mean of a metric, in the unit in which people read it.

use super::text::{estimate_within, number};
use super::words::Quantity;
use crate::experiment::{Estimate, Measured};
use crate::session::{Unit, metric_unit};

pub(super) fn in_its_unit(estimate: Option<Estimate>, metric: &str) -> Option<Estimate> {
    let factor = Quantity::of_metric(metric).factor();
    estimate.map(|estimate| Estimate {
        mean: factor * estimate.mean,
        ci95: estimate.ci95.map(|half| factor * half),
    })
}

/// No metric is negative, and no share is above 100%. An interval is cut off at these limits.
pub(super) fn possible_values(metric: &str) -> std::ops::RangeInclusive<f64> {
    0.0..=if metric_unit(metric) == Some(Unit::Share) {
        100.0
    } else {
        f64::INFINITY
    }
}

/// The mean with its interval. Several runs that counted no event do not get an interval of ± 0.
pub(super) fn mean_cell(measured: &impl Measured, metric: &str) -> String {
    match measured.upper_limit_if_unseen(metric) {
        Some(limit) => format!("0 (0 to {})", number(limit)),
        None if measured.unseen(metric).is_some() => "none seen".to_owned(),
        None => estimate_within(
            in_its_unit(measured.estimate(metric), metric),
            possible_values(metric),
        ),
    }
}
