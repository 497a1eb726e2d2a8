//! Reads one fault in any spelling, and explains a name that is none.

use std::sync::Arc;

use super::name::Named;
use super::{Fault, FaultModel};
use crate::diagnostic::{Code, Diagnostic, Error, nearest, quoted, quoted_list};
use crate::netlist::{ElementKind, NetId};
use crate::source::{Place, Source};
use crate::view::Model;

/// The words that may stand between a line and its value.
const STUCK_AT: [&str; 10] =
    ["stuck-at", "stuck at", "stuck_at", "stuckat", "stuck", "s-a", "s_a", "s.a.", "sa", "s"];
const SLOW_TO: [&str; 4] = ["slow-to", "slow to", "slow_to", "slow"];

/// How a fault's name may end, with its model and the value that the line keeps.
const ENDINGS: [(&str, Model, bool); 8] = [
    ("0", Model::StuckAt, false),
    ("1", Model::StuckAt, true),
    ("zero", Model::StuckAt, false),
    ("one", Model::StuckAt, true),
    ("rise", Model::Transition, false),
    ("fall", Model::Transition, true),
    ("str", Model::Transition, false),
    ("stf", Model::Transition, true),
];

fn is_joint(character: char) -> bool {
    character.is_whitespace() || "/:-_@=,;\">".contains(character)
}

/// What is left of `text` if it ends in `word`, in any letter case.
fn before<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    let (start, end) = text.split_at_checked(text.len().checked_sub(word.len())?)?;
    end.eq_ignore_ascii_case(word).then_some(start)
}

/// A text that is spelled like a fault, whether or not the circuit has its line.
pub(super) struct Reading<'t> {
    /// Each way to read the text before the value as a line's name, longest first. There are
    /// several because `a_s 0` may be on a net `a_s`, and otherwise is on `a`.
    names: Vec<&'t str>,
    model: Model,
    value: bool,
}

impl<'t> Reading<'t> {
    pub(super) fn of(text: &'t str) -> Option<Self> {
        let (head, model, value) =
            ENDINGS.iter().find_map(|&(ending, model, value)| Some((before(text, ending)?, model, value)))?;
        let bare = head.trim_end_matches(is_joint);
        let words = if model == Model::StuckAt { &STUCK_AT[..] } else { &SLOW_TO };
        let before_word =
            words.iter().find_map(|word| before(bare, word).filter(|rest| rest.ends_with(is_joint)));
        // `n_1` and `n-1` are names, never `n` stuck at 1.
        let before_value = (model == Model::Transition || !head.ends_with(['_', '-'])).then_some(head);
        let mut names = Vec::new();
        for mut rest in before_value.into_iter().chain(before_word) {
            while let Some(shorter) = rest.strip_suffix(is_joint).filter(|_| names.len() < 64) {
                rest = shorter;
                names.extend(
                    Some(rest).filter(|name| !name.is_empty() && !name.ends_with(char::is_whitespace)),
                );
            }
        }
        (!names.is_empty()).then_some(Self { names, model, value })
    }
}

