//! What all moves have in common.

use crate::optimize::draft::{Change, Draft};

pub(in crate::optimize) trait Move {
    /// Writes the change and returns its price, unless the move is impossible or would add more
    /// than `allowance` to the strain.
    fn evaluate(&self, draft: &Draft<'_>, allowance: f64, change: &mut Change) -> Option<Price>;
}

/// What a move adds to the strain.
#[derive(Clone, Copy, Debug)]
pub(in crate::optimize) enum Price {
    Known(f64),
    /// One moved node lies below another, and only making the move tells for sure.
    Unknown,
}
