//! Brings each signal to the module that needs it, through new ports.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::module_text::{Declared, ModuleText};
use super::uneditable::Uneditable;
use super::verilog_files::VerilogFiles;
use crate::netlist::{ElementId, Netlist, ScopeId, VerilogOrigin};
use crate::scan::insert::{Edit, GateId, Signal};

/// Each instance of a module is changed on its own, in a copy of the module's text.
pub(super) struct Router<'a> {
    pub(super) netlist: &'a Netlist,
    pub(super) origin: &'a VerilogOrigin,
    pub(super) files: &'a VerilogFiles,
    edit: &'a Edit<'a>,
    /// With each scope, all those that it lies in.
    pub(super) modules: BTreeMap<ScopeId, ModuleText<'a>>,
    /// What the instance of each scope connects to its new ports.
    pub(super) port_connections: FxHashMap<ScopeId, Vec<(String, String)>>,
    /// The new wires on outputs that the design leaves open.
    pub(super) opened_outputs: BTreeMap<ElementId, Vec<(&'a str, String)>>,
    /// How each scope refers to the signals that have reached it.
    expressions: FxHashMap<(Signal<'a>, ScopeId), String>,
    /// The one name of all the new wires and ports that carry a signal.
    names: FxHashMap<Signal<'a>, String>,
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
}

impl<'a> Router<'a> {
    pub(super) fn new(
        edit: &'a Edit<'a>,
        netlist: &'a Netlist,
        origin: &'a VerilogOrigin,
        files: &'a VerilogFiles,
    ) -> Self {
        let mut taken = files.words();
        let mut names = FxHashMap::default();
        for (index, name) in edit.new_inputs.iter().enumerate() {
            if taken.insert(name.clone()) {
                names.insert(Signal::NewInput(index), name.clone());
            }
        }
        taken.extend(edit.new_outputs.iter().map(|(name, _)| name.clone()));
        Self {
            netlist,
            origin,
            files,
            edit,
            modules: BTreeMap::new(),
            port_connections: FxHashMap::default(),
            opened_outputs: BTreeMap::new(),
            expressions: FxHashMap::default(),
            names,
            taken,
            counts: FxHashMap::default(),
        }
    }

    /// A new name: `stem` and a number.
    pub(super) fn fresh(&mut self, stem: &str) -> String {
        let count = self.counts.entry(stem.to_owned()).or_default();
        loop {
            *count += 1;
            let name = format!("{stem}_{count}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    pub(super) fn module(&mut self, scope: ScopeId) -> Result<&mut ModuleText<'a>, Uneditable> {
        for each in self.outwards(scope).collect::<Vec<_>>() {
            if let Entry::Vacant(place) = self.modules.entry(each) {
                let module = self.files.module(&self.netlist.design().scopes()[each.index()].module)?;
                place.insert(ModuleText::of(module, &self.files.sources)?);
            }
        }
        self.modules.get_mut(&scope).ok_or(Uneditable("an unknown module"))
    }

    /// `scope`, and each that it lies in.
    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |inner| (inner.index() > 0).then(|| self.parent(*inner)))
    }

    pub(super) fn parent(&self, scope: ScopeId) -> ScopeId {
        self.origin.scopes[scope.index()].scope
    }

    pub(super) fn scope_of(&self, id: ElementId) -> ScopeId {
        self.netlist.design().element(id).scope
    }

    fn name(&mut self, signal: Signal<'a>) -> String {
        if let Some(name) = self.names.get(&signal) {
            return name.clone();
        }
        let name = match signal {
            Signal::Gate(id) => self.fresh(&format!("{}_net", self.edit.gates[id.index()].purpose)),
            Signal::PrimaryOutput(_) => self.fresh("shared_output"),
            _ => self.fresh("scan_link"),
        };
        self.names.insert(signal, name.clone());
        name
    }

    /// The wire that a new gate drives.
    pub(super) fn gate_output(&mut self, id: GateId) -> Result<String, Uneditable> {
        self.expression(Signal::Gate(id), self.home(Signal::Gate(id)))
    }

    fn home(&self, signal: Signal<'a>) -> ScopeId {
        match signal {
            Signal::Input(id, _) | Signal::Output(id, _) => self.scope_of(id),
            Signal::Gate(id) => self.scope_of(self.edit.gates[id.index()].beside),
            _ => ScopeId::default(),
        }
    }

    /// How `scope` refers to `signal`.
    pub(super) fn expression(&mut self, signal: Signal<'a>, scope: ScopeId) -> Result<String, Uneditable> {
        if let Some(known) = self.expressions.get(&(signal, scope)) {
            return Ok(known.clone());
        }
        let home = self.home(signal);
        let towards_home = self.outwards(home).find(|&inner| inner != scope && self.parent(inner) == scope);
        let expression = match towards_home {
            _ if home == scope => self.at_home(signal, scope)?,
            Some(inner) => self.bring_out(signal, inner)?,
            None => {
                let outside = self.expression(signal, self.parent(scope))?;
                let name = self.declare(signal, Declared::Input, scope)?;
                self.port_connections.entry(scope).or_default().push((name.clone(), outside));
                name
            }
        };
        self.expressions.insert((signal, scope), expression.clone());
        Ok(expression)
    }

    fn bring_out(&mut self, signal: Signal<'a>, inner: ScopeId) -> Result<String, Uneditable> {
        let inside = self.expression(signal, inner)?;
        let name = self.declare(signal, Declared::Wire, self.parent(inner))?;
        let module = self.module(inner)?;
        if inside == name {
            module.declarations.retain(|(_, other)| *other != name);
        } else {
            put!(module.statements, " assign {name} = {inside};");
        }
        module.declarations.push((Declared::Output, name.clone()));
        self.port_connections.entry(inner).or_default().push((name.clone(), name.clone()));
        Ok(name)
    }

    fn declare(&mut self, signal: Signal<'a>, kind: Declared, scope: ScopeId) -> Result<String, Uneditable> {
        let name = self.name(signal);
        self.module(scope)?.declarations.push((kind, name.clone()));
        Ok(name)
    }

    fn at_home(&mut self, signal: Signal<'a>, scope: ScopeId) -> Result<String, Uneditable> {
        match signal {
            Signal::Input(id, pin) => Ok(self.connected(id, pin)?.unwrap_or_else(|| "1'bx".to_owned())),
            Signal::Output(id, pin) => match self.connected(id, pin)? {
                Some(net) => Ok(net),
                None => {
                    let wire = self.declare(signal, Declared::Wire, scope)?;
                    self.opened_outputs.entry(id).or_default().push((pin, wire.clone()));
                    Ok(wire)
                }
            },
            Signal::PrimaryInput(net) => {
                self.netlist.net_reference(net).ok_or(Uneditable("ports without names"))
            }
            Signal::NewInput(index) => Ok(self.edit.new_inputs[index].clone()),
            Signal::Gate(_) | Signal::PrimaryOutput(_) => self.declare(signal, Declared::Wire, scope),
        }
    }

    /// What the design connects to a pin of an instance.
    fn connected(&mut self, id: ElementId, pin: &str) -> Result<Option<String>, Uneditable> {
        let instance = self.files.instance(self.origin.instances.get(id.index()))?;
        let connections = self.files.connections(instance)?;
        let value = connections
            .iter()
            .find(|each| each.pin == pin && each.value.start < each.value.end)
            .map(|each| each.value);
        let module = self.module(self.scope_of(id))?;
        Ok(value.map(|value| module.copy(value)))
    }
}
