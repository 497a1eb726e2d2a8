//! The forms in which results are written, and the suffixes that promise them.

use std::path::Path;

use crate::diagnostic::{Code, Diagnostic, listed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// A report as it is printed.
    Text,
    Patterns,
    Atalanta,
    Stil,
    /// A STIL procedure file.
    Protocol,
    FaultList,
    /// A run's progress, for `--resume`.
    Save,
    Bench,
    Ckt,
    Verilog,
    Dimacs,
    Json,
    Csv,
    Html,
    Svg,
    Dot,
}

/// Each form's suffixes, the usual one first.
const SUFFIXES: &[(Form, &[&str])] = &[
    (Form::Text, &["txt"]),
    (Form::Patterns, &["pat"]),
    (Form::Atalanta, &["test"]),
    (Form::Stil, &["stil"]),
    (Form::Protocol, &["spf"]),
    (Form::FaultList, &["faults", "flt"]),
    (Form::Save, &["save"]),
    (Form::Bench, &["bench"]),
    (Form::Ckt, &["ckt"]),
    (Form::Verilog, &["v", "sv", "vg", "vh", "verilog"]),
    (Form::Dimacs, &["cnf", "dimacs"]),
    (Form::Json, &["json"]),
    (Form::Csv, &["csv"]),
    (Form::Html, &["html", "htm"]),
    (Form::Svg, &["svg"]),
    (Form::Dot, &["dot", "gv"]),
];

/// Suffixes that promise a format which is never written.
const FOREIGN: &[&str] = &[
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "svgz", "pdf", "ps", "eps", // pictures
    "xls", "xlsx", "ods", "tsv", "doc", "docx", "odt", "rtf", "md", "tex", // documents
    "xml", "yaml", "yml", "toml", "jsonl", "parquet", // data
    "zip", "tar", "tgz", "bz2", "xz", "zst", "7z", "gz", // archives, and `.gz.gz`
    "wgl", "vcd", "svf", "blif", "aig", "aag", "edif", "edf", "vhd", "vhdl", "isc", "lib",
    "sdf", // design
];

impl Form {
    /// The form that the suffix of `path` promises, before any `.gz`.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let suffix = suffix_of(path)?;
        SUFFIXES.iter().find(|(_, suffixes)| suffixes.contains(&suffix.as_str())).map(|&(form, _)| form)
    }

    /// Whether `path` promises any format, ours or another.
    pub(super) fn is_promised_by(path: &Path) -> bool {
        Self::of(path).is_some() || suffix_of(path).is_some_and(|suffix| FOREIGN.contains(&suffix.as_str()))
    }

    pub(crate) fn suffix(self) -> &'static str {
        let row = SUFFIXES.iter().find(|&&(form, _)| form == self);
        row.expect("every form has a suffix").1[0]
    }

    /// The one of `forms` that `path` promises, or the first if it promises nothing.
    pub(super) fn choose(path: &Path, forms: &[Self]) -> Result<Self, Diagnostic> {
        match Self::of(path) {
            Some(form) if forms.contains(&form) => Ok(form),
            // Every form is text.
            Some(Self::Text) => Ok(forms[0]),
            _ if !Self::is_promised_by(path) => Ok(forms[0]),
            _ => {
                let suffix = suffix_of(path).unwrap_or_default();
                let message = format!("`{}` promises .{suffix}, and this result is not that", path.display());
                let suffixes =
                    listed(forms.iter().map(|form| format!(".{}", form.suffix())), usize::MAX, "or");
                Err(Diagnostic::new(Code::Usage, message).help(format!("end the name in {suffixes}")))
            }
        }
    }
}

pub(super) fn is_gzipped(path: &Path) -> bool {
    path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("gz"))
}

/// In lower case, and before any `.gz`.
fn suffix_of(path: &Path) -> Option<String> {
    let unpacked = if is_gzipped(path) { Path::new(path.file_stem()?) } else { path };
    Some(unpacked.extension()?.to_str()?.to_ascii_lowercase())
}
