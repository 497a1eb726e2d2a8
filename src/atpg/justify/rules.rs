//! Lazy clause generation: the claims that a search makes about lines, and the rule that justifies each.
//!
//! A claim gets a variable when it is first mentioned, and its rule when it is first made true.
//! What the starting cube decides is a constant.

use super::clauses::Clauses;
use super::literal::Literal;
use crate::atpg::search::{Circuit, FaultCone, Implication, Machines, Scoap, XPathCheck};
use crate::kernel::{Kernel, Lit, Node, Pins, Target};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Claim {
    /// The literal is true in the good circuit.
    #[default]
    Good,
    /// It is true in the faulty circuit.
    Faulty,
    /// A link of the D-chain: the literal is true in the good circuit and false in the faulty one, and from there a
    /// path of such differences leads to an output.
    Carries,
}

/// A claim needs all its first literals, and one of the rest. For an XOR the rest are two literals that
/// must be equal.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rule {
    start: u32,
    choice_start: u32,
    end: u32,
    pub(super) has_choice: bool,
    pub(super) is_equality: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Meaning {
    claim: Claim,
    lit: Lit,
    /// For the plain and the inverted literal.
    rules: [Option<Rule>; 2],
}

pub(super) struct Rules<'k> {
    kernel: &'k Kernel,
    scoap: &'k Scoap,
    target: Target,
    cone: FaultCone<'k>,
    x_paths: XPathCheck,
    /// For each node: its good value, its faulty value, and each literal carrying the fault.
    /// `Literal::TRUE` marks one that has no variable yet.
    literals: Vec<[Literal; 4]>,
    meanings: Vec<Meaning>,
    operands: Vec<Literal>,
}

impl<'k> Rules<'k> {
    pub(super) fn new(Circuit { kernel, scoap }: Circuit<'k>) -> Self {
        Self {
            kernel,
            scoap,
            target: Target::default(),
            cone: FaultCone::new(kernel),
            x_paths: XPathCheck::new(kernel),
            literals: vec![[Literal::TRUE; 4]; kernel.node_count()],
            meanings: Vec::new(),
            operands: Vec::new(),
        }
    }

    /// Forgets the last search. False if `cube` blocks every path from `target` to an output.
    pub(super) fn start(&mut self, cube: &Implication<'_>, target: Target) -> bool {
        for meaning in self.meanings.drain(..) {
            self.literals[meaning.lit.node().index()] = [Literal::TRUE; 4];
        }
        self.meanings.push(Meaning::default());
        self.operands.clear();
        self.target = target;
        self.cone.start(cube, target);
        let is_open = |node| !cube.of(node).is_known() || self.cone.signal(cube, node).is_some();
        self.x_paths
            .x_path(Circuit { kernel: self.kernel, scoap: self.scoap }, target.node, is_open)
            .is_some()
    }

    pub(super) fn variable_count(&self) -> usize {
        self.meanings.len()
    }

    pub(super) fn work(&self) -> u64 {
        self.cone.steps + self.x_paths.steps
    }

    #[inline(always)]
    pub(super) fn meaning(&self, literal: Literal) -> (Claim, Lit) {
        let Meaning { claim, lit, .. } = self.meanings[literal.variable()];
        (claim, lit.inverted_if(literal.is_inverted()))
    }

    /// `None` until [`Self::define`] has been called for the literal.
    #[inline(always)]
    pub(super) fn rule(&self, literal: Literal) -> Option<Rule> {
        self.meanings[literal.variable()].rules[usize::from(literal.is_inverted())]
    }

    /// The literals that are all needed, and those to choose from, the easiest first.
    #[inline(always)]
    pub(super) fn operands(&self, rule: Rule) -> (&[Literal], &[Literal]) {
        self.operands[rule.start as usize..rule.end as usize]
            .split_at((rule.choice_start - rule.start) as usize)
    }

    #[inline(always)]
    fn variable(&mut self, clauses: &mut Clauses, claim: Claim, lit: Lit) -> Literal {
        let literal = &mut self.literals[lit.node().index()][claim as usize + usize::from(lit.is_inverted())];
        if *literal == Literal::TRUE {
            *literal = clauses.new_variable();
            self.meanings.push(Meaning { claim, lit, rules: [None; 2] });
        }
        *literal
    }

    #[inline(always)]
    pub(super) fn value(
        &mut self,
        clauses: &mut Clauses,
        cube: &Implication<'_>,
        claim: Claim,
        lit: Lit,
    ) -> Literal {
        let node = lit.node();
        let faulty = if claim == Claim::Faulty { self.cone.signal(cube, node) } else { None };
        let (claim, value) = match faulty {
            Some(signal) => (Claim::Faulty, signal.value(Machines::FAULTY)),
            None => (Claim::Good, cube.of(node).value(Machines::GOOD)),
        };
        let literal = match value.known() {
            Some(value) => Literal::FALSE.inverted_if(value),
            None => self.variable(clauses, claim, Lit::new(node, true)),
        };
        literal.inverted_if(lit.is_inverted())
    }

