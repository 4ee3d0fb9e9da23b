//! Data files into checked values. Every file, scenarios too, is decoded in `text`, and every
//! table is split in `table`.

mod describe;
mod error;
mod file;
mod hosts;
pub(crate) mod limits;
mod lists;
mod names;
mod networks;
mod number;
mod table;
mod text;
mod traces;

pub(crate) use describe::{NetworkFacts, TraceFacts};
pub use error::InputError;
pub(crate) use error::{Notices, Result, nearest_name, quoted};
pub(crate) use file::TextFile;
pub(crate) use hosts::{HostFinder, host_name};
pub(crate) use lists::{is_list, read_degrees, read_samples};
pub(crate) use networks::{Direction, NetworkFormat, NetworkOptions, Unit, Zeros, read_network};
pub(crate) use traces::{is_trace, read_trace};

#[cfg(test)]
mod tests;
