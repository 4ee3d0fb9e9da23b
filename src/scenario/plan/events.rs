//! A plan's joins and departures, as a trace would list them.

use super::{ChurnPlan, Plan};
use crate::churn::{Action, Event};
use crate::input::limits;
use crate::link::Stripes;

impl Plan {
    /// Whether [`Self::events`] lists them. A registered churn numbers its members as it likes, which
    /// a trace could not repeat, and a random choice among members goes by those numbers.
    pub(super) fn has_plain_churn(&self) -> bool {
        !matches!(self.churn, ChurnPlan::Registered(_))
    }

    /// Each event before the end with its member's name, and with a degree that upload does not
    /// leave open. The crashes of `failures` are not among them.
    pub(crate) fn events(&self) -> impl Iterator<Item = (Event, String)> {
        let mut churn = if self.has_plain_churn() {
            self.churn_without_failures()
        } else {
            Box::new(Vec::new().into_iter())
        };
        let mut order = self.relays.len();
        let mut names = Vec::new();
        std::iter::from_fn(move || {
            let mut event = churn
                .next_event()
                .filter(|event| event.time < self.timing.end)?;
            let member = event.member as usize;
            if let Action::Join { degree, .. } = &mut event.action {
                *degree = limits::DEGREE.min(self.stripes.unwrap_or(Stripes::ONE).bounded_degree(
                    &self.stream,
                    *degree,
                    event.upload,
                ));
                order += 1;
                names.resize(names.len().max(member + 1), String::new());
                let name = churn.name(event.member);
                names[member] = name.map_or_else(|| order.to_string(), str::to_owned);
            }
            Some((event, names[member].clone()))
        })
    }
}
