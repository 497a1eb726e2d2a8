//! The hard phase: a portfolio of searches for the targets that a short search did not settle.
//!
//! The searches take turns until no target is open or the budget is spent. Work is counted and not
//! timed, and each turn is cut up the same way for any number of threads, so the result is always
//! the same. The unit of work is one propagation of the SAT solver.

mod frontier;
mod offspring;
mod schedule;

mod breeder;
mod exhaustive;
mod genetic;
mod structural;
mod windows;

#[cfg(test)]
mod tests;

use super::classification::Classification;
use super::report::{offer_checkpoint, report_standing};
use crate::atpg::effort::Settings;
use crate::atpg::job::Job;
use crate::atpg::prover::ProverPool;
use crate::faultsim::parallel::BlockGrader;
use crate::kernel::TargetId;
use frontier::Frontier;
use genetic::GeneticSearch;
use schedule::{Schedule, Search};
use structural::StructuralSearch;
use windows::WindowSearch;

const PHASE: &str = "solving the hardest faults";

/// Of the `open` targets, the prover has not yet seen the `untried`. Both are in ascending order.
pub(super) fn hard_phase<'k>(
    job: Job<'k>,
    open: Vec<TargetId>,
    untried: Vec<TargetId>,
    provers: ProverPool<'k>,
    grader: &mut BlockGrader<'_>,
    classification: &mut Classification,
) {
    let total = open.len();
    let mut frontier = Frontier::new(job, classification, open);
    let mut genetic = GeneticSearch::new(&frontier);
    let mut windows = WindowSearch::new(&frontier);
    let mut structural = StructuralSearch::new(provers, untried, job.options.seed);
    let mut schedule = Schedule::new(Settings::hard_budget(job.options, job.kernel().node_count()));
    while let open @ 1.. = frontier.open.len()
        && let Some((search, work)) = schedule.next_turn(open)
        && !job.should_stop()
    {
        let done = match search {
            Search::Windows => windows.take_turn(&mut frontier, work),
            Search::Genetic => Some(genetic.take_turn(&mut frontier, grader, work)),
            Search::Structural => structural.take_turn(&mut frontier, work),
        };
        frontier.drop_settled();
        match done {
            Some(work) => schedule.charge(work, open - frontier.open.len()),
            // Every open target has had its limit on conflicts, and simulation would never end.
            None if search == Search::Windows => break,
            None => schedule.retire(),
        }
        if exhaustive::work(&frontier, genetic.block_work(&frontier))
            .is_some_and(|work| schedule.can_afford(work))
        {
            exhaustive::simulate_every_vector(&mut frontier);
        }
        job.progress.update(PHASE, total - frontier.open.len(), total);
        report_standing(job, frontier.classification);
        offer_checkpoint(job, frontier.classification, &[]);
    }
}
