//! A file that uses all that is read, what is refused, and reading back what we write.

use std::sync::Arc;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::logic::{Value, spell};
use crate::netlist::NetId;
use crate::scan::{CaptureCycle, ChainEnds, Clock, ScanPattern};
use crate::source::Source;
use crate::{CompileOptions, compile};

const TOUR: &str = include_str!("../../tests/cli/stil/samples/two_chains.stil");

fn netlist(text: &str) -> Netlist {
    compile([Source::new("m.v", text)], CompileOptions::default()).unwrap()
}

fn two_chains() -> Netlist {
    netlist(include_str!("../../tests/cli/stil/samples/two_chains.v"))
}

struct Whole {
    protocol: Protocol,
    patterns: Vec<ReadPattern>,
    cycles: u64,
}

fn read(text: &str, netlist: &Netlist) -> Result<Whole, Error> {
    let file = StilFile::open(&Arc::new(Source::new("m.stil", text)), netlist)?;
    let mut patterns = Vec::new();
    let cycles = file.patterns(|pattern| {
        patterns.push(pattern);
        Ok(())
    })?;
    Ok(Whole { protocol: file.protocol().clone(), patterns, cycles })
}

/// `loads | inputs outputs pulses | unloads`
fn shown(pattern: &ScanPattern) -> String {
    let chains =
        |chains: &[Vec<Value>]| chains.iter().map(|chain| spell(chain)).collect::<Vec<_>>().join(" ");
    let cycle = |cycle: &CaptureCycle| {
        let pulses: String =
            cycle.pulses.iter().map(|&is_pulsed| if is_pulsed { 'P' } else { '-' }).collect();
        format!("{} {} {pulses}", spell(&cycle.inputs), spell(&cycle.outputs))
    };
    let cycles: Vec<String> = pattern.cycles.iter().map(cycle).collect();
    format!("{} | {} | {}", chains(&pattern.loads), cycles.join(", "), chains(&pattern.unloads))
}

#[test]
fn the_procedures_and_waveforms_of_a_file_are_followed() {
    let netlist = two_chains();
    let net = |name| netlist.find_net(name).unwrap();
    let tour = read(TOUR, &netlist).unwrap();
    let clock = |name, off, shifts| Clock { pin: net(name), off, shifts };
    assert_eq!(tour.protocol.clocks, [clock("clk", false, true), clock("rst_n", true, false)]);
    assert_eq!(tour.protocol.shift_values, [(net("se"), true), (net("mode"), true)]);
    assert_eq!(tour.protocol.held, [(net("mode"), true)]);
    let ends: Vec<_> =
        tour.protocol.chains.iter().map(|chain| (chain.scan_in, chain.scan_out, chain.length)).collect();
    assert_eq!(ends, [(net("si[0]"), 2, Some(3)), (net("si[1]"), 1, Some(1))]);
    let patterns: Vec<String> = tour.patterns.iter().map(|read| shown(&read.pattern)).collect();
    let expected = [
        "011 1 | 01010XX 110 P- | 100 0",
        "100 0 | 01011XX 0XX P- | 011 X",
        "1X1 0 | 0101XXX XXX -P | 1X0 0",
    ];
    assert_eq!(patterns, expected);
    // Three cycles of setup, then a load of four. The last load has no data to shift in, and needs three.
    assert_eq!(tour.cycles, 23);
    let strobes =
        tour.patterns[0].strobes.iter().map(|strobe| (strobe.tester_cycle, strobe.output, strobe.bit));
    let output = ResponseBit::Output { cycle: 0 };
    let unload = |chain, position| ResponseBit::Unload { chain, position };
    let captures = [(7, 0, output), (7, 2, output), (7, 1, output)];
    let unloads = [(8, 2, unload(0, 0)), (8, 1, unload(1, 0)), (9, 2, unload(0, 1)), (10, 2, unload(0, 2))];
    assert!(strobes.eq(captures.into_iter().chain(unloads)));
}

