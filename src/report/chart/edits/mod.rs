//! The labels, ranges and scales that the user sets on finished charts.

mod axes;
mod names;

use std::str::FromStr;

use super::figure::{Chart, Panel};
use crate::input::{InputError, Notices, Result};
pub(crate) use axes::{AxisEdits, Limits, ScaleKind};
pub(crate) use names::Renaming;

/// Each edit applies to every chart that has what it changes, and fails if none has.
#[derive(Default, PartialEq)]
pub(crate) struct Edits {
    pub titles: Vec<ForPanel<String>>,
    pub legend_title: Option<String>,
    pub renamings: Vec<Renaming>,
    pub x: AxisEdits,
    pub y: AxisEdits,
}

/// `VALUE` for all panels, or `N=VALUE` for the N-th, counted from one along the rows.
#[derive(Clone, PartialEq)]
pub(crate) struct ForPanel<T> {
    panel: Option<usize>,
    value: T,
}

impl<T: FromStr<Err: ToString>> FromStr for ForPanel<T> {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let numbered = text
            .split_once('=')
            .and_then(|(number, rest)| Some((number.parse().ok()?, rest)));
        let (panel, rest) = numbered.unzip();
        let value = rest
            .unwrap_or(text)
            .parse()
            .map_err(|error: T::Err| error.to_string())?;
        Ok(Self { panel, value })
    }
}

impl<T> ForPanel<T> {
    /// The panels that it is meant for, of which there is at least one.
    fn panels<'a>(&self, charts: &'a mut [Chart], flag: &str) -> Result<Vec<&'a mut Panel>> {
        let most = charts
            .iter()
            .map(|chart| chart.figure.panels.len())
            .max()
            .unwrap_or(0);
        if let Some(number) = self.panel.filter(|number| !(1..=most).contains(number)) {
            let remedy =
                format!("panels are counted from 1 along the rows, and the last is {most}");
            return Err(InputError::new(format!("there is no panel {number}"), remedy).at(flag));
        }
        let numbered = charts
            .iter_mut()
            .flat_map(|chart| chart.figure.panels.iter_mut().zip(1..));
        let meant = numbered.filter(|(_, number)| self.panel.is_none_or(|own| own == *number));
        Ok(meant.map(|(panel, _)| panel).collect())
    }
}

/// The edits for one panel come last, so that they overrule those for all.
fn in_order<T>(edits: &[ForPanel<T>]) -> Vec<&ForPanel<T>> {
    let mut edits = Vec::from_iter(edits);
    edits.sort_by_key(|edit| edit.panel.is_some());
    edits
}

impl Edits {
    pub(crate) fn sets_chart_title(&self) -> bool {
        self.titles.iter().any(|title| title.panel.is_none())
    }

    /// Returns notes on the values that the charts no longer show.
    pub(crate) fn apply(&self, charts: &mut [Chart]) -> Result<Notices> {
        names::rename(charts, &self.renamings)?;
        for title in &self.titles {
            if title.panel.is_some() {
                for panel in title.panels(charts, "--title")? {
                    panel.title.clone_from(&title.value);
                }
            } else {
                for chart in &mut *charts {
                    chart.figure.title.clone_from(&title.value);
                }
            }
        }
        if let Some(title) = &self.legend_title {
            if charts
                .iter()
                .all(|chart| chart.figure.labelled().next().is_none())
            {
                let error = InputError::new("there is no legend", "leave the flag out");
                return Err(error.at("--legend-title"));
            }
            for chart in &mut *charts {
                chart.figure.legend_title.clone_from(title);
            }
        }
        let mut notes = self.x.apply(charts, axes::Side::X)?;
        notes.extend(self.y.apply(charts, axes::Side::Y)?);
        Ok(notes)
    }
}
