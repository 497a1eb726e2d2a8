//! Pattern files and vectors in every spelling.

use std::sync::Arc;

use super::{FileStyle, Patterns, read_file, read_vector, write_file};
use crate::diagnostic::Error;
use crate::elaborate::compile_text;
use crate::faultsim::parallel::good_responses;
use crate::logic::{Value, spell};
use crate::netlist::random;
use crate::source::Source;
use crate::view::{Hold, Model, Settings, View};

const C17: &str = include_str!("../../benchmarks/c17.bench");

fn first_error(error: &Error) -> String {
    let first = &error.diagnostics()[0];
    first.place().map_or(first.code().to_owned(), |place| {
        format!("{} at {}:{}", first.code(), place.line(), place.column())
    })
}

/// The stimuli and then the warnings, or the first error.
fn read(circuit: &str, text: &str) -> String {
    read_in(&View::ideal_scan(&compile_text(circuit)), text)
}

fn read_in(view: &View<'_>, text: &str) -> String {
    let source = Arc::new(Source::new("patterns", text));
    let describe = |file: super::read::PatternFile<'_>| {
        let mismatch =
            file.check_responses(view, &good_responses(view, &file.stimuli)).map(|found| found.warning);
        let warnings =
            file.warnings.iter().chain(&mismatch).map(|warning| first_error(&warning.clone().into()));
        file.stimuli.iter().map(|row| spell(&row)).chain(warnings).collect::<Vec<_>>().join(" ")
    };
    read_file(view, &source).map_or_else(|error| first_error(&error), describe)
}

#[test]
fn every_spelling_gives_the_same_patterns() {
    for text in [
        "# stuckat patterns 1\ninputs: 1 2 3 6 7\noutputs: 22 23\n01111 00\n0101X 11\n",
        "inputs: 7 6 3 2 1\noutputs: 23\n11110 0\nx1010\n",
        "INPUTS: 1, 2, 3, 6, 7\n0 1 1 1 1  0 0\n0101U 1X # a note",
        "01111\n\n  0101z  \n",
        "01111 00\n0101X 11",
        "0,1,1,1,1\n0,1,0,1,X\n,,,,\n",
        "1,2,3,6,7\n0.0,1.0,1.0,1.0,1.0\n0.0,1.0,0.0,1.0,X\n",
        "0.0 1.0 1.0 1.0 1.0\n0 1 0 1 X\n",
        "0.000e+00 1.000e+00 1E+00 1.00 1\n0 1 0 1 X",
        "```csv\n1.0,2.0,3E+00,6,7\n0,1,1,1,1\n0,1,0,1,X\n```\n",
        "01111 # a 5,\" disk\n0101X # and a 3\"",
        "0_1111\n0 1 0 1 X",
        "1 2 3 6 7\n0 1 1 1 1\n0 1 0 1 X\n",
        "2\t1\t3\t6\t7\n10111\n1001X\n",
        "Tests for c17\n\"22\";\"7\";\"6\";\"3\";\"2\";\"1\"\n0;1;1;1;1;0\n1;X;1;0;1;0\n",
        "sep=,\n1,2,3,6,7,22,23\n0,1,1,1,1,0,0\n0,1,0,1,X,,\n",
        "* Name of circuit:  c17\n* Primary inputs :\n  1 2 3\n  6 7\n\n* Primary outputs:\n  22 23\n\n\
         * Test patterns and fault free responses:\n\n   1: 01111 00\n   2: 0101x 11\n",
    ] {
        assert_eq!(read(C17, text), "01111 0101X", "{text}");
    }
}

#[test]
fn names_that_look_like_values_are_still_names() {
    let circuit = "INPUT(x)\nINPUT(z)\nOUTPUT(u)\nOUTPUT(x)\nu = AND(x, z)\n";
    assert_eq!(read(circuit, "z x\n0 1\nx z"), "10 XX");
    assert_eq!(read(circuit, "z x u x\n0 1 0 0"), "10 W0501 at 2:7");
    assert_eq!(read(circuit, "x 1\n0 1"), "X1 01");
}

