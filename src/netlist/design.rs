//! The circuit as its author wrote it: nets, elements and ports, in source order.

use rustc_hash::FxHashMap;

use super::cell::{CellType, CellUsage};
use super::paths::{Paths, Scope, ScopeId, ScopedName};
use crate::ids::{Rows, id_type};
use crate::logic::GateKind;
use crate::names::Names;
use crate::source::Span;

id_type!(NetId);
id_type!(
    /// A gate, cell or flip-flop, numbered in source order.
    ElementId
);
id_type!(CellTypeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ElementKind {
    Gate(GateKind),
    Cell(CellTypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Driver {
    PrimaryInput,
    Element(ElementId),
}

/// What a net does when its drivers disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wiring {
    /// They fight, and the value is X.
    #[default]
    Wire,
    And,
    Or,
}

/// A view of one gate, cell or flip-flop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Element<'a> {
    pub(crate) kind: ElementKind,
    /// The instance name with its path, or empty.
    pub(crate) name: &'a str,
    pub(crate) span: Span,
    pub(crate) scope: ScopeId,
    pub(crate) inputs: &'a [NetId],
    /// One net for a gate, and one for each output pin of a cell.
    pub(crate) outputs: &'a [NetId],
}

#[derive(Clone, Debug)]
pub(crate) struct PrimaryOutput {
    /// The port's name, which may be a second name of the net.
    pub(crate) name: String,
    pub(crate) net: NetId,
}

/// What a front end fills in. [`super::Netlist::new`] then freezes it.
#[derive(Debug)]
pub(crate) struct Design {
    net_names: Names,
    net_spans: Vec<Span>,
    drivers: Vec<Option<Driver>>,
    further_drivers: FxHashMap<NetId, Vec<Driver>>,
    wirings: FxHashMap<NetId, Wiring>,
    pub(crate) paths: Paths,
    alias_nets: Vec<NetId>,
    branch_names: Vec<(String, ElementId, usize)>,
    element_names: Names,
    elements: Vec<(ElementKind, Span, ScopeId)>,
    element_inputs: Rows<NetId>,
    element_outputs: Rows<NetId>,
    cell_types: Vec<(CellType, CellUsage)>,
    flip_flops: Vec<ElementId>,
    primary_inputs: Vec<NetId>,
    primary_outputs: Vec<PrimaryOutput>,
}

impl Design {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            net_names: Names::default(),
            net_spans: Vec::new(),
            drivers: Vec::new(),
            further_drivers: FxHashMap::default(),
            wirings: FxHashMap::default(),
            paths: Paths::new(name),
            alias_nets: Vec::new(),
            branch_names: Vec::new(),
            element_names: Names::default(),
            elements: Vec::new(),
            element_inputs: Rows::default(),
            element_outputs: Rows::default(),
            cell_types: Vec::new(),
            flip_flops: Vec::new(),
            primary_inputs: Vec::new(),
            primary_outputs: Vec::new(),
        }
    }

    /// The name must differ from every other net name and alias.
    pub(crate) fn add_net(&mut self, name: &str, span: Span) -> NetId {
        self.net_names.push(name);
        self.net_spans.push(span);
        self.drivers.push(None);
        NetId::new(self.drivers.len() - 1)
    }

    /// Moves a net's place from its first mention to where it is defined.
    pub(crate) fn set_net_span(&mut self, net: NetId, span: Span) {
        self.net_spans[net.index()] = span;
    }

    pub(crate) fn add_alias(&mut self, name: &str, net: NetId) {
        let alias = self.paths.add_top_name(name);
        self.add_scoped_alias(alias, net);
    }

    pub(crate) fn add_scoped_alias(&mut self, alias: ScopedName, net: NetId) {
        self.paths.add_alias(alias);
        self.alias_nets.push(net);
    }

    /// Gives the branch into an input pin a name of its own, which a fault may then use.
    pub(crate) fn name_branch(&mut self, name: &str, id: ElementId, pin: usize) {
        self.branch_names.push((name.to_owned(), id, pin));
    }

    pub(crate) fn add_input(&mut self, net: NetId) {
        self.add_driver(net, Driver::PrimaryInput);
        self.primary_inputs.push(net);
    }

    fn add_driver(&mut self, net: NetId, driver: Driver) {
        match &mut self.drivers[net.index()] {
            Some(_) => self.further_drivers.entry(net).or_default().push(driver),
            first => *first = Some(driver),
        }
    }

    pub(crate) fn set_wiring(&mut self, net: NetId, wiring: Wiring) {
        self.wirings.insert(net, wiring);
    }

    pub(crate) fn add_output(&mut self, name: &str, net: NetId) {
        self.primary_outputs.push(PrimaryOutput { name: name.to_owned(), net });
    }

    pub(crate) fn add_cell_type(&mut self, cell: CellType) -> CellTypeId {
        let usage = CellUsage::of(&cell);
        self.cell_types.push((cell, usage));
        CellTypeId::new(self.cell_types.len() - 1)
    }

    pub(crate) fn add_scope(&mut self, scope: Scope) -> ScopeId {
        let instance = self.paths.add_top_name(&scope.path);
        let module = self.paths.add_local_name(&scope.module);
        self.paths.add_scope(instance, module)
    }

    /// Whether a net may have a second driver is for the front end to say.
    pub(crate) fn add_element(&mut self, element: Element<'_>) -> ElementId {
        let id = ElementId::new(self.elements.len());
        self.elements.push((element.kind, element.span, element.scope));
        self.element_names.push(element.name);
        self.element_inputs.push(element.inputs.iter().copied());
        self.element_outputs.push(element.outputs.iter().copied());
        for &net in element.outputs {
            self.add_driver(net, Driver::Element(id));
        }
        if self.is_flip_flop(id) {
            self.flip_flops.push(id);
        }
        id
    }

    pub(crate) fn name(&self) -> &str {
        self.paths.top_module()
    }

    pub(crate) fn net_count(&self) -> usize {
        self.drivers.len()
    }

    pub(crate) fn nets(&self) -> impl ExactSizeIterator<Item = NetId> + Clone + use<> {
        (0..self.net_count()).map(NetId::new)
    }

    pub(crate) fn net_name(&self, net: NetId) -> &str {
        self.net_names.get(net.index())
    }

    pub(crate) fn net_span(&self, net: NetId) -> Span {
        self.net_spans[net.index()]
    }

    /// The first driver. Every net of a finished netlist has one.
    pub(crate) fn driver(&self, net: NetId) -> Option<Driver> {
        self.drivers[net.index()]
    }

    /// An `inout` port has [`Driver::PrimaryInput`] among them.
    pub(crate) fn drivers(&self, net: NetId) -> impl Iterator<Item = Driver> + Clone {
        self.driver(net).into_iter().chain(self.further_drivers(net).iter().copied())
    }

    /// The drivers after the first.
    pub(crate) fn further_drivers(&self, net: NetId) -> &[Driver] {
        if self.further_drivers.is_empty() {
            return &[];
        }
        self.further_drivers.get(&net).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn wiring(&self, net: NetId) -> Wiring {
        self.wirings.get(&net).copied().unwrap_or_default()
    }

    pub(crate) fn aliases(&self) -> impl Iterator<Item = (&str, NetId)> + Clone {
        self.alias_nets.iter().enumerate().map(|(index, &net)| (self.paths.aliases().get(index), net))
    }

    pub(crate) fn branch_names(&self) -> &[(String, ElementId, usize)] {
        &self.branch_names
    }

    pub(crate) fn element_ids(
        &self,
    ) -> impl ExactSizeIterator<Item = ElementId> + DoubleEndedIterator + Clone + use<> {
        (0..self.elements.len()).map(ElementId::new)
    }

    pub(crate) fn element(&self, id: ElementId) -> Element<'_> {
        let (kind, span, scope) = self.elements[id.index()];
        let name = self.element_names.get(id.index());
        Element { kind, name, span, scope, inputs: self.inputs_of(id), outputs: self.outputs_of(id) }
    }

    pub(crate) fn kind_of(&self, id: ElementId) -> ElementKind {
        self.elements[id.index()].0
    }

    pub(crate) fn inputs_of(&self, id: ElementId) -> &[NetId] {
        self.element_inputs.row(id.index())
    }

    /// A number below [`Self::pin_count`], for tables with an entry for each input pin.
    pub(crate) fn pin_index(&self, id: ElementId, pin: usize) -> usize {
        self.element_inputs.range(id.index()).start + pin
    }

    pub(crate) fn pin_count(&self) -> usize {
        self.element_inputs.items().len()
    }

    pub(crate) fn outputs_of(&self, id: ElementId) -> &[NetId] {
        self.element_outputs.row(id.index())
    }

    pub(crate) fn cell_type(&self, id: CellTypeId) -> &CellType {
        &self.cell_types[id.index()].0
    }

    pub(crate) fn cell_usage(&self, id: CellTypeId) -> &CellUsage {
        &self.cell_types[id.index()].1
    }

    /// `NAND`, `DFF`, or a cell's name.
    pub(crate) fn kind_name(&self, kind: ElementKind) -> &str {
        match kind {
            ElementKind::Gate(gate) => gate.name(),
            ElementKind::Cell(cell) => &self.cell_type(cell).name,
        }
    }

    pub(crate) fn is_flip_flop(&self, id: ElementId) -> bool {
        matches!(self.kind_of(id), ElementKind::Cell(cell) if self.cell_type(cell).storage.is_some())
    }

    /// False for the clock, set and clear pins of a flip-flop, which ideal scan leaves out.
    pub(crate) fn is_data_pin(&self, id: ElementId, pin: usize) -> bool {
        match self.kind_of(id) {
            ElementKind::Cell(cell) if self.is_flip_flop(id) => self.cell_usage(cell).pin_uses[pin] > 0,
            _ => true,
        }
    }

    /// The net that is a flip-flop's next state, unless an enable or a reset comes between.
    pub(crate) fn plain_data_net(&self, id: ElementId) -> Option<NetId> {
        let ElementKind::Cell(cell) = self.kind_of(id) else { return None };
        self.cell_usage(cell).plain_data_pin.map(|pin| self.inputs_of(id)[pin])
    }

    pub(crate) fn scopes(&self) -> &[Scope] {
        self.paths.scopes()
    }

    pub(crate) fn flip_flops(&self) -> &[ElementId] {
        &self.flip_flops
    }

    /// All input ports, clocks included.
    pub(crate) fn primary_inputs(&self) -> &[NetId] {
        &self.primary_inputs
    }

    pub(crate) fn primary_outputs(&self) -> &[PrimaryOutput] {
        &self.primary_outputs
    }
}
