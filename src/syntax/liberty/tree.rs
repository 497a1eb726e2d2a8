//! The tree of a Liberty file. Its keywords are matched in any letter case.

use super::token::padding;
use crate::source::{Sources, Span};

/// `kind (names) { … }`
#[derive(Debug, Default)]
pub(crate) struct Group {
    pub(crate) kind: Span,
    pub(super) names: Vec<Span>,
    /// `name : value`
    pub(super) attributes: Vec<(Span, Span)>,
    pub(super) lists: Vec<List>,
    pub(crate) groups: Vec<Group>,
}

/// `name (values)`
#[derive(Debug)]
pub(crate) struct List {
    pub(super) name: Span,
    pub(super) values: Vec<Span>,
    /// Its place among the groups beside it.
    pub(super) groups_before: usize,
}

impl Group {
    pub(crate) fn is(&self, kind: &str, sources: &Sources) -> bool {
        sources.text(self.kind).eq_ignore_ascii_case(kind)
    }

    /// The groups inside this one that are of one of `kinds`.
    pub(crate) fn inner<'a>(
        &'a self,
        kinds: &'a [&str],
        sources: &'a Sources,
    ) -> impl Iterator<Item = &'a Self> {
        self.groups.iter().filter(|group| kinds.iter().any(|kind| group.is(kind, sources)))
    }

    pub(crate) fn names(&self, sources: &Sources) -> Vec<Span> {
        self.names.iter().map(|&name| unquoted(name, sources)).collect()
    }

    /// Of two attributes with one name, the last holds.
    pub(crate) fn attribute(&self, wanted: &str, sources: &Sources) -> Option<Span> {
        let found =
            self.attributes.iter().rfind(|(name, _)| sources.text(*name).eq_ignore_ascii_case(wanted));
        found.map(|&(_, value)| unquoted(value, sources))
    }

    /// An attribute whose value is a keyword, in lower case.
    pub(crate) fn keyword(&self, wanted: &str, sources: &Sources) -> Option<String> {
        self.attribute(wanted, sources).map(|value| sources.text(value).to_ascii_lowercase())
    }

    pub(crate) fn list(&self, wanted: &str, sources: &Sources) -> Vec<Span> {
        let lists = self.lists.iter().filter(|list| sources.text(list.name).eq_ignore_ascii_case(wanted));
        lists.flat_map(|list| &list.values).map(|&value| unquoted(value, sources)).collect()
    }
}

pub(super) fn unquoted(span: Span, sources: &Sources) -> Span {
    const PADDING: [char; 5] = [' ', '\t', '\n', '\\', '"'];
    let text = sources.text(span);
    let rest = text[padding(text.as_bytes())..].trim_start_matches(PADDING);
    let start = span.end - rest.len() as u32;
    Span::new(start, start + rest.trim_end_matches(PADDING).len() as u32)
}