#[test]
fn a_name_in_another_letter_case_is_read_if_it_can_mean_one_port() {
    let circuit = "INPUT(a)\nINPUT(Cin)\nOUTPUT(A)\nA = AND(a, Cin)\n";
    assert_eq!(read(circuit, "A CIN a\n0 1 0\n0 1 1"), "01 11 W0501 at 3:1");
    let circuit = "INPUT(ab)\nINPUT(AB)\nOUTPUT(y)\ny = AND(ab, AB)\n";
    assert_eq!(read(circuit, "AB ab Y\n1 0 0"), "01");
    assert_eq!(read(circuit, "Ab ab\n1 0"), "E0513 at 1:1");
    assert_eq!(read("INPUT(x)\nINPUT(z)\nOUTPUT(y)\ny = AND(x, z)\n", "Z X\n0 1"), "XX 01");
}

#[test]
fn mistakes_are_reported_at_their_place() {
    for (text, expected) in [
        ("01111\n0111\n", "E0511 at 2:1"),
        ("0111100\n", "E0511 at 1:1"),
        ("011 00\n", "E0511 at 1:1"),
        ("01111 0\n", "E0511 at 1:7"),
        ("1,2,3,6,7\n0,,1,1,1\n", "E0511 at 2:3"),
        ("1,2,3,6,7,22,23\n0,,1,1,,0,0\n", "E0511 at 2:3"),
        ("#N/A,1,1,1,1\n0,1,0,1,0\n", "E0512 at 1:1"),
        ("1,2,3,6,7\n#DIV/0!,1,1,1,1\n0,1,0,1,0\n", "E0512 at 2:1"),
        ("1,2,3,6,7,22\n0,1,0,1,0,#REF!\n", "E0512 at 2:11"),
        ("0 1.01 1 1 1\n", "E0512 at 1:4"),
        ("01é11\n", "E0512 at 1:3"),
        ("0 1 2 1 0\n", "E0512 at 1:5"),
        ("1 2 3 6 8\n0 0 0 0 0\n", "E0513 at 1:9"),
        ("a b c d e\n0 0 0 0 0\n", "E0513 at 1:1"),
        ("inputs: 1 2 3 6\n0000\n", "E0513 at 1:9"),
        ("inputs: 1 2 3 6 6\n00000\n", "E0513 at 1:17"),
        ("", "E0514"),
        ("inputs: 1 2 3 6 7\n", "E0514"),
        ("# stuckat patterns 3\n01111\n", "E0514 at 1:20"),
        ("01111 00\n01010 10\n", "01111 01010 W0501 at 2:8"),
        ("inputs: 1 2 3 6 7\noutputs: 22 24\n01111 01\n", "01111 W0502 at 2:13"),
    ] {
        assert_eq!(read(C17, text), expected, "{text}");
    }
}

#[test]
fn vectors_are_read_in_order_by_name_or_by_bus() {
    let netlist = compile_text("INPUT(a[0])\nINPUT(a[1])\nINPUT(b)\nOUTPUT(y)\ny = AND(a[0], a[1], b)\n");
    for (text, expected) in [
        ("01u", "01X"),
        ("0, 1, Z", "01X"),
        ("b=x,a[1]=1, a[0] = 0", "01X"),
        ("a=10 b=X", "01X"),
        ("01", "E0511 at 1:1"),
        ("", "E0511 at 1:1"),
        ("a=1,b=0", "E0511 at 1:3"),
        ("a=10,b=", "E0511 at 1:8"),
        ("a=10,b=2", "E0512 at 1:8"),
        ("a=10", "E0513 at 1:1"),
        ("a=10,b", "E0513 at 1:6"),
        ("a=10,c=1", "E0513 at 1:6"),
        ("a=10,b=1,a[0]=1", "E0513 at 1:10"),
    ] {
        let vector = read_vector(&View::ideal_scan(&netlist), &Arc::new(Source::new("vector", text)));
        assert_eq!(
            vector.map_or_else(|error| first_error(&error), |values| spell(&values)),
            expected,
            "{text}"
        );
    }
}

#[test]
fn written_files_read_back() {
    for (seed, count) in [0, 1, 7, 8, 63, 64, 65, 200].into_iter().enumerate() {
        let netlist = random::circuit(seed as u64, 1 + seed * 13, 2, 30);
        let width = netlist.input_names().len();
        let mut rows: Vec<Vec<Value>> = Patterns::random(width, count, 5).iter().collect();
        rows.iter_mut().enumerate().step_by(3).for_each(|(row, values)| values[row % width] = Value::X);
        let stimuli = Patterns::from_rows(width, &rows);
        let responses = good_responses(&View::ideal_scan(&netlist), &stimuli);
        for style in [FileStyle::Native, FileStyle::Atalanta] {
            let mut text = Vec::new();
            write_file(&mut text, &View::ideal_scan(&netlist), &stimuli, &responses, style).unwrap();
            let source = Arc::new(Source::new("written", String::from_utf8(text).unwrap()));
            let view = View::ideal_scan(&netlist);
            let file = read_file(&view, &source).unwrap();
            assert_eq!(file.stimuli.iter().collect::<Vec<_>>(), rows);
            assert!(
                file.warnings.is_empty()
                    && file.check_responses(&View::ideal_scan(&netlist), &responses).is_none()
            );
        }
    }
}

