//! A defective chip: a simulator of `.bench` files that shares no code with the program.

use std::collections::HashMap;

/// One net's value under every pattern, 64 to a word.
pub type Wave = Vec<u64>;

struct Gate {
    kind: String,
    output: usize,
    inputs: Vec<usize>,
}

/// A line that has `wave` whatever drives it.
#[derive(Clone)]
pub struct Force {
    pub net: usize,
    /// For a branch, the net that its gate drives.
    pub reader: Option<usize>,
    pub wave: Wave,
}

pub struct Chip {
    pub names: Vec<String>,
    /// Each after those that it reads.
    gates: Vec<Gate>,
    /// The outputs, and then the flip-flops' data.
    observed: Vec<usize>,
    heading: String,
    stimuli: Vec<String>,
    /// The waves of the inputs and flip-flops. The others are empty.
    sources: Vec<Wave>,
}

impl Chip {
    /// A full-scan circuit under the patterns of a pattern file.
    pub fn new(bench: &str, patterns: &str) -> Self {
        let (mut names, mut numbers) = (Vec::new(), HashMap::new());
        let mut net = |name: &str| {
            *numbers.entry(name.to_owned()).or_insert_with(|| {
                names.push(name.to_owned());
                names.len() - 1
            })
        };
        let (mut gates, mut observed, mut captured) = (Vec::new(), Vec::new(), Vec::new());
        for line in bench.lines().map(|line| line.split('#').next().unwrap()) {
            match line
                .split(['=', '(', ')', ',', ' ', '\t'])
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()[..]
            {
                [] | ["INPUT", _] => {}
                ["OUTPUT", name] => observed.push(net(name)),
                [_, "DFF", data] => captured.push(net(data)),
                [output, kind, ref inputs @ ..] => {
                    let inputs = inputs.iter().map(|name| net(name)).collect();
                    gates.push(Gate { kind: kind.to_uppercase(), output: net(output), inputs });
                }
                _ => panic!("cannot read `{line}`"),
            }
        }
        observed.extend(captured);

        let (rows, heading): (Vec<&str>, Vec<&str>) =
            patterns.lines().partition(|line| line.starts_with(['0', '1']));
        let stimuli: Vec<String> = rows.iter().map(|row| row.split(' ').next().unwrap().to_owned()).collect();
        let columns = heading.iter().find_map(|line| line.strip_prefix("inputs: ")).unwrap();
        let columns: Vec<usize> = columns.split(' ').map(net).collect();
        let mut sources = vec![Wave::new(); names.len()];
        for (column, &net) in columns.iter().enumerate() {
            let word = |rows: &[String]| {
                rows.iter().rev().fold(0, |word, row| word << 1 | u64::from(row.as_bytes()[column] & 1))
            };
            sources[net] = stimuli.chunks(64).map(word).collect();
        }
        let is_ready = sources.iter().map(|wave| !wave.is_empty()).collect();
        Self {
            names,
            gates: in_order(gates, is_ready),
            observed,
            heading: heading.join("\n"),
            stimuli,
            sources,
        }
    }

    pub fn net(&self, name: &str) -> usize {
        self.names.iter().position(|other| other == name).unwrap()
    }

    /// The line of a fault such as `11/0` or `11->16/1`, stuck. `None` for a branch that enters no gate.
    pub fn stuck(&self, fault: &str) -> Option<Force> {
        let (line, value) = fault.rsplit_once('/').unwrap();
        let wave = vec![if value == "1" { u64::MAX } else { 0 }; self.stimuli.len().div_ceil(64)];
        let Some((net, reader)) = line.split_once("->") else {
            return Some(Force { net: self.net(line), reader: None, wave });
        };
        let net = self.net(net);
        let gate = self.gates.iter().find(|gate| self.names[gate.output] == reader)?;
        let is_read_once = gate.inputs.iter().filter(|&&input| input == net).count() == 1;
        is_read_once.then_some(Force { net, reader: Some(gate.output), wave })
    }

    pub fn feeds(&self, from: usize, to: usize) -> bool {
        let mut is_reached = vec![false; self.names.len()];
        is_reached[from] = true;
        for gate in &self.gates {
            is_reached[gate.output] |= gate.inputs.iter().any(|&input| is_reached[input]);
        }
        is_reached[to]
    }

    /// The wave of every net.
    pub fn waves(&self, forces: &[Force]) -> Vec<Wave> {
        let forced = |net, reader| forces.iter().find(|force| (force.net, force.reader) == (net, reader));
        let mut waves = self.sources.clone();
        for force in forces.iter().filter(|force| force.reader.is_none()) {
            waves[force.net] = force.wave.clone();
        }
        for Gate { kind, output, inputs } in
            self.gates.iter().filter(|gate| forced(gate.output, None).is_none())
        {
            let word = |word: usize| {
                let values = inputs
                    .iter()
                    .map(|&net| forced(net, Some(*output)).map_or(&waves[net], |force| &force.wave)[word]);
                let plain = match kind.as_str() {
                    "AND" | "NAND" => values.fold(u64::MAX, |all, value| all & value),
                    "XOR" | "XNOR" => values.fold(0, |parity, value| parity ^ value),
                    _ => values.fold(0, |any, value| any | value),
                };
                if ["NAND", "NOR", "XNOR", "NOT"].contains(&kind.as_str()) { !plain } else { plain }
            };
            waves[*output] = (0..self.stimuli.len().div_ceil(64)).map(word).collect();
        }
        waves
    }

    /// The pattern file with this chip's answers in it.
    pub fn answers(&self, forces: &[Force]) -> String {
        let waves = self.waves(forces);
        let mut text = format!("{}\n", self.heading);
        for (row, stimulus) in self.stimuli.iter().enumerate() {
            let bit = |&net: &usize| if waves[net][row / 64] >> (row % 64) & 1 == 1 { '1' } else { '0' };
            text += &format!("{stimulus} {}\n", self.observed.iter().map(bit).collect::<String>());
        }
        text
    }
}

fn in_order(mut waiting: Vec<Gate>, mut is_ready: Vec<bool>) -> Vec<Gate> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let done = ordered.len();
        ordered.extend(waiting.extract_if(.., |gate| {
            is_ready[gate.output] = gate.inputs.iter().all(|&input| is_ready[input]);
            is_ready[gate.output]
        }));
        assert!(ordered.len() > done, "the gates form a loop");
    }
    ordered
}
