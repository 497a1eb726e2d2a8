//! Every cell of three foundries' libraries against its Verilog model, in Icarus Verilog.

use std::path::{Path, PathBuf};
use std::process::Command;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::elaborate::{CompileOptions, library_cells};
use crate::logic::Value;
use crate::netlist::{CellType, Storage, TermId};
use crate::source::Source;

/// All cells read the same inputs, of which one changes in each step.
const INPUTS: usize = 6;
const STEPS: usize = 600;

fn public_file(name: &str) -> Source {
    let folder = std::env::var_os("STUCKAT_CIRCUITS").expect("set STUCKAT_CIRCUITS to the public circuits");
    Source::read(Path::new(&folder).join("cells").join(name)).unwrap()
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// A cell as we read it, stepped through time.
struct Instance<'a> {
    cell: &'a CellType,
    state: Value,
    /// The clock, clear and preset in the step before.
    controls: [Value; 3],
}

impl Instance<'_> {
    fn outputs(&mut self, inputs: usize) -> Vec<Value> {
        let terms = |state| self.cell.term_values(|pin| (inputs >> pin & 1 == 1).into(), state);
        if let Some(storage) = self.cell.storage.as_ref().or(self.cell.latch.as_ref()) {
            let before = terms(self.state);
            let level = |term: Option<TermId>| term.map_or(Value::Zero, |term| before[term.index()]);
            let controls = [storage.clock, storage.clear, storage.preset].map(level);
            self.state = self.next_state(storage, controls, level(Some(storage.next_state)));
            self.controls = controls;
        }
        let terms = terms(self.state);
        let floats =
            |pin: usize| self.cell.enable_of(pin).is_some_and(|enable| terms[enable.index()] != Value::One);
        self.cell
            .outputs
            .iter()
            .enumerate()
            .map(|(pin, (_, term))| if floats(pin) { Value::X } else { terms[term.index()] })
            .collect()
    }

    fn next_state(&self, storage: &Storage, controls: [Value; 3], data: Value) -> Value {
        use Value::{One, X, Zero};
        match (self.controls, controls) {
            (_, [_, One, One]) => storage.both_active[0],
            // A model that is an `always` block sees no edge when only one of the two ends.
            ([_, One, One], _) => X,
            ([_, Zero, _], [_, One, _]) => Zero,
            ([_, _, Zero], [_, _, One]) => One,
            (_, [_, One, _] | [_, _, One]) => self.state,
            (_, [One, ..]) if self.cell.latch.is_some() => data,
            ([Zero, ..], [One, ..]) => data,
            _ => self.state,
        }
    }
}

