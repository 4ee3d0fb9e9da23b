//! What `sim paper` prints and writes: the same tables and figures for each family of instances.

mod figures;
mod tables;

use std::io;

use super::folder::Folder;
use crate::experiment::paper::{BAND_WIDTH, Family, Study};
use figures::figures;
use tables::tables;

pub(crate) struct PaperReport(pub Vec<Study>);

fn file_prefix(family: Family) -> &'static str {
    match family {
        Family::FullMesh => "",
        Family::Banded => "banded_",
    }
}

fn heading(family: Family) -> String {
    match family {
        Family::FullMesh => "FULL MESH: the instances that the paper describes\n".to_owned(),
        Family::Banded => format!(
            "BANDED: links only where |i - j| <= {BAND_WIDTH}, a width fitted to the paper's tables\n"
        ),
    }
}

impl PaperReport {
    pub(crate) fn text(&self) -> String {
        let mut parts = Vec::new();
        for study in &self.0 {
            parts.push(heading(study.family));
            parts.extend(
                tables(study)
                    .iter()
                    .map(|(_, title, table)| format!("{title}\n{table}")),
            );
        }
        parts.join("\n")
    }

    /// Everything that it writes.
    pub(crate) fn files() -> Vec<String> {
        let tables = (1..=5)
            .map(|table| format!("table{table}.csv"))
            .chain(["claims.csv".to_owned()]);
        let names = tables.chain((4..=8).map(|figure| format!("figure{figure}.png")));
        names
            .flat_map(|name| Family::ALL.map(|family| format!("{}{name}", file_prefix(family))))
            .collect()
    }

    pub(crate) fn write(&self, folder: &mut Folder) -> io::Result<()> {
        for study in &self.0 {
            let prefix = file_prefix(study.family);
            for (name, _, table) in tables(study) {
                folder.write_records(
                    &format!("{prefix}{name}.csv"),
                    std::iter::once(table.header).chain(table.rows),
                )?;
            }
            for (name, figure) in figures(study) {
                folder.write_charts(&[figure.named(format!("{prefix}{name}"))])?;
            }
        }
        Ok(())
    }
}
