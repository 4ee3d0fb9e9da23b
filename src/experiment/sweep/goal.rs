//! A goal, and the setting that meets it with the fewest stoppages.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{PointResult, SweepResult, figure_names};
use crate::experiment::Estimate;
use crate::input::{InputError, Result, nearest_name, quoted};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Goal {
    pub figure: String,
    pub at_most: bool,
    pub limit: f64,
}

/// The answer under one set of conditions, such as one churn rate.
pub(crate) struct Advice<'a> {
    /// The best setting that meets the goal or, if none does, the closest. `None` if none has figures.
    pub point: Option<&'a PointResult>,
    pub meets: bool,
    /// The setting that would have won by serving fewer.
    pub passed_over: Option<&'a PointResult>,
    /// A setting has no figures, and might have been better.
    pub incomplete: bool,
    /// Any point under these conditions.
    pub conditions: &'a PointResult,
}

impl Goal {
    /// `max_delay_ms.p95 <= 180`, or in words: `p95 max delay at most 180 ms`.
    pub(super) fn parse(text: &str) -> Result<Self> {
        let fault = |problem: String, remedy: String| {
            InputError::new(problem, remedy).at(format!("goal {}", quoted(text)))
        };
        let form = || {
            "write a figure, <= or >=, and a number in the figure's unit, as in \"max_delay_ms.p95 <= 180\"".to_owned()
        };
        let lower = text.to_lowercase();
        let split = [
            ("<=", true),
            ("at most", true),
            (">=", false),
            ("at least", false),
        ]
        .into_iter()
        .find_map(|(sign, at_most)| Some((lower.split_once(sign)?, at_most)));
        let ((name, limit), at_most) =
            split.ok_or_else(
                || match text.chars().find(|sign| matches!(sign, '<' | '>')) {
                    Some(sign) => fault(
                        format!("a goal includes its limit, so it takes no `{sign}`"),
                        format!("write `{sign}=` in its place"),
                    ),
                    None => fault("there is no comparison".to_owned(), form()),
                },
            )?;
        let words = |name: &str| -> BTreeSet<String> {
            name.split([' ', '_', '.'])
                .filter(|word| !["", "ms"].contains(word))
                .map(str::to_owned)
                .collect()
        };
        let names = figure_names();
        let Some(figure) = names.iter().find(|known| words(known) == words(name)) else {
            let remedy = nearest_name(name.trim(), names.iter().map(String::as_str)).map_or_else(
                || format!("the figures are {}", names.join(", ")),
                |name| format!("did you mean `{name}`?"),
            );
            return Err(fault(
                format!("there is no figure {}", quoted(name.trim())),
                remedy,
            ));
        };
        let number = limit
            .trim()
            .strip_suffix("ms")
            .filter(|_| figure.contains("_ms"))
            .unwrap_or(limit)
            .trim();
        let limit = number.parse().ok().filter(|limit: &f64| limit.is_finite());
        Ok(Self {
            figure: figure.clone(),
            at_most,
            limit: limit
                .ok_or_else(|| fault(format!("{} is not a number", quoted(number)), form()))?,
        })
    }

    /// How far the worse end of the interval is on the wrong side of the limit.
    fn shortfall(&self, estimate: Estimate) -> f64 {
        if self.at_most {
            estimate.high() - self.limit
        } else {
            self.limit - estimate.low()
        }
    }

    pub(crate) fn advice<'a>(&self, result: &'a SweepResult) -> Vec<Advice<'a>> {
        let groups = result.grouped(|axis| result.axes[axis].is_condition());
        groups
            .iter()
            .map(|points| self.advise(result, points))
            .collect()
    }

    /// Members who are cut off have no delay, and long outages merge into few stoppages. So only
    /// settings that serve about as many as any other compete.
    fn advise<'a>(&self, result: &SweepResult, points: &[&'a PointResult]) -> Advice<'a> {
        let entry = |&point: &&'a PointResult| {
            Some(Entry {
                point,
                shortfall: self.shortfall(result.figure(point, &self.figure)?),
                stoppages: result.figure(point, "stoppages.total")?.mean,
                unserved: 1.0 - result.figure(point, "served_share")?.mean,
            })
        };
        let mut entries: Vec<Entry<'a>> = points.iter().filter_map(entry).collect();
        let incomplete = entries.len() < points.len();
        entries.sort_by(|a, b| {
            a.rank()
                .partial_cmp(&b.rank())
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let favourite = entries.first().map(|entry| entry.point);
        entries.retain(|entry| !result.starves(entry.point, points));
        let meeting = entries.iter().filter(|entry| entry.meets());
        let least_unserved = meeting
            .map(|entry| entry.unserved)
            .fold(f64::INFINITY, f64::min);
        let best = entries
            .iter()
            .find(|entry| entry.unserved <= least_unserved * UNSERVED_TOLERANCE);
        Advice {
            point: best.map(|best| best.point),
            meets: best.is_some_and(Entry::meets),
            passed_over: favourite
                .filter(|&point| best.is_none_or(|best| !std::ptr::eq(best.point, point))),
            incomplete,
            conditions: points[0],
        }
    }
}

/// Among the settings that meet a goal, one may leave this much more member-time unserved than another.
const UNSERVED_TOLERANCE: f64 = 1.1;

struct Entry<'a> {
    point: &'a PointResult,
    shortfall: f64,
    stoppages: f64,
    unserved: f64,
}

impl Entry<'_> {
    fn meets(&self) -> bool {
        self.shortfall <= 0.0
    }

    fn rank(&self) -> [f64; 3] {
        [self.shortfall.max(0.0), self.stoppages, self.shortfall]
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} {} {}",
            self.figure,
            if self.at_most { "at most" } else { "at least" },
            self.limit
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::sweep::Axis;

    #[test]
    fn the_interval_must_meet_the_goal_and_stoppages_break_the_tie() {
        let goal = Goal::parse("p95 max delay at most 180 ms").unwrap();
        assert_eq!(Goal::parse("max_delay_ms.p95<=180"), Ok(goal.clone()));
        let axis = |path: &str, values: &[&str]| Axis {
            path: path.into(),
            values: values.iter().map(|&value| value.into()).collect(),
        };
        let delays = [
            (150.0, 900.0),
            (170.0, 500.0),
            (178.0, 100.0),
            (190.0, 900.0),
            (181.0, 500.0),
            (250.0, 100.0),
        ];
        let point = |(number, (delay, stoppages)): (usize, (f64, f64))| PointResult {
            choices: vec![number / 3, number % 3],
            runs: 5,
            failed: 0,
            figures: [delay, stoppages, 1.0]
                .map(|mean| {
                    Some(Estimate {
                        mean,
                        ci95: Some(5.0),
                    })
                })
                .to_vec(),
            baseline: None,
            differences: Vec::new(),
        };
        let result = SweepResult {
            format_version: 1,
            axes: vec![
                axis("churn.joins_per_second", &["1", "2"]),
                axis("reconstruction.every", &["10s", "30s", "90s"]),
            ],
            replications: 5,
            goal: None,
            figure_names: vec![
                "max_delay_ms.p95".into(),
                "stoppages.total".into(),
                "served_share".into(),
            ],
            points: delays.into_iter().enumerate().map(point).collect(),
        };
        let answers: Vec<_> = goal
            .advice(&result)
            .iter()
            .map(|advice| (advice.meets, advice.point.unwrap().choices[1]))
            .collect();
        assert_eq!(answers, [(true, 1), (false, 1)]);
    }
}
