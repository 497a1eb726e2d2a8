//! The `diff` report, and the choice of the cubes that it lists.

mod json;
mod text;

use std::io::{self, Write};

use serde_json::Value as Json;

use super::Report;
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel};
use crate::symbolic::{BigUint, Cube, Detection, Difference, Formula, OutputDifference};

/// Roughly the bytes that the listed cubes of any output may take, and those of the single outputs together.
const ROOM_FOR_CUBES: usize = 1 << 26;

pub(crate) struct DiffReport<'a> {
    model: &'a FaultModel<'a>,
    fault: Fault,
    answer: &'a Difference,
    /// Whether the text has long expressions whole, instead of a summary of each.
    full: bool,
    /// Whether some list of cubes was cut short of the limit.
    lacks_room: bool,
    /// The listed cubes of each output, and those of any output.
    output_cubes: Vec<Vec<Cube>>,
    pub(crate) cubes: Vec<Cube>,
}

impl<'a> DiffReport<'a> {
    /// Lists up to `limit` cubes for each output.
    pub(crate) fn new(
        model: &'a FaultModel<'a>,
        fault: Fault,
        answer: &'a Difference,
        limit: usize,
        full: bool,
    ) -> Result<Self, Diagnostic> {
        let width = model.view().input_names().len();
        let outputs = answer.outputs.len();
        // Even without cubes, each output has counts of up to `width` bits.
        if width * outputs > 4 * ROOM_FOR_CUBES {
            let message = format!("an answer on {width} inputs for each of {outputs} outputs is too large");
            return Err(Diagnostic::new(Code::TooLarge, message).help("choose some outputs with `--output`"));
        }
        let mut lacks_room = false;
        let mut list = |detection: &Detection, room: usize| {
            let mut cubes = Vec::new();
            let mut bytes = 0;
            for cube in detection.cubes().take(limit) {
                bytes += 256 + width + 256 * cube.good_outputs.len();
                if bytes > room && !cubes.is_empty() {
                    lacks_room = true;
                    break;
                }
                cubes.push(cube);
            }
            cubes.sort_unstable();
            cubes
        };
        let cubes = list(&answer.any_output, ROOM_FOR_CUBES);
        let output_cubes =
            answer.outputs.iter().map(|output| list(&output.detection, ROOM_FOR_CUBES / outputs)).collect();
        Ok(Self { model, fault, answer, full, lacks_room, output_cubes, cubes })
    }

    fn output_name(&self, column: usize) -> &str {
        &self.model.view().output_names()[column]
    }

    /// Every formula, in the order in which both the text and the JSON take them.
    fn formulas(&self) -> Vec<&'a Formula> {
        let Difference { line, line_unknown, constraint, outputs, any_output, .. } = self.answer;
        let mut formulas = vec![line];
        formulas.extend(line_unknown.iter().chain(constraint));
        for OutputDifference { function, unknown, cofactors: [low, high], detection, .. } in outputs {
            formulas.push(function);
            formulas.extend(unknown);
            formulas.extend([low, high, &detection.difference, &detection.condition]);
        }
        formulas.extend([&any_output.difference, &any_output.condition]);
        formulas
    }
}

impl Report for DiffReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_sections(out)
    }

    fn json(&self) -> Json {
        self.body()
    }
}

/// How many tests are in none of `cubes`.
fn left_out(detection: &Detection, cubes: &[Cube]) -> Option<BigUint> {
    Some(detection.test_count()? - cubes.iter().map(Cube::test_count).sum::<BigUint>())
}
