//! A steady rise or fall in the course of one run, found by batch means.
//!
//! A tree wanders even in its steady state, and neighbouring batches are not independent. So a trend
//! counts only if it is both far beyond the scatter about it and large.

use std::fmt;

use crate::scenario::{Plan, ShortWarmUp};
use crate::session::TraceRow;

const BATCHES: usize = 12;
/// The slope, in its standard errors.
const LEAST_T: f64 = 8.0;
/// The least ratio between the first third of the run and the last that counts as a trend.
const LEAST_RATIO: f64 = 1.3;
/// A smaller audience changes by such a ratio by chance.
const LEAST_MEMBERS: f64 = 30.0;

type Metric = (&'static str, fn(&TraceRow) -> f64);

const METRICS: [Metric; 3] = [
    ("the population", |row| row.members),
    ("the max delay in ms", |row| row.max_delay_ms),
    ("the rate of stoppages an hour", |row| {
        let stoppages = row.stoppages_departure + row.stoppages_reconstruction;
        stoppages as f64 * 3600.0 / (row.end_s - row.time_s)
    }),
];

/// What a plan knows of drift, kept until its run has ended.
pub(crate) struct DriftWatch {
    short_warm_up: Option<ShortWarmUp>,
    remedy_for_trend: Option<&'static str>,
}

impl DriftWatch {
    pub(crate) fn new(plan: &Plan) -> Self {
        Self {
            short_warm_up: plan.short_warm_up(),
            remedy_for_trend: plan.remedy_for_trend(),
        }
    }

    pub(crate) fn notice(&self, trace: &[TraceRow]) -> Option<String> {
        let trend = || {
            Some(format!(
                "{}; {}",
                Trend::in_trace(trace)?,
                self.remedy_for_trend?
            ))
        };
        self.short_warm_up
            .map(|short| short.notice(""))
            .or_else(trend)
    }
}

struct Trend {
    metric: &'static str,
    early: f64,
    late: f64,
}

impl Trend {
    fn in_trace(trace: &[TraceRow]) -> Option<Self> {
        if trace.len() < BATCHES || trace.iter().all(|row| row.members < LEAST_MEMBERS) {
            return None;
        }
        METRICS.into_iter().find_map(|(metric, value)| {
            let means: [f64; BATCHES] = std::array::from_fn(|batch| {
                let rows =
                    &trace[batch * trace.len() / BATCHES..(batch + 1) * trace.len() / BATCHES];
                mean(&rows.iter().map(value).collect::<Vec<_>>())
            });
            let (early, late) = (mean(&means[..BATCHES / 3]), mean(&means[2 * BATCHES / 3..]));
            let is_large = early.max(late) > LEAST_RATIO * early.min(late);
            (is_large && slope_t(&means).abs() > LEAST_T).then_some(Self {
                metric,
                early,
                late,
            })
        })
    }
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The least-squares slope of evenly spaced values, over its standard error.
fn slope_t(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let level = mean(values);
    let centred = || {
        (0..)
            .zip(values)
            .map(|(x, y)| (f64::from(x) - (count - 1.0) / 2.0, y - level))
    };
    let spread: f64 = centred().map(|(x, _)| x * x).sum();
    let slope = centred().map(|(x, y)| x * y).sum::<f64>() / spread;
    let scatter: f64 = centred().map(|(x, y)| (y - slope * x).powi(2)).sum();
    slope / (scatter / (count - 2.0) / spread).sqrt()
}

impl fmt::Display for Trend {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "the results are still drifting: {} goes from {:.0} in the first third of the run to {:.0} in the last",
            self.metric, self.early, self.late
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn the_slope_matches_a_regression_by_hand() {
        // A slope of 0.8, residuals whose squares sum to 1.8, and 5 as the sum of squares of x.
        let expected = 0.8 / (1.8_f64 / 2.0 / 5.0).sqrt();
        assert!((slope_t(&[1.0, 3.0, 2.0, 4.0]) - expected).abs() < 1e-12);
    }

    #[test]
    fn a_growing_session_is_noticed_and_a_steady_one_seldom() {
        let alarms = |fields: &str| {
            let has_trend = |seed: &u64| {
                let text = format!("(seed: {seed}, reconstruction: Off, {fields})");
                let report = Scenario::from_ron(&text).unwrap().model().unwrap().run();
                Trend::in_trace(&report.trace).is_some()
            };
            (0..100).filter(has_trend).count()
        };
        let growing =
            r#"churn: Arrivals(mean_lifetime: "1h", mean_gap: "20s", initial_members: 0)"#;
        assert!(alarms(growing) >= 95);
        for rate in [0.025, 0.2] {
            assert!(
                alarms(&format!(
                    "warm_up: Auto, churn: Steady(joins_per_second: {rate})"
                )) <= 3
            );
        }
    }
}
