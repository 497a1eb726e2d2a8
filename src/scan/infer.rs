//! Works out a protocol from the netlist alone, by function and never by a name.
//!
//! It greedily fixes the input that makes most flip-flops act as chain cells. The pins that clocks
//! and resets then follow are pulsed, and each input's longest path to an output is its chain.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clocking::Clocking;
use super::evaluation::{Evaluation, Readers, StoragePins};
use super::protocol::{ChainEnds, Clock, Protocol};
use super::rules;
use super::setup::ScanSetup;
use super::symbol::{Origin, Symbol};
use super::trace::{Break, Path};
use crate::netlist::{ElementId, NetId, Netlist};

/// No test mode needs more pins than this to be set.
const MOST_FIXED_PINS: usize = 16;

type Fixed = Vec<(NetId, bool)>;

impl ScanSetup {
    /// `held` are the pins that the user fixes, in every cycle.
    pub(super) fn infer(netlist: &Netlist, held: &[(NetId, bool)]) -> Self {
        let (mut fixed, scan_enable) = Search::new(netlist, held).run();
        let protocol_for = |fixed: &[(NetId, bool)]| propose(netlist, [held, fixed].concat());
        let mut best = protocol_for(&fixed);
        // A pin that was fixed for flip-flops which end up on no chain is left free.
        for index in (0..fixed.len()).rev().filter(|_| best.cells > 0).collect::<Vec<_>>() {
            let pin = fixed.remove(index);
            match protocol_for(&fixed) {
                fewer if fewer.cells >= best.cells => best = fewer,
                _ => fixed.insert(index, pin),
            }
        }
        fixed.retain(|&(pin, _)| Some(pin) != scan_enable);
        let Proposal { mut protocol, fragments, .. } = best;
        protocol.held = [held, &fixed].concat();
        release_pins(netlist, &mut protocol, &fixed);
        let mut setup = Self::trace(netlist, &protocol);
        if setup.scanned.len() < netlist.design().flip_flops().len() {
            for (output, path) in
                fragments.iter().filter(|(_, path)| !setup.is_scanned(path.stages[0].0)).collect::<Vec<_>>()
            {
                setup.warnings.insert(
                    0,
                    rules::broken_chain(netlist, *output, path, Break::NoSource(Some(path.stages[0].0))),
                );
            }
        }
        setup
    }
}

/// Holds in the capture cycle only those of `candidates` that keep some clock or reset clean.
fn release_pins(netlist: &Netlist, protocol: &mut Protocol, candidates: &[(NetId, bool)]) {
    if candidates.is_empty() {
        return;
    }
    let scanned = ScanSetup::trace(netlist, protocol).scanned;
    let clean = |protocol: &Protocol| {
        Clocking::of(netlist, protocol, &scanned).captures.keys().filter(|id| scanned.contains(id)).count()
    };
    let all = clean(protocol);
    for candidate in candidates {
        let mut freer = protocol.clone();
        freer.held.retain(|held| held != candidate);
        if clean(&freer) >= all {
            *protocol = freer;
        }
    }
}

/// How much the flip-flops look like chains. Better is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    links_and_controls: usize,
    clock_pins: Reverse<usize>,
    links: usize,
}

struct Search<'n> {
    symbols: Evaluation<'n, Symbol>,
    readers: Readers,
    pins: FxHashMap<ElementId, StoragePins<Symbol>>,
}

/// Any input may turn out to be a clock, so each is taken as one that is off at 0.
fn with_free_clocks<'n>(netlist: &'n Netlist, fixed: &[(NetId, bool)]) -> Evaluation<'n, Symbol> {
    let is_free = |&pin: &NetId| fixed.iter().all(|&(other, _)| other != pin);
    let free = netlist.design().primary_inputs().iter().copied().filter(is_free);
    let clocks: FxHashSet<NetId> = free.collect();
    let input = |pin| match clocks.contains(&pin) {
        true => Some(Symbol::of(Origin::Pulse(pin))),
        false => fixed.iter().find(|&&(other, _)| other == pin).map(|&(_, value)| Symbol::Constant(value)),
    };
    Evaluation::new(netlist, input, |id| Symbol::of(Origin::Stored(id)))
}

impl<'n> Search<'n> {
    fn new(netlist: &'n Netlist, held: &[(NetId, bool)]) -> Self {
        let symbols = with_free_clocks(netlist, held);
        let pins = netlist.design().flip_flops().iter().map(|&id| (id, symbols.pins_of(id))).collect();
        Self { symbols, readers: Readers::new(netlist, |_| true), pins }
    }

    /// The pins to fix while shifting, and the one of them that makes the most links.
    fn run(&mut self) -> (Fixed, Option<NetId>) {
        let inputs = self.symbols.netlist.design().primary_inputs();
        let mut score = self.score(&FxHashMap::default());
        let mut fixed = Vec::new();
        let mut scan_enable = None;
        while fixed.len() < MOST_FIXED_PINS {
            let free: Vec<NetId> =
                inputs.iter().copied().filter(|&pin| self.symbols.net(pin).pulse().is_some()).collect();
            let mut best = None;
            for choice in free.into_iter().flat_map(|pin| [(pin, true), (pin, false)]) {
                let changes = self.fix(choice);
                self.symbols.undo();
                let reached = (!changes.is_empty()).then(|| self.score(&changes));
                let is_gain = |reached: &Score| reached.links_and_controls > score.links_and_controls;
                if let Some(reached) = reached.filter(is_gain)
                    && best.is_none_or(|(best, _)| reached > best)
                {
                    best = Some((reached, choice));
                }
            }
            let Some((reached, choice)) = best else { break };
            let changes = self.fix(choice);
            self.symbols.keep();
            self.pins.extend(changes);
            if reached.links > score.links {
                scan_enable = scan_enable.max(Some((reached.links - score.links, choice.0)));
            }
            fixed.push(choice);
            score = reached;
        }
        (fixed, scan_enable.map(|(_, pin)| pin))
    }

