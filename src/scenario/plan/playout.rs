//! Checks the playout.

use super::Checker;
use crate::input::{InputError, Result};
use crate::scenario::spec::PlayoutSpec;
use crate::session::PlayoutBuffer;

impl Checker<'_> {
    pub(super) fn playout(&self, spec: Option<&PlayoutSpec>) -> Result<Option<PlayoutBuffer>> {
        let Some(spec) = spec else {
            return Ok(None);
        };
        let latency = spec.latency.ok_or_else(|| {
            let error = InputError::new(
                "the playout has no latency",
                "say how long after the source the members show the stream, as in `playout: (latency: \"2s\")` or `--set playout.latency=2s`",
            );
            self.scenario.blame("playout", error)
        })?;
        self.require(
            spec.catch_up >= 1.0 && spec.catch_up.is_finite(),
            "playout.catch_up",
            "`catch_up` must be a finite number of at least 1",
            "give the rate of resending as a multiple of the stream's rate, such as 2; to resend nothing, write `resend: false`",
        )?;
        Ok(Some(PlayoutBuffer {
            latency: latency.0,
            catch_up: spec.catch_up,
            resend: spec.resend,
        }))
    }
}