    /// The claims of which one must hold for the fault to be detected.
    pub(super) fn roots(&mut self, clauses: &mut Clauses, cube: &Implication<'_>) -> Rule {
        let start = self.operands.len() as u32;
        match self.target.pin {
            Pins::NONE => self.push_carrier(clauses, cube, self.target.excitation),
            pin => self.push_carriers(clauses, cube, self.target.excitation, self.target.node, Some(pin)),
        }
        Rule {
            start,
            choice_start: start,
            end: self.operands.len() as u32,
            has_choice: true,
            is_equality: false,
        }
    }

    #[inline(always)]
    pub(super) fn define(&mut self, clauses: &mut Clauses, cube: &Implication<'_>, literal: Literal) -> Rule {
        let start = self.operands.len() as u32;
        let mut rule = Rule { start, choice_start: start, ..Rule::default() };
        let (claim, lit) = self.meaning(literal);
        let gate = self.kernel.gate(lit.node());
        if claim == Claim::Carries {
            if !literal.is_inverted() {
                let values = [(Claim::Good, lit), (Claim::Faulty, !lit)];
                let values = values.map(|(claim, lit)| self.value(clauses, cube, claim, lit));
                self.operands.extend(values);
                rule.choice_start += 2;
                rule.has_choice = !self.kernel.route(lit.node()).is_observed;
                for &reader in self.scoap.readers(lit.node()).iter().filter(|_| rule.has_choice) {
                    self.push_carriers(clauses, cube, lit, reader, None);
                }
            }
        } else if gate.is_xor() {
            // The output is `lit` when `a` equals `b`, and the easier of the two ways comes first.
            let a = gate.0[0];
            let b = gate.0[1].inverted_if(!lit.is_inverted());
            let flip = self.scoap.cost(!a) + self.scoap.cost(!b) < self.scoap.cost(a) + self.scoap.cost(b);
            let [a, b] = [(0, flip), (1, flip == lit.is_inverted())].map(|(pin, invert)| {
                self.pin_value(clauses, cube, claim, lit.node(), pin).inverted_if(invert)
            });
            self.operands.extend([a, b]);
            rule.has_choice = true;
            rule.is_equality = true;
        } else {
            rule.has_choice = lit.is_inverted() && self.kernel.column(lit.node()).is_none();
            let mut pins = [0, 1, 2, 3];
            let pins = &mut pins[..gate.fanins().count()];
            if rule.has_choice {
                pins.sort_unstable_by_key(|&pin| self.scoap.cost(!gate.0[pin]).to_bits());
            }
            for &mut pin in pins {
                let operand = self.pin_value(clauses, cube, claim, lit.node(), pin);
                if operand != Literal::TRUE {
                    self.operands.push(operand.inverted_if(rule.has_choice));
                }
            }
            if !rule.has_choice {
                rule.choice_start = self.operands.len() as u32;
            }
        }
        rule.end = self.operands.len() as u32;
        self.meanings[literal.variable()].rules[usize::from(literal.is_inverted())] = Some(rule);
        rule
    }

    #[inline(always)]
    fn pin_value(
        &mut self,
        clauses: &mut Clauses,
        cube: &Implication<'_>,
        claim: Claim,
        node: Node,
        pin: usize,
    ) -> Literal {
        let gate = self.kernel.gate(node);
        if claim == Claim::Faulty && node == self.target.node && self.target.pin.contains(pin) {
            return Literal::TRUE.inverted_if(gate.0[pin] == self.target.excitation);
        }
        self.value(clauses, cube, claim, gate.0[pin])
    }

    /// The ways in which `reader` can pass on what `source` carries, on the given pin or any.
    fn push_carriers(
        &mut self,
        clauses: &mut Clauses,
        cube: &Implication<'_>,
        source: Lit,
        reader: Node,
        pin: Option<Pins>,
    ) {
        let gate = self.kernel.gate(reader);
        for value in [true, false] {
            let mut pins =
                gate.fanins().enumerate().filter(|&(index, _)| pin.is_none_or(|pin| pin.contains(index)));
            if gate.is_xor() || pins.any(|(_, fanin)| fanin == source.inverted_if(!value)) {
                self.push_carrier(clauses, cube, Lit::new(reader, value));
            }
        }
    }

    fn push_carrier(&mut self, clauses: &mut Clauses, cube: &Implication<'_>, lit: Lit) {
        let is_blocked = cube.holds(!lit)
            || self.x_paths.is_dead_end(lit.node())
            || (cube.holds(lit) && self.cone.signal(cube, lit.node()).is_none());
        if !is_blocked {
            let literal = self.variable(clauses, Claim::Carries, lit);
            self.operands.push(literal);
        }
    }
}
