//! The last step of test generation, from the engine's test set to the one that is written.

use super::blocked::classify;
use crate::atpg::{self, AtpgOptions, TestSet};
use crate::fault::{Classes, FaultModel};
use crate::progress::{Progress, Silent};

/// Gives every fault a test, or a proof that it has none. It uses rayon's current thread pool, and
/// the result does not depend on that pool's size.
pub fn generate_tests(model: &FaultModel<'_>, options: &AtpgOptions) -> TestSet {
    let mut tests = atpg::generate(model, Classes::of_all(model), options, &Silent);
    complete(model, &mut tests, &Silent);
    tests
}

/// Gives the fixed columns their values, and tells blocked faults from untestable ones.
pub(crate) fn complete(model: &FaultModel<'_>, tests: &mut TestSet, progress: &dyn Progress) {
    tests.patterns.fix_columns(model.view().fixed_columns());
    classify(model, &mut tests.grade, progress);
}

/// The nodes that every written pattern sets to 1.
pub(crate) fn kept_requirements(model: &FaultModel<'_>) -> Vec<crate::view::NodeId> {
    model.graph().requirements().to_vec()
}
