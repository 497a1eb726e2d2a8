//! Which outputs each fault spoils under each pattern, where the other engines only ask whether any.
//!
//! The faults of a fanout-free region can only flip its stem or make it unknown. So the stem is
//! simulated all the way to the outputs, a block of patterns at once, and each fault takes the
//! patterns in which it gets that far. This runs on the graph, which keeps flips and unknowns apart.

mod fold;
mod passage;
mod propagation;
mod wave;

pub(crate) use fold::fold_signatures;
pub(crate) use propagation::OutputChange;

#[cfg(test)]
mod tests;
