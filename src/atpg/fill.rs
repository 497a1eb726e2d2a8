//! X-filling: the values of the inputs that a pattern does not need.
//!
//! Compaction leaves every input set. For any fill but the random one, each pattern is relaxed to
//! a cube of which every fill detects the targets that the pattern is the first to detect. Under
//! N-detect the cubes are kept apart, so that no fill makes two patterns the same.

use fixedbitset::FixedBitSet;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::job::Job;
use super::options::Fill;
use super::pattern::{Cube, Pattern, cube_values, pack};
use super::search::CubeBuilder;
use crate::kernel::{Kernel, Lit};
use crate::logic::Value;
use crate::pattern::Patterns;

pub(super) fn fill_unused_inputs(job: Job<'_>, patterns: &[Pattern]) -> Patterns {
    let kernel = job.kernel();
    let fill = job.options.fill;
    if fill == Fill::Random || job.should_stop() {
        return pack(kernel.input_count(), patterns);
    }
    let tasks = patterns.par_iter().zip(job.first_detected_by(patterns));
    let mut cubes: Vec<Cube> = tasks
        .map_init(
            || CubeBuilder::new(job.circuit),
            |builder, (pattern, detected)| {
                // With no target to keep, nothing would keep the requirements either.
                if job.should_stop() || (detected.is_empty() && kernel.requirement() != Lit::TRUE) {
                    return pattern.literals(kernel).collect();
                }
                builder.relax(pattern, detected.into_iter().map(|target| job.targets[target]));
                builder.take()
            },
        )
        .collect();
    if job.options.detect > 1 {
        keep_apart(kernel, &mut cubes, patterns);
    }
    let mut rng = ChaCha8Rng::seed_from_u64(job.options.seed);
    let rows = cubes.iter().map(|cube| cube_values(kernel, cube, || unused_value(fill, &mut rng)));
    Patterns::from_rows(kernel.input_count(), rows)
}

/// Where two cubes have a fill in common, both get back a column in which their `patterns` differ.
fn keep_apart(kernel: &Kernel, cubes: &mut [Cube], patterns: &[Pattern]) {
    let column_set = |cube: &Cube| {
        let mut columns = FixedBitSet::with_capacity(kernel.input_count());
        columns.extend(cube.iter().map(|&lit| kernel.column_of_input(lit)));
        columns
    };
    let mut specified: Vec<FixedBitSet> = cubes.iter().map(column_set).collect();
    for later in 0..cubes.len() {
        for earlier in 0..later {
            let differences = || patterns[earlier].differences(&patterns[later]);
            if !differences().any(|column| specified[earlier][column] && specified[later][column]) {
                let column = differences().next().expect("the patterns are different");
                specified[earlier].insert(column);
                specified[later].insert(column);
            }
        }
    }
    for ((cube, columns), pattern) in cubes.iter_mut().zip(specified).zip(patterns) {
        *cube = columns.ones().map(|column| Lit::new(kernel.input(column), pattern.get(column))).collect();
    }
}

pub(super) fn unused_value(fill: Fill, rng: &mut ChaCha8Rng) -> Value {
    match fill {
        Fill::Random => Value::from(rng.random::<bool>()),
        Fill::Zero => Value::Zero,
        Fill::One => Value::One,
        Fill::X => Value::X,
    }
}
