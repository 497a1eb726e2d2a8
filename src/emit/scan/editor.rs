//! Carries out an edit in the user's Verilog text.

use rustc_hash::FxHashMap;

use super::module_text::Declared;
use super::routing::Router;
use super::taken_outputs::TakenPort;
use super::uneditable::Uneditable;
use super::verilog_files::VerilogFiles;
use crate::elaborate::{LibraryCell, power_value};
use crate::emit::flat::bit_reference;
use crate::netlist::{ElementId, Netlist, ScopeId, VerilogOrigin};
use crate::scan::insert::{Edit, Function, Gate, GateId, InstanceEdit, Signal};
use crate::source::Span;
use crate::syntax::verilog::tree::Instance;
use crate::text::identifier;

const TOP: ScopeId = ScopeId::new(0);

/// What changes in the text of one instance.
#[derive(Default)]
struct Changes<'a> {
    master: Option<String>,
    renamed_pins: &'a [(&'a str, &'a str)],
    /// By the pins' old names.
    values: Vec<(&'a str, String)>,
    new_pins: Vec<(String, String)>,
}

pub(super) fn apply<'a>(
    edit: &'a Edit<'a>,
    netlist: &'a Netlist,
    origin: &'a VerilogOrigin,
    files: &'a VerilogFiles,
    library: &[LibraryCell],
) -> Result<String, Uneditable> {
    let mut router = Router::new(edit, netlist, origin, files);
    add_ports(&mut router, edit)?;
    for (index, gate) in edit.gates.iter().enumerate() {
        add_gate(&mut router, GateId::new(index), gate)?;
    }
    // Outputs are opened as the instances that they feed are rewired, so all that comes first.
    let mut changes = Vec::new();
    for (&id, instance) in &edit.instances {
        changes.push((id, instance_changes(&mut router, id, instance)?));
    }
    for (id, mut changes) in changes {
        changes.values.extend(router.opened_outputs.remove(&id).unwrap_or_default());
        let scope = router.scope_of(id);
        change_instance(&mut router, files.instance(origin.instances.get(id.index()))?, scope, changes)?;
    }
    let modules = finish_modules(router)?;
    Ok(files.joined(modules, |name| library.iter().any(|cell| cell.logic.name == name)))
}

fn add_ports<'a>(router: &mut Router<'a>, edit: &'a Edit<'a>) -> Result<(), Uneditable> {
    let inputs = edit.new_inputs.iter().map(|name| (Declared::Input, name.clone()));
    let outputs = edit.new_outputs.iter().map(|(name, _)| (Declared::Output, name.clone()));
    router.module(TOP)?.declarations.extend(inputs.chain(outputs));
    let mut drivers = edit.new_outputs.clone();
    for port in &router.origin.ports {
        let mut taken = TakenPort { port, wires: vec![None; port.bits.len()] };
        for &(output, signal) in &edit.taken_outputs {
            if let Some(position) = TakenPort::position(port, output) {
                taken.wires[position] = Some(router.expression(Signal::PrimaryOutput(output), TOP)?);
                drivers.push((bit_reference(port, position), signal));
            }
        }
        if taken.wires.iter().any(Option::is_some) {
            let files = router.files;
            taken.rename(files.module(&router.origin.module)?, router.module(TOP)?, &files.sources)?;
        }
    }
    for (port, signal) in drivers {
        let value = router.expression(signal, TOP)?;
        put!(router.module(TOP)?.statements, " assign {port} = {value};");
    }
    Ok(())
}

fn add_gate<'a>(router: &mut Router<'a>, id: GateId, gate: &Gate<'a>) -> Result<(), Uneditable> {
    let scope = router.scope_of(gate.beside);
    let inputs: Vec<String> =
        gate.inputs.iter().map(|&input| router.expression(input, scope)).collect::<Result<_, _>>()?;
    let output = router.gate_output(id)?;
    let name = router.fresh(gate.purpose);
    let Some(library_gate) = &gate.cell else {
        let statement = plain_gate(gate.function, &name, &output, &inputs);
        put!(router.module(scope)?.statements, " {statement}");
        return Ok(());
    };
    let neighbour = router.files.instance(router.origin.instances.get(gate.beside.index()))?;
    let mut supplies = router.files.connections(neighbour)?;
    supplies.retain(|each| {
        power_value(each.pin).is_some() || library_gate.cell.supply_pins.iter().any(|pin| pin == each.pin)
    });
    let module = router.module(scope)?;
    let supplies = supplies.iter().map(|each| (each.pin, module.copy(each.value)));
    let pins = library_gate
        .inputs
        .iter()
        .copied()
        .zip(inputs)
        .chain([(library_gate.output, output)])
        .chain(supplies);
    let pins: Vec<String> = pins.map(|(pin, value)| connection(pin, &value)).collect();
    put!(module.statements, " {} {name} ({});", identifier(&library_gate.cell.logic.name), pins.join(", "));
    Ok(())
}

