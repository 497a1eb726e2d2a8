//! Matches an instance's connections to pins, and connects a net to a pin.

use super::body::{Body, Drive};
use super::cone::Roots;
use super::context::{Failed, Outcome};
use super::dag::Node;
use super::expression::{self, Shape};
use super::template::{Bit, Bounds, Label, Part};
use super::{assign, one_bit, operators};
use crate::diagnostic::{Code, Entry, counted, quoted, quoted_list};
use crate::elaborate::cells::power_value;
use crate::source::Span;
use crate::syntax::verilog::Symbol;
use crate::syntax::verilog::tree::{Direction, ExpressionId, Form, Instance};

/// One instance, or an array of them.
#[derive(Clone, Copy)]
pub(super) struct InstanceArray<'t> {
    pub(super) instance: &'t Instance,
    pub(super) bounds: Option<Bounds>,
}

impl InstanceArray<'_> {
    pub(super) fn count(&self) -> usize {
        self.bounds.map_or(1, Bounds::width)
    }

    pub(super) fn label(&self, position: usize) -> Label {
        let span = self.instance.name.map(|name| name.span).unwrap_or_default();
        Label { span, index: self.bounds.map(|bounds| bounds.index(position)) }
    }
}

/// What a connection is made to.
#[derive(Clone, Copy)]
pub(super) struct Pin<'a> {
    /// Empty for a primitive's pin.
    pub(super) name: &'a str,
    pub(super) width: usize,
    pub(super) direction: Direction,
    pub(super) is_signed: bool,
    /// How it drives its net, if it is an output.
    pub(super) drive: Drive,
    /// Set for a module's port.
    pub(super) declared: Option<Span>,
}

impl<'a> Pin<'a> {
    pub(super) fn new(name: &'a str, width: usize, direction: Direction) -> Self {
        Self { name, width, direction, is_signed: false, drive: Drive::Shared, declared: None }
    }
}

/// The bits on a pin, leftmost first: as many as it has, or as the whole array has. `None` is open.
pub(super) struct Connected(Vec<Option<Bit>>);

impl Connected {
    /// The bits that one instance of the array gets: all, or its share of them.
    pub(super) fn share(&self, width: usize, instance: usize) -> &[Option<Bit>] {
        if self.0.len() == width { &self.0 } else { &self.0[instance * width..][..width] }
    }
}

/// What is connected to each of `pins`. `find` gives the position of a named one.
pub(super) fn match_pins<'n>(
    body: &mut Body<'_, '_>,
    instance: &Instance,
    pins: impl ExactSizeIterator<Item = &'n str> + Clone,
    defined: Option<Span>,
    find: impl Fn(&Body<'_, '_>, Symbol) -> Option<usize>,
) -> Outcome<Vec<Option<ExpressionId>>> {
    body.spend(pins.len(), instance.span)?;
    let connections = body.tree.connections(&instance.connections);
    let is_named = check_all_named_or_none(body, instance)?;
    if !is_named && connections.len() != pins.len() {
        let wanted = counted(pins.len(), "pin");
        let given = connections.len();
        let message =
            format!("{} has {wanted}, but this instance connects {given}", body.quote(instance.master_span));
        let entry = body.report(Code::PinCount, instance.span, message).label(counted(given, "connection"));
        also(entry, defined, format!("defined with {wanted}"))
            .help(format!("the pins are {}, in that order", quoted_list(pins, "and")));
        return Err(Failed);
    }
    let mut nets = vec![None; pins.len()];
    let mut outcome = Ok(());
    for (position, connection) in connections.iter().enumerate() {
        let Some(pin) = connection.pin else {
            nets[position] = Some(connection.value);
            continue;
        };
        let name = body.name(pin.symbol);
        if let Some(position) = find(body, pin.symbol) {
            if nets[position].replace(connection.value).is_none() {
                continue;
            }
            let first = connections.iter().filter_map(|each| each.pin).find(|each| each.symbol == pin.symbol);
            let entry =
                body.report(Code::Redefined, pin.span, format!("pin {} is connected twice", quoted(name)));
            also(entry.label("again here"), first.map(|first| first.span), "first here");
        } else if let Some(value) = power_value(name) {
            power(body, connection.value, value);
            continue;
        } else {
            let message = format!("{} has no pin {}", body.quote(instance.master_span), quoted(name));
            also(
                body.report(Code::UnknownPin, pin.span, message).label("no such pin"),
                defined,
                "defined here",
            )
            .suggest(name, pins.clone())
            .help(format!("its pins are {}", quoted_list(pins.clone().take(1000), "and")));
        }
        outcome = Err(Failed);
        if body.context.is_stopped() {
            break;
        }
    }
    for net in &mut nets {
        net.take_if(|net| body.tree.expression(*net).is_empty());
    }
    outcome.map(|()| nets)
}

