//! Distributions of lifetimes and of gaps between arrivals, each scaled to a mean of one.

use std::sync::Arc;

use rand::RngExt;
use rand_distr::weighted::WeightedIndex;
use rand_distr::{Distribution, Exp1, Gamma, LogNormal, Pareto, Weibull};
use statrs::function::gamma::gamma;

use crate::random::Random;

/// A distribution's form, without its scale.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Exponential,
    Weibull(f64),
    Pareto(f64),
    LogNormal(f64),
    Gamma(f64),
    /// Uniform between one minus and one plus this spread.
    Uniform(f64),
    Samples(Arc<Vec<f64>>),
}

/// A sampler with mean one. Each variant also holds the law weighted by length, which is the law
/// of the interval that covers a given instant.
#[derive(Clone, Debug)]
pub(crate) enum Law {
    Exponential,
    Weibull {
        plain: Weibull<f64>,
        covering: Gamma<f64>,
        scale: f64,
        shape: f64,
    },
    Pareto {
        plain: Pareto<f64>,
        covering: Pareto<f64>,
    },
    LogNormal {
        plain: LogNormal<f64>,
        covering: LogNormal<f64>,
    },
    Gamma {
        plain: Gamma<f64>,
        covering: Gamma<f64>,
    },
    Uniform {
        spread: f64,
    },
    Samples {
        values: Arc<Vec<f64>>,
        covering: WeightedIndex<f64>,
        mean: f64,
    },
}

impl Law {
    /// `None` if the shape has no positive, finite mean.
    pub(crate) fn new(shape: Shape) -> Option<Self> {
        Some(match shape {
            Shape::Exponential => Self::Exponential,
            Shape::Weibull(shape) => {
                let scale = 1.0 / gamma(1.0 + 1.0 / shape);
                let plain = Weibull::new(scale, shape).ok()?;
                let covering = Gamma::new(1.0 + 1.0 / shape, 1.0).ok()?;
                Self::Weibull {
                    plain,
                    covering,
                    scale,
                    shape,
                }
            }
            Shape::Pareto(shape) => {
                let least = (shape - 1.0) / shape;
                let plain = Pareto::new(least, shape).ok()?;
                Self::Pareto {
                    plain,
                    covering: Pareto::new(least, shape - 1.0).ok()?,
                }
            }
            Shape::LogNormal(sigma) => Self::LogNormal {
                plain: LogNormal::new(-sigma * sigma / 2.0, sigma).ok()?,
                covering: LogNormal::new(sigma * sigma / 2.0, sigma).ok()?,
            },
            Shape::Gamma(shape) => Self::Gamma {
                plain: Gamma::new(shape, 1.0 / shape).ok()?,
                covering: Gamma::new(shape + 1.0, 1.0 / shape).ok()?,
            },
            Shape::Uniform(spread) => Self::Uniform { spread },
            Shape::Samples(values) => Self::Samples {
                covering: WeightedIndex::new(values.iter()).ok()?,
                mean: values.iter().sum::<f64>() / values.len() as f64,
                values,
            },
        })
    }

    #[inline]
    pub(crate) fn draw(&self, random: &mut Random) -> f64 {
        match self {
            Self::Exponential => Exp1.sample(random),
            Self::Weibull { plain, .. } => plain.sample(random),
            Self::Pareto { plain, .. } => plain.sample(random),
            Self::LogNormal { plain, .. } => plain.sample(random),
            Self::Gamma { plain, .. } => plain.sample(random),
            Self::Uniform { spread } => 1.0 + spread * (2.0 * random.random::<f64>() - 1.0),
            Self::Samples { values, mean, .. } => {
                values[random.random_range(0..values.len())] / mean
            }
        }
    }

