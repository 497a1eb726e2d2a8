//! Matches the column names of a pattern file or a vector with the netlist's.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::row::is_value;
use crate::diagnostic::{Code, Diagnostic, nearest, quoted, quoted_list};
use crate::source::Source;
use crate::spreadsheet::{error_cell, is_separator, whole_number};
use crate::view::{Reach, View};

/// Each unknown name searches all others for a suggestion.
const MOST_UNKNOWN: usize = 5;

/// The columns of each bus, its leftmost bit first.
type Buses<'a> = FxHashMap<&'a str, Vec<usize>>;

/// Which cell of a row holds each input and output.
pub(super) struct Columns<'a> {
    view: &'a View<'a>,
    source: &'a Arc<Source>,
    input_by_name: FxHashMap<&'a str, usize>,
    output_by_name: FxHashMap<&'a str, usize>,
    /// The port of each name in lower case, or `None` where two ports differ only in case.
    port_by_folded_name: OnceCell<FxHashMap<String, Option<&'a str>>>,
    input_buses: OnceCell<Buses<'a>>,
    output_buses: OnceCell<Buses<'a>>,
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
            input_by_name: by_name(first_cycle(view)),
            output_by_name: by_name(view.output_names()),
            port_by_folded_name: OnceCell::new(),
            input_buses: OnceCell::new(),
            output_buses: OnceCell::new(),
            inputs: vec![None; view.input_names().len()],
            outputs: vec![None; view.output_names().len()],
            width: 0,
            stimulus_width: 0,
            errors: Vec::new(),
        }
    }

    /// The one port that `name` is in another letter case or as a spreadsheet's number, unless it already means something: a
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
        *ports.get(&whole_number(name).to_lowercase())?
    }

    /// An input's column, by its own name or a second name of its net.
    fn find_input(&self, name: &str) -> Option<usize> {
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

    /// The columns that `name` stands for in the first cycle: one, those of a bus, or none.
    fn find_inputs(&self, name: &str) -> Vec<usize> {
        let buses = || self.input_buses.get_or_init(|| buses(self.view, first_cycle(self.view)));
        self.find_input(name).map_or_else(|| find_bus(buses(), name), |input| vec![input])
    }

    fn find_outputs(&self, name: &str) -> Vec<usize> {
        let buses = || self.output_buses.get_or_init(|| buses(self.view, self.view.output_names()));
        self.find_output(name).map_or_else(|| find_bus(buses(), name), |output| vec![output])
    }

    /// The column that an input has not been given yet: its own, or else that of its second cycle.
    fn free_column(&self, input: usize) -> Option<usize> {
        let second = self.view.second_cycle_columns().nth(input);
        std::iter::once(input).chain(second).find(|&column| self.inputs[column].is_none())
    }

    pub(super) fn input_count(&self) -> usize {
        self.inputs.len()
    }

    pub(super) fn lacks_second_cycle(&self) -> bool {
        let second = &self.inputs[self.view.second_cycle_columns()];
        self.errors.is_empty() && !second.is_empty() && second.iter().all(Option::is_none)
    }

    /// Clocks and resets have no column, but other tools' files give them one.
    fn is_unmodelled(&self, name: &str) -> bool {
        self.view.netlist().find_net(name).is_some_and(|net| self.view.reach(net) == Reach::Unmodelled)
    }

    fn is_known(&self, name: &str) -> bool {
        self.find_input(name).is_some() || self.find_output(name).is_some() || self.is_unmodelled(name)
    }

    pub(super) fn is_known_or_bus(&self, name: &str) -> bool {
        self.is_known(name) || !self.find_inputs(name).is_empty() || !self.find_outputs(name).is_empty()
    }

    /// Whether every input is among `names`.
    pub(super) fn are_all_inputs(&self, names: &[&str]) -> bool {
        let inputs: FxHashSet<usize> = names.iter().flat_map(|name| self.find_inputs(name)).collect();
        inputs.len() == first_cycle(self.view).len()
    }

    /// The names in `text`. One that holds a separator stays whole if the netlist has it.
    pub(super) fn names_in(&self, text: &'a str) -> Vec<&'a str> {
        let split = |word: &'a str| {
            let most = if word.contains(is_separator) && !self.is_known(word) { usize::MAX } else { 1 };
            word.splitn(most, is_separator)
        };
        let words = text.split_whitespace().take_while(|word| {
            !word.starts_with('#')
                || word.starts_with("#,")
                || self.is_known(word)
                || error_cell(word).is_some()
        });
        words.flat_map(split).filter(|name| !name.is_empty()).collect()
    }

    /// Whether a line is meant as a row of names. Names can look like values: `1 2 3`, `x z`.
    pub(super) fn is_heading(&self, line: &'a str) -> bool {
        let names = self.names_in(line);
        if names.iter().any(|name| error_cell(name).is_some()) {
            return false;
        }
        let names: Vec<&str> = names.into_iter().map(whole_number).collect();
        let is_bits = |name: &&str| name.bytes().all(|byte| byte | 1 == b'1');
        let characters = || names.iter().flat_map(|name| name.bytes());
        if characters().all(is_value) {
            return self.are_all_inputs(&names)
                && names.iter().all(|name| self.is_known(name))
                && names.iter().any(|name| name.len() > 1 || !is_bits(name));
        }
        let known = names.iter().filter(|name| self.is_known_or_bus(name) && !is_bits(name)).count();
        known * 2 >= names.len()
            || known > 0 && self.are_all_inputs(&names)
            || characters().filter(|&byte| is_value(byte)).count() * 2 <= characters().count()
    }

    /// Gives the next cell to an input. `written` is where the source names it.
    fn claim_input(&mut self, input: usize, written: &'a str) {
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

    /// Gives the next cells to all inputs, in the netlist's order.
    pub(super) fn add_all_inputs(&mut self, written: &'a str) {
        for input in 0..self.inputs.len() {
            self.claim_input(input, written);
        }
    }

    /// Gives the next cells to an input or a bus. Named again, it is for the second cycle if there is one.
    pub(super) fn add_input(&mut self, name: &'a str) {
        let inputs = self.find_inputs(name);
        for &input in &inputs {
            self.claim_input(self.free_column(input).unwrap_or(input), name);
        }
        if !inputs.is_empty() {
            return;
        }
        if !self.is_unmodelled(name) && self.errors.len() < MOST_UNKNOWN {
            let inputs = first_cycle(self.view);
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

    /// Gives the next cells to an output or a bus, if there is one of that name.
    pub(super) fn add_output(&mut self, name: &str) -> bool {
        let outputs = self.find_outputs(name);
        for &output in &outputs {
            self.outputs[output] = Some(self.width);
            self.width += 1;
        }
        !outputs.is_empty()
    }

    /// Gives the next cells to all outputs, in the netlist's order.
    pub(super) fn add_all_outputs(&mut self) {
        self.outputs = (self.width..self.width + self.outputs.len()).map(Some).collect();
        self.width += self.outputs.len();
    }

    /// In a row that mixes both kinds, a name that is both is an input first.
    pub(super) fn is_next_an_input(&self, name: &str) -> bool {
        self.find_inputs(name).first().is_some_and(|&input| self.free_column(input).is_some())
    }

    /// The cell of each input. `heading` is the text that should have named them all.
    pub(super) fn input_cells(&mut self, heading: &str) -> Result<Vec<usize>, Vec<Diagnostic>> {
        // A file for another circuit gets one error, not one for each name.
        if self.inputs.iter().all(Option::is_none) {
            self.errors.truncate(1);
        }
        if !self.errors.is_empty() {
            return Err(std::mem::take(&mut self.errors));
        }
        // An input that is named once keeps its value in a second cycle.
        for (input, second) in self.view.second_cycle_columns().enumerate() {
            self.inputs[second] = self.inputs[second].or(self.inputs[input]);
        }
        self.inputs.iter().map(|input| input.map(|(cell, _)| cell)).collect::<Option<_>>().ok_or_else(|| {
            let names = first_cycle(self.view).iter().zip(&self.inputs);
            let missing = quoted_list(names.filter(|(_, cell)| cell.is_none()).map(|(name, _)| name), "and");
            let missing = Diagnostic::new(Code::PatternColumn, format!("no value is given for {missing}"))
                .label(self.source.place_of(heading), "every input must be named here")
                .help("give X to an input whose value is unknown or does not matter");
            vec![missing]
        })
    }
}

/// The names of the inputs and flip-flops, without those that a second cycle repeats.
pub(super) fn first_cycle<'v>(view: &'v View<'_>) -> &'v [String] {
    let names = view.input_names();
    &names[..names.len() - view.second_cycle_columns().len()]
}

/// Groups the `names` that end in an index. A Verilog port keeps the order of its declaration, which is
/// that of its columns. Other bits come in any order, so there the highest index is first.
fn buses<'a>(view: &View<'_>, names: &'a [String]) -> Buses<'a> {
    let mut bits: FxHashMap<&str, Vec<(usize, i64)>> = FxHashMap::default();
    for (column, name) in names.iter().enumerate() {
        if let Some((bus, index)) = name.strip_suffix(']').and_then(|name| name.rsplit_once('['))
            && let Ok(index) = index.parse()
        {
            bits.entry(bus).or_default().push((column, index));
        }
    }
    let ports = view.netlist().verilog_origin.iter().flat_map(|origin| &origin.ports);
    let ports: FxHashSet<&str> = ports.map(|port| port.name.as_str()).collect();
    let in_order = |(bus, mut bits): (&'a str, Vec<(usize, i64)>)| {
        if !ports.contains(bus) {
            bits.sort_by_key(|&(_, index)| std::cmp::Reverse(index));
        }
        (bus, bits.into_iter().map(|(column, _)| column).collect())
    };
    bits.into_iter().map(in_order).collect()
}

/// A bus by its name, in any letter case that fits only one.
fn find_bus(buses: &Buses<'_>, name: &str) -> Vec<usize> {
    let recased = || {
        let mut fitting = buses.iter().filter(|(bus, _)| bus.eq_ignore_ascii_case(name));
        fitting
            .next()
            .filter(|_| fitting.next().is_none() && !name.bytes().all(is_value))
            .map(|(_, columns)| columns)
    };
    buses.get(name).or_else(recased).cloned().unwrap_or_default()
}