fn plain_gate(function: Function, name: &str, output: &str, inputs: &[String]) -> String {
    let operand = |index: usize| {
        let is_name = !inputs[index].trim_end().contains(|each: char| " ?&|^~!".contains(each));
        if is_name { inputs[index].clone() } else { format!("({})", inputs[index]) }
    };
    let primitive = |keyword: &str| format!("{keyword} {name} ({output}, {});", inputs.join(", "));
    match function {
        Function::Not => primitive("not"),
        Function::And => primitive("and"),
        Function::Nand => primitive("nand"),
        Function::Or => primitive("or"),
        Function::Nor => primitive("nor"),
        Function::Xor => primitive("xor"),
        Function::Mux => format!("assign {output} = {} ? {} : {};", operand(0), operand(2), operand(1)),
        Function::InvertingMux => {
            format!("assign {output} = ~({} ? {} : {});", operand(0), operand(2), operand(1))
        }
        Function::Latch(level) => {
            let negation = if level { "" } else { "!" };
            format!(
                "reg {name};\n always @* if ({negation}{}) {name} <= {};\n assign {output} = {name};",
                operand(0),
                inputs[1]
            )
        }
    }
}

fn connection(pin: &str, value: &str) -> String {
    format!(".{}({value})", identifier(pin))
}

fn instance_changes<'a>(
    router: &mut Router<'a>,
    id: ElementId,
    edit: &'a InstanceEdit<'a>,
) -> Result<Changes<'a>, Uneditable> {
    let scope = router.scope_of(id);
    let mut changes = Changes {
        master: edit.new_cell.map(str::to_owned),
        renamed_pins: &edit.renamed_pins,
        ..Changes::default()
    };
    for (&pin, &signal) in &edit.rewired {
        changes.values.push((pin, router.expression(signal, scope)?));
    }
    for &(pin, signal) in &edit.new_pins {
        changes.new_pins.push((pin.to_owned(), router.expression(signal, scope)?));
    }
    Ok(changes)
}

/// Connections by position become connections by name.
fn change_instance(
    router: &mut Router<'_>,
    instance: &Instance,
    scope: ScopeId,
    mut changes: Changes<'_>,
) -> Result<(), Uneditable> {
    let files = router.files;
    let module = router.module(scope)?;
    if let Some(master) = &changes.master {
        if !files.stands_alone(instance) {
            return Err(Uneditable("several instances in one statement"));
        }
        module.replace(instance.master_span, identifier(master).into_owned())?;
    }
    let new_name = |pin: &str| {
        changes.renamed_pins.iter().find(|(old, _)| *old == pin).map_or(pin, |(_, new)| new).to_owned()
    };
    let connections = files.connections(instance)?;
    for each in &connections {
        let value =
            changes.values.iter().position(|(pin, _)| *pin == each.pin).map(|at| changes.values.remove(at).1);
        let name = new_name(each.pin);
        let whole =
            |value: Option<String>| connection(&name, &value.unwrap_or_else(|| module.copy(each.value)));
        match each.pin_span {
            None => module.replace(each.value, whole(value))?,
            // `.D` is short for `.D(D)`.
            Some(span) if span == each.value => module.replace(span, whole(value)[1..].to_owned())?,
            Some(span) => {
                if name != each.pin {
                    module.replace(span, identifier(&name).into_owned())?;
                }
                if let Some(value) = value {
                    module.replace(each.value, value)?;
                }
            }
        }
    }
    let unlisted = changes.values.iter().map(|(pin, value)| connection(&new_name(pin), value));
    let added: Vec<String> =
        unlisted.chain(changes.new_pins.iter().map(|(pin, value)| connection(pin, value))).collect();
    let is_on_one_line = !files.sources.text(instance.span).contains('\n');
    let comma = if is_on_one_line { ", " } else { ",\n    " };
    let lead = if connections.is_empty() || added.is_empty() { "" } else { comma };
    module.replace(
        Span::new(instance.span.end - 1, instance.span.end - 1),
        format!("{lead}{}", added.join(comma)),
    )
}

/// The new text of each module. One with several instances gets a copy for each that changed.
fn finish_modules(mut router: Router<'_>) -> Result<Vec<(Span, String)>, Uneditable> {
    let scopes = router.netlist.design().scopes();
    let mut users: FxHashMap<&str, usize> = FxHashMap::default();
    for scope in scopes {
        *users.entry(&scope.module).or_default() += 1;
    }
    let mut texts: FxHashMap<Span, [String; 2]> = FxHashMap::default();
    // A scope comes after those that it lies in, so the innermost are done first.
    while let Some((scope, module)) = router.modules.pop_last() {
        let old_name = scopes[scope.index()].module.as_str();
        let others = *users.entry(old_name).and_modify(|count| *count -= 1).or_default();
        let new_name = (others > 0).then(|| router.fresh(&format!("{old_name}_scan")));
        let [own, copies] = texts
            .entry(module.span)
            .or_insert_with_key(|&span| [router.files.sources.text(span).to_owned(), String::new()]);
        match &new_name {
            Some(name) => {
                copies.insert_str(0, &format!("\n\n{}", module.finish(Some(identifier(name).into_owned()))))
            }
            None => *own = module.finish(None),
        }
        if scope != TOP {
            let instance = router.files.instance(router.origin.scopes.get(scope.index()))?;
            let new_pins = router.port_connections.remove(&scope).unwrap_or_default();
            let parent = router.parent(scope);
            change_instance(
                &mut router,
                instance,
                parent,
                Changes { master: new_name, new_pins, ..Changes::default() },
            )?;
        }
    }
    Ok(texts.into_iter().map(|(span, parts)| (span, parts.concat())).collect())
}
