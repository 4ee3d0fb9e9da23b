//! Churn traces from files: telling the format, ordering the events and checking them.

mod avt;
mod clock;
mod events;
mod oversim;

use std::collections::HashMap;

use super::table::Table;
use super::{InputError, Notices, Result, TextFile, limits, quoted};
use crate::churn::{Trace, TraceAction, TraceEvent};
use crate::units::{SECOND, Time};

/// A trace that starts later than this (September 2001) is in Unix time.
const UNIX_TIME: Time = 1_000_000_000 * SECOND;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Events,
    Avt,
    OverSim,
}

fn format_of(file: &TextFile, table: &Table) -> Option<Format> {
    if events::header(table).is_some() || events::is_headerless(table) {
        Some(Format::Events)
    } else if oversim::is_likely(table) {
        Some(Format::OverSim)
    } else {
        (file
            .path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("avt"))
            || avt::is_likely(table))
        .then_some(Format::Avt)
    }
}

/// Whether a file of unknown kind holds churn.
pub(crate) fn is_trace(file: &TextFile) -> bool {
    Table::sample(&file.text).is_ok_and(|table| {
        let has_join = table
            .head()
            .iter()
            .any(|row| row.cells().any(|cell| cell.eq_ignore_ascii_case("join")));
        has_join || format_of(file, &table).is_some()
    })
}

/// The trace, and the name of the format that it was read in.
pub(crate) fn read_trace(file: &TextFile, notices: &mut Notices) -> Result<(Trace, &'static str)> {
    file.parse(notices, |text, notices| {
        let table = Table::new(text, notices)?;
        let mut log = Log::default();
        let name = match format_of(file, &table) {
            Some(Format::Events) => events::read(&table, &mut log).map(|()| "table of events"),
            Some(Format::Avt) => avt::read(&table, &mut log).map(|()| "availability trace"),
            Some(Format::OverSim) => oversim::read(&table, &mut log).map(|()| "OverSim trace"),
            None => {
                let first = table.first_row()?;
                let remedy = "start with the header time_s,event,member,host,degree (the last two are optional), or give an .avt or OverSim trace";
                Err(InputError::new(format!("cannot find the columns time_s, event and member among {}", first.listed()), remedy).at_line(first.line))
            }
        }?;
        Ok((log.into_trace(notices)?, name))
    })
}

/// Names, numbered as they first appear.
#[derive(Default)]
struct Names {
    numbers: HashMap<String, u32>,
    /// Each with its first line.
    names: Vec<(String, usize)>,
}

impl Names {
    fn number(&mut self, name: String, line: usize) -> u32 {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push((name.clone(), line));
            self.names.len() as u32 - 1
        })
    }
}

/// Events in the order of the file, each with its line.
#[derive(Default)]
struct Log {
    members: Names,
    hosts: Names,
    events: Vec<(TraceEvent, usize)>,
    /// Whether times were written as dates.
    dated: bool,
}

impl Log {
    fn add(&mut self, time: Time, member: String, action: TraceAction, line: usize) -> Result<()> {
        let member = self.members.number(member, line);
        self.events.push((
            TraceEvent {
                time,
                member,
                action,
            },
            line,
        ));
        limits::at_most(self.members.names.len(), limits::MEMBERS, "members")
    }

    fn into_trace(mut self, notices: &mut Notices) -> Result<Trace> {
        self.events.sort_by_key(|(event, _)| event.time);
        let first = self.events.first().map_or(0, |(event, _)| event.time);
        let origin = if self.dated || first > UNIX_TIME {
            first
        } else {
            0
        };
        if origin > 0 {
            notices
                .push("the times are dates, so the first event is taken as time zero".to_owned());
        }
        let mut events = self.in_turn()?;
        // Numbered by first join, so that the draws of hosts and degrees do not depend on the order of the rows.
        let (mut members, mut renumbered) = (Vec::new(), vec![None; self.members.names.len()]);
        for event in &mut events {
            let old = event.member as usize;
            event.time -= origin;
            event.member = *renumbered[old].get_or_insert_with(|| {
                members.push(std::mem::take(&mut self.members.names[old].0));
                members.len() as u32 - 1
            });
        }
        Ok(Trace {
            members,
            hosts: self.hosts.names,
            events,
        })
    }

    /// The events, checked to alternate for each member. Within one instant a member's join and
    /// departure may stand in either order.
    fn in_turn(&self) -> Result<Vec<TraceEvent>> {
        let mut joined_on: Vec<Option<usize>> = vec![None; self.members.names.len()];
        let mut ordered = Vec::with_capacity(self.events.len());
        let mut early: HashMap<u32, (TraceEvent, usize)> = HashMap::new();
        for instant in self.events.chunk_by(|a, b| a.0.time == b.0.time) {
            for &(event, line) in instant {
                let joined = &mut joined_on[event.member as usize];
                if matches!(event.action, TraceAction::Join { .. }) == joined.is_some() {
                    match early.insert(event.member, (event, line)) {
                        Some(first) => return Err(self.out_of_turn(first, *joined)),
                        None => continue,
                    }
                }
                for (event, line) in
                    std::iter::once((event, line)).chain(early.remove(&event.member))
                {
                    *joined = joined.is_none().then_some(line);
                    ordered.push(event);
                }
            }
            if !early.is_empty()
                && let Some(&first) = early.values().min_by_key(|(_, line)| line)
            {
                return Err(self.out_of_turn(first, joined_on[first.0.member as usize]));
            }
        }
        Ok(ordered)
    }

    fn out_of_turn(
        &self,
        (event, line): (TraceEvent, usize),
        joined_on: Option<usize>,
    ) -> InputError {
        let member = quoted(&self.members.names[event.member as usize].0);
        let error = match joined_on {
            Some(earlier) => InputError::new(
                format!("member {member} joins but has been present since line {earlier}"),
                "add a leave or a crash between the two joins, or remove one",
            ),
            None => InputError::new(
                format!("member {member} departs but is not present"),
                "add an earlier join, or remove this departure",
            ),
        };
        error.at_line(line)
    }
}
