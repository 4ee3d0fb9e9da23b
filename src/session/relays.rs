//! The operator's relays, which join at time zero and depart only when they fail.

use super::actor::Actor;
use super::context::Context;
use super::overlay::Newcomer;
use super::queue::Phase;
use super::{Cause, Relay};
use crate::tree::{NodeId, Role};

pub(super) struct Relays(pub Vec<Relay>);

impl Actor for Relays {
    fn start(&mut self, context: &mut Context<'_>) {
        for (
            id,
            &Relay {
                host,
                degree,
                upload,
                fails_at,
            },
        ) in (1..).zip(&self.0)
        {
            let name = format!("relay {id}");
            context.join(
                id,
                Newcomer {
                    role: Role::Relay,
                    host,
                    degree,
                    upload,
                },
                Some(&name),
            );
            if let Some(time) = fails_at {
                context.set_alarm(time, Phase::Churn, id as usize);
            }
        }
    }

    fn wake(&mut self, id: usize, context: &mut Context<'_>) {
        context.depart(id as NodeId, Cause::Crash);
    }
}
