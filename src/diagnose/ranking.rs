//! Orders the suspects: those of the best cover first, and then those that could stand in for one.

use std::cmp::Reverse;

use super::chains::{BrokenChain, find_broken};
use super::cover::Search;
use super::log::ChipLog;
use super::suspects::{self, Suspect};
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel};
use crate::progress::Progress;

/// Faults that the patterns cannot tell apart. The counts are of response bits.
#[derive(Debug)]
#[non_exhaustive]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub struct Candidate {
    /// Every member of their classes.
    pub faults: Vec<Fault>,
    /// Predicted to fail, and failing.
    pub explained: usize,
    /// Failing, but not predicted to.
    pub unexplained: usize,
    /// Predicted to fail, but passing.
    pub mispredicted: usize,
    /// The first failing pattern that it answers for, from 0.
    pub(crate) witness: Option<usize>,
}

/// What accounts for a chip's failures.
#[derive(Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// If there is any, there are no candidates.
    pub broken_chains: Vec<BrokenChain>,
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// How many of the first candidates it takes to cover the failures.
    pub cover_size: usize,
    /// The failing bits that even they leave unexplained.
    pub(crate) uncovered: usize,
}

impl Diagnosis {
    /// A warning if even the cover leaves more than a quarter of the failing bits unexplained.
    pub fn doubt(&self, log: &ChipLog) -> Option<Diagnostic> {
        let failing = log.failures.bit_count();
        (4 * self.uncovered > failing).then(|| {
            let message = format!("no few faults explain the failures: {} of {failing} bits are left", self.uncovered);
            Diagnostic::new(Code::Unexplained, message)
                .help("the log may be for other patterns or another version of the netlist, or the test setup is at fault")
        })
    }
}

/// Names the broken scan chains, or else ranks the faults that predict any of the failures.
pub(crate) fn diagnose(model: &FaultModel<'_>, log: &ChipLog, progress: &dyn Progress) -> Diagnosis {
    let broken_chains = model.view().pins().map_or_else(Vec::new, |pins| find_broken(pins, log));
    if !broken_chains.iter().any(|chain| chain.fails_chain_test) {
        let ranked = rank(model, log, progress);
        // A fault in the logic can make a chain capture one value throughout.
        let is_exact = |best: &Candidate| best.unexplained + best.mispredicted == 0;
        if broken_chains.is_empty() || ranked.candidates.first().is_some_and(is_exact) {
            return ranked;
        }
    }
    Diagnosis { broken_chains, candidates: Vec::new(), cover_size: 0, uncovered: 0 }
}

fn rank(model: &FaultModel<'_>, log: &ChipLog, progress: &dyn Progress) -> Diagnosis {
    let failures = &log.failures;
    let suspects = suspects::find(model, &log.stimuli, failures, progress);
    let search = Search { failures, suspects: &suspects };
    let mut cover = search.best_cover();
    cover.sort_by_key(|&site| Reverse(suspects[site].evidence.explained));

    let odds = log_odds(&search, &cover);
    let mut others: Vec<usize> = (0..suspects.len()).filter(|index| !cover.contains(index)).collect();
    others.sort_by(|&one, &other| odds[other].total_cmp(&odds[one]));
    let failing = failures.bit_count();
    let candidate = |&index: &usize| {
        let Suspect { faults, evidence, .. } = &suspects[index];
        Candidate {
            faults: faults.clone(),
            explained: evidence.explained,
            unexplained: failing - evidence.explained,
            mispredicted: evidence.mispredicted,
            witness: evidence.covered.iter().map(|&patch| failures.first_pattern(patch)).min(),
        }
    };
    Diagnosis {
        broken_chains: Vec::new(),
        candidates: cover.iter().chain(&others).map(candidate).collect(),
        cover_size: cover.len(),
        uncovered: search.residue(&cover).bit_count(),
    }
}

/// For each suspect, the logarithm of the chance that it holds the place in `cover` that suits it best.
/// A place that many could fill gives each of them little.
fn log_odds(search: &Search<'_>, cover: &[usize]) -> Vec<f64> {
    let mut odds = vec![f64::NEG_INFINITY; search.suspects.len()];
    for place in 0..cover.len() {
        let residue = search.residue_without(cover, place);
        let savings: Vec<f64> = search.suspects.iter().map(|suspect| residue.saving(suspect)).collect();
        let best = savings[cover[place]];
        let all = best + savings.iter().map(|saving| (saving - best).exp2()).sum::<f64>().log2();
        for ((odds, saving), suspect) in odds.iter_mut().zip(savings).zip(search.suspects) {
            if cover.len() == 1 || residue.covered_by(suspect) > 0 {
                *odds = odds.max(saving - all);
            }
        }
    }
    odds
}
