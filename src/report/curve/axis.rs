//! The plotting area of a chart, and its axes. Lengths are in pixels.

use std::io::{self, Write};

pub(super) const WIDTH: f64 = 720.0;
pub(super) const HEIGHT: f64 = 380.0;
pub(super) const LEFT: f64 = 64.0;
pub(super) const RIGHT: f64 = WIDTH - 32.0;
pub(super) const TOP: f64 = 52.0;
pub(super) const BOTTOM: f64 = HEIGHT - 52.0;
/// Past this many patterns nearly all the rise would hug the left edge of a linear axis.
const MOST_ON_LINEAR_AXIS: usize = 200;

pub(super) fn y_of(share: f64) -> f64 {
    BOTTOM - share * (BOTTOM - TOP)
}

/// The axis of pattern counts.
pub(super) struct Axis {
    pub(super) last: usize,
}

impl Axis {
    fn is_linear(&self) -> bool {
        self.last <= MOST_ON_LINEAR_AXIS
    }

    pub(super) fn x(&self, patterns: usize) -> f64 {
        let scale = |count: usize| if self.is_linear() { count as f64 } else { (count.max(1) as f64).ln() };
        LEFT + scale(patterns) / scale(self.last) * (RIGHT - LEFT)
    }

    fn ticks(&self) -> Vec<usize> {
        if self.is_linear() {
            let step = [1, 2, 5, 10].into_iter().find(|step| self.last <= step * 10).unwrap_or(20);
            return (0..=self.last).step_by(step).collect();
        }
        (0..=self.last.ilog10()).map(|power| 10usize.pow(power)).collect()
    }

    /// Writes the grid and the labels of both axes.
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for level in (0..=100).step_by(20) {
            let y = y_of(f64::from(level) / 100.0);
            writeln!(out, r##"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="#e2e5e9"/>"##)?;
            writeln!(
                out,
                r#"<text x="{}" y="{:.1}" text-anchor="end">{level}%</text>"#,
                LEFT - 8.0,
                y + 4.0
            )?;
        }
        for tick in self.ticks() {
            let x = self.x(tick);
            writeln!(out, r##"<path d="M{x:.1} {TOP}V{}" stroke="#e2e5e9"/>"##, BOTTOM + 4.0)?;
            writeln!(out, r#"<text x="{x:.1}" y="{}" text-anchor="middle">{tick}</text>"#, BOTTOM + 18.0)?;
        }
        let label = if self.is_linear() { "Patterns" } else { "Patterns (logarithmic)" };
        let (middle_x, middle_y) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        writeln!(out, r#"<text x="{middle_x}" y="{}" text-anchor="middle">{label}</text>"#, BOTTOM + 40.0)?;
        writeln!(
            out,
            r#"<text transform="translate(16 {middle_y}) rotate(-90)" text-anchor="middle">Fault coverage</text>"#
        )
    }
}
