//! What each effort means, in one table.

use super::options::{AtpgOptions, Effort, Engine};

/// When dynamic compaction gives up on a secondary target, and when on the whole cube.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AbortLimits {
    /// The secondary targets that may fail before the cube counts as full.
    pub(super) failures: usize,
    /// Each success allows this many more. A fixed number would stop too soon on a large circuit.
    pub(super) failures_per_success: usize,
    /// For PODEM, on each target. With `None`, only cubes that are already known are merged.
    pub(super) backtracks: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LocalSearchLength {
    None,
    /// With work in proportion to the circuit.
    Short,
    /// Until it stops gaining, with a lower bound beside it.
    Long,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    limits: AbortLimits,
    /// In a long fault list, those that could still join a cube lie further apart. So one failure
    /// is allowed for each so many targets, where that is more than the limits say.
    targets_per_failure: Option<usize>,
    /// The most passes of compaction after the first.
    pub(super) further_passes: usize,
    pub(super) local_search: LocalSearchLength,
}

/// A cube's first few secondary targets bring most of the gain, for little of the time.
const FAST: Settings = Settings {
    limits: AbortLimits { failures: 10, failures_per_success: 1, backtracks: Some(5) },
    targets_per_failure: Some(8000),
    further_passes: 0,
    local_search: LocalSearchLength::None,
};

/// Two further passes gain more than a single pass with higher limits does in the same time.
const DEFAULT: Settings = Settings {
    limits: AbortLimits { failures: 50, failures_per_success: 2, backtracks: Some(10) },
    targets_per_failure: None,
    further_passes: 2,
    local_search: LocalSearchLength::Short,
};

/// Local search drops one pattern at a time, so it should start from as few as passes can give.
const MAX: Settings = Settings {
    limits: AbortLimits { failures: 200, failures_per_success: 4, backtracks: Some(20) },
    targets_per_failure: None,
    further_passes: 8,
    local_search: LocalSearchLength::Long,
};

/// Local search rebuilds a cube at every move, at any effort, so each must be quick.
pub(super) const LOCAL_SEARCH_LIMITS: AbortLimits =
    AbortLimits { failures: 20, failures_per_success: 2, backtracks: Some(10) };

impl Settings {
    pub(super) fn of(options: &AtpgOptions) -> Self {
        let mut settings = match options.effort {
            Effort::Fast => FAST,
            Effort::Default => DEFAULT,
            Effort::Max => MAX,
        };
        match options.engine {
            Engine::Auto => {}
            // Local search rests on SAT.
            Engine::Podem => settings.local_search = LocalSearchLength::None,
            Engine::Sat => settings.limits.backtracks = None,
        }
        settings
    }

    pub(super) fn limits_for(&self, target_count: usize) -> AbortLimits {
        let by_length = self.targets_per_failure.map_or(0, |targets| target_count / targets);
        AbortLimits { failures: self.limits.failures.max(by_length), ..self.limits }
    }
}
