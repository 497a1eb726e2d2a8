//! Taped-out chips, from their netlists to patterns that Icarus confirms on the foundries' cell models.

use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use serde_json::Value as Json;

use super::equivalence::Comparison;
use crate::emit::{run_icarus, verdict};
use crate::support::{Scratch, public_circuit, stuckat_json};

struct Foundry {
    library: &'static str,
    models: &'static [&'static str],
    flags: &'static [&'static str],
}

const SKY130: Foundry = Foundry {
    library: "sky130hd_tt.lib.gz",
    models: &["sky130_hd_primitives.v", "sky130_hd.v.gz"],
    flags: &["-DFUNCTIONAL", "-DUNIT_DELAY=#1", "-DUSE_POWER_PINS"],
};
const IHP: Foundry =
    Foundry { library: "sg13g2_stdcell_typ_1p20V_25C.lib.gz", models: &["sg13g2_functional.v"], flags: &[] };

/// housekeeping has a fill cell that is not among SkyWater's models.
const FILL_CELL: &str = "module sky130_ef_sc_hd__fill_4 (inout VPWR, VGND, VPB, VNB); endmodule";

/// A chip with its new chains, in a scratch folder.
struct Chip {
    name: &'static str,
    foundry: Foundry,
    scratch: Scratch,
    library: String,
    original: String,
    flip_flops: usize,
    new_pins: Vec<String>,
}

fn names(list: &Json) -> Vec<String> {
    serde_json::from_value(list.clone()).unwrap()
}

impl Chip {
    fn scanned(name: &'static str, foundry: Foundry, flip_flops: usize, options: &str) -> Self {
        let scratch = Scratch::new();
        let library = scratch.unpacked(&public_circuit(&format!("cells/{}", foundry.library)));
        let original = scratch.unpacked(&public_circuit(&format!("chips/{name}.v.gz")));
        let [scanned, protocol] = ["scanned.v", "chip.spf"].map(|name| scratch.path(name));
        let insert = [
            "scan",
            "insert",
            &original,
            "--liberty",
            &library,
            "-o",
            &scanned,
            "--write-protocol",
            &protocol,
        ];
        let answer = stuckat_json(&insert.into_iter().chain(options.split_whitespace()).collect::<Vec<_>>());
        let lengths: Vec<usize> =
            answer["chains"].as_array().unwrap().iter().map(|chain| names(&chain["cells"]).len()).collect();
        assert_eq!((lengths.iter().sum::<usize>(), names(&answer["unscanned"]).len()), (flip_flops, 0));
        assert!(lengths.iter().all(|length| length.abs_diff(lengths[0]) <= 1), "{lengths:?}");
        assert!(!answer["diagnostics"].to_string().contains("\"W04"), "{}", answer["diagnostics"]);
        Self { name, foundry, scratch, library, original, flip_flops, new_pins: names(&answer["new_pins"]) }
    }

    fn comparison(&self) -> Comparison {
        let comparison = Comparison::new(
            self.name,
            &self.library,
            [&self.original, &self.scratch.path("scanned.v")],
            &self.new_pins,
        );
        assert_eq!(comparison.flip_flops(), self.flip_flops);
        comparison
    }

    #[track_caller]
    fn answer(&self, command: &str, options: &[&str]) -> Json {
        let [scanned, protocol] = ["scanned.v", "chip.spf"].map(|name| self.scratch.path(name));
        stuckat_json(
            &[&[command, &scanned, "--liberty", &self.library, "--protocol", &protocol], options].concat(),
        )
    }

    /// `count` of `faults`, with a file that lists them.
    fn sample(&self, faults: &[String], count: usize) -> (String, Vec<String>) {
        let sample: Vec<String> = faults.sample(&mut ChaCha8Rng::seed_from_u64(1), count).cloned().collect();
        (self.scratch.file("sample.txt", sample.join("\n")), sample)
    }

