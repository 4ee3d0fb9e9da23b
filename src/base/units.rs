//! Time and delay are whole nanoseconds, so sums are exact and ties are real ties.

/// An instant or a span of simulated time, in nanoseconds.
pub type Time = u64;

/// A one-way delay, in nanoseconds.
pub type Delay = i64;

/// One second of simulated time.
pub const SECOND: Time = 1_000_000_000;

/// One millisecond of delay.
pub const MILLISECOND: Delay = 1_000_000;

/// The delay of a missing link. Three of these still add up without overflow, so a search may
/// add first and then test `>= NO_LINK`.
pub const NO_LINK: Delay = 1 << 61;

/// The nearest whole delay to `ms` milliseconds.
pub fn delay_from_ms(ms: f64) -> Delay {
    (ms * MILLISECOND as f64).round() as Delay
}

/// A delay in milliseconds.
pub fn delay_to_ms(delay: Delay) -> f64 {
    delay as f64 / MILLISECOND as f64
}

/// The nearest whole time to `seconds`, saturating at both ends.
pub fn time_from_seconds(seconds: f64) -> Time {
    (seconds * SECOND as f64).round() as Time
}

/// A time in seconds.
pub fn time_to_seconds(time: Time) -> f64 {
    time as f64 / SECOND as f64
}

/// A rate of sending, in bits a second.
pub type Bandwidth = u64;

/// The nearest whole bandwidth to `mbps` million bits a second, saturating at both ends.
pub fn bandwidth_from_mbps(mbps: f64) -> Bandwidth {
    (mbps * 1e6).round() as Bandwidth
}

/// A bandwidth in millions of bits a second.
pub fn bandwidth_to_mbps(bandwidth: Bandwidth) -> f64 {
    bandwidth as f64 / 1e6
}

/// The nearest whole number of bits to `kb` thousand bytes.
pub(crate) fn bits_from_kb(kb: f64) -> u64 {
    (kb * 8000.0).round() as u64
}

/// What `seconds` at this rate come to, in units of 10^9 bytes.
pub(crate) fn gigabytes(rate: Bandwidth, seconds: f64) -> f64 {
    rate as f64 * seconds / 8e9
}
