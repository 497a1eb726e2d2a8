//! What all the modules of a design share while they are compiled, and the limit on their work.

use std::sync::Arc;

use super::cone::Cones;
use super::scoped::Scoped;
use super::template::{Template, TemplateId, WireId};
use crate::diagnostic::Code;
use crate::elaborate::{Builder, CompileOptions};
use crate::limits;
use crate::source::{Source, Span};
use crate::syntax::verilog::Symbols;
use crate::syntax::verilog::tree::Tree;

/// An error has been reported, here or earlier.
#[derive(Clone, Copy)]
pub(super) struct Failed;

pub(super) type Outcome<T = ()> = Result<T, Failed>;

pub(super) struct Context<'t> {
    pub(super) tree: &'t Tree,
    pub(super) symbols: &'t Symbols,
    /// The files that were given, for the command that synthesizes them.
    pub(super) files: &'t [Arc<Source>],
    pub(super) options: &'t CompileOptions,
    pub(super) builder: Builder,
    /// Each comes after those that it instantiates.
    pub(super) templates: Vec<Template>,
    /// A wire whose declaration has an error is `None`, so that its uses get no more.
    pub(super) wire_names: Scoped<Option<WireId>>,
    /// Where each instance's name ends.
    pub(super) instance_names: Scoped<u32>,
    pub(super) cones: Cones,
    /// Bits and operations so far, which bounds the time that a small file can ask for.
    pub(super) work: usize,
    pub(super) most_parts: usize,
    /// Behavioural code has been reported.
    pub(super) needs_synthesis: bool,
}

impl<'t> Context<'t> {
    pub(super) fn new(
        tree: &'t Tree,
        symbols: &'t Symbols,
        files: &'t [Arc<Source>],
        options: &'t CompileOptions,
        builder: Builder,
    ) -> Self {
        Self {
            tree,
            symbols,
            files,
            options,
            builder,
            templates: Vec::new(),
            wire_names: Scoped::new(symbols.len()),
            instance_names: Scoped::new(symbols.len()),
            cones: Cones::default(),
            work: 0,
            most_parts: options.most_parts.unwrap_or(limits::PARTS),
            needs_synthesis: false,
        }
    }

    pub(super) fn into_results(self) -> (Builder, Vec<Template>) {
        (self.builder, self.templates)
    }

    pub(super) fn template(&self, id: TemplateId) -> &Template {
        &self.templates[id.index()]
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.work > self.most_parts || self.builder.log.is_full()
    }

    /// Reports that a limit is passed, and ends the compilation.
    pub(super) fn refuse(&mut self, span: Span, message: String) -> Failed {
        if !self.is_stopped() {
            self.builder.log.report(Code::Limit, span, message).label("the limit is passed here");
        }
        self.work = self.most_parts + 1;
        Failed
    }

    #[inline]
    pub(super) fn spend(&mut self, work: usize, span: Span) -> Outcome {
        if self.work.saturating_add(work) > self.most_parts {
            return Err(self.refuse_size(span));
        }
        self.work += work;
        Ok(())
    }

    pub(super) fn refuse_size(&mut self, span: Span) -> Failed {
        self.refuse(span, format!("the design has more than {} wires, pins and operations", self.most_parts))
    }

    pub(super) fn refuse_depth(&mut self, span: Span) -> Failed {
        self.refuse(span, format!("modules nest more than {} deep", limits::NESTING))
    }
}
