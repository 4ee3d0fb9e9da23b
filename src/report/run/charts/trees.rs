//! The tree around the last rebuild, or at the end.

use std::collections::HashMap;

use super::time::Timeline;
use crate::report::chart::Figure;
use crate::report::run::RunReport;
use crate::report::text::number;
use crate::report::tree_chart::{DrawnNode, tree_panel};
use crate::session::{TreeRow, TreeStage};

const MOST_NAMED: usize = 30;

pub(in crate::report::run) fn trees(report: &RunReport) -> Figure {
    let run = &report.run;
    let worst = |rows: &[TreeRow]| {
        rows.iter()
            .filter(|row| !row.relay)
            .map(|row| row.delay_ms)
            .fold(0.0, f64::max)
    };
    let panel = |rows: &[TreeRow]| {
        let positions: HashMap<u64, usize> = rows.iter().map(|row| row.node).zip(0..).collect();
        let members = rows.iter().filter(|row| !row.relay);
        let last = members.max_by(|a, b| a.delay_ms.total_cmp(&b.delay_ms));
        let drawn = |row: &TreeRow| DrawnNode {
            parent: row
                .parent
                .and_then(|parent| positions.get(&parent).copied()),
            delay_ms: row.delay_ms,
            moved: row.moved,
            is_relay: row.relay,
            // In a large tree only the worst member is named.
            name: (row.member.clone())
                .filter(|_| {
                    rows.len() <= MOST_NAMED || last.is_some_and(|last| last.node == row.node)
                })
                .unwrap_or_default(),
        };
        let stage = match rows[0].stage {
            TreeStage::Before => "Before: max",
            TreeStage::After => "After: max",
            TreeStage::Final => "Max",
        };
        tree_panel(
            &rows.iter().map(drawn).collect::<Vec<_>>(),
            worst(&run.trees),
        )
        .titled(format!("{stage} delay {} ms", number(worst(rows))))
    };
    let stages: Vec<&[TreeRow]> = run
        .trees
        .chunk_by(|a, b| a.stage == b.stage)
        .take(2)
        .collect();
    let subtitle = stages.first().map_or(String::new(), |rows| {
        let sample = if rows.iter().filter(|row| !row.relay).count() as u64 <= rows[0].members {
            ", of which a sample is drawn"
        } else {
            ""
        };
        format!(
            "{}, with {} members receiving{sample}.",
            Timeline::of(report).moment(rows[0].time_s),
            rows[0].members
        )
    });
    let stripe = run.trees.first().and_then(|row| row.stripe);
    let tree = match stripe.zip(run.summary.stripes) {
        Some((stripe, stripes)) => format!("The tree of stripe {stripe} of {}", stripes.count()),
        None => "The tree".to_owned(),
    };
    let title = if stages.len() == 2 {
        format!("{tree} before and after the last rebuild")
    } else {
        format!("{tree} at the end of the run")
    };
    Figure::new(title, subtitle, stages.into_iter().map(panel).collect())
}
