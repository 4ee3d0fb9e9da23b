//! A sweep's `report.html`.

use std::path::Path;

use super::tables::Tables;
use crate::disk::folder_name;
use crate::experiment::sweep::SweepResult;
use crate::report::html::{Html, PageKind};

/// Each picture is a PNG with its title.
pub(super) fn page(
    notes: &[String],
    pictures: &[(Vec<u8>, String)],
    tables: &Tables<'_>,
    scenario: &str,
    folder: &Path,
) -> String {
    let mut page = Html::new(PageKind::Sweep, &title(tables.result, folder));
    page.sections(&tables.answer());
    page.notes(notes);
    page.charts(pictures);
    page.heading("Tables");
    page.sections(&tables.details());
    page.finish(scenario)
}

/// Results of earlier releases do not name their scenario, but their folder is usually named after it.
fn title(result: &SweepResult, folder: &Path) -> String {
    if let Some(compared) = result.axes.iter().find(|axis| axis.path == "scenario") {
        return format!("Comparison of {}", compared.values.join(" vs "));
    }
    let name = result.scenario_name.clone();
    format!("Sweep of {}", name.unwrap_or_else(|| folder_name(folder)))
}
