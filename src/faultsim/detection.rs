//! What the first pattern that detects a fault shows at the outputs.

use super::grade::Grade;
use crate::fault::FaultModel;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::sim::{Injector, ValuePair};

/// A pattern that is the first to detect some fault.
pub(crate) struct Witness {
    pub(crate) pattern: usize,
    pub(crate) stimulus: Vec<Value>,
    pub(crate) good: Vec<Value>,
}

/// The evidence for each detected class of a [`Grade`].
pub(crate) struct Detections {
    witnesses: Vec<Witness>,
    by_class: Vec<Option<(usize, Changes)>>,
}

/// The output columns that a fault changes.
type Changes = Vec<(usize, ValuePair)>;

pub(crate) struct Detection<'a> {
    pub(crate) witness: &'a Witness,
    changes: &'a Changes,
}

impl Detections {
    pub(crate) fn of(model: &FaultModel<'_>, grade: &Grade, patterns: &Patterns) -> Self {
        let verdicts = grade.verdicts.iter().enumerate();
        let mut detected: Vec<_> =
            verdicts.filter_map(|(class, verdict)| Some((verdict.pattern()?, class))).collect();
        detected.sort_unstable();
        let mut detections = Self { witnesses: Vec::new(), by_class: vec![None; grade.classes.len()] };
        for group in detected.chunk_by(|left, right| left.0 == right.0) {
            let pattern = group[0].0;
            let stimulus = patterns.stimulus(pattern);
            let mut injector = Injector::new(model, &stimulus);
            for &(_, class) in group {
                let changes = injector.inject(grade.classes.members(class)[0]).collect();
                detections.by_class[class] = Some((detections.witnesses.len(), changes));
            }
            detections.witnesses.push(Witness { pattern, stimulus, good: injector.good_response() });
        }
        detections
    }

    pub(crate) fn of_class(&self, class: usize) -> Option<Detection<'_>> {
        let (witness, changes) = self.by_class[class].as_ref()?;
        Some(Detection { witness: &self.witnesses[*witness], changes })
    }
}

impl Detection<'_> {
    pub(crate) fn faulty(&self) -> Vec<Value> {
        let mut response = self.witness.good.clone();
        for &(column, pair) in self.changes {
            response[column] = pair.faulty;
        }
        response
    }

    /// The output columns at which the fault is seen.
    pub(crate) fn seen_at(&self) -> impl Iterator<Item = (usize, ValuePair)> {
        self.changes.iter().copied().filter(|(_, pair)| pair.shows_fault())
    }
}
