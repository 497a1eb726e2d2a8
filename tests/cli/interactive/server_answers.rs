//! What `stuckat serve` answers.

use serde_json::{Value as Json, json};

use super::C17;
use super::client::{INVERTER, Server};
use crate::support::{stuckat, stuckat_json};

fn simulation(vector: &str) -> Json {
    let input = |(name, value): (&str, char)| json!({"wire_name": name, "value": value});
    let inputs: Vec<Json> = ["1", "2", "3", "6", "7"].into_iter().zip(vector.chars()).map(input).collect();
    json!({"file_name": "c17.bench", "input_params": inputs})
}

/// An answer without the time that it took.
fn timeless(mut answer: Json) -> Json {
    answer.as_object_mut().unwrap().remove("seconds");
    answer
}

#[test]
fn it_lists_the_netlists_and_returns_each_as_it_now_is() {
    let server = Server::start(&[]);
    assert!(server.address.ip().is_loopback());
    for name in ["lab/größe 1.BENCH", "inverter.txt", ".hidden.bench", "inverter.pdf"] {
        server.serve(name, INVERTER);
    }
    server.serve("notes.txt", "Hand in by Friday.\n");
    assert_eq!(
        server.get("/netlists").ok()["netlists"],
        json!(["c17.bench", "inverter.txt", "lab/größe 1.BENCH"])
    );
    assert_eq!(server.get("/").ok()["routes"][0], "GET /netlists");

    for text in [INVERTER, "INPUT(b)\nOUTPUT(z)\nz = BUF(b)\n"] {
        let path = server.serve("lab/größe 1.BENCH", text);
        let converted: Json =
            serde_json::from_str(&stuckat(&["convert", &path, "--to", "json"]).ok()).unwrap();
        let answer = server.get("/netlists/lab/gr%C3%B6%C3%9Fe%201.BENCH").ok();
        assert_eq!(answer["circuit"], converted);
    }
}

#[test]
fn it_simulates_with_and_without_a_fault() {
    let server = Server::start(&[]);
    let mut request = simulation("1010X");
    let good = server.post("/simulate", &request).ok();
    assert_eq!(good["results"][0]["outputs"], json!({"22": "1", "23": "X"}));
    assert_eq!(good["results"][0]["lines"]["10"], "0");

    request["stuck_at"] = json!({"wire_name": 10, "value": 1});
    request["input_params"][0]["value"] = json!(true);
    let faulty = server.post("/simulate", &request).ok();
    assert_eq!(faulty["results"][0]["outputs"], json!({"22": "D", "23": "X"}));
    assert_eq!(faulty["results"][0]["lines"]["10"], "D'");
}

#[test]
fn it_simulates_faults_as_the_command_does() {
    let server = Server::start(&[]);
    let cases = [
        (json!({"exhaustive": true}), "--exhaustive"),
        (json!({"random": 3, "seed": 9}), "--random 3 --seed 9"),
        (
            json!({"vectors": ["10101", "01010"], "faults": ["11->16/1"]}),
            "--vector 10101 --vector 01010 --fault 11->16/1",
        ),
        (json!({"vectors": ["10101"], "lists": true}), "--vector 10101 --engine deductive --lists"),
        (
            json!({"random": 3, "engine": "serial", "sites": "nets"}),
            "--random 3 --engine serial --sites nets",
        ),
        (json!({"random": 3, "engine": "deductive", "each": true}), "--random 3 --engine deductive --each"),
    ];
    for (mut request, options) in cases {
        request["file_name"] = json!("c17.bench");
        let command: Vec<&str> = ["fsim", C17].into_iter().chain(options.split(' ')).collect();
        assert_eq!(timeless(server.post("/fsim", request).ok()), timeless(stuckat_json(&command)));
    }
}

#[test]
fn it_generates_tests_as_the_command_does() {
    let server = Server::start(&[]);
    let cases = [
        (json!({}), "--seed 1", "pat"),
        (json!({"effort": "max", "fill": 0, "seed": 5}), "--effort max --fill 0 --seed 5", "pat"),
        (
            json!({"engine": "sat", "conflicts": 9, "sites": "nets"}),
            "--engine sat --conflicts 9 --sites nets",
            "pat",
        ),
        (json!({"each": true, "pattern_format": "atalanta"}), "--each", "test"),
        (
            json!({"trace": true, "faults": ["11/0"], "backtracks": 5}),
            "--trace --fault 11/0 --backtracks 5",
            "pat",
        ),
    ];
    for (mut request, options, suffix) in cases {
        request["file_name"] = json!("c17.bench");
        let file = server.scratch.path(&format!("c17.{suffix}"));
        let command: Vec<&str> = ["atpg", C17, "-o", &file].into_iter().chain(options.split(' ')).collect();
        let mut expected = stuckat_json(&command);
        expected["pattern_file"] = json!(std::fs::read_to_string(&file).unwrap());
        assert_eq!(timeless(server.post("/atpg", request).ok()), timeless(expected));
    }
}

