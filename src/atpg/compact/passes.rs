//! The passes of compaction, in the order in which they run. Each returns a complete test set,
//! unless the run is stopped.

use super::compactor::Compactor;
use super::order::FaultOrder;
use super::parts::side_by_side;
use super::pass::Pass;
use crate::atpg::classify::{offer_checkpoint, top_up};
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::kernel::TargetId;

/// Dynamic compaction from nothing. The earlier runs' patterns take its place if they need less.
pub(crate) fn first_pass(compactor: &mut Compactor<'_>, order: &FaultOrder) -> Vec<Pattern> {
    let Compactor { job, classification, .. } = *compactor;
    let fresh = match job.parts() {
        Some(parts) => side_by_side(job, classification, &parts, pass_over_part),
        None => Pass::new(compactor, order, &order.hardest_first).generate(),
    };
    if classification.earlier.is_empty() || job.should_stop() {
        return fresh;
    }
    let resumed = drop_redundant(job, top_up(job, classification, Vec::new()));
    if resumed.len() <= fresh.len() { resumed } else { fresh }
}

fn pass_over_part(compactor: &mut Compactor<'_>) -> Vec<Pattern> {
    let order = FaultOrder::new(compactor.classification, &mut compactor.rng);
    drop_redundant(compactor.job, Pass::new(compactor, &order, &order.hardest_first).generate())
}

/// Essential fault reduction: targets move from the last patterns to the first, until the last have none left.
pub(crate) fn further_passes(
    compactor: &mut Compactor<'_>,
    order: &FaultOrder,
    mut patterns: Vec<Pattern>,
) -> Vec<Pattern> {
    let pass_count = compactor.settings.further_passes;
    for pass in 0..pass_count {
        if compactor.job.should_stop() {
            break;
        }
        offer_checkpoint(compactor.job, compactor.classification, &patterns);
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
pub(crate) fn drop_redundant(job: Job<'_>, mut patterns: Vec<Pattern>) -> Vec<Pattern> {
    if job.should_stop() {
        return patterns;
    }
    patterns.reverse();
    patterns = job.drop_useless(patterns);
    patterns.reverse();
    patterns
}

/// For each pattern, the targets that no later one detects.
fn last_detected_by(job: Job<'_>, patterns: &[Pattern]) -> Vec<Vec<TargetId>> {
    let mut detected = job.first_detected_by(patterns.iter().rev());
    detected.reverse();
    detected
}
