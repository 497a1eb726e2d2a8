//! Shortens a complete set further by local search, and finds how short one could be.
//!
//! Work is counted in steps of about one propagation, so that results do not depend on the
//! machine.

mod bound;
mod cover;
mod exchange;
mod needs;
mod repair;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::compact::{Stimulus, Workshop};
use super::survey::Survey;
use bound::Bound;
use exchange::Exchange;
use needs::Needs;

/// The most effort ends after this many rounds, or when the later half of them gained nothing.
const MOST_ROUNDS: usize = 40;
const FEWEST_ROUNDS: usize = 8;

/// The work of a round. A small circuit has few sets to try.
fn round_work(survey: &Survey<'_>) -> u64 {
    (survey.targets.len() as u64 * survey.kernel.node_count() as u64 * 20).min(25_000_000)
}

/// A short search, with work in proportion to the circuit.
pub(super) fn shorten(shop: &mut Workshop<'_>, stimuli: Vec<Stimulus>) -> Vec<Stimulus> {
    let (survey, needs) = (shop.survey, Needs::new(shop.survey));
    shop.progress.update("shortening the test set", 0, 1);
    let (before, work) = (stimuli.len(), round_work(survey).min(survey.targets.len() as u64 * 400));
    let mut exchange = Exchange::new(shop, &needs, stimuli);
    exchange.run(work / 3, 1);
    // Where each move is too costly for a start to be made, the rest would be wasted too.
    if exchange.best.len() < before {
        exchange.run(work - work / 3, 1);
    }
    exchange.best
}

/// A long search, which stops early if it meets the lower bound that it returns.
pub(super) fn minimise(shop: &mut Workshop<'_>, stimuli: Vec<Stimulus>) -> (Vec<Stimulus>, usize) {
    let (survey, progress, needs) = (shop.survey, shop.progress, Needs::new(shop.survey));
    let mut bound = Bound::new(survey, &needs, ChaCha8Rng::from_rng(&mut shop.rng));
    let mut exchange = Exchange::new(shop, &needs, stimuli);
    let (work, mut last_gain) = (round_work(survey), 0);
    for round in 1..=MOST_ROUNDS {
        progress.update("shortening the test set", round - 1, MOST_ROUNDS);
        let (hardest, shortest, floor) = (exchange.hardest(), exchange.best.len(), bound.size());
        rayon::join(|| exchange.run(work, floor), || bound.raise(&hardest, work / 3, shortest));
        if exchange.best.len() - bound.size() < shortest - floor {
            last_gain = round;
        }
        if exchange.best.len() == bound.size() || round >= FEWEST_ROUNDS.max(last_gain * 2) {
            break;
        }
    }
    (exchange.best, bound.size())
}
