//! Groups of flags that several commands take.

mod network;
mod output;
mod overrides;

pub(super) use network::NetworkFlags;
pub(super) use output::Output;
pub(super) use overrides::Overrides;