/// Every character of a good file is cut out or replaced, and the file is cut short there.
#[test]
fn damaged_files_never_panic() {
    let netlist = compile_text(C17);
    let mut refused = 0;
    for text in [
        "inputs: 1 2 3 6 7\noutputs: 22 23\n01111 00\n1: 0 1 0 1 0 1 1",
        "1,2,3,6,7,22\n0,1,1,1,1,0",
        "1=0,2=1,3=X,6=0,7=1",
    ] {
        for (at, insert) in (0..text.len())
            .flat_map(|at| ["", " ", "é", "#", "=", ":", "\n", "_", "*", ","].map(|insert| (at, insert)))
        {
            for rest in [&text[at + 1..], ""] {
                let source = Arc::new(Source::new("damaged", [&text[..at], insert, rest].concat()));
                let errors = [
                    read_file(&View::ideal_scan(&netlist), &source).err(),
                    read_vector(&View::ideal_scan(&netlist), &source).err(),
                ];
                refused += errors.iter().flatten().filter(|error| !error.to_string().is_empty()).count();
            }
        }
    }
    assert!(refused > 2000, "{refused}");
}

const AND: &str = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = AND(a, b)\n";

#[test]
fn an_empty_cell_never_takes_the_value_of_another() {
    for (text, expected) in [
        (",a,b\n0,1,", "E0511 at 2:5"),
        ("a,b,y\n,0,1", "E0511 at 2:1"),
        ("a;b;y\n0;\"\";1", "E0511 at 2:3"),
        ("a\tb\ty\n\t0\t1", "E0511 at 2:1"),
        ("a,b\n0,,1", "E0511 at 2:3"),
        ("n,a,b\n0,1", "E0511 at 2:4"),
        ("n,a,b\n0,1,1,0", "E0511 at 2:7"),
        ("inputs: a b\noutputs: y\n,0,1", "E0511 at 3:1"),
        ("y,a,b\n,0,1", "01"),
        ("a\tb\ty\n0\t1\t\t0", "01"),
        (",a,b,,\n,0,1,,", "01"),
    ] {
        assert_eq!(read(AND, text), expected, "{text}");
    }
}

#[test]
fn other_columns_are_ignored_with_a_warning_each() {
    for (text, expected) in [
        (",a,b\n0,1,1\n1,0,1\n2,0,0", "11 01 00 W0502 at 1:1"),
        ("#,b,a\n1,1,0", "01 W0502 at 1:1"),
        ("pattern,a,b,note\n1,0,1,\"low, then high\"\n2,1,1,a b y", "01 11 W0502 at 1:1 W0502 at 1:13"),
        ("Unnamed: 0;why y is 0;a;b;y\n7;see #3;0;1;1", "01 W0502 at 1:1 W0502 at 1:12 W0501 at 2:14"),
        ("a b note\n0 1 the first test\n1 1", "01 11 W0502 at 1:5"),
        ("a,note,b\n0,\"two\nlines\",1\n1,,1", "01 11 W0502 at 1:3"),
        ("vector\n01\n1X\nEND\n", "01 1X"),
        ("Lab 3\nTest,Input vector,Response\n1,'01,1", "01 W0502 at 2:1 W0501 at 3:7"),
        ("vector,why y is 0\n01,a is low", "01 W0502 at 1:8"),
        ("vector,note\n11,a and b are high\n00,", "11 00 W0502 at 1:8"),
        ("vector,a/0,y\n11,1,1", "11 W0502 at 1:8"),
        ("Tests for the third lab\n01", "01 W0101 at 1:1"),
        ("p,q,r,s\n0,1", "E0513 at 1:1"),
        ("a,c,note\n0,1,x", "E0513 at 1:3"),
        ("01\nEND\n11", "E0512 at 2:1"),
    ] {
        assert_eq!(read(AND, text), expected, "{text}");
    }
}

