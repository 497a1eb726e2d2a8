//! The flat formats, and every format as other systems save it.

use std::io::Write;

use serde_json::json;

use super::{ask, sample, sample_path, truth_tables};
use crate::support::{Scratch, program, run, stuckat_json};

#[test]
fn the_four_course_dialects_give_the_same_circuit() {
    for name in ["commented.ckt", "gate_first.net", "named.ckt", "numeric.ckt"] {
        assert!(truth_tables(&sample(name), &[]).ends_with("=00011011"), "{name}");
        assert_eq!(ask(sample(name), "faults", &[])["count"], 18, "{name}");
    }
}

#[test]
fn bench_is_read_as_tools_write_it() {
    let expected = "y=0011110011111010 z=1010101010101010 n3=1100001100000101";
    assert_eq!(truth_tables(&sample("tour.bench"), &[]), expected);
}

#[test]
fn a_module_named_like_a_gate_is_not_taken_for_a_course_file() {
    for header in ["module inv (\n", "module inv // one gate\n(", "module INV ( "] {
        assert_eq!(truth_tables(&format!("{header}input a, output y); not (y, a); endmodule"), &[]), "y=10");
    }
    assert_eq!(truth_tables("module inv a\na $ primary input\nmodule $ primary output", &[]), "module=10");
}

#[test]
fn isc_is_read_with_its_branch_names_and_addresses() {
    let circuit = sample("addressed.isc");
    assert_eq!(truth_tables(&circuit, &[]), "y=00110101");
    let answer = ask(&circuit, "fsim", &["--vector", "XXX", "--fault", "s1/1, 3/0, 7/0"]);
    assert_eq!(answer["undetected"], json!(["s->ns/1", "s->hi/0", "lo/0"]));
    assert_eq!(answer["diagnostics"], json!([]));
}

#[test]
fn a_mux_selects_as_it_is_told_and_warns_if_it_is_not() {
    let circuit = "INPUT(s, a, b)\nOUTPUT(y)\ny = MUX(s, a, b)\n";
    for (options, table, warnings) in [
        (&[][..], "y=01010011", 1),
        (&["--mux-first", "1"], "y=01010011", 0),
        (&["--mux-first", "0"], "y=00110101", 0),
    ] {
        assert_eq!(truth_tables(circuit, options), table);
        assert_eq!(ask(circuit, "check", options)["diagnostics"].as_array().unwrap().len(), warnings);
    }
    assert_eq!(truth_tables(&circuit.replace("MUX", "maj"), &[]), "y=00010111");
}

#[test]
fn prose_above_a_bench_file_is_skipped_but_a_damaged_statement_is_not() {
    let codes = |first: &str| {
        let text = format!("{first}\nINPUT(a)\nOUTPUT(y)\ny = NOT(a)\nz = NOT(y)\nOUTPUT(z)\n");
        let answer = run(program().args(["check", "-", "--json"]), text).json();
        answer["diagnostics"].as_array().unwrap().iter().map(|each| each["code"].clone()).collect::<Vec<_>>()
    };
    assert!(codes("c17, as handed out").is_empty());
    for prose in ["# c17\n 6 gates ( 6 NANDs )", "c17\n6 gates", "5 inputs", "c17 (ISCAS 85)"] {
        assert_eq!(codes(prose), ["W0101"], "{prose}");
    }
    for damaged in [
        "OUTPUT[y]",
        "output{y}",
        "OUTPUT:y",
        "OUTPT y",
        "OUTPUT（y）",
        "> OUTPUT y",
        "1. OUTPUT(y)",
        "PO(y)",
    ] {
        assert_eq!(codes(damaged), ["E0101"], "{damaged}");
    }
}

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf_16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let mut zipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    zipped.write_all(text.as_bytes()).unwrap();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("UTF-16LE with a mark", utf_16(&marked, u16::to_le_bytes)),
        ("UTF-16BE with a mark", utf_16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with CRLF", utf_16(&crlf, u16::to_le_bytes)),
        ("UTF-8 with a mark", marked.into()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("CRLF", crlf.into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace(' ', "\t").into()),
        ("no last line end", text.trim_end().into()),
        ("gzip", zipped.finish().unwrap()),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for name in [
        "tour.v",
        "tour.bench",
        "commented.ckt",
        "gate_first.net",
        "named.ckt",
        "numeric.ckt",
        "addressed.isc",
    ] {
        let expected = ask(sample(name), "faults", &[]);
        for (form, bytes) in saved_forms(&sample(name)) {
            assert_eq!(ask(bytes, "faults", &[]), expected, "{name} as {form}");
        }
    }
    let scratch = Scratch::new();
    let faults = |library: &str| stuckat_json(&["faults", &sample_path("mapped.v"), "--liberty", library]);
    let expected = faults(&sample_path("cells.lib"));
    for (form, bytes) in saved_forms(&sample("cells.lib")) {
        assert_eq!(faults(&scratch.file("cells.lib", bytes)), expected, "Liberty as {form}");
    }
}
