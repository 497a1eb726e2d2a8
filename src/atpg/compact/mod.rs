//! Builds a short list of patterns that detects every testable fault.

mod fills;
mod lanes;
mod pass;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

pub(super) use fills::Fills;
use lanes::Lanes;
pub(super) use lanes::{Candidate, Patience, Seed};
use pass::Pass;

use super::options::{AtpgOptions, Effort, Engine};
use super::survey::Survey;
use crate::faultsim::parallel::{Block, BlockGrader, first_detections_of};
use crate::pattern::{PackedValues, Patterns};
use crate::progress::{Progress, Silent};

/// A value for every input.
pub(super) type Stimulus = Vec<bool>;

/// The tools for making patterns, which are costly to set up.
pub(super) struct Workshop<'k> {
    pub(super) survey: &'k Survey<'k>,
    pub(super) lanes: Lanes<'k>,
    pub(super) grader: BlockGrader<'k>,
    pub(super) rng: ChaCha8Rng,
    pub(super) progress: &'k dyn Progress,
}

impl<'k> Workshop<'k> {
    pub(super) fn new(
        survey: &'k Survey<'k>,
        grader: BlockGrader<'k>,
        seed: u64,
        progress: &'k dyn Progress,
    ) -> Self {
        Self { survey, lanes: Lanes::new(survey), grader, rng: ChaCha8Rng::seed_from_u64(seed), progress }
    }
}

pub(super) fn pack<'a>(width: usize, stimuli: impl Iterator<Item = &'a Stimulus>) -> Patterns {
    let mut words = Vec::new();
    let rows: Vec<&Stimulus> = stimuli.collect();
    for rows in rows.chunks(64) {
        let start = words.len();
        words.resize(start + width, PackedValues { ones: 0, unknown: 0 });
        for (bit, row) in rows.iter().enumerate() {
            words[start..]
                .iter_mut()
                .zip(*row)
                .for_each(|(word, &value)| word.ones |= u64::from(value) << bit);
        }
    }
    Patterns::from_words(width, rows.len(), words)
}

pub(super) fn compact_tests(shop: &mut Workshop<'_>, options: &AtpgOptions) -> Vec<Stimulus> {
    let survey = shop.survey;
    let mut order = survey.detectable();
    order.shuffle(&mut shop.rng);
    order.sort_by(|&left, &right| survey.rarity[right as usize].total_cmp(&survey.rarity[left as usize]));
    let mut rank = vec![0; survey.targets.len()];
    order.iter().zip(0u32..).for_each(|(&number, place)| rank[number as usize] = place);
    // A chance detection is worth more the rarer it is, up to where random patterns never succeed.
    let weights: Vec<u32> = survey.rarity.iter().map(|rarity| 1 + rarity.min(12.0).powi(2) as u32).collect();
    let (failures, failures_for_a_success, backtracks, most_sweeps) = match options.effort {
        // In a long list, the faults that could still join a cube lie further apart.
        Effort::Fast => ((order.len() / 8000).max(10), 1, 5, 0),
        Effort::Default => (50, 2, 10, 2),
        Effort::Max => (200, 4, 20, 8),
    };
    let backtracks = (options.engine != Engine::Sat).then_some(backtracks);
    let patience = Patience { failures, failures_for_a_success, backtracks };

    let mut stimuli = Pass::new(shop, &order, &weights, patience).generate();
    for sweep in 0..most_sweeps {
        shop.progress.update("compacting patterns", sweep, most_sweeps);
        let (before, mut duties) = (stimuli.len(), last_detections(survey, &stimuli));
        duties.iter_mut().for_each(|duties| duties.sort_by_key(|&number| rank[number as usize]));
        // Faults move from the last patterns to the first, until the last have none left.
        let wanted: Vec<u32> = duties.iter().rev().flatten().copied().collect();
        stimuli = Pass::new(shop, &wanted, &weights, patience).regenerate(&stimuli, &duties);
        if sweep > 0 && (before - stimuli.len()) * 100 < before {
            break;
        }
    }
    let duties = last_detections(survey, &stimuli);
    stimuli
        .into_iter()
        .zip(duties)
        .filter(|(_, duties)| !duties.is_empty())
        .map(|(stimulus, _)| stimulus)
        .collect()
}

/// How many patterns of a set may be rebuilt at once, without knowing of each other's fills.
pub(super) fn lanes_for(patterns: usize) -> usize {
    (patterns / 24).clamp(2, Block::WORDS)
}

/// For each pattern, the targets that it is the last to detect.
fn last_detections(survey: &Survey<'_>, stimuli: &[Stimulus]) -> Vec<Vec<u32>> {
    let reversed = pack(survey.kernel.input_count(), stimuli.iter().rev());
    let mut duties = vec![Vec::new(); stimuli.len()];
    for (first, number) in
        first_detections_of(survey.kernel, survey.targets, &reversed, &Silent).into_iter().zip(0..)
    {
        first.inspect(|from_end| duties[stimuli.len() - 1 - from_end].push(number));
    }
    duties
}
