//! Orders the flip-flops into balanced chains, and links them safely across clocks and edges.
//!
//! Those that capture on a trailing edge come first, so each link is within one edge of one clock
//! tree, or goes from a trailing to a leading edge, or has a lock-up latch.

use super::bypass::Domain;
use super::clocking::{Clocking, Control};
use super::edit::Signal;
use super::gates::Function;
use super::paths::Paths;
use super::scan_cells::ScanCells;
use super::test_logic::{Place, TestLogic};
use super::test_pins::OutputPin;
use crate::diagnostic::Diagnostic;
use crate::netlist::ElementId;

pub(super) struct Chain {
    pub(super) scan_in: String,
    pub(super) scan_out: String,
    pub(super) length: usize,
}

struct Link<'c> {
    clock: &'c Control,
    is_leading: bool,
    domain: Domain,
}

/// `domains` has one for each of the clocks. The first chain's output shows `observed` between shifts.
pub(super) fn stitch<'a>(
    paths: &Paths<'a>,
    clocking: &Clocking,
    domains: &[Domain],
    mut observed: Option<Signal<'a>>,
    scan_cells: &ScanCells<'a>,
    logic: &mut TestLogic<'a, '_>,
) -> Result<Vec<Chain>, Diagnostic> {
    let link = |(clock, &domain)| Link { clock, is_leading: !clocking.is_trailing(clock), domain };
    let mut links: Vec<Link<'_>> = clocking.clocks.iter().zip(domains).map(link).collect();
    links.sort_by_key(|link| (link.is_leading, link.domain));
    let scan_enable = logic.pin(&logic.pins.scan_enable)?;
    let mut rest = &links[..];
    let mut chains = Vec::new();
    for (index, (scan_in, scan_out)) in logic.pins.chains.iter().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.len().div_ceil(logic.pins.chains.len() - index));
        let mut signal = logic.pin(scan_in)?;
        for (position, link) in own.iter().enumerate() {
            signal =
                scan_cells.scan(link.clock.element, [scan_enable, signal], paths, logic).unwrap_or(signal);
            match own.get(position + 1) {
                Some(next) if link.is_leading && next.domain != link.domain => {
                    signal = lock_up(paths, link.clock, signal, logic)
                }
                Some(_) => {}
                None => connect_output(
                    scan_out,
                    [scan_enable, signal],
                    observed.take(),
                    link.clock.element,
                    logic,
                ),
            }
        }
        chains.push(Chain {
            scan_in: scan_in.name.clone(),
            scan_out: scan_out.name.clone(),
            length: own.len(),
        });
    }
    Ok(chains)
}

/// Holds a flip-flop's old value until its clock's pulse ends.
fn lock_up<'a>(
    paths: &Paths<'a>,
    clock: &Control,
    signal: Signal<'a>,
    logic: &mut TestLogic<'a, '_>,
) -> Signal<'a> {
    let pin = paths.design().cell_of(clock.element).map_or("", |cell| &cell.inputs[clock.active.pin]);
    let enable = logic.edit.signal_at(clock.element, pin);
    logic.gate(
        Function::Latch(!clock.active.value),
        &[enable, signal],
        Place { purpose: "scan_lockup", beside: clock.element },
    )
}

fn connect_output<'a>(
    pin: &OutputPin,
    [scan_enable, end]: [Signal<'a>; 2],
    observed: Option<Signal<'a>>,
    beside: ElementId,
    logic: &mut TestLogic<'a, '_>,
) {
    let place = Place { purpose: "scan_output", beside };
    let between_shifts = match (pin.existing.map(Signal::PrimaryOutput), observed) {
        (Some(own), Some(observed)) => Some(logic.gate(Function::Xor, &[own, observed], place)),
        (own, observed) => own.or(observed),
    };
    let shown =
        between_shifts.map_or(end, |other| logic.gate(Function::Mux, &[scan_enable, other, end], place));
    match pin.existing {
        Some(index) => logic.edit.taken_outputs.push((index, shown)),
        None => logic.edit.new_outputs.push((pin.name.clone(), shown)),
    }
}
