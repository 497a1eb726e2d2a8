//! Collects the diagnostics of one compilation, each once and only so many.

use rustc_hash::FxHashSet;

use super::code::{Code, Severity};
use super::message::{Diagnostic, Error};
use super::suggestion::{is_slip_for, nearest};
use super::wording::{counted, quoted};
use crate::limits;
use crate::source::{Sources, Span};

/// No more names than this are searched for a near match, which bounds the time for one error.
const MOST_CANDIDATES: usize = 100_000;

#[derive(Debug, Default)]
pub(crate) struct Log {
    pub(crate) sources: Sources,
    kept: Vec<(Span, Diagnostic)>,
    /// A module is elaborated once for each instance, but its mistakes are made once.
    seen: FxHashSet<(Code, Span)>,
    errors: usize,
    warnings: usize,
}

/// A diagnostic being filled in. For a repeat, or past the cap, it does nothing.
pub(crate) struct Entry<'a> {
    sources: &'a Sources,
    diagnostic: Option<&'a mut Diagnostic>,
}

/// A moment in the life of a [`Log`].
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

impl Log {
    pub(crate) fn report(&mut self, code: Code, span: Span, message: impl Into<String>) -> Entry<'_> {
        let is_kept = self.seen.insert((code, span)) && self.count(code);
        if is_kept {
            self.kept.push((span, Diagnostic::new(code, message).label(self.sources.place(span), "here")));
        }
        let diagnostic = self.kept.last_mut().filter(|_| is_kept).map(|(_, diagnostic)| diagnostic);
        Entry { sources: &self.sources, diagnostic }
    }

    /// Adds a diagnostic that has no span. It is shown after those that have one.
    pub(crate) fn push(&mut self, diagnostic: Diagnostic) {
        if self.count(diagnostic.code) {
            self.kept.push((Span::new(u32::MAX, u32::MAX), diagnostic));
        }
    }

    /// Counts one more, and says whether there is room for it.
    fn count(&mut self, code: Code) -> bool {
        let (count, most) = match code.severity() {
            Severity::Error => (&mut self.errors, limits::ERRORS),
            Severity::Warning => (&mut self.warnings, limits::WARNINGS),
        };
        *count += 1;
        *count <= most
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark(self.kept.len())
    }

    /// The help of each diagnostic with one of `codes` that came after `mark`, to add to.
    pub(crate) fn helps_since(&mut self, mark: Mark, codes: &[Code]) -> impl Iterator<Item = &mut String> {
        let later = self.kept[mark.0..].iter_mut().filter(|(_, each)| codes.contains(&each.code));
        later.map(|(_, each)| each.help.get_or_insert_default())
    }

    pub(crate) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether further errors would go unseen, so that looking for them is a waste.
    pub(crate) fn is_full(&self) -> bool {
        self.errors > limits::ERRORS
    }

    /// Everything that was kept, in source order.
    pub(crate) fn take(&mut self) -> Vec<Diagnostic> {
        self.kept.sort_by_key(|(span, _)| span.start);
        let mut all: Vec<Diagnostic> = self.kept.drain(..).map(|(_, diagnostic)| diagnostic).collect();
        if self.warnings > limits::WARNINGS {
            let hidden = counted(self.warnings - limits::WARNINGS, "more warning");
            all.push(Diagnostic::new(Code::MoreWarnings, format!("{hidden} not shown")));
        }
        if self.is_full() {
            let message = format!("there are more errors; only {} are shown", limits::ERRORS);
            all.push(Diagnostic::new(Code::MoreErrors, message));
        }
        all
    }

    pub(crate) fn into_error(mut self) -> Error {
        Error::new(self.take())
    }
}

impl Entry<'_> {
    /// What to say at the diagnostic's own place.
    pub(crate) fn label(mut self, message: impl Into<String>) -> Self {
        if let Some(diagnostic) = &mut self.diagnostic {
            diagnostic.labels[0].1 = message.into();
        }
        self
    }

    /// Points at another place that is involved.
    pub(crate) fn also(mut self, span: Span, message: impl Into<String>) -> Self {
        if let Some(diagnostic) = &mut self.diagnostic {
            diagnostic.labels.push((self.sources.place(span), message.into()));
        }
        self
    }

    /// Says how to fix it. The first help given stays.
    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        if let Some(diagnostic) = &mut self.diagnostic {
            diagnostic.help.get_or_insert_with(|| help.into());
        }
        self
    }

    /// Offers a gate or cell as the help, but never one that may have another function.
    pub(crate) fn suggest_gate<S: AsRef<str>>(
        self,
        wanted: &str,
        gates: impl IntoIterator<Item = S>,
    ) -> Self {
        let slips = gates.into_iter().take(MOST_CANDIDATES).filter(|gate| is_slip_for(wanted, gate.as_ref()));
        // The shortest and first, so that the order of a hash map does not show.
        match slips.map(|gate| (gate.as_ref().len(), quoted(gate.as_ref()))).min() {
            Some((_, gate)) => self.help(format!("did you mean {gate}?")),
            None => self,
        }
    }

    /// Adds another way to fix it, after the help that has been given.
    pub(crate) fn more_help(mut self, more: &str) -> Self {
        if let Some(help) = self.diagnostic.as_mut().and_then(|diagnostic| diagnostic.help.as_mut()) {
            help.push_str(if help.ends_with('?') { " If not, " } else { "; " });
            help.push_str(more);
        }
        self
    }

    /// Offers the nearest candidate as the help, if one is near.
    pub(crate) fn suggest<S: AsRef<str>>(
        self,
        wanted: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Self {
        if self.diagnostic.is_none() {
            return self;
        }
        // A short name is near every other, so the two must at least share a character.
        let letters = wanted.to_lowercase();
        let is_related = |other: &S| {
            letters.len() > 2 || other.as_ref().to_lowercase().contains(|each| letters.contains(each))
        };
        match nearest(wanted, candidates.into_iter().take(MOST_CANDIDATES).filter(is_related), 1).first() {
            Some(near) => self.help(format!("did you mean {}?", quoted(near.as_ref()))),
            None => self,
        }
    }
}