    /// Forces a pin, and gives the flip-flops that it changes.
    fn fix(&mut self, (pin, value): (NetId, bool)) -> FxHashMap<ElementId, StoragePins<Symbol>> {
        let reached = self.symbols.force_net(pin, Symbol::Constant(value), &self.readers);
        let now = reached.into_iter().map(|id| (id, self.symbols.pins_of(id)));
        now.filter(|(id, now)| self.pins.get(id).is_some_and(|before| before != now)).collect()
    }

    fn score(&self, changes: &FxHashMap<ElementId, StoragePins<Symbol>>) -> Score {
        let mut sources = FxHashSet::default();
        let mut clock_pins = FxHashSet::default();
        let mut controls = 0;
        for (id, pins) in &self.pins {
            let pins = changes.get(id).unwrap_or(pins);
            sources.extend(pins.data.origin().filter(|&origin| origin != Origin::Stored(*id)));
            clock_pins.extend(pins.clock.pulse().map(|(pin, _)| pin));
            controls += usize::from(pins.clock.pulse().is_some());
            let is_tame = |reset: &&Symbol| **reset == Symbol::Constant(false) || reset.pulse().is_some();
            controls += [pins.clear, pins.preset].iter().filter(is_tame).count();
        }
        Score {
            links_and_controls: sources.len() + controls,
            clock_pins: Reverse(clock_pins.len()),
            links: sources.len(),
        }
    }
}

struct Proposal {
    protocol: Protocol,
    /// The cells on its sound chains.
    cells: usize,
    /// The longest paths to an output that start at no pin.
    fragments: Vec<(usize, Path)>,
}

fn propose(netlist: &Netlist, shift_values: Fixed) -> Proposal {
    let design = netlist.design();
    let mut protocol =
        Protocol { clocks: find_clocks(netlist, &shift_values), shift_values, ..Protocol::default() };
    let shifting = Evaluation::shifting(netlist, &protocol);
    // Outputs that show the same cell are one path. The last is the likeliest to be meant for scan.
    let shown = (0..design.primary_outputs().len())
        .filter_map(|output| Some((shifting.output(output).origin()?, output)));
    // Its cells if it is sound, and then its stages.
    type Merit = (Option<usize>, usize);
    let mut longest: BTreeMap<Origin, (Merit, usize, Path)> = BTreeMap::new();
    for output in shown.collect::<BTreeMap<_, _>>().into_values() {
        let path = Path::to_output(&shifting, output);
        let Some(&(first, _)) = path.stages.first() else { continue };
        let start = path.scan_in().map_or(Origin::Stored(first), Origin::Input);
        let merit = (path.check(&shifting).ok().map(|chain| chain.cells.len()), path.stages.len());
        if longest.get(&start).is_none_or(|(best, ..)| merit >= *best) {
            longest.insert(start, (merit, output, path));
        }
    }
    let mut proposal_cells = 0;
    let mut fragments = Vec::new();
    for (start, ((cells, stages), scan_out, path)) in longest {
        proposal_cells += cells.unwrap_or(0);
        match start {
            Origin::Input(scan_in) if path.stages.iter().any(|&(id, _)| design.is_flip_flop(id)) => {
                let name = (protocol.chains.len() + 1).to_string();
                protocol.chains.push(ChainEnds { name, scan_in, scan_out, length: None });
            }
            Origin::Stored(_) if stages > 1 => fragments.push((scan_out, path)),
            _ => {}
        }
    }
    fragments.sort_by_key(|(_, path)| Reverse(path.stages.len()));
    fragments.truncate(crate::limits::WARNINGS / 4);
    Proposal { protocol, cells: proposal_cells, fragments }
}

/// A clock is off at 0 unless all its flip-flops act when it falls. A reset is off as most of its flip-flops have it.
fn find_clocks(netlist: &Netlist, fixed: &[(NetId, bool)]) -> Vec<Clock> {
    #[derive(Default)]
    struct Uses {
        /// As a clock and as a reset, each by the pin's level when the use is inactive.
        clock: [usize; 2],
        reset: [usize; 2],
    }
    let symbols = with_free_clocks(netlist, fixed);
    let mut uses: BTreeMap<NetId, Uses> = BTreeMap::new();
    for &id in netlist.design().flip_flops() {
        let pins = symbols.pins_of(id);
        if let Some((pin, inverted)) = pins.clock.pulse() {
            uses.entry(pin).or_default().clock[usize::from(inverted)] += 1;
        }
        for (pin, inverted) in [pins.clear, pins.preset].into_iter().filter_map(Symbol::pulse) {
            uses.entry(pin).or_default().reset[usize::from(inverted)] += 1;
        }
    }
    let clock = |(pin, Uses { clock, reset })| match clock {
        [0, 0] => Clock { pin, off: reset[1] > reset[0], shifts: false },
        [rising, _] => Clock { pin, off: rising == 0, shifts: true },
    };
    uses.into_iter().map(clock).collect()
}
