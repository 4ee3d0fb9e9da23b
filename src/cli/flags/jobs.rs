//! How many runs are computed at a time.

use std::num::NonZeroUsize;

#[derive(clap::Args)]
pub(in crate::cli) struct Jobs {
    /// Runs at a time [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    jobs: Option<u16>,
}

impl Jobs {
    pub(in crate::cli) fn count(&self) -> usize {
        self.jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            usize::from,
        )
    }
}
