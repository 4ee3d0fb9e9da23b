//! For coordinates: branch and bound over the cells of a k-d partition.
//!
//! The search runs in single precision, eight lanes at a time, and only rules out what is worse
//! than the best by more than rounding can explain. What is left is judged exactly.

use super::Best;
use super::cells::{Cells, LANES, Lanes};
use crate::network::Point;
use crate::tree::NodeId;
use crate::units::{Delay, NO_LINK};

const NODES_PER_CELL: usize = 12;
/// Some thirty times the rounding of one operation, of which a bound takes about a dozen.
const TOLERANCE: f32 = 2e-6;
/// Enough for 8^11 cells, more than there are node ids.
const MOST_LEVELS: usize = 11;
const NO_BLOCK: u32 = u32::MAX;

/// Up to eight nodes of one cell. An unused lane, like a node without an offer, has infinite excess.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Block {
    excess: Lanes,
    x: Lanes,
    y: Lanes,
    radius: Lanes,
    ids: [NodeId; LANES],
}

/// A cell's chain of blocks. Only the first may be partly used.
#[derive(Clone, Copy)]
struct Chain {
    first: u32,
    used: u32,
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// Block number times `LANES`, plus the lane.
    seat: u32,
    cell: u32,
    /// What turns an offer into an excess: the height less the distance from the source.
    shift: f32,
}

pub(super) struct Spatial {
    origin: Point,
    /// The greatest distance or height seen, which scales the rounding error.
    scale: f32,
    cells: Cells,
    chains: Vec<Chain>,
    blocks: Vec<Block>,
    next_block: Vec<u32>,
    spare_blocks: Vec<u32>,
    places: Vec<Place>,
    nodes: usize,
    built_for: usize,
    inserts_since_build: usize,
    shortlist: Vec<(f32, NodeId)>,
}

impl Spatial {
    pub(super) fn new(origin: Point) -> Self {
        Self {
            origin,
            scale: 0.0,
            cells: Cells::new(&mut [], 1),
            chains: vec![Chain {
                first: NO_BLOCK,
                used: LANES as u32,
            }],
            blocks: Vec::new(),
            next_block: Vec::new(),
            spare_blocks: Vec::new(),
            places: Vec::new(),
            nodes: 0,
            built_for: NODES_PER_CELL,
            inserts_since_build: 0,
            shortlist: Vec::new(),
        }
    }

    #[inline(always)]
    fn relative(&self, point: Point) -> [f32; 2] {
        [
            (point.x - self.origin.x) as f32,
            (point.y - self.origin.y) as f32,
        ]
    }

    pub(super) fn insert(&mut self, id: NodeId, point: Point) {
        // The population may grow, shrink or drift away from the one that the cells were cut for.
        let resized = 2 * self.nodes > 3 * self.built_for
            || 4 * (self.nodes + NODES_PER_CELL) < self.built_for;
        if resized || self.inserts_since_build > 256 * self.built_for {
            self.rebuild();
        }
        if self.places.len() <= id as usize {
            self.places.resize(id as usize + 1, Place::default());
        }
        let position = self.relative(point);
        let radius = length(position);
        self.scale = self.scale.max(radius + point.height as f32);
        self.places[id as usize].shift = point.height as f32 - radius;
        self.seat(id, position, f32::INFINITY);
        self.nodes += 1;
        self.inserts_since_build += 1;
    }

    #[inline]
    fn seat(&mut self, id: NodeId, position: [f32; 2], excess: f32) {
        let cell = self.cells.admit(position);
        let chain = &mut self.chains[cell];
        if chain.used == LANES as u32 {
            let number = self.spare_blocks.pop().unwrap_or_else(|| {
                self.blocks.push(Block {
                    excess: [f32::INFINITY; LANES],
                    ..Block::default()
                });
                self.next_block.push(NO_BLOCK);
                self.blocks.len() as u32 - 1
            });
            self.next_block[number as usize] = chain.first;
            *chain = Chain {
                first: number,
                used: 0,
            };
        }
        let seat = chain.first * LANES as u32 + chain.used;
        chain.used += 1;
        self.fill(seat, id, position, excess);
        self.places[id as usize].cell = cell as u32;
    }

    #[inline]
    fn fill(&mut self, seat: u32, id: NodeId, position: [f32; 2], excess: f32) {
        let (block, lane) = (
            &mut self.blocks[seat as usize / LANES],
            seat as usize % LANES,
        );
        [block.x[lane], block.y[lane]] = position;
        (block.radius[lane], block.excess[lane], block.ids[lane]) = (length(position), excess, id);
        self.places[id as usize].seat = seat;
    }

    pub(super) fn remove(&mut self, id: NodeId) {
        let Place { seat, cell, .. } = self.places[id as usize];
        let chain = &mut self.chains[cell as usize];
        chain.used -= 1;
        let (number, lane) = (chain.first as usize, chain.used as usize);
        if chain.used == 0 {
            self.spare_blocks.push(chain.first);
            *chain = Chain {
                first: self.next_block[number],
                used: LANES as u32,
            };
        }
        let last = &self.blocks[number];
        self.fill(
            seat,
            last.ids[lane],
            [last.x[lane], last.y[lane]],
            last.excess[lane],
        );
        self.blocks[number].excess[lane] = f32::INFINITY;
        self.nodes -= 1;
    }

    #[inline]
    pub(super) fn set(&mut self, id: NodeId, offer: Delay) {
        let Place { seat, cell, shift } = self.places[id as usize];
        let excess =
            std::hint::select_unpredictable(offer < NO_LINK, offer as f32 + shift, f32::INFINITY);
        self.blocks[seat as usize / LANES].excess[seat as usize % LANES] = excess;
        self.cells.lower(cell as usize, excess);
    }

