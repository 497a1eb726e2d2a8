//! Several coverage curves in one chart.

use serde_json::json;

use super::{ADDER, C17};
use crate::support::{Scratch, stuckat, stuckat_json};

#[test]
fn each_circuit_gets_the_curve_that_fsim_gives_it() {
    let scratch = Scratch::new();
    let (together, alone) = (scratch.path("together.csv"), scratch.path("alone.csv"));
    stuckat(&["curves", C17, ADDER, "--random", "30", "-o", &together]).ok();
    let mut expected = "curve,patterns,detected,fault_coverage\n".to_owned();
    for circuit in [C17, ADDER] {
        stuckat(&["fsim", circuit, "--random", "30", "--curve", &alone]).ok();
        for row in std::fs::read_to_string(&alone).unwrap().lines().skip(1) {
            expected += &format!("\"{circuit}, random\",{row}\n");
        }
    }
    assert_eq!(std::fs::read_to_string(together).unwrap(), expected);
}

#[test]
fn the_chart_has_a_line_and_a_legend_entry_for_each_pattern_set() {
    let scratch = Scratch::new();
    let (file, chart) = (scratch.file("<a>.pat", "01010\n"), scratch.path("chart.svg"));
    let answer = stuckat_json(&["curves", C17, "--patterns", &file, "--exhaustive", "--atpg", "-o", &chart]);
    assert_eq!(answer["curves"][0]["points"], json!([[0, 0], [1, 10]]));
    assert_eq!(answer["curves"][2]["patterns"], stuckat_json(&["atpg", C17])["patterns"]);
    let svg = std::fs::read_to_string(chart).unwrap();
    assert_eq!([r#"class="curve""#, r#"class="legend""#].map(|class| svg.matches(class).count()), [3, 3]);
    assert!(svg.contains("&lt;a&gt;.pat: 29.41% after 1 pattern<"), "{svg}");
    assert!(svg.contains(">c17, exhaustive: 100.00% after 32 patterns<"), "{svg}");
}

#[test]
fn several_circuits_take_a_pattern_file_each() {
    let scratch = Scratch::new();
    let (first, second) =
        (scratch.file("c17.pat", "01010\n"), scratch.file("adder.pat", "000000000\n111111111\n"));
    let answer = stuckat_json(&["curves", C17, ADDER, "--patterns", &first, "--patterns", &second]);
    assert_eq!([&answer["curves"][0]["patterns"], &answer["curves"][1]["patterns"]], [1, 2]);
    for wrong in [&["--patterns", &first][..], &[], &["--random", "1", "-o", "chart.png"]] {
        assert_eq!(stuckat(&[&["curves", C17, ADDER], wrong].concat()).status, 2, "{wrong:?}");
    }
}
