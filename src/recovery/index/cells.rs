//! A k-d partition of the plane, with eight-way levels of boxes above its cells.
//!
//! A node at `p` with offer `o` gives a child at `q` the delay `o + |q - p|`, which is at least
//! `o - v·p + v·q` for any `v` no longer than one. Each box keeps the least `o - w·p` of its nodes
//! for the four corners `w = (±1, ±1)`. Any `v` is a weighted mean of the corners, so the same mean
//! of those four *keys* bounds every node in the box. With `v` pointing from the box to `q`, the
//! bound is nearly exact when one node leads the box; the least offer plus the distance to the box
//! is loose by the box's width, and opens three times as many cells.

use crate::vector::{LANES, Lanes, Vector, lesser};

/// One key for each of the corners (-1, -1), (1, -1), (-1, 1) and (1, 1).
pub(super) type Keys = [f32; 4];

/// Stands for no offer. Unlike infinity it can be multiplied by a weight of zero.
pub(super) const NO_OFFER: f32 = crate::units::NO_LINK as f32;

#[inline(always)]
pub(super) fn keys(offer: f32, x: f32, y: f32) -> Keys {
    [
        offer + (x + y),
        offer - (x - y),
        offer + (x - y),
        offer - (x + y),
    ]
}

#[inline(always)]
pub(super) fn lesser_keys(a: Keys, b: Keys) -> Keys {
    [
        lesser(a[0], b[0]),
        lesser(a[1], b[1]),
        lesser(a[2], b[2]),
        lesser(a[3], b[3]),
    ]
}

/// Eight sibling boxes.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Group {
    /// At most those of any node inside. They fall at once, and rise when a search passes.
    pub keys: [Keys; LANES],
    /// The boxes' middles. They only aim `v`, so a node may lie anywhere.
    x: Lanes,
    y: Lanes,
}

impl Group {
    /// A floor under the delay that each box can give at `(x, y)`.
    #[inline(always)]
    pub(super) fn bounds<V: Vector>(&self, x: V, y: V) -> V {
        let [south_west, south_east, north_west, north_east] = V::columns(&self.keys);
        let (dx, dy) = (x.sub(V::load(&self.x)), y.sub(V::load(&self.y)));
        // Half of `v`, and a little short of that, so that rounding cannot make a weight negative.
        let inverse = dx
            .mul(dx)
            .add(dy.mul(dy).add(V::splat(1e-6)))
            .rough_inverse_sqrt();
        let short = V::splat(0.4998);
        let (half_x, half_y) = (dx.mul(short).mul(inverse), dy.mul(short).mul(inverse));
        let (east, north) = (V::splat(0.5).add(half_x), V::splat(0.5).add(half_y));
        let lower = south_west.add(east.mul(south_east.sub(south_west)));
        let upper = north_west.add(east.mul(north_east.sub(north_west)));
        let along = half_x.mul(x.add(x)).add(half_y.mul(y.add(y)));
        lower.add(along).add(north.mul(upper.sub(lower)))
    }

    #[inline(always)]
    pub(super) fn least_keys(&self) -> Keys {
        let [a, b, c, d, e, f, g, h] = self.keys;
        lesser_keys(
            lesser_keys(lesser_keys(a, b), lesser_keys(c, d)),
            lesser_keys(lesser_keys(e, f), lesser_keys(g, h)),
        )
    }
}

pub(super) struct Cells {
    /// Axis and position of each split, as a binary heap from index one.
    splits: Vec<(u32, f32)>,
    /// The cells' own boxes first. Box `b` of a level lies in box `b / LANES` of the next.
    pub levels: Vec<Vec<Group>>,
}

impl Cells {
    /// Empty cells, `count` of them (a power of two), that would share `points` evenly.
    pub(super) fn new(points: &mut [[f32; 2]], count: usize) -> Self {
        let empty = Group {
            keys: [[NO_OFFER; 4]; LANES],
            x: [0.0; LANES],
            y: [0.0; LANES],
        };
        let sizes = std::iter::successors(Some(count.div_ceil(LANES)), |&groups| {
            (groups > 1).then(|| groups.div_ceil(LANES))
        });
        let mut cells = Self {
            splits: vec![(0, 0.0); count],
            levels: sizes.map(|groups| vec![empty.clone(); groups]).collect(),
        };
        cells.split(1, points);
        cells
    }

    fn split(&mut self, at: usize, points: &mut [[f32; 2]]) {
        let Some(&first) = points.first() else { return };
        let extent = |axis: usize| {
            points
                .iter()
                .fold((first[axis], first[axis]), |(low, high), point| {
                    (low.min(point[axis]), high.max(point[axis]))
                })
        };
        let ((left, right), (bottom, top)) = (extent(0), extent(1));
        let height = self.splits.len().ilog2() - at.ilog2();
        if let Some(groups) = self
            .levels
            .get_mut((height / LANES.ilog2()) as usize)
            .filter(|_| height.is_multiple_of(LANES.ilog2()))
        {
            let place = at - (1 << at.ilog2());
            let group = &mut groups[place / LANES];
            (group.x[place % LANES], group.y[place % LANES]) =
                ((left + right) / 2.0, (bottom + top) / 2.0);
        }
        if height > 0 {
            let axis = usize::from(top - bottom > right - left);
            let middle = points.len() / 2;
            points.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
            self.splits[at] = (axis as u32, points[middle][axis]);
            let (low, high) = points.split_at_mut(middle);
            self.split(2 * at, low);
            self.split(2 * at + 1, high);
        }
    }

    #[inline]
    pub(super) fn cell_of(&self, point: [f32; 2]) -> usize {
        let mut at = 1;
        while let Some(&(axis, position)) = self.splits.get(at) {
            // Comparing both coordinates is quicker than loading the one that `axis` names.
            let [x, y] = point.map(|coordinate| usize::from(coordinate >= position));
            at = 2 * at + ((x | y << 1) >> axis & 1);
        }
        at - self.splits.len()
    }

    /// Notes that a node in `cell` has these keys.
    #[inline(always)]
    pub(super) fn lower(&mut self, cell: usize, keys: Keys) {
        // A cell's own keys fall too often for a test to pay.
        let own = &mut self.levels[0][cell / LANES].keys[cell % LANES];
        *own = lesser_keys(*own, keys);
        let mut place = cell;
        for groups in &mut self.levels[1..] {
            place /= LANES;
            let least = &mut groups[place / LANES].keys[place % LANES];
            if !((keys[0] < least[0])
                | (keys[1] < least[1])
                | (keys[2] < least[2])
                | (keys[3] < least[3]))
            {
                break;
            }
            *least = lesser_keys(*least, keys);
        }
    }
}
