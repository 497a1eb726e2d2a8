//! Structural search for tests: implication, PODEM, test relaxation, and cubes that serve many faults.

mod cache;
mod cone;
mod cube;
mod implication;
mod necessary;
mod podem;
mod relax;
mod scoap;
mod signal;
mod x_path;

pub(super) use cache::{NecessaryCache, NecessaryFinder};
pub(super) use cone::{FaultCone, GoodValues};
pub(super) use cube::CubeBuilder;
pub(super) use implication::{Implication, Mark};
pub(super) use necessary::all_necessary;
#[cfg(feature = "cli")]
pub(super) use podem::Observer;
#[cfg(feature = "cli")]
pub(super) use podem::Step;
pub(super) use podem::{Outcome, Podem};
pub(super) use relax::Relaxer;
pub(super) use scoap::{Circuit, Scoap};
pub(super) use signal::{Machines, Signal};
pub(super) use x_path::XPathCheck;
