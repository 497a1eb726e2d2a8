//! A complete test set at short notice, for a run that is stopped or saved before compaction ends.
//!
//! The known tests of the undetected targets are added, with first-fit static compaction of their cubes.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::classification::{Classification, KnownTest};
use crate::atpg::job::Job;
use crate::atpg::pattern::{Cube, Pattern};
use crate::kernel::{Kernel, Lit};

/// A cube is tried against only this many of the latest words of 64 patterns, to stay linear.
const WORDS_TRIED: usize = 16;

/// Extends `patterns` to detect all that the earlier runs' patterns do, and every target with a known test.
pub(crate) fn top_up(
    job: Job<'_>,
    classification: &Classification,
    mut patterns: Vec<Pattern>,
) -> Vec<Pattern> {
    patterns.extend_from_slice(&classification.earlier);
    let mut is_detected = vec![false; job.targets.len()];
    for target in job.first_detected_by(&patterns).into_iter().flatten() {
        is_detected[target] = true;
    }
    let mut is_wanted = vec![false; classification.pattern_count()];
    let mut cubes = Vec::new();
    for target in job.target_ids().filter(|&target| !is_detected[target]) {
        match classification.answers[target].test() {
            Some(&KnownTest::Random(index)) => is_wanted[index as usize] = true,
            Some(KnownTest::Cube(cube)) => cubes.push(cube),
            None => {}
        }
    }
    patterns.extend(merge(job.kernel(), &cubes, &mut ChaCha8Rng::seed_from_u64(job.options.seed)));
    let wanted = (0..is_wanted.len()).filter(|&index| is_wanted[index]);
    patterns.extend(wanted.map(|index| classification.random_pattern(index as u32)));
    patterns
}

fn merge(kernel: &Kernel, cubes: &[&Cube], rng: &mut ChaCha8Rng) -> Vec<Pattern> {
    let width = kernel.input_count();
    // For each word and input literal, the patterns that need the literal.
    let mut words: Vec<Vec<u64>> = Vec::new();
    let mut count = 0;
    for cube in cubes {
        let room_in = |word: usize| {
            let opposed = cube.iter().fold(0, |opposed, &lit| opposed | words[word][(!lit).index()]);
            (opposed != u64::MAX).then(|| word * 64 + opposed.trailing_ones() as usize)
        };
        let place = (words.len().saturating_sub(WORDS_TRIED)..words.len()).find_map(room_in).unwrap_or(count);
        count = count.max(place + 1);
        words.resize_with(count.div_ceil(64), || vec![0; (width + 1) * 2]);
        for lit in cube.iter() {
            words[place / 64][lit.index()] |= 1 << (place % 64);
        }
    }
    let mut patterns = Vec::with_capacity(count);
    for needs in words {
        let filled = |column| {
            let one = Lit::new(kernel.input(column), true);
            (rng.random::<u64>() | needs[one.index()]) & !needs[(!one).index()]
        };
        let columns: Vec<u64> = (0..width).map(filled).collect();
        let bits = 0..(count - patterns.len()).min(64);
        patterns.extend(bits.map(|bit| Pattern::from_fn(width, |column| columns[column] >> bit & 1 == 1)));
    }
    patterns
}