    #[cold]
    fn rebuild(&mut self) {
        let mut nodes = Vec::with_capacity(self.nodes);
        for chain in &self.chains {
            let (mut number, mut used) = (chain.first, chain.used as usize);
            while let Some(block) = self.blocks.get(number as usize) {
                nodes.extend((0..used).map(|lane| {
                    (
                        block.ids[lane],
                        [block.x[lane], block.y[lane]],
                        block.excess[lane],
                    )
                }));
                (number, used) = (self.next_block[number as usize], LANES);
            }
        }
        let mut points: Vec<[f32; 2]> = nodes.iter().map(|node| node.1).collect();
        let count = (self.nodes / NODES_PER_CELL / 2).next_power_of_two();
        self.cells = Cells::new(&mut points, count);
        self.chains = vec![
            Chain {
                first: NO_BLOCK,
                used: LANES as u32
            };
            count
        ];
        self.blocks.clear();
        self.next_block.clear();
        self.spare_blocks.clear();
        for (id, position, excess) in nodes {
            self.seat(id, position, excess);
            self.cells
                .lower(self.places[id as usize].cell as usize, excess);
        }
        (self.built_for, self.inserts_since_build) = (self.nodes.max(NODES_PER_CELL), 0);
    }

    #[inline(always)]
    pub(super) fn search(&mut self, best: &mut Best<'_>) {
        let [x, y] = self.relative(best.network.point(best.host).unwrap_or_default());
        let direct = length([x, y]);
        // Two nanoseconds cover the rounding of the exact delays.
        let mut query = Query {
            x,
            y,
            margin: TOLERANCE * 2.0 * (self.scale + direct) + 2.0,
            limit: f32::MAX,
        };
        self.shortlist.clear();

        let top = self.cells.levels.len() - 1;
        let mut pending = [[0; LANES]; MOST_LEVELS];
        let (mut level, mut group) = (top, 0);
        pending[top] = ranked(self.cells.levels[top][0].bounds(x, y, direct));
        loop {
            let next = pending[level].into_iter().fold(u32::MAX, u32::min);
            if next & !LANE_BITS > query.limit.to_bits() {
                if level == top {
                    break;
                }
                let excess = least(self.cells.levels[level][group].least_excess);
                self.cells.levels[level + 1][group / LANES].least_excess[group % LANES] = excess;
                (level, group) = (level + 1, group / LANES);
                continue;
            }
            for rank in &mut pending[level] {
                *rank = if *rank == next { u32::MAX } else { *rank };
            }
            let lane = (next & LANE_BITS) as usize;
            if level == 0 {
                self.cells.levels[0][group].least_excess[lane] =
                    self.search_cell(group * LANES + lane, &mut query);
            } else {
                (level, group) = (level - 1, group * LANES + lane);
                pending[level] = ranked(self.cells.levels[level][group].bounds(x, y, direct));
            }
        }
        for &(delay, id) in &self.shortlist {
            if delay <= query.limit {
                best.consider(id);
            }
        }
    }

    /// Shortlists the hopeful nodes of a cell, and returns its least excess.
    #[inline(always)]
    fn search_cell(&mut self, cell: usize, query: &mut Query) -> f32 {
        let mut least_excess = [f32::INFINITY; LANES];
        let mut number = self.chains[cell].first;
        while let Some(block) = self.blocks.get(number as usize) {
            let mut delays = [0.0; LANES];
            for lane in 0..LANES {
                let way = length([block.x[lane] - query.x, block.y[lane] - query.y]);
                delays[lane] = block.excess[lane] + block.radius[lane] + way;
                least_excess[lane] = lesser(least_excess[lane], block.excess[lane]);
            }
            let soonest = least(delays);
            if soonest <= query.limit {
                query.limit = lesser(query.limit, soonest * (1.0 + TOLERANCE) + query.margin);
                let mut hopeful = (0..LANES).fold(0_u32, |bits, lane| {
                    bits | u32::from(delays[lane] <= query.limit) << lane
                });
                while hopeful != 0 {
                    let lane = hopeful.trailing_zeros() as usize % LANES;
                    self.shortlist.push((delays[lane], block.ids[lane]));
                    hopeful &= hopeful - 1;
                }
            }
            number = self.next_block[number as usize];
        }
        least(least_excess)
    }
}

struct Query {
    x: f32,
    y: f32,
    margin: f32,
    /// No node whose rough delay is above this can win.
    limit: f32,
}

const LANE_BITS: u32 = LANES as u32 - 1;

/// Floats that are not negative order as their bits do. With the lane in the lowest bits, one
/// integer minimum finds both the least bound and its box.
#[inline(always)]
fn ranked(bounds: Lanes) -> [u32; LANES] {
    let mut ranks = [0; LANES];
    for lane in 0..LANES {
        ranks[lane] = (bounds[lane].to_bits() as i32).max(0) as u32 & !LANE_BITS | lane as u32;
    }
    ranks
}

#[inline(always)]
fn length([x, y]: [f32; 2]) -> f32 {
    (x * x + y * y).sqrt()
}

/// `f32::min` takes care of NaN, which costs instructions and cannot occur here.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
fn least(lanes: Lanes) -> f32 {
    let half = [0, 1, 2, 3].map(|lane| lesser(lanes[lane], lanes[lane + 4]));
    lesser(lesser(half[0], half[2]), lesser(half[1], half[3]))
}
