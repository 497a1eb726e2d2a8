use rustc_hash::FxHashMap;

use super::sheet::{Sheet, Source};
use super::*;
use crate::elaborate::compile_text;
use crate::netlist::random;

/// Without `is_ordered` the wires are tangled, which is harder on the router.
fn laid_out(model: &FaultModel<'_>, is_ordered: bool) -> Sheet {
    let mut sheet = build::build(model, &Selection::whole(model.view()), &|_| Mark::default()).unwrap();
    if is_ordered {
        order::reduce_crossings(&mut sheet);
    }
    place::assign_heights(&mut sheet);
    sheet
}

/// Two wires that swap heights need a detour, which few random circuits do.
fn with_swapped_wires() -> Sheet {
    let netlist = compile_text("INPUT(a)\nINPUT(b)\nOUTPUT(x)\nOUTPUT(y)\nx = NOT(a)\ny = NOT(b)");
    let mut sheet = laid_out(&FaultModel::new(&netlist), true);
    sheet.columns[1].reverse();
    for column in &sheet.columns {
        column.iter().zip([0, 100]).for_each(|(&part, y)| sheet.parts[part].y = y);
    }
    sheet
}

/// Two nets that shared a stretch of line would read as one.
#[test]
fn parts_never_overlap_and_nets_only_cross() {
    let mut detours = 0;
    let random_sheet = |seed| laid_out(&FaultModel::new(&random::small(seed)), seed % 4 == 0);
    for (seed, sheet) in (0..40).map(random_sheet).chain([with_swapped_wires()]).enumerate() {
        for (index, column) in sheet.columns.iter().enumerate() {
            for pair in column.windows(2) {
                let (upper, lower) = (&sheet.parts[pair[0]], &sheet.parts[pair[1]]);
                assert!(upper.y + upper.room().1 <= lower.y - lower.room().0, "seed {seed}");
            }
            let (forks, tracks) = route::route(&sheet, index);
            let mut owners: FxHashMap<(bool, usize, i32), Source> = FxHashMap::default();
            for fork in &forks {
                let mut claim = |is_vertical: bool, x: usize, y: i32| {
                    assert_eq!(
                        *owners.entry((is_vertical, x, y)).or_insert(fork.source),
                        fork.source,
                        "seed {seed}"
                    );
                };
                let (top, bottom) = fork.span();
                (top..=bottom).filter(|_| top < bottom).for_each(|y| claim(true, fork.track, y));
                (fork.from_track.unwrap_or(0)..=fork.track).for_each(|x| claim(false, x, fork.entry));
                for &y in &fork.exits {
                    (fork.track..=fork.to_track.unwrap_or(tracks)).for_each(|x| claim(false, x, y));
                }
                detours += usize::from(fork.to_track.is_some());
            }
            for part in column.iter().map(|&part| &sheet.parts[part]) {
                for (pin, input) in part.inputs.iter().enumerate() {
                    assert_eq!(owners[&(false, tracks, part.y + part.input_offset(pin))], input.from);
                }
            }
        }
    }
    assert!(detours > 0, "no circuit needed a detour, so they went untested");
}

#[test]
fn a_large_circuit_is_refused_but_its_cones_are_drawn() {
    let netlist = random::circuit(3, 20, 2, 3000);
    let model = FaultModel::new(&netlist);
    let drawn = |cone| draw(&model, cone, "random", &|_| Mark::default());
    assert_eq!(drawn(None).unwrap_err().diagnostics()[0].code(), Code::TooLarge.id());
    let gates = drawn(Some("n60")).unwrap().matches("<g class=\"part").count();
    assert!((2..80).contains(&gates), "{gates}");
}

#[test]
fn a_cell_is_drawn_as_the_gate_that_it_equals_or_else_with_its_formula() {
    let netlist = compile_text(
        "module m (input a, b, c, output y, z); assign y = ~a | ~b | ~c; assign z = a & ~b; endmodule",
    );
    let svg = draw(&FaultModel::new(&netlist), None, "m", &|_| Mark::default()).unwrap();
    assert!(svg.contains("<title>NAND</title>") && svg.contains(">I0 &amp; ~I1<"), "{svg}");
}
