//! Which of the things that a file says about a link is its delay.

use crate::input::names::{has_word, plain_name};

const DELAY: &[&str] = &[
    "delay",
    "delays",
    "latency",
    "latencies",
    "rtt",
    "rtts",
    "ping",
    "pings",
    "owd",
];
const ABOUT_DELAY: &[&str] = &[
    "jitter", "std", "stddev", "sd", "dev", "mdev", "var", "variance", "cnt", "count", "n", "loss",
    "unit", "units", "type", "id",
];
const TYPICAL: &[&str] = &["avg", "average", "mean", "median", "p50"];
const OTHER_QUANTITIES: &[&str] = &[
    "demand",
    "demands",
    "traffic",
    "flow",
    "flows",
    "volume",
    "load",
    "bandwidth",
    "bw",
    "capacity",
    "throughput",
    "speed",
    "kbps",
    "mbps",
    "gbps",
    "bytes",
    "packets",
    "loss",
    "jitter",
    "count",
    "hops",
];

/// Such as `LinkDelay` or `rtt_min`, but not `rtt_std`.
pub(super) fn is_delay(name: &str) -> bool {
    let plain = plain_name(name);
    (has_word(name, DELAY) || plain.ends_with("delay") || plain.ends_with("latency"))
        && !has_word(name, ABOUT_DELAY)
}

/// Such as `demand` or `Capacity (Mbps)`.
pub(super) fn is_other_quantity(name: &str) -> bool {
    has_word(name, OTHER_QUANTITIES) && !is_delay(name)
}

/// The position of the only name of a delay, or of the only average among several.
pub(super) fn only_delay(names: &[&str]) -> Option<usize> {
    let mut delays: Vec<usize> = (0..names.len())
        .filter(|&position| is_delay(names[position]))
        .collect();
    if delays.len() > 1 {
        delays.retain(|&position| has_word(names[position], TYPICAL));
    }
    match *delays {
        [only] => Some(only),
        _ => None,
    }
}
