//! The moves of the travelling salesman, each of which makes two given nodes neighbours in a chain.

use rand::RngExt;

use super::layout::{Layout, Piece};
use crate::random::Random;

/// Each chain that changes, with the pieces that it is then made of.
pub(super) enum Splice {
    Within(usize, [Piece; 4]),
    Between([(usize, [Piece; 3]); 2]),
}

/// `anchor` may be the source, at position 0 of any chain. `mover` is a member.
pub(super) fn draw(
    layout: &Layout<'_>,
    anchor: (usize, usize),
    mover: (usize, usize),
    random: &mut Random,
) -> Option<Splice> {
    let ((chain, at), (other, from)) = (anchor, mover);
    let size = layout.size(chain);
    let other_size = layout.size(other);
    let dice: u32 = random.random();
    let is_reversed = dice & 1 == 0;
    let goes_before = dice & 2 == 0 && at > 0;
    let kind = dice >> 2 & 3;
    // Mostly a few nodes, and now and then any number.
    let count = match dice >> 4 & 3 {
        0 => 1 + (dice >> 8) as usize % other_size,
        few => few as usize,
    };
    // The stretch with the mover at the end that will touch the anchor.
    let (start, end) = if is_reversed != goes_before {
        ((from + 1).saturating_sub(count).max(1), from + 1)
    } else {
        (from, (from + count).min(other_size))
    };
    let stretch = Piece::of(other, start, end);
    let stretch = if is_reversed {
        stretch.reversed()
    } else {
        stretch
    };
    let gap = at + usize::from(!goes_before);
    let (here, there) = (
        |start, end| Piece::of(chain, start, end),
        |start, end| Piece::of(other, start, end),
    );

    if chain != other {
        let (ours, theirs) = match kind {
            // The tails are exchanged.
            0 => (
                [here(0, at + 1), there(from, other_size), here(0, 0)],
                [there(0, from), here(at + 1, size), here(0, 0)],
            ),
            // The stretch moves over, and for a cross-exchange another comes back.
            _ => {
                let returned = if kind == 1 {
                    1 + (dice >> 6 & 3) as usize
                } else {
                    0
                };
                let resume = (gap + returned).min(size);
                (
                    [here(0, gap), stretch, here(resume, size)],
                    [there(0, start), here(gap, resume), there(end, other_size)],
                )
            }
        };
        return Some(Splice::Between([(chain, ours), (other, theirs)]));
    }
    let pieces = if kind < 2 {
        // 2-opt: the path between the two is reversed.
        let shift = usize::from(!goes_before);
        let (low, high) = (at.min(from) + shift, at.max(from) + shift);
        (low + 1 < high).then(|| {
            [
                here(0, low),
                here(low, high).reversed(),
                here(high, size),
                here(0, 0),
            ]
        })?
    } else if gap < start {
        // Or-opt: the stretch moves along its chain.
        [here(0, gap), stretch, here(gap, start), here(end, size)]
    } else {
        (end < gap).then(|| [here(0, start), here(end, gap), stretch, here(gap, size)])?
    };
    Some(Splice::Within(chain, pieces))
}
