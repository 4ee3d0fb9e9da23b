//! Why there is no tree, and what to do about it.

use super::nodes::NodeFlags;
use crate::input::quoted;
use crate::optimize::NoTree;
use crate::units::bandwidth_to_mbps;

/// The problem and its remedy. `name` gives a node's host.
pub(super) fn explain(
    reason: NoTree,
    flags: &NodeFlags,
    name: impl Fn(usize) -> String,
) -> (String, &'static str) {
    match reason {
        NoTree::TooFewSlots { slots, members } => too_few_slots(slots, members, flags),
        NoTree::Unreachable(node) => (
            format!(
                "no tree exists: host {} cannot be reached from the source through members that forward",
                quoted(&name(node))
            ),
            "add a link to it, or raise the degree of a host that has one",
        ),
        NoTree::RuledOut => (
            "no tree exists: every choice of the links there are breaks a degree bound".to_owned(),
            "add links, or raise some degrees",
        ),
        NoTree::NotFound => (
            "no tree was found, though one may exist".to_owned(),
            "try --algorithm tabu or exact, with a longer --time-limit",
        ),
        NoTree::BeyondThePaper => (
            "paper-tabu knows neither relays nor sends that take time".to_owned(),
            "use --algorithm tabu, or leave out --relays and --message-kb",
        ),
    }
}

fn too_few_slots(slots: usize, members: usize, flags: &NodeFlags) -> (String, &'static str) {
    if !flags.has_uploads() {
        return (
            format!("no tree exists: the degrees leave {slots} slots for {members} members"),
            "raise some degrees; a member's counts the link to its parent",
        );
    }
    let Some(rate) = flags.stream().rate else {
        return (
            format!(
                "no tree exists: the degrees and uploads leave {slots} slots for {members} members"
            ),
            "raise some degrees; a host with an upload of 0 feeds nobody",
        );
    };
    let [supply, demand] = [slots, members].map(|streams| bandwidth_to_mbps(streams as u64 * rate));
    let has_headroom = flags.stream().headroom() > 0.0;
    let cause = match (slots, has_headroom) {
        (0, false) => "the source's is below the rate, so",
        (0, true) => "the source's is below the rate with its headroom, so",
        _ => "in whole streams and within the degrees",
    };
    let remedy = if has_headroom {
        "raise some uploads or degrees, or lower --rate-mbps or --headroom"
    } else {
        "raise some uploads or degrees, or lower --rate-mbps"
    };
    (
        format!(
            "no tree exists: the uploads cannot carry the stream: {cause} they supply {supply} Mbit/s, and {members} members demand {demand} Mbit/s"
        ),
        remedy,
    )
}
