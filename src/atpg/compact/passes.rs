//! The passes of compaction, in the order in which they run. Each returns a complete test set.

use super::compactor::Compactor;
use super::order::FaultOrder;
use super::pass::Pass;
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::kernel::TargetId;

/// Dynamic compaction from nothing.
pub(crate) fn first_pass(compactor: &mut Compactor<'_>, order: &FaultOrder) -> Vec<Pattern> {
    Pass::new(compactor, order, &order.hardest_first).generate()
}

/// Essential fault reduction: targets move from the last patterns to the first, until the last have none left.
pub(crate) fn further_passes(
    compactor: &mut Compactor<'_>,
    order: &FaultOrder,
    mut patterns: Vec<Pattern>,
) -> Vec<Pattern> {
    let pass_count = compactor.settings.further_passes;
    for pass in 0..pass_count {
        compactor.job.progress.update("compacting patterns", pass, pass_count);
        let before = patterns.len();
        let mut last_detected = last_detected_by(compactor.job, &patterns);
        for targets in &mut last_detected {
            targets.sort_by_key(|&target| order.rank[target]);
        }
        let secondaries: Vec<TargetId> = last_detected.iter().rev().flatten().copied().collect();
        patterns = Pass::new(compactor, order, &secondaries).regenerate(&patterns, &last_detected);
        let gained_under_one_percent = (before - patterns.len()) * 100 < before;
        if pass > 0 && gained_under_one_percent {
            break;
        }
    }
    patterns
}

/// Reverse-order fault simulation: a pattern goes if later ones detect all that it does.
pub(crate) fn drop_redundant(job: Job<'_>, patterns: Vec<Pattern>) -> Vec<Pattern> {
    let last_detected = last_detected_by(job, &patterns);
    let needed = patterns.into_iter().zip(last_detected).filter(|(_, targets)| !targets.is_empty());
    needed.map(|(pattern, _)| pattern).collect()
}

/// For each pattern, the targets that no later one detects.
fn last_detected_by(job: Job<'_>, patterns: &[Pattern]) -> Vec<Vec<TargetId>> {
    let mut detected = job.first_detected_by(patterns.iter().rev());
    detected.reverse();
    detected
}
