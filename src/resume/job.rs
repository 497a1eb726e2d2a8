//! One run's part of test generation: its share of the faults, what earlier runs found, and saving.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::fingerprint::Fingerprint;
use super::saved::SavedRun;
use super::shard::Shard;
use crate::atpg::{self, AtpgOptions, Checkpoints, Earlier, TestSet};
use crate::coverage::{Settled, complete_rest};
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::Verdict;
use crate::pattern::Patterns;
use crate::progress::Progress;

/// How a run of test generation stands to others. By default it stands alone.
#[derive(Clone, Copy, Default)]
pub struct Run<'a> {
    pub(crate) shard: Option<Shard>,
    pub(crate) earlier: &'a [SavedRun],
    pub(crate) saving: Option<Saving<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Saving<'a> {
    /// It is called from time to time, and last with the result.
    pub(crate) save: &'a (dyn Fn(&SavedRun) + Sync),
    pub(crate) interval: Duration,
}

impl<'a> Run<'a> {
    /// Does only one share of the faults.
    pub fn of_shard(self, shard: Shard) -> Self {
        Self { shard: Some(shard), ..self }
    }

    /// Goes on from a saved run, or merges several. Their patterns are graded again, and their proofs are trusted.
    pub fn after(self, earlier: &'a [SavedRun]) -> Self {
        Self { earlier, ..self }
    }

    /// Calls `save` about once in each `interval`, and last with the result.
    pub fn saving(self, interval: Duration, save: &'a (dyn Fn(&SavedRun) + Sync)) -> Self {
        Self { saving: Some(Saving { save, interval }), ..self }
    }

    pub(crate) fn check_earlier(&self, model: &FaultModel<'_>) -> Result<(), Diagnostic> {
        let Some(own) = self.earlier.first().map(|_| Fingerprint::of(model)) else { return Ok(()) };
        if self.earlier.iter().all(|run| run.fingerprint.is_same(&own)) {
            return Ok(());
        }
        Err(Diagnostic::new(Code::OtherRun, "an earlier run is for another netlist, view or fault model"))
    }
}

/// Generates tests for the part's share of `classes`.
pub(crate) fn generate_part(
    model: &FaultModel<'_>,
    classes: Classes,
    options: &AtpgOptions,
    part: Run<'_>,
    progress: &dyn Progress,
) -> TestSet {
    let classes = match part.shard {
        Some(shard) => shard.share(model, &classes),
        None => classes,
    };
    let options = &AtpgOptions { shard_count: part.shard.map_or(1, |shard| shard.count), ..options.clone() };
    let limits = limits(options);
    let earlier = merge(part.earlier, &limits, model.graph().input_count());
    let settled: Settled = part.earlier.iter().flat_map(|run| run.settled.clone()).collect();
    let saver = part.saving.map(|saving| Saver {
        saving,
        fingerprint: Fingerprint::of(model),
        shard: part.shard,
        limits,
        earlier_proofs: &earlier.no_test,
        settled: &settled,
        last_save: Mutex::new(Instant::now()),
    });
    let checkpoints = saver.as_ref().map(|saver| saver as &dyn Checkpoints);
    let mut tests = atpg::generate_from(model, classes, options, &earlier, checkpoints, progress);
    let saved = saver.as_ref().map(|saver| saver.hand_over(findings(&tests), !tests.stopped));
    complete_rest(model, &mut tests, &settled, progress);
    // Telling blocked from untestable is a search of its own, which a merge should not repeat.
    if let Some((saver, mut run)) = saver.zip(saved).filter(|_| model.view().can_block() && !tests.stopped) {
        let has_no_test =
            |(_, verdict): &(Fault, Verdict)| matches!(verdict, Verdict::Blocked | Verdict::Untestable);
        run.settled.extend(tests.verdicts().filter(has_no_test));
        (saver.saving.save)(&run);
    }
    tests
}

fn findings(tests: &TestSet) -> Earlier {
    Earlier {
        patterns: tests.patterns.clone(),
        no_test: tests.grade.faults_with(Verdict::Untestable).collect(),
        // A run that is stopped also calls those aborted that it never came to.
        aborted: tests.grade.faults_with(Verdict::Aborted).filter(|_| !tests.stopped).collect(),
    }
}

