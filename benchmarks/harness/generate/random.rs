//! Random logic with the structure of a synthesized scan design.
//!
//! Gates wired at random are mostly redundant, and each cone soon spans the circuit. Here a design
//! is a row of blocks. A block's next states are random trees over its own flip-flops, some of its
//! neighbour's, a few primary inputs and the inner nets of earlier trees. Sharing those nets gives
//! reconvergence and a few untestable faults. Wide decoders that enable registers give faults that
//! random patterns miss.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::arithmetic::add;
use super::builder::{Builder, Net};

/// A block has this many sources at most, so that a support fits in a `u128`.
const MOST_SOURCES: usize = 128;
const REGISTER_WIDTH: usize = 16;
const REGISTERS_PER_BLOCK: usize = 6;
const BLOCK_OUTPUTS: usize = 4;
const BLOCK_INPUTS: usize = 4;

/// Nets deeper than this are not shared, which bounds the depth.
const DEEPEST_SHARED: u32 = 14;
/// How often a leaf is an inner net of an earlier tree, not a source.
const SHARING: f64 = 0.35;
/// How often a leaf may depend on sources that its tree reads already.
const RECONVERGENCE: f64 = 0.3;

#[derive(Clone, Copy)]
struct Signal {
    net: Net,
    /// A bit for each source that it depends on.
    support: u128,
    level: u32,
    /// The chance that it is 1, as if all signals were independent.
    one: f64,
}

/// Grows random trees over a fixed set of sources.
struct Forest<'a> {
    builder: &'a mut Builder,
    random: &'a mut ChaCha8Rng,
    sources: Vec<Signal>,
    shared: Vec<Signal>,
}

impl<'a> Forest<'a> {
    fn new(builder: &'a mut Builder, random: &'a mut ChaCha8Rng, sources: &[Net]) -> Self {
        let source = |(index, &net): (usize, &Net)| Signal { net, support: 1 << index, level: 0, one: 0.5 };
        Self {
            builder,
            random,
            sources: sources.iter().enumerate().map(source).collect(),
            shared: Vec::new(),
        }
    }

    /// A tree of up to `most` leaves, small ones being the commonest.
    fn tree(&mut self, most: usize) -> Net {
        let leaves = 2 + (self.random.random::<f64>().powi(2) * (most - 1) as f64) as usize;
        let mut inner = Vec::new();
        let root = self.subtree(leaves, &mut Vec::new(), &mut inner);
        self.shared.extend(inner.into_iter().filter(|signal| signal.level <= DEEPEST_SHARED));
        root.net
    }

    fn subtree(&mut self, leaves: usize, used: &mut Vec<Signal>, inner: &mut Vec<Signal>) -> Signal {
        let signal = if leaves == 1 {
            self.leaf(used)
        } else {
            let fanin = [2, 2, 2, 2, 3, 3, 4][self.random.random_range(0..7)].min(leaves);
            let mut shares = vec![1; fanin];
            (fanin..leaves).for_each(|_| shares[self.random.random_range(0..fanin)] += 1);
            let inputs: Vec<Signal> = shares.iter().map(|&share| self.subtree(share, used, inner)).collect();
            let gate = self.gate(&inputs);
            inner.push(gate);
            gate
        };
        if !self.random.random_bool(0.15) {
            return signal;
        }
        let net = self.builder.gate("NOT", &[signal.net]);
        Signal { net, level: signal.level + 1, one: 1.0 - signal.one, ..signal }
    }

    fn leaf(&mut self, used: &mut Vec<Signal>) -> Signal {
        let read = used.iter().fold(0, |read, signal| read | signal.support);
        loop {
            let share = !self.shared.is_empty() && self.random.random_bool(SHARING);
            let pool = if share { &self.shared } else { &self.sources };
            let leaf = pool[self.random.random_range(0..pool.len())];
            let fresh = used.iter().all(|signal| signal.net != leaf.net);
            if fresh && (leaf.support & read == 0 || self.random.random_bool(RECONVERGENCE)) {
                used.push(leaf);
                return leaf;
            }
        }
    }

