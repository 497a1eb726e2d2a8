//! Long, packed, oddly encoded and broken files.

use std::io::Write;

use serde_json::Value as Json;

use super::{TOUR, TWO_CHAINS};
use crate::support::{Scratch, program, run, stuckat, stuckat_json};

/// The tour with its patterns so often that the file is read in many pieces.
fn long_tour() -> String {
    let (start, end) = (TOUR.find("  \"second\"").unwrap(), TOUR.rfind("  Call scan").unwrap());
    [&TOUR[..start], &TOUR[start..end].repeat(2000), &TOUR[end..]].concat()
}

fn packed(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_long_file_grades_the_same_in_every_form() {
    let (scratch, text) = (Scratch::new(), long_tour());
    let figures =
        |answer: Json| ["patterns", "tester_cycles", "faults", "mismatches"].map(|key| answer[key].clone());
    let piped = run(program().args(["fsim", TWO_CHAINS, "--patterns", "-", "--json"]), &text);
    let expected = figures(piped.json());
    assert_eq!(expected[0], 4001);
    let forms = [
        text.clone().into_bytes(),
        packed(&text),
        format!("\u{feff}{}\x1a", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace("the rest", "the r@st")
            .bytes()
            .map(|byte| if byte == b'@' { 0xe9 } else { byte })
            .collect(),
        format!("{}{text}", "// a long preamble\n".repeat(1000)).into_bytes(),
    ];
    for (index, form) in forms.into_iter().enumerate() {
        let file = scratch.file("long.stil", form);
        assert_eq!(
            figures(stuckat_json(&["fsim", TWO_CHAINS, "--patterns", &file])),
            expected,
            "form {index}"
        );
    }
}

#[test]
fn a_fault_at_the_end_of_a_long_file_is_shown_there_and_nothing_is_written() {
    let (scratch, text) = (Scratch::new(), long_tour());
    let (last_call, testbench) = (text.lines().count() - 1, scratch.path("tb.v"));
    let ending = |new: &str| text.replace("sout = HL XX LX; }\n}\n", new);
    for (broken, message, line, column) in [
        (ending("sout = HL X"), "the file ends in the middle of a block", last_call, 20),
        (ending("snout = HL XX LX; }\n}\n"), "no signal or group is called `snout`", last_call, 15),
        (ending("} Loop 4000000000 { V { } }\n}\n"), "too much", last_call, 22),
        (ending("} MatchLoop 3 { V { } }\n}\n"), "does not follow `MatchLoop`", last_call, 17),
        (ending("} } Include \"more.stil\";\n"), "does not follow `Include`", last_call, 19),
    ] {
        let file = scratch.file("broken.stil", broken);
        let run = stuckat(&[
            "testbench",
            TWO_CHAINS,
            "--patterns",
            &file,
            "--first",
            "1",
            "-o",
            &testbench,
            "--json",
        ]);
        let answer = run.json();
        let error = answer["diagnostics"].as_array().unwrap().last().unwrap();
        assert!(run.status == 1 && error["message"].as_str().unwrap().contains(message), "{run:?}");
        assert_eq!([&error["line"], &error["column"]], [line, column], "{message}");
    }
    let whole = packed(&text);
    let file = scratch.file("cut.stil.gz", &whole[..whole.len() - 20]);
    let run = stuckat(&["testbench", TWO_CHAINS, "--patterns", &file, "-o", &testbench]);
    assert!(run.status == 1 && run.stderr.contains("cut short"), "{run:?}");
    assert!(!std::path::Path::new(&testbench).exists());
}

#[test]
fn a_bad_procedure_file_gives_no_patterns() {
    let scratch = Scratch::new();
    let [protocol, patterns] = ["m.spf", "m.stil"].map(|name| scratch.path(name));
    stuckat(&["scan", "check", TWO_CHAINS, "--write-protocol", &protocol]).ok();
    let text = std::fs::read_to_string(&protocol).unwrap();
    for (broken, message) in [
        (text[..text.find("Procedures").unwrap()].to_owned(), "ends without a procedure that has a `Shift`"),
        (text.replace("\"se\"", "\"scan_en\""), "the netlist has no pin `scan_en`"),
        (text.replace("Shift {", "Goto top; Shift {"), "does not follow `Goto`"),
        (text.replace("Shift {", "Loop 65536 { Loop 65536 { V { } } } Shift {"), "too much"),
    ] {
        scratch.file("m.spf", broken);
        let run = stuckat(&["atpg", TWO_CHAINS, "--protocol", &protocol, "-o", &patterns]);
        assert!(run.status == 1 && run.stderr.contains(message) && run.stderr.contains("m.spf:"), "{run:?}");
    }
    assert!(!std::path::Path::new(&patterns).exists());
}
