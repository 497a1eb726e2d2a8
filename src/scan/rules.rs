//! The wording of the scan rule checks.

use rustc_hash::FxHashSet;

use super::clocking::Clocking;
use super::evaluation::Evaluation;
use super::protocol::{ChainEnds, Protocol};
use super::symbol::Symbol;
use super::trace::{Break, Path};
use crate::diagnostic::{Code, Diagnostic, counted, listed, quoted};
use crate::netlist::{ElementId, NetId, Netlist, Wiring};
use crate::source::Place;

const MOST_NAMED: usize = 3;
const BYPASS: &str =
    "give it to a test pin in test mode, as `stuckat scan insert` does, or `--hold` what steers it";

fn name(netlist: &Netlist, id: ElementId) -> String {
    quoted(netlist.design().element_label(id))
}

fn names(netlist: &Netlist, ids: &[ElementId]) -> String {
    listed(ids.iter().map(|&id| name(netlist, id)), MOST_NAMED, "and")
}

fn place(netlist: &Netlist, id: ElementId) -> Place {
    netlist.sources().place(netlist.design().element(id).span)
}

fn net_place(netlist: &Netlist, net: NetId) -> Place {
    netlist.sources().place(netlist.design().net_span(net))
}

pub(super) fn no_chain(netlist: &Netlist) -> Diagnostic {
    Diagnostic::new(Code::NoScanChain, format!("{} has no sound scan chain", quoted(netlist.name()))).help(
        "add chains with `stuckat scan insert`; if it has some, name their pins with `--protocol FILE`, or set its test mode with `--hold NET=VALUE`",
    )
}

pub(super) fn broken_chain(netlist: &Netlist, scan_out: usize, path: &Path, cause: Break) -> Diagnostic {
    let output = &netlist.design().primary_outputs()[scan_out];
    let stop = |code, id: ElementId, label: &str| {
        let after = path.stages.iter().rev().take_while(|&&(stage, _)| stage != id);
        let cells =
            counted(after.filter(|&&(stage, _)| netlist.design().is_flip_flop(stage)).count(), "cell");
        let message = format!(
            "the chain to {} stops at {}, {cells} from its end",
            quoted(&output.name),
            name(netlist, id)
        );
        Diagnostic::new(code, message).label(place(netlist, id), label)
    };
    let whole = |message: String, net, label| {
        Diagnostic::new(Code::BrokenChain, format!("the chain to {} {message}", quoted(&output.name)))
            .label(net_place(netlist, net), label)
    };
    let connect =
        "connect it to the cell before it, or give the protocol the values that select the scan path";
    match cause {
        Break::NoSource(Some(id)) => {
            stop(Code::BrokenChain, id, "no one cell or pin is shifted into this").help(connect)
        }
        Break::NoSource(None) => {
            whole("stops at that output".into(), output.net, "this shows no flip-flop while shifting")
                .help(connect)
        }
        Break::OtherInput(pin) => {
            let message =
                format!("starts at {}, not at its scan input", quoted(netlist.design().net_name(pin)));
            whole(message, pin, "it starts here").help("correct the chain's `ScanIn` in the protocol")
        }
        Break::Shared(id) => stop(Code::BrokenChain, id, "this is on an earlier chain")
            .help("give each chain cells of its own"),
        Break::Clock(id) => {
            stop(Code::UncontrolledClock, id, "its clock follows no shift clock").help(BYPASS)
        }
        Break::Reset(id) => {
            stop(Code::UncontrolledClock, id, "its clear or preset is not kept off while shifting")
                .help(BYPASS)
        }
        Break::Order(source, id) => stop(Code::UnsafeOrder, id, "this may take its source's new value")
            .label(place(netlist, source), "the source changes on an earlier edge, or on another clock")
            .help("put a lock-up latch between them, or the cells of trailing edges first"),
        Break::ClosedAtOutput(id) => {
            stop(Code::UnsafeOrder, id, "this latch is closed when the output is strobed")
                .help("use a latch that is open between pulses")
        }
    }
}

