//! A bound from counting slots: only so many members can have the stream by a given delay.
//!
//! Relax the problem so that a member's j-th child costs the fastest j-th link of any member, and
//! the members with the most slots arrive first. Filling the earliest slot each time is then
//! optimal, so its k-th arrival is no later than that of any real tree. Relays arrive by their
//! shortest paths, and take no slot. With equal links and uploads nothing is relaxed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::optimize::Problem;
use crate::optimize::problem::SOURCE;
use crate::units::{Delay, NO_LINK};

/// Members that are all taken to be as fast as the fastest of them.
#[derive(Default)]
pub(in crate::optimize) struct Class {
    /// How soon after a member its first, second and further children can arrive; rises.
    pub ranked: Vec<Delay>,
    /// Each member's; falls.
    pub slots: Vec<usize>,
}

impl Class {
    fn add(&mut self, ranked: &[Delay], slots: impl IntoIterator<Item = usize>) {
        self.ranked
            .resize(self.ranked.len().max(ranked.len()), NO_LINK);
        for (fastest, &link) in self.ranked.iter_mut().zip(ranked) {
            *fastest = link.min(*fastest);
        }
        self.slots.extend(slots);
    }
}

/// A floor under the first, second and each further arrival of a member. `earliest` holds one for
/// each node, and `ranked` gives [`Class::ranked`] for a node, or nothing if it cannot beat the
/// list that it is given.
pub(super) fn arrival_floors(
    problem: &Problem,
    earliest: &[Delay],
    ranked: impl Fn(usize, &[Delay]) -> Vec<Delay>,
) -> Vec<Delay> {
    let mut floors: Vec<Delay> = problem.members().map(|node| earliest[node]).collect();
    floors.sort_unstable();
    let mut offers = ranked(SOURCE, &[]);
    for relay in problem.relays() {
        offers.extend(ranked(relay, &[]).iter().map(|link| earliest[relay] + link));
        if offers.len() > floors.len() {
            offers.select_nth_unstable(floors.len());
            offers.truncate(floors.len());
        }
    }
    // Uploads within a factor of two share a class.
    let mut by_upload: BTreeMap<Option<u32>, Class> = BTreeMap::new();
    for member in problem.members().filter(|&node| problem.slots(node) > 0) {
        let class = by_upload.entry(problem.spacing(member).checked_ilog2());
        let class = class.or_default();
        class.add(&ranked(member, &class.ranked), [problem.slots(member)]);
    }
    let mut apart = Vec::from_iter(by_upload.into_values());
    let mut together = Class::default();
    for class in &apart {
        together.add(&class.ranked, class.slots.iter().copied());
    }
    for class in apart.iter_mut().chain([&mut together]) {
        class.slots.sort_unstable_by_key(|&slots| Reverse(slots));
    }
    if apart.len() > 1 {
        floors = arrivals(offers.clone(), &apart, &floors).collect();
    }
    arrivals(offers, &[together], &floors).collect()
}

/// The arrivals in the relaxed problem. `offers` are the slots open at the start, and `floors`
/// rises and holds one under each arrival. Serving the fastest class first is not always best, so
/// each arrival brings the next member of every class.
pub(in crate::optimize) fn arrivals<'a>(
    offers: Vec<Delay>,
    classes: &'a [Class],
    floors: &'a [Delay],
) -> impl Iterator<Item = Delay> + 'a {
    // A member offers its slots one at a time, or huge degrees would fill the memory. An offer is
    // its delay, its member's arrival, and the ranked links that the member has yet to offer.
    let offer = |arrival: Delay, links: &'a [Delay]| {
        let (link, rest) = links.split_first()?;
        Some(Offer(arrival + link, arrival, rest))
    };
    let mut offers: BinaryHeap<_> = offers
        .into_iter()
        .map(|delay| Offer(delay, 0, &[]))
        .collect();
    floors.iter().enumerate().map(move |(before, &floor)| {
        let Some(Offer(delay, sender, rest)) = offers.pop() else {
            return NO_LINK;
        };
        let arrival = delay.max(floor).min(NO_LINK);
        offers.extend(offer(sender, rest));
        for Class { ranked, slots } in classes {
            let slots = slots
                .get(before)
                .map_or(0, |&slots| slots.min(ranked.len()));
            offers.extend(offer(arrival, &ranked[..slots]));
        }
        arrival
    })
}

/// The earliest is the greatest.
#[derive(Eq)]
struct Offer<'a>(Delay, Delay, &'a [Delay]);

impl Ord for Offer<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        other.0.cmp(&self.0)
    }
}

impl PartialOrd for Offer<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
