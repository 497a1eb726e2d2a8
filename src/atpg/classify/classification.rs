//! What is known of each target before compaction.

use crate::atpg::answer::Answer;
use crate::atpg::pattern::{Cube, Pattern};
use crate::kernel::{Part, TargetId};
use crate::pattern::Patterns;

#[derive(Clone, Debug)]
pub(crate) enum KnownTest {
    /// A whole pattern that simulation found, by its index for [`Classification::random_pattern`].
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
    /// The patterns that were found after the random ones, and are numbered on from them.
    pub(super) found: Vec<Pattern>,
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
            found: Vec::new(),
            earlier: Vec::new(),
            has_trusted_proofs: false,
        }
    }

    /// What is known of the `chosen` targets, numbered anew.
    pub(crate) fn of_some(&self, chosen: &[TargetId]) -> Self {
        Self {
            answers: chosen.iter().map(|&target| self.answers[target].clone()).collect(),
            difficulty: chosen.iter().map(|&target| self.difficulty[target]).collect(),
            found: self.found.clone(),
            ..Self::new(0, self.random.clone())
        }
    }

    /// What is known of the targets of one part, in that part's terms.
    pub(crate) fn of_part(&self, part: &Part<'_>) -> Self {
        let answer = |&target: &TargetId| match &self.answers[target] {
            Answer::Test(KnownTest::Cube(cube)) => {
                Answer::Test(KnownTest::Cube(cube.iter().map(|&lit| part.literal(lit)).collect()))
            }
            answer => answer.clone(),
        };
        let own_columns =
            |pattern: &Pattern| Pattern::from_fn(part.columns.len(), |own| pattern.get(part.columns[own]));
        let words_at = |word| part.columns.iter().map(move |&column| self.random.word(word, column));
        let words = (0..self.random.len().div_ceil(64)).flat_map(words_at).collect();
        Self {
            answers: part.target_ids.iter().map(answer).collect(),
            difficulty: part.target_ids.iter().map(|&target| self.difficulty[target]).collect(),
            random: Patterns::from_words(part.columns.len(), self.random.len(), words),
            found: self.found.iter().map(own_columns).collect(),
            earlier: Vec::new(),
            has_trusted_proofs: self.has_trusted_proofs,
        }
    }

    /// Records the answer for a target that the random patterns missed.
    pub(super) fn record(&mut self, target: TargetId, answer: Answer<Cube>) {
        if let Answer::Test(cube) = &answer {
            self.difficulty[target] = (self.random.len().max(1) as f32).log2() + cube.len() as f32;
        }
        self.answers[target] = answer.map(KnownTest::Cube);
    }

    /// Makes `pattern` the test of those of `targets` that are open, and returns one of them.
    pub(super) fn record_pattern(
        &mut self,
        pattern: Pattern,
        targets: impl IntoIterator<Item = TargetId>,
    ) -> Option<TargetId> {
        let index = self.pattern_count();
        // What is found later is harder.
        let difficulty = (self.random.len().max(1) as f32).log2() + 1.0 + self.found.len() as f32;
        let mut last = None;
        for target in targets {
            if self.is_open(target) {
                self.answers[target] = Answer::Test(KnownTest::Random(index as u32));
                self.difficulty[target] = difficulty;
                last = Some(target);
            }
        }
        self.found.extend(last.map(|_| pattern));
        last
    }

    pub(super) fn pattern_count(&self) -> usize {
        self.random.len() + self.found.len()
    }

    pub(crate) fn random_pattern(&self, index: u32) -> Pattern {
        match (index as usize).checked_sub(self.random.len()) {
            Some(place) => self.found[place].clone(),
            None => Pattern::unpack(&self.random, index as usize),
        }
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
