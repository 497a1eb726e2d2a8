//! Held values, blocked faults and transition faults, under ideal scan.

use serde_json::json;

use crate::support::{Scratch, public_circuit, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";

#[test]
fn a_held_input_keeps_its_column_and_blocks_faults() {
    let scratch = Scratch::new();
    let file = scratch.path("held.pat");
    let answer = stuckat_json(&["atpg", C17, "--hold", "1=0", "-o", &file]);
    assert_eq!(answer["blocked"], json!(["1/0", "3->10/0", "3->10/1", "10/1"]));
    assert_eq!(answer["causes"], json!([{"cause": "held", "faults": 4, "names": ["1"]}]));
    assert_eq!((&answer["efficiency"], &answer["test_coverage"]), (&json!(1.0), &json!(30.0 / 34.0)));
    let text = std::fs::read_to_string(file).unwrap();
    assert!(
        text.contains("inputs: 1 2 3 6 7") && text.lines().skip(3).all(|row| row.starts_with('0')),
        "{text}"
    );
    assert!(stuckat(&["atpg", C17, "--hold", "1=0"]).ok().contains("4 faults behind held `1`"));
}

#[test]
fn a_bad_hold_says_what_is_wrong() {
    for (hold, said) in [
        ("1", "cannot hold `1`"),
        ("1=2", "cannot hold `1=2`"),
        ("10=1", "`10` is no input or flip-flop"),
        ("99=1", "no input or flip-flop `99`"),
        ("1=0,1=1", "held at two values"),
    ] {
        let run = stuckat(&["atpg", C17, "--hold", hold]);
        assert!(run.status != 0 && run.stderr.contains(said), "{run:?}");
    }
}

#[test]
fn a_bus_and_a_flip_flop_can_be_held() {
    let scratch = Scratch::new();
    let design = scratch.file(
        "m.v",
        "module m (input c, input [1:0] a, output [2:0] y); reg q; always @(posedge c) q <= ~q; assign y = {a, q}; endmodule",
    );
    let answer = stuckat_json(&["sim", &design, "--hold", "a=10", "--hold", "q=x", "--exhaustive"]);
    assert_eq!(answer["results"].as_array().unwrap().len(), 1);
    assert_eq!(answer["results"][0]["vector"], "10X");
}

#[test]
#[ignore = "needs the public circuits"]
fn transition_faults_have_the_true_counts() {
    let table = [
        ("s27", 52, [16, 52]),
        ("s298", 596, [393, 487]),
        ("s1196", 2392, [216, 2390]),
        ("s1238", 2476, [218, 2391]),
        ("s5378", 10590, [6546, 9749]),
        ("s9234", 18468, [13813, 15459]),
    ];
    for (name, total, detected) in table {
        let circuit = public_circuit(&format!("iscas89/{name}.bench"));
        for (pins, detected) in [&[][..], &["--at-speed-pins"]].into_iter().zip(detected) {
            let answer = stuckat_json(
                &[&["atpg", &circuit, "--model", "transition", "--effort", "fast"], pins].concat(),
            );
            let counts = ["total", "detected", "aborted"].map(|key| &answer["faults"][key]);
            assert_eq!(counts, [total, detected, 0], "{name} {pins:?}");
        }
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn chips_with_unknown_values_end_with_nothing_aborted() {
    let library = public_circuit("cells/sky130hd_tt.lib.gz");
    let chips = [
        ("tt_um_MichaelBell_latch_mem.v.gz", &[][..], "latch"),
        ("digital_pll.v.gz", &["--cut-loops"], "loop"),
        ("tt_um_urish_dffram.v.gz", &["--black-box", "RAM32"], "black_box"),
    ];
    for (name, options, cause) in chips {
        let chip = public_circuit(&format!("chips/{name}"));
        let answer =
            stuckat_json(&[&["atpg", &chip, "--liberty", &library, "--effort", "fast"], options].concat());
        assert_eq!(answer["efficiency"], 1.0, "{name}");
        assert!(answer["causes"].as_array().unwrap().iter().any(|each| each["cause"] == cause), "{name}");
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn clocks_from_logic_are_counted() {
    let (chip, library) =
        (public_circuit("chips/housekeeping.v.gz"), public_circuit("cells/sky130hd_tt.lib.gz"));
    let run = stuckat(&["fsim", &chip, "--liberty", &library, "--random", "1"]);
    assert!(run.stderr.contains("logic clocks 615 of 771 flip-flops"), "{}", run.stderr);
}
