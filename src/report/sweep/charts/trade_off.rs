//! What the goal limits against what it minimises, or else max delay against stoppages, with the
//! Pareto front. Settings compete only under the same conditions.

use super::grid::{BEST_SETTING, Grid, Points, fitting_axis, grouped};
use super::words::Quantity;
use crate::experiment::Estimate;
use crate::experiment::sweep::{Goal, PointResult, STOPPAGES};
use crate::report::chart::{Figure, GREY, INK, Layer, Mark, Marker, Panel, Point, Spacing, Style};
use crate::report::text::percent;

const STOPPAGE_RATE: &str = "stoppages.per_member_hour";
const MEAN_MAX_DELAY: &str = "max_delay_ms.mean";

/// With more points in a panel, labels would hide them.
const MOST_LABELLED: usize = 24;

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

/// Along x and y. Less is better in both.
fn opposed_figures(goal: Option<&Goal>) -> [&str; 2] {
    let minimised = goal.map(Goal::minimised).filter(|&name| name != STOPPAGES);
    let x = minimised.unwrap_or(STOPPAGE_RATE);
    let upper_limits = goal
        .into_iter()
        .flat_map(Goal::requirements)
        .filter(|each| each.at_most);
    let mut candidates = upper_limits
        .map(|each| each.figure.as_str())
        .chain([MEAN_MAX_DELAY]);
    let y = candidates.find(|name| name.split('.').next() != x.split('.').next());
    [x, y.unwrap_or(STOPPAGE_RATE)]
}

struct TradeOff<'a> {
    grid: &'a Grid<'a>,
    figures: [&'a str; 2],
    conditions: Vec<usize>,
    settings: Vec<usize>,
    best: Points<'a>,
}

pub(super) fn trade_off(grid: &Grid<'_>) -> Figure {
    let (conditions, settings) =
        (grid.varied()).partition(|&axis| grid.dimensions[axis].is_condition);
    let chart = TradeOff {
        grid,
        figures: opposed_figures(grid.result.goal.as_ref()),
        conditions,
        settings,
        best: grid.best_settings(),
    };
    let contests = grouped(&grid.points, &chart.conditions);
    let mut subtitle = grid.subtitle();
    // A panel for each pair of points would show less than one for them all.
    let panels = if grid.combinations(&chart.settings) <= 2 && contests.len() > 1 {
        let title = format!("Labels: {}", grid.names(&chart.conditions).to_lowercase());
        vec![
            chart
                .panel(&contests, chart.condition_notes(&contests))
                .titled(title),
        ]
    } else {
        let panel = |rivals: &Points<'_>| {
            let title = grid.names_and_values(rivals[0], &chart.conditions);
            let notes = chart.setting_notes(rivals);
            chart
                .panel(std::slice::from_ref(rivals), notes)
                .titled(title)
        };
        contests.iter().map(panel).collect()
    };
    if !chart.settings.is_empty() {
        subtitle +=
            " The front joins the settings that none beats on both means while serving as many.";
    }
    let [x, y] = chart.figures.map(Quantity::of_figure);
    let title = format!("{} against {}", y.name, x.within_sentence());
    Figure {
        legend_title: grid.names(&chart.settings),
        ..Figure::new(title, subtitle, panels)
    }
}