    /// Writes chip.stil for the `faults` that `options` choose, and keeps those that it detects.
    fn generate(&self, mut faults: Vec<String>, options: &[&str], least_coverage: f64) -> Vec<String> {
        let made = self.answer("atpg", &[&["-o", &self.scratch.path("chip.stil")], options].concat());
        assert!(made["test_coverage"].as_f64() >= Some(least_coverage), "{}", made["faults"]);
        let missed = ["untestable", "blocked", "aborted"].map(|key| names(&made[key])).concat();
        faults.retain(|fault| !missed.contains(fault));
        faults
    }

    /// Icarus must pass the good chip under chip.stil, and fail it with each of the `count` `faults`.
    fn confirm(&self, faults: &str, count: usize) {
        let [scanned, patterns, testbench] =
            ["scanned.v", "chip.stil", "tb.v"].map(|name| self.scratch.path(name));
        self.answer("testbench", &["--patterns", &patterns, "--faults", faults, "-o", &testbench]);
        let models = self
            .foundry
            .models
            .iter()
            .map(|name| self.scratch.unpacked(&public_circuit(&format!("cells/{name}"))));
        let files: Vec<String> = models.chain([scanned, self.scratch.file("fill.v", FILL_CELL)]).collect();
        let flags = ["-s", "stuckat_tb"].iter().chain(self.foundry.flags).copied();
        let simulation =
            run_icarus(&testbench, &flags.chain(files.iter().map(String::as_str)).collect::<Vec<_>>());
        let verdict = verdict(&simulation);
        assert!(
            verdict.starts_with("PASS") && verdict.ends_with(&format!(" {count} of {count} faults detected")),
            "{}",
            simulation.stdout
        );
    }

    fn faults(&self) -> Vec<String> {
        names(&self.answer("faults", &[])["faults"])
    }

    fn test_in_full(&self, least_coverage: f64) {
        let detected = self.generate(self.faults(), &[], least_coverage);
        let graded = self.answer("fsim", &["--patterns", &self.scratch.path("chip.stil")]);
        assert_eq!([&graded["faults"]["detected"], &graded["mismatches"]], [detected.len(), 0]);
        self.confirm(&self.sample(&detected, 50).0, 50);
    }

    /// A large chip is slow in a debug build and in Icarus, so it gets the patterns for a few faults.
    fn test_in_part(&self) {
        let (file, sample) = self.sample(&self.faults(), 6);
        let detected = self.generate(sample, &["--faults", &file], 0.8);
        self.confirm(&self.sample(&detected, 4).0, 4);
    }
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys, ABC and the public circuits"]
fn a_chip_with_one_clock() {
    let chip = Chip::scanned("tt_um_8bit_cpu", SKY130, 121, "--chains 4");
    chip.test_in_full(0.98);
    assert!(chip.comparison().is_equivalent(&[]));
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys, ABC and the public circuits"]
fn a_chip_with_divided_clocks() {
    let chip = Chip::scanned("tt_um_7seg_animated", SKY130, 77, "");
    chip.test_in_full(0.9);
    assert!(chip.comparison().is_equivalent(&[]));
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys, ABC and the public circuits"]
fn a_chip_of_ripple_counters_keeps_its_pinout() {
    let pins = "--scan-enable uio_in[7] --test-mode uio_in[6] --test-clock clk --scan-in uio_in[0] --scan-out uo_out[0]";
    let chip = Chip::scanned("tt_um_UABCReloj", SKY130, 50, pins);
    assert!(chip.new_pins.is_empty());
    chip.test_in_full(0.9);
    let comparison = chip.comparison();
    assert!(comparison.is_equivalent(&["uio_in[7]", "uio_in[6]"]));
    assert!(!comparison.is_equivalent(&["uio_in[7]"]), "test mode changes the clocks");
}

#[test]
#[ignore = "needs Icarus Verilog, Yosys, ABC and the public circuits"]
fn a_chip_with_clocks_and_resets_from_logic() {
    let chip = Chip::scanned("housekeeping", SKY130, 771, "--chains 64");
    chip.test_in_part();
    assert!(chip.comparison().is_equivalent(&[]));
}

/// Yosys takes too long over this one to compare it.
#[test]
#[ignore = "needs Icarus Verilog and the public circuits"]
fn a_processor() {
    Chip::scanned("tt_um_kianV_rv32ima_uLinux_SoC", IHP, 2580, "--chains 256").test_in_part();
}
