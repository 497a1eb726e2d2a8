//! Structural search for tests: implication, PODEM, and cubes that serve many faults.

mod cone;
mod cube;
mod frontier;
mod implication;
mod lift;
mod podem;
mod required;
mod scoap;
mod signal;

pub(super) use cone::{Cone, GoodValues};
pub(super) use cube::CubeBuilder;
pub(super) use frontier::Frontier;
pub(super) use implication::{Implication, Mark};
pub(super) use lift::Lifter;
pub(super) use podem::{Observer, Outcome, Podem, Step};
pub(super) use required::{Required, all_necessary};
pub(super) use scoap::Scoap;
pub(super) use signal::{Circuits, Signal};
