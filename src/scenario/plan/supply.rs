//! Whether the uploads can carry the stream.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::forwarding::Capacity;
use super::{Checker, ChurnPlan};
use crate::churn::TraceAction;
use crate::input::Result;
use crate::link::{SCANT_HEADROOM, Stream, UNBOUNDED_DEGREE};
use crate::session::Relay;
use crate::units::{Bandwidth, bandwidth_to_mbps};

/// The supply of upload and the demand for it in Mbit/s, at the greatest population to expect.
#[derive(Clone, Copy, serde::Serialize)]
pub(crate) struct Supply {
    /// What the nodes can send to members, in whole streams and within their degrees.
    pub supply_mbps: f64,
    pub demand_mbps: f64,
}

impl Checker<'_> {
    /// Checks the uploads against the stream.
    pub(super) fn check_uploads(
        &mut self,
        stream: &Stream,
        source: Capacity,
        relays: &[Relay],
        churn: &mut ChurnPlan,
        members: f64,
    ) -> Result<Option<Supply>> {
        let Some(kinds) = kinds_of_member(churn) else {
            return Ok(None);
        };
        for kind in &kinds {
            self.check_send("churn.upload_mbps", kind.upload, stream)?;
        }
        let mut uploads = kinds
            .iter()
            .map(|kind| kind.upload)
            .chain(relays.iter().map(|relay| relay.upload));
        let has_uploads = source.upload.is_some() || uploads.any(|upload| upload.is_some());
        self.note_uploads(stream, has_uploads);
        if self.scenario.spec.has_push_down() && !kinds.iter().any(|kind| kind.has_sinks(stream)) {
            self.notices.push("`recovery.push_down` has an effect only where some members cannot forward, or under `stripes`".to_owned());
        }
        let source_slots = stream.slots(source.degree, source.upload);
        let rate = stream.rate.map_or(0.0, bandwidth_to_mbps);
        let (headroom, to_lower) = if stream.rate.is_some() && stream.headroom() > 0.0 {
            (
                format!(" and a headroom of {}", stream.headroom()),
                "`stream.rate_mbps` or `stream.headroom`",
            )
        } else {
            (String::new(), "`stream.rate_mbps`")
        };
        let problem = format!(
            "the source cannot feed anyone: it supplies {} Mbit/s, and one child demands {}{headroom}",
            source.upload.map_or(0.0, bandwidth_to_mbps),
            stream
                .rate
                .map_or("more".to_owned(), |_| format!("{rate} Mbit/s"))
        );
        self.require(
            source_slots > 0,
            "source.upload_mbps",
            problem,
            &format!("raise it, or lower {to_lower}"),
        )?;

        let of_relays = relays
            .iter()
            .map(|relay| f64::from(stream.slots(relay.degree - 1, relay.upload)) - 1.0);
        let of_member: f64 = kinds
            .iter()
            .map(|kind| kind.share * kind.mean_slots(stream))
            .sum();
        let slots = f64::from(source_slots) + of_relays.sum::<f64>() + members * of_member;
        if !has_uploads || stream.rate.is_none() {
            return Ok(None);
        }
        let [supply_mbps, demand_mbps] =
            [slots.max(0.0), members].map(|streams| (streams * rate * 100.0).round() / 100.0);
        if slots < members {
            self.notices.push(format!(
                "the uploads cannot carry the stream: in whole streams and within the degrees they supply about {supply_mbps} Mbit/s, and {members:.0} members demand {demand_mbps} Mbit/s, so many will wait for room; add relays or upload, or lower {to_lower}"
            ));
        }
        self.note_filled_uploads(stream, source, relays, &kinds, members);
        Ok(Some(Supply {
            supply_mbps,
            demand_mbps,
        }))
    }

    /// The model has no queues, so it cannot show that a node without spare upload falls behind.
    fn note_filled_uploads(
        &mut self,
        stream: &Stream,
        source: Capacity,
        relays: &[Relay],
        kinds: &[Kind],
        members: f64,
    ) {
        let nodes = members.ceil() as u32 + relays.len() as u32;
        let can_fill = |by_degree: u32, upload| stream.can_fill(by_degree.min(nodes), upload);
        let has_filled_member = |kind: &Kind| {
            let mut degrees = kind.degrees.iter();
            degrees.any(|&(degree, _)| can_fill(degree as u32 - 1, kind.upload))
        };
        let filled = [
            ("the source", can_fill(source.degree, source.upload)),
            (
                "relays",
                relays
                    .iter()
                    .any(|relay| can_fill(relay.degree - 1, relay.upload)),
            ),
            ("members", kinds.iter().any(has_filled_member)),
        ];
        let names = Vec::from_iter(filled.iter().filter(|it| it.1).map(|it| it.0));
        let who = match names.as_slice() {
            [] => return,
            [only] => (*only).to_owned(),
            [others @ .., last] => format!("{} and {last}", others.join(", ")),
        };
        self.notices.push(format!(
            "{who} can be filled to within {:.0}% of the upload; a real node that full has no room for headers or resent packets and falls ever further behind, which these results do not show; set `stream.headroom`, such as to 0.1",
            100.0 * SCANT_HEADROOM
        ));
    }
}

/// The members that have one upload and one law of degrees.
struct Kind {
    share: f64,
    upload: Option<Bandwidth>,
    /// The degrees, with their probabilities.
    degrees: Rc<[(u64, f64)]>,
}

impl Kind {
    fn has_sinks(&self, stream: &Stream) -> bool {
        let mut degrees = self.degrees.iter();
        degrees.any(|&(degree, _)| stream.slots(degree as u32 - 1, self.upload) == 0)
    }

    fn mean_slots(&self, stream: &Stream) -> f64 {
        let slots = |degree: u64| f64::from(stream.slots(degree as u32 - 1, self.upload));
        self.degrees
            .iter()
            .map(|&(degree, share)| share * slots(degree))
            .sum()
    }
}

/// `None` for a churn of which nothing is known.
fn kinds_of_member(churn: &mut ChurnPlan) -> Option<Vec<Kind>> {
    let audience = churn.audience()?.clone();
    // How many joins give each degree and upload of their own.
    let mut given: BTreeMap<(Option<u32>, Option<Bandwidth>), f64> = BTreeMap::new();
    match churn {
        ChurnPlan::Replay(plan, _) => {
            for event in &plan.trace.events {
                if let TraceAction::Join { degree, upload, .. } = event.action {
                    *given.entry((degree, upload)).or_default() += 1.0;
                }
            }
        }
        _ => _ = given.insert((None, None), 1.0),
    }
    let joins: f64 = given.values().sum();
    let drawn_degrees: Rc<[(u64, f64)]> = audience.degrees.outcomes().into();
    let mut kinds = Vec::new();
    for ((degree, upload), count) in given {
        let uploads = match (upload, &audience.uploads) {
            (None, Some(law)) => law
                .outcomes()
                .into_iter()
                .map(|(upload, share)| (Some(upload), share))
                .collect(),
            _ => vec![(upload, 1.0)],
        };
        kinds.extend(uploads.into_iter().map(|(upload, share)| {
            let fixed = degree
                .or((audience.upload_decides && upload.is_some()).then_some(UNBOUNDED_DEGREE));
            let degrees = fixed.map_or_else(
                || drawn_degrees.clone(),
                |degree| [(degree.into(), 1.0)].into(),
            );
            Kind {
                share: share * count / joins,
                upload,
                degrees,
            }
        }));
    }
    Some(kinds)
}
