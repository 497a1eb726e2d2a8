//! Plans scan insertion: which cells are added, replaced and rewired. `emit` carries the plan out.

mod buses;
mod bypass;
mod chains;
mod clocking;
mod edit;
mod gates;
mod matching;
mod observation;
mod paths;
mod scan_cells;
mod test_logic;
mod test_pins;

pub(crate) use edit::{Edit, Gate, GateId, InstanceEdit, Signal};
pub(crate) use gates::Function;
pub use test_pins::InsertOptions;

use super::protocol::{ChainEnds, Clock, Protocol};
use crate::diagnostic::{Code, Diagnostic, counted, quoted_list};
use crate::elaborate::LibraryCell;
use crate::netlist::{ElementId, NetId, Netlist};
use chains::Chain;
use clocking::Clocking;
use paths::Paths;
use scan_cells::ScanCells;
use test_logic::TestLogic;
use test_pins::TestPins;

pub(crate) struct Plan<'a> {
    pub(crate) edit: Edit<'a>,
    pub(crate) counts: Counts,
    pub(crate) warnings: Vec<Diagnostic>,
    chains: Vec<Chain>,
    /// The clocks and resets, by name.
    pulsed: Vec<(String, clocking::Pulse)>,
    scan_enable: String,
    test_mode: Option<String>,
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the program uses it"))]
pub(crate) struct Counts {
    /// The flip-flops that become the library's scan flip-flops.
    pub(crate) replaced: usize,
    /// The flip-flops that get the test clock in test mode.
    pub(crate) test_clocked: usize,
    /// The flip-flops with a clear or preset that test mode takes over.
    pub(crate) resets_bypassed: usize,
    pub(crate) gates: usize,
    pub(crate) lock_ups: usize,
}

impl Counts {
    fn of(edit: &Edit<'_>, clocking: &Clocking) -> Self {
        let lock_ups = edit.gates.iter().filter(|gate| matches!(gate.function, Function::Latch(_))).count();
        let [test_clocked, resets_bypassed] = clocking.bypassed();
        let replaced = edit.instances.values().filter(|instance| instance.new_cell.is_some()).count();
        Self { replaced, test_clocked, resets_bypassed, gates: edit.gates.len() - lock_ups, lock_ups }
    }
}

/// Every flip-flop of `netlist` must be a named instance. `library` has the cells that can be added.
/// The drivers of the `contended` nets are kept apart while shifting.
pub(crate) fn plan<'a>(
    netlist: &'a Netlist,
    library: &'a [LibraryCell],
    options: &InsertOptions,
    contended: &[NetId],
) -> Result<Plan<'a>, Diagnostic> {
    let design = netlist.design();
    let paths = Paths::of(netlist);
    let mut scan_cells = ScanCells::new(design, library);
    let (scanned, unscanned): (Vec<ElementId>, Vec<ElementId>) =
        design.flip_flops().iter().partition(|&&id| scan_cells.can_scan(id));
    let pins = TestPins::resolve(netlist, options, scanned.len())?;
    let clocking = Clocking::decide(&paths, &scanned, &pins)?;

    let mut logic = TestLogic::new(design, library, &pins);
    // Scan enable leads the new ports.
    logic.pin(&pins.scan_enable)?;
    let bypasses = bypass::add(&paths, &clocking, &mut logic)?;
    let observed = observation::hidden_parity(&paths, &bypasses.bypassed, &mut logic)?;
    let chains = chains::stitch(&paths, &clocking, &bypasses.domains, observed, &scan_cells, &mut logic)?;
    for &net in contended {
        buses::quieten(design, library, net, &mut logic)?;
    }

    let mut pulsed: Vec<_> =
        clocking.pins.iter().map(|(&net, &pulse)| (design.net_name(net).to_owned(), pulse)).collect();
    for (pin, pulse) in [(&pins.test_clock, clocking.test_clock), (&pins.test_reset, clocking.test_reset)] {
        if logic.uses(pin) && pulsed.iter().all(|(name, _)| *name != pin.name) {
            pulsed.push((pin.name.clone(), pulse));
        }
    }
    Ok(Plan {
        chains,
        counts: Counts::of(&logic.edit, &clocking),
        warnings: unscanned_warning(netlist, &unscanned)
            .into_iter()
            .chain(logic.generic_gates_warning())
            .collect(),
        pulsed,
        scan_enable: pins.scan_enable.name.clone(),
        test_mode: logic.uses(&pins.test_mode).then(|| pins.test_mode.name.clone()),
        edit: logic.edit,
    })
}

impl Plan<'_> {
    /// How to drive `scanned`, which is the netlist with the edit made. `None` if it lacks a pin.
    pub(crate) fn protocol(&self, scanned: &Netlist) -> Option<Protocol> {
        let clock = |(name, pulse): &(String, clocking::Pulse)| {
            Some(Clock { pin: scanned.find_net(name)?, off: pulse.off, shifts: pulse.is_clock })
        };
        let outputs = scanned.design().primary_outputs();
        let ends = |(index, chain): (usize, &Chain)| {
            Some(ChainEnds {
                name: format!("chain{index}"),
                scan_in: scanned.find_net(&chain.scan_in)?,
                scan_out: outputs.iter().position(|output| output.name == chain.scan_out)?,
                length: Some(chain.length),
            })
        };
        let high = |name: &String| Some((scanned.find_net(name)?, true));
        Some(Protocol {
            clocks: self.pulsed.iter().map(clock).collect::<Option<_>>()?,
            chains: self.chains.iter().enumerate().map(ends).collect::<Option<_>>()?,
            shift_values: [&self.scan_enable]
                .into_iter()
                .chain(&self.test_mode)
                .map(high)
                .collect::<Option<_>>()?,
            held: self.test_mode.iter().map(high).collect::<Option<_>>()?,
        })
    }
}

fn unscanned_warning(netlist: &Netlist, unscanned: &[ElementId]) -> Option<Diagnostic> {
    let design = netlist.design();
    let place = netlist.sources().place(design.element(*unscanned.first()?).span);
    let names = quoted_list(unscanned.iter().map(|&id| design.element_label(id)), "and");
    let message = format!("{} cannot be put on a chain: {names}", counted(unscanned.len(), "flip-flop"));
    let warning = Diagnostic::new(Code::NotScannable, message)
        .label(place, "its pins cannot make it load one of them on one clock");
    Some(warning.help("map it to a flip-flop with a plain clock and data pin"))
}
