//! A test for one fault at a time, with X on every input that it does not need.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::answer::Answer;
use super::fill::unused_value;
use super::options::AtpgOptions;
use super::pattern::cube_values;
use super::prover::{Patience, Prover, ProverPool};
use super::requirements::Requirements;
use super::search::{Circuit, Scoap};
use super::test_set::TestSet;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::{detects_in_turn, first_detections_of};
use crate::faultsim::{Grade, Verdict};
use crate::kernel::{Kernel, Shape, Target};
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::{Progress, Silent};

/// A test that shows `fault` on one of the `outputs` columns, or on any.
pub(crate) fn find_test(model: &FaultModel<'_>, fault: Fault, outputs: Option<&[usize]>) -> Answer {
    let requirements = Requirements::of(model.graph());
    let (kernel, list) = Kernel::with_targets(model, &[fault], Shape { outputs, ..requirements.shape() });
    let [target] = list.targets[..] else { return Answer::Untestable };
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };
    Prover::new(circuit, &AtpgOptions::default(), &Silent).prove(target, Patience::Full).answer.map(|cube| {
        let test = cube_values(&kernel, &cube, || Value::X);
        confirm(&kernel, &[target], &Patterns::from_rows(test.len(), [&test]));
        test
    })
}

/// A pattern of its own for each class that has a test. Its verdict names that pattern.
/// A class with a member in `given` gets the cube that is given with it.
pub(crate) fn generate_each(
    model: &FaultModel<'_>,
    classes: Classes,
    given: &[(Fault, &[Value])],
    options: &AtpgOptions,
    progress: &dyn Progress,
) -> TestSet {
    let requirements = Requirements::of(model.graph());
    let (kernel, list) = Kernel::with_targets(model, &classes.representatives(), requirements.shape());
    let circuit = Circuit { kernel: &kernel, scoap: &Scoap::new(&kernel) };

    let report = |done| progress.update("generating tests", done, list.targets.len());
    let proofs = ProverPool::new(circuit, options, progress).prove_all(&list.targets, Patience::Full, report);
    let stopped = progress.should_stop();
    let by_class = list.by_fault(list.targets.iter().zip(&proofs).map(Some), None);

    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    let mut verdicts = vec![Verdict::Untestable; classes.len()];
    let mut patterns = Patterns::new(kernel.input_count());
    let mut tested = Vec::new();
    let mut aborted = Vec::new();
    for (class, entry) in by_class.into_iter().enumerate() {
        let Some((&target, proof)) = entry else { continue };
        let given = given.iter().find(|(fault, _)| classes.members(class).contains(fault));
        let mut test = match (given, &proof.answer) {
            (Some((_, cube)), _) => cube.to_vec(),
            (None, Answer::Test(cube)) => cube_values(&kernel, cube, || Value::X),
            (None, Answer::Untestable) => continue,
            (None, Answer::Aborted) => {
                aborted.push((target, class));
                continue;
            }
        };
        for value in test.iter_mut().filter(|value| **value == Value::X) {
            *value = unused_value(options.fill, &mut rng);
        }
        patterns.push(&test);
        verdicts[class] = Verdict::Detected { pattern: tested.len() };
        tested.push(target);
    }
    confirm(&kernel, &tested, &patterns);

    // Another class's pattern may detect one whose own search gave up.
    aborted.sort_unstable();
    let targets: Vec<Target> = aborted.iter().map(|&(target, _)| target).collect();
    let firsts = first_detections_of(&kernel, &targets, &patterns, &Silent);
    for ((_, class), first) in aborted.into_iter().zip(firsts) {
        verdicts[class] = first.map_or(Verdict::Aborted, |pattern| Verdict::Detected { pattern });
    }
    TestSet {
        grade: Grade { classes, verdicts, pattern_count: patterns.len() },
        patterns,
        lower_bound: None,
        dropped_requirements: requirements.dropped,
        warnings: Vec::new(),
        unproved_classes: 0,
        stopped,
    }
}

fn confirm(kernel: &Kernel, targets: &[Target], tests: &Patterns) {
    assert!(detects_in_turn(kernel, targets, tests), "fault simulation confirms every test");
}
