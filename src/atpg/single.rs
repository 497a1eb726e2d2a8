//! A test for one fault at a time, with X on every input that it does not need.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::options::{AtpgOptions, Fill};
use super::prover::{Answer, Prover, Provers};
use super::search::Scoap;
use super::set::TestSet;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::{detects_in_turn, first_detections_of};
use crate::faultsim::{Grade, Verdict};
use crate::kernel::{Kernel, Lit, Shape};
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::{Progress, Silent};

/// A test that shows `fault` on one of the `outputs` columns, or on any.
pub(crate) fn find_test(
    model: &FaultModel<'_>,
    fault: Fault,
    outputs: Option<&[usize]>,
) -> Answer<Vec<Value>> {
    let kernel = Kernel::shaped(model.graph(), Shape { outputs, keep_buffers: false });
    let Some(target) = kernel.target(model, fault) else { return Answer::Untestable };
    let (scoap, options) = (Scoap::new(&kernel), AtpgOptions::default());
    match Prover::new(&kernel, &scoap, &options).prove(target).answer {
        Answer::Test(cube) => {
            let stimulus = spread(&kernel, &cube, || Value::X);
            let is_confirmed =
                detects_in_turn(&kernel, &[target], &Patterns::from_rows(stimulus.len(), [&stimulus]));
            assert!(is_confirmed, "fault simulation confirms every test");
            Answer::Test(stimulus)
        }
        Answer::Untestable => Answer::Untestable,
        Answer::Aborted => Answer::Aborted,
    }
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
    let kernel = Kernel::new(model.graph());
    let (targets, places) = kernel.targets(model, &classes.representatives());
    let report = |done| progress.update("generating tests", done, targets.len());
    let proofs = Provers::new((&kernel, &Scoap::new(&kernel)), options).prove_all(&targets, report);
    let answers = proofs.into_iter().map(|proof| proof.answer);
    let mut by_class: Vec<_> = places.into_iter().zip(targets).zip(answers).collect();
    by_class.sort_unstable_by_key(|&((class, _), _)| class);

    let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
    let mut verdicts = vec![Verdict::Untestable; classes.len()];
    let (mut patterns, mut tested, mut aborted) =
        (Patterns::new(kernel.input_count()), Vec::new(), Vec::new());
    for ((class, target), answer) in by_class {
        let is_member = |&&(fault, _): &&(Fault, _)| classes.members(class as usize).contains(&fault);
        let cube = match (given.iter().find(is_member), answer) {
            (Some((_, cube)), _) => cube.to_vec(),
            (None, Answer::Test(cube)) => spread(&kernel, &cube, || Value::X),
            (None, Answer::Untestable) => continue,
            (None, Answer::Aborted) => {
                aborted.push((target, class));
                continue;
            }
        };
        let filled = |value| if value == Value::X { options.fill.value(&mut rng) } else { value };
        patterns.push(&cube.into_iter().map(filled).collect::<Vec<_>>());
        verdicts[class as usize] = Verdict::Detected { pattern: tested.len() };
        tested.push(target);
    }
    assert!(detects_in_turn(&kernel, &tested, &patterns), "fault simulation confirms every test");

    // Another class's pattern may detect one whose own search gave up.
    aborted.sort_unstable();
    let (targets, aborted): (Vec<_>, Vec<_>) = aborted.into_iter().unzip();
    for (class, first) in aborted.into_iter().zip(first_detections_of(&kernel, &targets, &patterns, &Silent))
    {
        verdicts[class as usize] = first.map_or(Verdict::Aborted, |pattern| Verdict::Detected { pattern });
    }
    TestSet { grade: Grade { classes, verdicts, pattern_count: patterns.len() }, patterns, lower_bound: None }
}

/// A cube as a value for every input, with `free` giving those that it leaves open.
pub(super) fn spread(kernel: &Kernel, cube: &[Lit], free: impl FnMut() -> Value) -> Vec<Value> {
    let mut stimulus: Vec<Value> = std::iter::repeat_with(free).take(kernel.input_count()).collect();
    for lit in cube {
        stimulus[kernel.column(lit.node()).expect("a cube holds inputs")] = Value::from(!lit.is_inverted());
    }
    stimulus
}

impl Fill {
    pub(super) fn value(self, rng: &mut ChaCha8Rng) -> Value {
        match self {
            Self::Random => Value::from(rng.random::<bool>()),
            Self::Zero => Value::Zero,
            Self::One => Value::One,
            Self::X => Value::X,
        }
    }
}
