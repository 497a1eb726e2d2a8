//! Blocked or untestable: a fault with no test in its view is untestable only if it has none in the
//! opened view either, where every unknown and held value is free and every hidden point is seen.

use rustc_hash::FxHashMap;

use crate::atpg::{self, Answer, AtpgOptions, Effort};
use crate::fault::{Fault, FaultModel};
use crate::faultsim::{Grade, Verdict};
use crate::progress::Progress;

/// Faults that an earlier run found to be blocked or untestable, with which.
pub(crate) type Settled = FxHashMap<Fault, Verdict>;

/// Decides for each class that an engine called untestable whether it is only blocked.
pub(crate) fn classify(model: &FaultModel<'_>, grade: &mut Grade, progress: &dyn Progress) {
    classify_rest(model, grade, &Settled::default(), progress);
}

/// [`classify`], with no search for what is `settled`.
pub(super) fn classify_rest(
    model: &FaultModel<'_>,
    grade: &mut Grade,
    settled: &Settled,
    progress: &dyn Progress,
) {
    if !model.view().can_block() {
        return;
    }
    let mut classes = Vec::new();
    for (class, verdict) in grade.verdicts.iter_mut().enumerate() {
        match settled.get(&grade.classes.members(class)[0]) {
            _ if *verdict != Verdict::Untestable => {}
            Some(&earlier) => *verdict = earlier,
            None => classes.push(class),
        }
    }
    let faults: Vec<Fault> = classes.iter().map(|&class| grade.classes.members(class)[0]).collect();
    for (class, verdict) in classes.into_iter().zip(verdicts_without_test(model, &faults, progress)) {
        grade.verdicts[class] = verdict;
    }
}

/// Blocked or untestable, for each of `faults`, which have no test in the model's view. A fault
/// whose search in the opened view is aborted stays blocked, since that much is proved.
pub(crate) fn verdicts_without_test(
    model: &FaultModel<'_>,
    faults: &[Fault],
    progress: &dyn Progress,
) -> Vec<Verdict> {
    if faults.is_empty() || !model.view().can_block() {
        return vec![Verdict::Untestable; faults.len()];
    }
    let opened = FaultModel::of(model.view().opened());
    // No test depends on these answers, so they get the smallest budget.
    let options = AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() };
    let answers = atpg::settle(&opened, faults, &options, progress);
    let verdict =
        |answer: Answer<()>| if answer.is_untestable() { Verdict::Untestable } else { Verdict::Blocked };
    answers.into_iter().map(verdict).collect()
}
