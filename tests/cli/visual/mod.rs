//! Schematics and the HTML report, as text and in a browser.

mod curves;

use std::process::Command;

use serde_json::{Value as Json, json};

use crate::emit::HOSTILE;
use crate::support::{Scratch, run, stuckat, stuckat_json};

const C17: &str = "benchmarks/c17.bench";
const ADDER: &str = "benchmarks/adder4.v";

fn report(scratch: &Scratch, arguments: &[&str]) -> String {
    let page = scratch.path("report.html");
    stuckat(&[arguments, &["--report", &page]].concat()).ok();
    std::fs::read_to_string(page).unwrap()
}

#[test]
fn a_schematic_has_every_gate_and_a_cone_only_its_own() {
    let gates = |arguments: &[&str]| {
        let svg = stuckat(&[&["convert", ADDER, "--to", "svg"], arguments].concat()).ok();
        ["XOR", "AND", "OR"].map(|kind| svg.matches(&format!("<title>{kind}</title>")).count())
    };
    assert_eq!(gates(&[]), [8, 8, 4]);
    assert_eq!(gates(&["--cone", "sum[1]"]), [3, 2, 1]);
    let misspelt = stuckat(&["convert", ADDER, "--to", "svg", "--cone", "coutt"]);
    assert!(misspelt.status == 1 && misspelt.stderr.contains("did you mean `cout`"), "{misspelt:?}");
}

#[test]
fn the_picture_in_the_manual_is_what_sim_draws() {
    let scratch = Scratch::new();
    let path = scratch.path("c17.svg");
    stuckat(&["sim", C17, "--vector", "01010", "--fault", "11/0", "--svg", &path]).ok();
    let svg = std::fs::read_to_string(path).unwrap();
    for (net, value) in [("10", "1"), ("11", "D"), ("16", "D&#39;"), ("19", "1"), ("22", "D"), ("23", "D")] {
        let class = match value {
            "D" => "value d",
            "1" => "value",
            _ => "value dbar",
        };
        assert!(svg.contains(&format!(">{net}=<tspan class=\"{class}\">{value}<")), "{net} in {svg}");
    }
    assert_eq!(svg, include_str!("../../../docs/images/c17.svg"));
}

#[test]
fn the_report_stands_alone_and_crosses_what_is_missed() {
    let scratch = Scratch::new();
    let arguments = ["fsim", ADDER, "--random", "3"];
    let page = report(&scratch, &arguments);
    assert!(!page.replace("http://www.w3.org/2000/svg", "").contains("http") && !page.contains("src="));
    let answer = stuckat_json(&arguments);
    let line_of = |fault: &Json| fault.as_str().unwrap().rsplit_once('/').unwrap().0.to_owned();
    let mut lines: Vec<String> = answer["undetected"].as_array().unwrap().iter().map(line_of).collect();
    lines.dedup();
    assert_eq!(page.matches("class=\"cross\"").count(), lines.len());
    assert!(report(&scratch, &["atpg", ADDER]).contains("Every fault is detected"));
}

#[test]
fn hostile_names_are_escaped_in_markup() {
    let scratch = Scratch::new();
    let file = scratch.file("hostile.v", HOSTILE);
    let svg = stuckat(&["convert", &file, "--to", "svg"]).ok();
    assert!(svg.contains(">&lt;script&gt;<") && svg.contains(">a&quot;b<") && !svg.contains("<script"));
    let page = report(&scratch, &["fsim", &file, "--random", "1"]);
    assert_eq!([page.matches("<script").count(), page.matches("</script").count()], [2, 2]);
}

/// Loads `page` in Chromium, runs `steps` after its own script, and returns what they `note`.
fn browse(scratch: &Scratch, page: &str, steps: &str) -> Json {
    let script = format!("<script>{}\n{steps}\nfinish();</script></body>", include_str!("driver.js"));
    let file = scratch.file("driven.html", page.replace("</body>", &script));
    let mut browser = Command::new(std::env::var("CHROMIUM").unwrap_or_else(|_| "chromium".to_owned()));
    browser.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    browser.args(["--disable-background-networking", "--disable-component-update"]);
    // Chromium does not start as root with its sandbox on.
    if run(Command::new("id").arg("-u"), "").stdout.trim() == "0" {
        browser.arg("--no-sandbox");
    }
    browser.arg(format!("--user-data-dir={}", scratch.path("profile")));
    let dom = run(browser.args(["--dump-dom", &format!("file://{file}")]), "").ok();
    let notes = dom
        .split_once("<script id=\"notes\" type=\"application/json\">")
        .expect("the steps ran to their end")
        .1;
    serde_json::from_str(notes.split_once("</script>").unwrap().0).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_list_of_faults_can_be_searched() {
    let scratch = Scratch::new();
    let arguments = ["fsim", ADDER, "--vector", "000000000", "--vector", "111100001"];
    let steps = r##"
        note([find("#verdict").value, rows().map(row => row[0])]);
        type("fa2.t/0"); note([find("#verdict").value, rows()[0][1]]);
        type(""); choose(""); note(count());
        click("#next"); note(count());
        type("FA2.T"); note([rows().length, ...rows().slice(0, 2)]);
        type("adder4.v:10 fa1"); note(rows().map(row => row[0]));
        type("no such net"); note(count());
        type(""); choose("undetected"); note(rows().map(row => row[0]));
        choose(""); click("[data-scope='4']"); note([...new Set(rows().map(row => row[4]))]);
        click("#scope"); note(count());"##;
    let expected = json!([
        ["missed", stuckat_json(&arguments)["undetected"]],
        ["", "detected"],
        "1–100 of 122",
        "101–122 of 122",
        [
            6,
            ["fa2.t/0", "detected", "2", "111100001", "fa2", "adder4.v:9", "and a2 (t, p, cin);"],
            ["fa2.t/1", "detected", "1", "000000000", "fa2", "adder4.v:9", "and a2 (t, p, cin);"],
        ],
        ["c2/0", "c2/1"],
        "No fault matches",
        stuckat_json(&arguments)["undetected"],
        ["fa3"],
        "1–100 of 122",
    ]);
    assert_eq!(browse(&scratch, &report(&scratch, &arguments), steps), expected);
}

#[test]
#[ignore = "needs Chromium"]
fn hostile_names_stay_text_in_the_browser() {
    let scratch = Scratch::new();
    let file = scratch.file("hostile.v", HOSTILE);
    let page = report(&scratch, &["fsim", &file, "--exhaustive"]);
    let steps = r#"choose(""); note(rows().map(row => row[0])); note(texts("h1")); note(texts(".schematic .port").sort());"#;
    let labels = ["</script><b>&amp;\\", "</title>", "<script>", "=1+1", "a\"b", "module"];
    assert_eq!(
        browse(&scratch, &page, steps),
        json!([stuckat_json(&["faults", &file])["faults"], ["</title>"], labels])
    );
}
