//! How many faults are detected by no pattern, by one, by two different ones, and so on.

use super::grade::Grade;
use super::parallel::detection_counts;
use crate::fault::FaultModel;
use crate::pattern::Patterns;
use crate::view::Treatment;

/// Those with one number of detections.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Bin {
    /// In faults.
    pub faults: usize,
    /// In equivalence classes.
    pub classes: usize,
}

/// How often the faults are detected.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Histogram {
    /// For each number of detections, from 0. The last has those with more too.
    pub bins: Vec<Bin>,
    /// Those that the chain test detects. They are not simulated, so they have no number.
    pub implied: Bin,
}

impl Histogram {
    /// Counts up to `most` detections of each class of `grade`, which is that of `patterns`.
    pub(crate) fn of(model: &FaultModel<'_>, grade: &Grade, patterns: &Patterns, most: usize) -> Self {
        let mut histogram = Self { bins: vec![Bin::default(); most + 1], implied: Bin::default() };
        let faults = grade.classes.representatives();
        let detected: Vec<_> =
            (0..faults.len()).filter(|&class| grade.verdicts[class].pattern().is_some()).collect();
        let simulated: Vec<_> = detected.iter().map(|&class| faults[class]).collect();
        let mut counts = vec![None; faults.len()];
        for (class, count) in detected.into_iter().zip(detection_counts(model, &simulated, patterns, most)) {
            counts[class] = Some(count);
        }
        for (class, count) in counts.into_iter().enumerate() {
            let bin = match (count, model.treatment(faults[class])) {
                (Some(_), Treatment::Implied { .. }) => &mut histogram.implied,
                _ => &mut histogram.bins[count.unwrap_or(0)],
            };
            bin.faults += grade.classes.members(class).len();
            bin.classes += 1;
        }
        histogram
    }
}
