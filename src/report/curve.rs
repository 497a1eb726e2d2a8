//! Fault coverage against the number of patterns, as CSV or SVG.

use std::io::{self, Write};

use super::escape::markup;
use super::{counted, percent, share};
use crate::faultsim::Grade;

/// The percentages of fault coverage that reports single out.
const MILESTONES: [usize; 3] = [75, 90, 99];

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 380.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 32.0;
const TOP: f64 = 52.0;
const BOTTOM: f64 = HEIGHT - 52.0;
/// Past this many patterns nearly all the rise would hug the left edge of a linear axis.
const MOST_ON_LINEAR_AXIS: usize = 200;

pub(crate) struct Curve {
    /// Patterns and the faults that they detect, from none to all the patterns, wherever it rises.
    points: Vec<(usize, usize)>,
    total: usize,
}

impl Curve {
    pub(crate) fn of(grade: &Grade) -> Self {
        let mut points = vec![(0, 0)];
        points.extend(grade.curve());
        points.push((grade.pattern_count, points[points.len() - 1].1));
        points.dedup();
        Self { points, total: grade.classes.faults().len() }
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

    /// One `<svg>` element, which is a whole file and can also stand inside a page.
    pub(crate) fn write_svg(&self, out: &mut dyn Write, circuit: &str) -> io::Result<()> {
        let (patterns, detected) = self.points[self.points.len() - 1];
        let axis = Axis { last: patterns.max(1) };
        let coverage = percent(share(detected, self.total));
        let title =
            markup(&format!("{circuit}: {coverage} fault coverage after {}", counted(patterns, "pattern")));
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#444">
<title>{title}</title>
<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>
<text x="{LEFT}" y="28" font-size="15" font-weight="600" fill="#111">{title}</text>"##
        )?;
        axis.write(out)?;
        let path = self.path(&axis);
        writeln!(out, r##"<path d="{path}V{BOTTOM}H{LEFT}Z" fill="#1f6feb" fill-opacity="0.08"/>"##)?;
        writeln!(out, r##"<path d="{path}" fill="none" stroke="#1f6feb" stroke-width="2"/>"##)?;
        for (row, (goal, reached)) in self.milestones().into_iter().enumerate() {
            let Some(patterns) = reached else { continue };
            let (x, y) = (axis.x(patterns), y_of(goal as f64 / 100.0));
            let (legend_x, legend_y) = (RIGHT - 170.0, BOTTOM - 16.0 - 18.0 * row as f64);
            let colour = ["#bf8700", "#bc4c00", "#1a7f37"][row];
            for (x, y) in [(x, y), (legend_x, legend_y - 4.0)] {
                writeln!(
                    out,
                    r##"<circle cx="{x:.1}" cy="{y:.1}" r="4.5" fill="{colour}" stroke="#fff"/>"##
                )?;
            }
            let label = format!("{goal}% after {}", counted(patterns, "pattern"));
            writeln!(out, r#"<text x="{}" y="{legend_y}">{label}</text>"#, legend_x + 10.0)?;
        }
        writeln!(out, "</svg>")
    }

    /// A staircase, without the steps that are too small to see.
    fn path(&self, axis: &Axis) -> String {
        let mut path = format!("M{LEFT} {BOTTOM}");
        let mut drawn = (LEFT, BOTTOM);
        for (index, &(patterns, detected)) in self.points.iter().enumerate().skip(1) {
            let (x, y) = (axis.x(patterns), y_of(share(detected, self.total)));
            if x - drawn.0 + drawn.1 - y >= 0.5 || index + 1 == self.points.len() {
                path += &format!("H{x:.1}V{y:.1}");
                drawn = (x, y);
            }
        }
        path
    }
}

fn y_of(share: f64) -> f64 {
    BOTTOM - share * (BOTTOM - TOP)
}

/// The axis of pattern counts.
struct Axis {
    last: usize,
}

impl Axis {
    fn is_linear(&self) -> bool {
        self.last <= MOST_ON_LINEAR_AXIS
    }

    fn x(&self, patterns: usize) -> f64 {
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
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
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
