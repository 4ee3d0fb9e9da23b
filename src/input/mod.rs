//! Data files into checked values.

mod error;

pub use error::InputError;
