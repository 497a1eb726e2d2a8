//! The last step of test generation, from the engine's test set to the one that is written.

use super::blocked::{Settled, classify_rest};
use crate::atpg::{self, TestSet};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::FaultModel;
use crate::faultsim::Verdict;
use crate::pins::{chain_tests, credit_chain_tests};
use crate::progress::Progress;

/// Gives the fixed columns their values, puts any chain test first, and tells blocked faults from untestable ones.
pub(crate) fn complete(model: &FaultModel<'_>, tests: &mut TestSet, progress: &dyn Progress) {
    complete_rest(model, tests, &Settled::default(), progress);
}

/// [`complete`], with no search for what is `settled`.
pub(crate) fn complete_rest(
    model: &FaultModel<'_>,
    tests: &mut TestSet,
    settled: &Settled,
    progress: &dyn Progress,
) {
    tests.patterns.fix_columns(model.view().fixed_columns());
    if model.view().pins().is_some() {
        add_chain_tests(model, tests);
    }
    classify_rest(model, &mut tests.grade, settled, progress);
    tests.warnings = unguarded_buses(model, tests);
    tests.stopped |= model.view().can_block() && progress.should_stop();
}

/// A warning for each bus on which the patterns may let drivers fight.
fn unguarded_buses(model: &FaultModel<'_>, tests: &TestSet) -> Vec<Diagnostic> {
    let warn = |net| {
        let name = model.netlist().design().net_name(net);
        Diagnostic::new(
            Code::UnguardedBus,
            format!("no pattern is sure to keep the drivers of `{name}` from fighting"),
        )
    };
    tests.dropped_requirements.iter().filter_map(|&place| model.view().guarded_bus(place)).map(warn).collect()
}

fn add_chain_tests(model: &FaultModel<'_>, tests: &mut TestSet) {
    let faults = &tests.grade.classes.representatives();
    let mut patterns = chain_tests(model, faults, &tests.patterns, &kept_requirements(model));
    let added = patterns.len();
    for stimulus in tests.patterns.iter() {
        patterns.push(&stimulus);
    }
    let grade = &mut tests.grade;
    let mut first: Vec<_> = grade.verdicts.iter().map(|verdict| Some(verdict.pattern()? + added)).collect();
    credit_chain_tests(model, &patterns, faults, &mut first);
    for (verdict, first) in grade.verdicts.iter_mut().zip(first) {
        *verdict = first.map_or(*verdict, |pattern| Verdict::Detected { pattern });
    }
    grade.pattern_count = patterns.len();
    tests.patterns = patterns;
}

/// The nodes that every written pattern sets to 1.
pub(crate) fn kept_requirements(model: &FaultModel<'_>) -> Vec<crate::view::NodeId> {
    atpg::Requirements::of(model.graph()).kept
}
