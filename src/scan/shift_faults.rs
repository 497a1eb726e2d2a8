//! What a stuck line does to shifting.
//!
//! A fault that breaks a chain for certain is detected *by implication*: shifting both values
//! through that chain fails. A fault that leaves every link as it was can be simulated in the
//! capture cycle alone. Any other may spoil a load in ways that we do not model.

use rustc_hash::FxHashMap;

use super::evaluation::{Domain, Evaluation, Readers, StoragePins};
use super::samples::Samples;
use super::setup::ScanSetup;
use super::shift_cycles::ShiftCycles;
use super::symbol::{Origin, Symbol};
use crate::netlist::{Driver, ElementId, NetId, Netlist, Point};

/// A stuck select is credited if, in this many of 64 random states, the cell takes a wrong value.
const LEAST_CONTRADICTIONS: u32 = 8;
/// It is credited once so many bits have passed the cell that all being right has less than this chance.
const CHANCE_OF_ESCAPE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ShiftEffect {
    Disturbs,
    Breaks(ChainBreak),
}

/// What it takes to see that a chain is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChainBreak {
    /// The bits that must be shifted through it, beyond both values. 0 if the break is certain to show.
    pub(crate) bits: u8,
    pub(crate) chain: u32,
}

/// Where a fault is put: on a net's stem, or on its branch into an element or an output.
#[derive(Clone, Copy)]
struct Place {
    net: NetId,
    branch: Option<(Point, Option<ElementId>)>,
}

impl Place {
    fn force<V: Domain>(
        self,
        evaluation: &mut Evaluation<'_, V>,
        value: bool,
        readers: &Readers,
    ) -> Vec<ElementId> {
        match self.branch {
            None => evaluation.force_net(self.net, V::constant(value), readers),
            Some((point, reader)) => evaluation.force_branch(point, reader, V::constant(value), readers),
        }
    }
}

/// What takes a chain's value: a cell or a lock-up latch, or the output with this index. Or else a cell's clock.
#[derive(Clone, Copy)]
enum Taker {
    Stage(ElementId),
    Output(usize),
    Clock(ElementId),
}

impl Taker {
    fn value(self, evaluation: &Evaluation<'_, ShiftCycles>) -> Samples {
        match self {
            Self::Stage(id) => evaluation.storage_pins(id, ShiftCycles::UNKNOWN).data.settled,
            Self::Output(index) => evaluation.output(index).settled,
            Self::Clock(id) => evaluation.storage_pins(id, ShiftCycles::UNKNOWN).clock.pulsed,
        }
    }

    /// A cell that misses a pulse is wrong only if it was to change.
    fn wrong_bits(self, contradictions: u32) -> u32 {
        if matches!(self, Self::Clock(_)) { contradictions / 2 } else { contradictions }
    }
}

struct Analysis<'a> {
    setup: &'a ScanSetup,
    symbols: Evaluation<'a, Symbol>,
    samples: Evaluation<'a, ShiftCycles>,
    /// For each cell and lock-up latch, its chain and what reaches it in the good circuit.
    stages: FxHashMap<ElementId, (u32, StoragePins<Symbol>)>,
    good_outputs: Vec<Symbol>,
}

impl ScanSetup {
    /// The effect of each point and stuck value that has one.
    pub(crate) fn shift_effects(&self, netlist: &Netlist) -> Vec<(Point, bool, ShiftEffect)> {
        let symbols = Evaluation::shifting(netlist, &self.protocol);
        let stages = self.chains.iter().zip(0..).flat_map(|(chain, index)| {
            chain
                .cells
                .iter()
                .map(|cell| cell.id)
                .chain(chain.latches.iter().copied())
                .map(move |id| (id, index))
        });
        let mut analysis = Analysis {
            setup: self,
            samples: Evaluation::shift_cycles(netlist, &self.protocol, &self.scanned),
            stages: stages.map(|(id, chain)| (id, (chain, symbols.pins_of(id)))).collect(),
            good_outputs: self.protocol.chains.iter().map(|ends| symbols.output(ends.scan_out)).collect(),
            symbols,
        };
        let (places, is_involved) = analysis.places();
        let readers = Readers::new(netlist, |id| is_involved[id.index()]);
        let mut effects = Vec::new();
        for place in places {
            let point = place.branch.map_or(Point::stem(place.net), |(point, _)| point);
            for value in [false, true] {
                effects.extend(analysis.effect(place, value, &readers).map(|effect| (point, value, effect)));
            }
        }
        effects
    }
}

