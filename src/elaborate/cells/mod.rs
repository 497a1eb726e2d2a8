//! The cells that a Verilog netlist can instantiate without defining them.

mod declared;
#[cfg(test)]
mod foundry_tests;
mod liberty;
mod sketch;
mod yosys;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use declared::FlipFlop;

use super::logic::pruned;
use super::{Builder, CompileOptions};
use crate::diagnostic::Log;
use crate::netlist::{CellType, CellTypeId, FlipFlopProbe, Term};
use crate::source::Span;

/// The value that a pin wants, if it has one of the usual names of a supply.
pub(crate) fn power_value(pin: &str) -> Option<bool> {
    const HIGH: [&str; 17] = [
        "VDD", "VCC", "VPWR", "VPB", "VNW", "VDDPE", "VDDCE", "KAPWR", "VDPWR", "VAPWR", "VCCD", "VCCD1",
        "VCCD2", "VDDA", "VDDA1", "VDDA2", "VDDIO",
    ];
    const LOW: [&str; 13] = [
        "VSS", "GND", "VGND", "VNB", "VPW", "VSSE", "VSSD", "VSSD1", "VSSD2", "VSSA", "VSSA1", "VSSA2",
        "VSSIO",
    ];
    let is_among = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(pin));
    is_among(&HIGH).then_some(true).or_else(|| is_among(&LOW).then_some(false))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A position among the inputs of the cell's logic.
    Input(usize),
    /// A position among its outputs.
    Output(usize),
    /// A pin of a black box that it may both read and drive.
    Inout,
    Power(bool),
    Ignored,
    /// A port of a module that is declared a flip-flop, which the declaration does not name.
    Undeclared,
}

pub(super) struct Cell {
    pub(super) logic: CellType,
    pub(super) pins: Vec<(String, Role)>,
    /// Whether `pins` are in the order of a connection by position.
    pub(super) is_ordered: bool,
    /// Where it is defined.
    pub(super) span: Option<Span>,
    /// For a module that is one flip-flop, where that is inside it.
    pub(super) body: Option<FlipFlopProbe>,
    /// From a Liberty file or from Yosys, and not a module of the design.
    is_from_library: bool,
    positions: FxHashMap<String, usize>,
    /// The positions of each bus's bits, leftmost first.
    buses: FxHashMap<String, Vec<usize>>,
    forms: RefCell<FxHashMap<Vec<bool>, Rc<Form>>>,
}

/// A cell without the outputs that an instance leaves open, and the inputs that only they read.
pub(super) struct Form {
    pub(super) id: CellTypeId,
    /// Positions in [`Cell::pins`]: the outputs, then the inputs.
    pub(super) pins: Vec<usize>,
    pub(super) outputs: usize,
}

impl Cell {
    pub(super) fn new(
        logic: CellType,
        pins: Vec<(String, Role)>,
        is_ordered: bool,
        span: Option<Span>,
    ) -> Self {
        let positions = pins.iter().map(|(name, _)| name.clone()).zip(0..).collect();
        Self {
            logic,
            pins,
            is_ordered,
            span,
            body: None,
            is_from_library: false,
            positions,
            buses: FxHashMap::default(),
            forms: RefCell::default(),
        }
    }

    /// A cell with the pins of its logic, inputs first, and then `others`.
    fn of_logic(logic: CellType, others: Vec<(String, Role)>, span: Option<Span>) -> Self {
        let inputs = logic.inputs.iter().enumerate().map(|(at, name)| (name.clone(), Role::Input(at)));
        let outputs =
            logic.outputs.iter().enumerate().map(|(at, (name, _))| (name.clone(), Role::Output(at)));
        let pins = inputs.chain(outputs).chain(others).collect();
        Self::new(logic, pins, false, span)
    }

    /// Puts the pins in the order of a module's ports, if it has all those that matter.
    /// A cell with buses keeps its own order.
    fn ordered_as(self, ports: &[&str], unknown: Role) -> Self {
        let role =
            |port: &str| self.position(port).map(|at| self.pins[at].1).or(power_value(port).map(Role::Power));
        let pins = ports.iter().map(|&port| (port.to_owned(), role(port).unwrap_or(unknown))).collect();
        let ordered = Self::new(self.logic.clone(), pins, true, self.span);
        let is_kept = |(name, role): &(String, Role)| {
            !matches!(role, Role::Input(_) | Role::Output(_) | Role::Inout)
                || ordered.position(name).is_some()
        };
        if self.pins.iter().all(is_kept) { ordered } else { self }
    }

    pub(super) fn position(&self, pin: &str) -> Option<usize> {
        self.positions.get(pin).copied()
    }

    /// The positions of a bus's bits, leftmost first.
    pub(super) fn bus(&self, name: &str) -> Option<&[usize]> {
        self.buses.get(name).map(Vec::as_slice)
    }

