//! Checks every part of an answer against exhaustive simulation.

use rustc_hash::FxHashMap;

use super::{Analyzer, BigUint, Detection, Difference, Formula, Testability};
use crate::elaborate::compile_text;
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::{Netlist, random, random_chip};
use crate::sim::{self, samples};

/// A value on each vector.
type Column = Vec<bool>;
type Columns = FxHashMap<String, Column>;

fn zip(left: &[bool], right: &[bool], operation: impl Fn(bool, bool) -> bool) -> Column {
    left.iter().zip(right).map(|(&left, &right)| operation(left, right)).collect()
}

/// Reads a printed expression from the front of `text`. Mixed operators must be bracketed.
fn read(text: &mut &str, names: &Columns) -> Column {
    let mut value = read_operand(text, names);
    let operator = text.trim_start().chars().next().filter(|first| "&|^".contains(*first));
    while let Some(rest) = operator.and_then(|operator| text.trim_start().strip_prefix(operator)) {
        *text = rest.trim_start();
        value = zip(&value, &read_operand(text, names), |left, right| match operator {
            Some('&') => left & right,
            Some('|') => left | right,
            _ => left ^ right,
        });
    }
    value
}

fn read_operand(text: &mut &str, names: &Columns) -> Column {
    if let Some(rest) = text.strip_prefix('~') {
        *text = rest;
        return read_operand(text, names).iter().map(|bit| !bit).collect();
    }
    if let Some(rest) = text.strip_prefix('(') {
        *text = rest;
        let value = read(text, names);
        *text = text.trim_start().strip_prefix(')').expect("a closing bracket");
        return value;
    }
    let end =
        if text.starts_with('\\') { text.find(' ') } else { text.find([' ', ')']).or(Some(text.len())) };
    let (name, rest) = text.split_at(end.expect("a space after an escaped name"));
    *text = rest;
    names[name.trim_start_matches('\\')].clone()
}

/// What a formula means, both as printed and as an `Expr`.
fn meaning(formula: &Formula, variables: &Columns) -> Column {
    let rows = 0..variables["1'b0"].len();
    let printed = formula.to_string();
    let mut names = variables.clone();
    for line in printed.lines() {
        let wire = line.strip_prefix("wire ").and_then(|wire| wire.strip_suffix(';')?.split_once(" = "));
        let (name, mut text) = wire.unwrap_or(("(value)", line));
        let value = read(&mut text, &names);
        assert_eq!(text.trim(), "", "{line}");
        assert!(names.insert(name.to_owned(), value).is_none(), "{name} is defined twice");
    }
    let as_printed = names["(value)"].clone();
    let expression = formula.to_expression();
    let mut names = variables.clone();
    for (name, expr) in expression.definitions.into_iter().chain([("(value)".to_owned(), expression.value)]) {
        names.insert(name, rows.clone().map(|row| expr.evaluate_with(|name| names[name][row])).collect());
    }
    assert_eq!(names["(value)"], as_printed, "{printed}");
    as_printed
}

/// What simulation says of one fault on every vector.
struct Truth<'a> {
    model: &'a FaultModel<'a>,
    fault: Fault,
    vectors: Vec<Vec<Value>>,
    variables: Columns,
    line: Vec<Value>,
    /// Where the transition is launched and the buses are safe.
    constraint: Column,
    /// Each output with the line at 0, and at 1.
    cofactors: Vec<[Vec<Value>; 2]>,
}

fn is(values: &[Value], wanted: Value) -> Column {
    values.iter().map(|&value| value == wanted).collect()
}

