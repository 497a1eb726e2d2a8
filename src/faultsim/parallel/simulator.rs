//! PPSFP with stem analysis: one block of patterns against many faults.
//!
//! Inside a fanout-free region a fault's effect has one path, so side inputs alone say whether
//! it flips the stem. Only stems are then simulated: flipped in just the patterns that some
//! fault needs, event by event, and only as far as their dominator, whose own region and stem
//! say the rest.
//!
//! This is exact with unknowns too. A stem or dominator that is unknown in either circuit leaves
//! one circuit's values a refinement of the other's, so no output can contradict.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use multiversion::multiversion;

use super::bits::{AlignedBits, Bits};
use super::critical_path;
use super::detection::Detection;
use super::values::{Rails, Values};
use crate::kernel::{EventQueue, Kernel, Lit, Node, Pins, Target, TargetId};

pub(super) struct Simulator<'k, const N: usize, const X: bool> {
    kernel: &'k Kernel,
    values: AlignedBits<N>,
    /// The bits that are patterns, and meet the requirements.
    valid: Bits<N>,
    /// For estimates only.
    observable: Option<AlignedBits<N>>,
    propagator: StemPropagator<N>,
    paths: RegionPaths<N>,
    flips: Vec<Flip<N>>,
    arrivals: BinaryHeap<Reverse<Arrival>>,
    /// For each detection, the flip that decides it.
    flip_of_detection: Vec<u32>,
}

/// A flip that reached a dominator in a region still to come. They sort by that region's stem.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    stem: Node,
    dominator: Node,
    flip: u32,
}

/// The patterns in which a stem's flip arrives at the stem of flip `next`, or at an output.
struct Flip<const N: usize> {
    arrives: Bits<N>,
    next: Option<u32>,
}

impl<'k, const N: usize, const X: bool> Simulator<'k, N, X> {
    pub(super) fn new(kernel: &'k Kernel) -> Self {
        Self {
            kernel,
            values: AlignedBits::new(kernel.node_count() << u8::from(X)),
            valid: Bits::NONE,
            observable: None,
            propagator: StemPropagator {
                queue: EventQueue::new(kernel.node_count()),
                undo: Vec::new(),
                steps: 0,
                furthest: (Node::default(), Bits::NONE),
            },
            paths: RegionPaths { known: Vec::new(), pending: Vec::new(), visit: 0 },
            flips: Vec::new(),
            arrivals: BinaryHeap::new(),
            flip_of_detection: Vec::new(),
        }
    }

    /// Simulates the good circuit, with `input` giving the value of each column.
    pub(super) fn load(&mut self, valid: Bits<N>, input: impl Fn(usize) -> Rails<N>) {
        let mut values = Values::<N, X>(self.values.as_mut());
        values.set(Lit::TRUE.node(), Rails::known(Bits::ALL));
        for column in 0..self.kernel.input_count() {
            values.set(self.kernel.input(column), input(column));
        }
        evaluate_gates(self.kernel, values);
        self.valid = valid & self.value(self.kernel.requirement()).one;
    }

    /// The gates that faults have made it evaluate so far.
    pub(super) fn steps(&self) -> u64 {
        self.propagator.steps
    }

    /// The last node that the latest flip changed, and in which patterns.
    pub(super) fn furthest(&self) -> (Node, Bits<N>) {
        self.propagator.furthest
    }

    pub(super) fn value(&mut self, lit: Lit) -> Rails<N> {
        Values::<N, X>(self.values.as_mut()).get(lit)
    }

    /// Appends each of the `chosen` targets that the loaded block detects. They are in ascending
    /// order of node.
    pub(super) fn detect(&mut self, targets: &[Target], chosen: &[TargetId], found: &mut Vec<Detection<N>>) {
        let start = found.len();
        flip_stems(self, targets, chosen, found);
        for flip in (0..self.flips.len()).rev() {
            if let Some(next) = self.flips[flip].next {
                self.flips[flip].arrives = self.flips[flip].arrives & self.flips[next as usize].arrives;
            }
        }
        let mut kept = start;
        for (place, flip) in (start..).zip(self.flip_of_detection.drain(..)) {
            let Detection { target, patterns } = found[place];
            found[kept] = Detection { target, patterns: patterns & self.flips[flip as usize].arrives };
            kept += usize::from(found[kept].patterns.any());
        }
        found.truncate(kept);
        self.flips.clear();
    }
}

impl<const N: usize> Simulator<'_, N, false> {
    #[inline(always)]
    pub(super) fn holds(&self, lit: Lit, bit: usize) -> bool {
        self.values.get(lit.node().index(), bit) != lit.is_inverted()
    }

    /// Appends each of the `chosen` targets that the loaded block seems to detect.
    pub(super) fn estimate(
        &mut self,
        targets: &[Target],
        chosen: &[TargetId],
        found: &mut Vec<Detection<N>>,
    ) {
        let kernel = self.kernel;
        let values = Values(self.values.as_mut());
        let observable =
            self.observable.get_or_insert_with(|| AlignedBits::new(kernel.node_count())).as_mut();
        critical_path::trace_paths(kernel, &values, self.valid, observable);
        critical_path::guess(kernel, &values, self.valid, observable, targets, chosen, found);
    }
}

// NEON needs no entry: every AArch64 processor has it.
#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
fn evaluate_gates<const N: usize, const X: bool>(kernel: &Kernel, mut values: Values<'_, N, X>) {
    for node in kernel.gate_nodes() {
        values.set(node, values.evaluate(kernel.gate(node)));
    }
}

