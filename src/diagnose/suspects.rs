//! Compares what each fault predicts with the failures, one pattern at a time.
//!
//! A real defect need not be stuck in every pattern. So a fault *acts* in a pattern if at least
//! half of the bits that it predicts there fail, and otherwise *rests*.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::cost;
use super::failures::{Failures, Patch};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::parallel::Block;
use crate::faultsim::signature::{OutputChange, fold_signatures};
use crate::ids::members;
use crate::pattern::{Patterns, mix};
use crate::progress::Progress;

/// Faults that these patterns cannot tell apart, and that predict some of the failures.
pub(super) struct Suspect {
    pub(super) faults: Vec<Fault>,
    pub(super) evidence: Evidence,
    /// What it adds to an explanation.
    pub(super) cost: f64,
}

#[derive(Default)]
pub(super) struct Evidence {
    /// The predicted bits that fail.
    pub(super) explained: usize,
    /// The predicted bits that pass.
    pub(super) mispredicted: usize,
    /// The failing bits that it answers for: those of the patterns in which it acts, and those
    /// that it makes unknown.
    pub(super) covered: Vec<Patch>,
    acts: usize,
    rests: usize,
    /// The mispredicted bits of the patterns in which it acts.
    masked: usize,
    blurred: usize,
    /// A hash of the predicted bits.
    signature: u64,
}

/// In order of their first fault.
pub(super) fn find(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    failures: &Failures,
    progress: &dyn Progress,
) -> Vec<Suspect> {
    let outputs: Vec<_> = model.graph().outputs().collect();
    let upstream = model.graph().cone(failures.columns().map(|column| outputs[column]));
    let can_explain =
        |&fault: &Fault| model.injection(fault).is_some_and(|at| upstream[at.site.node().index()]);
    let classes = Classes::of(model, model.faults().filter(can_explain).collect());
    let add = |evidence: &mut Evidence, block: usize, changes: &[OutputChange]| {
        for word in 0..Block::WORDS {
            evidence.add(failures, block * Block::WORDS + word, changes);
        }
    };
    let found = fold_signatures(model, &classes.representatives(), patterns, progress, add);

    let mut suspects: Vec<Suspect> = Vec::new();
    let mut by_signature: FxHashMap<_, usize> = FxHashMap::default();
    for (class, evidence) in found.into_iter().enumerate() {
        if evidence.explained == 0 && evidence.covered.is_empty() {
            continue;
        }
        match by_signature.entry((evidence.signature, evidence.explained, evidence.mispredicted)) {
            Entry::Occupied(twin) => suspects[*twin.get()].faults.extend(classes.members(class)),
            Entry::Vacant(place) => {
                place.insert(suspects.len());
                suspects.push(Suspect {
                    faults: classes.members(class).to_vec(),
                    cost: evidence.cost(),
                    evidence,
                });
            }
        }
    }
    for suspect in &mut suspects {
        suspect.faults.sort_unstable();
    }
    suspects
}

/// What a fault predicts of the compared bits of one output under 64 patterns.
struct Prediction {
    slot: usize,
    hits: u64,
    misses: u64,
    blurred: u64,
}

impl Evidence {
    /// Takes in the patterns of one `word`, from the changes in its block.
    fn add(&mut self, failures: &Failures, word: usize, changes: &[OutputChange]) {
        let predictions = changes.iter().filter_map(|change| {
            let (flipped, blurred) =
                (change.flipped.0[word % Block::WORDS], change.blurred.0[word % Block::WORDS]);
            let slot = failures.slot(word, change.column).filter(|_| flipped | blurred != 0)?;
            let (failing, compared) = (failures.words[slot], failures.compared[slot]);
            Some(Prediction {
                slot,
                hits: flipped & failing,
                misses: flipped & compared & !failing,
                blurred: blurred & compared,
            })
        });
        let (mut any_hit, mut any_miss, mut any_blurred) = (0, 0, 0);
        for Prediction { slot, hits, misses, blurred } in predictions.clone() {
            any_hit |= hits;
            any_miss |= misses;
            any_blurred |= blurred;
            self.explained += hits.count_ones() as usize;
            self.mispredicted += misses.count_ones() as usize;
            self.blurred += blurred.count_ones() as usize;
            self.signature ^= hash(2 * slot, hits | misses) ^ hash(2 * slot + 1, blurred);
        }
        let acting = (any_hit & !any_miss) | mostly_right(predictions.clone(), any_hit & any_miss);
        self.acts += acting.count_ones() as usize;
        self.rests += ((any_hit | any_miss) & !acting).count_ones() as usize;
        if acting | any_blurred == 0 {
            return;
        }
        for Prediction { slot, hits, misses, blurred } in predictions {
            self.masked += (misses & acting).count_ones() as usize;
            let bits = (hits & acting) | (blurred & failures.words[slot]);
            if bits != 0 {
                self.covered.push(Patch { slot, bits });
            }
        }
    }

    fn cost(&self) -> f64 {
        cost::SITE
            + cost::of_activity(self.acts, self.rests)
            + cost::MASKED * self.masked as f64
            + cost::BLURRED * self.blurred as f64
    }
}

/// Of the `mixed` patterns, those with at least as many hits as misses.
fn mostly_right(predictions: impl Iterator<Item = Prediction>, mixed: u64) -> u64 {
    if mixed == 0 {
        return 0;
    }
    let mut balance = [0i32; 64];
    for Prediction { hits, misses, .. } in predictions {
        for pattern in members([(hits | misses) & mixed]) {
            balance[pattern] += if hits >> pattern & 1 == 1 { 1 } else { -1 };
        }
    }
    members([mixed]).filter(|&pattern| balance[pattern] >= 0).fold(0, |right, pattern| right | 1 << pattern)
}

/// One term of a signature's hash, which is 0 where no bit is set.
fn hash(position: usize, bits: u64) -> u64 {
    if bits == 0 { 0 } else { mix(mix(position as u64) ^ bits) }
}