/// Returns how many cells were compared. `models` may lack some.
fn compare(library: Source, models: &str) -> usize {
    let described = library
        .text()
        .lines()
        .filter(|line| {
            line.trim_start().trim_start_matches("cell").trim_start().starts_with('(')
                && line.contains("cell")
        })
        .count();
    let cells = library_cells(&CompileOptions { liberty: vec![library], ..CompileOptions::default() });
    assert_eq!(cells.len(), described);
    assert!(cells.iter().all(|cell| !cell.logic.is_black_box && cell.logic.inputs.len() <= INPUTS));
    let has_model = |cell: &&CellType| {
        [" ", "("].iter().any(|end| models.contains(&format!("module {}{end}", cell.name)))
    };
    let cells: Vec<&CellType> = cells
        .iter()
        .map(|cell| &cell.logic)
        .filter(|cell| !cell.outputs.is_empty() && !cell.is_weak)
        .filter(has_model)
        .collect();

    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let steps: Vec<usize> =
        std::iter::successors(Some(0), |inputs| Some(inputs ^ 1 << rng.random_range(0..INPUTS)))
            .take(STEPS)
            .collect();
    let width: usize = cells.iter().map(|cell| cell.outputs.len()).sum();
    let mut bench = format!("module bench; reg [{}:0] i; wire [0:{}] o;\n", INPUTS - 1, width - 1);
    let mut outputs = 0..;
    for (index, cell) in cells.iter().enumerate() {
        let inputs = cell.inputs.iter().enumerate().map(|(at, pin)| format!(".{pin}(i[{at}])"));
        let pins: Vec<String> = inputs
            .chain(cell.outputs.iter().zip(&mut outputs).map(|((pin, _), at)| format!(".{pin}(o[{at}])")))
            .collect();
        put!(bench, "{} u{index} ({});", cell.name, pins.join(", "));
    }
    let stimulus: String =
        steps.iter().map(|inputs| format!("i = {inputs}; #100 $display(\"%b\", o);\n")).collect();
    put!(bench, "initial begin\n{stimulus}end endmodule");

    let folder = tempfile::tempdir().unwrap();
    let [source, compiled] = ["bench.v", "bench.vvp"].map(|name| folder.path().join(name));
    std::fs::write(&source, format!("`timescale 1ns / 1ps\n{bench}{models}")).unwrap();
    run(Command::new("iverilog")
        .args(["-DFUNCTIONAL", "-DUNIT_DELAY=#1", "-s", "bench", "-o"])
        .args([&compiled, &source]));
    let printed = run(Command::new("vvp").arg("-n").arg(&compiled));
    let rows: Vec<&str> = printed.lines().filter(|line| line.len() == width).collect();
    assert_eq!(rows.len(), STEPS);

    let mut first = 0;
    for &cell in &cells {
        let mut instance = Instance { cell, state: Value::X, controls: [Value::X; 3] };
        let mut agreements = 0;
        for (step, (&inputs, row)) in steps.iter().zip(&rows).enumerate() {
            for (ours, theirs) in instance.outputs(inputs).into_iter().zip(row[first..].chars()) {
                let is_contradicted =
                    ours != Value::X && (theirs == 'z' || Value::from_char(theirs) == Some(!ours));
                assert!(
                    !is_contradicted,
                    "{} gives {ours} in step {step}, and its model {theirs}",
                    cell.name
                );
                agreements += usize::from(ours != Value::X && Value::from_char(theirs) == Some(ours));
            }
        }
        assert!(agreements > STEPS / 4, "{} agrees with its model only {agreements} times", cell.name);
        first += cell.outputs.len();
    }
    cells.len()
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn sky130_cells_agree_with_their_models() {
    let models = ["sky130_hd_primitives.v", "sky130_hd.v.gz"]
        .map(|name| public_file(name).text().to_owned())
        .join("\n");
    let compared = compare(public_file("sky130hd_tt.lib.gz"), &models);
    assert!(compared > 400, "{compared}");
}

#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn ihp_cells_agree_with_their_models() {
    let compared = compare(
        public_file("sg13g2_stdcell_typ_1p20V_25C.lib.gz"),
        public_file("sg13g2_functional.v").text(),
    );
    assert!(compared > 70, "{compared}");
}

/// Yosys reads no state table, and version 0.23 takes the enable of a latch with a clear or a preset for its data.
const BEYOND_YOSYS: [(&str, &str, &str); 5] = [
    ("latrnq", "D, E, RN", "always @* if (!RN) S = 0; else if (E) S = D; assign Q = S;"),
    ("latsnq", "D, E, SETN", "always @* if (!SETN) S = 1; else if (E) S = D; assign Q = S;"),
    (
        "latrsnq",
        "D, E, RN, SETN",
        "always @* if (!SETN) S = 1; else if (!RN) S = 0; else if (E) S = D; assign Q = S;",
    ),
    ("icgtp", "CLK, E, TE", "always @* if (!CLK) S = E | TE; assign Q = CLK & S;"),
    ("icgtn", "CLKN, E, TE", "always @* if (CLKN) S = E | TE; assign Q = CLKN | !S;"),
];

#[test]
#[ignore = "needs Icarus Verilog, Yosys and the public circuits"]
fn gf180_cells_agree_with_what_yosys_reads() {
    let library = public_file("gf180mcu_fd_sc_mcu7t5v0__tt_025C_5v00.lib.gz");
    let folder = tempfile::tempdir().unwrap();
    let [unpacked, models]: [PathBuf; 2] = ["cells.lib", "cells.v"].map(|name| folder.path().join(name));
    // Yosys takes an expression only in quotes.
    let quoted = library.text().replace(": !RN ;", ": \"!RN\" ;").replace(": !SETN ;", ": \"!SETN\" ;");
    std::fs::write(&unpacked, quoted).unwrap();
    let script = format!(
        "read_liberty -ignore_miss_func {}; write_verilog -noattr {}",
        unpacked.display(),
        models.display()
    );
    run(Command::new("yosys").args(["-q", "-p", &script]));
    let mut models = std::fs::read_to_string(models).unwrap();
    for (kind, ports, body) in BEYOND_YOSYS {
        let name = format!("module gf180mcu_fd_sc_mcu7t5v0__{kind}");
        models = models.replace(&name, &format!("module unused_{kind}"));
        for size in [1, 2, 4] {
            put!(models, "{name}_{size} (input {ports}, output Q); reg S; {body} endmodule");
        }
    }
    let compared = compare(library, &models);
    assert!(compared > 200, "{compared}");
}
