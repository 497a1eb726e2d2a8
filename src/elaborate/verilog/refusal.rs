//! The errors for Verilog that is right, but is not a netlist of gates and flip-flops.

use super::body::Body;
use super::{Failed, Outcome};
use crate::diagnostic::{Code, quoted};
use crate::elaborate::cells::TRI_STATE_HELP;
use crate::source::Span;
use crate::syntax::verilog::tree::{Direction, Item, Master, ModuleState};

const CLOCK_NAMES: [&str; 6] = ["c", "ck", "clk", "clock", "cp", "phi"];

impl Body<'_, '_> {
    /// Refuses a module that cannot be used at all. `used` is the instance that asks for it.
    pub(super) fn check_structural(&mut self, used: Option<Span>) -> Outcome {
        let (module, name) = (self.module, quoted(self.name(self.module.name.symbol)));
        let option = used.and_then(|_| self.flip_flop_option());
        let switch = || {
            module.items.iter().find_map(|item| match item {
                Item::Instance(instance) if matches!(instance.master, Master::Switch) => {
                    Some(instance.master_span)
                }
                _ => None,
            })
        };
        let has_output =
            || module.declarations.iter().any(|each| each.net_type.direction == Some(Direction::Output));
        let library = "give the Verilog of its gates, or its library as `--liberty FILE`".to_owned();
        let (code, span, message, label, help) = match module.state {
            ModuleState::Broken => return Err(Failed),
            ModuleState::Behavioural(word) => {
                let message = format!("module {name} is behavioural code, not a netlist");
                (Code::Behavioural, word, message, "this needs synthesis", self.synthesis_help())
            }
            ModuleState::Primitive => {
                let message = format!("{name} is a user-defined primitive, whose table is not read");
                (Code::BlackBox, module.name.span, message, "defined here", library)
            }
            _ if used.is_some() && module.is_empty() && has_output() => (
                Code::BlackBox,
                module.name.span,
                format!("module {name} is a black box"),
                "it has ports, but no logic",
                library,
            ),
            _ => {
                let Some(span) = option.as_ref().and_then(|_| switch()) else { return Ok(()) };
                let message = format!("module {name} is built from switches, which have no stuck-at model");
                (Code::TriState, span, message, "a switch, not a gate", TRI_STATE_HELP.to_owned())
            }
        };
        let mut entry = self.report(code, span, message).label(label);
        if let Some(used) = used {
            entry = entry.also(used, "the module is used here");
        }
        entry.help(
            option.map_or(help, |option| format!("if it is a flip-flop, say so with `--flip-flop {option}`")),
        );
        Err(Failed)
    }

    /// The declaration for a module whose ports look like those of a plain flip-flop.
    fn flip_flop_option(&self) -> Option<String> {
        let ports = |direction| {
            let all =
                self.module.declarations.iter().filter(|each| each.net_type.direction == Some(direction));
            all.map(|each| each.net_type.bounds.is_none().then(|| self.name(each.name.symbol)))
                .collect::<Option<Vec<_>>>()
        };
        if self.module.ports.len() > 4 {
            return None;
        }
        let is_clock = |name: &&str| CLOCK_NAMES.iter().any(|clock| clock.eq_ignore_ascii_case(name));
        let (clocks, data): (Vec<&str>, Vec<&str>) = ports(Direction::Input)?.into_iter().partition(is_clock);
        let outputs = match ports(Direction::Output)?[..] {
            [q] => format!("q={q}"),
            [q, inverse] => format!("q={q},qn={inverse}"),
            _ => return None,
        };
        let ([clock], [d]) = (&clocks[..], &data[..]) else { return None };
        Some(format!("{}:d={d},{outputs},clock={clock}", self.name(self.module.name.symbol)))
    }

    fn synthesis_help(&self) -> String {
        let files =
            self.shared.sources.iter().map(|source| source.path().map_or("design.v", |_| source.name()));
        let files = files.collect::<Vec<_>>().join(" ");
        format!(
            "synthesize it first: yosys -p \"read_verilog -sv {files}; synth -auto-top; write_verilog netlist.v\""
        )
    }

    pub(super) fn report_behavioural(&mut self, span: Span, message: String, label: &str) -> Failed {
        // One command mends them all.
        if !std::mem::replace(&mut self.shared.needs_synthesis, true) {
            let help = self.synthesis_help();
            self.report(Code::Behavioural, span, message).label(label).help(help);
        }
        Failed
    }

    pub(super) fn refuse_switch(&mut self, span: Span) -> Failed {
        let message =
            format!("{} can leave its output undriven, which has no stuck-at model", self.quote(span));
        self.report(Code::TriState, span, message).label("a tri-state gate or a switch").help(TRI_STATE_HELP);
        Failed
    }
}
