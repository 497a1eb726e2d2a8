//! Damaged STIL must be graded or get an error with a place, never a panic.

use stuckat::{Error, FaultModel, Model, Netlist, PatternFormat, Scan, Source, ViewOptions};

use super::{TOUR, TWO_CHAINS};
use crate::mutants::survive;
use crate::support::{Scratch, stuckat};

const SCRAPS: &str = "{ } ; : = + - ' \" [ ] .. # % ! / \\r \\r0 \\r9 \\r16777215 \\h /* */ // {* *} \n \r é 漢 0 1 P N Z \
    H L X T 65536 4294967295 99999999999999999999 '0ns' '1e9s' '-1ns' Ann Loop Shift Call Macro V C F W Pattern \
    InOut Supply ScanIn ScanLength";

fn netlist() -> Netlist {
    stuckat::compile([Source::new("m.v", include_str!("samples/two_chains.v"))], Default::default()).unwrap()
}

/// What the program writes to the file that ends `arguments`.
fn written(arguments: &[&str], name: &str) -> String {
    let scratch = Scratch::new();
    stuckat(&[arguments, &[&scratch.path(name)]].concat()).ok();
    std::fs::read_to_string(scratch.path(name)).unwrap()
}

fn is_read(outcome: Result<(), Error>) -> bool {
    outcome.inspect_err(|error| assert!(error.to_string().contains("Error"))).is_ok()
}

#[test]
fn pattern_files() {
    let ours =
        |model, faults| written(&["atpg", TWO_CHAINS, "--model", model, "--fault", faults, "-o"], "m.stil");
    let netlist = std::panic::AssertUnwindSafe(netlist());
    survive(
        &[TOUR.to_owned(), ours("stuck-at", "a/0,a/1"), ours("transition", "q/rise,r/fall")],
        SCRAPS,
        |text| {
            let mut view = ViewOptions::default();
            if text.contains("launch") {
                view.model = Model::Transition;
            }
            is_read(stuckat::read_stil(&netlist, Source::new("mutant", text), &view).and_then(|read| {
                read.stored.warnings.iter().for_each(|warning| drop(warning.render(true)));
                read.testbench(&Default::default()).map(drop)
            }))
        },
    );
}

/// The patterns that are made under a damaged protocol must still be right.
#[test]
fn procedure_files() {
    let protocol = written(&["scan", "check", TWO_CHAINS, "--write-protocol"], "m.spf");
    let netlist = std::panic::AssertUnwindSafe(netlist());
    survive(&[protocol, TOUR.to_owned()], SCRAPS, |text| {
        let mut view = ViewOptions::default();
        view.scan = Scan::Protocol(Source::new("mutant", text));
        is_read(FaultModel::with_view(&netlist, &view).map(|model| {
            let tests = stuckat::generate_tests(&model, &Default::default());
            let mut stil = Vec::new();
            stuckat::write_patterns(
                &mut stil,
                &model,
                tests.patterns(),
                PatternFormat::Stil(Default::default()),
            )
            .unwrap();
            let read =
                stuckat::read_stil(&netlist, Source::new("ours", String::from_utf8(stil).unwrap()), &view);
            assert_eq!(read.unwrap_or_else(|error| panic!("{error}")).stored.mismatches, 0);
        }))
    });
}
