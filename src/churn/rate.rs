//! Arrival rates that vary over time.
//!
//! Arrivals are drawn at the base rate and the clock is then stretched, which keeps the law of the
//! gaps whatever it is. Thinning would do so only for exponential gaps.

use std::f64::consts::TAU;

/// A factor on the base rate, as a function of seconds.
#[derive(Clone, Debug)]
pub(crate) enum RateProfile {
    Constant,
    Steps(Vec<Step>),
    /// `1 + swing * cos(2π (t - peak) / period)`.
    Wave {
        swing: f64,
        period: f64,
        peak: f64,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    start: f64,
    base_seconds: f64,
    factor: f64,
}

impl RateProfile {
    /// From the rising times at which the factor changes; it is one before the first.
    pub(crate) fn steps(changes: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut last = Step {
            start: 0.0,
            base_seconds: 0.0,
            factor: 1.0,
        };
        let mut steps = vec![last];
        for (start, factor) in changes {
            let base_seconds = last.base_seconds + (start - last.start) * last.factor;
            last = Step {
                start,
                base_seconds,
                factor,
            };
            steps.push(last);
        }
        Self::Steps(steps)
    }

    /// Makes all of it happen so much later.
    pub(crate) fn postpone(&mut self, seconds: f64) {
        match self {
            Self::Constant => {}
            Self::Steps(steps) => {
                for step in &mut steps[1..] {
                    step.start += seconds;
                    step.base_seconds += seconds;
                }
            }
            Self::Wave { peak, .. } => *peak += seconds,
        }
    }

    pub(crate) fn peak_factor(&self) -> f64 {
        match self {
            Self::Constant => 1.0,
            Self::Steps(steps) => steps.iter().map(|step| step.factor).fold(1.0, f64::max),
            Self::Wave { swing, .. } => 1.0 + swing,
        }
    }

    /// The greatest factor before time zero. A wave has always been going on, and steps have not begun.
    pub(crate) fn past_peak_factor(&self) -> f64 {
        match self {
            Self::Constant | Self::Steps(_) => 1.0,
            Self::Wave { .. } => self.peak_factor(),
        }
    }

    /// The factor so many seconds before time zero.
    pub(super) fn past_factor(&self, seconds_ago: f64) -> f64 {
        match self {
            Self::Wave {
                swing,
                period,
                peak,
            } if seconds_ago.is_finite() => {
                1.0 + swing * (TAU * ((seconds_ago + peak) % period) / period).cos()
            }
            _ => 1.0,
        }
    }

    /// How long the base rate takes to bring as many arrivals as this one has by `seconds`.
    pub(crate) fn base_seconds(&self, seconds: f64) -> f64 {
        match self {
            Self::Constant => seconds,
            Self::Steps(steps) => {
                let step = steps[steps.partition_point(|step| step.start <= seconds).max(1) - 1];
                step.base_seconds + (seconds - step.start) * step.factor
            }
            Self::Wave {
                swing,
                period,
                peak,
            } => {
                let sine = |at: f64| (TAU * (at - peak) / period).sin();
                seconds + swing * period / TAU * (sine(seconds) - sine(0.0))
            }
        }
    }

    /// The inverse of [`Self::base_seconds`]; infinite if the rate has dropped to zero for good.
    #[inline]
    pub(super) fn seconds(&self, base_seconds: f64) -> f64 {
        match self {
            Self::Constant => base_seconds,
            Self::Steps(steps) => {
                let step =
                    steps[steps.partition_point(|step| step.base_seconds <= base_seconds) - 1];
                if step.factor == 0.0 {
                    return f64::INFINITY;
                }
                step.start + (base_seconds - step.base_seconds) / step.factor
            }
            Self::Wave { period, .. } => {
                let (mut early, mut late) = (base_seconds - period, base_seconds + period);
                for _ in 0..52 {
                    let middle = (early + late) / 2.0;
                    if self.base_seconds(middle) < base_seconds {
                        early = middle;
                    } else {
                        late = middle;
                    }
                }
                late
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_stretch_the_clock() {
        let profile = RateProfile::steps([(10.0, 5.0), (12.0, 0.0), (20.0, 1.0), (30.0, 0.0)]);
        assert_eq!(profile.base_seconds(25.0), 25.0);
        assert_eq!(
            [5.0, 15.0, 21.0, 31.0].map(|base| profile.seconds(base)),
            [5.0, 11.0, 21.0, f64::INFINITY]
        );
    }

    #[test]
    fn a_wave_is_busiest_at_its_peak_and_inverts() {
        let wave = RateProfile::Wave {
            swing: 0.5,
            period: 100.0,
            peak: 30.0,
        };
        let rate = |at: f64| (wave.base_seconds(at + 0.01) - wave.base_seconds(at - 0.01)) / 0.02;
        assert!((rate(30.0) - 1.5).abs() < 1e-6 && (rate(80.0) - 0.5).abs() < 1e-6);
        assert!((wave.seconds(wave.base_seconds(171.0)) - 171.0).abs() < 1e-9);
    }
}
