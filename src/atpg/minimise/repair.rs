//! SAT-based multiple-target test generation: changes a pattern to detect one more target, and as
//! many as it can of its essential ones.
//!
//! The SAT problem starts with the new target alone and prefers the pattern's own values. An
//! essential target joins it only once a solution loses that target, so on a wide circuit it stays
//! small. When there is no solution, the lightest target of the unsatisfiable core is given up.
//! A move's pattern always detects every target that the move lists as kept.

use super::incompatible::IncompatibilityCheck;
use super::matrix::DetectionMatrix;
use crate::atpg::job::Job;
use crate::atpg::pattern::Pattern;
use crate::atpg::sat::{Miter, SatLit};
use crate::atpg::search::NecessaryCache;
use crate::atpg::search::{FaultCone, Implication};
use crate::ids::Rows;
use crate::kernel::TargetId;

const ROWS_TRIED: usize = 8;
/// For one call of the solver.
const MOST_CONFLICTS: u64 = 300;
/// For one try at one row.
const MOST_WORK: u64 = 300_000;

/// A new pattern for one row of the matrix.
pub(super) struct Move {
    pub(super) row: usize,
    pub(super) pattern: Pattern,
    /// The new target, and the row's essential targets that are still detected.
    pub(super) kept: Vec<TargetId>,
    /// The weight of the others.
    loss: u64,
}

/// The state of the local search that a move is chosen in.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub(super) matrix: &'a DetectionMatrix,
    pub(super) essential: &'a Rows<TargetId>,
    pub(super) weights: &'a [u32],
}

pub(super) struct Repairer<'k> {
    job: Job<'k>,
    miter: Miter<'k>,
    /// The good circuit under the pattern in hand.
    good: Implication<'k>,
    cone: FaultCone<'k>,
    check: IncompatibilityCheck<'k>,
    pub(super) work: u64,
}

impl<'k> Repairer<'k> {
    pub(super) fn new(job: Job<'k>, necessary: &'k NecessaryCache) -> Self {
        Self {
            job,
            miter: Miter::new(job.kernel()),
            good: Implication::new(job.kernel()),
            cone: FaultCone::new(job.kernel()),
            check: IncompatibilityCheck::new(job, necessary),
            work: 0,
        }
    }

    /// The move that loses least, among the few `rows` that look best. Ties go to the first.
    pub(super) fn best_move(
        &mut self,
        position: Position<'_>,
        target: TargetId,
        rows: &[usize],
    ) -> Option<Move> {
        self.check.set_subject(target);
        let with_sure_loss = |&row: &usize| {
            let lost = position.essential.row(row).iter().filter(|&&other| self.check.is_incompatible(other));
            (lost.map(|&other| u64::from(position.weights[other])).sum(), row)
        };
        let mut rows: Vec<(u64, usize)> = rows.iter().map(with_sure_loss).collect();
        rows.sort_by_key(|&(loss, _)| loss);
        self.work += position.essential.items().len() as u64 / 2;
        let mut best: Option<Move> = None;
        for (loss, row) in rows.into_iter().take(ROWS_TRIED) {
            let loss_limit = best.as_ref().map_or(u64::MAX, |best| best.loss);
            if loss < loss_limit {
                let essential = position.essential.row(row).iter().copied();
                let kept = essential.filter(|&other| !self.check.is_incompatible(other)).collect();
                let start = Move { row, pattern: position.matrix.patterns[row].clone(), kept, loss };
                best = self.insert(start, target, position.weights, loss_limit).or(best);
                self.work += self.miter.work();
            }
        }
        best
    }

    /// `None` if the loss would reach `loss_limit`, or it is too much work.
    fn insert(
        &mut self,
        mut change: Move,
        target: TargetId,
        weights: &[u32],
        loss_limit: u64,
    ) -> Option<Move> {
        let Self { job, miter, good, cone, work, .. } = self;
        let kernel = job.kernel();
        good.load(&change.pattern);
        miter.restart_near(|lit| good.holds(lit));
        let wanted = miter.selector(job.targets[target]);
        miter.require(wanted);
        // The essential targets that have joined the problem, and the assumption that stands for each.
        let mut encoded: Vec<TargetId> = Vec::new();
        let mut selectors: Vec<SatLit> = Vec::new();
        let work_limit = *work + MOST_WORK + kernel.node_count() as u64;
        while *work + miter.work() < work_limit {
            if !miter.solve(&selectors, MOST_CONFLICTS)? {
                let core = (0..encoded.len()).filter(|&place| miter.is_in_core(selectors[place]));
                let lightest = core.min_by_key(|&place| weights[encoded[place]])?;
                selectors.remove(lightest);
                change.loss += u64::from(weights[encoded.remove(lightest)]);
                if change.loss >= loss_limit {
                    return None;
                }
                continue;
            }
            let before = change.pattern.clone();
            for input in miter.solution() {
                change.pattern.assign(kernel, input);
            }
            good.reload(&change.pattern, change.pattern.differences(&before));
            *work += kernel.node_count() as u64 / 8;
            let is_lost = |other: &mut TargetId| {
                let before = cone.steps;
                let is_lost = *work >= work_limit || cone.detection(good, job.targets[*other]).is_none();
                *work += (cone.steps - before) / 4;
                is_lost
            };
            let lost: Vec<TargetId> = change.kept.extract_if(.., is_lost).collect();
            if lost.is_empty() {
                change.kept.extend(encoded.into_iter().chain([target]));
                return Some(change);
            }
            for other in lost {
                if *work + miter.work() >= work_limit {
                    return None;
                }
                selectors.push(miter.selector(job.targets[other]));
                encoded.push(other);
            }
        }
        None
    }
}
