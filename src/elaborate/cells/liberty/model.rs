//! The logic of one Liberty cell: its stored bit and its outputs, or else a black box.

use super::functions::{Functions, Unmodelled};
use super::pins::{self, Direction, Function, Pin, Pins};
use super::state_table;
use crate::diagnostic::Log;
use crate::elaborate::cells::{Cell, Role};
use crate::logic::{GateKind, Value};
use crate::netlist::{CellType, Storage, Term, TermId};
use crate::source::{Sources, Span};
use crate::syntax::liberty::Group;

/// The attributes that make an `inout` pin an output of the cell's logic.
const DRIVING: [&str; 3] = ["function", "state_function", "driver_type"];

/// What an output pin does to its net.
struct Drive {
    value: TermId,
    enable: TermId,
    is_weak: bool,
}

/// `name` is where `group` names the cell. Returns `None` after an error.
pub(super) fn cell(name: Span, group: &Group, pins: &Pins<'_>, used: Span, log: &mut Log) -> Option<Cell> {
    let sources = &log.sources.clone();
    let mut inputs = Vec::new();
    let mut outputs = Vec::new();
    let mut others = Vec::new();
    for (position, pin) in pins.all.iter().enumerate() {
        let drives = || DRIVING.iter().any(|name| pin.function(name, sources).is_some());
        match pin.direction(sources) {
            Direction::Output => outputs.push(position),
            Direction::Inout if drives() => outputs.push(position),
            Direction::Input | Direction::Inout => inputs.push(position),
            Direction::Supply(value) => others.push((pin.name.clone(), Role::Power(value))),
            Direction::Internal => {}
        }
    }
    let functions = Functions::new([name, used], pins, &inputs, sources, log);
    let mut logic = match logic(functions, group, pins, &outputs) {
        Ok(logic) => logic,
        Err(Unmodelled::Wrong) => return None,
        Err(Unmodelled::Opaque) => {
            for positions in [&mut inputs, &mut outputs] {
                let inouts =
                    positions.extract_if(.., |at| pins.all[*at].direction(sources) == Direction::Inout);
                others.extend(inouts.map(|at| (pins.all[at].name.clone(), Role::Inout)));
            }
            let mut logic = CellType { is_black_box: true, ..CellType::default() };
            let unknown = logic.add(Term::Gate(GateKind::Unknown, Vec::new()));
            logic.outputs = outputs.iter().map(|&at| (pins.all[at].name.clone(), unknown)).collect();
            logic
        }
    };
    logic.name = sources.text(name).to_owned();
    logic.inputs = inputs.iter().map(|&at| pins.all[at].name.clone()).collect();
    let mut cell = Cell::of_logic(logic, others, Some(name));
    for (bus, bits) in &pins.buses {
        cell.add_bus(bus, bits.iter().map(|&at| pins.all[at].name.as_str()));
    }
    Some(cell)
}

/// The cell type, but for its name and those of its inputs.
fn logic(
    mut functions: Functions<'_>,
    group: &Group,
    pins: &Pins<'_>,
    outputs: &[usize],
) -> Result<CellType, Unmodelled> {
    let sources = functions.sources;
    let mut cell = CellType::default();
    if outputs.is_empty() {
        return Ok(cell);
    }
    let stores: Vec<&Group> = group.inner(&["ff", "latch", "ff_bank", "latch_bank"], sources).collect();
    let table = group.inner(&["statetable"], sources).next();
    let mut test_cell = None;
    match (&stores[..], table) {
        ([], None) => {}
        ([only], _) if only.is("ff", sources) => cell.storage = Some(storage(&mut functions, only)?),
        ([only], _) if only.is("latch", sources) => cell.latch = Some(storage(&mut functions, only)?),
        ([], Some(table)) => match group.inner(&["test_cell"], sources).next() {
            Some(described) => {
                cell.storage = Some(scan_storage(&mut functions, group, described)?);
                test_cell = Some(described);
            }
            None => cell.latch = Some(state_table::latch(&mut functions, table)?),
        },
        _ => return Err(Unmodelled::Opaque),
    }
    for &position in outputs {
        let pin = &pins.all[position];
        let drive = match test_cell {
            Some(test_cell) => test_cell_drive(&mut functions, test_cell, pin)?,
            None => drive(&mut functions, pin, position)?,
        };
        if functions.logic.value(drive.enable) != Some(true) {
            cell.three_state.push((cell.outputs.len(), drive.enable));
        }
        if !cell.outputs.is_empty() && cell.is_weak != drive.is_weak {
            return Err(Unmodelled::Opaque);
        }
        cell.is_weak = drive.is_weak;
        cell.outputs.push((pin.name.clone(), drive.value));
    }
    let cell = functions.logic.finish(cell);
    let follows_pins = !cell.three_state.is_empty() || !cell.pins_under(cell.output_terms()).is_empty();
    if cell.storage.is_some() && follows_pins { Err(Unmodelled::Opaque) } else { Ok(cell) }
}

