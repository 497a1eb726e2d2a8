//! Curves as SVG.

use std::io::{self, Write};

use super::axis::{Axis, BOTTOM, HEIGHT, LEFT, RIGHT, WIDTH, y_of};
use super::points::Curve;
use crate::report::escape::markup;
use crate::report::{counted, percent, share};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// They tell curves apart in print, and where one lies on another.
const DASHES: [&str; 4] = ["none", "8 3", "2 3", "10 3 2 3"];
const LEGEND_ROW: f64 = 20.0;

/// Opens the `<svg>` element, and writes the title and the axes.
fn write_frame(out: &mut dyn Write, title: &str, axis: &Axis, height: f64) -> io::Result<()> {
    let title = markup(title);
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img" font-family="system-ui, sans-serif" font-size="12" fill="#444">
<title>{title}</title>
<rect width="{WIDTH}" height="{height}" fill="#fff"/>
<text x="{LEFT}" y="28" font-size="15" font-weight="600" fill="#111">{title}</text>"##
    )?;
    axis.write(out)
}

/// Several named curves on one pair of axes, with a legend below.
pub(super) fn write_several(out: &mut dyn Write, curves: &[(&str, &Curve)]) -> io::Result<()> {
    let axis = Axis { last: curves.iter().map(|(_, curve)| curve.pattern_count()).fold(1, usize::max) };
    write_frame(out, "Fault coverage", &axis, HEIGHT + LEGEND_ROW * (curves.len() as f64 + 0.5))?;
    for (index, (name, curve)) in curves.iter().enumerate() {
        let colour = COLOURS[index % COLOURS.len()];
        let dashes = DASHES[index % DASHES.len()];
        let pen = format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#);
        writeln!(out, r#"<path class="curve" d="{}" {pen}/>"#, curve.path(&axis))?;
        let (end_x, end_y) = (axis.x(curve.pattern_count()), y_of(curve.coverage()));
        writeln!(out, r#"<circle cx="{end_x:.1}" cy="{end_y:.1}" r="3.5" fill="{colour}"/>"#)?;

        let y = HEIGHT + LEGEND_ROW * (index as f64 + 0.5);
        let result =
            format!("{} after {}", percent(curve.coverage()), counted(curve.pattern_count(), "pattern"));
        writeln!(out, r#"<path d="M{LEFT} {}h36" {pen}/>"#, y - 4.0)?;
        writeln!(
            out,
            r#"<text class="legend" x="{}" y="{y}">{}: {result}</text>"#,
            LEFT + 46.0,
            markup(name)
        )?;
    }
    writeln!(out, "</svg>")
}

impl Curve {
    /// One `<svg>` element, which is a whole file and can also stand inside a page.
    pub(crate) fn write_svg(&self, out: &mut dyn Write, circuit: &str) -> io::Result<()> {
        let axis = Axis { last: self.pattern_count().max(1) };
        let patterns = counted(self.pattern_count(), "pattern");
        let title = format!("{circuit}: {} fault coverage after {patterns}", percent(self.coverage()));
        write_frame(out, &title, &axis, HEIGHT)?;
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
