//! The `diff` report.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::{Report, counted};
use crate::diagnostic::{Code, Diagnostic, listed};
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::symbolic::{BigUint, Cube, Detection, Difference, Formula, OutputDifference, Testability};

/// Beyond this many inputs a row of values is unreadable, so a cube names the inputs that it sets.
const MOST_INPUTS_IN_A_ROW: usize = 100;
/// How many names a list of outputs shows without `--full`.
const MOST_NAMES: usize = 12;
/// A summary counts no further, since a fault can reach thousands of outputs.
const MOST_TERMS_COUNTED: usize = 5_000;
/// Roughly the most bytes that the listed cubes may take.
const MOST_CUBE_BYTES: usize = 1 << 27;

pub(crate) struct DiffReport<'a> {
    model: &'a FaultModel<'a>,
    fault: Fault,
    answer: &'a Difference,
    /// Whether the text has long expressions whole, instead of a summary of each.
    full: bool,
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
        let mut bytes = 0;
        let mut list = |detection: &Detection| {
            let admit = |cube: Cube| {
                bytes += 256 + cube.inputs.len() + 128 * cube.good_outputs.len();
                (bytes <= MOST_CUBE_BYTES).then_some(cube)
            };
            let cubes: Option<Vec<Cube>> = detection.cubes().take(limit).map(admit).collect();
            let mut cubes = cubes.ok_or_else(|| {
                Diagnostic::new(
                    Code::TooLarge,
                    format!("up to {limit} cubes for each output are too many to list"),
                )
                .help("lower `--limit`, or choose one output with `--output`")
            })?;
            cubes.sort_unstable();
            Ok::<_, Diagnostic>(cubes)
        };
        let cubes = list(&answer.any_output)?;
        let output_cubes =
            answer.outputs.iter().map(|output| list(&output.detection)).collect::<Result<_, _>>()?;
        Ok(Self { model, fault, answer, full, output_cubes, cubes })
    }

    fn output_name(&self, column: usize) -> &str {
        &self.model.netlist().output_names()[column]
    }

    /// Every formula, in the order in which both the text and the JSON take them.
    fn formulas(&self) -> Vec<&'a Formula> {
        let Difference { line, outputs, any_output, .. } = self.answer;
        let of_output = |output: &'a OutputDifference| {
            let OutputDifference { function, cofactors: [low, high], detection, .. } = output;
            [function, low, high, &detection.difference, &detection.condition]
        };
        let of_any = [&any_output.difference, &any_output.condition];
        [line].into_iter().chain(outputs.iter().flat_map(of_output)).chain(of_any).collect()
    }

    fn verdict(&self) -> String {
        let (line, stuck) = (&self.answer.line_name, u8::from(self.fault.stuck_at()));
        let is_whole = self.answer.outputs.len() + self.answer.unreached.len()
            == self.model.netlist().output_names().len();
        let (place, output) = if is_whole { ("", "an output") } else { (" at the chosen outputs", "one") };
        let cause = match self.answer.testability {
            Testability::Testable => return format!("is testable{place}"),
            Testability::Unknown => return "is undecided: the SAT solver ran out of budget too".to_owned(),
            Testability::NotExcitable => format!("it cannot be excited, because {line} is always {stuck}"),
            Testability::NotObservable => {
                format!("it cannot be observed, because no change of {line} reaches {output}")
            }
            Testability::NotBothAtOnce => format!(
                "it can be excited and observed, but not both at once: {line} is {stuck} whenever a change of it reaches {output}"
            ),
            Testability::Untestable => {
                "the SAT solver proves that no vector both excites and observes it".to_owned()
            }
        };
        format!("is untestable{place}: {cause}")
    }

    fn write_tests(&self, out: &mut dyn Write, detection: &Detection, cubes: &[Cube]) -> io::Result<()> {
        let inputs = self.model.netlist().input_names();
        match (&detection.test_count, detection.probability()) {
            (Some(count), _) if *count == BigUint::ZERO => writeln!(out, "  no test")?,
            (Some(count), Some(probability)) => {
                let vectors = if inputs.len() <= 20 {
                    (1 << inputs.len()).to_string()
                } else {
                    format!("2^{}", inputs.len())
                };
                let (tests, probability) = (tests(count), spell_probability(probability));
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
                writeln!(out, "    {} left out; --limit lists more cubes", tests(&rest))
            }
            _ => Ok(()),
        }
    }

    fn some_of(&self, items: impl Iterator<Item = String>) -> String {
        listed(items, if self.full { usize::MAX } else { MOST_NAMES }, "and")
    }

    fn tests_json(&self, detection: &Detection, cubes: &[Cube], mut object: Json) -> Json {
        let response = |cube: &Cube| -> Json {
            let values = |good: bool| json!({"good": Value::from(good).to_string(), "faulty": Value::from(!good).to_string()});
            cube.good_outputs.iter().map(|&(column, good)| (self.output_name(column), values(good))).collect()
        };
        object["tests"] = json!(detection.test_count.as_ref().map(BigUint::to_string));
        object["probability"] = json!(detection.probability());
        object["cubes"] = cubes.iter().map(Cube::to_string).collect();
        object["responses"] = cubes.iter().map(response).collect();
        object["tests_left_out"] = json!(left_out(detection, cubes).as_ref().map(BigUint::to_string));
        object
    }
}

