//! What is known of each target before compaction.

use crate::atpg::answer::Answer;
use crate::atpg::pattern::{Cube, Pattern};
use crate::kernel::TargetId;
use crate::pattern::Patterns;

#[derive(Clone, Debug)]
pub(crate) enum KnownTest {
    /// An index into the patterns of the random phase.
    Random(u32),
    Cube(Cube),
}

pub(crate) struct Classification {
    /// For each target. One that is not settled yet counts as aborted.
    pub(crate) answers: Vec<Answer<KnownTest>>,
    /// For each target, its *difficulty*: about -log2 of its detection probability under random
    /// patterns. One in 32 detects a target of difficulty 5.
    pub(crate) difficulty: Vec<f32>,
    pub(super) random: Patterns,
    /// The patterns of earlier runs.
    pub(crate) earlier: Vec<Pattern>,
    pub(crate) has_trusted_proofs: bool,
}

impl Classification {
    pub(super) fn new(target_count: usize, random: Patterns) -> Self {
        Self {
            answers: vec![Answer::Aborted; target_count],
            difficulty: vec![f32::MAX; target_count],
            random,
            earlier: Vec::new(),
            has_trusted_proofs: false,
        }
    }

    /// What is known of the `chosen` targets, numbered anew.
    pub(crate) fn of_some(&self, chosen: &[TargetId]) -> Self {
        Self {
            answers: chosen.iter().map(|&target| self.answers[target].clone()).collect(),
            difficulty: chosen.iter().map(|&target| self.difficulty[target]).collect(),
            ..Self::new(0, self.random.clone())
        }
    }

    /// Records the answer for a target that the random patterns missed.
    pub(super) fn record(&mut self, target: TargetId, answer: Answer<Cube>) {
        if let Answer::Test(cube) = &answer {
            self.difficulty[target] = (self.random.len().max(1) as f32).log2() + cube.len() as f32;
        }
        self.answers[target] = answer.map(KnownTest::Cube);
    }

    pub(crate) fn random_pattern(&self, index: u32) -> Pattern {
        Pattern::unpack(&self.random, index as usize)
    }

    pub(super) fn is_open(&self, target: TargetId) -> bool {
        matches!(self.answers[target], Answer::Aborted)
    }

    /// The targets with neither a test nor a proof, in ascending order.
    pub(super) fn open(&self) -> Vec<TargetId> {
        TargetId::all(self.answers.len()).filter(|&target| self.is_open(target)).collect()
    }

    /// The targets that are not proved untestable, in ascending order.
    pub(crate) fn detectable(&self) -> Vec<TargetId> {
        TargetId::all(self.answers.len()).filter(|&target| !self.answers[target].is_untestable()).collect()
    }
}
