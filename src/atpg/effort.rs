//! What each effort means, in one table.

use super::options::{AtpgOptions, Effort, Engine};

/// When dynamic compaction gives up on a secondary target, and when on the whole cube.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AbortLimits {
    /// The secondary targets that may fail before the cube counts as full.
    failures: usize,
    /// Each success allows this many more. A fixed number would stop too soon on a large circuit.
    pub(super) failures_per_success: usize,
    /// In a long fault list, those that could still join a cube lie further apart. So one failure
    /// is allowed for each so many targets, where that is more.
    targets_per_failure: usize,
    /// Whether PODEM looks for a smaller cube than a hard primary target's known one.
    pub(super) shrinks_primary: bool,
    /// For PODEM, on each target. With `None`, only cubes that are already known are merged.
    pub(super) backtracks: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LocalSearchLength {
    None,
    /// For as long as it earns its work.
    Short(Allowance),
    /// Until it stops gaining, with a lower bound beside it.
    Long,
}

/// The work that a short local search may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Allowance {
    /// It starts with so much for each target and each pattern.
    pub(super) per_target: u64,
    pub(super) per_pattern: u64,
    /// Each pattern that it drops earns so much more for each target.
    pub(super) earned_per_target: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// The budget of the hard phase, in multiples of [`HARD_WORK`] and [`HARD_WORK_PER_NODE`].
    hard_budget: Option<u64>,
    pub(super) limits: AbortLimits,
    /// The most passes of compaction after the first.
    pub(super) further_passes: usize,
    pub(super) local_search: LocalSearchLength,
}

/// A secondary target that fits at all mostly does so with no backtrack.
const FAST: Settings = Settings {
    hard_budget: Some(1),
    limits: AbortLimits {
        failures: 30,
        failures_per_success: 1,
        targets_per_failure: 1500,
        backtracks: Some(1),
        shrinks_primary: false,
    },
    further_passes: 0,
    local_search: LocalSearchLength::None,
};

/// Two further passes gain more than a single pass with higher limits does in the same time.
const DEFAULT: Settings = Settings {
    hard_budget: Some(5),
    limits: AbortLimits {
        failures: 50,
        failures_per_success: 2,
        targets_per_failure: 1000,
        backtracks: Some(10),
        shrinks_primary: true,
    },
    further_passes: 2,
    local_search: LocalSearchLength::Short(Allowance {
        per_target: 20,
        per_pattern: 8000,
        earned_per_target: 13,
    }),
};

/// Local search drops one pattern at a time, so it should start from as few as passes can give.
const MAX: Settings = Settings {
    hard_budget: None,
    limits: AbortLimits {
        failures: 200,
        failures_per_success: 4,
        targets_per_failure: 500,
        backtracks: Some(20),
        shrinks_primary: true,
    },
    further_passes: 8,
    local_search: LocalSearchLength::Long,
};

/// Local search rebuilds a cube at every move, at any effort, so each must be quick.
pub(super) const LOCAL_SEARCH_LIMITS: AbortLimits = AbortLimits {
    failures: 20,
    failures_per_success: 2,
    targets_per_failure: usize::MAX,
    backtracks: Some(10),
    shrinks_primary: false,
};

/// In propagations of the SAT solver. Even a small circuit can have faults that take seconds.
const HARD_WORK: u64 = 80_000_000;
const HARD_WORK_PER_NODE: u64 = 1000;

impl Settings {
    /// The work that the hard phase may do. A caller who sets the limit for each fault wants each to have it.
    pub(super) fn hard_budget(options: &AtpgOptions, node_count: usize) -> u64 {
        let unit = (HARD_WORK + HARD_WORK_PER_NODE * node_count as u64) / options.shard_count as u64;
        let budget = Self::of(options).hard_budget.filter(|_| options.conflicts.is_none());
        budget.map_or(u64::MAX, |units| units * unit)
    }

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
}

impl AbortLimits {
    pub(super) fn failures_among(&self, target_count: usize) -> usize {
        self.failures.max(target_count / self.targets_per_failure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_budget_grows_with_effort_and_size_and_is_shared_or_lifted() {
        let default = AtpgOptions::default();
        let budget = |options: AtpgOptions| Settings::hard_budget(&options, 1000);
        let usual = budget(default.clone());
        assert!(usual < Settings::hard_budget(&default, 2000));
        assert_eq!(budget(AtpgOptions { effort: Effort::Fast, ..default }), usual / 5);
        assert_eq!(budget(AtpgOptions { shard_count: 4, ..default }), usual / 4);
        assert_eq!(budget(AtpgOptions { effort: Effort::Max, ..default }), u64::MAX);
        assert_eq!(budget(AtpgOptions { conflicts: Some(10), ..default }), u64::MAX);
    }
}
