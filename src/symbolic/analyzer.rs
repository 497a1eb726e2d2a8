//! Turns a fault and the names of outputs into a question, and keeps what questions share.

use std::fmt;
use std::sync::Arc;

use super::answer::Difference;
use super::bdd::Builder;
use super::inputs::{Inputs, split_bit};
use super::miter::Question;
use super::query::Query;
use crate::atpg::{Answer, find_test};
use crate::coverage::kept_requirements;
use crate::diagnostic::{Code, Diagnostic, Error, nearest, quoted, quoted_list};
use crate::fault::{Fault, FaultModel};
use crate::logic::GateKind;
use crate::view::{Model, NodeId, SECOND_CYCLE, Site};

/// The steps of BDD work that one question may take: a few seconds' worth.
pub(crate) const DEFAULT_BUDGET: usize = 20_000_000;

/// Answers questions about the faults of one netlist.
///
/// It keeps the BDDs of the fault-free circuit and their variable order from one question to the
/// next. So the way that the tests fall into cubes can depend on the questions asked before.
pub struct Analyzer<'a> {
    model: &'a FaultModel<'a>,
    inputs: Arc<Inputs>,
    requirements: Vec<NodeId>,
    builder: Builder,
}

impl<'a> Analyzer<'a> {
    /// Builds no BDD until a question needs it.
    pub fn new(model: &'a FaultModel<'a>) -> Self {
        Self::with_budget(model, DEFAULT_BUDGET)
    }

    /// Gives each question `steps` of BDD work.
    pub(crate) fn with_budget(model: &'a FaultModel<'a>, steps: usize) -> Self {
        let builder = Builder::new(model.graph().node_count(), steps);
        Self {
            model,
            inputs: Arc::new(Inputs::of(model.view())),
            requirements: kept_requirements(model),
            builder,
        }
    }

    /// The difference and the tests of a fault of the analyzer's model, at every output.
    pub fn difference(&mut self, fault: Fault) -> Difference {
        let columns: Vec<usize> = (0..self.model.view().output_names().len()).collect();
        self.answer(fault, &columns)
    }

    /// Like [`Self::difference`], as if the netlist had only the named outputs. The name of a bus
    /// stands for all its bits.
    ///
    /// # Errors
    /// A name is not that of an output.
    pub fn difference_at(&mut self, fault: Fault, outputs: &[impl AsRef<str>]) -> Result<Difference, Error> {
        let mut columns = Vec::new();
        for name in outputs {
            columns.extend(self.columns(name.as_ref())?);
        }
        columns.sort_unstable();
        columns.dedup();
        Ok(self.answer(fault, &columns))
    }

    fn answer(&mut self, fault: Fault, columns: &[usize]) -> Difference {
        let injection = self.model.injection(fault);
        let (line_name, line_variable) = self.line_variable(fault, injection.map(|injection| injection.site));
        let question = Question { injection, columns, requirements: &self.requirements, line_variable };
        let query = Query::new(self.model, &mut self.builder, fault, question);
        let mut answer = query.answer(self.inputs.clone(), line_name);
        answer.is_blocked =
            answer.testability.is_testable() == Some(false) && self.is_blocked(fault, columns);
        answer
    }

    /// Of a fault that has no test at `columns`.
    fn is_blocked(&self, fault: Fault, columns: &[usize]) -> bool {
        let view = self.model.view();
        let chosen = Some(columns).filter(|columns| columns.len() < view.output_names().len());
        view.can_block()
            && !matches!(find_test(&FaultModel::of(view.opened()), fault, chosen), Answer::Untestable)
    }

    /// The name and the number of the variable that stands for the line: its input column, if it is
    /// one. A flip-flop's state or an `inout` port has the name of a net, but need not be the same line.
    fn line_variable(&self, fault: Fault, site: Option<Site>) -> (String, u32) {
        let names = &self.inputs.names;
        let mut name = self.model.line_name(self.model.line(fault.line()));
        if self.model.view().model() == Model::Transition {
            name.push_str(SECOND_CYCLE);
        }
        if let Some(column) = names.iter().position(|each| *each == name)
            && let Some(Site::Node(node)) = site
            && self.is_only_way_from(NodeId::new(column), node)
        {
            return (name, column as u32);
        }
        while names.contains(&name) {
            name.push('_');
        }
        (name, names.len() as u32)
    }

    /// Whether nothing reads `input` other than through `node`, which passes it on unchanged.
    fn is_only_way_from(&self, input: NodeId, node: NodeId) -> bool {
        let graph = self.model.graph();
        match *graph.fanouts(input) {
            [] => true,
            [reader] if reader == node => graph.kind(node) == Some(GateKind::Buf),
            _ => input == node,
        }
    }

    /// Finds an output by its own name or by any name of the net that it carries, or the bits of a bus.
    fn columns(&self, name: &str) -> Result<Vec<usize>, Diagnostic> {
        let view = self.model.view();
        let names = view.output_names();
        let net = view.netlist().find_net(name);
        let by_net = || {
            let readers = view.graph().fanouts(view.node_of(net?)?);
            readers.iter().find_map(|&reader| view.graph().output_column(reader))
        };
        if let Some(column) = names.iter().position(|each| each == name).or_else(by_net) {
            return Ok(vec![column]);
        }
        let is_bit = |&column: &usize| split_bit(&names[column]).is_some_and(|(bus, _)| bus == name);
        let bits: Vec<usize> = (0..names.len()).filter(is_bit).collect();
        if !bits.is_empty() {
            return Ok(bits);
        }
        let message = match net {
            Some(_) => format!("the net {} is not an output", quoted(name)),
            None => format!("there is no output {}", quoted(name)),
        };
        let help = match &nearest(name, names, 3)[..] {
            [] => format!("the outputs are {}", quoted_list(names, "and")),
            near => format!("did you mean {}?", quoted_list(near, "or")),
        };
        Err(Diagnostic::new(Code::UnknownName, message).help(help))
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
