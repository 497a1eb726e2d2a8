//! Changes a pattern to detect one more target, and as many as it can of those it must keep.
//!
//! The SAT problem starts with the newcomer alone and prefers the pattern's own values. A duty
//! joins it only once a solution loses that duty, so on a wide circuit it stays small.

use super::cover::Cover;
use super::needs::{Needs, Rivals};
use crate::atpg::compact::Stimulus;
use crate::atpg::sat::Miter;
use crate::atpg::search::{Cone, Implication};
use crate::atpg::survey::Survey;
use crate::ids::Rows;

const HOSTS_TRIED: usize = 8;
/// For one call of the solver.
const MOST_CONFLICTS: u64 = 300;
/// For one try at one host.
const MOST_WORK: u64 = 300_000;

/// A new stimulus for one of the cover's patterns.
pub(super) struct Move {
    pub(super) host: usize,
    pub(super) stimulus: Stimulus,
    /// The newcomer, and the host's essential targets that are still detected.
    pub(super) duties: Vec<u32>,
    /// The weight of the others.
    loss: u64,
}

/// The state that a move is chosen in.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub(super) cover: &'a Cover,
    pub(super) essentials: &'a Rows<u32>,
    pub(super) weights: &'a [u32],
}

pub(super) struct Repairer<'k> {
    survey: &'k Survey<'k>,
    miter: Miter<'k>,
    model: Implication<'k>,
    cone: Cone<'k>,
    rivals: Rivals<'k>,
    /// A measure of the work so far.
    pub(super) work: u64,
}

impl<'k> Repairer<'k> {
    pub(super) fn new(survey: &'k Survey<'k>, needs: &'k Needs) -> Self {
        let (miter, model) = (Miter::new(survey.kernel), Implication::new(survey.kernel));
        Self {
            survey,
            miter,
            model,
            cone: Cone::new(survey.kernel),
            rivals: Rivals::new(survey, needs),
            work: 0,
        }
    }

    /// The move that loses least, among the few `hosts` that look best. Ties go to the first.
    pub(super) fn best_move(
        &mut self,
        position: Position<'_>,
        newcomer: u32,
        hosts: &[usize],
    ) -> Option<Move> {
        self.rivals.set_subject(newcomer);
        let mut sure_loss = |&host: &usize| {
            let rivals = position.essentials.row(host).iter().filter(|&&duty| self.rivals.includes(duty));
            (rivals.map(|&duty| u64::from(position.weights[duty as usize])).sum(), host)
        };
        let mut hosts: Vec<(u64, usize)> = hosts.iter().map(&mut sure_loss).collect();
        hosts.sort_by_key(|&(loss, _)| loss);
        self.work += position.essentials.items().len() as u64 / 2;
        let mut best: Option<Move> = None;
        for (loss, host) in hosts.into_iter().take(HOSTS_TRIED) {
            let limit = best.as_ref().map_or(u64::MAX, |best| best.loss);
            if loss < limit {
                let duties = position.essentials.row(host).iter().copied();
                let duties = duties.filter(|&duty| !self.rivals.includes(duty)).collect();
                let start = Move { host, stimulus: position.cover.stimuli[host].clone(), duties, loss };
                best = self.insert(start, newcomer, position.weights, limit).or(best);
                self.work += self.miter.work();
            }
        }
        best
    }

    /// `None` if the loss would reach `limit`, or it is too much work.
    fn insert(&mut self, mut change: Move, newcomer: u32, weights: &[u32], limit: u64) -> Option<Move> {
        let Self { survey, miter, model, cone, work, .. } = self;
        let target = |number: u32| survey.targets[number as usize];
        model.load(&change.stimulus);
        miter.restart_near(|lit| model.holds(lit));
        let wanted = miter.selector(target(newcomer));
        miter.require(wanted);
        let (mut encoded, mut selectors): (Vec<u32>, Vec<_>) = Default::default();
        let work_limit = *work + MOST_WORK + survey.kernel.node_count() as u64;
        loop {
            (*work + miter.work() < work_limit).then_some(())?;
            if !miter.solve(&selectors, MOST_CONFLICTS)? {
                let blamed = (0..encoded.len()).filter(|&place| miter.is_blamed(selectors[place]));
                let lightest = blamed.min_by_key(|&place| weights[encoded[place] as usize])?;
                selectors.remove(lightest);
                change.loss += u64::from(weights[encoded.remove(lightest) as usize]);
                (change.loss < limit).then_some(())?;
                continue;
            }
            for lit in miter.solution() {
                change.stimulus[survey.kernel.column(lit.node()).expect("it is an input")] =
                    !lit.is_inverted();
            }
            model.load(&change.stimulus);
            *work += survey.kernel.node_count() as u64 / 8;
            let is_lost = |duty: &mut u32| {
                let before = cone.steps;
                let is_lost = *work >= work_limit || cone.detection(model, target(*duty)).is_none();
                *work += (cone.steps - before) / 4;
                is_lost
            };
            let lost: Vec<u32> = change.duties.extract_if(.., is_lost).collect();
            if lost.is_empty() {
                change.duties.extend(encoded.into_iter().chain([newcomer]));
                return Some(change);
            }
            for duty in lost {
                (*work + miter.work() < work_limit).then_some(())?;
                selectors.push(miter.selector(target(duty)));
                encoded.push(duty);
            }
        }
    }
}
