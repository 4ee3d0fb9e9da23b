//! Groups of flags that several commands take.

mod charts;
mod network;
mod output;
mod overrides;

pub(super) use charts::ChartFlags;
pub(super) use network::NetworkFlags;
pub(super) use output::Output;
pub(super) use overrides::Overrides;