impl FaultModel<'_> {
    /// Finds a fault by its name: `11/0`, `11->16/1`, `11 s-a-0`, `11_fan0 SA1`, `u7/A 0` and the like.
    /// Transition faults are `11/rise`, `11 stf` or `11 slow-to-rise`.
    ///
    /// # Errors
    ///
    /// If the text is not a line and a value, or the circuit has no such line. The error gives
    /// the nearest names.
    pub fn find_fault(&self, name: &str) -> Result<Fault, Error> {
        let name = name.trim();
        self.read_fault(name).ok_or_else(|| {
            let source = Arc::new(Source::new("fault", name));
            self.explain_fault(source.place(0..source.text().len())).into()
        })
    }

    pub(super) fn read_fault(&self, text: &str) -> Option<Fault> {
        let reading = Reading::of(text).filter(|reading| reading.model == self.view().model())?;
        match reading.names.iter().find_map(|name| self.look_up(name))? {
            Named::Line(line) => Some(Fault::new(self.find_line(line)?, reading.value)),
            Named::ControlPin => None,
        }
    }

    /// A line and then both its values, as in `11 /0 /1` or `11 sa0, sa1`. A bare digit is not
    /// taken for the second, since it may as well be a net or a column of something else.
    pub(super) fn read_both_faults(&self, text: &str) -> Option<[Fault; 2]> {
        let reading = Reading::of(text).filter(|reading| reading.model == self.view().model())?;
        reading.names.iter().find_map(|start| {
            let first = self.read_fault(start).filter(|first| first.stuck_at() != reading.value)?;
            let is_bare = text[start.len()..].trim_start_matches([' ', '\t', ',', ';', '"']).len() == 1;
            (!is_bare).then(|| [first, Fault::new(first.line(), reading.value)])
        })
    }

    /// Why the text at `place` is no fault.
    pub(super) fn explain_fault(&self, place: Place) -> Diagnostic {
        let source = Arc::clone(&place.source);
        let text = &source.text()[place.range.clone()];
        let (low, high) = match self.view().model() {
            Model::StuckAt => ("0", "1"),
            Model::Transition => ("rise", "fall"),
        };
        let Some(Reading { names, model, .. }) = Reading::of(text).filter(|_| self.look_up(text).is_none())
        else {
            let line = self.look_up(text).map(|_| text).or_else(|| {
                let (line, _) = text.rsplit_once(['/', ' '])?;
                self.look_up(line).map(|_| line)
            });
            let help = match line {
                Some(line) => format!("write `{line}/{low}` or `{line}/{high}`"),
                None => format!("a fault is a line and a value, such as `a/{low}` or `a->b/{high}`"),
            };
            return Diagnostic::new(Code::MalformedFault, format!("{} is not a fault", quoted(text)))
                .label(place, format!("this does not end in a value, {low} or {high}"))
                .help(help);
        };
        if model != self.view().model() {
            let (kind, help) = match model {
                Model::StuckAt => ("stuck-at", "write `/rise` or `/fall`, or leave out `--model transition`"),
                Model::Transition => ("transition", "add `--model transition`"),
            };
            return Diagnostic::new(Code::OtherModel, format!("{} is a {kind} fault", quoted(text)))
                .label(place, format!("expected `/{low}` or `/{high}`"))
                .help(help);
        }
        let name = names.iter().find(|name| self.look_up(name).is_some()).unwrap_or(&names[names.len() - 1]);
        self.explain_line(source.place_of(name))
    }

    /// Why the line that is named at `place` has no faults.
    pub(super) fn explain_line(&self, place: Place) -> Diagnostic {
        let source = Arc::clone(&place.source);
        let name = &source.text()[place.range.clone()];
        if self.look_up(name).is_some() {
            return Diagnostic::new(
                Code::UnmodelledFault,
                format!("`{name}` has no faults in the scan model"),
            )
            .label(place, "this feeds only clock, set or clear pins")
            .help("`stuckat faults` lists the faults, and the unmodelled lines apart");
        }
        Diagnostic::new(Code::UnknownFault, format!("the circuit has no line {}", quoted(name)))
            .label(place, "no net, branch or pin has this name")
            .help(self.suggest_line(name))
    }

    fn suggest_line(&self, name: &str) -> String {
        let design = self.netlist().design();
        let stem_name = name.split("->").next().unwrap_or(name);
        let numbered = || self.split_branch_number(name).map(|(net, _)| net);
        if let Some(net) = self.net_named(stem_name).or_else(numbered) {
            return self.describe_branches(net, name);
        }
        let instance = name.rsplit_once('/').and_then(|(instance, _)| self.instance_named(instance));
        if let Some(ElementKind::Cell(cell)) = instance.map(|id| design.kind_of(id)) {
            let cell = design.cell_type(cell);
            let pins = cell.inputs.iter().chain(cell.outputs.iter().map(|(pin, _)| pin));
            return format!("the pins of this `{}` are {}", cell.name, quoted_list(pins, "and"));
        }
        let aliases = design.aliases().map(|(alias, _)| alias);
        let mut near = nearest(stem_name, design.nets().map(|net| design.net_name(net)).chain(aliases), 3);
        if let (true, Some((instance, _))) = (near.is_empty(), name.rsplit_once('/')) {
            let instances = design.element_ids().map(|id| design.element(id).name);
            near = nearest(instance, instances.filter(|name| !name.is_empty()), 3);
        }
        if near.is_empty() {
            return "`stuckat faults` lists every fault".to_owned();
        }
        format!("did you mean {}?", quoted_list(near, "or"))
    }

    fn describe_branches(&self, net: NetId, wanted: &str) -> String {
        let stem = self.netlist().design().net_name(net);
        let branches: Vec<String> = self.branches(net).map(|line| self.line_name(line)).collect();
        let near = if branches.len() > 6 { nearest(wanted, &branches, 3) } else { Vec::new() };
        match (branches.is_empty(), near.is_empty()) {
            (true, _) => format!("`{stem}` does not fan out, so its only line is `{stem}`"),
            (_, true) => format!("the branches of `{stem}` are {}", quoted_list(&branches, "and")),
            _ => format!("did you mean {}?", quoted_list(near, "or")),
        }
    }
}