/// Appends the patterns in which each target flips its stem, and simulates those flips.
#[multiversion(targets("x86_64+avx512f+avx512vl+bmi1+bmi2", "x86_64+avx2+bmi1+bmi2"))]
fn flip_stems<const N: usize, const X: bool>(
    simulator: &mut Simulator<'_, N, X>,
    targets: &[Target],
    mut chosen: &[TargetId],
    found: &mut Vec<Detection<N>>,
) {
    let Simulator { kernel, values, valid, propagator, paths, flips, arrivals, flip_of_detection, .. } =
        simulator;
    let mut values = Values::<N, X>(values.as_mut());
    loop {
        let next_target = chosen.first().map(|&id| kernel.route(targets[id].node).stem);
        let next_arrival = arrivals.peek().map(|arrival| arrival.0.stem);
        let Some(stem) = next_target.into_iter().chain(next_arrival).min() else { return };
        let this_flip = flips.len() as u32;
        let mut needed = Bits::NONE;
        paths.visit += 1;
        while let Some((&id, rest)) = chosen.split_first()
            && let target = targets[id]
            && target.node <= stem
        {
            chosen = rest;
            let mut effect = values.get(target.excitation).one & values.get(target.condition).one & *valid;
            if target.pin != Pins::NONE {
                effect = effect & values.sensitised(kernel.gate(target.node), target.pin);
            }
            if !effect.any() {
                continue;
            }
            effect = effect & paths.sensitised_to_stem(kernel, &values, target.node, stem);
            if effect.any() {
                needed = needed | effect;
                found.push(Detection { target: id, patterns: effect });
                flip_of_detection.push(this_flip);
            }
        }
        while let Some(&Reverse(Arrival { dominator, flip: earlier, .. })) =
            arrivals.peek().filter(|next| next.0.stem == stem)
        {
            arrivals.pop();
            let earlier = &mut flips[earlier as usize];
            earlier.arrives = earlier.arrives & paths.sensitised_to_stem(kernel, &values, dominator, stem);
            earlier.next = earlier.arrives.any().then_some(this_flip);
            needed = needed | earlier.arrives;
        }
        if needed.any() {
            let route = kernel.route(stem);
            let dominator = route.dominator().filter(|_| !route.is_observed).map(|(node, _)| node);
            let arrives = if route.is_observed {
                needed
            } else {
                propagator.flip(kernel, &mut values, stem, dominator, needed)
            };
            flips.push(Flip { arrives, next: None });
            if let Some(dominator) = dominator.filter(|_| arrives.any()) {
                arrivals.push(Reverse(Arrival {
                    stem: kernel.route(dominator).stem,
                    dominator,
                    flip: this_flip,
                }));
            }
        }
    }
}

/// Which patterns carry a flip from a node to its stem, remembered for the region in hand.
struct RegionPaths<const N: usize> {
    /// By distance below the stem, with the visit in which each was worked out.
    known: Vec<(u64, Bits<N>)>,
    pending: Vec<Node>,
    visit: u64,
}

impl<const N: usize> RegionPaths<N> {
    #[inline(always)]
    fn sensitised_to_stem<const X: bool>(
        &mut self,
        kernel: &Kernel,
        values: &Values<'_, N, X>,
        mut node: Node,
        stem: Node,
    ) -> Bits<N> {
        let slot = |node: Node| stem.index() - node.index();
        if self.known.len() <= slot(node) {
            self.known.resize(slot(node) + 1, (0, Bits::NONE));
        }
        let reader = |node: Node| kernel.route(node).dominator().expect("it has one reader");
        while node != stem && self.known[slot(node)].0 != self.visit {
            self.pending.push(node);
            node = reader(node).0;
        }
        let mut open = if node == stem { Bits::ALL } else { self.known[slot(node)].1 };
        while let Some(node) = self.pending.pop() {
            let (reader, pin) = reader(node);
            open = open & values.sensitised(kernel.gate(reader), pin);
            self.known[slot(node)] = (self.visit, open);
        }
        open
    }
}

/// Event-driven simulation of one flipped stem, on top of the good values.
struct StemPropagator<const N: usize> {
    queue: EventQueue,
    undo: Vec<(Node, Rails<N>)>,
    steps: u64,
    furthest: (Node, Bits<N>),
}

impl<const N: usize> StemPropagator<N> {
    /// Of the `needed` patterns, those in which flipping `stem` flips `dominator`, or an output
    /// if there is none. Patterns that are already settled are left to hold nonsense.
    #[inline(always)]
    fn flip<const X: bool>(
        &mut self,
        kernel: &Kernel,
        values: &mut Values<'_, N, X>,
        stem: Node,
        dominator: Option<Node>,
        needed: Bits<N>,
    ) -> Bits<N> {
        let good = values.of(stem);
        values.set(stem, Rails { one: good.one ^ needed, zero: good.zero ^ needed });
        self.undo.push((stem, good));
        self.queue.extend(kernel.fanouts(stem));
        let mut unseen = needed;
        while let Some(node) = self.queue.pop() {
            self.steps += 1;
            let good = values.of(node);
            let faulty = values.evaluate(kernel.gate(node));
            if !(good.differs(faulty) & unseen).any() {
                continue;
            }
            if Some(node) == dominator || (dominator.is_none() && kernel.route(node).is_observed) {
                unseen = unseen & !good.contradicts(faulty);
                if Some(node) == dominator || !unseen.any() {
                    self.queue.clear();
                    break;
                }
                if !X {
                    continue;
                }
            }
            values.set(node, faulty);
            self.undo.push((node, good));
            self.queue.extend(kernel.fanouts(node));
        }
        if let Some(&(node, good)) = self.undo.last() {
            self.furthest = (node, good.differs(values.of(node)));
        }
        for &(node, good) in &self.undo {
            values.set(node, good);
        }
        self.undo.clear();
        needed & !unseen
    }
}
