//! A netlist under a protocol: its sound chains, its clocking, and the rules that it breaks.

use rustc_hash::FxHashSet;

use super::clocking::Clocking;
use super::evaluation::Evaluation;
use super::protocol::Protocol;
use super::rules;
use super::trace::{Break, Chain, Path};
use crate::diagnostic::Diagnostic;
use crate::netlist::{Design, ElementId, NetId, Netlist};

#[derive(Clone, Debug)]
pub(crate) struct ScanSetup {
    /// With only the sound chains, each with its length.
    pub(crate) protocol: Protocol,
    pub(crate) chains: Vec<Chain>,
    pub(crate) clocking: Clocking,
    pub(super) scanned: FxHashSet<ElementId>,
    /// The buses whose drivers can fight while the chains shift.
    pub(crate) contended: Vec<NetId>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl ScanSetup {
    /// Traces the protocol's chains, and checks the rules.
    pub(crate) fn trace(netlist: &Netlist, protocol: &Protocol) -> Self {
        let shifting = Evaluation::shifting(netlist, protocol);
        let mut sound = Protocol { chains: Vec::new(), ..protocol.clone() };
        let mut chains = Vec::new();
        let mut scanned = FxHashSet::default();
        let mut warnings = Vec::new();
        for ends in &protocol.chains {
            let path = Path::to_output(&shifting, ends.scan_out);
            let traced = match (path.scan_in(), path.stages.iter().find(|(id, _)| scanned.contains(id))) {
                (Some(pin), _) if pin != ends.scan_in => Err(Break::OtherInput(pin)),
                (_, Some(&(id, _))) => Err(Break::Shared(id)),
                _ => path.check(&shifting),
            };
            match traced {
                Ok(chain) => {
                    let length = chain.cells.len();
                    warnings.extend(rules::wrong_length(netlist, ends, length));
                    scanned.extend(chain.cells.iter().map(|cell| cell.id));
                    sound.chains.push(super::ChainEnds { length: Some(length), ..ends.clone() });
                    chains.push(chain);
                }
                Err(cause) => warnings.push(rules::broken_chain(netlist, ends.scan_out, &path, cause)),
            }
        }
        let clocking = Clocking::of(netlist, &sound, &scanned);
        warnings.extend(rules::unscanned(&shifting, &scanned));
        warnings.extend(rules::unsafe_captures(netlist, &scanned, &clocking));
        let contended = rules::contended(netlist, &sound, &scanned);
        warnings.extend(rules::contention(netlist, &contended));
        Self { protocol: sound, chains, clocking, scanned, contended, warnings }
    }

    /// The protocol's chains, or else those that the netlist shows, with the user's `held` pins.
    pub(crate) fn new(netlist: &Netlist, protocol: Option<&Protocol>, held: &[(NetId, bool)]) -> Self {
        if let Some(protocol) = protocol {
            return Self::trace(netlist, &protocol.holding(held));
        }
        let setup = Self::infer(netlist, held);
        if held.is_empty() || setup.scanned.len() == netlist.design().flip_flops().len() {
            return setup;
        }
        // A pin such as scan enable can be held only while capturing.
        let freer = Self::trace(netlist, &Self::infer(netlist, &[]).protocol.holding(held));
        if freer.scanned.len() > setup.scanned.len() { freer } else { setup }
    }

    /// Fails if the design has flip-flops and none is on a sound chain.
    pub(crate) fn require_chain(&self, netlist: &Netlist) -> Result<(), Diagnostic> {
        let is_usable = !self.chains.is_empty() || netlist.design().flip_flops().is_empty();
        if is_usable { Ok(()) } else { Err(rules::no_chain(netlist)) }
    }

    /// Whether any cell of a chain is sure to keep its load through a cycle that pulses nothing.
    pub(crate) fn shows_load(&self, chain: usize) -> bool {
        self.chains[chain].cells.iter().any(|cell| self.clocking.captures.contains_key(&cell.id))
    }

    pub(crate) fn is_scanned(&self, id: ElementId) -> bool {
        self.scanned.contains(&id)
    }

    /// The flip-flops that are on no sound chain, in source order.
    pub(crate) fn unscanned(&self, design: &Design) -> Vec<ElementId> {
        design.flip_flops().iter().copied().filter(|&id| !self.is_scanned(id)).collect()
    }
}
