//! What the coordinator knows.

use std::collections::HashSet;
use std::mem::discriminant;

use super::network::Delays;
use super::{Checker, Timing};
use crate::input::{InputError, Result, limits, quoted};
use crate::link::{Knowledge, Series};
use crate::network::Network;
use crate::scenario::snapshots::over_hosts_of;
use crate::scenario::spec::{KnowledgeSpec, NetworkSpec};

const PATH: &str = "knowledge";

impl Checker<'_> {
    pub(super) fn knowledge(
        &mut self,
        truth: &Delays,
        members: f64,
        seed: u64,
        timing: Timing,
    ) -> Result<Knowledge> {
        let spec = &self.scenario.spec;
        let knowledge = match spec.knowledge {
            KnowledgeSpec::Exact => return Ok(Knowledge::Exact),
            KnowledgeSpec::Noisy { error } => {
                Knowledge::Noisy(self.within("knowledge.error", error, 0.0..=0.9)?)
            }
            KnowledgeSpec::Stale { age } => {
                if truth.series.is_none() {
                    self.notices.push("the delays never change, so stale knowledge is exact; for it to matter make `network` a Series".to_owned());
                }
                Knowledge::Stale(age.0)
            }
            KnowledgeSpec::From(ref network) => {
                self.other_delays(network, &truth.network, seed, timing)?
            }
        };
        let profile = spec.recovery.strategy.profile();
        if spec.reconstruction.rebuild().is_none() && !profile.takes_price && !profile.is_own {
            self.notices.push(
                "only rebuilds and Replan use `knowledge`, so it has no effect without them"
                    .to_owned(),
            );
        } else if matches!(knowledge, Knowledge::Noisy(error) if error > 0.0)
            && spec.reconstruction.rebuild().is_some()
        {
            // Noisy delays have no geometry, so every pair of hosts is looked at.
            let hosts = truth
                .network
                .host_count()
                .map_or(members, |hosts| members.min(hosts as f64));
            let problem = format!(
                "planning on noisy delays is limited to {} distinct hosts",
                limits::QUADRATIC_NODES
            );
            self.require(
                hosts <= limits::QUADRATIC_NODES as f64,
                PATH,
                problem,
                "lower the population",
            )?;
        }
        Ok(knowledge)
    }

    fn other_delays(
        &mut self,
        spec: &NetworkSpec,
        truth: &Network,
        seed: u64,
        timing: Timing,
    ) -> Result<Knowledge> {
        let Delays { network, series } = self.delays(PATH, spec, seed, timing)?;
        let is_generated = network.host_count().is_none() || truth.host_count().is_none();
        self.require(
            !is_generated || discriminant(spec) == discriminant(&self.scenario.spec.network),
            PATH,
            "Plane and Uniform make up their hosts, so no other network has the same ones",
            "use Noisy(error: 0.1), or two files over the same hosts",
        )?;
        let blame = |error: InputError| self.scenario.blame(PATH, error);
        let known: HashSet<&String> = network.labels().iter().collect();
        if let Some(label) = truth
            .labels()
            .iter()
            .find(|label| !known.is_empty() && !known.contains(label))
        {
            return Err(blame(InputError::new(
                format!("it lacks host {}", quoted(label)),
                "give it all the hosts of `network`, under the same labels",
            )));
        }
        let first = over_hosts_of(truth, &network).map_err(blame)?;
        let truth = truth.clone();
        Ok(series.map_or(Knowledge::From(first), |series: Series| {
            Knowledge::FromSeries(series.map(move |snapshot| {
                over_hosts_of(&truth, &snapshot).expect("every snapshot has the hosts of the first")
            }))
        }))
    }
}
