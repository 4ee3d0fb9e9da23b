//! The settings that compete under one set of conditions, placed by two metrics.

use super::grid::{Grid, Points};
use crate::experiment::Estimate;
use crate::experiment::sweep::PointResult;
use crate::report::chart::Point;
use crate::report::text::percent;

pub(super) struct ParetoPoint<'a> {
    pub point: &'a PointResult,
    pub means: [Estimate; 2],
    /// Its served share, if that is so low that its metrics are those of another audience.
    starved_to: Option<f64>,
}

pub(super) struct ParetoSet<'a> {
    /// Any point under these conditions.
    pub conditions: &'a PointResult,
    /// The settings that have both metrics.
    pub pareto_points: Vec<ParetoPoint<'a>>,
    pub front: Vec<Point>,
}

impl ParetoPoint<'_> {
    pub(super) fn place(&self) -> Point {
        (self.means[0].mean, self.means[1].mean)
    }

    /// To append to its name: why a point that looks good is not on the front.
    pub(super) fn remark(&self) -> String {
        let remark = |share| format!(" (serves {})", percent(share));
        self.starved_to.map_or(String::new(), remark)
    }
}

impl<'a> ParetoSet<'a> {
    pub(super) fn new(grid: &Grid<'_>, rivals: &Points<'a>, metrics: [&str; 2]) -> Self {
        let served = |point: &PointResult| Some(grid.result.metric(point, "served_share")?.mean);
        let by_service = |a: &&PointResult, b: &&PointResult| {
            served(a)
                .unwrap_or(0.0)
                .total_cmp(&served(b).unwrap_or(0.0))
        };
        let fullest = Vec::from_iter(rivals.iter().copied().max_by(by_service));
        let pareto_point = |&point: &&'a PointResult| {
            let [x, y] = metrics.map(|metric| grid.estimate(point, metric));
            Some(ParetoPoint {
                point,
                means: [x?, y?],
                starved_to: served(point).filter(|_| grid.result.starves(point, &fullest)),
            })
        };
        let pareto_points = Vec::from_iter(rivals.iter().filter_map(pareto_point));
        let eligible = pareto_points
            .iter()
            .filter(|each| each.starved_to.is_none());
        Self {
            conditions: rivals[0],
            front: pareto_front(eligible.map(ParetoPoint::place).collect()),
            pareto_points,
        }
    }
}

/// The points that no other beats in both, by rising x.
fn pareto_front(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut lowest = f64::INFINITY;
    points.retain(|&(_, y)| {
        y < lowest && {
            lowest = y;
            true
        }
    });
    points
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_front_holds_just_the_unbeaten_points() {
        let points = vec![
            (3.0, 1.0),
            (1.0, 6.0),
            (1.0, 5.0),
            (2.0, 5.0),
            (2.5, 2.0),
            (4.0, 1.5),
        ];
        assert_eq!(
            super::pareto_front(points),
            [(1.0, 5.0), (2.5, 2.0), (3.0, 1.0)]
        );
    }
}
