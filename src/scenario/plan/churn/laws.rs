//! The laws of lifetimes and gaps, and the rate over time.

use std::sync::Arc;

use crate::churn::{Law, RateProfile, Shape};
use crate::input::{InputError, Result, read_samples};
use crate::scenario::plan::Checker;
use crate::scenario::spec::{NumberOrName, RateSpec, ShapeSpec};

const MOST_RATE_FACTOR: f64 = 1e6;

impl Checker<'_> {
    /// The law, with the mean in seconds that it has of its own if it comes from samples.
    pub(super) fn law(&mut self, path: &str, spec: &ShapeSpec) -> Result<(Law, Option<f64>)> {
        let shape_path = format!("{path}.shape");
        let shape = match *spec {
            ShapeSpec::Exponential => Shape::Exponential,
            ShapeSpec::Constant => Shape::Uniform(0.0),
            ShapeSpec::Weibull { shape } => {
                Shape::Weibull(self.within(&shape_path, shape, 0.1..=1000.0)?)
            }
            ShapeSpec::Gamma { shape } => {
                Shape::Gamma(self.within(&shape_path, shape, 0.01..=1e6)?)
            }
            ShapeSpec::LogNormal { sigma } => {
                Shape::LogNormal(self.within(&format!("{path}.sigma"), sigma, 0.0..=5.0)?)
            }
            ShapeSpec::Uniform { spread } => {
                Shape::Uniform(self.within(&format!("{path}.spread"), spread, 0.0..=1.0)?)
            }
            ShapeSpec::Pareto { shape } => {
                self.require(
                    shape > 1.0,
                    &shape_path,
                    format!("a Pareto law of shape {shape} has no mean"),
                    "give a shape above 1",
                )?;
                Shape::Pareto(self.within(&shape_path, shape, 1.0..=1000.0)?)
            }
            ShapeSpec::Empirical {
                ref file,
                ref column,
            } => {
                let column = column.as_ref().map(NumberOrName::text);
                let loaded = self.read(
                    path,
                    file,
                    format!("samples {column:?}"),
                    |file, notices| Ok(Arc::new(read_samples(file, column.as_deref(), notices)?)),
                )?;
                Shape::Samples(loaded.value.clone())
            }
        };
        let law = Law::new(shape).ok_or_else(|| {
            self.scenario.blame(
                path,
                InputError::new("the law has no mean", "choose a less extreme shape"),
            )
        })?;
        let own_mean = if let Law::Samples { mean, .. } = law {
            Some(mean)
        } else {
            None
        };
        Ok((law, own_mean))
    }

    pub(super) fn rate(&self, spec: &RateSpec) -> Result<RateProfile> {
        Ok(match spec {
            RateSpec::Constant => RateProfile::Constant,
            RateSpec::FlashCrowd {
                at,
                lasting,
                factor,
            } => {
                let factor = self.within("churn.rate.factor", *factor, 0.0..=MOST_RATE_FACTOR)?;
                RateProfile::steps([
                    (at.seconds(), factor),
                    (at.seconds() + lasting.seconds(), 1.0),
                ])
            }
            RateSpec::Daily(daily) => {
                self.require(
                    daily.period.0 > 0,
                    "churn.rate.period",
                    "the period is zero",
                    "give a time such as \"24h\"",
                )?;
                RateProfile::Wave {
                    swing: self.within("churn.rate.swing", daily.swing, 0.0..=1.0)?,
                    period: daily.period.seconds(),
                    peak: daily.peak_at.seconds(),
                }
            }
            RateSpec::Steps(steps) => {
                self.require(
                    steps.is_sorted_by(|a, b| a.at < b.at),
                    "churn.rate",
                    "the steps are not in order of time",
                    "list them with rising `at`",
                )?;
                steps.iter().try_for_each(|step| {
                    self.within("churn.rate", step.factor, 0.0..=MOST_RATE_FACTOR)
                        .map(drop)
                })?;
                RateProfile::steps(steps.iter().map(|step| (step.at.seconds(), step.factor)))
            }
        })
    }
}
