//! Generates expressions, parameters and port connections, and compares their values with those
//! that Icarus Verilog gives. `STUCKAT_DIFFERENTIAL_SECONDS` makes it run for longer.

use std::collections::BTreeMap;
use std::process::Command;
use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::ask;
use crate::support::{Scratch, run};

const QUICK_ROUNDS: u64 = 4;
const CASES_IN_A_ROUND: usize = 60;
/// The nets that expressions read, and their bits in all.
const INPUTS: &str = "input [2:0] u, input signed [0:1] s";
const INPUT_BITS: usize = 5;
const WIDTHS: [usize; 12] = [1, 2, 3, 4, 5, 8, 13, 31, 32, 33, 65, 70];

struct Generator {
    random: ChaCha8Rng,
    /// The parameters that are in scope.
    parameters: Vec<String>,
}

/// What an expression may be made of.
#[derive(Clone, Copy, PartialEq)]
enum Operands {
    Constants,
    Nets,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn range(&mut self) -> (String, usize) {
        let width = self.pick(&WIDTHS);
        let sign = self.pick(&["", "signed"]);
        let top = width - 1;
        (if self.below(4) == 0 { format!("{sign} [0:{top}]") } else { format!("{sign} [{top}:0]") }, width)
    }

    fn sized_number(&mut self) -> String {
        let width = self.pick(&WIDTHS);
        let sign = self.pick(&["", "s"]);
        let length = 1 + self.below(width);
        let digits: String = (0..length).map(|_| self.pick(&['0', '1', '1'])).collect();
        let value = u128::from_str_radix(&digits, 2).unwrap();
        if self.below(30) == 0 {
            return format!("{width}'{sign}b{}", digits.replacen('0', self.pick(&["x", "z"]), 1));
        }
        match self.below(4) {
            0 => format!("{width}'{sign}b{digits}"),
            1 => format!("{width}'{sign}h{value:x}"),
            2 => format!("{width}'{sign}o{value:o}"),
            _ => format!("{width}'{sign}d{value}"),
        }
    }

    fn leaf(&mut self, operands: Operands) -> String {
        match self.below(8) {
            0..=3 if operands == Operands::Nets => {
                self.pick(&["u", "s", "u[2:1]", "s[0]", "u[0 +: 2]", "s[1 -: 2]"]).into()
            }
            4 if !self.parameters.is_empty() => {
                let index = self.below(self.parameters.len());
                format!("{}{}", self.parameters[index].clone(), self.pick(&["", "", "", "[0]"]))
            }
            0 | 5 => {
                format!("{}{}", self.pick(&["", "", "'d", "'sh"]), self.pick(&[0, 1, 2, 3, 7, 31, 40, 100]))
            }
            _ => self.sized_number(),
        }
    }

    /// A part of a concatenation must have a size.
    fn sized(&mut self, operands: Operands, depth: usize) -> String {
        match self.below(3) {
            0 => format!("{}({})", self.pick(&["&", "|", "^"]), self.expression(operands, depth)),
            1 if operands == Operands::Nets => {
                format!("{} ^ {}", self.pick(&["u", "s"]), self.sized_number())
            }
            _ => self.sized_number(),
        }
    }

    fn operand(&mut self, operands: Operands, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(operands) };
        match self.below(10) {
            0 => format!(
                "{}({})",
                self.pick(&["~", "!", "&", "~&", "|", "~|", "^", "~^", "+"]),
                self.expression(operands, depth)
            ),
            1 => format!("-({})", self.expression(Operands::Constants, depth)),
            2 => format!("{}({})", self.pick(&["$signed", "$unsigned"]), self.expression(operands, depth)),
            3 => format!("{{{}, {}}}", self.sized(operands, depth), self.sized(operands, depth)),
            4 => format!("{{{}{{{}}}}}", 1 + self.below(3), self.sized(operands, depth)),
            5 => format!("$clog2({{{}}})", self.sized(Operands::Constants, depth)),
            6 => format!("({})", self.expression(Operands::Constants, depth)),
            7 => format!("({})", self.expression(operands, depth)),
            _ => self.leaf(operands),
        }
    }

    /// Operators stand side by side without parentheses, so that precedence is tried too.
    fn expression(&mut self, operands: Operands, depth: usize) -> String {
        const OF_NETS: [&str; 12] = ["&", "|", "^", "~^", "&&", "||", "==", "!=", "<<", ">>", "<<<", ">>>"];
        const OF_CONSTANTS: [&str; 10] = ["+", "-", "*", "/", "%", "**", "<", "<=", ">", ">="];
        let mut text = self.operand(operands, depth);
        for _ in 0..self.below(3) {
            let is_arithmetic = operands == Operands::Constants && self.below(3) > 0;
            let operator = if is_arithmetic { self.pick(&OF_CONSTANTS) } else { self.pick(&OF_NETS) };
            text += &format!(" {operator} {}", self.operand(operands, depth));
        }
        if depth > 0 && self.below(6) == 0 {
            text += &format!(
                " ? {} : {}",
                self.expression(operands, depth - 1),
                self.expression(operands, depth - 1)
            );
        }
        text
    }

    fn parameter(&mut self, name: &str) -> String {
        let kind = match self.below(5) {
            0 | 1 => self.range().0,
            _ => self.pick(&["", "signed", "integer"]).to_owned(),
        };
        let declaration = format!("parameter {kind} {name} = {}", self.expression(Operands::Constants, 1));
        self.parameters.push(name.to_owned());
        declaration
    }

    /// The modules of one case, of which `case{index}` is the outer, and the width of its output.
    fn case(&mut self, index: usize) -> (String, usize) {
        self.parameters.clear();
        let inner_parameters = format!("{}, {}", self.parameter("P"), self.parameter("Q"));
        let inner = format!(
            "module inner{index} #({inner_parameters}) (input {} a, output {} y); assign y = {}; endmodule",
            self.range().0,
            self.range().0,
            self.pick(&["a", "~a", "a ^ P", "a ^ Q", "P", "Q"]),
        );
        self.parameters.clear();
        let parameter = self.parameter("N");
        let operands = self.pick(&[Operands::Constants, Operands::Nets]);
        let value = self.expression(operands, 2);
        // Icarus 11 loses the sign of some operations on a port, and extends them with zeros.
        let connection = match self.below(4) {
            0 => self.leaf(operands),
            1 => format!("{{{}}}", self.sized(operands, 1)),
            // It also overlooks `$unsigned` round a bare name.
            2 if value.trim_matches(['(', ')']) != "s" => format!("$unsigned({value})"),
            _ => "w".to_owned(),
        };
        let wire = format!("wire {} w = {value};", self.range().0);
        let item = match self.below(4) {
            0 => format!("{wire} inner{index} child ({connection}, y);"),
            1 => format!(
                "{wire} inner{index} #({}) child (.a({connection}), .y(y));",
                self.expression(Operands::Constants, 1)
            ),
            _ => format!("assign y = {value};"),
        };
        let (range, width) = self.range();
        (
            format!(
                "{inner}\nmodule case{index} ({INPUTS}, output {range} y); {parameter}; {item} endmodule\n"
            ),
            width,
        )
    }
}

