//! The `diff` report as JSON, in which all expressions share one list of named subterms.

use serde_json::{Value as Json, json};

use super::{DiffReport, left_out};
use crate::logic::Value;
use crate::symbolic::{BigUint, Cube, Detection, Formula, OutputDifference, Testability};

impl DiffReport<'_> {
    pub(super) fn body(&self) -> Json {
        let answer = self.answer;
        let (definitions, texts) = Formula::to_verilog(&self.formulas());
        let mut texts = texts.into_iter();
        let mut line = json!({"name": answer.line_name, "function": texts.next()});
        line["unknown"] = json!(answer.line_unknown.as_ref().and_then(|_| texts.next()));
        let constraint = answer.constraint.as_ref().and_then(|_| texts.next());
        let output = |(output, cubes): (&OutputDifference, &Vec<Cube>)| {
            let expressions = json!({
                "name": self.output_name(output.column),
                "function": texts.next(),
                "unknown": output.unknown.as_ref().and_then(|_| texts.next()),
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
            Testability::NotUnderConstraint => Some("not_under_constraint"),
            Testability::Testable | Testability::Untestable | Testability::Unknown => None,
        };
        let head = json!({
            "fault": self.model.fault_name(self.fault),
            "testable": answer.testability.is_testable(),
            "blocked": answer.is_blocked,
            "reason": reason,
            "exact": answer.exact,
            "inputs": answer.input_names(),
            "line": line,
            "constraint": constraint,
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

    fn tests_json(&self, detection: &Detection, cubes: &[Cube], mut object: Json) -> Json {
        let response = |cube: &Cube| -> Json {
            let values = |good: bool| json!({"good": Value::from(good).to_string(), "faulty": Value::from(!good).to_string()});
            cube.good_outputs.iter().map(|&(column, good)| (self.output_name(column), values(good))).collect()
        };
        object["tests"] = json!(detection.test_count().as_ref().map(BigUint::to_string));
        object["probability"] = json!(detection.probability());
        object["cubes"] = cubes.iter().map(Cube::to_string).collect();
        object["responses"] = cubes.iter().map(response).collect();
        object["tests_left_out"] = json!(left_out(detection, cubes).as_ref().map(BigUint::to_string));
        object
    }
}
