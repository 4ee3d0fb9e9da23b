//! Keeps a sweep from undoing what `--set` has set.
//!
//! An override becomes an axis of one value, so the tables show it and `sweep.ron` repeats it.

use super::axis::{Axis, field_paths, tie, tied_parts};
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
        let mut still_varied = Vec::new();
        for field in tied_parts(axis) {
            match pin(scenario, path_of(field)) {
                Some(fixed) if pinned.contains(&fixed) => {}
                Some(fixed) => pinned.push(fixed),
                None => still_varied.push(field.to_owned()),
            }
        }
        pinned.extend((!still_varied.is_empty()).then(|| tie(&still_varied)));
    }
    pinned
}

/// The axis of one value that takes the place of `varied`, if that was set.
fn pin(scenario: &Scenario, varied: &str) -> Option<String> {
    // Setting the whole may have taken the varied part away, as `reconstruction=Off` does.
    let overrules = |path: &str| {
        path == varied || (is_part_of(varied, path) && scenario.check_field(varied).is_err())
    };
    let (path, value) = scenario
        .overrides()
        .iter()
        .rfind(|(path, _)| overrules(path))?;
    Some(fixed_axis(path, value))
}

/// A note for each field that is both set and varied by flags.
pub(crate) fn overruled(scenario: &Scenario, axes: &[String]) -> Vec<String> {
    let set = scenario.overrides().iter().map(|(path, _)| path);
    set.filter(|path| {
        axes.iter()
            .flat_map(|axis| tied_parts(axis))
            .any(|field| path_of(field) == *path)
    })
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
        let mut wholes = axes
            .iter()
            .flat_map(Axis::fields)
            .filter(|axis| is_part_of(path, &axis.path));
        field_paths(axes).all(|varied| varied != path)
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
