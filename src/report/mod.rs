//! Results as text, JSON, CSV, SVG and HTML.

pub(crate) mod atpg;
pub(crate) mod blocked;
pub(crate) mod check;
pub(crate) mod cnf;
pub(crate) mod curve;
pub(crate) mod deduction;
pub(crate) mod diagnosis;
pub(crate) mod diff;
pub(crate) mod document;
pub(crate) mod escape;
pub(crate) mod faults;
pub(crate) mod fsim;
pub(crate) mod grade;
mod histogram;
pub(crate) mod html;
pub(crate) mod layout;
pub(crate) mod scan;
pub(crate) mod scan_insert;
pub(crate) mod schematic;
pub(crate) mod sim;
pub(crate) mod table;
pub(crate) mod trace;
mod whereabouts;

use std::io::{self, Write};

use serde_json::{Value as Json, json};

pub(crate) use crate::diagnostic::counted;
use crate::diagnostic::{Diagnostic, Severity};
pub(crate) use crate::faultsim::share;

/// The answer of one command, for people and for scripts.
pub(crate) trait Report {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()>;

    /// An object with the command's own keys.
    fn json(&self) -> Json;
}

/// The whole object that `--json` prints: `body`'s keys between the schema and the diagnostics.
pub(crate) fn json_document(body: Json, diagnostics: &[Diagnostic]) -> Json {
    let mut document = serde_json::Map::from_iter([("schema".to_owned(), json!(1))]);
    if let Json::Object(keys) = body {
        document.extend(keys);
    }
    document.insert("diagnostics".to_owned(), diagnostics.iter().map(diagnostic_json).collect());
    Json::Object(document)
}

fn diagnostic_json(diagnostic: &Diagnostic) -> Json {
    let place = diagnostic.place();
    json!({
        "severity": if diagnostic.severity() == Severity::Error { "error" } else { "warning" },
        "code": diagnostic.code(),
        "message": diagnostic.message(),
        "file": place.map(|place| place.source.name()),
        "line": place.map(|place| place.line()),
        "column": place.map(|place| place.column()),
    })
}

/// A share as a percentage, which never rounds up to 100%.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.2}%", if share < 1.0 { share.min(0.9999) } else { share } * 100.0)
}
