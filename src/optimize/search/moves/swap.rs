//! Two members trade places, each taking the other's parent and children.
//!
//! Children for whom the newcomer has no slot go along with their old parent.

use super::evaluation::{Move, Price};
use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) struct Swap(pub usize, pub usize);

impl Move for Swap {
    #[inline]
    fn evaluate(&self, draft: &Draft<'_>, allowance: f64, change: &mut Change) -> Option<Price> {
        let (upper, lower) = if draft[self.0].depth <= draft[self.1].depth {
            (self.0, self.1)
        } else {
            (self.1, self.0)
        };
        if upper == lower || upper == 0 {
            return None;
        }
        let mut way_down = lower;
        while draft[way_down].depth > draft[upper].depth + 1 {
            way_down = draft[way_down].parent;
        }
        if draft[way_down].parent == upper {
            return nested(draft, [upper, way_down, lower], allowance, change);
        }
        let mut price = -draft.strain_of(upper) - draft.strain_of(lower);
        for (node, other) in [(lower, upper), (upper, lower)] {
            let parent = draft[other].parent;
            price += draft[parent].reach
                * draft.link_gain(parent, node)
                * weight_in_place_of(draft, node, other);
            if price >= allowance {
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
        Some(Price::Known(price))
    }
}

#[inline]
fn weight_in_place_of(draft: &Draft<'_>, node: usize, other: usize) -> f64 {
    let taken = draft.children(other).iter().take(draft.problem.slots(node));
    let kept = draft.children(node).iter().skip(draft.problem.slots(other));
    1.0 + taken
        .map(|&child| draft.link_gain(node, child) * draft[child].weight)
        .sum::<f64>()
        + kept
            .map(|&child| draft[child].gain * draft[child].weight)
            .sum::<f64>()
}

/// `way_down` is the child of `upper` that is, or leads to, `lower`.
fn nested(
    draft: &Draft<'_>,
    [upper, way_down, lower]: [usize; 3],
    allowance: f64,
    change: &mut Change,
) -> Option<Price> {
    let parent = draft[upper].parent;
    let other_slots = draft.problem.slots(lower).checked_sub(1)?;
    let taken = || {
        draft
            .children(upper)
            .iter()
            .copied()
            .filter(|&child| child != way_down)
            .take(other_slots)
    };
    let handed_over = || {
        draft
            .children(lower)
            .iter()
            .copied()
            .take(draft.problem.slots(upper))
    };

    // The nodes that change parent, priced without the rest, rule most swaps out.
    let reach = draft[parent].reach * draft.link_gain(parent, lower);
    let upper_reach = if way_down == lower {
        reach * draft.link_gain(lower, upper)
    } else {
        let between = draft[draft[lower].parent].reach / draft[way_down].reach;
        reach
            * draft.link_gain(lower, way_down)
            * between
            * draft.link_gain(draft[lower].parent, upper)
    };
    let below = |parent: usize, child: usize| draft.link_gain(parent, child) * draft[child].weight;
    let least = reach * (1.0 + taken().map(|child| below(lower, child)).sum::<f64>())
        + upper_reach * (1.0 + handed_over().map(|child| below(upper, child)).sum::<f64>());
    if least - draft.strain_of(upper) >= allowance {
        return None;
    }

    change.push((lower, parent));
    if way_down == lower {
        change.push((upper, lower));
    } else {
        change.extend([(way_down, lower), (upper, draft[lower].parent)]);
    }
    change.extend(
        taken()
            .map(|child| (child, lower))
            .chain(handed_over().map(|child| (child, upper))),
    );
    Some(Price::Unknown)
}
