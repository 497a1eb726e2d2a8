//! Builds `.bench` text one gate at a time.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Net(u32);

impl fmt::Display for Net {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "n{}", self.0)
    }
}

#[derive(Default)]
pub struct Builder {
    inputs: String,
    outputs: String,
    body: String,
    net_count: u32,
    gate_count: usize,
}

impl Builder {
    /// Flip-flops are not counted.
    pub fn gate_count(&self) -> usize {
        self.gate_count
    }

    /// A net for [`Self::flip_flop`] to drive later.
    pub fn net(&mut self) -> Net {
        self.net_count += 1;
        Net(self.net_count)
    }

    pub fn input(&mut self) -> Net {
        let net = self.net();
        self.inputs += &format!("INPUT({net})\n");
        net
    }

    pub fn inputs(&mut self, count: usize) -> Vec<Net> {
        (0..count).map(|_| self.input()).collect()
    }

    pub fn outputs(&mut self, nets: impl IntoIterator<Item = Net>) {
        self.outputs.extend(nets.into_iter().map(|net| format!("OUTPUT({net})\n")));
    }

    pub fn flip_flop(&mut self, state: Net, next: Net) {
        self.body += &format!("{state} = DFF({next})\n");
    }

    pub fn gate(&mut self, kind: &str, inputs: &[Net]) -> Net {
        let net = self.net();
        let inputs: Vec<String> = inputs.iter().map(Net::to_string).collect();
        self.body += &format!("{net} = {kind}({})\n", inputs.join(", "));
        self.gate_count += 1;
        net
    }

    /// A balanced tree of gates with at most `fanin` inputs each.
    pub fn tree(&mut self, kind: &str, fanin: usize, leaves: &[Net]) -> Net {
        if let [root] = leaves {
            return *root;
        }
        let join = |group: &[Net]| if let [alone] = group { *alone } else { self.gate(kind, group) };
        let level: Vec<Net> = leaves.chunks(fanin).map(join).collect();
        self.tree(kind, fanin, &level)
    }

    /// The value of whichever `(enable, value)` pair is enabled.
    pub fn select(&mut self, choices: &[[Net; 2]]) -> Net {
        let terms: Vec<Net> = choices.iter().map(|choice| self.gate("NAND", choice)).collect();
        self.gate("NAND", &terms)
    }

    pub fn finish(self) -> String {
        [self.inputs, self.outputs, self.body].join("\n")
    }
}
