//! The text of one module, and the changes that are made to it.

use super::uneditable::Uneditable;
use crate::source::{Sources, Span, Text};
use crate::syntax::verilog::token_spans;
use crate::syntax::verilog::tree::Module;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Declared {
    Wire,
    Input,
    Output,
}

pub(super) struct ModuleText<'f> {
    module: &'f Module,
    sources: &'f Sources,
    /// From the keyword `module` to the end of `endmodule`.
    pub(super) span: Span,
    /// The tokens after the module's name, to the semicolon.
    header: Vec<Span>,
    /// The tokens after that, to `endmodule`.
    pub(super) body: Vec<Span>,
    /// The new nets.
    pub(super) declarations: Vec<(Declared, String)>,
    /// New statements, each with its line end.
    pub(super) statements: String,
    replacements: Vec<(Span, String)>,
    /// Replacements of names, which hold in copied text too, and give way to the others.
    pub(super) renamings: Vec<(Span, String)>,
}

impl<'f> ModuleText<'f> {
    pub(super) fn of(module: &'f Module, sources: &'f Sources) -> Result<Self, Uneditable> {
        let place = sources.place(module.name.span);
        let base = module.name.span.start - place.range.start as u32;
        let rest = Text { text: &place.source.text()[place.range.end..], base: module.name.span.end };
        let mut tokens = token_spans(rest);
        let mut through = |last: &str| {
            let mut taken = Vec::new();
            for token in tokens.by_ref() {
                taken.push(token);
                if rest.get(token) == last {
                    return Some(taken);
                }
            }
            None
        };
        let start = place.source.text()[..place.range.start].rfind("module");
        let (Some(start), Some(header), Some(body)) = (start, through(";"), through("endmodule")) else {
            return Err(Uneditable("modules that come from macros"));
        };
        Ok(Self {
            module,
            sources,
            span: Span::new(base + start as u32, body[body.len() - 1].end),
            header,
            body,
            declarations: Vec::new(),
            statements: String::new(),
            replacements: Vec::new(),
            renamings: Vec::new(),
        })
    }

    pub(super) fn replace(&mut self, span: Span, text: String) -> Result<(), Uneditable> {
        if span.start < self.span.start || span.end > self.span.end {
            return Err(Uneditable("instances that come from macros or included files"));
        }
        self.replacements.push((span, text));
        Ok(())
    }

    /// An expression of this module, to be used elsewhere in it.
    pub(super) fn copy(&self, span: Span) -> String {
        let inside =
            self.renamings.iter().filter(|(name, _)| span.start <= name.start && name.end <= span.end);
        let mut text = spliced(self.sources, span, inside);
        // An escaped name ends at a space.
        if text.rsplit(char::is_whitespace).next().is_some_and(|last| last.contains('\\')) {
            text.push(' ');
        }
        text
    }

    /// The new text, under another `name` if one is given.
    pub(super) fn finish(mut self, name: Option<String>) -> String {
        self.replacements.extend(name.map(|name| (self.module.name.span, name)));
        let declarations = self.declare_ports();
        let [after_header, end] =
            [self.header[self.header.len() - 1].end, self.body[self.body.len() - 1].start];
        let statements = std::mem::take(&mut self.statements);
        self.replacements
            .push((Span::new(after_header, after_header), format!("\n{}", declarations.trim_end())));
        self.replacements.push((Span::new(end, end), statements));
        let mut all: Vec<_> = self.replacements.iter().chain(&self.renamings).collect();
        all.sort_by_key(|(span, _)| span.start);
        spliced(self.sources, self.span, all.into_iter())
    }

    /// Adds the new ports to the header, and returns the declarations that follow it.
    fn declare_ports(&mut self) -> String {
        let words: Vec<&str> = self.header.iter().map(|&token| self.sources.text(token)).collect();
        let has_directions = words.iter().any(|word| matches!(*word, "input" | "output" | "inout"));
        let net_type = if self.module.has_implicit_wires { "" } else { " wire" };
        let mut declarations = String::new();
        let mut ports = Vec::new();
        for (kind, name) in &self.declarations {
            let declaration = match kind {
                Declared::Wire => format!("wire {name}"),
                Declared::Input => format!("input{net_type} {name}"),
                Declared::Output => format!("output{net_type} {name}"),
            };
            if *kind != Declared::Wire && has_directions {
                ports.push(declaration);
                continue;
            }
            ports.extend((*kind != Declared::Wire).then(|| name.clone()));
            put!(declarations, " {declaration};");
        }
        let list = ports.join(",\n    ");
        let (before, text) = match words[..] {
            _ if ports.is_empty() => return declarations,
            [.., ",", ")", ";"] | [.., "(", ")", ";"] => (2, list),
            [.., ")", ";"] if !self.module.ports.is_empty() => (2, format!(",\n    {list}")),
            _ => (1, format!(" ({list})")),
        };
        let at = self.header[self.header.len() - before].start;
        self.replacements.push((Span::new(at, at), text));
        declarations
    }
}

/// The text at `span`, with `replacements`, which are in order. One inside another is passed over.
fn spliced<'r>(
    sources: &Sources,
    span: Span,
    replacements: impl Iterator<Item = &'r (Span, String)>,
) -> String {
    let mut text = String::new();
    let mut done = span.start;
    for (old, new) in replacements {
        if old.start >= done {
            text.extend([sources.text(Span::new(done, old.start)), new]);
            done = old.end;
        }
    }
    text + sources.text(Span::new(done, span.end))
}
