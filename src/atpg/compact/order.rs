//! Fault ordering: the hardest targets go first, since the easy ones are mostly detected by chance.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::atpg::classify::Classification;
use crate::kernel::TargetId;

/// Random patterns all but never detect a target of this difficulty, so more adds no weight.
const HOPELESS_DIFFICULTY: f32 = 12.0;

/// Targets below this difficulty are left to chance while harder ones remain.
const EASY_DIFFICULTY: f32 = 5.0;

pub(crate) struct FaultOrder {
    /// The targets that are not untestable.
    pub(super) hardest_first: Vec<TargetId>,
    /// For each of those, its place in that list.
    pub(super) rank: Vec<u32>,
    /// The place of the first easy target.
    first_easy: u32,
    /// For each target, what detecting it by chance is worth.
    pub(super) weights: Vec<u32>,
}

impl FaultOrder {
    pub(crate) fn new(classification: &Classification, rng: &mut ChaCha8Rng) -> Self {
        let difficulty = &classification.difficulty;
        let mut hardest_first = classification.detectable();
        hardest_first.shuffle(rng);
        hardest_first.sort_by(|&left, &right| difficulty[right].total_cmp(&difficulty[left]));
        let mut rank = vec![0; difficulty.len()];
        for (&target, place) in hardest_first.iter().zip(0..) {
            rank[target] = place;
        }
        let weight = |difficulty: &f32| 1 + difficulty.min(HOPELESS_DIFFICULTY).powi(2) as u32;
        let first_easy =
            hardest_first.partition_point(|&target| difficulty[target] >= EASY_DIFFICULTY) as u32;
        Self { hardest_first, rank, first_easy, weights: difficulty.iter().map(weight).collect() }
    }

    pub(super) fn is_hard(&self, target: TargetId) -> bool {
        self.rank[target] < self.first_easy
    }
}
