//! Checks the prices.

use super::Checker;
use crate::input::{Result, limits};
use crate::link::Stream;
use crate::session::Prices;

impl Checker<'_> {
    pub(super) fn price(&self, path: &str, price: f64) -> Result<f64> {
        self.within(path, price, 0.0..=limits::PRICE)
    }

    pub(super) fn prices(&mut self, stream: &Stream) -> Result<Option<Prices>> {
        let whole = &self.scenario.spec;
        let Some(spec) = &whole.prices else {
            if whole.relays.iter().any(|it| it.price_per_hour.is_some()) {
                self.notices.push(
                    "a relay's `price_per_hour` has an effect only together with `prices`; if the egress is free, write `prices: ()`".to_owned(),
                );
            }
            return Ok(None);
        };
        let prices = Prices::new(
            self.price("prices.relay_per_hour", spec.relay_per_hour)?,
            self.price("prices.egress_per_gb", spec.egress_per_gb)?,
        );
        if prices.egress_per_gb > 0.0 && stream.rate.is_none() {
            self.notices.push(
                "the egress has a price but the stream has no rate, so the cost is unknown; give `stream.rate_mbps`".to_owned(),
            );
        }
        Ok(Some(prices))
    }
}