/// Reads an `ff` or a `latch` group.
fn storage(functions: &mut Functions<'_>, group: &Group) -> Result<Storage, Unmodelled> {
    let sources = functions.sources;
    let both_active = ["clear_preset_var1", "clear_preset_var2"].map(|name| {
        match group.keyword(name, sources).as_deref() {
            Some("l") => Value::Zero,
            Some("h") => Value::One,
            _ => Value::X,
        }
    });
    let state = functions.logic.term(Term::State);
    let inverted_state = (both_active[1] != !both_active[0]).then(|| functions.logic.inverted_state());
    let complement = inverted_state.unwrap_or_else(|| functions.logic.not(state));
    for (name, term) in group.names(sources).into_iter().zip([state, complement]) {
        functions.name_state(sources.text(name), term);
    }
    let mut function = |name: &str| {
        let span = group.attribute(name, sources).filter(|span| span.start < span.end);
        span.map(|span| functions.term(Function { span, bit: 0 })).transpose()
    };
    let is_latch = group.is("latch", sources);
    let data = function(if is_latch { "data_in" } else { "next_state" })?;
    let clock = function(if is_latch { "enable" } else { "clocked_on" })?;
    let next_state = match data {
        _ if function("enable_also")?.is_some() => return Err(Unmodelled::Opaque),
        Some(data) => data,
        None if is_latch && clock.is_none() => state,
        None => return Err(Unmodelled::Opaque),
    };
    Ok(Storage {
        next_state,
        clock,
        clear: function("clear")?,
        preset: function("preset")?,
        both_active,
        inverted_state,
    })
}

/// A scan flip-flop whose whole function is a state table: the flip-flop of its `test_cell`, behind a multiplexer.
fn scan_storage(
    functions: &mut Functions<'_>,
    cell: &Group,
    test_cell: &Group,
) -> Result<Storage, Unmodelled> {
    let sources = functions.sources;
    let scan = pins::scan_pins(cell, sources).ok_or(Unmodelled::Opaque)?;
    let [flip_flop] = test_cell.inner(&["ff"], sources).collect::<Vec<_>>()[..] else {
        return Err(Unmodelled::Opaque);
    };
    let mut storage = storage(functions, flip_flop)?;
    let mut choices = [storage.next_state, functions.input(&scan.data)?];
    if !scan.shifts_on {
        choices.reverse();
    }
    let enable = functions.input(&scan.enable)?;
    storage.next_state = functions.logic.mux(enable, choices[0], choices[1]);
    Ok(storage)
}

/// An output that only the state table describes is unknown: a scan output may be gated.
fn test_cell_drive(
    functions: &mut Functions<'_>,
    test_cell: &Group,
    pin: &Pin<'_>,
) -> Result<Drive, Unmodelled> {
    let sources = functions.sources;
    let is_this = |group: &&Group| group.names(sources).iter().any(|&name| sources.text(name) == pin.name);
    let function = test_cell
        .inner(&["pin"], sources)
        .filter(is_this)
        .find_map(|group| group.attribute("function", sources));
    let value = match function {
        Some(span) => functions.term(Function { span, bit: 0 })?,
        None => functions.logic.unknown(),
    };
    Ok(Drive { value, enable: functions.logic.constant(true), is_weak: false })
}

fn drive(functions: &mut Functions<'_>, pin: &Pin<'_>, position: usize) -> Result<Drive, Unmodelled> {
    let sources = functions.sources;
    let kind = pin.keyword("driver_type", sources).unwrap_or_default();
    if let Some(drive) = weak_drive(functions, pin, &kind, sources)? {
        return Ok(drive);
    }
    let value = functions.of_pin(position)?;
    let floats = pin.function("three_state", sources).map(|function| functions.term(function)).transpose()?;
    let logic = &mut functions.logic;
    let mut conditions: Vec<TermId> = floats.map(|floats| logic.not(floats)).into_iter().collect();
    // Libraries also call their tie cells open, with the level that they drive as the function.
    if logic.value(value).is_none() {
        match kind.as_str() {
            "open_drain" => conditions.push(logic.not(value)),
            "open_source" => conditions.push(value),
            _ => {}
        }
    }
    Ok(Drive { value, enable: logic.gate(GateKind::And, conditions), is_weak: false })
}

/// A pull or a bus holder: a pin of such a `driver_type` that never drives strongly.
fn weak_drive(
    functions: &mut Functions<'_>,
    pin: &Pin<'_>,
    kind: &str,
    sources: &Sources,
) -> Result<Option<Drive>, Unmodelled> {
    let text = |name: &str| pin.function(name, sources).map(|function| sources.text(function.span));
    let is_ever_strong =
        text("function").or(text("state_function")).is_some() && text("three_state") != Some("1");
    let value = match kind {
        _ if is_ever_strong => return Ok(None),
        "pull_up" | "pull_down" => functions.logic.constant(kind == "pull_up"),
        "bus_hold" => functions.logic.unknown(),
        _ => return Ok(None),
    };
    let enable = match pin.function(&format!("{kind}_function"), sources) {
        Some(function) => functions.term(function)?,
        None => functions.logic.constant(true),
    };
    Ok(Some(Drive { value, enable, is_weak: true }))
}
