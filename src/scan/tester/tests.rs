//! The pins view against the plain tester, on random circuits.
//!
//! For a long run, set `STUCKAT_TESTER_SECONDS` to the time that each test is to take.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::chip::Defect;
use super::circuits::{Circuit, circuit, with_sample_cells};
use super::{Failure, Program, Start};
use crate::fault::{Fault, FaultModel};
use crate::logic::Value;
use crate::netlist::Netlist;
use crate::pins::write_stil;
use crate::stil::{Periods, StilFile};
use crate::view::{Model, Settings, View};
use crate::{AtpgOptions, Effort, Source, generate_tests};

const QUICK_RUN: u64 = 60;
/// In picoseconds, against cycles of 10 ns at speed and 100 ns otherwise.
const LATENESS: u64 = 14_000;

fn program(text: &str, netlist: &Netlist) -> Program {
    let file = StilFile::open(&Arc::new(Source::new("random.stil", text)), netlist);
    Program::new(&file.unwrap_or_else(|error| panic!("{error}{text}")))
}

fn defect(model: &FaultModel<'_>, fault: Fault) -> Defect {
    let line = model.line(fault.line());
    Defect {
        net: line.net,
        branch: line.branch.map(|branch| model.consumers(line.net)[branch as usize]),
        value: fault.stuck_at(),
        delay: (model.view().model() == Model::Transition).then_some(LATENESS),
    }
}

/// Returns how many faults were confirmed, or what is wrong.
fn check(seed: u64, settings: Settings) -> Result<usize, String> {
    let Circuit { text, netlist, protocol } = circuit(seed);
    let setup = settings.scan_setup(&netlist, Some(&protocol).filter(|_| !seed.is_multiple_of(4)));
    if setup.chains.is_empty() {
        return Ok(0);
    }
    let model = FaultModel::of(View::at_pins(&netlist, setup, settings));
    let tests = generate_tests(&model, &AtpgOptions { effort: Effort::Fast, ..AtpgOptions::default() });
    let mut stil = Vec::new();
    write_stil(&mut stil, model.view(), tests.patterns(), Periods::at_speed(None, None).unwrap()).unwrap();
    let stil = String::from_utf8(stil).unwrap();
    let program = program(&stil, &netlist);
    let complaint = |what: String| Err(format!("seed {seed}: {what}\n{text}{stil}"));
    for (run, start) in (0..).zip([Start::Unknown, Start::Random, Start::Random, Start::Random]) {
        if let Some(failure) = program.run(netlist.design(), None, start, run).next() {
            return complaint(format!("from {start:?}, the good chip gives {failure:?}"));
        }
    }
    let detected = tests.verdicts().filter(|(_, verdict)| verdict.pattern().is_some());
    let detected: Vec<Fault> = detected.map(|(fault, _)| fault).collect();
    for &fault in &detected {
        let mut failures = program.run(netlist.design(), Some(defect(&model, fault)), Start::Random, seed);
        if failures.all(|failure| failure.seen == Value::X) {
            return complaint(format!("{} passes, as {:?}", model.fault_name(fault), model.treatment(fault)));
        }
    }
    Ok(detected.len())
}

fn the_view_agrees(settings: impl Fn(u64) -> Settings) {
    let seconds = std::env::var("STUCKAT_TESTER_SECONDS").ok().map(|seconds| seconds.parse().unwrap());
    let deadline = seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds));
    let seeds = (0..).take_while(|&seed| deadline.map_or(seed < QUICK_RUN, |end| Instant::now() < end));
    let outcomes: Vec<_> = seeds.map(|seed| check(seed, settings(seed))).collect();
    let confirmed: usize = outcomes.iter().flatten().sum();
    let complaints: Vec<&String> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    println!("{} circuits, {confirmed} faults confirmed", outcomes.len());
    assert!(
        complaints.is_empty(),
        "{} disagree:\n{}",
        complaints.len(),
        complaints.into_iter().cloned().collect::<String>()
    );
    assert!(confirmed > 10 * outcomes.len(), "the circuits test too little");
}

#[test]
fn stuck_at_patterns_pass_a_good_chip_and_fail_each_detected_fault() {
    the_view_agrees(|_| Settings::default());
}

#[test]
fn transition_patterns_pass_a_good_chip_and_fail_each_detected_fault() {
    the_view_agrees(|seed| Settings {
        model: Model::Transition,
        at_speed_pins: seed % 2 == 0,
        ..Settings::default()
    });
}

/// The tester would be no check if it hid the races that the view must keep out of.
#[test]
fn skew_between_clock_pins_shows_unless_a_latch_locks_the_value_up() {
    let stil = r#"STIL 1.0;
        Signals { a In; b In; si In; so Out; }
        Timing { WaveformTable t { Period '9ns'; Waveforms {
            'a + b + si' { 01 { '0ns' D/U; } } 'a + b' { P { '5ns' U; '7ns' D; } } so { LHX { '2ns' L/H/X; } } } } }
        ScanStructures { ScanChain c { ScanIn si; ScanOut so; } }
        Procedures { load { W t; Shift { V { a = P; b = P; si = #; so = #; } } } }
        Pattern p { Call load { si = 01; } Call load { so = LH; } }"#;
    let failures = |link: &str| -> Vec<Failure> {
        let netlist = with_sample_cells(&format!(
            "module m (input a, b, si, output so); {link}
               DFF first (.CK(a), .D(si), .Q(p)); DFF second (.CK(b), .D(q), .Q(so)); endmodule"
        ));
        let program = program(stil, &netlist);
        (0..20).flat_map(|seed| program.run(netlist.design(), None, Start::Unknown, seed).next()).collect()
    };
    assert_eq!(failures("INV i (.A(a), .Y(low)); LATCH l (.G(low), .D(p), .Q(q));"), []);
    let raced = failures("BUF w (.A(p), .Y(q));");
    assert!((1..20).contains(&raced.len()));
    assert_eq!(raced[0], Failure { cycle: 2, pin: "so".into(), seen: Value::One });
}