impl TradeOff<'_> {
    fn means(&self, point: &PointResult) -> Option<[Estimate; 2]> {
        let [x, y] = self.figures.map(|figure| self.grid.estimate(point, figure));
        Some([x?, y?])
    }

    fn place(&self, point: &PointResult) -> Option<Point> {
        self.means(point).map(|[x, y]| (x.mean, y.mean))
    }

    /// Each of `contests` holds the points under one set of conditions.
    fn panel(&self, contests: &[Points<'_>], notes: Vec<(Point, String)>) -> Panel {
        let (grid, points) = (self.grid, contests.concat());
        let mut layers = grid.limits(self.figures[1], Mark::Level);
        layers.extend(grid.limits(self.figures[0], |limit| Mark::Rules(vec![limit], 1.6)));
        layers.extend(contests.iter().filter_map(|rivals| self.front(rivals)));
        let is_keyed = grid.combinations(&self.settings) <= 2 * Style::MOST + 2;
        for alike in grouped(&points, &self.settings) {
            let means = Mark::Means(alike.iter().filter_map(|point| self.means(point)).collect());
            let label = is_keyed.then(|| grid.values(alike[0], &self.settings));
            layers.push(means.with(
                grid.style(alike[0], &self.settings),
                label.unwrap_or_default(),
            ));
        }
        let is_best =
            |point: &&&PointResult| self.best.iter().any(|best| best.choices == point.choices);
        for at in points
            .iter()
            .filter(is_best)
            .filter_map(|point| self.place(point))
        {
            layers.push(Mark::Dots(vec![at], 8.0).with(INK.marked(Marker::Ring), BEST_SETTING));
        }
        layers.push(Mark::Notes(notes).with(INK, ""));
        let [x, y] = [0, 1].map(|side| {
            let means = points
                .iter()
                .filter_map(|point| Some(self.means(point)?[side].mean));
            let label = Quantity::of_figure(self.figures[side]).label();
            fitting_axis(&label, means, 10.0, Spacing::Linear)
        });
        Panel {
            least_lines: points.len().min(MOST_LABELLED) as f64 + 5.0,
            ..Panel::new(x, y, layers)
        }
    }

    fn front(&self, rivals: &[&PointResult]) -> Option<Layer> {
        let result = self.grid.result;
        let served = |point: &&PointResult| {
            result
                .figure(point, "served_share")
                .map_or(0.0, |share| share.mean)
        };
        let fullest = rivals
            .iter()
            .copied()
            .max_by(|a, b| served(a).total_cmp(&served(b)))?;
        let is_contender = |point: &&&PointResult| !result.starves(point, &[fullest]);
        let contenders = rivals.iter().filter(is_contender);
        let front = pareto_front(contenders.filter_map(|point| self.place(point)).collect());
        (front.len() > 1).then(|| Mark::Guide(front).with(GREY, "Pareto front"))
    }

    /// One for each set of conditions, on its highest point.
    fn condition_notes(&self, contests: &[Points<'_>]) -> Vec<(Point, String)> {
        let mut notes = Vec::new();
        for rivals in contests.iter().filter(|_| contests.len() <= MOST_LABELLED) {
            let places = Vec::from_iter(
                rivals
                    .iter()
                    .filter_map(|point| Some((self.place(point)?, *point))),
            );
            let highest = places.iter().map(|(at, _)| at.1).fold(f64::NAN, f64::max);
            // No front ties a point that is beaten to its rival.
            let is_joined = self.front(rivals).is_some();
            for (at, point) in places
                .into_iter()
                .filter(|(at, _)| !is_joined || at.1 == highest)
            {
                let name = self.grid.values(point, &self.conditions);
                notes.push((at, name + &self.remark(point, rivals)));
            }
        }
        notes.dedup();
        notes
    }

    /// Points that coincide, as where a varied field does not exist, are named by what they share.
    fn setting_notes(&self, rivals: &[&PointResult]) -> Vec<(Point, String)> {
        let note = |point: &&PointResult| {
            let at = self.place(point)?;
            let twins = Vec::from_iter(rivals.iter().filter(|other| self.place(other) == Some(at)));
            let is_shared = |axis: &usize| {
                twins
                    .iter()
                    .all(|twin| twin.choices[*axis] == point.choices[*axis])
            };
            let shared = Vec::from_iter(self.settings.iter().copied().filter(is_shared));
            let name = if shared.is_empty() && twins.len() > 1 {
                format!("{} settings alike", twins.len())
            } else {
                self.grid.values(point, &shared)
            };
            (twins[0].choices == point.choices).then(|| (at, name + &self.remark(point, rivals)))
        };
        let labelled = rivals.iter().filter(|_| rivals.len() <= MOST_LABELLED);
        labelled.filter_map(note).collect()
    }

    /// Why a point that looks good is not on the front.
    fn remark(&self, point: &PointResult, rivals: &[&PointResult]) -> String {
        let result = self.grid.result;
        let served = result.figure(point, "served_share");
        served
            .filter(|_| result.starves(point, rivals))
            .map_or(String::new(), |served| {
                format!(" (serves {})", percent(served.mean))
            })
    }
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
