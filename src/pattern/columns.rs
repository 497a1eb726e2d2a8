//! Matches the column names of a pattern file or a vector with the netlist's.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::row::{is_separator, is_value};
use crate::diagnostic::{Code, Diagnostic, nearest, quoted, quoted_list};
use crate::source::Source;
use crate::spreadsheet::error_cell;
use crate::view::{Reach, View};

/// Each unknown name searches all others for a suggestion.
const MOST_UNKNOWN: usize = 5;

/// Which cell of a row holds each input and output.
pub(super) struct Columns<'a> {
    view: &'a View<'a>,
    source: &'a Arc<Source>,
    input_by_name: FxHashMap<&'a str, usize>,
    output_by_name: FxHashMap<&'a str, usize>,
    /// The port of each name in lower case, or `None` where two ports differ only in case.
    port_by_folded_name: OnceCell<FxHashMap<String, Option<&'a str>>>,
    /// For each input, its cell and the name that claimed it.
    inputs: Vec<Option<(usize, &'a str)>>,
    pub(super) outputs: Vec<Option<usize>>,
    /// The cells of a whole row, and of one that stops after its last input.
    pub(super) width: usize,
    pub(super) stimulus_width: usize,
    errors: Vec<Diagnostic>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(view: &'a View<'a>, source: &'a Arc<Source>) -> Self {
        let by_name = |names: &'a [String]| names.iter().map(String::as_str).zip(0..).collect();
        Self {
            view,
            source,
            input_by_name: by_name(view.input_names()),
            output_by_name: by_name(view.output_names()),
            port_by_folded_name: OnceCell::new(),
            inputs: vec![None; view.input_names().len()],
            outputs: vec![None; view.output_names().len()],
            width: 0,
            stimulus_width: 0,
            errors: Vec::new(),
        }
    }

    /// The one port that `name` is in another letter case, unless it already means something: a
    /// name in the netlist, or values such as `X`.
    fn recased(&self, name: &str) -> Option<&'a str> {
        let is_port = self.input_by_name.contains_key(name) || self.output_by_name.contains_key(name);
        if is_port || name.bytes().all(is_value) || self.view.netlist().find_net(name).is_some() {
            return None;
        }
        let ports = self.port_by_folded_name.get_or_init(|| {
            let mut ports = FxHashMap::default();
            for &port in self.input_by_name.keys().chain(self.output_by_name.keys()) {
                ports.entry(port.to_lowercase()).or_insert(Some(port)).take_if(|other| *other != port);
            }
            ports
        });
        *ports.get(&name.to_lowercase())?
    }

    /// An input's column, by its own name or a second name of its net.
    pub(super) fn find_input(&self, name: &str) -> Option<usize> {
        let name = self.recased(name).unwrap_or(name);
        self.input_by_name.get(name).copied().or_else(|| {
            let net = self.view.netlist().find_net(name.trim_start_matches('\\'))?;
            self.view.column_of(net)
        })
    }

    fn find_output(&self, name: &str) -> Option<usize> {
        let name = self.recased(name).unwrap_or(name);
        let find = |name: &str| self.output_by_name.get(name).copied();
        find(name).or_else(|| find(name.trim_start_matches('\\')))
    }

    /// Clocks and resets have no column, but other tools' files give them one.
    fn is_unmodelled(&self, name: &str) -> bool {
        self.view.netlist().find_net(name).is_some_and(|net| self.view.reach(net) == Reach::Unmodelled)
    }

    pub(super) fn is_known(&self, name: &str) -> bool {
        self.find_input(name).is_some() || self.find_output(name).is_some() || self.is_unmodelled(name)
    }

    /// The names in `text`. One that holds a separator stays whole if the netlist has it.
    pub(super) fn names_in(&self, text: &'a str) -> Vec<&'a str> {
        let split = |word: &'a str| {
            let most = if word.contains(is_separator) && !self.is_known(word) { usize::MAX } else { 1 };
            word.splitn(most, is_separator)
        };
        let words = text
            .split_whitespace()
            .take_while(|word| !word.starts_with('#') || self.is_known(word) || error_cell(word).is_some());
        words.flat_map(split).filter(|name| !name.is_empty()).collect()
    }

    /// Whether a line is meant as a row of names. Names can look like values: `1 2 3`, `x z`.
    pub(super) fn is_heading(&self, line: &'a str) -> bool {
        let names = self.names_in(line);
        if names.iter().any(|name| error_cell(name).is_some()) {
            return false;
        }
        let is_bits = |name: &&str| name.bytes().all(|byte| byte | 1 == b'1');
        let characters = || names.iter().flat_map(|name| name.bytes());
        if characters().all(is_value) {
            let mut inputs: Vec<_> = names.iter().filter_map(|name| self.find_input(name)).collect();
            inputs.sort_unstable();
            inputs.dedup();
            let names_each_input = inputs.into_iter().eq(0..self.inputs.len());
            return names_each_input
                && names.iter().all(|name| self.is_known(name))
                && names.iter().any(|name| name.len() > 1 || !is_bits(name));
        }
        let known = names.iter().filter(|name| self.is_known(name) && !is_bits(name)).count();
        known * 2 >= names.len()
            || characters().filter(|&byte| is_value(byte)).count() * 2 <= characters().count()
    }

    /// Gives the next cell to an input. `written` is where the source names it.
    pub(super) fn claim_input(&mut self, input: usize, written: &'a str) {
        match self.inputs[input].replace((self.width, written)) {
            Some((_, first)) if self.errors.len() < MOST_UNKNOWN => {
                let message = format!("input `{}` is given twice", self.view.input_names()[input]);
                let repeated = Diagnostic::new(Code::PatternColumn, message)
                    .label(self.source.place_of(written), "given again here")
                    .label(self.source.place_of(first), "first given here");
                self.errors.push(repeated);
            }
            _ => {}
        }
        self.width += 1;
        self.stimulus_width = self.width;
    }

    pub(super) fn add_input(&mut self, name: &'a str) {
        if let Some(input) = self.find_input(name) {
            return self.claim_input(input, name);
        }
        if !self.is_unmodelled(name) && self.errors.len() < MOST_UNKNOWN {
            let inputs = self.view.input_names();
            let help = match nearest(name, inputs, 3) {
                near if near.is_empty() => format!("the inputs are {}", quoted_list(inputs, "and")),
                near => format!("did you mean {}?", quoted_list(near, "or")),
            };
            let message = format!("the circuit has no input {}", quoted(name));
            let unknown = Diagnostic::new(Code::PatternColumn, message);
            self.errors.push(unknown.label(self.source.place_of(name), "unknown input").help(help));
        }
        self.width += 1;
        self.stimulus_width = self.width;
    }

    /// Gives the next cell to an output, and says whether there is one of that name.
    pub(super) fn add_output(&mut self, name: &str) -> bool {
        let output = self.find_output(name);
        if let Some(output) = output {
            self.outputs[output] = Some(self.width);
        }
        self.width += 1;
        output.is_some()
    }

    /// Gives the next cells to all outputs, in the netlist's order.
    pub(super) fn add_all_outputs(&mut self) {
        self.outputs = (self.width..self.width + self.outputs.len()).map(Some).collect();
        self.width += self.outputs.len();
    }

    /// A name in a row that mixes both kinds. One that is both is an input the first time.
    pub(super) fn add_either(&mut self, name: &'a str) {
        let is_free_input = self.find_input(name).is_some_and(|input| self.inputs[input].is_none());
        if is_free_input || self.find_output(name).is_none() {
            self.add_input(name);
        } else {
            self.add_output(name);
        }
    }

    /// The cell of each input. `heading` is the text that should have named them all.
    pub(super) fn input_cells(&mut self, heading: &str) -> Result<Vec<usize>, Vec<Diagnostic>> {
        if !self.errors.is_empty() {
            return Err(std::mem::take(&mut self.errors));
        }
        self.inputs.iter().map(|input| input.map(|(cell, _)| cell)).collect::<Option<_>>().ok_or_else(|| {
            let names = self.view.input_names().iter().zip(&self.inputs);
            let missing = quoted_list(names.filter(|(_, cell)| cell.is_none()).map(|(name, _)| name), "and");
            let missing = Diagnostic::new(Code::PatternColumn, format!("no value is given for {missing}"))
                .label(self.source.place_of(heading), "every input must be named here")
                .help("give X to an input whose value is unknown or does not matter");
            vec![missing]
        })
    }
}
