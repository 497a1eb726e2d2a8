//! The files that the commands write.

use std::fs::read_to_string;

use super::{C17, FAULT_TABLE, counts};
use crate::support::{Scratch, stuckat, stuckat_json};

#[test]
fn the_table_is_written_with_its_minimum_set() {
    let scratch = Scratch::new();
    let [csv, pat, test] = ["table.CSV", "minimum.pat", "minimum.test"].map(|name| scratch.path(name));
    stuckat(&["table", FAULT_TABLE, "--fault", "2/0,4/0,5->8/0", "-o", &csv]).ok();
    let csv = read_to_string(csv).unwrap();
    let rows: Vec<&str> = csv.lines().filter(|row| !row.ends_with(",0,0,0")).collect();
    assert_eq!(rows, ["vector,2/0,4/0,5->8/0", "1001,0,1,0", "1011,0,1,0", "1101,0,1,0", "1110,1,0,0"]);
    stuckat(&["table", C17, "-o", &pat, "-o", &test]).ok();
    let expected =
        "# stuckat patterns 1\ninputs: 1 2 3 6 7\noutputs: 22 23\n01010 11\n01111 00\n10000 00\n10101 11\n";
    assert_eq!(read_to_string(pat).unwrap(), expected);
    assert_eq!(counts(&stuckat_json(&["fsim", C17, "--patterns", &test]), "detected"), (34, 22));
}

#[test]
fn the_curve_rises_where_a_pattern_detects_something_new() {
    let scratch = Scratch::new();
    let patterns = scratch.file("c17.pat", "01111\n01111\n01010\n10101\n10000\n00000\n");
    let [csv, svg] = ["curve.csv", "curve.svg"].map(|name| scratch.path(name));
    let answer = stuckat_json(&["fsim", C17, "--patterns", &patterns, "--curve", &csv]);
    assert_eq!(answer["patterns_to_reach"], serde_json::json!({"75": 4, "90": 4, "99": 5}));
    let expected = "patterns,detected,fault_coverage\n0,0,0.000000\n1,14,0.411765\n3,24,0.705882\n\
                    4,31,0.911765\n5,34,1.000000\n6,34,1.000000\n";
    assert_eq!(read_to_string(csv).unwrap(), expected);
    stuckat(&["fsim", C17, "--patterns", &patterns, "--curve", &svg]).ok();
    assert!(read_to_string(svg).unwrap().contains(">99% after 5 patterns<"));
}

#[test]
fn one_simulation_is_drawn() {
    let scratch = Scratch::new();
    let svg = scratch.path("c17.svg");
    assert_eq!(stuckat(&["sim", C17, "--exhaustive", "--svg", &svg]).status, 2);
    assert_eq!(stuckat(&["sim", C17, "--vector", "00111", "--fault", "11/1,1/0", "--svg", &svg]).status, 2);
    stuckat(&["sim", C17, "--vector", "00111", "--fault", "11/1", "--svg", &svg, "--cone", "19"]).ok();
    let svg = read_to_string(svg).unwrap();
    assert!(svg.contains("s-a-1") && svg.contains("the cone of 19"), "{svg}");
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::new();
    let text = "<script> $... primary input\n=1+1 $... primary input\na\"b $... primary output\na\"b and <script> =1+1\n";
    let circuit = scratch.file("R&D.ckt", text);
    let [csv, html, svg, pat] = ["t.csv", "t.html", "c.svg", "t.pat"].map(|name| scratch.path(name));
    stuckat(&["table", &circuit, "-o", &csv, "-o", &html, "-o", &pat]).ok();
    let answer =
        stuckat_json(&["fsim", &circuit, "--patterns", &pat, "--curve", &svg, "--fault", "=1+1/0,a\"b/1"]);
    assert_eq!(counts(&answer, "detected").0, 2);
    stuckat(&["sim", &circuit, "--vector", "=1+1=0,<script>=1"]).ok();
    let heading = "vector,<script>/0,<script>/1,'=1+1/0,'=1+1/1,\"a\"\"b/0\",\"a\"\"b/1\"";
    assert_eq!(read_to_string(csv).unwrap().lines().next(), Some(heading));
    let [html, svg] = [html, svg].map(|path| read_to_string(path).unwrap());
    assert!(html.contains("&lt;script&gt;/0") && !html.contains("<script>"), "{html}");
    assert!(svg.contains("R&amp;D") && !svg.contains("R&D"), "{svg}");
}
