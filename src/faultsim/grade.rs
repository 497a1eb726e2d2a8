//! What is known of each fault after simulation or test generation, and the counts that follow.

use crate::fault::{Classes, Fault};
use crate::pattern::Patterns;

/// What is known of one fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Fault simulation saw it at an output, or it breaks a scan chain that the patterns test.
    #[non_exhaustive]
    Detected {
        /// A pattern that detects it, from 0.
        pattern: usize,
    },
    /// The patterns miss it. Others may not. Test generation never gives this.
    Undetected,
    /// It is proved that no pattern detects it, even if every unknown and held value could be chosen
    /// freely and every hidden point could be seen.
    Untestable,
    /// The search for a test ran into its limit.
    Aborted,
    /// It is proved to have no test in this view, though a freer view would give it one.
    Blocked,
}

impl Verdict {
    pub(crate) fn pattern(self) -> Option<usize> {
        match self {
            Self::Detected { pattern } => Some(pattern),
            _ => None,
        }
    }

    /// The word that reports and fault lists have for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Detected { .. } => "detected",
            Self::Undetected => "undetected",
            Self::Untestable => "untestable",
            Self::Aborted => "aborted",
            Self::Blocked => "blocked",
        }
    }
}

/// How many faults, or classes, have each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// All of them.
    pub total: usize,
    /// [`Verdict::Detected`].
    pub detected: usize,
    /// [`Verdict::Undetected`].
    pub undetected: usize,
    /// [`Verdict::Untestable`].
    pub untestable: usize,
    /// [`Verdict::Blocked`].
    pub blocked: usize,
    /// [`Verdict::Aborted`].
    pub aborted: usize,
}

/// All of nothing counts as complete.
pub(crate) fn share(part: usize, whole: usize) -> f64 {
    if whole == 0 { 1.0 } else { part as f64 / whole as f64 }
}

impl Tally {
    /// The share that is detected, from 0 to 1.
    pub fn fault_coverage(&self) -> f64 {
        share(self.detected, self.total)
    }

    /// The share that is detected, of those that are not untestable.
    pub fn test_coverage(&self) -> f64 {
        share(self.detected, self.total - self.untestable)
    }

    /// The share that has a test, or a proof that it has none.
    pub fn efficiency(&self) -> f64 {
        share(self.detected + self.untestable + self.blocked, self.total)
    }

    pub(crate) fn add(&mut self, verdict: Verdict, count: usize) {
        self.total += count;
        *match verdict {
            Verdict::Detected { .. } => &mut self.detected,
            Verdict::Undetected => &mut self.undetected,
            Verdict::Untestable => &mut self.untestable,
            Verdict::Aborted => &mut self.aborted,
            Verdict::Blocked => &mut self.blocked,
        } += count;
    }
}

/// The verdicts on a set of faults.
#[derive(Debug)]
pub struct Grade {
    pub(crate) classes: Classes,
    /// One for each class.
    pub(crate) verdicts: Vec<Verdict>,
    pub(crate) pattern_count: usize,
}

impl Grade {
    /// From the first of `patterns` that detects each class. What all vectors miss has no test.
    pub(crate) fn from_detections(classes: Classes, first: &[Option<usize>], patterns: &Patterns) -> Self {
        let missed = if patterns.is_exhaustive() { Verdict::Untestable } else { Verdict::Undetected };
        let verdicts =
            first.iter().map(|first| first.map_or(missed, |pattern| Verdict::Detected { pattern }));
        Self { classes, verdicts: verdicts.collect(), pattern_count: patterns.len() }
    }

    /// Every fault in order, with its verdict.
    pub fn faults(&self) -> impl ExactSizeIterator<Item = (Fault, Verdict)> + Clone {
        self.classes.classified().map(|(fault, class)| (fault, self.verdicts[class]))
    }

    pub(crate) fn faults_with(&self, wanted: Verdict) -> impl Iterator<Item = Fault> + Clone {
        self.faults().filter(move |&(_, verdict)| verdict == wanted).map(|(fault, _)| fault)
    }

    /// The faults that no pattern detects, for whatever reason.
    #[cfg(feature = "cli")]
    pub(crate) fn missed(&self) -> impl Iterator<Item = Fault> + Clone {
        self.faults().filter(|(_, verdict)| verdict.pattern().is_none()).map(|(fault, _)| fault)
    }

    /// The counts in faults.
    pub fn fault_tally(&self) -> Tally {
        self.tally(|class| self.classes.members(class).len())
    }

    /// The counts in equivalence classes.
    pub fn class_tally(&self) -> Tally {
        self.tally(|_| 1)
    }

    fn tally(&self, weight: impl Fn(usize) -> usize) -> Tally {
        let mut tally = Tally::default();
        self.verdicts.iter().enumerate().for_each(|(class, &verdict)| tally.add(verdict, weight(class)));
        tally
    }

    /// For each pattern that detects something new: the patterns so far, and the faults that they detect.
    pub fn curve(&self) -> Vec<(usize, usize)> {
        let gain = |(class, verdict): (usize, &Verdict)| {
            Some((verdict.pattern()? + 1, self.classes.members(class).len()))
        };
        let mut gains: Vec<(usize, usize)> = self.verdicts.iter().enumerate().filter_map(gain).collect();
        gains.sort_unstable_by_key(|&(patterns, _)| patterns);
        let mut detected = 0;
        let step = |gains: &[(usize, usize)]| {
            detected += gains.iter().map(|(_, faults)| faults).sum::<usize>();
            (gains[0].0, detected)
        };
        gains.chunk_by(|left, right| left.0 == right.0).map(step).collect()
    }
}
