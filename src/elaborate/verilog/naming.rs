//! The names of bits and instances, taken from the source.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::template::{Bit, Label, Spelling, Template, WireId};
use crate::netlist::Written;
use crate::source::Sources;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// As reports show it: `a.b[3]`.
    Shown,
    /// As Verilog refers to it: `\a.b [3]`.
    Reference,
}

pub(super) fn unescaped(spelling: &str) -> &str {
    spelling.strip_prefix('\\').unwrap_or(spelling)
}

pub(super) fn label(label: Label, sources: &Sources, style: Style, text: &mut String) {
    if style == Style::Reference {
        return Written { span: label.span, index: label.index, ..Written::default() }.spell(sources, text);
    }
    text.push_str(unescaped(sources.text(label.span)));
    if let Some(index) = label.index {
        let _ = write!(text, "[{index}]");
    }
}

pub(super) fn bit(
    template: &Template,
    id: WireId,
    bit: Bit,
    sources: &Sources,
    style: Style,
    text: &mut String,
) {
    let wire = template.wire(id);
    match template.unnamed.get(&id) {
        None => {
            label(Label { span: wire.span, index: wire.index_of(bit) }, sources, style, text);
            if wire.spelling == Spelling::Shadowed && style == Style::Shown {
                text.push_str(".inner");
            }
        }
        Some((instance, pin)) if instance.is_named() => {
            label(*instance, sources, style, text);
            let _ = if style == Style::Shown { write!(text, ".{pin}") } else { write!(text, ".\\{pin} ") };
        }
        Some(_) => drop(write!(text, "net.{}", id.index())),
    }
}

/// Keeps names apart. Only an escaped name can be the same as another, as `\a[0] ` and `a[0]` are.
pub(super) struct Taken(Option<FxHashSet<Box<str>>>);

impl Taken {
    pub(super) fn new(has_lookalikes: bool) -> Self {
        Self(has_lookalikes.then(FxHashSet::default))
    }

    /// Whether a name may have to change.
    pub(super) fn is_needed(&self) -> bool {
        self.0.is_some()
    }

    pub(super) fn claim(&mut self, name: &mut String) {
        let Some(taken) = self.0.as_mut().filter(|_| name.bytes().any(|byte| b".['".contains(&byte))) else {
            return;
        };
        while !taken.insert(name.as_str().into()) {
            let _ = write!(name, ".{}", taken.len());
        }
    }
}
