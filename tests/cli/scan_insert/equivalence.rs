//! Has Yosys and ABC compare a netlist with its scanned form.

use std::collections::BTreeSet;
use std::process::Command;

use crate::support::{Scratch, run};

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

/// Two netlists as combinational logic, in which every pin of every flip-flop is a port.
pub struct Comparison {
    scratch: Scratch,
    sides: [Logic; 2],
    new_pins: Vec<String>,
}

impl Comparison {
    pub fn new(top: &str, library: &str, netlists: [&str; 2], new_pins: &[String]) -> Self {
        let scratch = Scratch::new();
        let mut script = format!("read_liberty -ignore_miss_func {library}; design -save cells");
        let blifs = ["original.blif", "scanned.blif"].map(|name| scratch.path(name));
        for (side, (netlist, blif)) in netlists.iter().zip(&blifs).enumerate() {
            let text = without_supplies(&std::fs::read_to_string(netlist).unwrap());
            let file = scratch.file(&format!("{side}.v"), text);
            script += &format!(
                "; design -load cells; read_verilog {file}; hierarchy -top {top}; flatten
                 rename -wire t:$_D*; expose -evert t:$_D*; opt_expr; opt_clean; aigmap; write_blif {blif}"
            );
        }
        run(Command::new("yosys").args(["-q", "-p", &script]), "").ok();
        Self { sides: blifs.map(|path| Logic::read(&path)), scratch, new_pins: new_pins.to_vec() }
    }

    pub fn flip_flops(&self) -> usize {
        self.sides[0].inputs.iter().filter(|port| port.contains("$_DFF")).count()
    }

    /// Whether the outputs and the flip-flops' pins are the same functions, with the new inputs and `tied` at 0.
    pub fn is_equivalent(&self, tied: &[&str]) -> bool {
        let [mut original, mut scanned] = self.sides.clone();
        for pin in self.new_pins.iter().map(String::as_str).chain(tied.iter().copied()) {
            original.tie_to_zero(pin);
            scanned.tie_to_zero(pin);
        }
        // The lock-up latches add ports. Their states may be anything.
        assert!(original.inputs.is_subset(&scanned.inputs) && original.outputs.is_subset(&scanned.outputs));
        let files = [("original.blif", &original), ("scanned.blif", &scanned)]
            .map(|(name, side)| self.scratch.file(name, side.with_ports(&scanned.inputs, &original.outputs)));
        let said =
            run(Command::new("berkeley-abc").args(["-c", &format!("cec {}", files.join(" "))]), "").ok();
        assert!(said.contains("Networks are"), "{said}");
        said.contains("Networks are equivalent")
    }
}

/// The logic of a BLIF file, and its ports.
#[derive(Clone)]
struct Logic {
    inputs: BTreeSet<String>,
    outputs: BTreeSet<String>,
    gates: String,
}

impl Logic {
    fn read(path: &str) -> Self {
        let text = std::fs::read_to_string(path).unwrap();
        let ports = |keyword| {
            let line = text.lines().find_map(|line| line.strip_prefix(keyword)).unwrap();
            line.split_whitespace().map(String::from).collect()
        };
        Self {
            inputs: ports(".inputs"),
            outputs: ports(".outputs"),
            gates: text[text.find(".names").unwrap()..].to_owned(),
        }
    }

    fn tie_to_zero(&mut self, pin: &str) {
        if self.inputs.remove(pin) {
            self.gates.insert_str(0, &format!(".names {pin}\n"));
        }
    }

    fn with_ports(&self, inputs: &BTreeSet<String>, outputs: &BTreeSet<String>) -> String {
        let [inputs, outputs] =
            [inputs, outputs].map(|ports| Vec::from_iter(ports.iter().cloned()).join(" "));
        format!(".model chip\n.inputs {inputs}\n.outputs {outputs}\n{}", self.gates)
    }
}
