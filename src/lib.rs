//! Simulates a live overlay multicast session.

pub mod churn;
mod input;
pub mod network;
pub mod optimize;
mod random;
pub mod recovery;
pub mod tree;
pub mod units;

pub use input::InputError;