/// A shift by a net that is X is all X to a simulator. On a chip, and to us, a bit on which every amount agrees is known.
fn may_shift_by_unknown(modules: &str) -> bool {
    let has_unknown_digit = |digits: &str| digits.trim_start_matches(['0', '1']).starts_with(['x', 'z']);
    let has_unknown = modules.split('b').skip(1).any(has_unknown_digit) || modules.contains(['/', '%']);
    let is_net = |word: &str| matches!(word, "u" | "s");
    let after_shift = ["<<", ">>"].iter().filter_map(|shift| Some(modules.split_once(shift)?.1));
    has_unknown
        && after_shift
            .flat_map(|rest| rest.split(|each: char| !each.is_alphanumeric() && each != '\''))
            .any(is_net)
}

/// Describes each case whose values differ.
fn disagreements(seed: u64) -> Vec<String> {
    let mut generator = Generator { random: ChaCha8Rng::seed_from_u64(seed), parameters: Vec::new() };
    let cases: Vec<(String, usize)> = (0..CASES_IN_A_ROUND).map(|index| generator.case(index)).collect();
    let mut design = String::new();
    let mut outputs = String::new();
    let mut instances = String::new();
    let mut displays = String::new();
    for (index, (modules, width)) in cases.iter().enumerate() {
        design += modules;
        outputs += &format!(", output [{}:0] y{index}", width - 1);
        instances += &format!("case{index} c{index} (u, s, y{index});\n");
        displays += &format!("$display(\"%b\", dut.y{index});\n");
    }
    design += &format!("module top ({INPUTS}{outputs});\n{instances}endmodule\n");
    let bench = format!(
        "module bench; reg [{INPUT_BITS}:0] count; top dut (.u(count[4:2]), .s(count[1:0]));
         initial for (count = 0; !count[{INPUT_BITS}]; count = count + 1) begin #1;\n{displays}end endmodule"
    );

    let scratch = Scratch::new();
    let compiled = scratch.path("compiled");
    let source = scratch.file("all.v", format!("{design}{bench}"));
    // Without the option, Icarus widens an expression that has an unsized number so that it cannot overflow.
    run(
        Command::new("iverilog").args([
            "-g2005",
            "-gstrict-expr-width",
            "-s",
            "bench",
            "-o",
            &compiled,
            &source,
        ]),
        "",
    )
    .ok();
    let theirs = run(Command::new("vvp").args(["-n", &compiled]), "").ok().to_uppercase().replace('Z', "X");
    let theirs: Vec<&str> = theirs.lines().collect();
    let ours = ask(&design, "sim", &["--exhaustive", "--top", "top"]);
    let ours = ours["results"].as_array().unwrap();
    assert_eq!(theirs.len(), ours.len() * cases.len());
    let mut found = BTreeMap::new();
    for (row, theirs) in ours.iter().zip(theirs.chunks(cases.len())) {
        for (index, ((modules, width), theirs)) in cases.iter().zip(theirs).enumerate() {
            // An output that is always x is left out.
            let bit = |bit: usize| row["outputs"][format!("y{index}[{bit}]")].as_str().unwrap_or("X");
            let ours: String = (0..*width).rev().map(bit).collect();
            let is_sharper =
                || ours.chars().zip(theirs.chars()).all(|(ours, theirs)| ours == theirs || theirs == 'X');
            if ours != *theirs && !(is_sharper() && may_shift_by_unknown(modules)) {
                found.insert(
                    index,
                    format!(
                        "seed {seed}, vector {}:\n{modules}{ours} here\n{theirs} in Icarus\n",
                        row["vector"]
                    ),
                );
            }
        }
    }
    found.into_values().collect()
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn expressions_parameters_and_ports_agree_with_icarus() {
    let seconds = std::env::var("STUCKAT_DIFFERENTIAL_SECONDS").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let seeds = (0..).take_while(|&seed| seed < QUICK_ROUNDS || Instant::now() < end);
    let found: Vec<String> = seeds.flat_map(disagreements).collect();
    assert!(found.is_empty(), "{}", found.join("\n"));
}