#[test]
fn pattern_blocks_run_in_the_order_of_the_burst() {
    let block = |name: &str, load: &str| {
        format!("Pattern {name} {{ Call scan {{ si[0] = {load}; }} Call in_steps {{ a = 0; y = L; }} }}\n")
    };
    let definitions = TOUR[..TOUR.find("Pattern tour").unwrap()].replace("{ tour; }", "{ c; a; a; c; }");
    let definitions = definitions
        .replace("C { se = 1;", "C { ins = 0111000;")
        .replace("force:", "C { clk = 0; rst_n = 1; }");
    let text = definitions + &block("a", "001") + &block("b", "010") + &block("c", "100");
    let whole = read(&text, &two_chains()).unwrap();
    let loads: Vec<String> = whole.patterns.iter().map(|read| spell(&read.pattern.loads[0])).collect();
    assert_eq!(loads, ["100", "001", "001", "100"]);
}

#[test]
fn a_strobe_after_a_pulse_belongs_to_the_next_cycle() {
    let text = TOUR.replace("at_once { W early;", "at_once { W late;").replace("0P01NNN", "0101NNN");
    let first = shown(&read(&text, &two_chains()).unwrap().patterns[0].pattern);
    assert_eq!(first, "011 1 | 01010XX XXX P-, 01010XX 110 -- | 100 0");
}

#[test]
fn what_is_wrong_or_not_followed_is_refused_at_its_line() {
    let netlist = two_chains();
    let nested = "Loop 1 { ".repeat(70) + &"}".repeat(70);
    for (old, new, line, message) in [
        ("a In;", "b In;", 4, "the netlist has no pin `b`"),
        ("a In;", "a Out;", 4, "`a` is an input of the netlist"),
        ("a In;", "a In; a In;", 4, "`a` is defined twice"),
        ("si[1..0] In", "si[4000000000..0] In", 5, "too much"),
        ("'outs - y'", "'outs + y'", 13, "`y` is in this group twice"),
        ("'outs - y'", "'outs -'", 13, "expected"),
        ("'0.1us'", "'cycle / 2'", 17, "a time that is not a plain number"),
        ("{ P { '50ns' U;", "{ P { '0ns' U; '9ns' D; '50ns' U;", 20, "not one level, pulse or strobe"),
        ("'40ns' L/H/X", "'60ns' L/H/X", 63, "a strobe of `y` while inputs or clocks change"),
        ("ins { 01N { '0ns'", "ins { 01N { '60ns'", 63, "an input changes after a clock edge"),
        ("ScanIn si[1]", "ScanIn si[0]", 36, "chains that share a pin"),
        ("{ tour; }", "{ tour; detour; }", 38, "the file has no pattern block `detour`"),
        ("Loop 2", "Loop 99999999999", 41, "too much"),
        ("Loop 2 { V { rst_n = 1; } }", "Macro wake;", 41, "nested 16 deep"),
        ("Loop 2 { V { rst_n = 1; } }", &nested, 41, "nested 64 deep"),
        ("outs = XXX", "outs = XXH", 61, "a strobe before the first load"),
        ("outs = XXX", "outs = XX", 41, "`outs` is 3 signals, but is given 2 values"),
        ("outs = XXX", "outs = XXT", 61, "`early` has no waveform `T` for `so[1]`"),
        ("Shift { V", "Shift { V { } V", 48, "a `Shift` that is not one vector"),
        ("Macro wake;", "Macro wake; Goto first;", 61, "`Goto` here"),
        ("si[0] = 011", "si[0] = \\r99999999999 0", 62, "values at most"),
        ("si[0] = 011", "si[0] = \\h 3", 62, "data in any form"),
        ("si[0] = 011;", "so[0] = H; si[0] = 011;", 62, "where no captured bit comes out"),
        ("so[1] = L;", "so[1] = LL;", 64, "where no captured bit comes out"),
        ("ins = P1 0 1", "ins = P1 0 0", 63, "`mode` is fixed at 1, but is given 0"),
        ("ins = P1 0 1", "ins = 11 0 1", 63, "clock `clk` is neither off nor pulsed"),
        ("a = 1; y = L;", "a = 1; y = LL;", 65, "more data for `y` than `in_steps` takes"),
        ("Call in_steps", "Call in_step", 65, "the file has no procedure `in_step`"),
        ("\"third\":", "V { clk = P; } V { clk = P; }", 66, "more than two capture cycles"),
    ] {
        assert!(TOUR.contains(old), "{old}");
        let error =
            read(&TOUR.replacen(old, new, 1), &netlist).err().unwrap_or_else(|| panic!("{new} is read"));
        let diagnostic = &error.diagnostics()[0];
        assert!(diagnostic.message().contains(message), "{new}: {error}");
        assert_eq!(diagnostic.place().unwrap().line(), line, "{new}: {error}");
    }
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let netlist = two_chains();
    let protocol = read(TOUR, &netlist).unwrap().protocol;
    let mut spf = Vec::new();
    let writer =
        Writer { design: netlist.design(), protocol: &protocol, cells: &[], periods: Periods::default() };
    writer.protocol(&mut spf).unwrap();
    for text in [TOUR, str::from_utf8(&spf).unwrap()] {
        for end in 0..text.trim_end().len() {
            let error = StilFile::open(&Arc::new(Source::new("m.stil", &text[..end])), &netlist).unwrap_err();
            assert!(error.to_string().contains("m.stil"), "{error}");
        }
    }
}

