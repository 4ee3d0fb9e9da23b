//! The churn's fields, and the size of the run that they ask for.

use std::path::PathBuf;
use std::sync::Arc;

use super::Planner;
use crate::churn::{Action, Churn, DegreeLaw, Law, RateProfile, RenewalPlan, ReplayPlan, Shape};
use crate::input::{InputError, Result, TraceFacts, limits, read_samples, read_trace};
use crate::scenario::Span;
use crate::scenario::registry::Choice;
use crate::scenario::spec::{
    ArrivalsSpec, ChurnSpec, DegreeSpec, NumberOrName, RateSpec, ShapeSpec, SteadySpec, TraceSpec,
};
use crate::units::{SECOND, Time, time_to_seconds};

const MOST_RATE_FACTOR: f64 = 1e6;

pub(super) enum ChurnPlan {
    Renewal(Box<RenewalPlan>),
    Replay(ReplayPlan, PathBuf),
    Registered(Choice<dyn Churn>),
}

impl ChurnPlan {
    /// A trace's window, or else up to the whole second after its last event has been repaired.
    pub(super) fn natural_duration(&self, repair: Time) -> Time {
        match self {
            Self::Replay(plan, _) if plan.until < Time::MAX => plan.simulated(plan.until),
            Self::Replay(plan, _) => {
                (plan.simulated(plan.trace.end).saturating_add(repair) / SECOND + 1)
                    .saturating_mul(SECOND)
            }
            Self::Renewal(_) | Self::Registered(_) => 0,
        }
    }
}

