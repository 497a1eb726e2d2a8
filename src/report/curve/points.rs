//! The points of one curve.

use std::io::{self, Write};

use crate::faultsim::Grade;
use crate::report::share;

/// The percentages of fault coverage that reports single out.
pub(super) const MILESTONES: [usize; 3] = [75, 90, 99];

pub(crate) struct Curve {
    /// Patterns and the faults that they detect, from none to all the patterns, wherever it rises.
    pub(super) points: Vec<(usize, usize)>,
    pub(super) total: usize,
}

impl Curve {
    pub(crate) fn of(grade: &Grade) -> Self {
        let mut points = vec![(0, 0)];
        points.extend(grade.curve());
        points.push((grade.pattern_count, points[points.len() - 1].1));
        points.dedup();
        Self { points, total: grade.classes.faults().len() }
    }

    pub(super) fn pattern_count(&self) -> usize {
        self.points[self.points.len() - 1].0
    }

    /// The fault coverage after all patterns.
    pub(super) fn coverage(&self) -> f64 {
        share(self.points[self.points.len() - 1].1, self.total)
    }

    /// For 75, 90 and 99%, the number of patterns that first reaches it.
    pub(crate) fn milestones(&self) -> [(usize, Option<usize>); 3] {
        MILESTONES.map(|goal| {
            let reached = self.points.iter().find(|(_, detected)| detected * 100 >= goal * self.total);
            (goal, reached.map(|&(patterns, _)| patterns))
        })
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "patterns,detected,fault_coverage")?;
        self.points.iter().try_for_each(|&(patterns, detected)| {
            writeln!(out, "{patterns},{detected},{:.6}", share(detected, self.total))
        })
    }
}
