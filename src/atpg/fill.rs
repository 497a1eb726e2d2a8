//! X-filling: the values of the inputs that a pattern does not need.
//!
//! Compaction leaves every input set. For any fill but the random one, each pattern is relaxed to
//! a cube of which every fill detects the targets that the pattern is the first to detect.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::job::Job;
use super::options::Fill;
use super::pattern::{Cube, Pattern, cube_values, pack};
use super::search::CubeBuilder;
use crate::kernel::Lit;
use crate::logic::Value;
use crate::pattern::Patterns;

pub(super) fn fill_unused_inputs(job: Job<'_>, patterns: &[Pattern]) -> Patterns {
    let kernel = job.kernel();
    let fill = job.options.fill;
    if fill == Fill::Random || job.should_stop() {
        return pack(kernel.input_count(), patterns);
    }
    let tasks = patterns.par_iter().zip(job.first_detected_by(patterns));
    let cubes: Vec<Cube> = tasks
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
    let mut rng = ChaCha8Rng::seed_from_u64(job.options.seed);
    let rows = cubes.iter().map(|cube| cube_values(kernel, cube, || unused_value(fill, &mut rng)));
    Patterns::from_rows(kernel.input_count(), rows)
}

pub(super) fn unused_value(fill: Fill, rng: &mut ChaCha8Rng) -> Value {
    match fill {
        Fill::Random => Value::from(rng.random::<bool>()),
        Fill::Zero => Value::Zero,
        Fill::One => Value::One,
        Fill::X => Value::X,
    }
}
