//! The tables that are written as the session runs, so that they take no memory.

use std::io;

use serde::Serialize;

use crate::disk::{Partial, naming};
use crate::report::folder::Folder;
use crate::report::text::csv_text;
use crate::scenario::Plan;
use crate::session::ParentChange;
use crate::units::{SECOND, Time, delay_to_ms};

/// Every digit of a time in seconds, which a float would round.
pub(super) fn exact_seconds(time: Time) -> String {
    format!("{}.{:09}", time / SECOND, time % SECOND)
}

pub(super) struct GrowingTable {
    name: &'static str,
    writer: csv::Writer<Partial>,
    /// The first failure; the session cannot be interrupted to report it.
    outcome: csv::Result<()>,
}

impl GrowingTable {
    pub(super) fn begin(folder: &Folder, name: &'static str, header: &str) -> io::Result<Self> {
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(Partial::begin(&folder.path.join(name))?);
        let outcome = writer.write_record(header.split(','));
        Ok(Self {
            name,
            writer,
            outcome,
        })
    }

    pub(super) fn add(&mut self, row: impl Serialize) {
        if self.outcome.is_ok() {
            self.outcome = self.writer.serialize(row);
        }
    }

    pub(super) fn finish(self, folder: &mut Folder) -> io::Result<()> {
        let flushed = self
            .outcome
            .map_err(io::Error::from)
            .and_then(|()| self.writer.into_inner().map_err(|error| error.into_error()));
        let partial = flushed.map_err(|error| naming(&folder.path.join(self.name), error))?;
        folder.publish(self.name, partial)
    }
}

/// `parent_changes.csv`.
pub(crate) struct ParentLog {
    table: GrowingTable,
    has_stripes: bool,
}

impl ParentLog {
    pub(crate) fn begin(folder: &Folder, plan: &Plan) -> io::Result<Self> {
        let has_stripes = plan.stripes.is_some();
        let last = if has_stripes { ",stripe" } else { "" };
        let header = format!("time_s,cause,member,old_parent,new_parent,delay_ms{last}");
        Ok(Self {
            table: GrowingTable::begin(folder, "parent_changes.csv", &header)?,
            has_stripes,
        })
    }

    pub(crate) fn add(&mut self, change: &ParentChange) {
        let [old, new] =
            [&change.old_parent, &change.new_parent].map(|parent| parent.as_deref().map(csv_text));
        let row = (
            exact_seconds(change.time),
            change.cause,
            csv_text(&change.member),
            old,
            new,
            change.delay.map(delay_to_ms),
        );
        if self.has_stripes {
            self.table.add((row, change.stripe + 1));
        } else {
            self.table.add(row);
        }
    }

    pub(crate) fn finish(self, folder: &mut Folder) -> io::Result<()> {
        self.table.finish(folder)
    }
}
