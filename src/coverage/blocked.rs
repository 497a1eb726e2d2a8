//! Blocked or untestable: a fault with no test in its view is untestable only if it has none in the
//! opened view either, where every unknown and held value is free and every hidden point is seen.

use crate::atpg::{self, AtpgOptions, Effort};
use crate::fault::{Classes, Fault, FaultModel};
use crate::faultsim::{Grade, Verdict};
use crate::progress::Progress;

/// Decides for each class that an engine called untestable whether it is only blocked.
pub(crate) fn classify(model: &FaultModel<'_>, grade: &mut Grade, progress: &dyn Progress) {
    if !model.view().can_block() {
        return;
    }
    let classes: Vec<usize> =
        (0..grade.verdicts.len()).filter(|&class| grade.verdicts[class] == Verdict::Untestable).collect();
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
    let mut options = AtpgOptions::default();
    options.effort = Effort::Fast;
    let grade = atpg::generate(&opened, Classes::of(&opened, faults.to_vec()), &options, progress).grade;
    let verdict = |&fault: &Fault| match grade.classes.class_of(fault).map(|class| grade.verdicts[class]) {
        Some(Verdict::Untestable) => Verdict::Untestable,
        _ => Verdict::Blocked,
    };
    faults.iter().map(verdict).collect()
}
