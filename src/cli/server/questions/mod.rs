//! The bodies of requests, the commands that they stand for, and the limits on their work.

mod difference;
mod grading;
mod question;
mod simulation;
mod view;
mod wire;

pub(super) use difference::Difference;
pub(super) use grading::{FaultSimulation, Generation};
pub(super) use question::{NetlistKeys, Question};
pub(super) use simulation::Simulation;
