//! Boolean difference: exact symbolic answers about one fault.
//!
//! For a line `g` and an output `F`, the difference `dF/dg = F(g=0) ^ F(g=1)` is true where `F`
//! depends on `g`. The tests of `g` stuck at 0 are the vectors of `g & dF/dg`, and those of `g`
//! stuck at 1 are the vectors of `~g & dF/dg`.
//!
//! ```
//! use stuckat::symbolic::Analyzer;
//! use stuckat::{CompileOptions, FaultModel, Source, compile};
//!
//! let text = "INPUT(x)\nINPUT(y)\nINPUT(z)\nOUTPUT(f)\n\
//!             n = NOT(y)\nv = AND(x, y)\nw = AND(n, z)\nf = OR(v, w)\n";
//! let netlist = compile([Source::new("mux.bench", text)], CompileOptions::default())?;
//! let model = FaultModel::new(&netlist);
//! let answer = Analyzer::new(&model).difference(model.find_fault("y/0")?);
//! assert_eq!(answer.any_output.difference.to_string(), "x ^ z");
//! assert_eq!(answer.any_output.test_count(), Some(2u32.into()));
//! # Ok::<(), stuckat::Error>(())
//! ```

mod answer;
mod bdd;
mod cubes;
mod formula;
mod inputs;
mod listing;
mod miter;
mod query;
mod simplify;
mod terms;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

pub use boolean_expression::Expr;
pub use num_bigint::BigUint;

pub use answer::{Detection, Difference, OutputDifference, Testability};
pub use cubes::Cube;
pub use formula::{Expression, Formula};

use crate::diagnostic::{Code, Diagnostic, Error, nearest, quoted, quoted_list};
use crate::fault::{Fault, FaultModel};
use bdd::Builder;
use inputs::Inputs;
use query::Query;

/// The steps of BDD work that one question may take: a few seconds' worth.
pub(crate) const DEFAULT_BUDGET: usize = 20_000_000;

/// Answers questions about the faults of one netlist.
///
/// It keeps the BDDs of the fault-free circuit and their variable order from one question to the
/// next. So the way that the tests fall into cubes can depend on the questions asked before.
pub struct Analyzer<'a> {
    model: &'a FaultModel<'a>,
    inputs: Arc<Inputs>,
    builder: Builder,
}

impl<'a> Analyzer<'a> {
    /// Builds no BDD until a question needs it.
    pub fn new(model: &'a FaultModel<'a>) -> Self {
        Self::with_budget(model, DEFAULT_BUDGET)
    }

    /// Gives each question `steps` of BDD work.
    pub(crate) fn with_budget(model: &'a FaultModel<'a>, steps: usize) -> Self {
        let netlist = model.netlist();
        let builder = Builder::new(model.graph().node_count(), steps);
        Self { model, inputs: Arc::new(Inputs::of(netlist)), builder }
    }

    /// The difference and the tests of a fault of the analyzer's model, at every output.
    pub fn difference(&mut self, fault: Fault) -> Difference {
        let columns: Vec<usize> = (0..self.model.view().output_names().len()).collect();
        self.answer(fault, &columns)
    }

    /// Like [`Self::difference`], as if the netlist had only the named outputs.
    ///
    /// # Errors
    /// A name is not that of an output.
    pub fn difference_at(&mut self, fault: Fault, outputs: &[impl AsRef<str>]) -> Result<Difference, Error> {
        let mut columns =
            outputs.iter().map(|name| self.column(name.as_ref())).collect::<Result<Vec<_>, _>>()?;
        columns.sort_unstable();
        columns.dedup();
        Ok(self.answer(fault, &columns))
    }

    fn answer(&mut self, fault: Fault, columns: &[usize]) -> Difference {
        Query::new(self.model, &mut self.builder, fault, columns).answer(self.inputs.clone())
    }

    /// Finds an output by its own name, or by any name of the net that it carries.
    fn column(&self, name: &str) -> Result<usize, Diagnostic> {
        let netlist = self.model.netlist();
        let (names, graph, net) =
            (self.model.view().output_names(), self.model.graph(), netlist.find_net(name));
        let by_net = || {
            let node = self.model.view().node_of(net?)?;
            graph.fanouts(node).iter().find_map(|&reader| graph.output_column(reader))
        };
        names.iter().position(|each| each == name).or_else(by_net).ok_or_else(|| {
            let message = match net {
                Some(_) => format!("the net {} is not an output", quoted(name)),
                None => format!("there is no output {}", quoted(name)),
            };
            let help = match &nearest(name, names, 3)[..] {
                [] => format!("the outputs are {}", quoted_list(names, "and")),
                near => format!("did you mean {}?", quoted_list(near, "or")),
            };
            Diagnostic::new(Code::UnknownName, message).help(help)
        })
    }
}

impl fmt::Debug for Analyzer<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Analyzer")
            .field("netlist", &self.model.netlist().name())
            .finish_non_exhaustive()
    }
}