impl Planner<'_> {
    pub(super) fn churn(&mut self, spec: &ChurnSpec) -> Result<ChurnPlan> {
        match spec {
            ChurnSpec::Steady(steady) => Ok(ChurnPlan::Renewal(Box::new(self.steady(steady)?))),
            ChurnSpec::Arrivals(arrivals) => {
                Ok(ChurnPlan::Renewal(Box::new(self.arrivals(arrivals)?)))
            }
            ChurnSpec::Trace(trace) => self.replay(trace),
            ChurnSpec::Registered(choice) => Ok(ChurnPlan::Registered(choice.clone())),
        }
    }

    fn steady(&mut self, spec: &SteadySpec) -> Result<RenewalPlan> {
        let members = self.within("churn.members", spec.members, 0..=limits::MEMBERS)?;
        let rate = self
            .within("churn.joins_per_second", spec.joins_per_second, 0.0..=1e7)?
            .abs();
        // With no members to keep up, nobody joins.
        let (mean_gap_s, mean_lifetime_s) = if members == 0 {
            (f64::INFINITY, f64::INFINITY)
        } else {
            (1.0 / rate, members as f64 / rate)
        };
        let (gaps, lifetimes) = (
            self.law("churn.gaps", &spec.gaps)?,
            self.law("churn.lifetime", &spec.lifetime)?,
        );
        for (name, own_mean, mean) in [
            ("gaps", gaps.1, mean_gap_s),
            ("lifetime", lifetimes.1, mean_lifetime_s),
        ] {
            self.notices.extend(own_mean.map(|own| format!("churn.{name}: Steady rescales the samples from a mean of {own:.3} s to {mean:.3} s; Arrivals takes them as they are")));
        }
        let profile = self.rate(&spec.rate)?;
        Ok(RenewalPlan {
            initial_members: members,
            past_rate: if rate > 0.0 {
                profile.clone()
            } else {
                RateProfile::Constant
            },
            mean_gap_s,
            gaps: gaps.0,
            rate: profile,
            mean_lifetime_s,
            lifetimes: lifetimes.0,
            degrees: self.degrees(&spec.degree)?,
            crash_share: self.crash_share(spec.crash_share)?,
        })
    }

    fn arrivals(&mut self, spec: &ArrivalsSpec) -> Result<RenewalPlan> {
        let (gaps, lifetimes) = (
            self.law("churn.gaps", &spec.gaps)?,
            self.law("churn.lifetime", &spec.lifetime)?,
        );
        let mean_gap_s = spec.mean_gap.map(Span::seconds).or(gaps.1).unwrap_or(5.0);
        let mean_lifetime_s = spec
            .mean_lifetime
            .map(Span::seconds)
            .or(lifetimes.1)
            .unwrap_or(500.0);
        self.require(
            mean_gap_s > 0.0,
            "churn.mean_gap",
            "the mean gap is zero",
            "give a time such as \"5s\"",
        )?;
        self.require(
            mean_lifetime_s > 0.0,
            "churn.mean_lifetime",
            "the mean lifetime is zero",
            "give a time such as \"10m\"",
        )?;
        let profile = self.rate(&spec.rate)?;
        Ok(RenewalPlan {
            past_rate: match spec.initial_members {
                Some(_) => RateProfile::Constant,
                None => profile.clone(),
            },
            initial_members: spec
                .initial_members
                .unwrap_or((mean_lifetime_s / mean_gap_s).round() as usize),
            mean_gap_s,
            gaps: gaps.0,
            rate: profile,
            mean_lifetime_s,
            lifetimes: lifetimes.0,
            degrees: self.degrees(&spec.degree)?,
            crash_share: self.crash_share(spec.crash_share)?,
        })
    }

    fn replay(&mut self, spec: &TraceSpec) -> Result<ChurnPlan> {
        let time_scale = self.within("churn.time_scale", spec.time_scale, 1e-9..=1e9)?;
        let until = spec.until.map_or(Time::MAX, |until| until.0);
        self.require(
            spec.from.0 < until,
            "churn.until",
            "the window ends before it starts",
            "make `until` later than `from`",
        )?;
        let (degrees, crash_share) = (
            self.degrees(&spec.degree)?,
            self.crash_share(spec.crash_share)?,
        );
        let loaded = self.read("churn", &spec.file, "trace".to_owned(), |file, notices| {
            Ok(Arc::new(read_trace(file, notices)?.0))
        })?;
        let plan = ReplayPlan {
            trace: loaded.value.clone(),
            hosts: Vec::new(),
            from: spec.from.0,
            until,
            time_scale,
            degrees,
            crash_share,
        };
        let last = plan.trace.end;
        self.require(
            plan.from <= last,
            "churn.from",
            format!("the trace ends at {}, before the window starts", Span(last)),
            "make `from` earlier",
        )?;
        Ok(ChurnPlan::Replay(
            plan,
            self.scenario.folder.join(&spec.file),
        ))
    }

    /// The greatest population and the number of events to expect.
    pub(super) fn size(
        &mut self,
        churn: &ChurnPlan,
        seed: u64,
        duration: Time,
    ) -> Result<(f64, f64)> {
        let (spec, warm_up) = (&self.scenario.spec, self.scenario.spec.warm_up.0);
        let seconds = time_to_seconds(duration);
        self.require(
            seconds <= limits::SECONDS,
            "churn.time_scale",
            "the run would last over a hundred years",
            "lower it, or give a `duration`",
        )?;
        let (members, events) = match churn {
            ChurnPlan::Registered(choice) => {
                // What is learnt of the network here is learnt again when it is planned.
                let network = Planner::new(self.scenario).network(&spec.network, seed)?;
                rehearse(
                    &mut *choice.build(&super::strategy::setup(spec, seed, &network, duration)),
                    duration,
                )
            }
            ChurnPlan::Renewal(plan) => {
                let (initial, joins) = (
                    plan.initial_members as f64 * plan.past_rate.past_peak_factor(),
                    plan.rate.base_seconds(seconds) / plan.mean_gap_s,
                );
                let at_peak_rate = plan.rate.peak_factor() * plan.mean_lifetime_s / plan.mean_gap_s;
                (
                    (initial + joins).min(at_peak_rate).max(initial),
                    2.0 * joins + initial,
                )
            }
            ChurnPlan::Replay(plan, _) => {
                let in_window = &plan.trace.events[..plan
                    .trace
                    .events
                    .partition_point(|event| event.time < plan.until)];
                let played =
                    in_window.partition_point(|event| plan.simulated(event.time) < duration);
                if let Some(first) = in_window.first().filter(|first| {
                    plan.simulated(first.time) > warm_up + (duration - warm_up) / 20
                }) {
                    let start = Span(first.time);
                    self.notices.push(format!("nobody is present until {start}, and that time counts in every mean; to leave it out set `churn.from` to \"{start}\""));
                }
                if played < in_window.len() {
                    self.notices.push(format!("the run ends before the last {} of the trace's {} events; leave `duration` out to play them all", in_window.len() - played, plan.trace.events.len()));
                }
                (
                    TraceFacts::of(&plan.trace).peak_population as f64,
                    played as f64,
                )
            }
        };
        let problem = format!(
            "about {members:.2e} members would be present, over the limit of {}",
            limits::MEMBERS
        );
        self.require(
            members <= limits::MEMBERS as f64,
            "churn",
            problem,
            "lower the population or the rate",
        )?;
        let problem = format!(
            "about {events:.2e} joins and departures are expected, over the limit of {:e}",
            limits::EVENTS
        );
        self.require(
            events <= limits::EVENTS,
            "churn",
            problem,
            "lower `joins_per_second`, or shorten `duration`",
        )?;
        Ok((members, events))
    }

    /// The law, with the mean in seconds that it has of its own if it comes from samples.
    fn law(&mut self, path: &str, spec: &ShapeSpec) -> Result<(Law, Option<f64>)> {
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

    fn rate(&self, spec: &RateSpec) -> Result<RateProfile> {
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

    fn degrees(&self, spec: &DegreeSpec) -> Result<DegreeLaw> {
        let degree =
            |degree: u32, least: u32| self.within("churn.degree", degree, least..=limits::DEGREE);
        match *spec {
            DegreeSpec::Fixed(fixed) => Ok(DegreeLaw::Range(degree(fixed, 1)?, fixed)),
            DegreeSpec::Range(least, most) => {
                Ok(DegreeLaw::Range(degree(least, 1)?, degree(most, least)?))
            }
            DegreeSpec::Classes(ref classes) => {
                for class in classes {
                    degree(class.degree, 1)?;
                    self.within("churn.degree", class.weight, 0.0..=1e12)?;
                }
                let law =
                    DegreeLaw::classes(classes.iter().map(|class| (class.degree, class.weight)));
                law.ok_or_else(|| {
                    self.scenario.blame(
                        "churn.degree",
                        InputError::new(
                            "no class has any weight",
                            "give at least one a weight above zero",
                        ),
                    )
                })
            }
        }
    }

    fn crash_share(&self, share: f64) -> Result<f64> {
        self.within("churn.crash_share", share, 0.0..=1.0)
    }
}

/// The size of a churn of which nothing is known, from playing it. A long one is extrapolated.
fn rehearse(churn: &mut dyn Churn, duration: Time) -> (f64, f64) {
    const MOST_EVENTS: usize = 2 * limits::MEMBERS;
    let (mut present, mut peak, mut events) = (0_i64, 0, 0);
    while let Some(event) = churn.next_event().filter(|event| event.time < duration) {
        present += if matches!(event.action, Action::Join { .. }) {
            1
        } else {
            -1
        };
        (peak, events) = (peak.max(present), events + 1);
        if events == MOST_EVENTS {
            return (
                peak as f64,
                events as f64 * duration as f64 / event.time.max(1) as f64,
            );
        }
    }
    (peak as f64, events as f64)
}
