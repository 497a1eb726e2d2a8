//! Keeps tri-state drivers from fighting while the chains shift, when their enables may be anything.

use super::test_logic::{Place, TestLogic};
use crate::diagnostic::Diagnostic;
use crate::elaborate::LibraryCell;
use crate::netlist::{Cofactor, Design, Driver, ElementId, Level, NetId};

/// Lets scan enable turn off the library cells that drive `net`. One stays if the net would have no other.
pub(super) fn quieten<'a>(
    design: &'a Design,
    library: &[LibraryCell],
    net: NetId,
    logic: &mut TestLogic<'a, '_>,
) -> Result<(), Diagnostic> {
    let switch = |id: ElementId| -> Option<(ElementId, &'a str, Level)> {
        let cell = design.cell_of(id).filter(|cell| {
            cell.name.starts_with("$_") || library.iter().any(|known| known.logic.name == cell.name)
        })?;
        let output = design.outputs_of(id).iter().position(|&output| output == net)?;
        let off = Cofactor::of(cell, cell.enable_of(output)?).forcing(false).next()?;
        Some((id, cell.inputs[off.pin].as_str(), off))
    };
    let is_weak = |driver: &Driver| matches!(*driver, Driver::Element(id) if design.cell_of(id).is_some_and(|cell| cell.is_weak));
    let strong: Vec<Driver> = design.drivers(net).filter(|driver| !is_weak(driver)).collect();
    let switches: Vec<_> = strong
        .iter()
        .filter_map(|driver| if let Driver::Element(id) = *driver { switch(id) } else { None })
        .collect();
    let scan_enable = logic.pin(&logic.pins.scan_enable)?;
    for &(id, pin, off) in &switches[usize::from(switches.len() == strong.len())..] {
        let forced = logic.forced(
            logic.edit.signal_at(id, pin),
            off.value,
            scan_enable,
            Place { purpose: "scan_bus", beside: id },
        );
        logic.edit.rewire(id, pin, forced);
    }
    Ok(())
}