    /// Mostly the kind of gate whose output is least often constant, as in logic that does something.
    fn gate(&mut self, inputs: &[Signal]) -> Signal {
        let all_one: f64 = inputs.iter().map(|input| input.one).product();
        let all_zero: f64 = inputs.iter().map(|input| 1.0 - input.one).product();
        let (kind, one) = if inputs.len() == 2 && self.random.random_bool(0.06) {
            ("XOR", 1.0 - all_one - all_zero)
        } else {
            let conjunction = self.random.random::<f64>() * (all_one + all_zero) < all_one;
            match (conjunction, self.random.random_bool(0.6)) {
                (true, true) => ("NAND", 1.0 - all_one),
                (true, false) => ("AND", all_one),
                (false, true) => ("NOR", all_zero),
                (false, false) => ("OR", 1.0 - all_zero),
            }
        };
        let nets: Vec<Net> = inputs.iter().map(|input| input.net).collect();
        Signal {
            net: self.builder.gate(kind, &nets),
            support: inputs.iter().fold(0, |support, input| support | input.support),
            level: inputs.iter().map(|input| input.level + 1).max().unwrap_or(0),
            one,
        }
    }

    /// A net that is 1 for one value of several sources.
    fn decoder(&mut self) -> Net {
        let width = self.random.random_range(2..=14);
        let bits: Vec<Net> = self.sources.sample(self.random, width).map(|source| source.net).collect();
        let literal = |bit| if self.random.random() { self.builder.gate("NOT", &[bit]) } else { bit };
        let literals: Vec<Net> = bits.into_iter().map(literal).collect();
        self.builder.tree("AND", 4, &literals)
    }

    /// Drives a register with random logic, or with its own sum with `addend`. Half hold their
    /// value unless a decoder enables them.
    fn register(&mut self, states: &[Net], addend: Option<&[Net]>) {
        let mut next = match addend {
            Some(addend) => add(self.builder, states, addend, None),
            None => states.iter().map(|_| self.tree(40)).collect(),
        };
        self.builder.outputs(next.drain(states.len()..));
        if self.random.random() {
            let load = self.decoder();
            let hold = self.builder.gate("NOT", &[load]);
            for (next, &state) in next.iter_mut().zip(states) {
                *next = self.builder.select(&[[load, *next], [hold, state]]);
            }
        }
        states.iter().zip(next).for_each(|(&state, next)| self.builder.flip_flop(state, next));
    }
}

/// At least `gates` gates, and no flip-flop.
pub fn combinational(builder: &mut Builder, inputs: usize, gates: usize) {
    let mut random = ChaCha8Rng::seed_from_u64(gates as u64);
    let sources = builder.inputs(inputs);
    let mut forest = Forest::new(builder, &mut random, &sources);
    while forest.builder.gate_count() < gates {
        let root = forest.tree(inputs);
        forest.builder.outputs([root]);
    }
}

/// Whole blocks, until there are at least `gates` gates.
pub fn scan_design(builder: &mut Builder, gates: usize) {
    let mut random = ChaCha8Rng::seed_from_u64(gates as u64);
    let inputs = builder.inputs(BLOCK_INPUTS * (1 + gates.isqrt() / 32));
    let mut buses = inputs.chunks(BLOCK_INPUTS).cycle();
    let mut neighbour = Vec::new();
    while builder.gate_count() < gates {
        let states: Vec<Net> = (0..REGISTERS_PER_BLOCK * REGISTER_WIDTH).map(|_| builder.net()).collect();
        let mut sources = [&states, buses.next().unwrap_or_default()].concat();
        sources.extend(neighbour.sample(&mut random, MOST_SOURCES - sources.len()));
        let mut forest = Forest::new(builder, &mut random, &sources);
        for (index, register) in states.chunks(REGISTER_WIDTH).enumerate() {
            forest.register(register, (index == 1).then(|| &states[..REGISTER_WIDTH]));
        }
        // The status outputs read every source, so that none is left unused.
        for group in sources.chunks(MOST_SOURCES / BLOCK_OUTPUTS) {
            let terms: Vec<Net> = group.chunks(4).map(|four| builder.gate("NAND", four)).collect();
            let status = builder.tree("AND", 4, &terms);
            builder.outputs([status]);
        }
        neighbour = states;
    }
}