fn random_protocol(netlist: &Netlist, rng: &mut ChaCha8Rng) -> Protocol {
    let mut protocol = Protocol::default();
    let mut outputs: Vec<usize> = (0..netlist.design().primary_outputs().len()).collect();
    outputs.shuffle(rng);
    for &pin in netlist.design().primary_inputs() {
        match (rng.random_range(0..5), outputs.last()) {
            (0, _) => protocol.clocks.push(Clock { pin, off: rng.random(), shifts: rng.random() }),
            (1, Some(&scan_out)) => {
                let name = format!("chain{}", outputs.len());
                protocol.chains.push(ChainEnds {
                    name,
                    scan_in: pin,
                    scan_out,
                    length: Some(rng.random_range(1..6)),
                });
                outputs.pop();
            }
            (2, _) => protocol.shift_values.push((pin, rng.random())),
            _ => {}
        }
        if rng.random_bool(0.2) {
            let off = protocol.clocks.last().filter(|clock| clock.pin == pin).map(|clock| clock.off);
            protocol.held.push((pin, off.unwrap_or_else(|| rng.random())));
        }
    }
    protocol
}

fn random_values(count: usize, rng: &mut ChaCha8Rng) -> Vec<Value> {
    (0..count).map(|_| *[Value::Zero, Value::One, Value::X].choose(rng).unwrap()).collect()
}

fn random_cycle(netlist: &Netlist, protocol: &Protocol, rng: &mut ChaCha8Rng) -> CaptureCycle {
    let held = |pin: NetId| protocol.held.iter().find(|held| held.0 == pin).map(|held| held.1);
    let off = |pin: NetId| protocol.clocks.iter().find(|clock| clock.pin == pin).map(|clock| clock.off);
    let pins = netlist.design().primary_inputs();
    let inputs = pins.iter().zip(random_values(pins.len(), rng));
    let inputs = inputs.map(|(&pin, free)| off(pin).or(held(pin)).map_or(free, Value::from)).collect();
    let mut outputs = random_values(netlist.design().primary_outputs().len(), rng);
    outputs[0] = Value::One;
    let pulses = protocol.clocks.iter().map(|clock| held(clock.pin).is_none() && rng.random()).collect();
    CaptureCycle { inputs, outputs, pulses }
}

