//! Runs every fanout-free region under every block of patterns.

use rayon::prelude::*;

use super::passage::{Passage, Passages, stems};
use super::propagation::{OutputChange, Propagator};
use super::wave::good_waves;
use crate::fault::{Fault, FaultModel};
use crate::faultsim::parallel::Block;
use crate::pattern::Patterns;
use crate::progress::Progress;
use crate::view::{Injection, NodeId};

/// Each share of the regions copies the good values, so there are only a few to a thread.
const SHARES_OF_A_THREAD: usize = 4;

/// A fault, with what the caller gathers about it.
struct Entry<T> {
    injection: Injection,
    stem: NodeId,
    place: usize,
    summary: T,
}

/// Sums up the signature of each of `faults`. `add` gets the number of each block of patterns in
/// turn and the outputs that the fault changes there, unless there is none.
pub(crate) fn fold_signatures<T: Default + Send>(
    model: &FaultModel<'_>,
    faults: &[Fault],
    patterns: &Patterns,
    progress: &dyn Progress,
    add: impl Fn(&mut T, usize, &[OutputChange]) + Sync,
) -> Vec<T> {
    let graph = model.graph();
    let stems = stems(graph);
    let entry = |(place, &fault): (usize, &Fault)| {
        let injection = model.injection(fault)?;
        Some(Entry { injection, stem: stems[injection.site.node().index()], place, summary: T::default() })
    };
    let mut entries: Vec<Entry<T>> = faults.iter().enumerate().filter_map(entry).collect();
    entries.sort_unstable_by_key(|entry| entry.stem);

    for block in (0..patterns.len().div_ceil(Block::LEN)).take_while(|_| !progress.should_stop()) {
        progress.update("simulating faults", block * Block::LEN, patterns.len());
        let good = good_waves(graph, patterns, block);
        let valid = Block::from_fn(|word| patterns.valid_bits(block * Block::WORDS + word));
        let passages = Passages::new(graph, &good, valid);
        let regions: Vec<&mut [Entry<T>]> = entries.chunk_by_mut(|one, next| one.stem == next.stem).collect();
        let share = regions.len().div_ceil(rayon::current_num_threads() * SHARES_OF_A_THREAD);
        regions.into_par_iter().with_min_len(share.max(1)).for_each_init(
            || Propagator::new(graph, &good),
            |propagator, region| {
                simulate(propagator, &passages, region, |summary, changes| add(summary, block, changes))
            },
        );
    }
    let mut summaries: Vec<T> = faults.iter().map(|_| T::default()).collect();
    for entry in entries {
        summaries[entry.place] = entry.summary;
    }
    summaries
}

fn simulate<T>(
    propagator: &mut Propagator<'_>,
    passages: &Passages<'_>,
    region: &mut [Entry<T>],
    add: impl Fn(&mut T, &[OutputChange]),
) {
    let arrivals: Vec<Passage> = region.iter().map(|entry| passages.of(entry.injection)).collect();
    let any = |patterns: fn(&Passage) -> Block| {
        arrivals.iter().map(patterns).fold(Block::NONE, |all, own| all | own)
    };
    let after_flip = propagator.flip(region[0].stem, any(|arrival| arrival.surely));
    let after_blur = propagator.blur(region[0].stem, any(|arrival| arrival.as_unknown()));

    let mut changes = Vec::new();
    for (entry, arrival) in region.iter_mut().zip(arrivals) {
        changes.clear();
        for (all, own) in [(&after_flip, arrival.surely), (&after_blur, arrival.as_unknown())] {
            let masked = all.iter().map(|change| OutputChange {
                column: change.column,
                flipped: change.flipped & own,
                blurred: change.blurred & own,
            });
            changes.extend(masked.filter(|change| (change.flipped | change.blurred).any()));
        }
        if !changes.is_empty() {
            add(&mut entry.summary, &changes);
        }
    }
}
