//! Answers one question: builds the terms and their BDDs, and falls back on SAT where those fail.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::answer::{Detection, Difference, OutputDifference, Testability};
use super::bdd::{Builder, Diagram, Goal, Job, ZERO};
use super::cubes::Probe;
use super::formula::Formula;
use super::inputs::{Context, Inputs};
use super::miter::{Miter, Observation, Question};
use super::simplify::shortest;
use super::terms::{Literal, Terms};
use crate::atpg::{Answer, find_test};
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;

/// The largest BDD that may read better than the structure does.
const MOST_READABLE_NODES: usize = 120;

pub(super) struct Query<'a> {
    model: &'a FaultModel<'a>,
    fault: Fault,
    terms: Terms,
    miter: Miter,
    /// The OR of the outputs' test conditions.
    any_condition: Literal,
    /// The conditions that fitted the budget, and those of the other functions that are small.
    diagrams: FxHashMap<Literal, Arc<Diagram>>,
}

impl<'a> Query<'a> {
    pub(super) fn new(
        model: &'a FaultModel<'a>,
        builder: &mut Builder,
        fault: Fault,
        question: Question<'_>,
    ) -> Self {
        let mut terms = Terms::default();
        let miter = Miter::new(&mut terms, model.graph(), question);
        let mut shallow_first = miter.observations.clone();
        shallow_first.sort_by_key(|observation| terms.size(observation.function).depth);
        let conditions: Vec<Literal> =
            shallow_first.iter().map(|observation| observation.condition).collect();
        let any_condition = terms.any(&conditions);

        let if_small = |literal| Goal { literal, most_nodes: MOST_READABLE_NODES };
        let whole = |literal| Goal { literal, most_nodes: usize::MAX };
        let mut goals = vec![if_small(miter.line), if_small(miter.excitation)];
        for Observation { cofactors: [low, high], difference, condition, .. } in shallow_first {
            goals.extend([if_small(low), if_small(high), if_small(difference), whole(condition)]);
        }
        // The union is no root: as one search it would not interleave the outputs' variables.
        let roots: Vec<Literal> = goals.iter().map(|goal| goal.literal).collect();
        goals.push(whole(any_condition));
        let job = Job { terms: &terms, goals: &goals, roots: &roots, shared: &miter.fault_free };
        let built = goals.iter().zip(builder.build(&job));
        let diagrams = built.filter_map(|(goal, diagram)| Some((goal.literal, Arc::new(diagram?)))).collect();
        Self { model, fault, terms, miter, any_condition, diagrams }
    }

    pub(super) fn answer(mut self, inputs: Arc<Inputs>, line_name: String) -> Difference {
        let line = self.readable(self.miter.line, []);
        let line_unknown = self.readable(self.miter.line_unknown, []);
        let constraint = self.readable(self.miter.constraint, []);
        let excitation = match line_unknown {
            Literal::FALSE => line.negated_if(self.fault.stuck_at()),
            _ => self.readable(self.miter.excitation, []),
        };
        let activation = self.terms.and(excitation, constraint);
        let observations = self.miter.observations.clone();
        let forms: Vec<Observation> =
            observations.iter().map(|each| self.readable_forms(each, activation)).collect();
        let difference = self.terms.any(&forms.iter().map(|form| form.difference).collect::<Vec<_>>());
        let difference = shortest(&mut self.terms, [difference]);
        let condition = self.terms.and(activation, difference);
        let condition = self.readable(self.any_condition, [condition]);
        let (testability, known_tests) = self.verdict();

        let mut conditions = observations.iter().map(|each| each.condition).chain([self.any_condition]);
        let exact = conditions.all(|condition| self.diagrams.contains_key(&condition));

        let context = Arc::new(Context { terms: self.terms, inputs, line: line_name.clone() });
        let formula = |literal| Formula { context: context.clone(), literal };
        let unless = |trivial: Literal, literal: Literal| (literal != trivial).then(|| formula(literal));
        let zero = Arc::new(Diagram::zero());
        let no_tests = (testability.is_testable() == Some(false)).then_some(&zero);
        let detection = |structure: Literal, [difference, condition]: [Literal; 2], at: &[Observation]| {
            let tests = self.diagrams.get(&structure).or(no_tests);
            let probe = |each: &Observation| Probe {
                column: each.column,
                condition: each.condition,
                good: each.cofactors[usize::from(!self.fault.stuck_at())],
            };
            Detection {
                difference: formula(difference),
                condition: formula(condition),
                share: tests.map(|tests| tests.share()),
                tests: tests.unwrap_or(&zero).clone(),
                probes: at.iter().map(probe).collect(),
            }
        };
        let output = |(structure, form): (&Observation, &Observation)| OutputDifference {
            column: form.column,
            function: formula(form.function),
            unknown: unless(Literal::FALSE, form.unknown),
            cofactors: form.cofactors.map(formula),
            detection: detection(structure.condition, [form.difference, form.condition], &[*structure]),
        };
        let mut answer = Difference {
            outputs: observations.iter().zip(&forms).map(output).collect(),
            any_output: detection(self.any_condition, [difference, condition], &observations),
            exact,
            line: formula(line),
            line_unknown: unless(Literal::FALSE, line_unknown),
            constraint: unless(Literal::TRUE, constraint),
            unreached: self.miter.unreached,
            line_name,
            testability,
            is_blocked: false,
        };
        if let Some(tests) = known_tests {
            share_one_test(&mut answer, tests);
        }
        answer
    }

