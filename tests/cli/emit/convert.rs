use std::process::Command;

use super::HOSTILE;
use crate::support::{Scratch, public_circuit, run, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";

fn converted(scratch: &Scratch, design: &[&str], name: &str) -> String {
    let path = scratch.path(name);
    stuckat(&[&["convert", "-o", &path], design].concat()).ok();
    path
}

#[test]
fn each_form_of_c17() {
    let forms = ["bench", "ckt", "verilog", "json", "dot"];
    insta::assert_snapshot!(forms.map(|form| stuckat(&["convert", C17, "--to", form]).ok()).join("\n"));
}

#[test]
fn the_form_comes_from_the_option_or_the_extension() {
    let scratch = Scratch::new();
    let verilog = stuckat(&["convert", C17, "--to", "verilog"]).ok();
    assert_eq!(std::fs::read_to_string(converted(&scratch, &[C17], "c17.V")).unwrap(), verilog);
    assert_eq!(stuckat_json(&["convert", C17, "--to", "verilog"])["text"], verilog);
    assert_eq!(stuckat(&["convert", C17, "-o", &scratch.path("c17.txt")]).status, 2);
    assert_eq!(stuckat(&["convert", C17, "--to", "bench", "--cone", "22"]).status, 2);
}

#[test]
fn hostile_names_read_back() {
    let scratch = Scratch::new();
    let original = scratch.file("hostile.v", HOSTILE);
    let faults = |file: &str| stuckat_json(&["faults", file])["faults"].to_string();
    for name in ["copy.v", "copy.json"] {
        assert_eq!(faults(&converted(&scratch, &[&original], name)), faults(&original));
    }
    let in_bench = faults(&original).replace("=1+1", "%3D1+1").replace("(é),#", "%28é%29%2C%23");
    assert_eq!(faults(&converted(&scratch, &[&original], "copy.bench")), in_bench);
    let in_ckt = faults(&original).replace('$', "%24").replace(';', "%3B").replace('#', "%23");
    assert_eq!(faults(&converted(&scratch, &[&original], "copy.ckt")), in_ckt);
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_shows_hostile_names_as_they_are() {
    let scratch = Scratch::new();
    let graph = converted(&scratch, &[&scratch.file("hostile.v", HOSTILE)], "hostile.dot");
    let drawing = run(Command::new("dot").args(["-Tsvg", &graph]), "").ok();
    for name in ["&lt;script&gt;", "=1+1", "a&quot;b", "module", r"&lt;/script&gt;&lt;b&gt;&amp;amp;\"] {
        assert!(drawing.contains(&format!(">{name}</text>")), "{name} in {drawing}");
    }
}

#[track_caller]
fn abc_finds_equivalent(first: &str, second: &str) -> bool {
    let said = run(Command::new("berkeley-abc").args(["-c", &format!("cec {first} {second}")]), "").ok();
    assert!(said.contains("Networks are"), "{said}");
    said.contains("Networks are equivalent")
}

#[test]
#[ignore = "needs ABC and the public circuits"]
fn abc_finds_every_form_equivalent() {
    let scratch = Scratch::new();
    for name in [
        "iscas85/c432.bench",
        "iscas85/c1908.bench",
        "iscas89/s298.bench",
        "verilog/epfl_ctrl.v",
        "verilog/epfl_adder.v",
    ] {
        let original = public_circuit(name);
        for form in ["bench", "ckt", "v", "json"] {
            let copy = converted(&scratch, &[&original], &format!("copy.{form}"));
            assert!(
                abc_finds_equivalent(&original, &converted(&scratch, &[&copy], "back.bench")),
                "{name} as {form}"
            );
        }
        if !name.starts_with("iscas89") {
            assert!(abc_finds_equivalent(&original, &scratch.path("copy.v")), "{name} as Verilog");
        }
    }
    let changed = stuckat(&["convert", C17, "--to", "bench"]).ok().replacen("NAND", "NOR", 1);
    assert!(!abc_finds_equivalent(
        &public_circuit("iscas85/c17.bench"),
        &scratch.file("changed.bench", changed)
    ));
}
