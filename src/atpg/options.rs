//! What a caller can choose about test generation.

/// How hard to work for a short test set, and on the hardest faults. Unless a fault is aborted, the
/// verdicts are the same at every effort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// One pass with light compaction
    Fast,
    /// Further passes that move faults between patterns, and a short local search
    #[default]
    Default,
    /// A long local search, and a lower bound on the test length
    Max,
}

/// What finds each fault a test, or proves that it has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Random patterns, a structural search, then SAT and a genetic search for what that gives up on
    #[default]
    Auto,
    /// Random patterns, then PODEM alone, which may abort
    Podem,
    /// SAT alone
    Sat,
}

/// What becomes of the inputs that a pattern does not need.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fill {
    /// Values that detect further faults
    #[default]
    Random,
    /// All 0
    Zero,
    /// All 1
    One,
    /// Left open: every filling detects the faults
    X,
}

/// How to generate tests.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AtpgOptions {
    /// How hard to work for a short test set.
    pub effort: Effort,
    /// The same seed gives the same patterns.
    pub seed: u64,
    /// What settles each fault.
    pub engine: Engine,
    /// The values of the inputs that a pattern does not need.
    pub fill: Fill,
    /// How many different patterns are to detect each fault. 0 counts as 1.
    pub detect: usize,
    /// The most backtracks on one fault, if not the engine's own limit.
    pub backtracks: Option<u32>,
    /// The most conflicts of the SAT solver on one fault. To give it also lifts the limit on the whole run's work.
    pub conflicts: Option<u64>,
    /// How many runs share the faults, and so the limit on work.
    pub(crate) shard_count: usize,
}

impl AtpgOptions {
    const DEFAULT_CONFLICTS: u64 = 1_000_000;

    pub(crate) const BACKTRACKS_ALONE: u32 = 1000;

    pub(crate) fn conflict_limit(&self) -> u64 {
        self.conflicts.unwrap_or(Self::DEFAULT_CONFLICTS)
    }

    /// With SAT behind it, a search does best to give up early.
    pub(crate) fn backtrack_limit(&self) -> u32 {
        self.backtracks.unwrap_or(if self.engine == Engine::Podem { Self::BACKTRACKS_ALONE } else { 20 })
    }
}

impl Default for AtpgOptions {
    fn default() -> Self {
        Self {
            effort: Effort::default(),
            seed: 1,
            engine: Engine::default(),
            fill: Fill::default(),
            detect: 1,
            backtracks: None,
            conflicts: None,
            shard_count: 1,
        }
    }
}
