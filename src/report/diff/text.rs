//! The `diff` report as text: a section for each output, with long expressions summarised.

use std::io::{self, Write};

use super::{DiffReport, left_out};
use crate::diagnostic::{counted, listed};
use crate::logic::Value;
use crate::symbolic::{BigUint, Cube, Detection, Formula, Testability};
use crate::view::Model;

/// Beyond this many inputs a row of values is unreadable, so a cube names the inputs that it sets.
const MOST_INPUTS_IN_A_ROW: usize = 100;
/// How many names a list of outputs shows without `--full`.
const MOST_NAMES: usize = 12;
/// A summary counts no further, since a fault can reach thousands of outputs.
const MOST_TERMS_COUNTED: usize = 5_000;

impl DiffReport<'_> {
    pub(super) fn write_sections(&self, out: &mut dyn Write) -> io::Result<()> {
        let answer = self.answer;
        let formulas = self.formulas();
        let (definitions, texts) = if self.full {
            Formula::to_text(&formulas)
        } else {
            (Vec::new(), formulas.iter().map(|formula| summary(formula)).collect())
        };
        let mut texts = texts.iter();
        let mut equations = |out: &mut dyn Write, labels: &[String]| {
            let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
            labels
                .iter()
                .zip(&mut texts)
                .try_for_each(|(label, text)| writeln!(out, "  {label:width$} = {text}"))
        };
        let line = &answer.line_name;

        self.write_heading(out)?;
        let labels = value_labels(line, answer.line_unknown.is_some());
        if labels == [summary(&answer.line)] {
            // An input's function is only its name.
            equations(&mut io::sink(), &labels)?;
        } else {
            writeln!(out, "\nLine {line}")?;
            equations(out, &labels)?;
        }
        if answer.constraint.is_some() {
            writeln!(out, "\nEvery test {}", self.purpose_of_constraint())?;
            equations(out, &["constraint".to_owned()])?;
        }
        for (output, cubes) in answer.outputs.iter().zip(&self.output_cubes) {
            let name = self.output_name(output.column);
            let is_one = if output.unknown.is_some() { " is 1" } else { "" };
            let mut labels = value_labels(name, output.unknown.is_some());
            labels.extend([0, 1].map(|value| format!("{name}({line}={value}){is_one}")));
            labels.extend([format!("d({name})/d({line})"), "test condition".to_owned()]);
            writeln!(out, "\nOutput {name}")?;
            equations(out, &labels)?;
            self.write_tests(out, &output.detection, cubes)?;
        }
        // With one output, this would say the same again.
        if answer.outputs.len() > 1 {
            writeln!(out, "\nAny output")?;
            equations(out, &["difference", "test condition"].map(String::from))?;
            self.write_tests(out, &answer.any_output, &self.cubes)?;
        }
        if !answer.unreached.is_empty() {
            let names =
                self.some_of(answer.unreached.iter().map(|&column| self.output_name(column).to_owned()));
            writeln!(out, "\n{line} cannot reach {}: {names}", counted(answer.unreached.len(), "output"))?;
        }
        if !definitions.is_empty() {
            writeln!(out, "\nShared subterms")?;
            for (name, value) in definitions {
                writeln!(out, "  {name} = {value}")?;
            }
        } else if formulas.iter().any(|formula| !formula.is_short()) {
            writeln!(out, "\nLong expressions are summarised in brackets; --full writes them out.")?;
        }
        Ok(())
    }

    fn write_heading(&self, out: &mut dyn Write) -> io::Result<()> {
        let answer = self.answer;
        let inputs = answer.input_names();
        writeln!(out, "Fault {} {}.", self.model.fault_name(self.fault), self.verdict())?;
        if !answer.exact {
            writeln!(
                out,
                "The BDDs ran out of budget, so not all tests are counted; the expressions still hold."
            )?;
            writeln!(out, "Choose fewer outputs with --output, or raise --budget.")?;
        }
        if answer.testability == Testability::Testable {
            let columns = if inputs.len() <= MOST_INPUTS_IN_A_ROW {
                inputs.join(" ")
            } else {
                "the inputs that it sets".to_owned()
            };
            writeln!(
                out,
                "Each cube gives {columns}, then the outputs that show the fault, as good/faulty."
            )?;
        }
        if self.model.view().model() == Model::Transition {
            writeln!(out, "A name with @2 is a value in the second cycle.")?;
        }
        Ok(())
    }

    fn purpose_of_constraint(&self) -> &'static str {
        match (self.model.view().model(), self.model.graph().requirements()) {
            (Model::StuckAt, _) => "lets no drivers fight",
            (Model::Transition, []) => "launches the transition",
            (Model::Transition, _) => "launches the transition, and lets no drivers fight",
        }
    }

    fn verdict(&self) -> String {
        let answer = self.answer;
        let line = &answer.line_name;
        let stuck = u8::from(self.fault.stuck_at());
        let is_whole =
            answer.outputs.len() + answer.unreached.len() == self.model.view().output_names().len();
        let (place, output) = if is_whole { ("", "an output") } else { (" at the chosen outputs", "one") };
        let unexcited =
            if answer.line_unknown.is_some() { format!("{stuck} or X") } else { stuck.to_string() };
        let cause = match answer.testability {
            Testability::Testable => return format!("is testable{place}"),
            Testability::Unknown => return "is undecided: the SAT solver ran out of budget too".to_owned(),
            Testability::NotExcitable => {
                format!("it cannot be excited, because {line} is always {unexcited}")
            }
            Testability::NotObservable => {
                format!("it cannot be observed, because no change of {line} reaches {output}")
            }
            Testability::NotBothAtOnce => format!(
                "it can be excited and observed, but not both at once: {line} is {unexcited} whenever a change of it reaches {output}"
            ),
            Testability::NotUnderConstraint => {
                "it can be excited and observed, but no vector does both and meets the constraint".to_owned()
            }
            Testability::Untestable => "the SAT solver proves that no vector is a test".to_owned(),
        };
        format!("is {}{place}: {cause}", if answer.is_blocked { "blocked" } else { "untestable" })
    }

    fn write_tests(&self, out: &mut dyn Write, detection: &Detection, cubes: &[Cube]) -> io::Result<()> {
        let inputs = self.answer.input_names();
        match (detection.test_count(), detection.probability()) {
            (Some(count), _) if count == BigUint::ZERO => writeln!(out, "  no test")?,
            (Some(count), Some(probability)) => {
                let vectors = match detection.free_columns() {
                    few @ ..=20 => (1 << few).to_string(),
                    many => format!("2^{many}"),
                };
                let tests = tests(&count);
                let probability = spell_probability(probability);
                writeln!(out, "  {tests} among {vectors} vectors, detection probability {probability}")?;
            }
            _ => writeln!(
                out,
                "  the tests are not counted{}",
                if cubes.is_empty() { "" } else { "; here is one" }
            )?,
        }
        for cube in cubes {
            let shown = cube.good_outputs.iter().map(|&(column, good)| {
                format!("{} = {}/{}", self.output_name(column), u8::from(good), u8::from(!good))
            });
            let set = inputs.iter().zip(&cube.inputs).filter(|(_, value)| **value != Value::X);
            let row = if inputs.len() <= MOST_INPUTS_IN_A_ROW {
                cube.to_string()
            } else {
                set.map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(",")
            };
            writeln!(out, "    {row}  {}", self.some_of(shown))?;
        }
        match left_out(detection, cubes) {
            Some(rest) if rest != BigUint::ZERO => {
                let advice = if self.lacks_room {
                    "there is no room for more cubes"
                } else {
                    "--limit lists more cubes"
                };
                writeln!(out, "    {} left out; {advice}", tests(&rest))
            }
            _ => Ok(()),
        }
    }

    fn some_of(&self, items: impl Iterator<Item = String>) -> String {
        listed(items, if self.full { usize::MAX } else { MOST_NAMES }, "and")
    }
}

/// What the formulas of one value are called.
fn value_labels(name: &str, may_be_unknown: bool) -> Vec<String> {
    if may_be_unknown { vec![format!("{name} is 1"), format!("{name} is X")] } else { vec![name.to_owned()] }
}

fn tests(count: &BigUint) -> String {
    usize::try_from(count).map_or_else(|_| format!("{count} tests"), |count| counted(count, "test"))
}

fn summary(formula: &Formula) -> String {
    if formula.is_short() {
        return Formula::to_text(&[formula]).1.concat();
    }
    match formula.measure(MOST_TERMS_COUNTED) {
        Some((operations, variables)) => {
            format!("[{operations} operations on {}]", counted(variables, "variable"))
        }
        None => format!("[more than {MOST_TERMS_COUNTED} terms]"),
    }
}

/// A probability that is not 0. It never rounds to 0 or up to 1.
fn spell_probability(probability: f64) -> String {
    match probability {
        ..1e-280 => "below 1e-280".to_owned(),
        ..1e-3 => format!("{probability:.3e}"),
        ..1.0 => format!("{:.6}", probability.min(0.999_999)).trim_end_matches('0').to_owned(),
        _ => "1".to_owned(),
    }
}