impl Analysis<'_> {
    /// The places that the chains rest on, and the elements that they feed. A fault on a net about
    /// which nothing was claimed cannot undo a claim.
    fn places(&self) -> (Vec<Place>, Vec<bool>) {
        let design = self.symbols.netlist.design();
        let pins_of = |id| {
            let pins = design.inputs_of(id).iter().enumerate();
            pins.map(move |(pin, &net)| Place { net, branch: Some((Point::pin(design, id, pin), Some(id))) })
        };
        let mut is_involved = vec![false; design.element_ids().len()];
        let mut pending: Vec<Place> = Vec::new();
        for &id in self.stages.keys() {
            is_involved[id.index()] = true;
            pending.extend(pins_of(id));
        }
        pending.extend(self.setup.protocol.chains.iter().map(|ends| Place {
            net: design.primary_outputs()[ends.scan_out].net,
            branch: Some((Point::output(design, ends.scan_out), None)),
        }));
        let mut is_seen = vec![false; design.net_count()];
        let mut places = Vec::new();
        while let Some(place) = pending.pop() {
            if self.symbols.net(place.net) == Symbol::Unknown {
                continue;
            }
            places.push(place);
            if std::mem::replace(&mut is_seen[place.net.index()], true) {
                continue;
            }
            places.push(Place { net: place.net, branch: None });
            for driver in design.drivers(place.net) {
                if let Driver::Element(id) = driver
                    && design.passes_values(id)
                    && !std::mem::replace(&mut is_involved[id.index()], true)
                {
                    pending.extend(pins_of(id));
                }
            }
        }
        (places, is_involved)
    }

    fn effect(&mut self, place: Place, value: bool, readers: &Readers) -> Option<ShiftEffect> {
        let good = self.symbols.net(place.net);
        if good.known() == Some(value) {
            return None;
        }
        let reached = place.force(&mut self.symbols, value, readers);
        let mut switched = Vec::new();
        let effect = self.judge(&reached, &mut switched);
        self.symbols.undo();
        if effect != Some(ShiftEffect::Disturbs) || good.known().is_none() {
            return effect;
        }
        // A select that is stuck the wrong way breaks the chain if what it passes is not the scan input,
        // and so does the test pin of a clock gate if the gate then stops pulses.
        let good: Vec<Samples> = switched.iter().map(|&(taker, _)| taker.value(&self.samples)).collect();
        place.force(&mut self.samples, value, readers);
        let differs = |(&(taker, chain), good): (&(Taker, u32), Samples)| {
            let wrong = taker.wrong_bits(taker.value(&self.samples).contradictions(good));
            let bits = CHANCE_OF_ESCAPE.log(1.0 - f64::from(wrong) / 64.0).ceil() as u8;
            (wrong >= LEAST_CONTRADICTIONS).then_some(ChainBreak { bits, chain })
        };
        let broken = switched.iter().zip(good).filter_map(differs).min();
        self.samples.undo();
        broken.map(ShiftEffect::Breaks).or(effect)
    }

    /// Compares the faulty links with the good ones, and lists those that now take another signal.
    fn judge(&self, reached: &[ElementId], switched: &mut Vec<(Taker, u32)>) -> Option<ShiftEffect> {
        let design = self.symbols.netlist.design();
        let mut effect = None;
        let mut gated = Vec::new();
        let mut compare = |taker, chain, good: Symbol, faulty: Symbol| {
            // Two inversions would cancel, so a link that only inverts is not listed.
            switched.extend((faulty.origin() != good.origin()).then_some((taker, chain)));
            faulty.known().is_some()
        };
        for &id in reached {
            let Some(&(chain, good)) = self.stages.get(&id) else { continue };
            let faulty = self.symbols.pins_of(id);
            let is_dead = match faulty.clock.known() {
                Some(is_open) => !is_open || !design.is_latch(id),
                None => !design.is_latch(id) && self.is_frozen(faulty.clock),
            };
            let is_forced = faulty.clear.known() == Some(true) || faulty.preset.known() == Some(true);
            if compare(Taker::Stage(id), chain, good.data, faulty.data) || is_dead || is_forced {
                return Some(ShiftEffect::Breaks(ChainBreak { bits: 0, chain }));
            }
            if faulty.clock == Symbol::Unknown && !design.is_latch(id) {
                gated.push((Taker::Clock(id), chain));
            }
            effect = effect.or((faulty != good).then_some(ShiftEffect::Disturbs));
        }
        for ((ends, &good), chain) in self.setup.protocol.chains.iter().zip(&self.good_outputs).zip(0..) {
            let faulty = self.symbols.output(ends.scan_out);
            if compare(Taker::Output(ends.scan_out), chain, good, faulty) {
                return Some(ShiftEffect::Breaks(ChainBreak { bits: 0, chain }));
            }
            effect = effect.or((faulty != good).then_some(ShiftEffect::Disturbs));
        }
        switched.append(&mut gated);
        effect
    }

    /// Whether it follows a latch that never opens, as a clock gate does whose clock is stuck on.
    fn is_frozen(&self, symbol: Symbol) -> bool {
        let Some(Origin::Stored(id)) = symbol.origin() else { return false };
        let pins = self.symbols.pins_of(id);
        pins.clock == Symbol::Constant(false) && pins.is_released()
    }
}
