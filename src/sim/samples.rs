//! Views of small circuits, and all their vectors, for property tests against exhaustive simulation.

use super::plain::evaluate;
use crate::fault::FaultModel;
use crate::logic::Value;
use crate::netlist::Netlist;
use crate::view::{Fixed, Hold, Model, NodeId, Settings, View};

/// Ideal scan, in which the seed chooses the fault model, and whether an input or a flip-flop is held.
pub(crate) fn model(netlist: &Netlist, seed: u64) -> FaultModel<'_> {
    let design = netlist.design();
    let value = [Value::Zero, Value::One, Value::X][seed as usize % 3];
    let hold = match (seed % 5, design.flip_flops().first()) {
        (0, Some(&id)) => Some(Hold { net: design.outputs_of(id)[0], flip_flop: Some(id), value }),
        (0 | 1, _) => design.primary_inputs().last().map(|&net| Hold { net, flip_flop: None, value }),
        _ => None,
    };
    let model = if seed % 4 < 2 { Model::StuckAt } else { Model::Transition };
    let settings =
        Settings { holds: Vec::from_iter(hold), model, at_speed_pins: seed % 4 == 3, ..Settings::default() };
    FaultModel::of(View::ideal_scan_with(netlist, settings))
}

/// Every vector that respects the view's fixed columns.
pub(crate) fn vectors(view: &View<'_>) -> Vec<Vec<Value>> {
    let mut vectors = vec![Vec::new()];
    for column in 0..view.graph().input_count() {
        let fixed = view.fixed_columns().iter().find(|&&(at, _)| at == column).map(|&(_, fixed)| fixed);
        let extend = |vector: &Vec<Value>| {
            let values = match fixed {
                None => vec![Value::Zero, Value::One],
                Some(Fixed::Value(value)) => vec![value],
                Some(Fixed::SameAs(earlier)) => vec![vector[earlier]],
            };
            values.into_iter().map(|value| [&vector[..], &[value]].concat()).collect::<Vec<_>>()
        };
        vectors = vectors.iter().flat_map(extend).collect();
    }
    vectors
}

pub(crate) fn meets(view: &View<'_>, vector: &[Value], requirements: &[NodeId]) -> bool {
    let good = evaluate(view.graph(), vector, &[]);
    requirements.iter().all(|node| good[node.index()] == Value::One)
}

/// The requirements that are kept: each that some vector meets together with those kept before it.
pub(crate) fn kept_requirements(view: &View<'_>) -> Vec<NodeId> {
    let vectors = vectors(view);
    let mut kept = Vec::new();
    for &node in view.graph().requirements() {
        kept.push(node);
        if !vectors.iter().any(|vector| meets(view, vector, &kept)) {
            kept.pop();
        }
    }
    kept
}
