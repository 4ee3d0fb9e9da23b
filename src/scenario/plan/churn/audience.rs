//! What members are like.

use crate::churn::DegreeLaw;
use crate::input::{InputError, Result, limits};
use crate::scenario::plan::Planner;
use crate::scenario::spec::DegreeSpec;

impl Planner<'_> {
    pub(super) fn degrees(&self, spec: &DegreeSpec) -> Result<DegreeLaw> {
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

    pub(super) fn crash_share(&self, share: f64) -> Result<f64> {
        self.within("churn.crash_share", share, 0.0..=1.0)
    }
}
