//! The main job: a short set of patterns, and a verdict on every fault.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::compact::{Stimulus, Workshop, compact_tests, pack};
use super::minimise::{minimise, shorten};
use super::options::{AtpgOptions, Effort, Engine, Fill};
use super::prover::Answer;
use super::search::{CubeBuilder, Scoap};
use super::single::spread;
use super::survey::Survey;
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::{BlockGrader, first_detections_of};
use crate::faultsim::{Grade, Verdict};
use crate::kernel::Kernel;
use crate::pattern::Patterns;
use crate::progress::{Progress, Silent};

/// Patterns, and what they are known to do.
#[derive(Debug)]
pub struct TestSet {
    pub(crate) patterns: Patterns,
    pub(crate) grade: Grade,
    pub(crate) lower_bound: Option<usize>,
}

impl TestSet {
    /// The stimuli.
    pub fn patterns(&self) -> &Patterns {
        &self.patterns
    }

    /// With [`Effort::Max`], a length that no complete test set is below.
    pub fn lower_bound(&self) -> Option<usize> {
        self.lower_bound
    }

    /// Every fault, with what is known of it.
    pub fn verdicts(&self) -> impl ExactSizeIterator<Item = (Fault, Verdict)> {
        self.grade.faults()
    }
}

/// Gives every fault a test, or a proof that it has none. It uses rayon's current thread pool, and
/// the result does not depend on that pool's size.
pub fn generate_tests(model: &FaultModel<'_>, options: &AtpgOptions) -> TestSet {
    generate(model, Classes::of_all(model), options, &Silent)
}

pub(crate) fn generate(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    progress: &dyn Progress,
) -> TestSet {
    let kernel = Kernel::new(model.graph());
    let (scoap, (targets, places)) =
        rayon::join(|| Scoap::new(&kernel), || kernel.targets(model, &classes.representatives()));
    let mut grader = BlockGrader::new(&kernel, &targets);
    let survey = Survey::new((&kernel, &scoap), &targets, options, &mut grader, progress);
    let mut shop = Workshop::new(&survey, grader, options.seed, progress);
    let (mut stimuli, mut lower_bound) = (compact_tests(&mut shop, options), None);
    match options.effort {
        // Local search rests on SAT.
        _ if options.engine == Engine::Podem => {}
        Effort::Fast => {}
        Effort::Default => stimuli = shorten(&mut shop, stimuli),
        Effort::Max => {
            let (shortest, bound) = minimise(&mut shop, stimuli);
            (stimuli, lower_bound) = (shortest, Some(bound));
        }
    }
    drop(shop);
    let patterns = match options.fill {
        Fill::Random => pack(kernel.input_count(), stimuli.iter()),
        _ => refill(&survey, &stimuli, options),
    };

    // A fault with no target has no path to an output. For the rest, simulation has the last word.
    let mut verdicts = vec![Verdict::Untestable; classes.len()];
    let firsts = first_detections_of(&kernel, &targets, &patterns, progress);
    for ((class, first), answer) in places.into_iter().zip(firsts).zip(&survey.answers) {
        verdicts[class as usize] = match (first, answer) {
            (Some(_), Answer::Untestable) => unreachable!("a fault that was proved untestable is detected"),
            (None, Answer::Test(_)) => unreachable!("a fault with a test was left out"),
            (Some(pattern), _) => Verdict::Detected { pattern },
            (None, Answer::Untestable) => Verdict::Untestable,
            (None, Answer::Aborted) => Verdict::Aborted,
        };
    }
    TestSet { grade: Grade { classes, verdicts, pattern_count: patterns.len() }, patterns, lower_bound }
}

/// Cuts each pattern down to the inputs that the faults it detects first depend on.
fn refill(survey: &Survey<'_>, stimuli: &[Stimulus], options: &AtpgOptions) -> Patterns {
    let Survey { kernel, scoap, targets, .. } = *survey;
    let mut duties = vec![Vec::new(); stimuli.len()];
    let firsts = first_detections_of(kernel, targets, &pack(kernel.input_count(), stimuli.iter()), &Silent);
    for (first, &target) in firsts.into_iter().zip(targets) {
        first.inspect(|&pattern| duties[pattern].push(target));
    }
    let start = || CubeBuilder::new(kernel, scoap);
    let cubes = stimuli.par_iter().zip(duties).map_init(start, |builder, (stimulus, duties)| {
        builder.cut_down(stimulus, duties);
        builder.take()
    });
    let rng = &mut ChaCha8Rng::seed_from_u64(options.seed);
    let cubes: Vec<_> = cubes.collect();
    Patterns::from_rows(
        kernel.input_count(),
        cubes.iter().map(|cube| spread(kernel, cube, || options.fill.value(rng))),
    )
}
