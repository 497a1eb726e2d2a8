//! Takes any tool's STIL patterns into the pins view, and checks what they expect against the netlist.

use super::rows::{racing_pulses, response_column, stimulus_of};
use crate::diagnostic::{Code, Diagnostic, Error, counted, listed, quoted};
use crate::faultsim::parallel::good_responses;
use crate::logic::Value;
use crate::pattern::Patterns;
use crate::sim;
use crate::source::Place;
use crate::stil::{ReadPattern, StilFile, Strobe};
use crate::view::{Fixed, Pins, View};

/// Patterns are checked this many at a time, so that their strobes are never all held.
const BATCH: usize = 64;

pub(crate) struct StilPatterns {
    pub(crate) stimuli: Patterns,
    pub(crate) tester_cycles: u64,
    /// The expected values that contradict the netlist.
    pub(crate) mismatches: usize,
    pub(crate) warnings: Vec<Diagnostic>,
}

struct Mismatch {
    place: Place,
    strobe: Strobe,
    good: bool,
}

struct Reader<'a> {
    view: &'a View<'a>,
    pins: &'a Pins,
    stimuli: Patterns,
    batch: Vec<(ReadPattern, Vec<Value>)>,
    mismatches_by_output: Vec<usize>,
    first_mismatch: Option<Mismatch>,
    /// The expected values where the netlist gives X, which may be right.
    unchecked: usize,
    racing: usize,
    first_racing: Option<Place>,
}

/// `view` must be the pins view of the file's own protocol.
pub(crate) fn read_stil(view: &View<'_>, file: &StilFile<'_>) -> Result<StilPatterns, Error> {
    let pins = view.pins().expect("STIL is read in the pins view");
    if pins.setup.chains.len() < file.protocol().chains.len() {
        let message = "these patterns use a chain that is not sound in this netlist";
        let error =
            Diagnostic::new(Code::NoScanChain, message).help("`stuckat scan check` shows where it stops");
        return Err(error.into());
    }
    let mut reader = Reader {
        view,
        pins,
        stimuli: Patterns::new(pins.columns.width),
        batch: Vec::new(),
        mismatches_by_output: vec![0; view.netlist().design().primary_outputs().len()],
        first_mismatch: None,
        unchecked: 0,
        racing: 0,
        first_racing: None,
    };
    let tester_cycles = file.patterns(|pattern| Ok(reader.take(pattern)?))?;
    reader.check_batch();
    let mismatches = reader.mismatches_by_output.iter().sum();
    Ok(StilPatterns {
        warnings: reader.warnings(mismatches),
        stimuli: reader.stimuli,
        tester_cycles,
        mismatches,
    })
}

