//! From a view's graph and some faults to a kernel and its targets.

use super::build::{Plan, build};
use super::circuit::Kernel;
use super::dual_rail::DualRail;
use super::literal::Lit;
use super::target::TargetList;
use crate::fault::{Fault, FaultModel};
use crate::logic::GateKind;
use crate::view::{Graph, Injection, NodeId};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape<'a> {
    /// The output columns that count, if not all do.
    pub(crate) outputs: Option<&'a [usize]>,
    /// Nodes that must be 1 in the good circuit for a pattern to detect anything.
    pub(crate) requirements: &'a [NodeId],
    /// Gives every buffer and inverter a node, so that a trace can name each net.
    pub(crate) keep_buffers: bool,
}

impl Kernel {
    /// A kernel for the good circuit alone.
    pub(crate) fn new(graph: &Graph, shape: Shape<'_>) -> Self {
        lower(graph, Vec::new(), shape).0
    }

    pub(crate) fn with_targets(
        model: &FaultModel<'_>,
        faults: &[Fault],
        shape: Shape<'_>,
    ) -> (Self, TargetList) {
        lower(model.graph(), faults.iter().map(|&fault| model.injection(fault)).collect(), shape)
    }
}

fn lower(graph: &Graph, injections: Vec<Option<Injection>>, shape: Shape<'_>) -> (Kernel, TargetList) {
    let mut outputs: Vec<NodeId> = graph.outputs().collect();
    if let Some(columns) = shape.outputs {
        outputs = columns.iter().map(|&column| outputs[column]).collect();
    }
    let has_unknown = graph.nodes().any(|node| graph.kind(node) == Some(GateKind::Unknown));
    if has_unknown || !shape.requirements.is_empty() {
        return lower_dual_rail(graph, &outputs, injections, shape);
    }
    let plan = Plan {
        graph,
        roles: &[],
        outputs: &outputs,
        injections: &injections,
        requirement: None,
        keep_buffers: shape.keep_buffers,
    };
    build(&plan)
}

fn lower_dual_rail(
    graph: &Graph,
    outputs: &[NodeId],
    mut injections: Vec<Option<Injection>>,
    shape: Shape<'_>,
) -> (Kernel, TargetList) {
    let mut encoding = DualRail::new(graph);
    let outputs: Vec<NodeId> = outputs.iter().filter_map(|&output| encoding.observe(output)).collect();
    let is_observable = encoding.observable(&outputs);
    for injection in &mut injections {
        let encoded = injection.and_then(|injection| encoding.injection(injection));
        *injection = encoded.filter(|injection| is_observable[injection.site.node().index()]);
    }
    let requirements: Vec<_> = shape.requirements.iter().map(|&node| encoding.requirement(node)).collect();
    let requirement = (!requirements.is_empty()).then(|| encoding.conjunction(requirements.clone()));
    let DualRail { graph, roles, rails, .. } = &encoding;
    let plan = Plan {
        graph,
        roles,
        outputs: &outputs,
        injections: &injections,
        requirement,
        keep_buffers: shape.keep_buffers,
    };
    let (mut kernel, targets) = build(&plan);

    let encoded = std::mem::take(&mut kernel.literals);
    let literal = |node: NodeId| encoded[node.index()];
    for requirement in requirements {
        kernel.requirements.extend(literal(requirement.node).map(|lit| lit.inverted_if(!requirement.value)));
    }
    for rails in rails {
        let known = rails.and_then(|rails| rails.known.map_or(Some(Lit::TRUE), literal));
        kernel.literals.push(rails.filter(|_| known.is_some()).and_then(|rails| literal(rails.value)));
        kernel.known.push(known.unwrap_or(Lit::TRUE));
    }
    (kernel, targets)
}
