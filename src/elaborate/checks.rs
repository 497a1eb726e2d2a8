//! The checks on a whole flat design, and the wording of structural errors.

use std::collections::BTreeMap;

use super::Builder;
use crate::diagnostic::{Code, Diagnostic, Log, counted, listed, quoted};
use crate::netlist::{Design, Driver, NetId};
use crate::source::Span;

/// A longer loop is shown by its start.
const LOOP_STEPS_SHOWN: usize = 8;
const CUTS_SHOWN: usize = 40;

pub(super) fn two_drivers(net: &str, first: Span, second: Span, log: &mut Log) {
    log.report(Code::TwoDrivers, second, format!("{} has two drivers", quoted(net)))
        .label("driven again here")
        .also(first, "first driven here")
        .help("give one of them a net of its own, and join the two with a gate if both are meant");
}

pub(super) fn driven_input(net: &str, declared: Span, driver: Span, log: &mut Log) {
    log.report(Code::DrivenInput, driver, format!("input {} is driven inside the circuit", quoted(net)))
        .label("driven here")
        .also(declared, "declared as an input here")
        .help("drive a net of another name, or do not make this one an input");
}

/// Whether each net feeds a pin or an output.
fn read_nets(design: &Design) -> Vec<bool> {
    let mut is_read = vec![false; design.net_count()];
    let pins = design.element_ids().flat_map(|id| design.inputs_of(id));
    let outputs = design.primary_outputs().iter().map(|output| &output.net);
    pins.chain(outputs).for_each(|net| is_read[net.index()] = true);
    is_read
}

/// Reports each net that is read but never driven, where it is first read. That is only a warning
/// if it `is_allowed`, or if nothing comes of the net.
pub(super) fn drivers(builder: &mut Builder, is_allowed: bool) {
    let design = &builder.design;
    let is_undriven = |net: NetId| design.driver(net).is_none() && !builder.excused.contains(&net);
    if !design.nets().any(is_undriven) {
        return;
    }
    let outputs = design.primary_outputs().iter().zip(&builder.output_spans);
    let outputs = outputs.map(|(output, &span)| (output.net, span, "this output is never given a value"));
    let pins = design.element_ids().map(|id| design.element(id)).flat_map(|element| {
        element.inputs.iter().map(move |&net| (net, element.span, "read here, but never given a value"))
    });
    let is_of_use = design.nets_of_use();
    let is_error = |net: NetId| !is_allowed && is_of_use[net.index()];
    // Errors come first, so that the cap on their number cannot hide them behind warnings.
    let reads = outputs.chain(pins);
    let reads = reads.clone().filter(|read| is_error(read.0)).chain(reads.filter(|read| !is_error(read.0)));
    let mut is_seen = vec![false; design.net_count()];
    // The bits of a bus that are missed in one place make one error.
    let mut places: BTreeMap<Span, (Vec<NetId>, &str)> = BTreeMap::new();
    // A statement that reads a whole bus is not searched again for each of its bits.
    let mut unmentioned = None;
    for (net, statement, label) in reads {
        if is_undriven(net) && !std::mem::replace(&mut is_seen[net.index()], true) {
            let bus = Some((statement, design.net_name(net).rsplit_once('[').map_or("", |(bus, _)| bus)));
            let place = if unmentioned == bus { statement } else { builder.mention(net, statement) };
            unmentioned = bus.filter(|_| place == statement);
            places.entry(place).or_insert((Vec::new(), label)).0.push(net);
        }
        if places.len() > crate::limits::ERRORS {
            break;
        }
    }
    let is_read = read_nets(design);
    for (span, (nets, label)) in places {
        let name = design.net_name(nets[0]);
        let verb = if nets.len() == 1 { "has" } else { "have" };
        // Nets that differ only in their numbers are near by accident, unless one is left over.
        let letters = |name: &'_ str| name.replace(|each: char| each.is_ascii_digit(), "");
        let own_letters = letters(name);
        let is_output = design.primary_outputs().iter().any(|output| output.net == nets[0]);
        let could_drive = |driver| !(is_output && driver == Driver::PrimaryInput);
        let likely =
            design.nets().filter(|&other| design.driver(other).is_some_and(could_drive)).filter(|&other| {
                let other_name = design.net_name(other);
                !is_read[other.index()]
                    || other_name.eq_ignore_ascii_case(name)
                    || (name.len() > 3 && letters(other_name) != own_letters)
            });
        let message = format!("{} {verb} no driver", names(design, &nets));
        if is_error(nets[0]) {
            let entry = builder.log.report(Code::NoDriver, span, message).label(label);
            entry
                .suggest(name, likely.map(|other| design.net_name(other)))
                .help("drive it with a gate, or make it an input")
                .more_help("`--allow-undriven` reads it as X");
        } else {
            builder.log.report(Code::UndrivenNet, span, message).label(label).help("it is read as X");
        }
    }
}

