//! The signals and groups of a file, each signal matched to a pin of the netlist.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pins::{Pin, pins};
use super::text::{Budget, StilText};
use crate::diagnostic::{Code, Error, quoted};
use crate::ids::id_type;
use crate::netlist::{Netlist, PortBit};
use crate::source::Span;
use crate::syntax::stil::Statement;

id_type!(
    /// Numbered in the order of the `Signals` block.
    SignalId
);

#[derive(Debug)]
pub(crate) struct Signal {
    /// It is neither an input nor an output if the circuit does not use it, as a supply.
    pub(crate) pin: Pin,
    pub(super) is_scan_in: bool,
}

impl Signal {
    /// Whether its data in a `Shift` goes into the chip.
    pub(super) fn is_loaded(&self) -> bool {
        self.is_scan_in || self.pin.output.is_none()
    }
}

#[derive(Debug, Default)]
pub(super) struct Signals {
    all: Vec<Signal>,
    /// Signals and groups share their names.
    by_name: FxHashMap<String, Arc<[SignalId]>>,
}

impl Signals {
    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn all(&self) -> &[Signal] {
        &self.all
    }

    pub(super) fn get(&self, id: SignalId) -> &Signal {
        &self.all[id.index()]
    }

    pub(super) fn quoted(&self, id: SignalId) -> String {
        quoted(&self.get(id).pin.name)
    }

    pub(super) fn mark_scan_in(&mut self, id: SignalId) {
        self.all[id.index()].is_scan_in = true;
    }

    pub(super) fn declare(
        &mut self,
        block: &Statement,
        netlist: &Netlist,
        text: &StilText,
        budget: &Budget,
    ) -> Result<(), Error> {
        let pins = pins(netlist.design());
        budget.keep(pins.len(), block.span())?;
        let by_name: FxHashMap<&str, &Pin> = pins.iter().map(|pin| (pin.name.as_str(), pin)).collect();
        let ports = netlist.verilog_origin.iter().flat_map(|origin| &origin.ports);
        let is_unused = |bit: &PortBit| matches!(bit, PortBit::Open | PortBit::Supply(_));
        let unused: FxHashSet<&str> =
            ports.filter(|port| port.bits.iter().any(is_unused)).map(|port| port.name.as_str()).collect();
        for statement in &block.body {
            let span = statement.span();
            let kind = text.get(text.argument(statement)?).to_ascii_lowercase();
            let is_scan_in = read_attributes(statement, text)?;
            for name in names(span, text, budget)? {
                let port = name.rsplit_once('[').map_or(name.as_str(), |(port, _)| port);
                let pin = match (kind.as_str(), by_name.get(name.as_str())) {
                    ("in", Some(pin)) if pin.input.is_none() => {
                        return Err(
                            text.wrong(span, format!("{} is an output of the netlist", quoted(&name)))
                        );
                    }
                    ("out", Some(pin)) if pin.output.is_none() => {
                        return Err(text.wrong(span, format!("{} is an input of the netlist", quoted(&name))));
                    }
                    ("in" | "out" | "inout", Some(&pin)) => pin.clone(),
                    ("in" | "out" | "inout", None) if !unused.contains(port) => {
                        let known = by_name.keys().copied();
                        return Err(text.missing(
                            Code::UnknownName,
                            span,
                            "the netlist has no pin",
                            &name,
                            known,
                        ));
                    }
                    ("in" | "out" | "inout" | "supply" | "pseudo", _) => {
                        Pin { name: name.clone(), input: None, output: None }
                    }
                    _ => {
                        return Err(text.error(
                            Code::Syntax,
                            statement.words[1],
                            "expected `In`, `Out` or `InOut`",
                        ));
                    }
                };
                self.name(name, Arc::new([SignalId::new(self.all.len())]), span, text)?;
                self.all.push(Signal { pin, is_scan_in });
            }
        }
        Ok(())
    }

