//! Finds promising partners for a move. A scan gives every seat a rough delay as its key, and
//! returns the [`Leaders`]. Each operation is rounded alike with any instructions.

use rand::Rng;

use super::figures::Figures;
use super::leaders::{Leaders, NEVER, Race};
use super::seating::Seating;
use super::travel::{End, Travel};
use crate::optimize::draft::{Change, Draft};
use crate::random::Random;
use crate::vector::{Instructions, Kernel, Lanes, Vector};

/// The way from a helper onwards counts for this much more, so that one near the children wins.
const ONWARD_WEIGHT: f32 = 1.1;

/// Possible parents for one node.
#[derive(Default)]
pub(super) struct Parents {
    /// With a free slot, by the delay that they give.
    pub open: Leaders,
    /// Free slot or not, by the delay that they give.
    pub soonest: Leaders,
    /// By the greater of that, down to the node's latest member, and the same for the child of
    /// theirs that has the most time to spare.
    pub slackest: Leaders,
}

pub(super) struct Scanner<'a> {
    seating: Seating,
    travel: Travel<'a>,
    figures: Figures,
    /// For a scan of several passes.
    keys: Vec<Lanes>,
    salt: u32,
    instructions: Instructions,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(draft: &Draft<'a>, instructions: Instructions) -> Self {
        let points = draft.problem.points();
        let seating = Seating::new(draft, points.as_deref());
        Self {
            travel: Travel::new(draft.problem, &seating, points.as_deref()),
            figures: Figures::new(draft, &seating),
            keys: seating.column(|_| NEVER),
            seating,
            salt: 0,
            instructions,
        }
    }

    /// Takes note of a change that has been kept, and so holds the old parents.
    pub(super) fn track(&mut self, draft: &Draft<'_>, change: &Change) {
        self.figures.track(change, draft, &self.seating);
    }

    /// Looks towards a node from now on, and decides ties anew.
    pub(super) fn aim_at(&mut self, node: usize, random: &mut Random) {
        self.seating.aim_at(node, random);
        self.salt = random.next_u32();
    }

    pub(super) fn parents_for(&mut self, node: usize) -> Parents {
        let mut found = Parents::default();
        self.instructions
            .run((self, AnyParents { node }, &mut found));
        found
    }

    /// [`Parents::open`] alone.
    pub(super) fn open_parents_for(&mut self, node: usize) -> Leaders {
        let mut found = Leaders::default();
        self.instructions
            .run((self, OpenParents { node }, &mut found));
        found
    }

    /// Nodes that could hang from `parent` and adopt these `children`, by the greatest delay below them.
    pub(super) fn helpers(&mut self, parent: usize, children: &[usize]) -> Leaders {
        let mut found = Leaders::default();
        self.instructions
            .run((self, Helpers { parent, children }, &mut found));
        found
    }
}

struct AnyParents {
    node: usize,
}

impl Kernel for (&mut Scanner<'_>, AnyParents, &mut Parents) {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (
            Scanner {
                seating,
                travel,
                figures,
                salt,
                ..
            },
            AnyParents { node },
            found,
        ) = self;
        let height = V::splat(figures.heights.as_flattened()[seating.seats[node]]);
        let travel = travel.column::<V>(node, End::Child, seating);
        let (mut open, mut soonest, mut slackest) =
            (Race::new(*salt), Race::new(*salt), Race::new(*salt));
        for window in &seating.windows {
            for at in window.clone() {
                let (travel, offer) = (V::load(&travel[at]), V::load(&figures.first_offers[at]));
                let through_a_child = offer.add(V::load(&figures.least_ways[at]));
                open.enter(V::load(&figures.open_offers[at]).add(travel));
                soonest.enter(offer.add(travel));
                slackest.enter(offer.add(travel).add(height).max(through_a_child));
            }
        }
        found.open = open.leaders(seating);
        found.soonest = soonest.leaders(seating);
        found.slackest = slackest.leaders(seating);
    }
}

struct OpenParents {
    node: usize,
}

impl Kernel for (&mut Scanner<'_>, OpenParents, &mut Leaders) {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (
            Scanner {
                seating,
                travel,
                figures,
                salt,
                ..
            },
            OpenParents { node },
            found,
        ) = self;
        let (travel, mut open) = (
            travel.column::<V>(node, End::Child, seating),
            Race::new(*salt),
        );
        for window in &seating.windows {
            for (offer, travel) in figures.open_offers[window.clone()]
                .iter()
                .zip(&travel[window.clone()])
            {
                open.enter(V::load(offer).add(V::load(travel)));
            }
        }
        *found = open.leaders(seating);
    }
}

struct Helpers<'a> {
    parent: usize,
    children: &'a [usize],
}

impl Kernel for (&mut Scanner<'_>, Helpers<'_>, &mut Leaders) {
    #[inline(always)]
    fn run<V: Vector>(self) {
        let (
            Scanner {
                seating,
                travel,
                figures,
                keys,
                salt,
                ..
            },
            Helpers { parent, children },
            found,
        ) = self;
        // First the longest way from the helper's first send, through any of the children.
        for (before, &child) in children.iter().enumerate() {
            let height = V::splat(figures.heights.as_flattened()[seating.seats[child]]);
            let (travel, waits) = (
                travel.column::<V>(child, End::Child, seating),
                V::splat(before as f32),
            );
            for window in &seating.windows {
                let (travel, spacings) =
                    (&travel[window.clone()], &figures.spacings[window.clone()]);
                for (key, (travel, spacing)) in keys[window.clone()]
                    .iter_mut()
                    .zip(travel.iter().zip(spacings))
                {
                    let way = waits.mul(V::load(spacing)).add(V::load(travel).add(height));
                    *key = if before == 0 {
                        way
                    } else {
                        way.max(V::load(key))
                    }
                    .lanes();
                }
            }
        }
        let (travel, mut helpers) = (
            travel.column::<V>(parent, End::Parent, seating),
            Race::new(*salt),
        );
        let needed = V::splat(children.len() as f32);
        for window in &seating.windows {
            for at in window.clone() {
                let way = V::load(&keys[at]).add(V::load(&figures.departures[at]));
                let lacking = needed
                    .sub(V::load(&figures.free_slots[at]))
                    .mul(V::splat(NEVER));
                let below = way
                    .mul(V::splat(ONWARD_WEIGHT))
                    .max(V::load(&figures.heights[at]))
                    .max(lacking);
                helpers.enter(below.add(V::load(&travel[at]).add(V::load(&figures.handicaps[at]))));
            }
        }
        *found = helpers.leaders(seating);
    }
}
