//! One node of an outline.

use crate::network::Host;
use crate::planner::situation::Stake;
use crate::tree::NodeId;
use crate::units::Delay;

impl Stake {
    pub(super) fn stoppages(self) -> f64 {
        match self {
            Self::Nothing => 0.0,
            Self::Stoppage => 1.0,
            Self::Pinned => PINNED,
        }
    }
}

/// More than there can be members.
pub(super) const PINNED: f64 = (1 << 24) as f64;

/// Sums over a node and all below it.
#[derive(Clone, Copy, Default)]
pub(in crate::planner) struct Totals {
    /// As if the node itself had no delay.
    pub weight: f64,
    pub members: f64,
    /// The stakes of those whose paths from the node are as in the tree in place.
    pub kept: f64,
    /// The stoppages to expect from departures among them.
    pub(super) expected: f64,
}

/// What holds for the way from the source to a node.
#[derive(Clone, Copy, Default)]
pub(in crate::planner) struct Path {
    /// `exp(beta * delay)`.
    pub reach: f64,
    /// The sum of the risks along it, the node's own included.
    pub risk: f64,
    pub is_kept: bool,
}

#[derive(Clone, Default)]
pub(in crate::planner) struct Spot {
    pub host: Host,
    pub slots: usize,
    pub parent: NodeId,
    /// Its parent in the tree in place.
    pub home: NodeId,
    pub children: Vec<NodeId>,
    pub is_receiving: bool,
    pub risk: f64,
    /// `exp(beta * cost)` of the link from its parent, were it served first.
    pub gain: f64,
    pub totals: Totals,
    /// Renewed only below a change that is kept, so the order of sending may have moved on since.
    pub path: Path,
    pub(super) own: Totals,
    pub(super) first_departure: Delay,
    /// `exp(beta * spacing)`.
    pub(super) spacing_gain: f64,
    pub(super) is_listed_loose: bool,
    /// The last walk that passed here.
    pub(super) walk: u64,
}
