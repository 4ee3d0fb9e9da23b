//! What a format of networks provides. A new one is a file with a `FORMAT`, named in `FORMATS`.

use super::options::{NetworkFormat, NetworkOptions, Setting};
use crate::input::head::Head;
use crate::input::{Notices, Result};
use crate::network::Network;

pub(super) struct Format {
    /// The format's entry in the list of what can be read.
    pub description: &'static str,
    /// Tables can look alike, so their formats heed the kind that the user names, if any.
    pub recognises: fn(&Head<'_>, Option<NetworkFormat>) -> bool,
    /// Refuses what the head shows to be too large before it loads the rest of the file.
    pub read: fn(&Head<'_>, &NetworkOptions, &mut Notices) -> Result<Reading>,
}

pub(super) struct Reading {
    pub network: Network,
    /// The format's name, which is only shown and never matched.
    pub name: &'static str,
    /// The settings that bear on the delays. Others are noted if set, and never advised.
    pub heeds: Vec<Setting>,
    /// Whether delays are shortest paths.
    pub is_routed: bool,
}

impl Reading {
    pub(super) fn new(network: Network, name: &'static str, heeds: &[Setting]) -> Self {
        Self {
            network,
            name,
            heeds: heeds.to_vec(),
            is_routed: false,
        }
    }

    pub(super) fn routed(self) -> Self {
        Self {
            is_routed: true,
            ..self
        }
    }
}
