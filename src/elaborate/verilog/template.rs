//! A compiled module: its wires as numbered bits, and what is connected to them.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ids::{Rows, id_type};
use crate::netlist::{ElementKind, FlipFlopProbe};
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, NetKind};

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

/// `[left:right]`
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Bounds {
    pub(super) left: i32,
    pub(super) right: i32,
}

impl Bounds {
    /// `[width - 1:0]`
    pub(super) fn of_width(width: usize) -> Self {
        Self { left: width as i32 - 1, right: 0 }
    }

    pub(super) fn width(self) -> usize {
        self.left.abs_diff(self.right) as usize + 1
    }

    /// The index of the bit that is `position` places from the left.
    pub(super) fn index(self, position: usize) -> i32 {
        if self.left > self.right { self.left - position as i32 } else { self.left + position as i32 }
    }
}

impl std::fmt::Display for Bounds {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "[{}:{}]", self.left, self.right)
    }
}

/// How the flat design names a wire.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    AsWritten,
    /// Not at all, as it is joined to a wire that has its name.
    Hidden,
    /// With a suffix, as a port that is another net has its name.
    Shadowed,
}

#[derive(Clone, Copy)]
pub(super) struct Wire {
    /// Its name where it is declared, as it is spelled there.
    pub(super) span: Span,
    /// The leftmost bit. The others follow it.
    pub(super) first: Bit,
    pub(super) bounds: Option<Bounds>,
    pub(super) direction: Option<Direction>,
    pub(super) kind: Option<NetKind>,
    pub(super) spelling: Spelling,
    pub(super) is_signed: bool,
    pub(super) is_excused: bool,
}

impl Wire {
    pub(super) fn scalar(span: Span) -> Self {
        Self {
            span,
            first: Bit::default(),
            bounds: None,
            direction: None,
            kind: None,
            spelling: Spelling::AsWritten,
            is_signed: false,
            is_excused: false,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.bounds.map_or(1, Bounds::width)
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
        self.bounds.map(|bounds| bounds.index(bit.index() - self.first.index()))
    }
}

/// The name of an instance, which is an empty span if it has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    pub(super) span: Span,
    /// Its place in an array of instances.
    pub(super) index: Option<i32>,
}

impl Label {
    pub(super) fn is_named(self) -> bool {
        self.span != Span::default()
    }
}

/// Why a bit has no value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Void {
    X,
    Z,
    /// It is an input pin that its instance leaves out.
    Open,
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
    /// An `assign` with no logic. The row has its target, then its source.
    Assign(Span),
    /// The row has a bit and another name for it, as a port expression gives, and so on.
    Same,
    /// The row has a bit of the child, then the bit here that it is connected to, and so on.
    Child {
        template: TemplateId,
        label: Label,
        span: Span,
    },
    /// The row has a bit for each pin of the entry of [`Template::black_boxes`] with this index.
    BlackBox {
        index: u32,
        label: Label,
        span: Span,
    },
    /// The row's bits are a supply, have a pull, or are wired together by AND or OR.
    Declared(NetKind, Span),
    /// The row's bit feeds a power pin, which wants this value.
    Power(bool),
    Void(Void, Span),
    /// An error may be why the row's bits have no driver.
    Excused,
}

/// The connected pins of an instance whose logic is not known.
pub(super) struct BlackBox {
    pub(super) module: String,
    /// The name of each bit, and its direction if anything says it.
    pub(super) pins: Vec<(String, Option<Direction>)>,
}

/// What a template comes to when it is flattened.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub(super) gates: usize,
    pub(super) bits: usize,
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
    pub(super) unnamed: FxHashMap<WireId, (Label, String)>,
    pub(super) bit_count: usize,
    pub(super) ports: Vec<(Symbol, WireId)>,
    pub(super) port_positions: FxHashMap<Symbol, usize>,
    /// The inputs that are only second names of other inputs.
    pub(super) assigned_inputs: FxHashSet<Bit>,
    pub(super) parts: Vec<Part>,
    pub(super) pins: Rows<Bit>,
    pub(super) black_boxes: Vec<BlackBox>,
    /// For each part that is a flip-flop, by its index, where it is from inside this module.
    pub(super) probes: FxHashMap<usize, FlipFlopProbe>,
    /// The bits that a gate or a cell reads, here or further in. Not filled in for the top module.
    pub(super) read_bits: FixedBitSet,
    pub(super) size: Size,
}

impl Template {
    pub(super) fn add(&mut self, part: Part, bits: impl IntoIterator<Item = Bit>) {
        self.size.gates += usize::from(matches!(part, Part::Element { .. } | Part::BlackBox { .. }));
        self.parts.push(part);
        self.pins.push(bits);
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = (&Part, &[Bit])> {
        self.parts.iter().enumerate().map(|(index, part)| (part, self.pins.row(index)))
    }

    pub(super) fn wire(&self, id: WireId) -> &Wire {
        &self.wires[id.index()]
    }

    pub(super) fn port_wires(&self) -> impl Iterator<Item = &Wire> {
        self.ports.iter().map(|&(_, id)| self.wire(id))
    }

    /// `bit` must not be a constant.
    pub(super) fn wire_of(&self, bit: Bit) -> WireId {
        WireId::new(self.wires.partition_point(|wire| wire.first <= bit) - 1)
    }

    /// Works out [`Self::read_bits`]. `earlier` holds the templates that this one instantiates.
    pub(super) fn find_read_bits(&self, earlier: &[Template]) -> FixedBitSet {
        let mut read = FixedBitSet::with_capacity(self.bit_count);
        for (part, bits) in self.parts() {
            match *part {
                Part::Element { outputs, .. } => {
                    read.extend(bits[outputs as usize..].iter().map(|bit| bit.index()))
                }
                Part::Child { template, .. } => {
                    let inside = &earlier[template.index()].read_bits;
                    read.extend(
                        bits.chunks(2).filter(|pair| inside[pair[0].index()]).map(|pair| pair[1].index()),
                    );
                }
                _ => {}
            }
        }
        read
    }
}
