//! The churn's fields.

mod audience;
mod generated;
mod laws;
mod lead_in;
mod size;
mod trace;

use std::path::PathBuf;

use super::Checker;
use crate::churn::{Audience, Churn, RenewalPlan, ReplayPlan};
use crate::input::Result;
use crate::scenario::registry::Choice;
use crate::scenario::spec::ChurnSpec;
use crate::units::{SECOND, Time};
pub(super) use lead_in::SHARE_LEFT;

pub(super) enum ChurnPlan {
    Renewal(Box<RenewalPlan>),
    Replay(ReplayPlan, PathBuf),
    Registered(Choice<dyn Churn>),
}

impl ChurnPlan {
    pub(super) fn audience(&mut self) -> Option<&mut Audience> {
        match self {
            Self::Renewal(plan) => Some(&mut plan.audience),
            Self::Replay(plan, _) => Some(&mut plan.audience),
            Self::Registered(_) => None,
        }
    }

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

impl Checker<'_> {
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
}
