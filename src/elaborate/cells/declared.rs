//! Modules that the user declares to be flip-flops.

use std::str::FromStr;

use super::sketch::Sketch;
use super::{Cell, Role};
use crate::diagnostic::{Code, Diagnostic, Error, Log, quoted, quoted_list};
use crate::netlist::Storage;
use crate::source::Span;

const ROLES: [&str; 8] = ["d", "q", "qn", "clock", "enable", "clear", "preset", "ignore"];
const CONTROLS: [&str; 4] = ["clock", "enable", "clear", "preset"];

/// Says that a Verilog module is a flip-flop, whatever is inside it.
///
/// It is parsed from `MODULE:d=D,q=Q,clock=CK`. The other roles are `qn`, `enable`, `clear`,
/// `preset` and `ignore`. A `!` before a control pin makes it active low, as in `clear=!RN`.
#[derive(Clone, Debug)]
pub struct FlipFlop {
    module: String,
    /// Each role, its pin, and whether that is active high.
    pins: Vec<(&'static str, String, bool)>,
}

impl FromStr for FlipFlop {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let refuse = |problem: String| {
            Error::from(
                Diagnostic::new(Code::BadFlipFlop, problem).help("the form is `MODULE:d=D,q=Q,clock=CK`"),
            )
        };
        let (module, list) =
            text.rsplit_once(':').ok_or_else(|| refuse("expected `:` and the module's pins".into()))?;
        let mut declared = Self { module: module.trim().to_owned(), pins: Vec::new() };
        for entry in list.split(',') {
            let (role, pin) = entry.split_once('=').unwrap_or((entry, ""));
            let Some(role) = ROLES.into_iter().find(|known| known.eq_ignore_ascii_case(role.trim())) else {
                return Err(refuse(format!("{} is not one of {}", quoted(role), quoted_list(ROLES, "and"))));
            };
            let name = pin.trim().trim_start_matches(['!', '~']);
            let is_active_high = name.len() == pin.trim().len();
            if name.is_empty() || !(is_active_high || CONTROLS.contains(&role)) {
                return Err(refuse(format!("expected a pin's name after `{role}=`")));
            }
            if declared.pins.iter().any(|(other, pin, _)| pin == name || (*other == role && role != "ignore"))
            {
                return Err(refuse(format!("{} repeats a role or a pin", quoted(entry))));
            }
            declared.pins.push((role, name.to_owned(), is_active_high));
        }
        if declared.pin("d").is_none() || declared.pin("q").or(declared.pin("qn")).is_none() {
            return Err(refuse("a flip-flop needs `d`, and `q` or `qn`".into()));
        }
        Ok(declared)
    }
}

impl FlipFlop {
    pub(super) fn module(&self) -> &str {
        &self.module
    }

    fn pin(&self, wanted: &str) -> Option<(&str, bool)> {
        self.pins.iter().find(|(role, ..)| *role == wanted).map(|(_, pin, is_high)| (pin.as_str(), *is_high))
    }

    /// `ports` are the module's, if it is defined. Returns `None` after an error.
    pub(super) fn cell(&self, used: Span, ports: Option<&[&str]>, log: &mut Log) -> Option<Cell> {
        if let Some(ports) = ports
            && let Some((_, pin, _)) = self.pins.iter().find(|(_, pin, _)| !ports.contains(&pin.as_str()))
        {
            let message = format!(
                "`--flip-flop` names pin {}, which {} does not have",
                quoted(pin),
                quoted(&self.module)
            );
            let help = format!("its pins are {}", quoted_list(ports, "and"));
            log.report(Code::BadFlipFlop, used, message).label("first used here").help(help);
            return None;
        }
        let mut sketch = Sketch::default();
        let data = sketch.pin(self.pin("d")?.0);
        let [clock, enable, clear, preset] =
            CONTROLS.map(|role| self.pin(role).map(|(pin, is_high)| sketch.control(pin, is_high)));
        let next_state = enable.map_or(data, |enable| sketch.enabled(enable, data));
        let state = sketch.state();
        let outputs = [("q", state), ("qn", sketch.logic.not(state))];
        let outputs =
            outputs.into_iter().filter_map(|(role, term)| Some((self.pin(role)?.0.to_owned(), term)));
        let logic = sketch.finish(
            &self.module,
            outputs.collect(),
            Some(Storage { clock, clear, preset, ..Storage::new(next_state) }),
        );
        let ignored = self.pins.iter().filter(|(role, ..)| *role == "ignore");
        let cell =
            Cell::of_logic(logic, ignored.map(|(_, pin, _)| (pin.clone(), Role::Ignored)).collect(), None);
        Some(match ports {
            Some(ports) => cell.ordered_as(ports, Role::Undeclared),
            None => cell,
        })
    }
}