impl Reader<'_> {
    fn take(&mut self, read: ReadPattern) -> Result<(), Diagnostic> {
        let refuse = |message: String, help: &str| {
            Err(Diagnostic::new(Code::Unsupported, message)
                .label(read.place.clone(), "this pattern")
                .help(help))
        };
        if read.pattern.cycles.len() > self.pins.columns.cycles.len() {
            return refuse(
                "a pattern has two capture cycles, as for transition faults".into(),
                "add `--model transition`",
            );
        }
        let setup = &self.pins.setup;
        for ((chain, ends), load) in setup.chains.iter().zip(&setup.protocol.chains).zip(&read.pattern.loads)
        {
            if load.len() != chain.cells.len() {
                let (cells, name) = (counted(chain.cells.len(), "cell"), quoted(&ends.name));
                let message = format!("chain {name} has {cells}, but a pattern loads {}", load.len());
                return refuse(message, "the patterns may be for another version of the netlist");
            }
        }
        let mut stimulus = stimulus_of(self.pins, &read.pattern);
        for &(column, fixed) in self.view.fixed_columns() {
            let name = || quoted(&self.view.input_names()[column]);
            match fixed {
                Fixed::SameAs(other) if stimulus[column] != stimulus[other] => {
                    return refuse(format!("a pattern changes {} at speed", name()), "add `--at-speed-pins`");
                }
                Fixed::Value(value) if value != Value::X && stimulus[column] != value => {
                    let help = "a pattern must keep what is held, and cannot pulse a reset at speed";
                    return refuse(format!("a pattern does not keep {} as this view has it", name()), help);
                }
                Fixed::Value(value) => stimulus[column] = value,
                Fixed::SameAs(_) => {}
            }
        }
        if !racing_pulses(self.pins, &stimulus).is_empty() {
            stimulus[self.pins.columns.strobe_columns.clone()].fill(Value::X);
            self.racing += 1;
            self.first_racing.get_or_insert_with(|| read.place.clone());
        }
        self.stimuli.push(&stimulus);
        self.batch.push((read, stimulus));
        if self.batch.len() == BATCH {
            self.check_batch();
        }
        Ok(())
    }

    fn check_batch(&mut self) {
        let (view, design) = (self.view, self.view.netlist().design());
        let stimuli =
            Patterns::from_rows(self.stimuli.width(), self.batch.iter().map(|(_, stimulus)| stimulus));
        let responses = good_responses(view, &stimuli);
        for ((read, stimulus), response) in self.batch.drain(..).zip(responses.iter()) {
            let mut launch_values = None;
            for strobe in read.strobes {
                let good = match response_column(design, self.pins, &read.pattern, &strobe) {
                    Some((column, inverts)) => response[column].known().map(|good| good ^ inverts),
                    None => {
                        view.launch_node_of(design.primary_outputs()[strobe.output].net).and_then(|node| {
                            launch_values.get_or_insert_with(|| sim::evaluate(view.graph(), &stimulus, &[]))
                                [node.index()]
                            .known()
                        })
                    }
                };
                let expected = strobe.expected_in(&read.pattern);
                match good {
                    None => self.unchecked += 1,
                    Some(good) if Value::from(good) == expected => {}
                    Some(good) => {
                        self.mismatches_by_output[strobe.output] += 1;
                        self.first_mismatch.get_or_insert_with(|| Mismatch {
                            place: read.place.clone(),
                            strobe,
                            good,
                        });
                    }
                }
            }
        }
    }

    fn warnings(&self, mismatches: usize) -> Vec<Diagnostic> {
        let outputs = self.view.netlist().design().primary_outputs();
        let mut warnings = Vec::new();
        if let Some(Mismatch { place, strobe, good }) = &self.first_mismatch {
            let wrong = outputs.iter().zip(&self.mismatches_by_output).filter(|&(_, &count)| count > 0);
            let pins = listed(wrong.map(|(output, _)| quoted(&output.name)), 4, "and");
            let message =
                format!("the netlist disagrees with {} on {pins}", counted(mismatches, "expected value"));
            let (pin, cycle) = (quoted(&outputs[strobe.output].name), strobe.tester_cycle);
            warnings.push(
                Diagnostic::new(Code::ResponseMismatch, message)
                    .label(
                        place.clone(),
                        format!("the netlist gives {} at {pin} in tester cycle {cycle}", u8::from(*good)),
                    )
                    .help("a good chip would fail these patterns; grading uses the netlist's values"),
            );
        }
        if let Some(place) = &self.first_racing {
            let message =
                format!("clocks that can race are pulsed together in {}", counted(self.racing, "pattern"));
            let warning =
                Diagnostic::new(Code::UnsafeOrder, message).label(place.clone(), "this detects nothing");
            warnings.push(warning.help("pulse clocks together only if neither feeds the other's flip-flops"));
        }
        if self.unchecked > 0 {
            let message = format!("this view gives X for {}", counted(self.unchecked, "expected value"));
            warnings.push(
                Diagnostic::new(Code::IgnoredColumn, message)
                    .help("they are not checked, and detect nothing"),
            );
        }
        warnings
    }
}
