//! What a fault model keeps for looking up names.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::line::Line;
use crate::netlist::ElementId;

/// Tables that most runs never need, so each is built on first use.
#[derive(Debug, Default)]
pub(super) struct NameTables {
    pub(super) primed: OnceLock<Primed>,
    pub(super) declared: OnceLock<FxHashMap<Box<str>, Line>>,
    pub(super) instances: OnceLock<FxHashMap<Box<str>, ElementId>>,
}

/// The branches whose plain name means another line.
#[derive(Debug, Default)]
pub(super) struct Primed {
    pub(super) names: FxHashMap<Line, String>,
    pub(super) lines: FxHashMap<String, Line>,
}
