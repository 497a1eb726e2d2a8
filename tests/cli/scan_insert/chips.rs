//! Insertion into taped-out chips, proved by Yosys and ABC to leave their function alone.

use std::io::Read;
use std::process::Command;

use crate::support::{Scratch, public_circuit, run, stuckat_json};

const SKY130: &str = "cells/sky130hd_tt.lib.gz";
const IHP: &str = "cells/sg13g2_stdcell_typ_1p20V_25C.lib.gz";

/// A chip in a scratch folder, with its library.
struct Chip<'a> {
    name: &'a str,
    scratch: Scratch,
    library: String,
    original: String,
}

fn unpacked(name: &str) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(public_circuit(name)).unwrap())
        .read_to_string(&mut text)
        .unwrap();
    text
}

/// Yosys reads no supply pins from Liberty, and knows no fill cells.
fn without_supplies(netlist: &str) -> String {
    let is_supply = |connection: &&str| {
        ["VGND(", "VPWR(", "VNB(", "VPB("]
            .iter()
            .any(|pin| connection.trim_start().starts_with(&format!(".{pin}")))
    };
    let statement = |text: &str| match text
        .split_once("(.")
        .and_then(|(head, pins)| Some((head, pins.trim_end().strip_suffix(')')?)))
    {
        Some((head, pins)) => {
            let pins = format!(".{pins}");
            let kept: Vec<&str> = pins.split(',').filter(|connection| !is_supply(connection)).collect();
            if kept.is_empty() { String::new() } else { format!("{head}({});", kept.join(",")) }
        }
        None if text.trim_end().ends_with("()") => String::new(),
        None => format!("{text};"),
    };
    let mut kept: String = netlist.split(';').map(statement).collect();
    kept.pop();
    kept
}

impl<'a> Chip<'a> {
    fn new(name: &'a str, library: &str) -> Self {
        let scratch = Scratch::new();
        let library = scratch.file("cells.lib", unpacked(library));
        Self { name, scratch, library, original: unpacked(&format!("chips/{name}.v.gz")) }
    }

    /// Returns the new netlist and its new pins.
    fn insert(&self, flip_flops: usize, options: &str) -> (String, Vec<String>) {
        let original = self.scratch.file("original.v", &self.original);
        let arguments = ["scan", "insert", &original, "--liberty", &self.library].into_iter();
        let answer = stuckat_json(&arguments.chain(options.split_whitespace()).collect::<Vec<_>>());
        let lengths: Vec<usize> = answer["chains"]
            .as_array()
            .unwrap()
            .iter()
            .map(|chain| chain["cells"].as_array().unwrap().len())
            .collect();
        assert_eq!(lengths.iter().sum::<usize>(), flip_flops);
        assert!(lengths.iter().all(|length| length.abs_diff(lengths[0]) <= 1), "{lengths:?}");
        assert!(!answer["diagnostics"].to_string().contains("\"W04"), "{}", answer["diagnostics"]);
        (
            answer["text"].as_str().unwrap().to_owned(),
            serde_json::from_value(answer["new_pins"].clone()).unwrap(),
        )
    }

    /// Whether the outputs and every pin of every flip-flop are the same functions in both netlists.
    /// `tied` are the inputs that are 0 in use.
    fn is_equivalent(&self, scanned: &str, new_pins: &[String], tied: &[&str]) -> bool {
        let name = self.name;
        let mut script = format!("read_liberty -ignore_miss_func {}; design -save cells", self.library);
        let new_inputs = new_pins.iter().map(String::as_str).filter(|pin| !pin.starts_with("scan_out"));
        for (side, text, new_pins) in
            [("original", &self.original[..], &[][..]), ("scanned", scanned, new_pins)]
        {
            let file = self.scratch.file(&format!("{side}.v"), without_supplies(text));
            script += &format!(
                "; design -load cells; read_verilog {file}; hierarchy -top {name}; flatten; cd {name}"
            );
            for pin in new_pins {
                script += &format!("; delete -port {pin}");
            }
            for pin in new_inputs.clone().filter(|_| !new_pins.is_empty()) {
                script += &format!("; connect -nounset -set {pin} 1'b0");
            }
            script += &format!(
                "; rename -wire t:$_DFF*; cd; expose -evert t:$_DFF*; opt_expr; opt_clean; aigmap; write_blif {}",
                self.scratch.path(&format!("{side}.blif"))
            );
        }
        run(Command::new("yosys").args(["-q", "-p", &script]), "").ok();
        let [original, scanned] = ["original", "scanned"].map(|side| {
            let path = self.scratch.path(&format!("{side}.blif"));
            let blif = std::fs::read_to_string(&path).unwrap();
            self.scratch.file(
                &format!("{side}.blif"),
                tied.iter().fold(blif, |blif, pin| with_input_at_zero(&blif, pin)),
            )
        });
        let said =
            run(Command::new("berkeley-abc").args(["-c", &format!("cec {original} {scanned}")]), "").ok();
        assert!(said.contains("Networks are"), "{said}");
        said.contains("Networks are equivalent")
    }
}

fn with_input_at_zero(blif: &str, pin: &str) -> String {
    assert!(blif.contains(&format!(" {pin} ")), "no input {pin}");
    blif.replacen(&format!(" {pin} "), " ", 1).replacen("\n.names", &format!("\n.names {pin}\n.names"), 1)
}

fn prove(name: &str, library: &str, flip_flops: usize, options: &str) {
    let chip = Chip::new(name, library);
    let (scanned, new_pins) = chip.insert(flip_flops, options);
    assert!(chip.is_equivalent(&scanned, &new_pins, &[]));
}

#[test]
#[ignore = "needs Yosys, ABC and the public circuits"]
fn small_chips_keep_their_function() {
    prove("tt_um_8bit_cpu", SKY130, 121, "");
    prove("tt_um_UABCReloj", SKY130, 50, "--chains 3");
}

#[test]
#[ignore = "needs Yosys, ABC and the public circuits"]
fn a_chip_keeps_its_function_and_its_pinout() {
    let chip = Chip::new("tt_um_7seg_animated", SKY130);
    let pins = "--scan-enable uio_in[6] --test-mode uio_in[5] --test-clock clk --scan-in ui_in[0] --scan-out uo_out[0]";
    let (scanned, new_pins) = chip.insert(77, pins);
    assert!(new_pins.is_empty());
    assert!(chip.is_equivalent(&scanned, &[], &["uio_in[6]", "uio_in[5]"]));
    assert!(!chip.is_equivalent(&scanned, &[], &["uio_in[6]"]), "test mode changes the clocks");
}

#[test]
#[ignore = "needs Yosys, ABC and the public circuits"]
fn a_chip_with_clocks_from_logic_keeps_its_function() {
    prove("housekeeping", SKY130, 771, "--chains 8");
}

#[test]
#[ignore = "needs Yosys, ABC and the public circuits"]
fn a_processor_keeps_its_function() {
    prove("tt_um_kianV_rv32ima_uLinux_SoC", IHP, 2580, "--chains 16");
}
