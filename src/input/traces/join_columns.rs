//! The optional columns that describe a member as it joins, in tables of events and of sessions.

use super::log::Log;
use super::naming::{Naming, named_or};
use crate::churn::TraceAction;
use crate::input::audience::upload_in;
use crate::input::names::plain_name;
use crate::input::number::is_blank;
use crate::input::table::{Row, Table};
use crate::input::{Result, nearest_name};

const NAMES: [&str; 3] = ["host", "degree", "upload_mbps"];
/// The first of them have fixed places in a table without a header. They are also refused when
/// misspelt, whereas many a log has an `upload_bytes` or an `uploader` that means something else.
const USUAL: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct JoinColumns([Option<usize>; NAMES.len()]);

impl JoinColumns {
    pub(super) fn named_in(header: &Row, naming: &Naming) -> Self {
        let names = &naming.columns;
        let named = [&names.host, &names.degree, &names.upload_mbps];
        Self(std::array::from_fn(|role| {
            let usual = || Vec::from_iter(header.column(&[&plain_name(NAMES[role])]));
            named_or(header, named[role], usual).first().copied()
        }))
    }

    pub(super) fn from_column(first: usize) -> Self {
        Self(std::array::from_fn(|position| {
            (position < USUAL).then_some(first + position)
        }))
    }

    pub(super) fn used(self) -> impl Iterator<Item = usize> {
        self.0.into_iter().flatten()
    }

    /// A misspelt column would leave its values to chance.
    pub(super) fn refuse_misspelt(self, header: &Row, used: &[usize]) -> Result<()> {
        for (name, _) in NAMES
            .into_iter()
            .zip(self.0)
            .take(USUAL)
            .filter(|(_, column)| column.is_none())
        {
            let mut others = (0..header.len()).filter(|column| !used.contains(column));
            if let Some(column) =
                others.find(|&column| nearest_name(header.cell(column), [name]).is_some())
            {
                return Err(header.error(
                    column,
                    "is not a known column",
                    format!("call it `{name}`, or something quite different to have it ignored"),
                ));
            }
        }
        Ok(())
    }

    pub(super) fn join(self, table: &Table, row: &Row, log: &mut Log) -> Result<TraceAction> {
        let [host, degree, upload] = self.0;
        // Only an empty host is left to chance: `NA` may be a label.
        let host =
            host.filter(|&column| !["", "nan"].contains(&row.cell(column).to_lowercase().as_str()));
        let given = |column: Option<usize>| column.filter(|&column| !is_blank(row.cell(column)));
        Ok(TraceAction::Join {
            host: host.map(|column| log.hosts.number(table.name(row.cell(column)), row.line)),
            degree: given(degree)
                .map(|column| table.degree(row, column))
                .transpose()?,
            upload: given(upload)
                .map(|column| upload_in(table, row, column))
                .transpose()?,
        })
    }
}
