//! Everything that comes before the patterns: all of a procedure file.

use std::io::{self, Write};

use super::layout::{Group, Layout};
use super::periods::{Periods, Timed, write_table};
use crate::text::percent_encoded;

pub(super) const SLOW_TABLE: &str = "_default_WFT_";
const AT_SPEED_TABLE: &str = "_allclock_launch_capture_WFT_";

// Other tools know these procedures by their names.
pub(super) const SETUP: &str = "test_setup";
pub(super) const LOAD: &str = "load_unload";
pub(super) const SLOW_CAPTURE: &str = "multiclock_capture";
pub(super) const LAUNCH: &str = "allclock_launch";
pub(super) const CAPTURE: &str = "allclock_capture";
pub(super) const SETTLE: &str = "settle";

/// The cells of a chain from its input on, for the tools that name a failing cell.
#[derive(Clone, Debug, Default)]
pub(crate) struct ChainCells {
    /// Each with whether the chain inverts just before it.
    pub(crate) cells: Vec<(String, bool)>,
    /// Whether it inverts after the last cell.
    pub(crate) inverts_at_end: bool,
}

fn string(name: &str) -> String {
    format!("\"{}\"", percent_encoded(name, |character| "\"'{}".contains(character)))
}

impl Layout<'_> {
    /// The pins, their timing and the chains.
    pub(super) fn write_head(
        &self,
        out: &mut dyn Write,
        cells: &[ChainCells],
        periods: Periods,
    ) -> io::Result<()> {
        writeln!(out, "STIL 1.0 {{ Design 2005; }}\n")?;
        writeln!(out, "Header {{\n  Title {};\n  Source \"stuckat\";\n}}\n", string(self.design.name()))?;
        self.write_signals(out)?;
        self.write_timing(out, periods)?;
        self.write_chains(out, cells)
    }

    /// `free` is the character of an input that may be anything while shifting.
    pub(super) fn write_routines(&self, out: &mut dyn Write, periods: Periods, free: char) -> io::Result<()> {
        // The load comes last, so that a procedure file cannot be cut short and still be read.
        let rest = self.resting_vector(free);
        writeln!(
            out,
            "MacroDefs {{\n  \"{SETUP}\" {{\n    W \"{SLOW_TABLE}\";\n    V {{ {rest}}}\n  }}\n}}\n"
        )?;
        writeln!(out, "Procedures {{")?;
        self.write_capture(out, SLOW_CAPTURE, SLOW_TABLE, &rest)?;
        if periods.at_speed.is_some() {
            self.write_capture(out, SETTLE, SLOW_TABLE, &rest)?;
            self.write_capture(out, LAUNCH, AT_SPEED_TABLE, &rest)?;
            self.write_capture(out, CAPTURE, AT_SPEED_TABLE, &rest)?;
        }
        let clocks = self.protocol.clocks.iter().filter(|clock| clock.shifts);
        let mut shift: String = clocks.map(|clock| format!("{}=P; ", self.input_name(clock.pin))).collect();
        shift += &parameters([&self.scan_ins, &self.scan_outs]);
        writeln!(out, "  \"{LOAD}\" {{\n    W \"{SLOW_TABLE}\";\n    V {{ {rest}}}")?;
        writeln!(out, "    Shift {{\n      V {{ {shift}}}\n    }}\n  }}\n}}")
    }

    fn write_signals(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut endings = vec![";"; self.pins.len()];
        let ends = [(&self.scan_ins, " { ScanIn; }"), (&self.scan_outs, " { ScanOut; }")];
        for (group, ending) in ends {
            for &pin in &group.pins {
                endings[pin] = ending;
            }
        }
        writeln!(out, "Signals {{")?;
        for ((pin, name), ending) in self.pins.iter().zip(&self.names).zip(endings) {
            let direction = match (pin.input, pin.output) {
                (Some(_), Some(_)) => "InOut",
                (Some(_), None) => "In",
                (None, _) => "Out",
            };
            writeln!(out, "  {name} {direction}{ending}")?;
        }
        writeln!(out, "}}\n\nSignalGroups {{")?;
        for (group, ending) in self.pin_groups().map(|group| (group, ";")).into_iter().chain(ends) {
            let Some(name) = group.name() else { continue };
            let names: Vec<&str> = group.pins.iter().map(|&pin| self.names[pin].as_str()).collect();
            let lines: Vec<String> = names.chunks(6).map(|line| line.join(" + ")).collect();
            writeln!(out, "  {name} = '{}'{ending}", lines.join(" +\n    "))?;
        }
        writeln!(out, "}}\n")
    }

    fn write_timing(&self, out: &mut dyn Write, periods: Periods) -> io::Result<()> {
        let timed = Timed {
            inputs: self.inputs.name(),
            outputs: self.outputs.name(),
            inouts: self.inouts.name(),
            clocks: self
                .protocol
                .clocks
                .iter()
                .map(|clock| (self.input_name(clock.pin), clock.off))
                .collect(),
        };
        writeln!(out, "Timing {{")?;
        write_table(out, SLOW_TABLE, periods.slow, &timed)?;
        if let Some(period) = periods.at_speed {
            write_table(out, AT_SPEED_TABLE, period, &timed)?;
        }
        writeln!(out, "}}\n")
    }

    fn write_chains(&self, out: &mut dyn Write, cells: &[ChainCells]) -> io::Result<()> {
        let shift_clocks = self.protocol.clocks.iter().filter(|clock| clock.shifts);
        let shift_clocks: Vec<&str> = shift_clocks.map(|clock| self.input_name(clock.pin)).collect();
        writeln!(out, "ScanStructures {{")?;
        for (index, chain) in self.protocol.chains.iter().enumerate() {
            writeln!(out, "  ScanChain {} {{", string(&chain.name))?;
            if let Some(length) = chain.length {
                writeln!(out, "    ScanLength {length};")?;
            }
            writeln!(out, "    ScanIn {};", self.names[self.scan_ins.pins[index]])?;
            writeln!(out, "    ScanOut {};", self.names[self.scan_outs.pins[index]])?;
            if let Some(ChainCells { cells, inverts_at_end }) = cells.get(index) {
                let inverts = cells.iter().fold(*inverts_at_end, |parity, (_, inverts)| parity ^ inverts);
                write!(out, "    ScanInversion {};\n    ScanCells", u8::from(inverts))?;
                for (position, (name, inverts)) in cells.iter().enumerate() {
                    let gap = if position % 6 == 0 { "\n      " } else { " " };
                    write!(out, "{gap}{}{}", if *inverts { "! " } else { "" }, string(name))?;
                }
                writeln!(out, "{};", if *inverts_at_end { " !" } else { "" })?;
            }
            if let [clock] = shift_clocks[..] {
                writeln!(out, "    ScanMasterClock {clock};")?;
            }
            writeln!(out, "  }}")?;
        }
        writeln!(out, "}}\n")
    }

    fn write_capture(&self, out: &mut dyn Write, name: &str, table: &str, rest: &str) -> io::Result<()> {
        writeln!(out, "  \"{name}\" {{\n    W \"{table}\";\n    C {{ {rest}}}")?;
        let fix = |&(pin, value)| format!("{}={}; ", self.input_name(pin), u8::from(value));
        if !self.protocol.held.is_empty() {
            writeln!(out, "    F {{ {}}}", self.protocol.held.iter().map(fix).collect::<String>())?;
        }
        writeln!(out, "    V {{ {}}}\n  }}", parameters(self.pin_groups()))
    }
}

fn parameters<const COUNT: usize>(groups: [&Group; COUNT]) -> String {
    let parameter = |group: &Group| Some(format!("{}=\\r{} #; ", group.name()?, group.pins.len()));
    groups.into_iter().filter_map(parameter).collect()
}
