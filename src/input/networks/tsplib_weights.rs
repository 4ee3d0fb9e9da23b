//! The distance functions and matrix layouts of Reinelt's "TSPLIB 95".

use std::ops::Range;

/// The third coordinate is zero in a plane.
pub(super) type Position = [f64; 3];

pub(super) struct Metric {
    pub name: &'static str,
    pub dimensions: usize,
    pub weight: fn(Position, Position) -> f64,
    /// Whether the weight is the distance in a plane, made whole.
    pub is_planar: bool,
}

const fn metric(
    name: &'static str,
    dimensions: usize,
    weight: fn(Position, Position) -> f64,
) -> Metric {
    Metric {
        name,
        dimensions,
        weight,
        is_planar: false,
    }
}

pub(super) const METRICS: [Metric; 9] = [
    Metric {
        is_planar: true,
        ..metric("EUC_2D", 2, euclidean)
    },
    Metric {
        is_planar: true,
        ..metric("CEIL_2D", 2, |a, b| squared(a, b).sqrt().ceil())
    },
    metric("EUC_3D", 3, euclidean),
    metric("MAN_2D", 2, manhattan),
    metric("MAN_3D", 3, manhattan),
    metric("MAX_2D", 2, maximum),
    metric("MAX_3D", 3, maximum),
    metric("ATT", 2, |a, b| (squared(a, b) / 10.0).sqrt().ceil()),
    metric("GEO", 2, geographical),
];

fn gaps(a: Position, b: Position) -> impl Iterator<Item = f64> {
    a.into_iter().zip(b).map(|(a, b)| (a - b).abs())
}

fn squared(a: Position, b: Position) -> f64 {
    gaps(a, b).map(|gap| gap * gap).sum()
}

fn euclidean(a: Position, b: Position) -> f64 {
    squared(a, b).sqrt().round()
}

fn manhattan(a: Position, b: Position) -> f64 {
    gaps(a, b).sum::<f64>().round()
}

fn maximum(a: Position, b: Position) -> f64 {
    gaps(a, b).fold(0.0, f64::max).round()
}

/// Kilometres between latitudes and longitudes written as `degrees.minutes`.
fn geographical(a: Position, b: Position) -> f64 {
    #[expect(
        clippy::approx_constant,
        reason = "the published optima rest on this value"
    )]
    const PI: f64 = 3.141592;
    const EARTH_RADIUS_KM: f64 = 6378.388;
    let radians = |angle: f64| PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let ([north_a, east_a, _], [north_b, east_b, _]) = (a.map(radians), b.map(radians));
    let across = (east_a - east_b).cos();
    let cosine = 0.5
        * ((1.0 + across) * (north_a - north_b).cos() - (1.0 - across) * (north_a + north_b).cos());
    (EARTH_RADIUS_KM * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}

/// The columns that are listed for a row, among so many nodes.
pub(super) type Columns = fn(usize, usize) -> Range<usize>;

/// A triangle is symmetric, so listing one by columns is listing the other by rows.
pub(super) const LAYOUTS: [(&[&str], Columns); 5] = [
    (&["FULL_MATRIX"], |_, nodes| 0..nodes),
    (&["UPPER_ROW", "LOWER_COL"], |row, nodes| row + 1..nodes),
    (&["LOWER_ROW", "UPPER_COL"], |row, _| 0..row),
    (&["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], |row, nodes| {
        row..nodes
    }),
    (&["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], |row, _| 0..row + 1),
];
