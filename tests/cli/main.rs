//! The `sim` command, as a user runs it.

mod caveats;
mod charts;
mod compare;
mod export;
mod figures;
mod files;
mod forwarding;
mod knowledge;
mod measured;
mod members;
mod no_effect;
mod own_program;
mod ownership;
mod page;
mod paper;
mod precision;
mod run;
mod settings;
mod slurm;
mod solve;
mod solve_forwarding;
mod stored;
mod sweep;
mod uploads;
mod warm_up;
mod workspace;
