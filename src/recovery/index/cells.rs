//! A k-d partition of the plane, with eight-way levels of bounding boxes above its cells.
//!
//! The source is the origin. A node at `p` with offer `o` has the *excess* `o - |p|`, and gives a
//! child at `q` the delay `excess + |p| + |p - q|`. The last two terms are convex in `p`, so their
//! tangent at a box's centre bounds them from below. That bound is tight just where it matters,
//! along the line from the source to `q`; the distance to the box is loose by the box's width.

pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f32; LANES];

/// Eight sibling boxes.
#[derive(Clone, Default)]
#[repr(align(64))]
pub(super) struct Group {
    /// At most the excess of any node inside. It falls at once, and rises when a search passes.
    pub least_excess: Lanes,
    x: Lanes,
    y: Lanes,
    half_width: Lanes,
    half_height: Lanes,
    radius: Lanes,
    outward_x: Lanes,
    outward_y: Lanes,
}

impl Group {
    /// For each box, a floor under the delay it can give at `(x, y)`, which is `direct` from the source.
    #[inline(always)]
    pub(super) fn bounds(&self, x: f32, y: f32, direct: f32) -> Lanes {
        let mut bounds = [0.0; LANES];
        for (lane, bound) in bounds.iter_mut().enumerate() {
            let (dx, dy) = (x - self.x[lane], y - self.y[lane]);
            let distance = (dx * dx + dy * dy).sqrt();
            let inverse = 1.0 / (distance + 1e-3);
            let slack = (self.outward_x[lane] - dx * inverse).abs() * self.half_width[lane]
                + (self.outward_y[lane] - dy * inverse).abs() * self.half_height[lane];
            let way = self.radius[lane] + distance - slack;
            *bound = self.least_excess[lane] + if way > direct { way } else { direct };
        }
        bounds
    }

    fn set_box(&mut self, lane: usize, [left, bottom, right, top]: Extent) {
        let (x, y) = ((left + right) / 2.0, (bottom + top) / 2.0);
        (self.x[lane], self.y[lane]) = (x, y);
        (self.half_width[lane], self.half_height[lane]) =
            ((right - left) / 2.0, (top - bottom) / 2.0);
        let radius = (x * x + y * y).sqrt();
        self.radius[lane] = radius;
        (self.outward_x[lane], self.outward_y[lane]) = (x / (radius + 1e-3), y / (radius + 1e-3));
    }
}

/// Left, bottom, right, top.
type Extent = [f32; 4];

const EMPTY: Extent = [
    f32::INFINITY,
    f32::INFINITY,
    f32::NEG_INFINITY,
    f32::NEG_INFINITY,
];

fn grown([left, bottom, right, top]: Extent, [x, y]: [f32; 2]) -> Extent {
    [left.min(x), bottom.min(y), right.max(x), top.max(y)]
}

pub(super) struct Cells {
    /// Axis and position of each split, as a binary heap from index one.
    splits: Vec<(u32, f32)>,
    /// The cells' own boxes first. Box `b` of a level lies in box `b / LANES` of the next.
    pub levels: Vec<Vec<Group>>,
    extents: Vec<Vec<Extent>>,
}

impl Cells {
    /// Empty cells, `count` of them (a power of two), that would share `points` evenly.
    pub(super) fn new(points: &mut [[f32; 2]], count: usize) -> Self {
        let mut cells = Self {
            splits: vec![(0, 0.0); count],
            levels: Vec::new(),
            extents: Vec::new(),
        };
        cells.split(1, points);
        let empty = Group {
            least_excess: [f32::INFINITY; LANES],
            ..Group::default()
        };
        let mut boxes = count;
        loop {
            cells.extents.push(vec![EMPTY; boxes]);
            boxes = boxes.div_ceil(LANES);
            cells.levels.push(vec![empty.clone(); boxes]);
            if boxes == 1 {
                return cells;
            }
        }
    }

    fn split(&mut self, at: usize, points: &mut [[f32; 2]]) {
        if at >= self.splits.len() || points.is_empty() {
            return;
        }
        let [left, bottom, right, top] = points.iter().copied().fold(EMPTY, grown);
        let axis = usize::from(top - bottom > right - left);
        let middle = points.len() / 2;
        points.select_nth_unstable_by(middle, |a, b| a[axis].total_cmp(&b[axis]));
        self.splits[at] = (axis as u32, points[middle][axis]);
        let (low, high) = points.split_at_mut(middle);
        self.split(2 * at, low);
        self.split(2 * at + 1, high);
    }

    /// The cell of a new point, with the boxes around it grown to hold it.
    #[inline]
    pub(super) fn admit(&mut self, point: [f32; 2]) -> usize {
        let mut at = 1;
        while let Some(&(axis, position)) = self.splits.get(at) {
            at = 2 * at + usize::from(point[axis as usize & 1] >= position);
        }
        let cell = at - self.splits.len();
        let mut place = cell;
        for (extents, groups) in self.extents.iter_mut().zip(&mut self.levels) {
            let [left, bottom, right, top] = extents[place];
            if (left <= point[0]) & (point[0] <= right) & (bottom <= point[1]) & (point[1] <= top) {
                break;
            }
            extents[place] = grown(extents[place], point);
            groups[place / LANES].set_box(place % LANES, extents[place]);
            place /= LANES;
        }
        cell
    }

    /// Notes that a node in `cell` has this excess.
    #[inline]
    pub(super) fn lower(&mut self, cell: usize, excess: f32) {
        let mut place = cell;
        for groups in &mut self.levels {
            let least = &mut groups[place / LANES].least_excess[place % LANES];
            if *least <= excess {
                break;
            }
            *least = excess;
            place /= LANES;
        }
    }
}
