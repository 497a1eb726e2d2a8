//! Finds a file's protocol, by playing it as far as its first shift.

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{DeclaredChain, Definitions};
use super::player::{Phase, Player, Step};
use super::routine::{Action, Assignment, Routine, RoutineKind};
use super::signals::SignalId;
use super::text::StilText;
use super::timing::Waveform;
use crate::diagnostic::{Code, Error, quoted};
use crate::netlist::Design;
use crate::scan::{ChainEnds, Clock, Protocol};
use crate::source::Span;

/// What the pins do in the first `Shift`.
struct FirstShift {
    waveforms: Vec<Waveform>,
    columns: Vec<SignalId>,
    span: Span,
    text: StilText,
}

pub(super) fn find(file: &Definitions, design: &Design) -> Result<Protocol, Error> {
    let shift = first_shift(file)?;
    let held = held_signals(file)?;
    let mut protocol = Protocol { chains: chains(file, &shift, design)?, ..Protocol::default() };
    let signals = file.signals.all().iter().enumerate();
    let mut inputs: Vec<_> =
        signals.filter_map(|(id, each)| Some((each.pin.input?, SignalId::new(id)))).collect();
    inputs.sort_unstable();
    for (input, signal) in inputs {
        let pin = design.primary_inputs()[input];
        let waveform = shift.waveforms[signal.index()];
        let shift_value = waveform.resting_value().known();
        let held_value = held.get(&signal).copied();
        // A pin that could be pulsed, but is kept at its active level, is no clock.
        let is_off = |off: &bool| shift_value != Some(!off) && held_value != Some(!off);
        match off_value(file, signal)?.filter(is_off).filter(|_| !shift.columns.contains(&signal)) {
            Some(off) => {
                protocol.clocks.push(Clock { pin, off, shifts: matches!(waveform, Waveform::Pulse { .. }) })
            }
            None => protocol.shift_values.extend(shift_value.map(|value| (pin, value))),
        }
        protocol.held.extend(held_value.map(|value| (pin, value)));
    }
    Ok(protocol)
}

fn first_shift(file: &Definitions) -> Result<FirstShift, Error> {
    let mut first = None;
    let mut note = |step: &Step<'_>| {
        if step.phase == Phase::Shift && first.is_none() {
            let columns = step.columns.iter().map(|column| column.signal).collect();
            first = Some(FirstShift {
                waveforms: step.waveforms.to_vec(),
                columns,
                span: step.span,
                text: step.text.clone(),
            });
        }
        Ok(())
    };
    let mut player = Player::new(file);
    player.play(0, &mut note)?;
    if player.loads() == 0 {
        // With no pattern to call them, the setup is told from other macros by its customary name.
        let is_setup =
            |each: &Routine| each.kind == RoutineKind::Macro && !each.shifts && each.parameters.is_empty();
        let setup = choose(file, is_setup, "test_setup")?;
        for routine in setup.into_iter().chain(choose(file, |each| each.shifts, "load_unload")?) {
            player.rehearse(routine, &mut note)?;
        }
    }
    let message = "the file ends without a procedure that has a `Shift`";
    first.ok_or_else(|| file.text.error(Code::Truncated, file.text.end(), message))
}

fn choose<'f>(
    file: &'f Definitions,
    fits: impl Fn(&Routine) -> bool,
    name: &str,
) -> Result<Option<&'f Routine>, Error> {
    let fitting: Vec<&Routine> = file.routines().filter(|each| fits(each)).collect();
    match (fitting.iter().find(|each| file.text.name(each.name) == name), fitting.as_slice()) {
        (Some(named), _) => Ok(Some(named)),
        (None, [_, second, ..]) => Err(file
            .text
            .not_followed(second.name, format!("a choice of routines of which none is `{name}`"))),
        (None, _) => Ok(fitting.first().copied()),
    }
}

fn off_value(file: &Definitions, signal: SignalId) -> Result<Option<bool>, Error> {
    let mut pulses = file.tables.all.iter().flat_map(|table| table.pulses(signal));
    let Some((off, _)) = pulses.next() else { return Ok(None) };
    match pulses.find(|&(other, _)| other != off) {
        Some((_, span)) => {
            Err(file.text.not_followed(span, format!("pulses both ways on {}", file.signals.quoted(signal))))
        }
        None => Ok(Some(off)),
    }
}

/// The values that every capture procedure fixes. A capture procedure takes data and does not shift.
fn held_signals(file: &Definitions) -> Result<FxHashMap<SignalId, bool>, Error> {
    let mut held: Option<FxHashMap<SignalId, bool>> = None;
    for routine in file.routines().filter(|each| !each.shifts && !each.parameters.is_empty()) {
        let mut fixed = FxHashMap::default();
        let mut table = file.tables.all.first();
        let before_vectors = routine.body.iter().take_while(|each| !matches!(each.action, Action::Vector(_)));
        for operation in before_vectors {
            match (&operation.action, table) {
                (Action::Table(name), _) => table = Some(file.table(*name, &file.text)?),
                (Action::Fix(assignments), Some(table)) => {
                    let pairs = assignments.iter().flat_map(Assignment::pairs);
                    for (signal, character) in
                        pairs.filter(|(_, character)| character.is_ascii_alphanumeric())
                    {
                        if let Waveform::Drive { value, .. } =
                            table.waveform(signal, character, operation.span, &file.signals, &file.text)?
                        {
                            fixed.extend(value.known().map(|value| (signal, value)));
                        }
                    }
                }
                _ => {}
            }
        }
        if let Some(before) = &held {
            fixed.retain(|signal, value| before.get(signal) == Some(value));
        }
        held = Some(fixed);
    }
    Ok(held.unwrap_or_default())
}

fn chains(file: &Definitions, shift: &FirstShift, design: &Design) -> Result<Vec<ChainEnds>, Error> {
    let text = &file.text;
    if file.chains.is_empty() && !shift.columns.is_empty() {
        return Err(shift.text.wrong(shift.span, "this shifts, but no `ScanStructures` block names a chain"));
    }
    let mut ends = FxHashSet::default();
    let mut chains = Vec::new();
    for &DeclaredChain { name, scan_in, scan_out, length } in &file.chains {
        let (Some(input), Some(output)) =
            (file.signals.get(scan_in).pin.input, file.signals.get(scan_out).pin.output)
        else {
            let message = format!("chain {} must run from an input to an output", quoted(text.name(name)));
            return Err(text.wrong(name, message));
        };
        if !ends.insert(scan_in) || !ends.insert(scan_out) {
            return Err(text.not_followed(name, "chains that share a pin"));
        }
        let scan_in = design.primary_inputs()[input];
        chains.push(ChainEnds { name: text.name(name).to_owned(), scan_in, scan_out: output, length });
    }
    Ok(chains)
}