/// Whether the pins are connected by name.
pub(super) fn check_all_named_or_none(body: &mut Body<'_, '_>, instance: &Instance) -> Outcome<bool> {
    let connections = body.tree.connections(&instance.connections);
    let is_named = connections.first().is_none_or(|first| first.pin.is_some());
    let Some(odd) = connections.iter().find(|each| each.pin.is_some() != is_named) else {
        return Ok(is_named);
    };
    let span = odd.pin.map_or(body.tree.span(odd.value), |pin| pin.span);
    body.report(Code::Syntax, span, "this instance connects some pins by name and some by position")
        .label("not like the first")
        .help("write them all as `.PIN(net)`");
    Err(Failed)
}

fn also(entry: Entry<'_>, span: Option<Span>, message: impl Into<String>) -> Entry<'_> {
    match span {
        Some(span) => entry.also(span, message),
        None => entry,
    }
}

/// A supply net needs no declaration and no driver, as nothing reads it.
pub(super) fn power(body: &mut Body<'_, '_>, net: ExpressionId, value: bool) {
    if let Some(bit) = body.scalar(net) {
        body.template.add(Part::Power(value), [bit]);
    }
}

/// Connects a pin of one bit, and appends to `bits` one for each instance of the array.
pub(super) fn connect_scalar(
    body: &mut Body<'_, '_>,
    net: ExpressionId,
    pin: Pin<'_>,
    array: InstanceArray<'_>,
    bits: &mut Vec<Bit>,
) -> Outcome {
    if let Some(bit) = single_bit(body, net, pin, array)? {
        bits.push(bit);
        return Ok(());
    }
    let connected = connect(body, net, pin, array)?;
    bits.extend((0..array.count()).filter_map(|instance| connected.share(1, instance)[0]));
    Ok(())
}

/// Connects one bit to a pin of one bit, as nearly every pin of a large netlist is. `None` for anything else.
#[inline]
fn single_bit(
    body: &mut Body<'_, '_>,
    net: ExpressionId,
    pin: Pin<'_>,
    array: InstanceArray<'_>,
) -> Outcome<Option<Bit>> {
    let is_single = pin.width == 1 && array.count() == 1;
    let Some(bit) = is_single.then(|| one_bit::bit(body, net)).flatten() else { return Ok(None) };
    body.context.spend(1, array.instance.span)?;
    if pin.direction == Direction::Output {
        body.drive(bit, pin.drive, body.tree.span(net))?;
    }
    Ok(Some(bit))
}

/// An expression is evaluated at its own width, and then cut or extended by its sign. That is what
/// Icarus Verilog 11 and Yosys do; by the standard, the pin's width would be its context.
pub(super) fn connect(
    body: &mut Body<'_, '_>,
    net: ExpressionId,
    pin: Pin<'_>,
    array: InstanceArray<'_>,
) -> Outcome<Connected> {
    if let Some(bit) = single_bit(body, net, pin, array)? {
        return Ok(Connected(vec![Some(bit)]));
    }
    let span = body.tree.span(net);
    body.spend(pin.width.saturating_mul(array.count()), span)?;
    if pin.direction == Direction::Output {
        let bits = assign::target_bits(body, net)?;
        let width = settle_width(body, net, None, bits.len(), pin, array)?;
        bits.iter().try_for_each(|&bit| body.drive(bit, pin.drive, span))?;
        let (extra, kept) = bits.split_at(bits.len().saturating_sub(width));
        let filler =
            if pin.is_signed && !extra.is_empty() { body.dag.read(kept[0]) } else { Node::constant(false) };
        extra.iter().try_for_each(|&bit| assign::add_driver(body, bit, Roots::Value(filler), span))?;
        return Ok(padded(kept, width));
    }
    let shape = expression::shape(body, net)?;
    let width = settle_width(body, net, Some(shape), shape.width, pin, array)?;
    let mut nodes = expression::self_determined(body, net)?;
    if pin.direction == Direction::Input || shape.width > width {
        nodes.resize(width, operators::extension(&nodes, shape.is_signed));
    }
    let mut bits = Vec::new();
    for (position, node) in nodes.into_iter().rev().enumerate() {
        if let Some(bit) = body.dag.bit_of(node) {
            bits.push(bit);
            continue;
        }
        let is_cell_pin = pin.declared.is_none() && !pin.name.is_empty() && pin.width == 1;
        let label = if is_cell_pin { array.label(position) } else { Label::default() };
        let bit = body.add_unnamed_wire(label, pin.name, span)?;
        let roots = assign::roots_of(body, node, span)?;
        assign::add_driver(body, bit, roots, span)?;
        bits.push(bit);
    }
    Ok(padded(&bits, width))
}

fn padded(bits: &[Bit], width: usize) -> Connected {
    Connected(std::iter::repeat_n(None, width - bits.len()).chain(bits.iter().copied().map(Some)).collect())
}

/// How many bits the connection is to have. A module's or a cell's pin may differ in width from
/// its net, but not a primitive's, nor one of an array. `shape` is given for an input.
fn settle_width(
    body: &mut Body<'_, '_>,
    net: ExpressionId,
    shape: Option<Shape>,
    width: usize,
    pin: Pin<'_>,
    array: InstanceArray<'_>,
) -> Outcome<usize> {
    let total = pin.width * array.count();
    let is_single = array.count() == 1;
    let is_unsized = matches!(body.tree.expression(net).form, Form::Number | Form::Based { size: None, .. });
    let loses_nothing =
        (width > pin.width || is_unsized) && shape.is_some_and(|shape| shape.needed <= pin.width);
    let can_be_common = pin.direction != Direction::Output || pin.drive != Drive::Exclusive;
    if width == total {
        return Ok(total);
    } else if (width == pin.width && can_be_common) || (is_single && loses_nothing) {
        return Ok(pin.width);
    }

    let span = body.tree.span(net);
    let name =
        if pin.name.is_empty() { "a gate's pin".to_owned() } else { format!("pin {}", quoted(pin.name)) };
    let mut message =
        format!("{name} takes {}, but {} has {width}", counted(pin.width, "bit"), body.quote(span));
    if !is_single {
        message += &format!("; the array of {} takes {total}", array.count());
    }
    let is_resized = is_single && !pin.name.is_empty();
    let effect = match (is_resized, pin.direction, width > pin.width) {
        (false, ..) => "",
        (_, Direction::Input, true) | (_, Direction::Output, false) => ": the upper bits are dropped",
        (_, Direction::Inout, _) => ": the upper bits are not connected",
        _ => ": the upper bits are filled in",
    };
    let entry = body.report(if is_resized { Code::Resized } else { Code::Width }, span, message);
    let entry = entry.label(counted(width, "bit") + effect);
    also(entry, pin.declared, format!("declared with {}", counted(pin.width, "bit"))).help(
        match width > pin.width {
            true if is_unsized => "give the constant a size, as in `1'b1`",
            true => "select the bits that are meant",
            false => "declare the net with a range, or fill it out with a concatenation",
        },
    );
    if is_resized { Ok(pin.width) } else { Err(Failed) }
}
