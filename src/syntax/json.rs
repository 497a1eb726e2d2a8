//! The shape of a netlist in JSON, for its reader and its writer. `docs/convert.md` describes it.
//!
//! Users store these files: any change to what a key means needs a new [`VERSION`].

use std::borrow::Cow;
use std::ops::Not;

use serde::{Deserialize, Serialize};

pub(crate) const FORMAT: &str = "stuckat-netlist";
/// The latest. Version 2 adds latches, unknown values and shared nets, and is written only for those.
pub(crate) const VERSION: u64 = 2;

/// A string that stays in the file's text unless it has escapes, so that its place can be found.
#[derive(Debug, Default, PartialEq, Deserialize, Serialize)]
pub(crate) struct Name<'a>(#[serde(borrow)] pub(crate) Cow<'a, str>);

/// What is read before the rest, which a later version may lay out differently.
#[derive(Deserialize)]
pub(crate) struct Header {
    pub(crate) format: Option<serde_json::Value>,
    pub(crate) version: Option<serde_json::Value>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Document<'a> {
    #[serde(rename = "format")]
    _format: serde::de::IgnoredAny,
    pub(crate) version: u64,
    pub(crate) name: Name<'a>,
    pub(crate) inputs: Vec<Name<'a>>,
    pub(crate) outputs: Vec<NetName<'a>>,
    #[serde(default)]
    pub(crate) aliases: Vec<NetName<'a>>,
    #[serde(default)]
    pub(crate) scopes: Vec<Scope<'a>>,
    #[serde(default)]
    pub(crate) cells: Vec<Cell<'a>>,
    pub(crate) elements: Vec<Element<'a>>,
    #[serde(default)]
    pub(crate) wired_and: Vec<Name<'a>>,
    #[serde(default)]
    pub(crate) wired_or: Vec<Name<'a>>,
    #[serde(default)]
    pub(crate) cut_loops: bool,
}

/// An output port, or a second name of a net.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct NetName<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) net: Name<'a>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Scope<'a> {
    pub(crate) path: Name<'a>,
    pub(crate) module: Name<'a>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Cell<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) inputs: Vec<Name<'a>>,
    pub(crate) outputs: Vec<CellOutput<'a>>,
    pub(crate) terms: Vec<Term<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) flip_flop: Option<Storage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) latch: Option<Storage>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) weak: bool,
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(crate) black_box: bool,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct CellOutput<'a> {
    pub(crate) name: Name<'a>,
    pub(crate) term: u32,
    /// The term that is 1 while it drives, if it can float.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) enable: Option<u32>,
}

/// An operator and its operands: `["PIN", [0]]`, `["STATE", []]`, or a gate over earlier terms.
pub(crate) type Term<'a> = (Name<'a>, Vec<u32>);

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Storage {
    pub(crate) next_state: u32,
    pub(crate) clock: Option<u32>,
    pub(crate) clear: Option<u32>,
    pub(crate) preset: Option<u32>,
    /// The state and the inverted state under both clear and preset, each `null` for X.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) both_active: Option<[Option<bool>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) inverted_state: Option<u32>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Element<'a> {
    /// A primitive, or with `cell` only a reminder of that cell's name.
    #[serde(rename = "type")]
    pub(crate) kind: Name<'a>,
    /// An index into the cells, whose names need not differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cell: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<Name<'a>>,
    /// An index into the scopes. Absent in the top module.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) scope: Option<u32>,
    pub(crate) inputs: Vec<Name<'a>>,
    pub(crate) outputs: Vec<Name<'a>>,
}
