//! Makes one flip-flop shift: by the library's scan flip-flop of the same function, or by a
//! multiplexer in front.

use rustc_hash::FxHashMap;

use super::clocking::ControlPins;
use super::edit::Signal;
use super::gates::{Function, by_preference};
use super::matching::{permutations, truth_table};
use super::paths::Paths;
use super::test_logic::{Place, TestLogic};
use crate::elaborate::LibraryCell;
use crate::netlist::{CellType, Cofactor, Design, ElementId, ElementKind, Level, Storage, TermId};

/// Every order of a cell's pins is tried, so there must be few.
const MOST_MATCHED_PINS: usize = 5;

/// The levels of some pins at which a flip-flop loads another.
#[derive(Clone)]
struct Load {
    levels: Vec<Level>,
    pin: usize,
}

/// A scan flip-flop that does what another flip-flop does while it is not shifting.
struct Replacement<'a> {
    cell: &'a CellType,
    shifts: Level,
    scan_in: usize,
    renamed_pins: Vec<(&'a str, &'a str)>,
}

/// How the instances of one cell type are scanned.
struct Method<'a> {
    replacement: Option<Replacement<'a>>,
    /// If it is a scan flip-flop itself, its own scan enable and input.
    own: Option<Load>,
    front: Load,
    /// The pin that passes its state on.
    output: &'a str,
}

pub(super) struct ScanCells<'a> {
    design: &'a Design,
    library: &'a [LibraryCell],
    preferred: Vec<&'a LibraryCell>,
    methods: FxHashMap<ElementKind, Option<Method<'a>>>,
}

impl<'a> ScanCells<'a> {
    pub(super) fn new(design: &'a Design, library: &'a [LibraryCell]) -> Self {
        let mut preferred = by_preference(design, library);
        preferred.retain(|cell| cell.logic.storage.is_some());
        Self { design, library, preferred, methods: FxHashMap::default() }
    }

    pub(super) fn can_scan(&mut self, id: ElementId) -> bool {
        let kind = self.design.kind_of(id);
        if !self.methods.contains_key(&kind) {
            self.methods.insert(kind, self.design.cell_of(id).and_then(|cell| self.method(cell)));
        }
        self.methods[&kind].is_some()
    }

