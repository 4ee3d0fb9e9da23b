//! The exponential that turns a delay into a factor on the cost.

/// Keeps a product of factors finite, so that a far relay's weight of zero still costs zero.
#[inline(always)]
pub(super) fn capped(factor: f64) -> f64 {
    const LARGEST: f64 = 1e300;
    if factor < LARGEST { factor } else { LARGEST }
}

/// `e^x` for `x >= 0`, to four parts in a million and capped at `2^1000`. It is several times
/// faster than the library's, and the same on every platform.
#[inline]
pub(super) fn exp(x: f64) -> f64 {
    /// Adding this leaves the nearest whole number in the lowest bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    let power = x * std::f64::consts::LOG2_E;
    let power = if power < 1000.0 { power } else { 1000.0 };
    let shifted = power + ROUNDER;
    let rest = (power - (shifted - ROUNDER)) * std::f64::consts::LN_2;
    let square = rest * rest;
    let series = (1.0 + rest)
        + square * ((0.5 + rest * (1.0 / 6.0)) + square * (1.0 / 24.0 + rest * (1.0 / 120.0)));
    series * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_close_to_the_library() {
        for step in 0..6000 {
            let x = f64::from(step) / 10.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 4e-6, "{x}");
        }
    }
}
