//! What every step of one run of test generation is given.

use super::earlier::Checkpoints;
use super::options::AtpgOptions;
use super::pattern::{Pattern, pack};
use super::search::{Circuit, Scoap};
use crate::fault::Classes;
use crate::faultsim::parallel::{first_detections_of, first_detectors};
use crate::kernel::{Kernel, Part, Parts, Target, TargetId, TargetList};
use crate::progress::{Progress, Silent};

#[derive(Clone, Copy)]
pub(crate) struct Job<'k> {
    pub(super) circuit: Circuit<'k>,
    /// In ascending order.
    pub(super) targets: &'k [Target],
    pub(super) options: &'k AtpgOptions,
    pub(super) progress: &'k dyn Progress,
    /// `None` when only verdicts are wanted.
    pub(super) accounts: Option<&'k Accounts<'k>>,
}

/// What it takes to tell the caller of faults, where the steps know only targets.
pub(super) struct Accounts<'k> {
    pub(super) classes: &'k Classes,
    /// Of the classes' representatives.
    pub(super) list: &'k TargetList,
    pub(super) checkpoints: Option<&'k dyn Checkpoints>,
}

impl<'k> Job<'k> {
    pub(super) fn kernel(&self) -> &'k Kernel {
        self.circuit.kernel
    }

    pub(super) fn should_stop(&self) -> bool {
        self.progress.should_stop()
    }

    pub(super) fn target_ids(&self) -> impl Iterator<Item = TargetId> + Clone + use<> {
        TargetId::all(self.targets.len())
    }

    /// The circuit's independent parts, if it is worth splitting.
    pub(super) fn parts(&self) -> Option<Parts<'k>> {
        Parts::of(self.kernel(), self.targets, FEWEST_NODES_IN_PART)
    }

    /// Does `work` on the same job for one part.
    pub(super) fn on_part<T>(&self, part: &Part<'_>, work: impl FnOnce(Job<'_>) -> T) -> T {
        let circuit = Circuit { kernel: &part.kernel, scoap: &Scoap::new(&part.kernel) };
        let progress = &Unreported(self.progress);
        work(Job { circuit, targets: &part.targets, options: self.options, progress, accounts: None })
    }

    /// Keeps the patterns that are among the first to detect some target.
    pub(super) fn drop_useless(&self, patterns: Vec<Pattern>) -> Vec<Pattern> {
        let detected = self.first_detected_by(&patterns);
        let useful = patterns.into_iter().zip(detected).filter(|(_, targets)| !targets.is_empty());
        useful.map(|(pattern, _)| pattern).collect()
    }

    /// Fault simulation with dropping: for each pattern, the targets that it is the first to detect,
    /// or under N-detect among the first N.
    pub(super) fn first_detected_by<'a>(
        &self,
        patterns: impl IntoIterator<Item = &'a Pattern>,
    ) -> Vec<Vec<TargetId>> {
        let patterns = pack(self.kernel().input_count(), patterns);
        let mut detected = vec![Vec::new(); patterns.len()];
        if self.options.detect > 1 {
            let detectors = first_detectors(self.kernel(), self.targets, &patterns, self.options.detect);
            for (target, detectors) in self.target_ids().zip(detectors) {
                for pattern in detectors {
                    detected[pattern as usize].push(target);
                }
            }
            return detected;
        }
        let firsts = first_detections_of(self.kernel(), self.targets, &patterns, &Silent);
        for (target, first) in self.target_ids().zip(firsts) {
            if let Some(pattern) = first {
                detected[pattern].push(target);
            }
        }
        detected
    }
}

/// Below this size, a part of a circuit costs more to set up than it saves.
pub(super) const FEWEST_NODES_IN_PART: usize = 2000;

/// A part may be stopped, but its own progress would make the whole's jump about.
struct Unreported<'a>(&'a dyn Progress);

impl Progress for Unreported<'_> {
    fn update(&self, _: &'static str, _: usize, _: usize) {}

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}