    /// The part already gone and the part still left of an interval under way in the steady state.
    pub(crate) fn draw_under_way(&self, random: &mut Random) -> (f64, f64) {
        let length = match self {
            Self::Exponential => self.draw(random) + self.draw(random),
            Self::Weibull {
                covering,
                scale,
                shape,
                ..
            } => scale * covering.sample(random).powf(1.0 / shape),
            Self::Pareto { covering, .. } => covering.sample(random),
            Self::LogNormal { covering, .. } => covering.sample(random),
            Self::Gamma { covering, .. } => covering.sample(random),
            Self::Uniform { spread } => {
                ((1.0 - spread).powi(2) + 4.0 * spread * random.random::<f64>()).sqrt()
            }
            Self::Samples {
                values,
                covering,
                mean,
            } => values[covering.sample(random)] / mean,
        }
        .min(f64::MAX);
        let gone: f64 = random.random();
        (length * gone, length * (1.0 - gone))
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{self as closed, ContinuousCDF};

    use super::*;
    use crate::random::RandomStream;

    const DRAWS: usize = 200_000;

    type Cdf = Box<dyn Fn(f64) -> f64>;

    fn closed_forms() -> Vec<(Shape, Cdf)> {
        let log_normal = closed::LogNormal::new(-0.5, 1.0).unwrap();
        vec![
            (Shape::Exponential, Box::new(|x| 1.0 - (-x).exp())),
            // Gamma(1 + 1/0.5) = 2, so the scale is a half.
            (
                Shape::Weibull(0.5),
                Box::new(|x| 1.0 - (-(2.0 * x).sqrt()).exp()),
            ),
            (
                Shape::Pareto(2.5),
                Box::new(|x| 1.0 - (0.6 / x.max(0.6)).powf(2.5)),
            ),
            (Shape::LogNormal(1.0), Box::new(move |x| log_normal.cdf(x))),
            (
                Shape::Gamma(2.0),
                Box::new(|x| 1.0 - (-2.0 * x).exp() * (1.0 + 2.0 * x)),
            ),
            (Shape::Uniform(0.5), Box::new(|x| (x - 0.5).clamp(0.0, 1.0))),
        ]
    }

    fn sorted(mut draw: impl FnMut(&mut Random) -> f64) -> Vec<f64> {
        let mut random = RandomStream::Lifetimes.random(1);
        let mut values: Vec<f64> = (0..DRAWS).map(|_| draw(&mut random)).collect();
        values.sort_by(f64::total_cmp);
        values
    }

    #[test]
    fn means_and_quantiles_match_the_closed_forms() {
        for (shape, cdf) in closed_forms() {
            let law = Law::new(shape.clone()).unwrap();
            let values = sorted(|random| law.draw(random));
            let mean = values.iter().sum::<f64>() / DRAWS as f64;
            assert!((mean - 1.0).abs() < 0.02, "{shape:?}: mean {mean}");
            for share in [0.1, 0.5, 0.9, 0.99] {
                let reached = cdf(values[(share * DRAWS as f64) as usize]);
                assert!(
                    (reached - share).abs() < 0.005,
                    "{shape:?} at {share}: {reached}"
                );
            }
        }
    }

    #[test]
    fn residuals_follow_the_integral_of_the_survival_function() {
        for (shape, cdf) in closed_forms() {
            let law = Law::new(shape.clone()).unwrap();
            let values = sorted(|random| law.draw_under_way(random).1);
            for share in [0.1, 0.5, 0.9] {
                let step = values[(share * DRAWS as f64) as usize] / 2000.0;
                let reached: f64 = (0..2000)
                    .map(|i| (1.0 - cdf((f64::from(i) + 0.5) * step)) * step)
                    .sum();
                assert!(
                    (reached - share).abs() < 0.005,
                    "{shape:?} at {share}: {reached}"
                );
            }
        }
    }

    #[test]
    fn samples_keep_their_proportions() {
        let law = Law::new(Shape::Samples(Arc::new(vec![10.0, 30.0]))).unwrap();
        let values = sorted(|random| law.draw(random));
        assert_eq!(
            (values[DRAWS * 49 / 100], values[DRAWS * 51 / 100]),
            (0.5, 1.5)
        );
        // The mean residual is E[x²] / 2 = (0.25 + 2.25) / 4.
        let residual = sorted(|random| law.draw_under_way(random).1)
            .iter()
            .sum::<f64>()
            / DRAWS as f64;
        assert!((residual - 0.625).abs() < 0.005, "{residual}");
    }
}
