//! Extreme shapes below the limits are read, and designs past them are refused.

use super::{ask, compile_text};

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

fn module(body: &str) -> String {
    format!("module m (input a, output y); {body} endmodule\n")
}

/// Each module has `copies` of the one before it.
fn tower(levels: usize, copies: usize) -> String {
    let level = |level: usize| {
        let instances = joined(copies, " ", |copy| format!("m{level} u{copy} (n{copy}, n{});", copy + 1));
        format!("module m{} (input n0, output n{copies}); {instances} endmodule", level + 1)
    };
    "module m0 (input a, output y); not (y, a); endmodule\n".to_owned() + &joined(levels, "\n", level)
}

/// Written last gate first, so that ordering them has the whole chain to follow.
fn check_chains(depth: usize) {
    let gates = |gate: fn(usize, usize) -> String| joined(depth, "\n", |at| gate(at, at + 1));
    let bench = format!("INPUT(n{depth})\nOUTPUT(n0)\n{}", gates(|y, a| format!("n{y} = NOT(n{a})")));
    let verilog = |gate| format!("module m (input n{depth}, output n0);\n{}\nendmodule", gates(gate));
    assert_eq!(ask(bench, "check", &[])["depth"], depth);
    assert_eq!(ask(verilog(|y, a| format!("not (n{y}, n{a});")), "check", &[])["depth"], depth);
    assert_eq!(ask(verilog(|y, a| format!("assign n{y} = n{a};")), "check", &[])["depth"], 0);
}

#[test]
fn a_long_chain() {
    check_chains(100_000);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_chain_of_a_million_gates() {
    check_chains(1_000_000);
}

#[test]
fn a_wide_fanout() {
    let bench =
        "INPUT(a)\n".to_owned() + &joined(100_000, "\n", |at| format!("OUTPUT(y{at})\ny{at} = NOT(a)"));
    let verilog = "module m (input a, output [99999:0] y); not g[99999:0] (y, a); endmodule";
    for text in [&bench, verilog] {
        assert_eq!(ask(text, "check", &[])["gates"], 100_000);
    }
}

#[test]
fn a_wide_gate() {
    let names = |separator| joined(10_000, separator, |at| format!("i{at}"));
    let verilog = |body: String| format!("module m (output y, input {}); {body} endmodule", names(", "));
    for text in [
        format!("INPUT({})\nOUTPUT(y)\ny = AND({})", names(")\nINPUT("), names(", ")),
        verilog(format!("and (y, {});", names(", "))),
        verilog(format!("assign y = {};", names(" ^ "))),
    ] {
        let answer = ask(text, "check", &[]);
        assert_eq!((answer["inputs"].as_u64(), answer["gates"].as_u64()), (Some(10_000), Some(1)));
    }
}

#[test]
fn nesting_just_below_the_limits() {
    let expression = format!("assign y = {}a;", "a ? ~a : ".repeat(990));
    let block = format!("reg y; always @(posedge a) {};", "if (a) y <= a; else ".repeat(990));
    let parentheses = format!("assign y = {}a{};", "(".repeat(100_000), ")".repeat(100_000));
    for text in [module(&expression), module(&block), module(&parentheses), tower(990, 1)] {
        compile_text(&text).unwrap();
    }
}

#[test]
fn designs_past_a_limit_are_refused() {
    let doubling = joined(40, "\n", |at| format!("`define M{} `M{at} `M{at}", at + 1));
    for (text, words) in [
        (tower(40, 2), "more than"),
        (tower(5000, 1), "modules nest"),
        (module(&format!("assign y = {}a;", "~".repeat(100_000))), "nests more"),
        (module(&format!("always @(posedge a) {};", "if (a) ".repeat(100_000))), "nests more"),
        (module("wire [2000000:0] w; assign y = w[0];"), "bits wide"),
        (module("assign y = ^{2000000000{a}};"), "bits wide"),
        (module("assign y = 2000000000'b1;"), "bits wide"),
        (module("wire [9999:0] v = {10000{a}}, w = v ^ {10000{^v}};"), "operations"),
        (format!("`define M0 ;\n{doubling}\n`M40"), "macros expand"),
    ] {
        let error = compile_text(&text).map(drop).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert!(only.code() == "E0006" && only.message().contains(words), "{error}");
    }
}

#[test]
fn one_mistake_all_along_a_wide_bus_is_one_error() {
    let cells = joined(20_000, "\n", |at| format!("BUFX u{at} (.A(a), .Y(y[{at}]));"));
    let error =
        compile_text(&format!("module m (input a, output [19999:0] y); {cells} endmodule")).unwrap_err();
    assert_eq!(error.diagnostics().iter().map(|each| each.code()).collect::<Vec<_>>(), ["E0201"]);
}

#[test]
fn errors_are_capped() {
    let text = module(&joined(5000, "\n", |at| format!("assign n{at} = a[0];")));
    let error = compile_text(&text).map(drop).unwrap_err();
    assert_eq!((error.diagnostics().len(), error.diagnostics()[50].code()), (51, "E0007"));
}