    /// A bus with a bit that is no pin of the cell is internal.
    fn add_bus<'a>(&mut self, name: &str, bits: impl Iterator<Item = &'a str>) {
        if let Some(positions) = bits.map(|bit| self.position(bit)).collect() {
            self.buses.insert(name.to_owned(), positions);
        }
    }

    fn supply_pins(&self) -> impl Iterator<Item = &str> {
        self.pins.iter().filter(|(_, role)| matches!(role, Role::Power(_))).map(|(name, _)| name.as_str())
    }

    /// With no output connected, the first is kept, so that the cell still loads its inputs.
    pub(super) fn form(&self, mut is_connected: Vec<bool>, builder: &mut Builder) -> Rc<Form> {
        is_connected[0] |= !is_connected.contains(&true);
        let mut forms = self.forms.borrow_mut();
        Rc::clone(forms.entry(is_connected).or_insert_with_key(|is_connected| {
            let (mut logic, mut kept) = (self.logic.clone(), is_connected.iter());
            logic.outputs.retain(|_| kept.next() == Some(&true));
            logic.three_state.retain(|&(output, _)| is_connected[output]);
            for (output, _) in &mut logic.three_state {
                *output = is_connected[..*output].iter().filter(|&&is_kept| is_kept).count();
            }
            let mut logic = pruned(logic);
            let mut read: Vec<&mut u32> = logic
                .terms
                .iter_mut()
                .filter_map(|term| if let Term::Pin(pin) = term { Some(pin) } else { None })
                .collect();
            read.sort_unstable();
            let renumber =
                |(new, pin): (u32, &mut u32)| self.logic.inputs[std::mem::replace(pin, new) as usize].clone();
            logic.inputs = (0..).zip(read).map(renumber).collect();
            let names = logic.outputs.iter().map(|(name, _)| name).chain(&logic.inputs);
            let (pins, outputs) = (names.map(|name| self.positions[name]).collect(), logic.outputs.len());
            let id = builder.cell_type(logic);
            if self.is_from_library {
                builder.library_cells.insert(id);
            }
            Rc::new(Form { id, pins, outputs })
        }))
    }
}

/// A Liberty cell, with what bears on choosing it for a new instance.
pub(crate) struct LibraryCell {
    pub(crate) logic: CellType,
    pub(crate) area: f64,
    /// The library says not to use it, or it serves power domains.
    pub(crate) is_avoided: bool,
    pub(crate) scan_pins: Option<ScanPins>,
    pub(crate) supply_pins: Vec<String>,
}

/// The pins that make a flip-flop a scan flip-flop.
pub(crate) struct ScanPins {
    pub(crate) enable: String,
    /// The value of `enable` at which it loads `data`.
    pub(crate) shifts_on: bool,
    pub(crate) data: String,
}

/// Declared flip-flops go before Liberty cells, and those before the cells of Yosys.
pub(super) struct Library {
    flip_flops: Vec<FlipFlop>,
    liberty: liberty::Cells,
    /// A file could not be read, so a cell that seems to be missing may have been in it.
    pub(super) is_incomplete: bool,
}

impl Library {
    /// Takes the Liberty files out of `options`.
    pub(super) fn read(options: &mut CompileOptions, log: &mut Log) -> Self {
        let mut liberty = liberty::Cells::default();
        let mut is_incomplete = false;
        for file in std::mem::take(&mut options.liberty) {
            is_incomplete |= liberty.read(file, options.include_root.as_deref(), log).is_none();
        }
        Self { flip_flops: options.flip_flops.clone(), liberty, is_incomplete }
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.flip_flops.iter().map(FlipFlop::module).chain(self.liberty.names())
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.flip_flops.iter().any(|each| each.module() == name)
            || self.liberty.has(name)
            || name.starts_with("$_")
    }

    /// `None` if there is no such cell, and `Some(None)` after an error that refuses it. `ports`
    /// are those of a module of the same name.
    pub(super) fn cell(
        &self,
        name: &str,
        used: Span,
        ports: Option<Vec<&str>>,
        log: &mut Log,
    ) -> Option<Option<Cell>> {
        if let Some(declared) = self.flip_flops.iter().rfind(|each| each.module() == name) {
            return Some(declared.cell(used, ports.as_deref(), log));
        }
        let cell = self.liberty.cell(name, used, log).or_else(|| yosys::cell(name).map(Some))?;
        let ordered = |cell: Cell| match ports {
            Some(ports) => cell.ordered_as(&ports, Role::Ignored),
            None => cell,
        };
        Some(cell.map(|cell| Cell { is_from_library: true, ..ordered(cell) }))
    }

    /// The Liberty cells that can be read. What is wrong with the others is left in `log`.
    pub(super) fn catalogue(&self, log: &mut Log) -> Vec<LibraryCell> {
        self.liberty.catalogue(log)
    }
}
