//! The `sim` command, as a user runs it.

mod figures;
mod measured;
mod ownership;
mod run;
mod settings;
mod solve;
mod stored;
mod sweep;
mod workspace;
