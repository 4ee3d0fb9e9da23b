//! Two members trade places, each taking the other's parent and children.
//!
//! Children for whom the newcomer has no slot go along with their old parent.

use super::evaluation::{Delta, Move};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Swap(pub usize, pub usize);

impl Move for Swap {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, threshold: f64, change: &mut Change) -> Option<Delta> {
        let (upper, lower) = if draft[self.0].depth <= draft[self.1].depth {
            (self.0, self.1)
        } else {
            (self.1, self.0)
        };
        if upper == lower || upper == 0 {
            return None;
        }
        let mut branch = lower;
        while draft[branch].depth > draft[upper].depth + 1 {
            branch = draft[branch].parent;
        }
        if draft[branch].parent == upper {
            return nested(draft, [upper, branch, lower], threshold, change);
        }
        let mut delta = -draft.saving(upper) - draft.saving(lower);
        for (node, other) in [(lower, upper), (upper, lower)] {
            delta += draft.cost_instead_of(other, node, weight_in_place_of(draft, node, other));
            if delta >= threshold {
                return None;
            }
        }
        for (node, other) in [(upper, lower), (lower, upper)] {
            change.push((node, draft[other].parent));
            change.extend(
                draft
                    .children(other)
                    .iter()
                    .take(draft.problem.slots(node))
                    .map(|&child| (child, node)),
            );
        }
        Some(Delta::Known(delta))
    }
}

#[inline]
fn weight_in_place_of(draft: &Draft<'_>, node: usize, other: usize) -> f64 {
    let taken = draft.children(other).iter().take(draft.problem.slots(node));
    let kept = draft.children(node).iter().skip(draft.problem.slots(other));
    let taken = taken.map(|&child| draft.link_factor(node, child) * draft[child].weight);
    let kept = kept.map(|&child| draft[child].link_factor * draft[child].weight);
    draft.own_weight(node) + draft.weight_of(node, taken) + draft.weight_of(node, kept)
}

/// `branch` is the child of `upper` that is, or leads to, `lower`.
fn nested(
    draft: &Draft<'_>,
    [upper, branch, lower]: [usize; 3],
    threshold: f64,
    change: &mut Change,
) -> Option<Delta> {
    let parent = draft[upper].parent;
    let other_slots = draft.problem.slots(lower).checked_sub(1)?;
    let taken = || {
        draft
            .children(upper)
            .iter()
            .copied()
            .filter(|&child| child != branch)
            .take(other_slots)
    };
    let handed_over = || {
        draft
            .children(lower)
            .iter()
            .copied()
            .take(draft.problem.slots(upper))
    };

    // The nodes that change parent, evaluated without the rest, rule most swaps out.
    let path_factor = draft[parent].path_factor * draft.link_factor(parent, lower);
    let upper_factor = if branch == lower {
        path_factor * draft.link_factor(lower, upper)
    } else {
        let between = draft[draft[lower].parent].path_factor / draft[branch].path_factor;
        path_factor
            * draft.link_factor(lower, branch)
            * between
            * draft.link_factor(draft[lower].parent, upper)
    };
    let below =
        |parent: usize, child: usize| draft.link_factor(parent, child) * draft[child].weight;
    let below_lower = draft.weight_of(lower, taken().map(|child| below(lower, child)));
    let below_upper = draft.weight_of(upper, handed_over().map(|child| below(upper, child)));
    let least = path_factor * (draft.own_weight(lower) + below_lower)
        + upper_factor * (draft.own_weight(upper) + below_upper);
    if least - draft.subtree_cost(upper) >= threshold {
        return None;
    }

    change.push((lower, parent));
    if branch == lower {
        change.push((upper, lower));
    } else {
        change.extend([(branch, lower), (upper, draft[lower].parent)]);
    }
    change.extend(
        taken()
            .map(|child| (child, lower))
            .chain(handed_over().map(|child| (child, upper))),
    );
    Some(Delta::Unknown)
}
