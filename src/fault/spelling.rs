//! Reads one fault in any spelling, and explains a name that is none.

use std::sync::Arc;

use super::name::Named;
use super::{Fault, FaultModel};
use crate::diagnostic::{Code, Diagnostic, Error, nearest, quoted, quoted_list};
use crate::netlist::{ElementKind, NetId};
use crate::source::{Place, Source};

/// The words that may stand between a line and its value.
const STUCK_AT: [&str; 7] = ["stuck-at", "stuck at", "stuck_at", "s-a", "s_a", "sa", "s"];

fn is_joint(character: char) -> bool {
    character.is_whitespace() || "/:-_@=,;\"".contains(character)
}

/// The stuck value, and each way to read the text before it as a line's name, longest first.
/// There are several because `a_s 0` may be on a net `a_s`, and otherwise is on `a`.
pub(super) fn readings(text: &str) -> Option<(Vec<&str>, bool)> {
    let head = text.strip_suffix(['0', '1'])?;
    let bare = head.trim_end_matches(is_joint);
    let before_word = STUCK_AT.iter().find_map(|word| {
        let (before, end) = bare.split_at_checked(bare.len().checked_sub(word.len())?)?;
        (end.eq_ignore_ascii_case(word) && before.ends_with(is_joint)).then_some(before)
    });
    // `n_1` and `n-1` are names, never `n` stuck at 1.
    let before_value = (!head.ends_with(['_', '-'])).then_some(head);
    let mut names = Vec::new();
    for mut rest in before_value.into_iter().chain(before_word) {
        while let Some(shorter) = rest.strip_suffix(is_joint).filter(|_| names.len() < 64) {
            rest = shorter;
            names.extend(Some(rest).filter(|name| !name.is_empty() && !name.ends_with(char::is_whitespace)));
        }
    }
    (!names.is_empty()).then_some((names, text.ends_with('1')))
}

impl FaultModel<'_> {
    /// Finds a fault by its name: `11/0`, `11->16/1`, `11 s-a-0`, `11_fan0 SA1`, `u7/A 0` and the like.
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
        let (names, value) = readings(text)?;
        match names.iter().find_map(|name| self.look_up(name))? {
            Named::Line(line) => Some(Fault::new(self.find_line(line)?, value)),
            Named::ControlPin => None,
        }
    }

    /// Why the text at `place` is no fault.
    pub(super) fn explain_fault(&self, place: Place) -> Diagnostic {
        let source = Arc::clone(&place.source);
        let text = &source.text()[place.range.clone()];
        let Some((names, _)) = readings(text).filter(|_| self.look_up(text).is_none()) else {
            let line = self.look_up(text).map(|_| text).or_else(|| {
                let (line, _) = text.rsplit_once(['/', ' '])?;
                self.look_up(line).map(|_| line)
            });
            let help = match line {
                Some(line) => format!("write `{line}/0` or `{line}/1`"),
                None => "a fault is a line and a value, such as `a/0`, `a->b/1` or `a s-a-0`".to_owned(),
            };
            return Diagnostic::new(Code::MalformedFault, format!("{} is not a fault", quoted(text)))
                .label(place, "this does not end in a stuck value, 0 or 1")
                .help(help);
        };
        let place_of = |name: &str| source.place(place.range.start..place.range.start + name.len());
        if let Some(name) = names.iter().find(|name| self.look_up(name).is_some()) {
            return Diagnostic::new(
                Code::UnmodelledFault,
                format!("`{name}` has no faults in the scan model"),
            )
            .label(place_of(name), "this feeds only clock, set or clear pins")
            .help("`stuckat faults` lists the faults, and the unmodelled lines apart");
        }
        let name = names[names.len() - 1];
        Diagnostic::new(Code::UnknownFault, format!("the circuit has no line {}", quoted(name)))
            .label(place_of(name), "no net, branch or pin has this name")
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
