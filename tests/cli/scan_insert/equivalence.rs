//! Has Yosys and ABC compare a netlist with its scanned form.

use std::process::Command;

use crate::support::{Scratch, run};

/// Yosys reads no supply pins from Liberty, and knows no fill cells.
fn without_supplies(netlist: &str) -> String {
    let is_supply = |connection: &&str| ["VGND(", "VPWR(", "VNB(", "VPB("].iter().any(|pin| connection.trim_start().starts_with(&format!(".{pin}")));
    let statement = |text: &str| match text.split_once("(.").and_then(|(head, pins)| Some((head, pins.trim_end().strip_suffix(')')?))) {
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
    blifs: [String; 2],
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
                 expose -evert t:$_DFF*; opt_expr; opt_clean; aigmap; write_blif {blif}"
            );
        }
        run(Command::new("yosys").args(["-q", "-p", &script]), "").ok();
        let blifs = blifs.map(|path| std::fs::read_to_string(path).unwrap());
        Self { scratch, blifs, new_pins: new_pins.to_vec() }
    }

    /// Whether the outputs and the flip-flops' pins are the same functions, with the new inputs and `tied` at 0.
    pub fn is_equivalent(&self, tied: &[&str]) -> bool {
        let [mut original, mut scanned] = self.blifs.clone();
        for pin in &self.new_pins {
            scanned = without_port(&scanned, pin);
        }
        for pin in tied {
            [original, scanned] = [original, scanned].map(|blif| without_port(&blif, pin));
        }
        let files = [self.scratch.file("original.blif", original), self.scratch.file("scanned.blif", scanned)];
        let said = run(Command::new("berkeley-abc").args(["-c", &format!("cec {}", files.join(" "))]), "").ok();
        assert!(said.contains("Networks are"), "{said}");
        said.contains("Networks are equivalent")
    }
}

/// An output is dropped, and an input becomes the constant 0.
fn without_port(blif: &str, pin: &str) -> String {
    let (head, logic) = blif.split_at(blif.find("\n.names").unwrap());
    let has_pin = |line: &&str| line.split(' ').any(|word| word == pin);
    let line = head.lines().find(has_pin).unwrap_or_else(|| panic!("no port {pin}"));
    let others: Vec<&str> = line.split(' ').filter(|&word| word != pin).collect();
    let zero = if line.starts_with(".inputs") { format!("\n.names {pin}") } else { String::new() };
    head.replacen(line, &others.join(" "), 1) + &zero + logic
}