pub(super) fn wrong_length(netlist: &Netlist, ends: &ChainEnds, traced: usize) -> Option<Diagnostic> {
    let stated = ends.length.filter(|&stated| stated != traced)?;
    let message = format!(
        "chain {} has {}, not the {stated} that the protocol states",
        quoted(&ends.name),
        counted(traced, "cell")
    );
    let warning =
        Diagnostic::new(Code::BrokenChain, message).label(net_place(netlist, ends.scan_in), "it starts here");
    Some(warning.help("the protocol may be for another version of the netlist"))
}

/// The flip-flops on no chain, and those of them that the pins could not shift in any case.
pub(super) fn unscanned(
    shifting: &Evaluation<'_, Symbol>,
    scanned: &FxHashSet<ElementId>,
) -> Vec<Diagnostic> {
    let netlist = shifting.netlist;
    let is_controlled = |&id: &ElementId| {
        let pins = shifting.pins_of(id);
        pins.clock.pulse().is_some() && pins.is_released()
    };
    let left = netlist.design().flip_flops().iter().copied().filter(|id| !scanned.contains(id));
    let (controlled, uncontrolled): (Vec<_>, Vec<_>) = left.partition(is_controlled);
    let off_chain =
        group(netlist, Code::Unscanned, &controlled, "no sound chain has", "this is X in every pattern");
    let wording = "the pins do not control the clock or reset of";
    let wild = group(netlist, Code::UncontrolledClock, &uncontrolled, wording, "this is X in every pattern");
    let off_chain =
        off_chain.map(|warning| warning.help("`stuckat scan insert` puts every flip-flop on a chain"));
    off_chain.into_iter().chain(wild.map(|warning| warning.help(BYPASS))).collect()
}

pub(super) fn unsafe_captures(
    netlist: &Netlist,
    scanned: &FxHashSet<ElementId>,
    clocking: &Clocking,
) -> Vec<Diagnostic> {
    let cells = netlist.design().flip_flops().iter().copied().filter(|id| scanned.contains(id));
    let glitching: Vec<_> = cells.clone().filter(|id| !clocking.captures.contains_key(id)).collect();
    let racing: Vec<_> =
        cells.filter(|id| clocking.captures.get(id).is_some_and(|capture| capture.races)).collect();
    let wording = "in a capture cycle, a glitch could clock or reset";
    let glitching = group(
        netlist,
        Code::UncontrolledClock,
        &glitching,
        wording,
        "this shifts, but is X in every pattern",
    );
    let wording = "a clock pin also reaches the data of";
    let racing = group(netlist, Code::UnsafeOrder, &racing, wording, "what this captures is X");
    let racing = racing.map(|warning| warning.help("clock it from a test pin in test mode"));
    glitching.map(|warning| warning.help(BYPASS)).into_iter().chain(racing).collect()
}

fn group(
    netlist: &Netlist,
    code: Code,
    flip_flops: &[ElementId],
    wording: &str,
    label: &str,
) -> Option<Diagnostic> {
    let &first = flip_flops.first()?;
    let message =
        format!("{wording} {}: {}", counted(flip_flops.len(), "flip-flop"), names(netlist, flip_flops));
    Some(Diagnostic::new(code, message).label(place(netlist, first), label))
}

/// The buses whose drivers can fight while the chains shift.
pub(super) fn contended(
    netlist: &Netlist,
    protocol: &Protocol,
    scanned: &FxHashSet<ElementId>,
) -> Vec<NetId> {
    let design = netlist.design();
    let is_shared =
        |&net: &NetId| !design.further_drivers(net).is_empty() && design.wiring(net) == Wiring::Wire;
    let mut buses: Vec<NetId> = design.nets().filter(is_shared).collect();
    if buses.is_empty() || protocol.chains.is_empty() {
        return Vec::new();
    }
    let samples = Evaluation::sampled(netlist, protocol, scanned);
    buses.retain(|&net| samples.can_contend(net));
    buses
}

pub(super) fn contention(netlist: &Netlist, buses: &[NetId]) -> Option<Diagnostic> {
    let design = netlist.design();
    let &first = buses.first()?;
    let names = listed(buses.iter().map(|&net| quoted(design.net_name(net))), MOST_NAMED, "and");
    let warning =
        Diagnostic::new(Code::ShiftContention, format!("drivers can fight on {names} while shifting"));
    Some(
        warning
            .label(net_place(netlist, first), "this net")
            .help("let scan enable turn off all its drivers but one"),
    )
}
