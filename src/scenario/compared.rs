//! Several scenarios held in one, so that a single resolved file repeats their comparison.

use std::sync::Arc;

use super::spec::{ComparedSpec, Spec};
use super::{Origin, Scenario};
use crate::input::Result;

impl Scenario {
    /// The same, with these as its `sweep.scenarios`.
    pub(crate) fn holding<'a>(
        &self,
        named: impl IntoIterator<Item = (&'a String, &'a Self)>,
    ) -> Self {
        let held = named.into_iter().map(|(name, scenario)| ComparedSpec {
            name: name.clone(),
            scenario: Spec {
                sweep: None,
                ..scenario.with_absolute_files()
            },
        });
        let mut holder = self.clone();
        holder.spec.sweep.get_or_insert_default().scenarios = held.collect();
        holder
    }

    pub(crate) fn without_sweep(mut self) -> Self {
        self.spec.sweep = None;
        self
    }

    /// One that it holds, with everything set that was set in the holder.
    pub(crate) fn held(&self, compared: &ComparedSpec) -> Result<Self> {
        let origin = Origin {
            path: compared.name.clone().into(),
            text: String::new(),
        };
        let mut scenario = Self {
            spec: compared.scenario.clone().complete(),
            origin: Arc::new(origin),
            overrides: Vec::new(),
            ..self.clone().without_sweep()
        };
        for (path, value) in &self.overrides {
            if path.split('.').next() != Some("sweep") {
                scenario.set(path, value)?;
            }
        }
        Ok(scenario)
    }
}