#[test]
fn views_and_fault_models_are_chosen_as_on_the_command_line() {
    let server = Server::start(&[]);
    let chip = server.serve("chip.v", include_str!("../stil/samples/two_chains.v"));
    let protocol = server.scratch.path("chip.spf");
    stuckat(&["scan", "check", &chip, "--write-protocol", &protocol]).ok();
    let text = |path: &str| json!(std::fs::read_to_string(path).unwrap());
    for (keys, options, suffix) in [
        (json!({"hold": ["se=0"], "detect": 3}), "--hold se=0 --detect 3", "pat"),
        (json!({"hold": [{"wire_name": "se", "value": "X"}]}), "--hold se=X", "pat"),
        (json!({"model": "transition", "at_speed_pins": true}), "--model transition --at-speed-pins", "pat"),
        (json!({"scan": true, "model": "transition"}), "--scan --model transition", "stil"),
        (json!({"protocol": text(&protocol)}), &format!("--protocol {protocol}"), "stil"),
    ] {
        let [patterns, left] =
            [suffix, "faults"].map(|suffix| server.scratch.path(&format!("chip.{suffix}")));
        let options: Vec<&str> = options.split(' ').collect();
        let mut request = keys;
        request["file_name"] = json!("chip.v");
        let mut expected = stuckat_json(&[&["atpg", &chip, "-o", &patterns], &options[..]].concat());
        expected["pattern_file"] = text(&patterns);
        assert_eq!(timeless(server.post("/atpg", &request).ok()), timeless(expected), "{options:?}");

        request["pattern_file"] = text(&patterns);
        request["undetected_file"] = json!(true);
        let mut expected = stuckat_json(
            &[&["fsim", &chip, "--patterns", &patterns, "--undetected", &left], &options[..]].concat(),
        );
        expected["undetected_file"] = text(&left);
        assert_eq!(timeless(server.post("/fsim", &request).ok()), timeless(expected), "{options:?}");
    }
}

#[test]
fn a_run_may_be_stopped_saved_and_resumed() {
    let server = Server::start(&[]);
    let generate = |mut request: Json| {
        request["file_name"] = json!("c17.bench");
        server.post("/atpg", request)
    };
    assert_eq!(generate(json!({"time_limit": 0})).ok()["stopped"], true);
    let saves =
        ["1/2", "2/2"].map(|shard| generate(json!({"shard": shard, "save": true})).ok()["save"].take());
    assert_eq!(generate(json!({"resume": saves, "time_limit": 60})).ok()["faults"]["detected"], 34);
    assert_eq!(generate(json!({"time_limit": -1})).refusal(), (422, "E0603"));
    assert_eq!(generate(json!({"timelimit": 1})).refusal(), (400, "E0612"));
}

#[test]
fn every_route_answers_for_a_netlist_with_unknown_values() {
    let server = Server::start(&[]);
    server.serve("x.v", "module m (input a, b, output y); ram r (.d(b), .q(q)); nand (n, n, b); and (y, a, q, n, nowhere); endmodule");
    let ask = |route, keys: Json| {
        let mut request =
            json!({"file_name": "x.v", "black_boxes": ["ram"], "cut_loops": true, "allow_undriven": true});
        request.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
        server.post(route, request).ok()
    };
    let inputs = json!([{"wire_name": "a", "value": 1}, {"wire_name": "b", "value": 1}]);
    assert_eq!(ask("/simulate", json!({"input_params": inputs}))["results"][0]["outputs"]["y"], "X");
    assert_eq!(ask("/fsim", json!({"exhaustive": true}))["faults"]["detected"], 1);
    assert_eq!(ask("/atpg", json!({"faults": ["a/1"]}))["blocked"], json!(["a/1"]));
    let stuck = json!({"wire_name": "y", "value": 1});
    assert_eq!(ask("/diff", json!({"stuck_at": stuck}))["tests"], "2");
    assert_eq!(ask("/diff", json!({"stuck_at": stuck, "hold": ["a=1"]}))["testable"], false);
}

