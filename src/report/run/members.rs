//! `members.csv`: a row for each visit, as it ends.

use std::io;

use super::log::{GrowingTable, exact_seconds};
use crate::input::HostNames;
use crate::link::Stream;
use crate::report::folder::Folder;
use crate::report::text::csv_text;
use crate::scenario::Plan;
use crate::session::Visit;
use crate::units::{bandwidth_to_mbps, delay_to_ms, time_to_seconds};

const HEADER: &str = "member,host,degree,upload_mbps,joined_s,left_s,departure,startup_s,\
    present_s,served_s,receiving_s,mean_delay_ms,peak_delay_ms,stoppages,stalls,stopped_s";

pub(crate) struct MemberLog {
    table: GrowingTable,
    hosts: HostNames,
    stream: Stream,
}

impl MemberLog {
    pub(crate) const NAME: &str = "members.csv";

    pub(crate) fn begin(folder: &Folder, plan: &Plan) -> io::Result<Self> {
        Ok(Self {
            table: GrowingTable::begin(folder, Self::NAME, HEADER)?,
            hosts: plan.host_names.clone(),
            stream: plan.stream,
        })
    }

    pub(crate) fn add(&mut self, visit: &Visit) {
        let (left, cause) = visit.departure.unzip();
        self.table.add((
            csv_text(&visit.member),
            csv_text(&self.hosts.of(visit.host)),
            self.stream.bounded_degree(visit.degree, visit.upload),
            visit.upload.map(bandwidth_to_mbps),
            exact_seconds(visit.joined),
            left.map(exact_seconds),
            cause,
            visit.startup.map(time_to_seconds),
            time_to_seconds(visit.present),
            time_to_seconds(visit.served),
            time_to_seconds(visit.receiving),
            visit.mean_delay_ms,
            visit.peak_delay.map(delay_to_ms),
            visit.stoppages,
            visit.stalls,
            time_to_seconds(visit.stopped),
        ));
    }

    pub(crate) fn finish(self, folder: &mut Folder) -> io::Result<()> {
        self.table.finish(folder)
    }
}
