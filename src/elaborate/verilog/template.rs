//! A compiled module: its wires as numbered bits, and what is connected to them.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::elaborate::cells::Cell;
use crate::ids::{Rows, id_type};
use crate::netlist::{ElementKind, FlipFlopProbe};
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::Direction;

id_type!(
    /// One bit of a module's wires. The first two are the constants.
    Bit
);
id_type!(WireId);
id_type!(TemplateId);

impl Bit {
    pub(super) const CONSTANTS: usize = 2;

    pub(super) fn constant(value: bool) -> Self {
        Self::new(usize::from(value))
    }

    pub(super) fn value(self) -> Option<bool> {
        (self.index() < Self::CONSTANTS).then_some(self.index() == 1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wire {
    /// Its name where it is declared, as it is spelled there.
    pub(super) span: Span,
    /// The leftmost bit. The others follow it.
    pub(super) first: Bit,
    pub(super) bounds: Option<(i32, i32)>,
    pub(super) direction: Option<Direction>,
    pub(super) is_signed: bool,
    pub(super) has_net_type: bool,
    pub(super) is_excused: bool,
}

impl Wire {
    pub(super) fn scalar(span: Span) -> Self {
        Self {
            span,
            first: Bit::default(),
            bounds: None,
            direction: None,
            is_signed: false,
            has_net_type: false,
            is_excused: false,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.bounds.map_or(1, width_of)
    }

    pub(super) fn is_input(&self) -> bool {
        self.direction == Some(Direction::Input)
    }

    /// Leftmost first.
    pub(super) fn bits(&self) -> impl DoubleEndedIterator<Item = Bit> + ExactSizeIterator + use<> {
        (self.first.index()..self.first.index() + self.width()).map(Bit::new)
    }

    /// The number by which the source selects `bit`, if this is a bus.
    pub(super) fn index_of(&self, bit: Bit) -> Option<i32> {
        self.bounds.map(|bounds| nth_index(bounds, bit.index() - self.first.index()))
    }
}

pub(super) fn width_of((left, right): (i32, i32)) -> usize {
    left.abs_diff(right) as usize + 1
}

/// Counts from the left.
pub(super) fn nth_index((left, right): (i32, i32), position: usize) -> i32 {
    if left > right { left - position as i32 } else { left + position as i32 }
}

/// The name of an instance, which is an empty span if it has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub(super) span: Span,
    /// Its place in an array of instances.
    pub(super) index: Option<i32>,
}

/// Why a bit has no value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Void {
    X,
    Z,
    /// The input port declared here, which the instance leaves out.
    Unconnected(Span),
}

/// A part's bits are the row of [`Template::pins`] with the part's own index.
pub(super) enum Part {
    /// The row has the outputs, then the inputs.
    Element {
        kind: ElementKind,
        label: Label,
        span: Span,
        outputs: u32,
    },
    /// The row has a bit and the bit that it is a second name of.
    Alias,
    /// The row has a bit of the child, then the bit here that it is joined to, and so on.
    Child {
        template: TemplateId,
        label: Label,
    },
    /// The row's bits have this value, by a gate that is there only if one is read.
    Supply(bool, Span),
    /// The row's bits feed a power pin, which wants this value.
    Power(bool),
    Void(Void, Span),
    /// An error may be why the row's bits have no driver.
    Excused,
}

/// What a template comes to when it is flattened.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) gates: usize,
    pub(super) parts: usize,
    /// Things with a name, and the bytes that the paths before those names take.
    pub(super) names: usize,
    pub(super) name_bytes: usize,
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct Template {
    pub(super) name: Span,
    pub(super) wires: Vec<Wire>,
    /// The wires that the source has no name for, each with the instance and pin that it is on.
    pub(super) made: FxHashMap<WireId, (Label, String)>,
    pub(super) bit_count: usize,
    pub(super) ports: Vec<(Symbol, WireId)>,
    pub(super) port_positions: FxHashMap<Symbol, usize>,
    pub(super) parts: Vec<Part>,
    pub(super) pins: Rows<Bit>,
    /// For each part that is a flip-flop, by its index, where it is from inside this module.
    pub(super) probes: FxHashMap<usize, FlipFlopProbe>,
    pub(super) size: Size,
    /// Set for a module that is nothing but a flip-flop, which is then not a level of hierarchy.
    pub(super) cell: Option<Rc<Cell>>,
}

impl Template {
    pub(super) fn add(&mut self, part: Part, bits: impl IntoIterator<Item = Bit>) {
        self.size.gates += usize::from(matches!(part, Part::Element { .. }));
        self.parts.push(part);
        self.pins.push(bits);
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = (&Part, &[Bit])> {
        self.parts.iter().enumerate().map(|(index, part)| (part, self.pins.row(index)))
    }

    pub(super) fn wire(&self, id: WireId) -> &Wire {
        &self.wires[id.index()]
    }

    /// `bit` must not be a constant.
    pub(super) fn wire_of(&self, bit: Bit) -> WireId {
        WireId::new(self.wires.partition_point(|wire| wire.first <= bit) - 1)
    }
}

/// The bits of a connection that one instance of an array gets: all, or its share of them.
pub(super) fn share(connected: usize, width: usize, instance: usize) -> Range<usize> {
    if connected == width { 0..width } else { instance * width..(instance + 1) * width }
}
