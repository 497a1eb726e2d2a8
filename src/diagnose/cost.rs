//! How unlikely an explanation is: the bits that it would take to describe the failures by it.

/// To name one more faulty site.
pub(super) const SITE: f64 = 12.0;
/// For a failing response bit that no site explains. One such bit is worth a further site, even
/// one that acts only now and then.
pub(super) const UNEXPLAINED: f64 = 24.0;
/// For a bit that passes although a site that acts in that pattern should spoil it. Another
/// defect can mask it, so this is cheaper.
pub(super) const MASKED: f64 = 8.0;
/// For a bit that a site makes unknown, and that may then pass or fail.
pub(super) const BLURRED: f64 = 1.0;
/// For being a defect that acts in only some patterns, such as a bridge or an open.
const INTERMITTENT: f64 = 2.0;

/// To tell the patterns in which a site `acts` from those in which it should but `rests`.
pub(super) fn of_activity(acts: usize, rests: usize) -> f64 {
    if rests == 0 {
        return 0.0;
    }
    // One of the possible counts, and then one of the ways to choose that many patterns.
    let all = acts + rests;
    let choices: f64 =
        (0..acts.min(rests)).map(|chosen| ((all - chosen) as f64 / (chosen + 1) as f64).log2()).sum();
    INTERMITTENT + ((all + 1) as f64).log2() + choices
}