#[test]
fn generated_patterns_can_be_sent_back_for_a_curve_and_a_report() {
    let server = Server::start(&[]);
    let generated = server.post("/atpg", json!({"file_name": "c17.bench"})).ok();
    let request = |patterns: &Json| json!({"file_name": "c17.bench", "pattern_file": patterns, "curve": "csv", "report": true, "fail_under": 100});
    let graded = server.post("/fsim", request(&generated["pattern_file"])).ok();
    assert_eq!(graded["diagnostics"], json!([]));
    assert!(graded["curve"].as_str().unwrap().ends_with(&format!("{},34,1.000000\n", generated["patterns"])));
    assert!(graded["report"].as_str().unwrap().contains("Every fault is detected"));

    let low = server.post("/fsim", request(&json!("00000\n")));
    assert_eq!((low.refusal(), &low.body["patterns"]), ((200, "E0604"), &json!(1)));
    let wrong = server.post("/fsim", request(&json!("00000\n000\n")));
    let error = &wrong.body["diagnostics"][0];
    assert_eq!((wrong.status, &error["file"], &error["line"]), (422, &json!("pattern_file"), &json!(2)));
}

#[test]
fn it_gives_a_boolean_difference_as_the_command_does() {
    let request = json!({"file_name": "c17.bench", "stuck_at": {"wire_name": "3", "value": 0}, "output": 22, "limit": 1});
    let command = stuckat_json(&["diff", C17, "--fault", "3/0", "--output", "22", "--limit", "1"]);
    assert_eq!(Server::start(&[]).post("/diff", request).ok(), command);
}

#[test]
fn a_request_may_choose_the_top_module() {
    let server = Server::start(&[]);
    let module = |name, gate| format!("module {name}(input a, output y); {gate}(y, a); endmodule\n");
    server.serve("two.v", module("same", "buf") + &module("other", "not"));
    for (top, value) in [("same", "1"), ("other", "0")] {
        let request =
            json!({"file_name": "two.v", "top": top, "input_params": [{"wire_name": "a", "value": 1}]});
        assert_eq!(server.post("/simulate", request).ok()["results"][0]["outputs"]["y"], value);
        assert_eq!(server.get(&format!("/netlists/two.v?top={top}")).ok()["circuit"]["name"], top);
    }
}

#[test]
fn parallel_requests_each_get_their_own_answer() {
    let server = &Server::start(&["--threads", "1"]);
    // A client that sends nothing holds up nobody.
    let _silent = server.connect();
    std::thread::scope(|scope| {
        for number in 0..32 {
            scope.spawn(move || {
                let vector = format!("{number:05b}");
                assert_eq!(
                    server.post("/simulate", simulation(&vector)).ok()["results"][0]["vector"],
                    vector
                );
                let request = json!({"file_name": "c17.bench", "random": 5000 + number});
                assert_eq!(server.post("/fsim", request).ok()["patterns"], 5000 + number);
            });
        }
    });
}

#[test]
fn a_bad_request_gets_its_status_and_diagnostics() {
    let server = Server::start(&[]);
    assert_eq!(server.get("/nowhere").refusal(), (404, "E0612"));
    assert_eq!(server.get("/netlists/c18.bench").refusal(), (404, "E0001"));
    let wrong_method = server.get("/simulate");
    assert_eq!(wrong_method.refusal(), (405, "E0612"));
    assert!(wrong_method.head.contains("allow: post"));
    for body in ["", "{", "[]", r#"{"file_name": "c17.bench"}"#, &"[".repeat(100_000)] {
        assert_eq!(server.post("/simulate", body).refusal(), (400, "E0612"));
    }
    assert_eq!(server.post("/fsim", json!({"file_name": "c17.bench"})).refusal(), (422, "E0612"));
    assert_eq!(server.post("/simulate", simulation("1010")).refusal(), (422, "E0513"));
    assert_eq!(server.post("/simulate", simulation("10102")).refusal(), (422, "E0512"));
    for (name, value, code) in [("99", 0, "E0501"), ("10", 2, "E0502"), ("10/0, 11", 0, "E0501")] {
        let mut request = simulation("10101");
        request["stuck_at"] = json!({"wire_name": name, "value": value});
        assert_eq!(server.post("/simulate", request).refusal(), (422, code), "{name}");
    }

    server.serve("lab/broken.bench", "INPUT(a)\nOUTPUT(y)\ny = AND(a, b)\n");
    let broken = server.get("/netlists/lab/broken.bench");
    let error = &broken.body["diagnostics"][0];
    assert_eq!((broken.status, &error["file"], &error["line"]), (422, &json!("lab/broken.bench"), &json!(3)));
}

#[test]
fn it_says_why_it_cannot_start() {
    let server = Server::start(&[]);
    let taken = stuckat(&["serve", "benchmarks", "--port", &server.address.port().to_string(), "--json"]);
    assert_eq!((taken.status, &taken.json()["diagnostics"][0]["code"]), (1, &json!("E0611")));
    for not_a_folder in ["missing", C17] {
        let run = stuckat(&["serve", not_a_folder, "--port", "0"]);
        assert!(run.status == 1 && run.stderr.contains(not_a_folder), "{run:?}");
    }
}
