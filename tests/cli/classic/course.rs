//! Known answers for public circuits.

use super::{ENGINES, counts, words};
use crate::support::{public_circuit, stuckat_json};

fn course(name: &str) -> String {
    public_circuit(&format!("course/{name}"))
}

#[test]
#[ignore = "needs the public circuits"]
fn course_circuits_have_their_counts_and_minimum_sets() {
    for (name, total, untestable, minimum) in [
        ("t4_3.ckt", (22, 12), 0, Some(5)),
        ("t4_21.ckt", (24, 14), 0, Some(6)),
        ("t5_10.ckt", (24, 14), 0, Some(6)),
        ("t5_26a.ckt", (52, 34), 0, Some(4)),
        ("t6_24_v1.ckt.txt", (80, 48), 6, None),
        ("c17_named.ckt", (34, 22), 0, Some(4)),
        ("c17_numbered.ckt", (34, 22), 0, Some(4)),
        ("s27.net", (58, 32), 0, None),
        ("s298f_2.net", (700, 330), 0, None),
        ("s344f_2.net", (660, 328), 0, None),
    ] {
        let answer = stuckat_json(&["fsim", &course(name), "--exhaustive"]);
        assert_eq!(
            (counts(&answer, "total"), counts(&answer, "untestable").0),
            (total, untestable),
            "{name}"
        );
        if minimum.is_some() {
            let table = stuckat_json(&["table", &course(name)]);
            assert_eq!(table["minimum"].as_array().map(Vec::len), minimum, "{name}");
            assert_eq!(table["proved_minimum"], true, "{name}");
        }
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn t4_3_has_its_tests() {
    let circuit = course("t4_3.ckt");
    assert_eq!(stuckat_json(&["sim", &circuit, "--vector", "10X1"])["results"][0]["outputs"]["9gat"], "X");
    let tests = |fault: &str| {
        let answer = stuckat_json(&["sim", &circuit, "--exhaustive", "--fault", fault]);
        let detecting =
            answer["results"].as_array().unwrap().iter().filter(|result| result["detected"] == true);
        let parts =
            detecting.flat_map(|result| [&result["fault"], &result["vector"], &result["outputs"]["9gat"]]);
        words(&parts.cloned().collect())
    };
    assert_eq!(tests("5gat/1"), "5gat/1 1000 D' 5gat/1 1001 D'");
    assert_eq!(tests("1gat_fan0 s-a-0"), "1gat->6gat/0 1001 D'");
    for engine in ENGINES {
        let answer =
            stuckat_json(&["fsim", &circuit, "--vector", "XXX1", "--fault", "9gat/0", "--engine", engine]);
        assert_eq!(words(&answer["undetected"]), "9gat/0");
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn both_pins_of_a_gate_that_reads_one_net_twice_are_untestable() {
    let untestable =
        words(&stuckat_json(&["fsim", &course("t6_24_v1.ckt.txt"), "--exhaustive"])["untestable"]);
    let faults: Vec<&str> = untestable.split(' ').collect();
    assert_eq!(faults.len(), 6);
    for pair in faults.chunks(2) {
        assert_eq!(pair[1].strip_suffix(":2/1").unwrap(), pair[0].strip_suffix("/1").unwrap());
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn the_cubes_of_s298_are_tests() {
    for (fault, cube) in [
        ("70/1", "01x1xxxxxxxxxx0xx"),
        ("73/0", "111xxxxxxxxxxx0xx"),
        ("26/1", "xx111xxx0xxxxxxxx"),
        ("92/0", "x10101xxxxxx0x0xx"),
        ("38/0", "01x0xxxxxxxxxx0xx"),
    ] {
        for engine in ENGINES {
            let answer = stuckat_json(&[
                "fsim",
                &course("s298f_2.net"),
                "--vector",
                cube,
                "--fault",
                fault,
                "--engine",
                engine,
            ]);
            assert_eq!(counts(&answer, "detected"), (1, 1), "{fault} {engine}");
        }
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn atalantas_patterns_for_c432_are_graded() {
    let (circuit, patterns) =
        (public_circuit("iscas85/c432.bench"), public_circuit("peer-files/c432_atalanta.test"));
    for engine in ENGINES {
        let answer = stuckat_json(&["fsim", &circuit, "--patterns", &patterns, "--engine", engine]);
        assert_eq!((counts(&answer, "detected"), counts(&answer, "total")), ((851, 519), (864, 524)));
        assert_eq!((answer["patterns"].as_u64(), words(&answer["diagnostics"])), (Some(54), String::new()));
    }
}

#[test]
#[ignore = "needs the public circuits"]
fn the_engines_agree_on_large_circuits() {
    for name in ["iscas85/c6288.bench", "iscas85/c7552.bench", "iscas89/s9234.bench"] {
        let [parallel, deductive, serial] = ENGINES.map(|engine| {
            let command = ["fsim", &public_circuit(name), "--random", "200", "--each", "--engine", engine];
            stuckat_json(&command)["detections"].take()
        });
        assert!(
            parallel.as_object().unwrap().len() > 5000 && parallel == deductive && parallel == serial,
            "{name}"
        );
    }
}
