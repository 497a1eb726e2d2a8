//! Fault dropping: cubes are filled and simulated, and what they detect leaves the list of targets.
//!
//! Fills are ranked by a quick estimate, but a target is dropped only after exact simulation.

use rand_chacha::ChaCha8Rng;

use super::fills::Fills;
use super::order::FaultOrder;
use crate::atpg::pattern::{Cube, Pattern};
use crate::faultsim::parallel::{BlockGrader, Detection};
use crate::kernel::{Kernel, TargetId};

/// Any fill detects about as many of a crowd of easy targets. So those rank the fills only if they are
/// among this many of the hardest that are left, or the hardest quarter.
const FEWEST_RANKING: usize = 2000;

/// Cubes that are built together.
pub(super) struct Batch<'a> {
    pub(super) cubes: Vec<Cube>,
    /// The pattern that each cube was relaxed from.
    pub(super) origins: Vec<Option<&'a Pattern>>,
    /// The targets that every fill of some cube detects, in ascending order.
    pub(super) targeted: Vec<TargetId>,
}

/// The patterns so far, and what they detect.
pub(super) struct PatternList<'a> {
    kernel: &'a Kernel,
    order: &'a FaultOrder,
    pub(super) patterns: Vec<Pattern>,
    pub(super) is_detected: Vec<bool>,
    /// In ascending order.
    undetected: Vec<TargetId>,
    /// The same targets.
    hardest_first: Vec<TargetId>,
    rng: ChaCha8Rng,
}

impl<'a> PatternList<'a> {
    /// `detectable` lists the targets of `order` in ascending order.
    pub(super) fn new(
        kernel: &'a Kernel,
        order: &'a FaultOrder,
        detectable: Vec<TargetId>,
        rng: ChaCha8Rng,
    ) -> Self {
        Self {
            kernel,
            order,
            patterns: Vec::new(),
            is_detected: vec![false; order.rank.len()],
            undetected: detectable,
            hardest_first: order.hardest_first.clone(),
            rng,
        }
    }

    /// Adds the best fill of each cube, if that detects anything new.
    pub(super) fn fill(&mut self, batch: Option<Batch<'_>>, grader: &mut BlockGrader<'_>) {
        let Some(Batch { cubes, origins, targeted }) = batch else { return };
        let fills = Fills::new(self.kernel, &cubes, &origins, &mut self.rng);
        let (ranking, mut likely) = self.ranking_and_rest();
        let mut guesses = grader.estimate(&fills.inputs, fills.valid, &ranking);
        // A ranking target is simulated exactly only if it is targeted or guessed. Little else is detected.
        likely.extend(targeted.iter().filter(|&&target| !self.is_detected[target]));
        let mut picks = Vec::new();
        for cube in 0..cubes.len() {
            let best = fills.best(cube, &guesses, |target| self.order.weights[target]);
            likely.extend(guesses.extract_if(.., |guess| guess.patterns.get(best)).map(|guess| guess.target));
            picks.push(best);
        }
        // A stable sort merges the ascending runs.
        likely.sort();
        likely.dedup();
        let mut is_useful = vec![false; picks.len()];
        for Detection { target, patterns } in grader.detect_picked(&fills.inputs, &picks, &likely) {
            self.is_detected[target] = true;
            is_useful[patterns.first().expect("a detection has a pattern")] = true;
        }
        assert!(
            targeted.iter().all(|&target| self.is_detected[target]),
            "every fill detects its cube's targets"
        );
        let useful = picks.into_iter().zip(is_useful).filter(|&(_, is_useful)| is_useful);
        self.patterns.extend(useful.map(|(pick, _)| fills.pattern(pick)));
        self.undetected.retain(|&target| !self.is_detected[target]);
        self.hardest_first.retain(|&target| !self.is_detected[target]);
    }

    /// The undetected targets that rank the fills, and the others. Both are in ascending order.
    fn ranking_and_rest(&self) -> (Vec<TargetId>, Vec<TargetId>) {
        let Self { order, undetected, hardest_first, .. } = self;
        let beyond = hardest_first.get(FEWEST_RANKING.max(undetected.len() / 4));
        let cut = beyond.map_or(u32::MAX, |&target| order.rank[target]);
        undetected.iter().partition(|&&target| order.is_hard(target) || order.rank[target] < cut)
    }
}
