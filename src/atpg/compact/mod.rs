//! Builds a short list of patterns that detects every testable fault.

mod fills;
mod lanes;
mod pass;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::knob;
use super::options::{AtpgOptions, Effort, Engine};
use super::survey::Survey;
use crate::faultsim::parallel::{BlockGrader, first_detections_of};
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::progress::{Progress, Silent};
use lanes::{Lanes, Patience};
use pass::{Pass, Workshop};

/// A value for every input.
pub(super) type Stimulus = Vec<bool>;

pub(super) fn pack<'a>(width: usize, stimuli: impl Iterator<Item = &'a Stimulus>) -> Patterns {
    Patterns::from_rows(width, stimuli.map(|row| row.iter().map(|&bit| Value::from(bit)).collect::<Vec<_>>()))
}

pub(super) fn compact_tests<'k>(
    survey: &'k Survey<'k>,
    grader: BlockGrader<'k>,
    options: &AtpgOptions,
    progress: &'k dyn Progress,
) -> Vec<Stimulus> {
    let rng = ChaCha8Rng::seed_from_u64(options.seed);
    let mut shop = Workshop { survey, lanes: Lanes::new(survey), grader, rng, progress };
    let mut order = survey.detectable();
    order.shuffle(&mut shop.rng);
    order.sort_by(|&left, &right| survey.rarity[right as usize].total_cmp(&survey.rarity[left as usize]));
    let fast = options.effort == Effort::Fast;
    let patience = Patience {
        failures: knob("F", if fast { 10 } else { 200 }),
        failures_for_a_success: knob("FS", if fast { 1 } else { 4 }),
        backtracks: (options.engine != Engine::Sat).then_some(knob("CB", if fast { 0 } else { 3 }) as u32),
    };
    let mut weights: Vec<u32> =
        survey.rarity.iter().map(|rarity| 1 + rarity.min(knob("WM", 12) as f32).powi(2) as u32).collect();
    let mut stimuli = Pass::new(&mut shop, &order, &weights, patience).generate(knob("EASY", 5) as f32);
    super::lap(&format!("generated {}", stimuli.len()));
    let mut rank = vec![0u32; survey.targets.len()];
    order.iter().enumerate().for_each(|(place, &number)| rank[number as usize] = place as u32);
    let mut sizes: Vec<usize> = Vec::new();
    for round in 0..if fast { 0 } else { knob("PASSES", 8) } {
        let mode = knob("MODE", 0);
        let mut duties = last_detections(survey, &stimuli);
        let reorder = match mode {
            0 => 0,
            1 => 1,
            2 => 2,
            3 => [1, 2][round % 2],
            4 => [1, 3][round % 2],
            5 => [3, 2][round % 2],
            _ => 4,
        };
        if reorder > 0 {
            if reorder == 2 || reorder == 4 {
                let ess = essentials(survey, &stimuli);
                let mut keyed: Vec<_> = ess.into_iter().zip(std::mem::take(&mut stimuli)).collect();
                keyed.sort_by_key(|(e, _)| std::cmp::Reverse(*e));
                if reorder == 4 {
                    let k = keyed.len() - keyed.len() / 8;
                    keyed[..k].shuffle(&mut shop.rng);
                }
                stimuli = keyed.into_iter().map(|(_, s)| s).collect();
            } else if reorder == 1 {
                stimuli.reverse();
            } else {
                stimuli.shuffle(&mut shop.rng);
            }
            duties = last_detections(survey, &stimuli);
        }
        duties.iter_mut().for_each(|duties| duties.sort_by_key(|&number| rank[number as usize]));
        let sweep_order: Vec<u32> = match knob("ORD", 0) {
            0 => duties.iter().rev().flatten().copied().collect(),
            1 => order.clone(),
            _ => {
                let count = detection_counts(survey, &stimuli);
                let mut o: Vec<u32> = duties.iter().rev().flatten().copied().collect();
                o.sort_by_key(|&n| count[n as usize].min(knob("CC", 2) as u32));
                if knob("WE", 0) > 0 {
                    for (place, d) in duties.iter().enumerate() {
                        for &n in d {
                            weights[n as usize] = 1
                                + (if knob("WE", 0) == 1 { 1000 } else { 100 + 2000 * place / duties.len() })
                                    as u32
                                    / count[n as usize].pow(2).max(1);
                        }
                    }
                }
                o
            }
        };
        let lanes = knob("LANES", (stimuli.len() / 24).clamp(1, 8));
        stimuli = Pass::new(&mut shop, &sweep_order, &weights, patience).regenerate(&stimuli, &duties, lanes);
        sizes.push(stimuli.len());
    }
    super::lap(&format!("passes {sizes:?}"));
    let duties = last_detections(survey, &stimuli);
    stimuli
        .into_iter()
        .zip(duties)
        .filter(|(_, duties)| !duties.is_empty())
        .map(|(stimulus, _)| stimulus)
        .collect()
}

fn matrix(survey: &Survey<'_>, stimuli: &[Stimulus]) -> Vec<(u32, u32)> {
    use crate::faultsim::parallel::Block;
    let mut out = vec![(0u32, 0u32); survey.targets.len()];
    let mut grader = BlockGrader::new(survey.kernel);
    let patterns = pack(survey.kernel.input_count(), stimuli.iter());
    for block in 0..stimuli.len().div_ceil(512) {
        let cols: Vec<Block> =
            (0..patterns.width()).map(|i| Block::from_fn(|w| patterns.word(block * 8 + w, i).ones)).collect();
        for (n, b) in grader.detect(
            &cols,
            Block::from_fn(|w| patterns.valid_bits(block * 8 + w)),
            survey.targets,
            &survey.detectable(),
        ) {
            out[n as usize].0 += b.count();
            out[n as usize].1 = (block * 512 + b.first().unwrap()) as u32;
        }
    }
    out
}
fn detection_counts(survey: &Survey<'_>, stimuli: &[Stimulus]) -> Vec<u32> {
    matrix(survey, stimuli).into_iter().map(|e| e.0).collect()
}
fn essentials(survey: &Survey<'_>, stimuli: &[Stimulus]) -> Vec<u32> {
    let mut e = vec![0; stimuli.len()];
    for (n, (c, p)) in matrix(survey, stimuli).into_iter().enumerate() {
        if c == 1 {
            e[p as usize] += if knob("ER", 0) == 0 { 1 } else { survey.rarity[n].min(200.0) as u32 };
        }
    }
    e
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