/// The options that decide which faults are aborted.
fn limits(options: &AtpgOptions) -> String {
    let AtpgOptions { effort, engine, seed, .. } = options;
    let backtracks = options.backtrack_limit();
    let conflicts = options.conflicts.map_or("default".to_owned(), |most| most.to_string());
    format!(
        "effort {effort:?}, engine {engine:?}, backtracks {backtracks}, conflicts {conflicts}, seed {seed}"
    )
    .to_lowercase()
}

/// All that `runs` found. What a shard aborted under the same `limits` stays aborted, or the merge
/// would repeat the longest searches on one machine.
fn merge(runs: &[SavedRun], limits: &str, columns: usize) -> Earlier {
    // The result must not depend on the order in which the files are named.
    let mut runs: Vec<&SavedRun> = runs.iter().collect();
    runs.sort_by_key(|run| run.shard);
    let alike = runs.iter().filter(|run| run.shard.is_some() && run.limits == limits);
    Earlier {
        patterns: Patterns::from_rows(columns, runs.iter().flat_map(|run| run.known.patterns.iter())),
        no_test: runs.iter().flat_map(|run| &run.known.no_test).copied().collect(),
        aborted: alike.flat_map(|run| &run.known.aborted).copied().collect(),
    }
}

struct Saver<'a> {
    saving: Saving<'a>,
    fingerprint: Fingerprint,
    shard: Option<Shard>,
    limits: String,
    /// They are kept even for faults that this run leaves out.
    earlier_proofs: &'a [Fault],
    settled: &'a Settled,
    last_save: Mutex<Instant>,
}

impl Saver<'_> {
    fn hand_over(&self, mut known: Earlier, is_finished: bool) -> SavedRun {
        known.no_test.extend(self.earlier_proofs);
        let (limits, settled) = (self.limits.clone(), self.settled.clone());
        let run = SavedRun {
            fingerprint: self.fingerprint.clone(),
            shard: self.shard,
            is_finished,
            limits,
            known,
            settled,
        };
        (self.saving.save)(&run);
        *self.last_save.lock().expect("no holder panics") = Instant::now();
        run
    }
}

impl Checkpoints for Saver<'_> {
    fn is_due(&self) -> bool {
        self.last_save.lock().expect("no holder panics").elapsed() >= self.saving.interval
    }

    fn save(&self, known: Earlier) {
        self.hand_over(known, false);
    }
}

/// Warnings for the shards whose work `runs` leave to be done.
pub fn missing_shards(runs: &[SavedRun]) -> Vec<Diagnostic> {
    let given: BTreeSet<Shard> = runs.iter().filter_map(|run| run.shard).collect();
    let finished: BTreeSet<Option<Shard>> =
        runs.iter().filter(|run| run.is_finished).map(|run| run.shard).collect();
    if finished.contains(&None) {
        return Vec::new();
    }
    let counts: BTreeSet<usize> = given.iter().map(|shard| shard.count).collect();
    let lacking = counts.into_iter().flat_map(Shard::all).filter(|&shard| !finished.contains(&Some(shard)));
    let (unfinished, missing): (Vec<Shard>, Vec<Shard>) = lacking.partition(|shard| given.contains(shard));
    let warn = |(shards, state): (&[Shard], &str)| {
        let message = format!("{} {state}", name_shards(shards.iter().map(Shard::to_string))?);
        Some(Diagnostic::new(Code::MissingShard, message).help("what is left is done in this run"))
    };
    let are_missing = if missing.len() == 1 { "is missing" } else { "are missing" };
    [(&missing[..], are_missing), (&unfinished[..], "did not finish")].into_iter().filter_map(warn).collect()
}

/// `shard 1/3`, or `shards 1/3 and 2/3`, if there is any.
pub(crate) fn name_shards(shards: impl ExactSizeIterator<Item = String>) -> Option<String> {
    let noun = match shards.len() {
        0 => return None,
        1 => "shard",
        _ => "shards",
    };
    Some(format!("{noun} {}", listed(shards, 8, "and")))
}