    pub(super) fn group(&mut self, block: &Statement, text: &StilText, budget: &Budget) -> Result<(), Error> {
        for statement in &block.body {
            let (Some(value), &[span]) = (statement.value, statement.words.as_slice()) else {
                return Err(text.error(Code::Syntax, statement.span(), "expected `NAME = 'SIGNALS';`"));
            };
            let members = self.evaluate(value, text, budget)?;
            if read_attributes(statement, text)? {
                for &member in members.iter() {
                    self.mark_scan_in(member);
                }
            }
            self.name(text.name(span).to_owned(), members, span, text)?;
        }
        Ok(())
    }

    fn name(
        &mut self,
        name: String,
        members: Arc<[SignalId]>,
        span: Span,
        text: &StilText,
    ) -> Result<(), Error> {
        if self.by_name.contains_key(&name) {
            return Err(text.redefined(span, &name));
        }
        self.by_name.insert(name, members);
        Ok(())
    }

    /// The signals that a name or a quoted expression stands for.
    pub(super) fn resolve(
        &self,
        span: Span,
        text: &StilText,
        budget: &Budget,
    ) -> Result<Arc<[SignalId]>, Error> {
        match self.by_name.get(text.name(span)) {
            Some(members) => Ok(Arc::clone(members)),
            None => self.evaluate(span, text, budget),
        }
    }

    fn evaluate(&self, expression: Span, text: &StilText, budget: &Budget) -> Result<Arc<[SignalId]>, Error> {
        let mut members = Vec::new();
        let mut present = FxHashSet::default();
        for term in text.statements(expression).signal_terms()? {
            for name in names(term.name, text, budget)? {
                let Some(signals) = self.by_name.get(&name) else {
                    let known = self.by_name.keys().map(String::as_str);
                    return Err(text.missing(
                        Code::BadStil,
                        term.name,
                        "no signal or group is called",
                        &name,
                        known,
                    ));
                };
                budget.keep(signals.len(), term.name)?;
                for &signal in signals.iter() {
                    if term.is_removed {
                        present.remove(&signal);
                    } else if present.insert(signal) {
                        members.push(signal);
                    } else {
                        return Err(
                            text.wrong(term.name, format!("{} is in this group twice", self.quoted(signal)))
                        );
                    }
                }
                if term.is_removed {
                    budget.keep(members.len(), term.name)?;
                    members.retain(|signal| present.contains(signal));
                }
            }
        }
        Ok(members.into())
    }
}

/// Says whether the attributes of a signal or group make it a scan input.
fn read_attributes(statement: &Statement, text: &StilText) -> Result<bool, Error> {
    let mut is_scan_in = false;
    for attribute in &statement.body {
        match text.keyword(attribute).as_str() {
            "scanin" => is_scan_in = true,
            "scanout" | "termination" | "defaultstate" => {}
            _ => return Err(text.unknown_statement(attribute)),
        }
    }
    Ok(is_scan_in)
}

/// `"a"`, `a[3]` and `"a"[1..0]` as plain names.
fn names(span: Span, text: &StilText, budget: &Budget) -> Result<Vec<String>, Error> {
    let Some((base, range)) = text.get(span).strip_suffix(']').and_then(|rest| rest.rsplit_once('[')) else {
        return Ok(vec![text.name(span).to_owned()]);
    };
    let base = base.trim().trim_matches('"');
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let (Ok(first), Ok(last)) = (first.trim().parse::<u32>(), last.trim().parse::<u32>()) else {
        return Err(text.error(Code::Syntax, span, "expected an index such as `[3]` or `[7..0]`"));
    };
    let steps = first.abs_diff(last);
    budget.keep((steps as usize + 1).saturating_mul(base.len() + 32), span)?;
    let index = |step| if first < last { first + step } else { first - step };
    Ok((0..=steps).map(|step| format!("{base}[{}]", index(step))).collect())
}