#[test]
fn what_is_written_reads_back_equal() {
    let netlist = netlist(
        r#"module \odd"} (input \a"b , \a%22b , \c'; , \{* , \//d , _pi, V, input [3:0] e, output \_so , \y[0] , output [1:0] y);
             assign \_so = \a"b ^ \a%22b ^ \c'; ^ \{* , \y[0] = \//d & _pi & V, y = e[1:0] | e[3:2];
           endmodule"#,
    );
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let protocol = random_protocol(&netlist, rng);
        let lengths: Vec<usize> = protocol.chains.iter().filter_map(|chain| chain.length).collect();
        let mut patterns = Vec::new();
        for _ in 0..rng.random_range(1..5) {
            let mut cycles =
                vec![random_cycle(&netlist, &protocol, rng), random_cycle(&netlist, &protocol, rng)];
            let launches = cycles[0].inputs != cycles[1].inputs || cycles[0].pulses.contains(&true);
            cycles.truncate(if seed % 2 == 1 && launches { rng.random_range(1..=2) } else { 1 });
            let mut chains = || lengths.iter().map(|&length| random_values(length, rng)).collect();
            patterns.push(ScanPattern { loads: chains(), cycles, unloads: chains() });
        }
        let periods =
            if seed % 2 == 1 { Periods::at_speed(Some(0.1), None) } else { Periods::slow(Some(33.3)) };
        let cells = lengths
            .iter()
            .map(|&length| ChainCells { cells: vec![("u\"".into(), true); length], inverts_at_end: true });
        let cells: Vec<ChainCells> = cells.collect();
        let writer = Writer {
            design: netlist.design(),
            protocol: &protocol,
            cells: &cells,
            periods: periods.unwrap(),
        };

        let mut text = Vec::new();
        writer.protocol(&mut text).unwrap();
        let source = Arc::new(Source::new("m.spf", String::from_utf8(text).unwrap()));
        assert_eq!(StilFile::open(&source, &netlist).unwrap().protocol(), &protocol, "seed {seed}");

        let mut text = Vec::new();
        writer.patterns(&patterns, &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        let whole = read(&text, &netlist).unwrap_or_else(|error| panic!("{error}{text}"));
        assert!(whole.patterns.iter().map(|read| &read.pattern).eq(&patterns), "seed {seed}: {text}");
        let two = patterns.iter().filter(|pattern| pattern.cycles.len() == 2).count();
        assert_eq!(
            whole.cycles,
            tester_cycles(lengths.iter().copied().max().unwrap_or(0), patterns.len() - two, two)
        );
    }
}

#[test]
#[ignore = "needs STUCKAT_CIRCUITS"]
fn other_tools_files_have_the_patterns_and_cycles_that_they_state() {
    let folder = std::path::PathBuf::from(std::env::var_os("STUCKAT_CIRCUITS").unwrap());
    let source = |name: &str| Source::read(folder.join(name)).unwrap();
    let liberty = vec![source("cells/b15_cells.lib")];
    let b15 =
        compile([source("scan/b15_2ig.v.gz")], CompileOptions { liberty, ..Default::default() }).unwrap();
    for (name, patterns, cycles) in [("sa", 678, 284_502), ("tf", 1147, 482_159)] {
        let whole = read(source(&format!("scan/b15_2ig.{name}_nf.stil.gz")).text(), &b15).unwrap();
        assert_eq!((whole.patterns.len(), whole.cycles), (patterns, cycles));
    }
    let options =
        || CompileOptions { liberty: vec![source("cells/nangate45_functions.lib")], ..Default::default() };
    let s27 = compile([source("scan/fan_s27.v")], options()).unwrap();
    let whole = read(source("scan/FAN_s27.stil").text(), &s27).unwrap();
    assert_eq!(shown(&whole.patterns[1].pattern), "000 | 0011100 10 P | 000");
    let s953 = compile([source("scan/fan_s953.v")], options()).unwrap();
    let whole = read(source("scan/FAN_s953.stil").text(), &s953).unwrap();
    assert!(whole.patterns.iter().all(|read| read.pattern.cycles.len() == 1));
}
