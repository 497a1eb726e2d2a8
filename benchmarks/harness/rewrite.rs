//! Variants of a `.bench` file, made without the program that is being measured.

use std::collections::{BTreeSet, HashSet};

/// `INPUT(a)`, which drives nothing, or `y = AND(a, b)`.
struct Statement<'a> {
    driven: Option<&'a str>,
    kind: &'a str,
    operands: Vec<&'a str>,
}

impl Statement<'_> {
    fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind)
    }

    fn line(&self, prefix: &str) -> String {
        let driven = self.driven.map_or_else(String::new, |net| format!("{prefix}{net} = "));
        let operands: Vec<String> = self.operands.iter().map(|net| format!("{prefix}{net}")).collect();
        format!("{driven}{}({})\n", self.kind, operands.join(", "))
    }
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    text.lines().filter_map(|line| {
        let (head, operands) = line.split('#').next()?.trim_end().strip_suffix(')')?.split_once('(')?;
        let (driven, kind) =
            head.split_once('=').map_or((None, head), |(net, kind)| (Some(net.trim()), kind));
        Some(Statement { driven, kind: kind.trim(), operands: operands.split(',').map(str::trim).collect() })
    })
}

/// How Verilog writes a gate.
#[derive(Clone, Copy, Debug)]
pub enum Style {
    Primitives,
    Assigns,
    /// An instance of a module of the design, which holds the primitive.
    Modules,
}

/// The same circuit in Verilog, for one whose names are plain and whose outputs are no inputs.
pub fn verilog(text: &str, style: Style) -> String {
    let mut ports = vec!["input clock".to_owned()];
    let mut outputs = HashSet::new();
    let mut modules = BTreeSet::new();
    let (mut wires, mut body) = (String::new(), String::new());
    for (number, statement) in statements(text).enumerate() {
        let operands = &statement.operands;
        let Some(net) = statement.driven else {
            ports.push(format!("{} {}", statement.kind.to_lowercase(), operands[0]));
            outputs.insert(operands[0]);
            continue;
        };
        if !outputs.contains(net) {
            wires += &format!("wire {net};\n");
        }
        let gate = statement.kind.to_lowercase().replace("buff", "buf");
        body += &match style {
            _ if gate == "dff" => format!("dff g{number} (clock, {net}, {});\n", operands[0]),
            Style::Primitives => format!("{gate} g{number} ({net}, {});\n", operands.join(", ")),
            Style::Assigns => format!("assign {net} = {};\n", expression(&gate, operands)),
            Style::Modules => {
                let pins: String =
                    operands.iter().enumerate().map(|(pin, net)| format!(", .a{pin}({net})")).collect();
                modules.insert((gate.clone(), operands.len()));
                format!("{gate}_{} g{number} (.y({net}){pins});\n", operands.len())
            }
        };
    }
    let module = |(gate, count): &(String, usize)| {
        let pins = (0..*count).map(|pin| format!("a{pin}")).collect::<Vec<_>>().join(", ");
        format!("module {gate}_{count} (output y, input {pins}); {gate} (y, {pins}); endmodule\n")
    };
    let modules: String = modules.iter().map(module).collect();
    format!("{FLIP_FLOP}{modules}module top ({});\n{wires}{body}endmodule\n", ports.join(",\n"))
}

const FLIP_FLOP: &str =
    "module dff (input c, output reg q, input d); always @(posedge c) q <= d; endmodule\n";

fn expression(gate: &str, operands: &[&str]) -> String {
    let operator = match gate {
        "and" | "nand" => " & ",
        "or" | "nor" => " | ",
        _ => " ^ ",
    };
    let joined = operands.join(operator);
    match gate {
        "not" => format!("~{joined}"),
        "nand" | "nor" | "xnor" => format!("~({joined})"),
        _ => joined,
    }
}

/// `count` copies that share no net.
pub fn disjoint_copies(text: &str, count: usize) -> String {
    let prefixes = (0..count).map(|copy| format!("u{copy}_"));
    prefixes.flat_map(|prefix| statements(text).map(move |statement| statement.line(&prefix))).collect()
}

/// The circuit with each flip-flop cut into an input and an output, for tools that read none.
/// It has the same equivalence classes.
pub fn full_scan_view(text: &str) -> String {
    let (mut inputs, mut outputs, mut gates) = (String::new(), String::new(), String::new());
    let mut ports = HashSet::new();
    let mut flip_flops = Vec::new();
    for statement in statements(text) {
        match statement.driven {
            None => {
                ports.insert(statement.operands[0]);
                *(if statement.is("INPUT") { &mut inputs } else { &mut outputs }) += &statement.line("");
            }
            Some(state) if statement.is("DFF") => {
                ports.insert(state);
                flip_flops.push((state, statement.operands[0]));
            }
            Some(_) => gates += &statement.line(""),
        }
    }
    for (state, next) in flip_flops {
        inputs += &format!("INPUT({state})\n");
        if ports.insert(next) {
            outputs += &format!("OUTPUT({next})\n");
        } else {
            // A net can be a port only once.
            outputs += &format!("OUTPUT({state}_next)\n");
            gates += &format!("{state}_next = BUFF({next})\n");
        }
    }
    // Atalanta takes the first line for a title.
    format!("# full-scan view\n{inputs}{outputs}{gates}")
}
