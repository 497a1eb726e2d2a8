//! Tells the caller what is known so far.

use super::classification::Classification;
use super::top_up::top_up;
use crate::atpg::answer::Answer;
use crate::atpg::earlier::Earlier;
use crate::atpg::job::Job;
use crate::atpg::pattern::{Pattern, pack};
use crate::progress::Standing;

pub(super) fn report_standing(job: Job<'_>, classification: &Classification) {
    let Some(accounts) = job.accounts else { return };
    let mut standing = Standing { total: accounts.classes.faults().len(), ..Standing::default() };
    for (target, answer) in job.target_ids().zip(&classification.answers) {
        let faults = accounts.classes.members(accounts.list.fault_place(target)).len();
        match answer {
            Answer::Test(_) => standing.with_test += faults,
            Answer::Aborted => standing.left += faults,
            Answer::Untestable => {}
        }
    }
    job.progress.standing(standing);
}

/// Saves the best `patterns` so far and the proofs, if the caller wants them now.
pub(crate) fn offer_checkpoint(job: Job<'_>, classification: &Classification, patterns: &[Pattern]) {
    let Some(accounts) = job.accounts else { return };
    let Some(checkpoints) = accounts.checkpoints.filter(|checkpoints| checkpoints.is_due()) else { return };
    let patterns = job.drop_useless(top_up(job, classification, patterns.to_vec()));
    let has_no_test = accounts.list.by_fault(classification.answers.iter().map(Answer::is_untestable), true);
    let no_test = accounts.classes.classified().filter(|&(_, class)| has_no_test[class]);
    checkpoints.save(Earlier {
        patterns: pack(job.kernel().input_count(), &patterns),
        no_test: no_test.map(|(fault, _)| fault).collect(),
        aborted: Vec::new(),
    });
}