impl Report for DiffReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let (answer, formulas) = (self.answer, self.formulas());
        let (definitions, texts) = if self.full {
            Formula::to_verilog(&formulas)
        } else {
            (Vec::new(), formulas.iter().map(|formula| summary(formula)).collect())
        };
        let (line_text, mut texts) = (&texts[0], texts[1..].iter());
        let mut equations = |out: &mut dyn Write, labels: &[&str]| {
            let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
            labels
                .iter()
                .zip(&mut texts)
                .try_for_each(|(label, text)| writeln!(out, "  {label:width$} = {text}"))
        };
        let (line, inputs) = (&answer.line_name, self.model.netlist().input_names());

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
        if !inputs.contains(line) {
            writeln!(out, "\nLine {line}\n  {line} = {line_text}")?;
        }
        for (output, cubes) in answer.outputs.iter().zip(&self.output_cubes) {
            let name = self.output_name(output.column);
            let [low, high] = [0, 1].map(|value| format!("{name}({line}={value})"));
            writeln!(out, "\nOutput {name}")?;
            equations(out, &[name, &low, &high, &format!("d({name})/d({line})"), "test condition"])?;
            self.write_tests(out, &output.detection, cubes)?;
        }
        // With one output, this would say the same again.
        if answer.outputs.len() > 1 {
            writeln!(out, "\nAny output")?;
            equations(out, &["difference", "test condition"])?;
            self.write_tests(out, &answer.any_output, &self.cubes)?;
        }
        if !answer.unreached.is_empty() {
            let names =
                self.some_of(answer.unreached.iter().map(|&column| self.output_name(column).to_owned()));
            writeln!(out, "\n{line} cannot reach {}: {names}", counted(answer.unreached.len(), "output"))?;
        }
        if !definitions.is_empty() {
            writeln!(out, "\nShared subterms")?;
            definitions.iter().try_for_each(|(name, value)| writeln!(out, "  wire {name} = {value};"))?;
        } else if formulas.iter().any(|formula| !formula.is_short()) {
            writeln!(out, "\nLong expressions are summarised in brackets; --full writes them out.")?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let answer = self.answer;
        let (definitions, texts) = Formula::to_verilog(&self.formulas());
        let mut texts = texts.into_iter();
        let line = json!({"name": answer.line_name, "function": texts.next()});
        let output = |(output, cubes): (&OutputDifference, &Vec<Cube>)| {
            let expressions = json!({
                "name": self.output_name(output.column),
                "function": texts.next(),
                "cofactors": [texts.next(), texts.next()],
                "difference": texts.next(),
                "condition": texts.next(),
            });
            self.tests_json(&output.detection, cubes, expressions)
        };
        let outputs: Json = answer.outputs.iter().zip(&self.output_cubes).map(output).collect();
        let reason = match answer.testability {
            Testability::NotExcitable => Some("not_excitable"),
            Testability::NotObservable => Some("not_observable"),
            Testability::NotBothAtOnce => Some("not_both_at_once"),
            Testability::Testable | Testability::Untestable | Testability::Unknown => None,
        };
        let head = json!({
            "fault": self.model.fault_name(self.fault),
            "testable": answer.testability.is_testable(),
            "reason": reason,
            "exact": answer.exact,
            "inputs": self.model.netlist().input_names(),
            "line": line,
            "difference": texts.next(),
            "condition": texts.next(),
        });
        let mut body = self.tests_json(&answer.any_output, &self.cubes, head);
        body["outputs"] = outputs;
        body["unreached"] = answer.unreached.iter().map(|&column| self.output_name(column)).collect();
        body["definitions"] = definitions
            .into_iter()
            .map(|(name, expression)| json!({"name": name, "expression": expression}))
            .collect();
        body
    }
}

/// How many tests are in none of `cubes`.
fn left_out(detection: &Detection, cubes: &[Cube]) -> Option<BigUint> {
    Some(detection.test_count.as_ref()? - cubes.iter().map(Cube::test_count).sum::<BigUint>())
}

fn tests(count: &BigUint) -> String {
    usize::try_from(count).map_or_else(|_| format!("{count} tests"), |count| counted(count, "test"))
}

fn summary(formula: &Formula) -> String {
    if formula.is_short() {
        return formula.to_string();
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