impl<'a> Truth<'a> {
    fn new(model: &'a FaultModel<'a>, fault: Fault) -> Option<Self> {
        let graph = model.graph();
        let injection = model.injection(fault)?;
        let vectors = samples::vectors(model.view());
        let column = |rows: &[Vec<Value>], at: usize| rows.iter().map(|row| row[at]).collect::<Vec<_>>();
        let simulate =
            |stuck: &[_]| vectors.iter().map(|row| sim::evaluate(graph, row, stuck)).collect::<Vec<_>>();
        let good = simulate(&[]);
        let held = [false, true].map(|value| simulate(&[(injection.site, value)]));
        let names = model.view().variable_names().into_iter();
        let mut variables: Columns =
            names.zip((0..).map(|at| is(&column(&vectors, at), Value::One))).collect();
        variables
            .extend([false, true].map(|bit| (format!("1'b{}", u8::from(bit)), vec![bit; vectors.len()])));
        let cofactors =
            graph.outputs().map(|node| held.each_ref().map(|rows| column(rows, node.index()))).collect();
        let line = column(&good, graph.source(injection.site).index());
        let requirements = samples::kept_requirements(model.view());
        let is_allowed = |good: &Vec<Value>| {
            injection.condition.is_none_or(|launch| good[launch.node.index()] == launch.value.into())
                && requirements.iter().all(|node| good[node.index()] == Value::One)
        };
        let constraint = good.iter().map(is_allowed).collect();
        Some(Self { model, fault, vectors, variables, line, constraint, cofactors })
    }

    fn difference(&self, columns: &[usize]) -> Column {
        let differs = |row: usize| {
            columns.iter().any(|&at| self.cofactors[at][0][row].contradicts(self.cofactors[at][1][row]))
        };
        (0..self.vectors.len()).map(differs).collect()
    }

    /// The columns at which simulation shows the fault, with their good values.
    fn shown_at(&self, vector: &[Value], columns: &[usize]) -> Vec<(usize, bool)> {
        let [good, faulty] = [&[][..], &[self.fault]].map(|faults| sim::response(self.model, vector, faults));
        let showing = columns.iter().filter(|&&at| good[at].contradicts(faulty[at]));
        showing.map(|&at| (at, good[at] == Value::One)).collect()
    }

    fn tests(&self, columns: &[usize]) -> Column {
        let excited = is(&self.line, Value::from(!self.fault.stuck_at()));
        zip(&zip(&excited, &self.constraint, |a, b| a && b), &self.difference(columns), |a, b| a && b)
    }

    /// Like [`meaning`], of a formula that is left out where it would always be `usual`.
    fn meaning_or(&self, formula: &Option<Formula>, usual: bool, variables: &Columns) -> Column {
        formula
            .as_ref()
            .map_or_else(|| vec![usual; self.vectors.len()], |formula| meaning(formula, variables))
    }

    fn check(&self, answer: &Difference) {
        assert_eq!(meaning(&answer.line, &self.variables), is(&self.line, Value::One));
        assert_eq!(self.meaning_or(&answer.line_unknown, false, &self.variables), is(&self.line, Value::X));
        assert_eq!(self.meaning_or(&answer.constraint, true, &self.variables), self.constraint);
        for output in &answer.outputs {
            for (value, expected) in self.cofactors[output.column].iter().enumerate() {
                assert_eq!(meaning(&output.cofactors[value], &self.variables), is(expected, Value::One));
                let mut variables = self.variables.clone();
                variables.insert(answer.line_name.clone(), vec![value == 1; self.vectors.len()]);
                assert_eq!(meaning(&output.function, &variables), is(expected, Value::One));
                assert_eq!(self.meaning_or(&output.unknown, false, &variables), is(expected, Value::X));
            }
            self.check_detection(&output.detection, &[output.column]);
        }
        let all: Vec<usize> = (0..self.cofactors.len()).collect();
        self.check_detection(&answer.any_output, &all);
        assert_eq!(answer.outputs.len() + answer.unreached.len(), all.len());
        assert!(!self.difference(&answer.unreached).contains(&true));

        let detected: Column =
            self.vectors.iter().map(|vector| sim::detects(self.model, vector, self.fault)).collect();
        assert_eq!(self.tests(&all), zip(&detected, &self.constraint, |a, b| a && b));
        let is_testable = self.tests(&all).contains(&true);
        let is_excitable = self.line.contains(&Value::from(!self.fault.stuck_at()));
        let is_observable = self.difference(&all).contains(&true);
        assert_eq!(answer.testability.is_testable(), Some(is_testable));
        assert_eq!(answer.any_output.cubes().next().is_some(), is_testable);
        assert!(!answer.exact || answer.outputs.iter().all(|output| output.detection.test_count().is_some()));
        match answer.testability {
            Testability::Testable => assert_eq!(answer.any_output.test_count().is_some(), answer.exact),
            Testability::NotExcitable => assert!(!is_excitable),
            Testability::NotObservable => assert!(!is_observable),
            Testability::NotBothAtOnce | Testability::NotUnderConstraint => {
                assert!(is_excitable && is_observable)
            }
            Testability::Untestable | Testability::Unknown => assert!(!answer.exact),
        }
        self.check_blocked(answer.is_blocked, is_testable);
    }

