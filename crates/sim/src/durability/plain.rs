//! Plain Monte Carlo: lifetimes as they come.

use super::lifetime::Lifetime;
use super::model::Model;
use super::sampling::Batch;
use super::world::World;
use crate::random::Stream;

pub(super) fn batch<'a, W: World<'a>>(
    model: &'a Model<'a>,
    lifetimes: u64,
    stream: &mut Stream,
) -> Batch {
    let mut batch = Batch::of(lifetimes);
    for _ in 0..lifetimes {
        let totals = &mut batch.totals;
        let mut lifetime = Lifetime::<W>::new(model, stream, totals);
        while !lifetime.is_over() {
            if let Some(source) = lifetime.advance(stream, totals) {
                lifetime.strike(source, stream, totals);
            }
        }
        if lifetime.is_lost() {
            totals.count_loss(1.0, model.horizon - lifetime.now);
            batch.loss.get_or_insert_with(|| lifetime.into_history());
        }
    }
    batch
}