    /// The best form of `structure`, given its BDD and `others` that are the same function.
    fn readable<const N: usize>(&mut self, structure: Literal, others: [Literal; N]) -> Literal {
        let small = self.diagrams.get(&structure).filter(|diagram| diagram.size() <= MOST_READABLE_NODES);
        let from_diagram = small.map(|diagram| diagram.to_term(&mut self.terms));
        shortest(&mut self.terms, others.into_iter().chain([structure]).chain(from_diagram))
    }

    /// `activation` is all that a test needs besides the difference.
    fn readable_forms(&mut self, structure: &Observation, activation: Literal) -> Observation {
        let [low, high] = structure.cofactors.map(|cofactor| self.readable(cofactor, []));
        let unknown = self.readable(structure.unknown, []);
        let difference =
            if unknown == Literal::FALSE { self.terms.xor(low, high) } else { structure.difference };
        let difference = self.readable(structure.difference, [difference]);
        let condition = self.terms.and(activation, difference);
        let expansion = self.terms.choose(self.miter.cut, high, low);
        Observation {
            column: structure.column,
            function: shortest(&mut self.terms, [structure.function, expansion]),
            unknown,
            cofactors: [low, high],
            condition: self.readable(structure.condition, [condition]),
            difference,
        }
    }

    /// `None` for a function whose BDD was not kept.
    fn is_zero(&self, literal: Literal) -> Option<bool> {
        self.diagrams.get(&literal).map(|diagram| diagram.root() == ZERO)
    }

    fn search(&self, fault: Fault) -> Answer<Vec<Value>> {
        let columns: Vec<usize> = self.miter.observations.iter().map(|each| each.column).collect();
        find_test(self.model, fault, Some(&columns))
    }

    /// Whether there is a test, and some tests if their BDD is not complete.
    fn verdict(&self) -> (Testability, Option<Arc<Diagram>>) {
        let observations = &self.miter.observations;
        match self.is_zero(self.any_condition) {
            Some(false) => return (Testability::Testable, None),
            None if !observations.is_empty() => {}
            _ => return (self.reason(), None),
        }
        if let Some(done) = observations.iter().find(|each| self.is_zero(each.condition) == Some(false)) {
            return (Testability::Testable, self.diagrams.get(&done.condition).cloned());
        }
        match self.search(self.fault) {
            Answer::Test(cube) => (Testability::Testable, Some(Diagram::of_cube(&cube).into())),
            Answer::Aborted => (Testability::Unknown, None),
            Answer::Untestable => (self.reason(), None),
        }
    }

    /// Why a fault that has no test has none.
    fn reason(&self) -> Testability {
        let is_excitable = self.is_zero(self.miter.excitation).map(|is_zero| !is_zero);
        let is_exact = self.diagrams.contains_key(&self.any_condition);
        let is_constrained = self.miter.constraint != Literal::TRUE;
        if is_excitable == Some(false) {
            Testability::NotExcitable
        } else if self.miter.observations.iter().all(|each| self.is_zero(each.difference) == Some(true)) {
            Testability::NotObservable
        } else if is_exact {
            if is_constrained { Testability::NotUnderConstraint } else { Testability::NotBothAtOnce }
        } else if is_constrained || self.miter.line_unknown != Literal::FALSE {
            Testability::Untestable
        } else {
            // With no test for this fault, the line is observable only if its opposite has one.
            match self.search(Fault::new(self.fault.line(), !self.fault.stuck_at())) {
                Answer::Untestable => Testability::NotObservable,
                Answer::Test(_) if is_excitable.is_some() => Testability::NotBothAtOnce,
                _ => Testability::Untestable,
            }
        }
    }
}

/// Gives an inexact answer one of `tests`, also at each uncounted output where that shows the fault.
fn share_one_test(answer: &mut Difference, tests: Arc<Diagram>) {
    answer.any_output.tests = tests;
    let Some(cube) = answer.any_output.cubes().next() else { return };
    let test = Arc::new(Diagram::of_cube(&cube.inputs));
    for output in answer.outputs.iter_mut().filter(|output| output.detection.share.is_none()) {
        if cube.good_outputs.binary_search_by_key(&output.column, |&(column, _)| column).is_ok() {
            output.detection.tests = test.clone();
        }
    }
}
