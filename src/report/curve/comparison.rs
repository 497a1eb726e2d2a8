//! The curves of several netlists or pattern sets, side by side.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::chart;
use super::points::{Curve, MILESTONES};
use crate::report::escape::csv_cell;
use crate::report::layout::write_grid;
use crate::report::{Report, percent, share};

pub(crate) struct NamedCurve {
    pub(crate) name: String,
    pub(crate) curve: Curve,
}

pub(crate) struct Comparison(pub(crate) Vec<NamedCurve>);

impl Comparison {
    pub(crate) fn write_svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let curves: Vec<(&str, &Curve)> =
            self.0.iter().map(|each| (each.name.as_str(), &each.curve)).collect();
        chart::write_several(out, &curves)
    }

    pub(crate) fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(["curve", "patterns", "detected", "fault_coverage"])?;
        for NamedCurve { name, curve } in &self.0 {
            for &(patterns, detected) in &curve.points {
                let coverage = format!("{:.6}", share(detected, curve.total));
                table.write_record([csv_cell(name), patterns.to_string(), detected.to_string(), coverage])?;
            }
        }
        table.flush()
    }
}

impl Report for Comparison {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let heading = ["Curve", "Faults", "Patterns", "Coverage"].map(String::from);
        let mut rows =
            vec![heading.into_iter().chain(MILESTONES.map(|goal| format!("{goal}% after"))).collect()];
        for NamedCurve { name, curve } in &self.0 {
            let mut row = vec![
                name.clone(),
                curve.total.to_string(),
                curve.pattern_count().to_string(),
                percent(curve.coverage()),
            ];
            row.extend(
                curve
                    .milestones()
                    .map(|(_, reached)| reached.map_or("-".to_owned(), |count| count.to_string())),
            );
            rows.push(row);
        }
        write_grid(out, &rows, 1)
    }

    fn json(&self) -> Json {
        let keys = |NamedCurve { name, curve }: &NamedCurve| {
            json!({
                "name": name,
                "faults": curve.total,
                "patterns": curve.pattern_count(),
                "fault_coverage": curve.coverage(),
                "points": curve.points,
            })
        };
        json!({ "curves": self.0.iter().map(keys).collect::<Json>() })
    }
}
