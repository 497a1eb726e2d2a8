//! The names of bits and instances, taken from the source.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::template::{Bit, Label, Template, WireId};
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
    let spelling = sources.text(label.span);
    text.push_str(if style == Style::Shown { unescaped(spelling) } else { spelling });
    if style == Style::Reference && spelling.starts_with('\\') {
        text.push(' ');
    }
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
    match template.made.get(&id) {
        None => label(Label { span: wire.span, index: wire.index_of(bit) }, sources, style, text),
        Some((instance, pin)) if instance.span != Default::default() => {
            label(*instance, sources, style, text);
            let _ = if style == Style::Shown { write!(text, ".{pin}") } else { write!(text, ".\\{pin} ") };
        }
        Some(_) => drop(write!(text, "net.{}", id.index())),
    }
}

/// Keeps names apart. Only an escaped name can be the same as another, as `\a[0] ` and `a[0]` are.
#[derive(Default)]
pub(super) struct Taken(FxHashSet<Box<str>>);

impl Taken {
    pub(super) fn claim(&mut self, name: &mut String) {
        if !name.bytes().any(|byte| b".['".contains(&byte)) {
            return;
        }
        while !self.0.insert(name.as_str().into()) {
            let _ = write!(name, ".{}", self.0.len());
        }
    }
}
