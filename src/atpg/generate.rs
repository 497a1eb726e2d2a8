//! The main job: a short set of patterns, and a verdict on every fault.

use super::answer::Answer;
use super::classify::{Classification, classify, top_up};
use super::compact::{Compactor, FaultOrder, drop_redundant, first_pass, further_passes};
use super::earlier::{Checkpoints, Earlier};
use super::fill::fill_unused_inputs;
use super::job::{Accounts, Job};
use super::minimise::{Shortened, shorten};
use super::n_detect::{self, Extended};
use super::options::AtpgOptions;
use super::requirements::Requirements;
use super::search::{Circuit, Scoap};
use super::test_set::TestSet;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::{BlockGrader, first_detections_of};
use crate::faultsim::{Grade, Verdict};
use crate::kernel::Kernel;
use crate::pattern::Patterns;
use crate::progress::Progress;

#[cfg(test)]
pub(crate) fn generate(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    progress: &dyn Progress,
) -> TestSet {
    generate_from(model, classes, options, &Earlier::default(), None, progress)
}

/// Searches only for what `earlier` neither detects nor settles, and compacts everything together.
/// However soon it is stopped, the result has all that `earlier` had.
pub(crate) fn generate_from(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    earlier: &Earlier,
    checkpoints: Option<&dyn Checkpoints>,
    progress: &dyn Progress,
) -> TestSet {
    let requirements = Requirements::of(model.graph());
    let (kernel, list) = Kernel::with_targets(model, &classes.representatives(), requirements.shape());
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    let accounts = Accounts { classes: &classes, list: &list, checkpoints };
    let job = Job { circuit, targets: &list.targets, options, progress, accounts: Some(&accounts) };
    let mut grader = BlockGrader::new(&kernel, job.targets);

    let classification = classify(job, earlier, &mut grader);
    let once = Job { options: &AtpgOptions { detect: 1, ..options.clone() }, ..job };
    let Shortened { patterns, lower_bound } = compact(Compactor::new(once, &classification, grader));
    let lower_bound = lower_bound.filter(|_| options.detect == 1);
    let Extended { patterns, unproved } =
        n_detect::extend(job, &classification, model.view().fixed_columns(), patterns, |job, known| {
            compact(Compactor::new(job, known, BlockGrader::new(&kernel, job.targets))).patterns
        });
    let patterns = fill_unused_inputs(job, &patterns);
    let stopped = job.should_stop();
    let verdicts = grade(job, &classification, &patterns);

    // A fault with no target has no path to an output.
    let verdicts = list.by_fault(verdicts, Verdict::Untestable);
    let grade = Grade { classes, verdicts, pattern_count: patterns.len() };
    TestSet {
        patterns,
        grade,
        lower_bound,
        dropped_requirements: requirements.dropped,
        unproved_classes: unproved,
        stopped,
        warnings: Vec::new(),
    }
}

/// Whether each of `faults` has a test. No patterns are kept, which saves most of the time.
pub(crate) fn settle(
    model: &FaultModel<'_>,
    faults: &[Fault],
    options: &AtpgOptions,
    progress: &dyn Progress,
) -> Vec<Answer<()>> {
    let (kernel, list) = Kernel::with_targets(model, faults, Requirements::of(model.graph()).shape());
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    let job = Job { circuit, targets: &list.targets, options, progress, accounts: None };
    let classification = classify(job, &Earlier::default(), &mut BlockGrader::new(&kernel, job.targets));
    list.by_fault(classification.answers.into_iter().map(|answer| answer.map(drop)), Answer::Untestable)
}

/// A short list of patterns that detects every target with a known test.
fn compact(mut compactor: Compactor<'_>) -> Shortened {
    let order = FaultOrder::new(compactor.classification, &mut compactor.rng);
    let patterns = first_pass(&mut compactor, &order);
    if compactor.job.should_stop() {
        let mut patterns = top_up(compactor.job, compactor.classification, patterns);
        // This simulation delays the stop, but without it each stop and resume would lengthen the set.
        if !compactor.classification.earlier.is_empty() {
            patterns = compactor.job.drop_useless(patterns);
        }
        return Shortened { patterns, lower_bound: None };
    }
    let patterns = further_passes(&mut compactor, &order, patterns);
    let patterns = drop_redundant(compactor.job, patterns);
    shorten(&mut compactor, patterns)
}

/// Fault simulation of the final patterns has the last word on each target.
fn grade(job: Job<'_>, classification: &Classification, patterns: &Patterns) -> Vec<Verdict> {
    let firsts = first_detections_of(job.kernel(), job.targets, patterns, job.progress);
    let verdict = |(first, answer): (Option<usize>, &Answer<_>)| match (first, answer) {
        // Only a proof that was taken on trust, from an earlier run, can be wrong.
        (Some(_), Answer::Untestable) if !classification.has_trusted_proofs => {
            unreachable!("a fault that was proved untestable is detected")
        }
        (None, Answer::Test(_)) => unreachable!("a fault with a test was left out"),
        (Some(pattern), _) => Verdict::Detected { pattern },
        (None, Answer::Untestable) => Verdict::Untestable,
        (None, Answer::Aborted) => Verdict::Aborted,
    };
    firsts.into_iter().zip(&classification.answers).map(verdict).collect()
}
