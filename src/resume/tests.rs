//! Shards, saves and merges against one plain run.

use std::sync::Mutex;
use std::time::Duration;

use super::job::Saving;
use super::{Fingerprint, Run, SavedRun, Shard, generate_part, missing_shards};
use crate::atpg::{AtpgOptions, Effort, Engine, TestSet};
use crate::elaborate::compile_text;
use crate::fault::{Classes, FaultModel};
use crate::faultsim::Verdict;
use crate::logic::Value;
use crate::netlist::{random, random_chip};
use crate::progress::Silent;
use crate::sim;
use crate::source::Source;
use crate::view::{Hold, Settings, View};

const REDUNDANT: &str = include_str!("../../benchmarks/redundant.bench");

/// The result of a run, and the text of the last file that it saved.
fn run(model: &FaultModel<'_>, shard: Option<Shard>, earlier: &[String]) -> (TestSet, String) {
    let fingerprint = Fingerprint::of(model);
    let earlier: Vec<SavedRun> = earlier.iter().map(|text| read(text, &fingerprint).unwrap()).collect();
    let text = Mutex::new(Vec::new());
    let save = |run: &SavedRun| {
        let mut text = text.lock().unwrap();
        text.clear();
        run.write(&mut *text).unwrap();
    };
    let options = AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() };
    let part =
        Run { shard, earlier: &earlier, saving: Some(Saving { save: &save, interval: Duration::MAX }) };
    let tests = generate_part(model, Classes::of_all(model), &options, part, &Silent);
    (tests, String::from_utf8(text.into_inner().unwrap()).unwrap())
}

fn read(text: &str, fingerprint: &Fingerprint) -> Result<SavedRun, String> {
    SavedRun::read(&Source::new("run.save", text), fingerprint)
        .map_err(|error| error.diagnostics()[0].message().to_owned())
}

#[test]
fn shards_hold_each_class_once_and_are_of_one_size() {
    let netlist = random::circuit(3, 20, 4, 400);
    let model = FaultModel::new(&netlist);
    let classes = Classes::of_all(&model);
    for count in [1, 2, 7, 50, classes.len() + 3] {
        let shares: Vec<Classes> = Shard::all(count).map(|shard| shard.share(&model, &classes)).collect();
        let mut faults: Vec<_> = shares.iter().flat_map(Classes::faults).copied().collect();
        faults.sort_unstable();
        assert_eq!(faults, classes.faults());
        assert_eq!(shares.iter().map(Classes::len).sum::<usize>(), classes.len());
        assert!(shares.iter().all(|share| share.len().abs_diff(classes.len() / count) <= 16), "{count}");
    }
}

#[test]
fn any_shards_merge_to_the_verdicts_of_one_run() {
    for seed in 0..24 {
        let netlist = if seed % 2 == 0 { random::small(seed) } else { random_chip::chip(seed) };
        let model = sim::samples::model(&netlist, seed);
        let present = Shard::all(3).filter(|shard| seed % 4 != shard.number as u64);
        let saved: Vec<String> = present.map(|shard| run(&model, Some(shard), &[]).1).collect();
        let (merged, _) = run(&model, None, &saved);
        let (single, _) = run(&model, None, &[]);
        for ((fault, verdict), (_, expected)) in merged.verdicts().zip(single.verdicts()) {
            assert_eq!(verdict.name(), expected.name(), "seed {seed}");
            if let Verdict::Detected { pattern } = verdict {
                assert!(sim::detects(&model, &merged.patterns.stimulus(pattern), fault), "seed {seed}");
            }
        }
    }
}

#[test]
fn a_merge_takes_the_shards_word_for_what_is_blocked() {
    let netlist = compile_text(REDUNDANT);
    let hold = Hold { net: netlist.design().primary_inputs()[0], flip_flop: None, value: Value::X };
    let settings = Settings { holds: vec![hold], ..Settings::default() };
    let model = FaultModel::of(View::ideal_scan_with(&netlist, settings));
    let fingerprint = Fingerprint::of(&model);
    let (single, text) = run(&model, Some(Shard { number: 1, count: 1 }), &[]);
    let mut saved = read(&text, &fingerprint).unwrap();
    let blocked: Vec<_> = single.grade.faults_with(Verdict::Blocked).collect();
    assert!(!blocked.is_empty() && blocked.iter().all(|fault| saved.settled[fault] == Verdict::Blocked));
    // No search would come to this verdict.
    saved.settled.values_mut().for_each(|verdict| *verdict = Verdict::Untestable);
    let mut text = Vec::new();
    saved.write(&mut text).unwrap();
    let (merged, _) = run(&model, None, &[String::from_utf8(text).unwrap()]);
    assert_eq!(merged.grade.faults_with(Verdict::Blocked).count(), 0);
}

#[test]
fn what_a_shard_aborted_is_searched_again_only_under_other_limits() {
    let netlist = compile_text(REDUNDANT);
    let model = FaultModel::new(&netlist);
    let options = AtpgOptions { engine: Engine::Sat, ..AtpgOptions::default() };
    let saved = Mutex::new(Vec::new());
    let save = |run: &SavedRun| *saved.lock().unwrap() = vec![run.clone()];
    let generate = |options, run| generate_part(&model, Classes::of_all(&model), options, run, &Silent);
    let saving = Some(Saving { save: &save, interval: Duration::MAX });
    generate(&options, Run { shard: Some(Shard { number: 1, count: 1 }), earlier: &[], saving });
    // Any search would prove these untestable.
    let mut earlier = saved.lock().unwrap().clone();
    earlier[0].known.aborted = std::mem::take(&mut earlier[0].known.no_test);
    let harder = AtpgOptions { effort: Effort::Max, ..options.clone() };
    let aborted = [&options, &harder].map(|options| {
        let merged = generate(options, Run { earlier: &earlier, ..Run::default() });
        merged.grade.faults_with(Verdict::Aborted).count()
    });
    assert_eq!(aborted, [10, 0]);
}

#[test]
fn shards_that_are_missing_or_unfinished_are_named() {
    let netlist = compile_text(REDUNDANT);
    let model = FaultModel::new(&netlist);
    let saved = |shard| read(&run(&model, shard, &[]).1, &Fingerprint::of(&model)).unwrap();
    let mut runs: Vec<SavedRun> = Shard::all(4).map(Some).map(saved).collect();
    let messages = |runs: &[SavedRun]| {
        missing_shards(runs).iter().map(|each| each.message().to_owned()).collect::<Vec<_>>()
    };
    assert!(messages(&runs).is_empty());
    runs[0].is_finished = false;
    runs.drain(1..3);
    assert_eq!(messages(&runs), ["shards 2/4 and 3/4 are missing", "shard 1/4 did not finish"]);
    runs.push(saved(None));
    assert!(messages(&runs).is_empty());
}

#[test]
fn a_file_that_is_cut_or_changed_anywhere_is_refused() {
    let netlist = compile_text(REDUNDANT);
    let model = FaultModel::new(&netlist);
    let fingerprint = Fingerprint::of(&model);
    let (_, text) = run(&model, None, &[]);
    assert_eq!(read(&text.replace('\n', " \r\n"), &fingerprint).unwrap().known.no_test.len(), 10);
    for at in 0..text.trim_end().len() {
        let other = if &text[at..=at] == "0" { "1" } else { "0" };
        for damaged in [&text[..at], &[&text[..at], other, &text[at + 1..]].concat()] {
            assert!(read(damaged, &fingerprint).unwrap_err().contains("`run.save`"), "{damaged}");
        }
    }
}
