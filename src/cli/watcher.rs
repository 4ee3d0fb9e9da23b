//! Watches one session for `sim SCENARIO`: its progress, and the logs that were asked for.

use std::io;

use indicatif::ProgressBar;

use super::terminal;
use crate::report::{Folder, MemberLog, ParentLog};
use crate::session::{Model, Observer, ParentChange, Visit};
use crate::tree::Tree;
use crate::units::Time;

const STEPS: Time = 1000;

/// What is written down as the session runs.
pub(super) struct Logs {
    pub parents: Option<ParentLog>,
    pub members: Option<MemberLog>,
}

impl Logs {
    pub(super) fn finish(self, folder: &mut Folder) -> io::Result<()> {
        self.parents.map_or(Ok(()), |log| log.finish(folder))?;
        self.members.map_or(Ok(()), |log| log.finish(folder))
    }
}

pub(super) struct Watcher {
    bar: ProgressBar,
    step: Time,
    next: Time,
    logs: Logs,
}

impl Watcher {
    pub(super) fn new(model: &Model, logs: Logs) -> Self {
        Self {
            bar: terminal::progress(STEPS as usize, "Simulating", "{percent}%"),
            step: model.duration.div_ceil(STEPS),
            next: 0,
            logs,
        }
    }

    /// Takes the bar away.
    pub(super) fn finish(self) -> Logs {
        self.logs
    }
}

impl Observer for Watcher {
    fn settled(&mut self, now: Time, _: &Tree) {
        if now >= self.next {
            self.bar.set_position(now / self.step);
            self.next = now + self.step;
        }
    }

    fn wants_parent_changes(&self) -> bool {
        self.logs.parents.is_some()
    }

    fn parent_changed(&mut self, change: &ParentChange) {
        if let Some(log) = &mut self.logs.parents {
            log.add(change);
        }
    }

    fn wants_visits(&self) -> bool {
        self.logs.members.is_some()
    }

    fn visit_ended(&mut self, visit: &Visit) {
        if let Some(log) = &mut self.logs.members {
            log.add(visit);
        }
    }
}