#[test]
fn a_bus_may_be_one_column() {
    let circuit = "module m(input [0:2] a, input b, output [1:0] y); assign y = a[1:2] & {2{b}}; endmodule";
    for (text, expected) in [
        ("b,a,y\n1,001,01\n0,1X0,", "0011 1X00"),
        ("A B Y\n001 1 11", "0011 W0501 at 2:7"),
        ("inputs: b a\noutputs: y\n1001 01", "0011"),
        ("a,b\n1,1", "E0511 at 2:1"),
        ("a,b\n01,11", "E0511 at 2:1"),
    ] {
        assert_eq!(read(circuit, text), expected, "{text}");
    }
}

#[test]
fn another_kind_of_file_gets_one_error_that_names_it() {
    let netlist = compile_text(C17);
    for (text, kind) in [
        ("{\n \"patterns\": [\"01111\"]\n}", "JSON"),
        ("[\n[0, 1, 1, 1, 1]\n]", "JSON"),
        ("// tb\nmodule tb;\n reg a;\nendmodule", "Verilog"),
        (C17, "a .bench netlist"),
        ("<!DOCTYPE html>\n<p>", "HTML"),
        ("# stuckat faults 1\n11/0", "a fault list"),
    ] {
        let source = Arc::new(Source::new("file", text));
        let error = read_file(&View::ideal_scan(&netlist), &source).err().unwrap();
        assert!(matches!(error.diagnostics(), [only] if only.message().contains(kind)), "{error}");
    }
}

const SEQUENTIAL: &str = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\nq = DFF(d)\nd = OR(a, q)\ny = AND(b, q)\n";
const VERSION_2: &str =
    "# stuckat patterns 2\nmodel: transition\ninputs: a b q\nsecond: a b\noutputs: y d\n011 01 X1\n";

#[test]
fn transition_patterns_have_a_second_cycle() {
    let netlist = compile_text(SEQUENTIAL);
    let view = |at_speed_pins| {
        View::ideal_scan_with(
            &netlist,
            Settings { model: Model::Transition, at_speed_pins, ..Settings::default() },
        )
    };
    for (text, expected) in [
        (VERSION_2, "01101"),
        ("model: transition\ninputs: q b a\nsecond: b a\n110 01", "01110"),
        ("011 10\n01110 01\n011 10 01", "01110 01110 01110"),
        ("a,b,q,a,y\n0,1,1,1,1", "01111"),
        ("a,b,q\n0,1,1", "01101"),
        ("011 1", "E0511 at 1:1"),
        ("# stuckat patterns 1\ninputs: a b q\noutputs: y d\n011 11", "E0516 at 1:20"),
        ("inputs: a b q\n011 11", "E0516 at 1:9"),
        ("# stuckat patterns 2\nmodel: bridge\n", "E0516 at 2:8"),
    ] {
        assert_eq!(read_in(&view(true), text), expected, "{text}");
    }
    assert_eq!(read(SEQUENTIAL, VERSION_2), "E0516 at 2:8");
    assert_eq!(read_in(&view(false), "011 01\n011 10\n011 XX"), "01101 01101 01101 W0511 at 2:1");
    for (text, expected) in [("011 10", "01110"), ("011", "01101"), ("a=0,b=1,q=1,a=1", "01111")] {
        assert_eq!(
            spell(&read_vector(&view(true), &Arc::new(Source::new("vector", text))).unwrap()),
            expected
        );
    }

    let held = view(false);
    let source = Arc::new(Source::new("file", VERSION_2));
    let file = read_file(&held, &source).unwrap();
    let mut text = Vec::new();
    write_file(&mut text, &held, &file.stimuli, &file.responses().unwrap(), FileStyle::Native).unwrap();
    assert_eq!(String::from_utf8(text).unwrap(), VERSION_2);
}

#[test]
fn a_held_column_gets_its_value_and_another_gets_a_warning() {
    let netlist = compile_text(AND);
    let view = |value| {
        let holds = vec![Hold { net: netlist.find_net("b").unwrap(), flip_flop: None, value }];
        View::ideal_scan_with(&netlist, Settings { holds, ..Settings::default() })
    };
    assert_eq!(read_in(&view(Value::One), "01\n1X"), "01 11");
    assert_eq!(read_in(&view(Value::One), "01\n10\n00"), "01 11 01 W0511 at 2:1");
    assert_eq!(read_in(&view(Value::X), "01\n10"), "0X 1X");
}
