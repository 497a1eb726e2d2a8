//! What ties a saved run to its netlist, view and fault model.
//!
//! A saved proof is taken on trust, so the fingerprint covers all that a proof rests on: the view's
//! graph, its requirements and fixed columns, and how each fault acts in it. Comments, layout and file
//! names are no part of it.

use xxhash_rust::xxh3::Xxh3;

use crate::fault::FaultModel;
use crate::netlist::Design;
use crate::view::{Fixed, Model};

/// A digest of a netlist, a view and a fault model, by which a [`SavedRun`](crate::SavedRun) knows its own.
#[derive(Clone, Debug)]
pub struct Fingerprint {
    /// Only for messages.
    pub(super) circuit: String,
    pub(super) model: &'static str,
    pub(super) netlist: String,
    pub(super) view: String,
    pub(super) columns: usize,
    pub(super) faults: usize,
}

impl Fingerprint {
    /// It takes about as long as making the model did.
    pub fn of(model: &FaultModel<'_>) -> Self {
        Self {
            circuit: model.netlist().name().replace(char::is_control, " "),
            model: match model.view().model() {
                Model::StuckAt => "stuck-at",
                Model::Transition => "transition",
            },
            netlist: of_design(model.netlist().design()),
            view: of_view(model),
            columns: model.graph().input_count(),
            faults: model.faults().len(),
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        (self.model, &self.netlist, &self.view) == (other.model, &other.netlist, &other.view)
    }
}

/// Unlike `std::hash`, it gives the same on every machine and with every compiler.
#[derive(Default)]
struct Digest(Xxh3);

impl Digest {
    fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) {
        for number in numbers.into_iter().map(|number| number as u64).chain([u64::MAX]) {
            self.0.update(&number.to_le_bytes());
        }
    }

    fn word(&mut self, word: &str) {
        self.0.update(word.as_bytes());
        self.0.update(&[0]);
    }

    fn finish(&self) -> String {
        format!("{:032x}", self.0.digest128())
    }
}

pub(super) fn checksum(bytes: &[u8]) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(bytes))
}

fn of_design(design: &Design) -> String {
    let mut digest = Digest::default();
    for net in design.nets() {
        digest.word(design.net_name(net));
    }
    digest.numbers(design.primary_inputs().iter().map(|net| net.index()));
    digest.numbers(design.primary_outputs().iter().map(|output| output.net.index()));
    for id in design.element_ids() {
        digest.word(design.kind_name(design.kind_of(id)));
        digest.numbers(design.inputs_of(id).iter().map(|net| net.index()));
        digest.numbers(design.outputs_of(id).iter().map(|net| net.index()));
    }
    digest.finish()
}

fn of_view(model: &FaultModel<'_>) -> String {
    let mut digest = Digest::default();
    add_view(&mut digest, model);
    // That a fault is untestable, and not just blocked, is proved in the opened view.
    if model.view().can_block() {
        add_view(&mut digest, &FaultModel::of(model.view().opened()));
    }
    digest.finish()
}

fn add_view(digest: &mut Digest, model: &FaultModel<'_>) {
    let graph = model.graph();
    for node in graph.nodes() {
        digest.word(graph.kind(node).map_or("", |kind| kind.name()));
        digest.numbers(graph.fanins(node).iter().map(|fanin| fanin.index()));
    }
    digest.numbers(graph.outputs().map(|output| output.index()));
    digest.numbers(graph.requirements().iter().map(|node| node.index()));
    for &(column, fixed) in model.view().fixed_columns() {
        digest.numbers([column]);
        match fixed {
            Fixed::Value(value) => digest.word(&value.to_string()),
            Fixed::SameAs(earlier) => digest.numbers([earlier]),
        }
    }
    for fault in model.faults() {
        digest.numbers(model.injection(fault).into_iter().flat_map(|injection| {
            let condition =
                injection.condition.into_iter().flat_map(|each| [each.node.index(), each.value.into()]);
            [graph.site_index(injection.site), injection.stuck_at.into()].into_iter().chain(condition)
        }));
    }
}
