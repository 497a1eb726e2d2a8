use rustc_hash::FxHashMap;

use super::sheet::Source;
use super::*;
use crate::netlist::random;

/// Without `is_ordered` the wires are tangled, which is harder on the router.
fn laid_out(model: &FaultModel<'_>, is_ordered: bool) -> Sheet {
    let mut sheet = Sheet::new(model, &Selection::whole(model.netlist()), &|_| Mark::default()).unwrap();
    if is_ordered {
        order::reduce_crossings(&mut sheet);
    }
    place::assign_heights(&mut sheet);
    sheet
}

/// Two nets that shared a stretch of line would read as one.
#[test]
fn parts_never_overlap_and_nets_only_cross() {
    let mut detours = 0;
    for seed in 0..40 {
        let netlist = random::small(seed);
        let sheet = laid_out(&FaultModel::new(&netlist), seed % 4 == 0);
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
