//! The assignments that satisfy a file are exactly the tests that exhaustive simulation finds.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::{TestCondition, file_name};
use crate::elaborate::compile_text;
use crate::fault::FaultModel;
use crate::logic::Value;
use crate::netlist::{random, random_chip};
use crate::sim::{self, samples};

/// A DIMACS file, read back.
struct File {
    solver: BasicSolver,
    /// Each input column that it uses, with its variable.
    inputs: Vec<(usize, Lit)>,
}

impl File {
    fn read(text: &str, names: &[String]) -> Self {
        let mut solver = BasicSolver::default();
        let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
        let problem = rows.iter().position(|row| row[0] == "p").unwrap();
        let variables: Vec<_> =
            (0..rows[problem][2].parse().unwrap()).map(|_: u32| solver.new_var_default()).collect();
        let literal = |word: &&str| {
            let number: isize = word.parse().unwrap();
            Lit::new(variables[number.unsigned_abs() - 1], number > 0)
        };
        assert_eq!(rows[problem][3], (rows.len() - problem - 1).to_string());
        for row in &rows[problem + 1..] {
            solver.add_clause_reuse(&mut row.strip_suffix(&["0"]).unwrap().iter().map(literal).collect());
        }
        let input =
            |row: &Vec<&str>| (names.iter().position(|name| name == row[2]).unwrap(), literal(&row[3]));
        Self { solver, inputs: rows[..problem].iter().filter(|row| row[1] == "input").map(input).collect() }
    }

    fn accepts(&mut self, vector: &[Value]) -> bool {
        let assume = |&(column, variable): &(usize, Lit)| {
            if vector[column] == Value::One { variable } else { !variable }
        };
        self.solver.solve_limited(&self.inputs.iter().map(assume).collect::<Vec<_>>()) == lbool::TRUE
    }
}

/// Returns how many of the faults that it checked have a test, and how many have none.
fn check(model: &FaultModel<'_>, stride: usize) -> [usize; 2] {
    let view = model.view();
    let requirements = samples::kept_requirements(view);
    let vectors = samples::vectors(view);
    let mut counts = [0; 2];
    for fault in model.faults().step_by(stride) {
        let text = TestCondition::new(model, fault, &requirements).to_string();
        let mut file = File::read(&text, &view.variable_names());
        let mut has_test = false;
        for vector in &vectors {
            let is_test = sim::detects(model, vector, fault) && samples::meets(view, vector, &requirements);
            assert_eq!(file.accepts(vector), is_test, "{vector:?}\n{text}");
            has_test |= is_test;
        }
        counts[usize::from(!has_test)] += 1;
    }
    counts
}

#[test]
fn the_satisfying_vectors_are_the_tests() {
    let mut counts = Vec::new();
    for seed in 0..80 {
        counts.push(check(&samples::model(&random_chip::chip(seed), seed), 3));
    }
    for seed in 0..15 {
        counts.push(check(&FaultModel::new(&random::circuit(seed, 4, 1, 25)), 5));
    }
    assert!([0, 1].iter().all(|&outcome| counts.iter().map(|counts| counts[outcome]).sum::<usize>() > 200));
}

#[test]
fn file_names_are_plain_short_and_differ_in_any_letter_case() {
    let long = "n".repeat(300);
    let names = ["a", "A", "../a", "-a", "a_", "a.", "é", "CON", &format!("x{long}"), &format!("y{long}")];
    let inputs: String = names.iter().map(|name| format!("INPUT({name})\n")).collect();
    let netlist = compile_text(&format!("{inputs}OUTPUT(y)\nOUTPUT(a)\ny = AND({})\n", names.join(", ")));
    let model = FaultModel::new(&netlist);
    let mut files: Vec<String> =
        model.faults().map(|fault| file_name(&model, fault).to_lowercase()).collect();
    assert_eq!(files[..4], ["01_a_0.cnf", "02_a_1.cnf", "03_a-y_0.cnf", "04_a-y_1.cnf"]);
    let is_plain =
        |stem: &str| stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    assert!(files.iter().all(|file| file.len() < 100 && is_plain(file.strip_suffix(".cnf").unwrap())));
    files.sort_unstable();
    files.dedup();
    assert_eq!(files.len(), model.faults().len());
}