    fn check_blocked(&self, is_blocked: bool, is_testable: bool) {
        let opened = FaultModel::of(self.model.view().opened());
        if opened.graph().input_count() <= 9 {
            let has_free_test =
                || samples::vectors(opened.view()).iter().any(|row| sim::detects(&opened, row, self.fault));
            assert_eq!(is_blocked, !is_testable && has_free_test());
        }
    }

    fn check_detection(&self, detection: &Detection, columns: &[usize]) {
        let tests = self.tests(columns);
        assert_eq!(meaning(&detection.difference, &self.variables), self.difference(columns));
        assert_eq!(meaning(&detection.condition, &self.variables), tests);
        let mut covered = vec![false; tests.len()];
        for cube in detection.cubes() {
            assert_eq!(cube.good_outputs, self.shown_at(&cube.inputs, columns));
            let mut size = 0u32;
            assert!(!cube.good_outputs.is_empty());
            for (vector, covered) in self.vectors.iter().zip(&mut covered) {
                if !vector.iter().zip(&cube.inputs).any(|(bit, value)| bit.contradicts(*value)) {
                    assert!(!std::mem::replace(covered, true), "the cubes overlap");
                    size += 1;
                }
            }
            assert_eq!(cube.test_count(), size.into());
        }
        if let Some(count) = &detection.test_count() {
            let expected = tests.iter().filter(|&&is_test| is_test).count();
            assert_eq!((count, &covered), (&BigUint::from(expected), &tests));
            assert_eq!(detection.probability(), Some(expected as f64 / tests.len() as f64));
        }
    }
}

/// Checks every `stride`th fault with one analyzer, and returns the answers.
fn check_model(model: &FaultModel<'_>, stride: usize, budget: usize) -> Vec<Difference> {
    let mut analyzer = Analyzer::with_budget(model, budget);
    let check = |fault| {
        let answer = analyzer.difference(fault);
        match Truth::new(model, fault) {
            Some(truth) => truth.check(&answer),
            None => assert_eq!(answer.testability.is_testable(), Some(false)),
        }
        answer
    };
    model.faults().step_by(stride).map(check).collect()
}

fn check_faults(netlist: &Netlist, stride: usize, budget: usize) -> Vec<Difference> {
    check_model(&FaultModel::new(netlist), stride, budget)
}

#[test]
fn answers_are_exact_with_unknown_values_holds_and_transitions() {
    let check = |seed| check_model(&samples::model(&random_chip::chip(seed), seed), 5, super::DEFAULT_BUDGET);
    let answers: Vec<_> = (0..80).flat_map(check).collect();
    assert!(answers.iter().all(|answer| answer.exact));
    let is_tested = |answer: &&Difference| answer.testability == Testability::Testable;
    assert!(
        answers
            .iter()
            .filter(is_tested)
            .any(|answer| answer.line_unknown.is_some() && answer.constraint.is_some())
    );
    assert!(
        answers
            .iter()
            .any(|answer| answer.is_blocked && answer.testability == Testability::NotUnderConstraint)
    );
}

#[test]
fn answers_with_unknown_values_hold_when_the_budget_runs_out() {
    let check =
        |seed| check_model(&samples::model(&random_chip::chip(seed), seed), 7, seed as usize % 3 * 20);
    let answers: Vec<_> = (100..140).flat_map(check).collect();
    assert!(answers.iter().any(|answer| !answer.exact && answer.testability == Testability::Testable));
}

