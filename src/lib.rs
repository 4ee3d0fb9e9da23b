//! Simulates a live overlay multicast session.

mod atomic;
pub mod churn;
#[doc(hidden)]
pub mod cli;
mod experiment;
mod input;
pub mod network;
pub mod optimize;
mod random;
pub mod recovery;
mod report;
mod scenario;
pub mod session;
pub mod tree;
pub mod units;

pub use input::InputError;
pub use scenario::Scenario;
