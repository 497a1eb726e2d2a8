//! Fault simulation.

pub(crate) mod deductive;
pub(crate) mod parallel;
pub(crate) mod serial;
