//! What `slider.js` reads. Rows are arrays and a tree is its difference from the last, to keep the file small.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::report::run::charts::Timeline;
use crate::report::text::number;
use crate::session::{Cause, Moment, Name, Recording, Report};
use crate::units::{delay_to_ms, time_to_seconds};

/// A node by its order of joining.
type Order = u64;

/// A delay, to the digits that a reader is shown.
#[derive(Clone, Copy, PartialEq)]
struct Ms(f64);

impl Serialize for Ms {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(number(self.0).parse().unwrap_or(self.0))
    }
}

/// Its order, its parent's, its delay, and 1 if it receives or else 0.
type Node = (Order, Option<Order>, Ms, u8);

/// Seconds before the moment, the cause, the member, its parent, its delay, and the others affected.
type Change = (f64, Cause, Order, Option<Order>, Ms, u32);

/// Time, max delay, worst member, members, those receiving, the nodes that are new or differ, those that
/// are gone, the story, and the changes that it leaves out.
type Row = (
    f64,
    Ms,
    Option<Order>,
    usize,
    usize,
    Vec<Node>,
    Vec<Order>,
    Vec<Change>,
    usize,
);

#[derive(Default, Serialize)]
struct Data {
    start: f64,
    end: f64,
    /// The unit in which times are shown, and its length in seconds.
    unit: (&'static str, f64),
    time_label: String,
    /// The length of each interval of the timeline.
    width: f64,
    peaks: Vec<Ms>,
    /// The names of the nodes that go by more than their number.
    names: BTreeMap<Order, String>,
    last_relay: Order,
    stripes: Vec<StripeData>,
}

#[derive(Serialize)]
struct StripeData {
    /// If only some moments are kept, the number of spans that they are chosen from.
    spans: Option<usize>,
    moments: Vec<Row>,
}

pub(super) fn json(run: &Report, recordings: &[Recording], time: &Timeline<'_>) -> String {
    let width = run.trace.first().map_or(0.0, |row| row.end_s - row.time_s);
    let mut data = Data {
        start: time.start_s,
        end: time.end_s,
        unit: (time.unit, time.unit_s),
        time_label: time.label(),
        width,
        peaks: run
            .trace
            .iter()
            .map(|row| Ms(row.max_delay_peak_ms))
            .collect(),
        ..Data::default()
    };
    for recording in recordings {
        let mut last = Vec::new();
        let moments = recording
            .moments
            .iter()
            .map(|moment| data.row(moment, &mut last));
        let stripe = StripeData {
            spans: recording.is_thinned.then_some(recording.spans),
            moments: moments.collect(),
        };
        data.stripes.push(stripe);
    }
    serde_json::to_string(&data).expect("numbers serve as keys")
}

impl Data {
    fn order(&mut self, name: &Name) -> Order {
        if name.given.is_some() {
            self.names
                .entry(name.order)
                .or_insert_with(|| name.to_string());
        }
        name.order
    }

    /// `last` is the tree of the moment before, in order of joining, and becomes this one's.
    fn row(&mut self, moment: &Moment, last: &mut Vec<Node>) -> Row {
        let mut tree = Vec::new();
        for dot in &moment.dots {
            let order = self.order(&dot.name);
            let parent = dot
                .parent_among(&moment.dots)
                .map(|parent| parent.name.order);
            tree.push((
                order,
                parent,
                Ms(dot.delay_ms.into()),
                dot.is_receiving.into(),
            ));
            self.last_relay = self.last_relay.max(if dot.is_relay { order } else { 0 });
        }
        tree.sort_by_key(|node| node.0);
        let find = |nodes: &[Node], order: Order| {
            let position = nodes.binary_search_by_key(&order, |node| node.0);
            position.ok().map(|position| nodes[position])
        };
        let changed = tree
            .iter()
            .copied()
            .filter(|&node| find(last, node.0) != Some(node));
        let gone = last
            .iter()
            .map(|node| node.0)
            .filter(|&order| find(&tree, order).is_none());
        let story = moment.story.iter().map(|change| {
            (
                time_to_seconds(moment.time - change.time),
                change.cause,
                self.order(&change.member),
                change.parent.as_ref().map(|parent| self.order(parent)),
                Ms(delay_to_ms(change.delay)),
                change.others,
            )
        });
        let row = (
            time_to_seconds(moment.time),
            Ms(delay_to_ms(moment.max_delay)),
            moment.worst,
            moment.members,
            moment.receiving,
            changed.collect(),
            gone.collect(),
            story.collect(),
            moment.untold,
        );
        *last = tree;
        row
    }
}
