//! Delays that are worked out from other networks when they are asked for.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::Host;
use crate::units::Delay;

#[derive(Clone)]
pub(super) struct Derived {
    pub hosts: Option<usize>,
    pub delay: Arc<dyn Fn(Host, Host) -> Delay + Send + Sync + RefUnwindSafe>,
}

impl std::fmt::Debug for Derived {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Derived")
            .field("hosts", &self.hosts)
            .finish_non_exhaustive()
    }
}
