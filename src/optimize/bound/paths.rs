//! The shortest paths of a problem, worked out once for each host.

use crate::optimize::problem::{SMALL, SOURCE};
use crate::optimize::{Problem, shortest};
use crate::units::Delay;

/// Up to this many hosts a table is quick to fill, even where geometry would spare it.
const FEW_HOSTS: usize = 48;

pub(super) struct Paths {
    /// One node for each host.
    pub hosts: Problem,
    /// The node of `hosts` that stands for each real node.
    stand_ins: Vec<usize>,
    /// For each of `hosts`, at most the delay of its shortest path.
    pub earliest: Vec<Delay>,
}

impl Paths {
    pub(super) fn of(problem: &Problem) -> Self {
        let (mut hosts, stand_ins) = problem.one_member_per_host();
        if hosts.node_count() <= FEW_HOSTS {
            hosts = hosts.tabulated();
        }
        let earliest = if hosts.is_metric() {
            nearly_direct(&hosts)
        } else {
            shortest::from_source(&hosts).delays
        };
        Self {
            hosts,
            stand_ins,
            earliest,
        }
    }

    /// The other bounds read each link many times, so a table repays them.
    pub(super) fn tabulated(mut self) -> Self {
        if !self.hosts.is_metric() {
            self.hosts = self.hosts.tabulated();
        }
        self
    }

    pub(super) fn longest(&self) -> Delay {
        self.hosts.latest_member(&self.earliest)
    }

    /// Turns a value for each host into one for each real node.
    pub(super) fn by_node(&self, by_host: &[Delay]) -> Vec<Delay> {
        self.stand_ins.iter().map(|&host| by_host[host]).collect()
    }

    /// The least travel time of any link, if that is cheap to know, and else zero.
    pub(super) fn least_travel(&self) -> Delay {
        let hosts = &self.hosts;
        let count = self.hosts.node_count();
        if hosts.is_metric() || count > SMALL {
            return 0;
        }
        let mut residents = vec![0; count];
        self.stand_ins.iter().for_each(|&host| residents[host] += 1);
        let mut least = Delay::MAX;
        for (child, &residents) in residents.iter().enumerate().skip(1) {
            let parents = (0..count).filter(|&parent| parent != child || residents > 1);
            let travel = |parent| hosts.delay(parent, child) - hosts.first_departure(parent);
            least = parents.map(travel).fold(least, Delay::min);
            if least == 0 {
                break;
            }
        }
        least.min(self.longest())
    }
}

/// Where no path is faster than the direct link, it still gains by rounding, half a nanosecond a hop at most.
pub(super) fn rounding(problem: &Problem) -> Delay {
    problem.node_count() as Delay / 2 + 1
}

/// A floor under each shortest path. It is exact for the farthest member, so that a tree can meet the bound.
fn nearly_direct(problem: &Problem) -> Vec<Delay> {
    let nodes = 0..problem.node_count();
    let rounding = rounding(problem);
    let direct = |node: usize| {
        if node == SOURCE {
            0
        } else {
            problem.delay(SOURCE, node)
        }
    };
    let mut earliest: Vec<Delay> = nodes
        .clone()
        .map(|node| (direct(node) - rounding).max(0))
        .collect();
    if let Some(farthest) = problem.members().max_by_key(|&member| earliest[member]) {
        let is_on_the_way = |&node: &usize| {
            node != farthest
                && earliest[node] + problem.delay(node, farthest) <= direct(farthest) + rounding
        };
        let others = nodes.skip(1).filter(is_on_the_way);
        let way: Vec<usize> = [SOURCE, farthest].into_iter().chain(others).collect();
        if way.len() <= SMALL {
            earliest[farthest] = shortest::from_source(&problem.among(&way)).delays[1];
        }
    }
    earliest
}