#[test]
fn answers_agree_with_exhaustive_simulation() {
    let answers: Vec<_> =
        (0..60).flat_map(|seed| check_faults(&random::small(seed), 5, super::DEFAULT_BUDGET)).collect();
    assert!(answers.iter().all(|answer| answer.exact));
    for cause in [Testability::NotExcitable, Testability::NotObservable, Testability::NotBothAtOnce] {
        assert!(answers.iter().any(|answer| answer.testability == cause), "{cause:?} never came up");
    }
}

#[test]
fn long_formulas_read_back_with_their_named_subterms() {
    // A nonlinear shift register, unrolled.
    let mut bench = inputs("n", 9) + "OUTPUT(n30)\nOUTPUT(n31)\n";
    for bit in 9..32 {
        let a = bit - 1;
        let b = bit - 4;
        let c = bit - 9;
        bench += &format!("m{bit} = NOR(n{a}, n{b})\nn{bit} = XOR(m{bit}, n{c})\n");
    }
    let answers = check_faults(&compile_text(&bench), 23, super::DEFAULT_BUDGET);
    assert!(answers.iter().any(|answer| !answer.any_output.condition.is_short()));
}

#[test]
fn answers_hold_when_the_budget_runs_out() {
    let answers: Vec<_> =
        (100..140).flat_map(|seed| check_faults(&random::small(seed), 7, seed as usize % 5 * 60)).collect();
    for testability in [Testability::Testable, Testability::NotObservable, Testability::Untestable] {
        assert!(
            answers.iter().any(|answer| !answer.exact && answer.testability == testability),
            "{testability:?}"
        );
    }
}

fn answer(bench: &str, fault: &str) -> Difference {
    let netlist = compile_text(bench);
    let model = FaultModel::new(&netlist);
    Analyzer::new(&model).difference(model.find_fault(fault).unwrap())
}

fn inputs(prefix: &str, count: usize) -> String {
    (0..count).map(|bit| format!("INPUT({prefix}{bit})\n")).collect()
}

/// No structural order pairs `a{i}` with `b{i}`, since the deeper parity trees list each bus whole.
#[test]
fn sifting_finds_an_order_that_the_structure_hides() {
    let list = |prefix: &str| (0..32).map(|bit| format!("{prefix}{bit}")).collect::<Vec<_>>().join(", ");
    let mut bench = inputs("a", 32) + &inputs("b", 32) + "INPUT(g)\nOUTPUT(f)\n";
    bench += &format!("p = XOR({}, {})\nq = AND(p, g)\nr = XOR(q, g)\n", list("a"), list("b"));
    bench.extend((0..32).map(|bit| format!("e{bit} = XNOR(a{bit}, b{bit})\n")));
    bench += &format!("same = AND({})\nf = AND(r, same)\n", list("e"));
    assert_eq!(answer(&bench, "g/0").any_output.test_count(), Some(BigUint::from(1u64 << 32)));
}

#[test]
fn a_deep_and_wide_circuit_needs_no_deep_stack() {
    const LENGTH: usize = 20_000;
    let mut bench = inputs("x", LENGTH) + &format!("OUTPUT(c{})\nc0 = BUFF(x0)\n", LENGTH - 1);
    bench.extend((1..LENGTH).map(|bit| format!("c{bit} = AND(c{}, x{bit})\n", bit - 1)));
    let tests = answer(&bench, "x0/0").any_output;
    assert_eq!(tests.test_count(), Some(BigUint::from(1u8)));
    assert_eq!(tests.cubes().map(|cube| cube.to_string()).collect::<Vec<_>>(), ["1".repeat(LENGTH)]);
    assert!(tests.condition.to_string().len() < 20 * LENGTH);
    assert!(tests.condition.to_expression().definitions.len() < LENGTH);
}

#[test]
fn subterms_and_ports_avoid_the_names_of_inputs() {
    let operands: Vec<String> = (0..70).map(|bit| format!("t{bit}")).collect();
    let bench =
        inputs("t", 70) + &format!("INPUT(value)\nOUTPUT(f)\nf = AND(value, {})\n", operands.join(", "));
    let module = answer(&bench, "f/0").line.to_verilog_module("m");
    assert!(module.contains("  wire t_1 = ") && module.contains("  assign value_ = "), "{module}");
}
