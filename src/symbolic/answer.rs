//! What there is to say about one fault.

use std::sync::Arc;

use num_bigint::BigUint;

use super::bdd::{Diagram, ONE, Share, ZERO};
use super::cubes::{Cube, Cubes, Probe};
use super::formula::Formula;
use crate::text::dot_label;

/// The Boolean difference of a fault's line, at each output and at all of them together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The name that stands for the line in [`OutputDifference::function`].
    pub line_name: String,
    /// The line as a function of the inputs. Like every formula here, it is true where the value is 1.
    pub line: Formula,
    /// True where the line is X, if it may be.
    pub line_unknown: Option<Formula>,
    /// What a test must meet besides exciting and observing the fault, if anything: it launches the
    /// transition, and lets no drivers fight.
    pub constraint: Option<Formula>,
    /// The outputs that the line has a path to, in the netlist's order.
    pub outputs: Vec<OutputDifference>,
    /// The columns of the outputs that it has no path to.
    pub unreached: Vec<usize>,
    /// Detection at one or more of [`Self::outputs`].
    pub any_output: Detection,
    /// Whether the fault has a test.
    pub testability: Testability,
    /// Whether a fault with no test is not proved to lack one even if every unknown and held value
    /// could be chosen, and every hidden point seen. If false, such a fault is untestable.
    pub is_blocked: bool,
    /// Whether the BDDs fitted the budget. If not, the formulas still hold and a SAT solver gives
    /// the verdict and one test, but some counts are missing.
    pub exact: bool,
}

impl Difference {
    /// The variable that each column of a cube is.
    #[cfg(feature = "cli")]
    pub(crate) fn input_names(&self) -> &[String] {
        &self.line.context.inputs.names
    }
}

/// How one output depends on the line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OutputDifference {
    /// Its index in [`Netlist::output_names`](crate::Netlist::output_names).
    pub column: usize,
    /// The output as a function of the inputs and the line.
    pub function: Formula,
    /// True where that is X, if it may be.
    pub unknown: Option<Formula>,
    /// The output with the line held at 0, and at 1.
    pub cofactors: [Formula; 2],
    /// Detection at this output.
    pub detection: Detection,
}

/// Whether a fault has a test and, if it has none, why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Testability {
    /// Some vector detects the fault.
    Testable,
    /// The line never has the opposite of the value that it is stuck at.
    NotExcitable,
    /// No vector lets a change of the line reach an output.
    NotObservable,
    /// The fault can be excited, and the line can be observed, but never by the same vector.
    NotBothAtOnce,
    /// It is proved that there is no test, but the budget ran out before the cause was found.
    Untestable,
    /// Both the BDDs and the SAT solver ran out of budget.
    Unknown,
    /// The fault can be excited, and the line can be observed, but never by a vector that does both
    /// and meets [`Difference::constraint`].
    NotUnderConstraint,
}

impl Testability {
    /// Whether the fault has a test, if that is known.
    pub fn is_testable(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::Testable)
    }
}

/// The vectors that detect a fault at one output, or at any of several.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Detection {
    /// True where changing the line changes the output from one known value to the other.
    pub difference: Formula,
    /// True on the tests: the difference and any constraint hold, and the line is opposite to its stuck value.
    pub condition: Formula,
    /// The share of all vectors that are tests, if they are counted. It is kept as a fraction,
    /// because the count has a bit for each input of the netlist.
    pub(super) share: Option<Share>,
    /// All the tests if they are counted, or else those that are known.
    pub(super) tests: Arc<Diagram>,
    pub(super) probes: Vec<Probe>,
}

impl Detection {
    /// The number of columns that a test can choose. The tests are counted among their vectors.
    pub(crate) fn free_columns(&self) -> usize {
        self.condition.context.inputs.free_count()
    }

    /// The number of tests among all vectors, or `None` if the budget ran out.
    pub fn test_count(&self) -> Option<BigUint> {
        let Share { numerator, halvings } = self.share.as_ref()?;
        Some(numerator << (self.free_columns() - halvings))
    }

    /// The chance that a random vector is a test, or `None` if the budget ran out.
    pub fn probability(&self) -> Option<f64> {
        let Share { numerator, halvings } = self.share.as_ref()?;
        let dropped_bits = numerator.bits().saturating_sub(64);
        let leading = (numerator >> dropped_bits).iter_u64_digits().next().unwrap_or(0);
        Some(leading as f64 * (dropped_bits as f64 - *halvings as f64).exp2())
    }

    /// Disjoint cubes that together hold all the tests, each of which detects the fault in
    /// three-valued simulation. There can be very many. If the budget ran out there is one at most.
    pub fn cubes(&self) -> impl Iterator<Item = Cube> {
        let context = &self.condition.context;
        let probes = if self.tests.root() == ZERO { &[] } else { &self.probes[..] };
        let most = if self.share.is_some() { usize::MAX } else { 1 };
        Cubes::new(&context.terms, &self.tests, probes, &context.inputs).take(most)
    }

    /// The BDD of [`Self::condition`] in Graphviz's DOT language, or `None` if the budget ran out.
    /// A dashed edge is taken when its variable is 0.
    pub fn to_dot(&self) -> Option<String> {
        self.share.as_ref()?;
        let mut text = String::from("digraph bdd {\n");
        for (node, (variable, [low, high])) in self.tests.decisions().rev() {
            let label = dot_label(self.condition.context.name(variable));
            put!(text, "  n{node} [label=\"{label}\"];");
            put!(text, "  n{node} -> n{low} [style=dashed];\n  n{node} -> n{high};");
        }
        for terminal in [ZERO, ONE] {
            if self.tests.size() > 0 || self.tests.root() == terminal {
                put!(text, "  n{terminal} [label=\"{terminal}\", shape=box];");
            }
        }
        Some(text + "}\n")
    }
}
