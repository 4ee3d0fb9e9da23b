//! The `sim` command, as a user runs it.

mod measured;
mod run;
mod solve;
mod stored;
mod sweep;
mod workspace;
