//! `parent_changes.csv`, written as the session runs.

use std::io::{self, Write};

use crate::report::text::csv_text;
use crate::session::ParentChange;
use crate::units::{SECOND, delay_to_ms};

pub(crate) struct ParentLog<'a> {
    writer: csv::Writer<&'a mut dyn Write>,
    /// The first failure; the session cannot be interrupted to report it.
    outcome: csv::Result<()>,
}

impl<'a> ParentLog<'a> {
    pub(crate) fn new(out: &'a mut dyn Write) -> Self {
        let mut writer = csv::Writer::from_writer(out);
        let outcome = writer.write_record([
            "time_s",
            "cause",
            "member",
            "old_parent",
            "new_parent",
            "delay_ms",
        ]);
        Self { writer, outcome }
    }

    pub(crate) fn add(&mut self, change: &ParentChange) {
        if self.outcome.is_ok() {
            // Every digit of the time, which a float would round.
            let time = format!("{}.{:09}", change.time / SECOND, change.time % SECOND);
            let [old, new] = [&change.old_parent, &change.new_parent]
                .map(|parent| parent.as_deref().map(csv_text));
            self.outcome = self.writer.serialize((
                time,
                change.cause,
                csv_text(&change.member),
                old,
                new,
                change.delay.map(delay_to_ms),
            ));
        }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.outcome?;
        self.writer.flush()
    }
}
