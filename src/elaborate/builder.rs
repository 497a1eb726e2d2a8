//! Builds a flat design for any front end.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Code, Log, quoted};
use crate::logic::GateKind;
use crate::netlist::{CellType, CellTypeId, Design, Driver, Element, ElementId, ElementKind, NetId, ScopeId};
use crate::source::Span;

/// Add nets to `design` directly, and ports and elements through the builder.
pub(crate) struct Builder {
    pub(crate) design: Design,
    pub(crate) log: Log,
    /// Nets that an error already reported may have left without a driver.
    pub(super) excused: FxHashSet<NetId>,
    /// So much is missing that any net may be without its driver.
    pub(super) is_incomplete: bool,
    /// Where each primary input is declared.
    pub(super) input_spans: Vec<Span>,
    /// Where each primary output is declared.
    pub(super) output_spans: Vec<Span>,
    /// The cell types whose instances may drive a net in parallel.
    pub(super) library_cells: FxHashSet<CellTypeId>,
    cell_types: FxHashMap<CellType, CellTypeId>,
}

impl Builder {
    /// `log` holds the files that the spans will point into.
    pub(crate) fn new(name: &str, log: Log) -> Self {
        Self {
            design: Design::new(name),
            log,
            excused: FxHashSet::default(),
            is_incomplete: false,
            input_spans: Vec::new(),
            output_spans: Vec::new(),
            library_cells: FxHashSet::default(),
            cell_types: FxHashMap::default(),
        }
    }

    /// The id of a cell type, which is added only once.
    pub(crate) fn cell_type(&mut self, cell: CellType) -> CellTypeId {
        *self.cell_types.entry(cell).or_insert_with_key(|cell| self.design.add_cell_type(cell.clone()))
    }

    pub(crate) fn add_input(&mut self, net: NetId, span: Span) {
        if self.design.drivers(net).any(|driver| driver == Driver::PrimaryInput) {
            let message = format!("input {} is declared twice", quoted(self.design.net_name(net)));
            self.log
                .report(Code::Repeated, span, message)
                .label("this one is ignored")
                .also(self.design.net_span(net), "first declared here");
            return;
        }
        self.design.set_net_span(net, span);
        self.design.add_input(net);
        self.input_spans.push(span);
    }

    pub(crate) fn add_output(&mut self, name: &str, net: NetId, span: Span) {
        self.design.add_output(name, net);
        self.output_spans.push(span);
    }

    /// Returns `None` for an exact repeat of a gate without a name, which is left out.
    pub(crate) fn add_element(&mut self, element: Element<'_>) -> Option<ElementId> {
        if let Some(&net) = element.outputs.first()
            && let Some(Driver::Element(id)) = self.design.driver(net)
            && let first = self.design.element(id)
            && (first.kind, first.name, first.inputs, first.outputs)
                == (element.kind, element.name, element.inputs, element.outputs)
        {
            let message = format!("the gate that drives {} is repeated", quoted(self.design.net_name(net)));
            self.log
                .report(Code::Repeated, element.span, message)
                .label("this one is ignored")
                .also(first.span, "first given here");
            return None;
        }
        Some(self.design.add_element(element))
    }

    /// Where `statement` names `net`, or all of it if it does not. The IR keeps no span for
    /// each pin, as only a report needs one.
    pub(super) fn mention(&self, net: NetId, statement: Span) -> Span {
        let (text, full) = (self.log.sources.text(statement), self.design.net_name(net));
        let local = full.rsplit('.').next().unwrap_or(full);
        let is_inside_name = |each: char| each.is_alphanumeric() || "_$.".contains(each);
        let find = |name: &str| {
            let mut matches = text.match_indices(name).map(|(at, _)| (at, at + name.len()));
            matches.find(|&(start, end)| {
                !text[..start].ends_with(is_inside_name) && !text[end..].starts_with(is_inside_name)
            })
        };
        match find(full).or_else(|| find(local)).filter(|(start, end)| start < end) {
            Some((start, end)) => Span::new(statement.start + start as u32, statement.start + end as u32),
            None => statement,
        }
    }

    pub(super) fn make_undriven_nets_unknown(&mut self) {
        for net in self.design.nets() {
            if self.design.driver(net).is_none() {
                self.design.add_element(Element {
                    kind: ElementKind::Gate(GateKind::Unknown),
                    name: "",
                    span: self.design.net_span(net),
                    scope: ScopeId::default(),
                    inputs: &[],
                    outputs: &[net],
                });
            }
        }
    }
}
