//! Keeps a sweep from undoing what `--set` has set.
//!
//! An override becomes an axis of one value, so the tables show it and `sweep.ron` repeats it.

use super::Axis;
use crate::scenario::{Scenario, split_list};

fn path_of(axis: &str) -> &str {
    axis.split('=').next().unwrap_or_default().trim()
}

fn is_part_of(part: &str, whole: &str) -> bool {
    part.strip_prefix(whole)
        .is_some_and(|rest| rest.starts_with('.'))
}

fn fixed_axis(path: &str, value: &str) -> String {
    match split_list(value).len() {
        1 => format!("{path}={value}"),
        _ => format!("{path}={value:?}"),
    }
}

/// The scenario's own axes, with those that were set held at that value.
pub(crate) fn pin_axes(scenario: &Scenario, axes: &[String]) -> Vec<String> {
    let mut pinned: Vec<String> = Vec::new();
    for axis in axes {
        let varied = path_of(axis);
        // Setting the whole may have taken the varied part away, as `reconstruction=Off` does.
        let overrules = |path: &str| {
            path == varied || (is_part_of(varied, path) && scenario.check_field(varied).is_err())
        };
        let set = scenario
            .overrides()
            .iter()
            .rfind(|(path, _)| overrules(path));
        let kept = set.map_or_else(|| axis.clone(), |(path, value)| fixed_axis(path, value));
        if set.is_none() || !pinned.contains(&kept) {
            pinned.push(kept);
        }
    }
    pinned
}

/// A note for each field that is both set and varied by flags.
pub(crate) fn overruled(scenario: &Scenario, axes: &[String]) -> Vec<String> {
    let set = scenario.overrides().iter().map(|(path, _)| path);
    set.filter(|path| axes.iter().any(|axis| path_of(axis) == *path))
        .map(|path| format!("{path} is both set and varied, and --vary wins"))
        .collect()
}

/// Further axes that set again the parts which a varied whole would replace.
pub(super) fn restoring_axes(base: &Scenario, axes: &[Axis]) -> Vec<String> {
    let is_undone = |path: &str, value: &str, whole: &str, choice: &str| {
        let mut point = base.clone();
        let varied = point.set(whole, choice).map(|()| point.resolved());
        varied.is_ok_and(|varied| point.set(path, value).is_ok() && point.resolved() != varied)
    };
    let is_lost = |(path, value): &&(String, String)| {
        let mut wholes = axes.iter().filter(|axis| is_part_of(path, &axis.path));
        axes.iter().all(|axis| axis.path != *path)
            && wholes.any(|axis| {
                axis.values
                    .iter()
                    .any(|choice| is_undone(path, value, &axis.path, choice))
            })
    };
    base.overrides()
        .iter()
        .filter(is_lost)
        .map(|(path, value)| fixed_axis(path, value))
        .collect()
}
