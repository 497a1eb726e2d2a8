//! Why a design's own text cannot get the chains.

/// The part of a design that keeps its text from being edited.
pub(super) struct Uneditable(pub(super) &'static str);
