//! The styles of a chart's curves. A policy has the same colour in every sweep and comparison.

use std::collections::BTreeMap;

use super::grid::{Grid, Points, grouped};
use crate::experiment::sweep::{PointResult, Rebuilds};
use crate::report::chart::Style;

/// Each has the style of its position. The first is the default, whose style also tells how it rebuilds.
const STRATEGIES: [&str; 9] = [
    "LeastDelay",
    "Replan",
    "Nearest",
    "MinDepth",
    "GrandparentFirst",
    "PromoteChild",
    "LongestLived",
    "Backup",
    "Random",
];

pub(super) struct Palette<'a> {
    grid: &'a Grid<'a>,
    /// The axes that give the colour and the dashes.
    colouring: Vec<usize>,
    /// The axes that give the marker, if there are any.
    marking: Vec<usize>,
    /// By the values on the colouring axes. It is empty where policies do not tell the curves apart.
    by_policy: BTreeMap<Vec<usize>, Style>,
}

impl<'a> Palette<'a> {
    /// A palette with one curve at each combination of values on these axes.
    pub(super) fn new(grid: &'a Grid<'a>, axes: &[usize]) -> Self {
        let mut colouring = axes.to_vec();
        colouring.retain(|&axis| changes_policy(grid, axis));
        let mut by_policy = BTreeMap::new();
        if !colouring.is_empty() || axes.is_empty() {
            by_policy = styles_by_policy(grid, &colouring);
        }
        if by_policy.is_empty() {
            let lacks_off = |&axis: &usize| grid.dimensions[axis].off.is_none();
            colouring = Vec::from_iter(axes.iter().copied().min_by_key(lacks_off));
        }
        let mut marking = axes.to_vec();
        marking.retain(|axis| !colouring.contains(axis));
        Self {
            grid,
            colouring,
            marking,
            by_policy,
        }
    }

    /// `None` where the colours are not those of policies.
    pub(super) fn policy_style(&self, point: &PointResult) -> Option<Style> {
        self.by_policy
            .get(&choices(point, &self.colouring))
            .copied()
    }

    pub(super) fn style(&self, point: &PointResult) -> Style {
        let style = self
            .policy_style(point)
            .unwrap_or_else(|| self.by_position(point));
        if self.marking.is_empty() {
            return style;
        }
        let rank = self.marking.iter().fold(0, |rank, &axis| {
            let dimension = &self.grid.dimensions[axis];
            rank * dimension.shown.len() + dimension.position(point.choices[axis])
        });
        Style {
            marker: Style::nth(rank).marker,
            ..style
        }
    }

    fn by_position(&self, point: &PointResult) -> Style {
        let Some(&axis) = self.colouring.first() else {
            return Style::nth(0);
        };
        let dimension = &self.grid.dimensions[axis];
        let choice = point.choices[axis];
        if dimension.off == Some(choice) {
            Style::OFF
        } else if dimension.labels.len() <= Style::MOST {
            // So a value keeps its style when others are left out.
            Style::nth(choice - usize::from(dimension.off.is_some_and(|off| off < choice)))
        } else {
            Style::nth(dimension.position(choice))
        }
    }
}

fn choices(point: &PointResult, axes: &[usize]) -> Vec<usize> {
    axes.iter().map(|&axis| point.choices[axis]).collect()
}

fn changes_policy(grid: &Grid<'_>, axis: usize) -> bool {
    let others = Vec::from_iter((0..grid.dimensions.len()).filter(|&other| other != axis));
    let differs = |line: &Points<'_>| line.iter().any(|point| point.policy != line[0].policy);
    grouped(&Vec::from_iter(&grid.result.points), &others)
        .iter()
        .any(differs)
}

/// Each curve takes the style of its policy. If several have the same claim, the one with the most
/// usual rebuilds wins, one without rebuilds takes the style of `Off`, and the rest take unused ones.
fn styles_by_policy(grid: &Grid<'_>, axes: &[usize]) -> BTreeMap<Vec<usize>, Style> {
    let mut curves = grouped(&grid.points, axes);
    if curves.len() > Style::COLOURED {
        return BTreeMap::new();
    }
    // Names settle a tie, so that the order of the files in a comparison does not.
    let has_names = axes
        .iter()
        .any(|&axis| grid.result.axes[axis].path == "scenario");
    curves.sort_by_cached_key(|curve| {
        (
            rebuilds(curve),
            has_names.then(|| grid.values(curve[0], axes)),
        )
    });
    let without_rebuilds =
        |curve: &Points<'_>| (rebuilds(curve) == Some(Rebuilds::Off)).then_some(Style::OFF);
    let mut styles = BTreeMap::new();
    for round in 0..3 {
        for curve in &curves {
            let wanted = match round {
                0 => Vec::from_iter(own_style(curve)),
                1 => Vec::from_iter(without_rebuilds(curve)),
                _ => Vec::from_iter((0..Style::COLOURED).map(Style::nth)),
            };
            let is_free = |style: &Style| styles.values().all(|taken| taken != style);
            if let Some(style) = wanted.into_iter().find(is_free) {
                styles.entry(choices(curve[0], axes)).or_insert(style);
            }
        }
    }
    styles
}

/// The most usual way of rebuilding along a curve.
fn rebuilds(curve: &Points<'_>) -> Option<Rebuilds> {
    let policies = curve.iter().filter_map(|point| point.policy.as_ref());
    policies.map(|policy| policy.rebuilds).min()
}

/// A curve that runs through several strategies goes by its rebuilds alone. A user's own strategy has no style.
fn own_style(curve: &Points<'_>) -> Option<Style> {
    let strategy = &curve[0].policy.as_ref()?.strategy;
    let mut policies = curve.iter().filter_map(|point| point.policy.as_ref());
    let number = if policies.all(|policy| policy.strategy == *strategy) {
        STRATEGIES.iter().position(|name| name == strategy)?
    } else {
        0
    };
    Some(match (number, rebuilds(curve)?) {
        (0, Rebuilds::Off) => Style::OFF,
        (0, Rebuilds::Threshold) => Style::nth(STRATEGIES.len()),
        _ => Style::nth(number),
    })
}