fn names(design: &Design, nets: &[NetId]) -> String {
    listed(nets.iter().map(|&net| quoted(design.net_name(net))), 3, "and")
}

pub(super) fn report_loop(builder: &mut Builder, nets: &[NetId]) {
    let design = &builder.design;
    let driver = |net: NetId| design.combinational_driver(net);
    let first = (0..nets.len()).min_by_key(|&step| driver(nets[step])).unwrap_or(0);
    let step = |count: usize| nets[(first + count) % nets.len()];
    let name = |count: usize| quoted(design.net_name(step(count)));
    let shown = nets.len().min(LOOP_STEPS_SHOWN);
    let mut path: Vec<String> = (0..shown).map(name).collect();
    path.extend((nets.len() > shown).then(|| format!("({} more)", nets.len() - shown)));
    path.push(name(0));
    let place = |count: usize| driver(step(count)).map(|id| design.element(id).span).unwrap_or_default();
    let label = |count: usize| format!("{} depends on {}", name(count), name(count + nets.len() - 1));
    let message = format!("a loop of {}: {}", counted(nets.len(), "gate"), path.join(" → "));
    let mut entry = builder.log.report(Code::Loop, place(0), message).label(label(0));
    for count in 1..shown {
        entry = entry.also(place(count), label(count));
    }
    entry.help("feedback must pass through a flip-flop or a latch; `--cut-loops` makes a net of the loop X");
}

pub(super) fn report_cuts(builder: &mut Builder, nets: &[NetId]) {
    let design = &builder.design;
    let Some(&first) = nets.first() else { return };
    let span =
        design.combinational_driver(first).map_or(design.net_span(first), |id| design.element(id).span);
    let cut = listed(nets.iter().map(|&net| quoted(design.net_name(net))), CUTS_SHOWN, "and");
    let place = builder.mention(first, span);
    builder
        .log
        .report(Code::LoopCut, place, format!("loops of gates are cut at {cut}"))
        .label("this net is X to all that reads it");
}

pub(super) fn outputs(builder: &mut Builder) {
    let design = &builder.design;
    if !design.primary_outputs().is_empty() || !design.flip_flops().is_empty() {
        return;
    }
    let message = format!("{} has no outputs, so no fault can be seen", quoted(design.name()));
    let is_read = read_nets(design);
    let is_loose = |net: &NetId| design.combinational_driver(*net).is_some() && !is_read[net.index()];
    match design.nets().find(is_loose) {
        Some(net) => {
            let entry = builder.log.report(Code::NoOutputs, design.net_span(net), message);
            entry.label("nothing reads this net").help("declare it as an output");
        }
        None => builder.log.push(
            Diagnostic::new(Code::NoOutputs, message)
                .help("declare an output, or check that the file is whole"),
        ),
    }
}

/// Warns of inputs and gates that nothing reads. What feeds only such a gate gets no warning
/// of its own.
pub(super) fn unused(builder: &mut Builder) {
    let design = &builder.design;
    let is_read = read_nets(design);
    let mut places: BTreeMap<(Span, bool), Vec<NetId>> = BTreeMap::new();
    for net in design.nets().filter(|net| !is_read[net.index()]) {
        match design.driver(net) {
            Some(Driver::PrimaryInput) => places.entry((design.net_span(net), true)).or_default().push(net),
            // A scanned flip-flop is of use even when nothing reads it, and a black box may be.
            Some(Driver::Element(id)) if design.passes_values(id) => {
                let element = design.element(id);
                if element.outputs.iter().all(|output| !is_read[output.index()]) {
                    places.entry((element.span, false)).or_default().push(net);
                }
            }
            _ => {}
        }
    }
    for ((span, is_input), nets) in places {
        let (names, is_one) = (names(design, &nets), nets.len() == 1);
        if is_input {
            let (noun, verb) = if is_one { ("input", "is") } else { ("inputs", "are") };
            let message = format!("{noun} {names} {verb} never used");
            builder.log.report(Code::UnusedInput, span, message).label("its faults are untestable");
        } else {
            let message = format!("{names} {} nothing", if is_one { "drives" } else { "drive" });
            builder
                .log
                .report(Code::Dangling, span, message)
                .label("the faults of this gate are untestable")
                .help("connect it, make it an output, or remove it");
        }
    }
}