    /// `used` has only the outputs that its instances connect.
    fn method(&self, used: &'a CellType) -> Option<Method<'a>> {
        ControlPins::of(used)?;
        let described =
            self.library.iter().find(|cell| cell.logic.name == used.name && cell.logic.storage.is_some());
        let whole = described.map_or(used, |cell| &cell.logic);
        let shows =
            |output: &&(String, TermId), state| Cofactor::of(whole, output.1).with_state(state).value();
        let outputs = whole
            .outputs
            .iter()
            .filter(|output| shows(output, true).is_some_and(|high| shows(output, false) == Some(!high)));
        let (output, _) = outputs.min_by_key(|output| shows(output, false))?;
        let replacements =
            self.preferred.iter().filter_map(|cell| replacement(whole, cell)).filter(|_| described.is_some());
        // The end of a cell's name tells its drive strength.
        let differs_at_end = |other: &Replacement<'_>| strength(&other.cell.name) != strength(&used.name);
        Some(Method {
            replacement: replacements.min_by_key(differs_at_end),
            own: described
                .filter(|cell| cell.scan_pins.is_some())
                .and_then(|cell| shift_loads(used, cell).pop()),
            front: front_load(used)?,
            output,
        })
    }

    /// Makes `id` load `scan_in` while `scan_enable` is 1, and returns its scan output.
    pub(super) fn scan(
        &self,
        id: ElementId,
        [scan_enable, scan_in]: [Signal<'a>; 2],
        paths: &Paths<'a>,
        logic: &mut TestLogic<'a, '_>,
    ) -> Option<Signal<'a>> {
        let method = self.methods.get(&self.design.kind_of(id))?.as_ref()?;
        let names = &self.design.cell_of(id)?.inputs;
        let place = Place { purpose: "scan_mux", beside: id };
        let mut enable_at =
            |level: Level| if level.value { scan_enable } else { logic.inverse(scan_enable, place) };
        if let Some(own) = method.own.as_ref().filter(|own| paths.is_spare(id, own.levels[0])) {
            let enable = enable_at(own.levels[0]);
            logic.edit.rewire(id, &names[own.levels[0].pin], enable);
            logic.edit.rewire(id, &names[own.pin], scan_in);
        } else if let Some(new) = &method.replacement {
            let enable = enable_at(new.shifts);
            let instance = logic.edit.instances.entry(id).or_default();
            instance.new_cell = Some(&new.cell.name);
            instance.renamed_pins.clone_from(&new.renamed_pins);
            instance.new_pins =
                vec![(&new.cell.inputs[new.scan_in], scan_in), (&new.cell.inputs[new.shifts.pin], enable)];
        } else {
            let inputs = self.design.inputs_of(id);
            for level in method
                .front
                .levels
                .iter()
                .filter(|level| paths.constant(inputs[level.pin]) != Some(level.value))
            {
                let forced = logic.forced(
                    logic.edit.signal_at(id, &names[level.pin]),
                    level.value,
                    scan_enable,
                    place,
                );
                logic.edit.rewire(id, &names[level.pin], forced);
            }
            let data = &names[method.front.pin];
            let chosen =
                logic.gate(Function::Mux, &[scan_enable, logic.edit.signal_at(id, data), scan_in], place);
            logic.edit.rewire(id, data, chosen);
        }
        Some(Signal::Output(id, method.output))
    }
}

fn strength(name: &str) -> &str {
    &name[name.trim_end_matches(|each: char| each.is_ascii_digit()).len()..]
}

/// The fewest levels that make a flip-flop load one of its data pins, uninverted if that can be had.
fn front_load(cell: &CellType) -> Option<Load> {
    let storage = cell.storage.as_ref().filter(|_| cell.inputs.len() <= Cofactor::MOST_PINS)?;
    let controls = cell.pins_under(storage.controls());
    let mut choices = vec![Vec::new()];
    for pin in (0..cell.inputs.len()).rev().filter(|pin| !controls.contains(pin)) {
        let with_pin =
            |levels: &Vec<Level>| [false, true].map(|value| [&levels[..], &[Level { pin, value }]].concat());
        choices.extend(choices.iter().flat_map(with_pin).collect::<Vec<_>>());
    }
    let loads = choices.into_iter().filter_map(|levels| {
        let loaded = Cofactor::of(cell, storage.next_state).with(levels.iter().copied()).literal()?;
        (!controls.contains(&loaded.pin)).then_some((!loaded.value, Load { levels, pin: loaded.pin }))
    });
    loads.min_by_key(|(inverts, load)| (*inverts, load.levels.len())).map(|(_, load)| load)
}

/// The ways in which one pin makes `cell` load another: what its `test_cell` says, or without one
/// any that is active high.
fn shift_loads(cell: &CellType, described: &LibraryCell) -> Vec<Load> {
    let Some(storage) = &cell.storage else { return Vec::new() };
    let value = described.scan_pins.as_ref().is_none_or(|pins| pins.shifts_on);
    let load = |pin: usize| {
        let levels = vec![Level { pin, value }];
        let loaded = Cofactor::of(cell, storage.next_state).with(levels.clone()).literal()?;
        let is_as_said = described
            .scan_pins
            .as_ref()
            .is_none_or(|pins| pins.enable == cell.inputs[pin] && pins.data == cell.inputs[loaded.pin]);
        is_as_said.then_some(Load { levels, pin: loaded.pin })
    };
    (0..cell.inputs.len()).filter_map(load).collect()
}

fn replacement<'a>(old: &'a CellType, new: &'a LibraryCell) -> Option<Replacement<'a>> {
    let cell = &new.logic;
    if cell.inputs.len() != old.inputs.len() + 2 || old.inputs.len() > MOST_MATCHED_PINS {
        return None;
    }
    let terms = |storage: &Storage| [storage.clear, storage.preset, storage.clock, Some(storage.next_state)];
    let [old_storage, new_storage] = [old.storage.as_ref()?, cell.storage.as_ref()?];
    if old_storage.both_active != new_storage.both_active
        || old_storage.controls().count() != new_storage.controls().count()
    {
        return None;
    }
    let old_pins: Vec<usize> = (0..old.inputs.len()).collect();
    shift_loads(cell, new).into_iter().find_map(|load| {
        let shifts = load.levels[0];
        let agree = |old_term: Option<TermId>, new_term: Option<TermId>, new_pins: &[usize]| {
            old_term.map(|term| truth_table(old, term, &old_pins, None))
                == new_term.map(|term| truth_table(cell, term, new_pins, Some(shifts.inverse())))
        };
        let others: Vec<usize> =
            (0..cell.inputs.len()).filter(|&pin| pin != shifts.pin && pin != load.pin).collect();
        let stores_alike = |pins: &Vec<usize>| {
            terms(old_storage).into_iter().zip(terms(new_storage)).all(|(one, other)| agree(one, other, pins))
        };
        let new_pins = permutations(&others).into_iter().find(stores_alike)?;
        let mut renamed_pins: Vec<(&str, &str)> = old
            .inputs
            .iter()
            .zip(&new_pins)
            .map(|(name, &pin)| (name.as_str(), cell.inputs[pin].as_str()))
            .collect();
        let mut outputs: Vec<&(String, TermId)> = cell.outputs.iter().collect();
        for (name, term) in &old.outputs {
            let alike = (0..outputs.len()).filter(|&at| agree(Some(*term), Some(outputs[at].1), &new_pins));
            let chosen = alike.min_by_key(|&at| outputs[at].0 != *name)?;
            renamed_pins.push((name, &outputs.remove(chosen).0));
        }
        Some(Replacement { cell, shifts, scan_in: load.pin, renamed_pins })
    })
}
