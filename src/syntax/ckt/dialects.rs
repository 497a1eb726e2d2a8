//! The rows of the three dialects that name their gates in words.

use super::reader::{Reader, span_of};
use crate::diagnostic::quoted;
use crate::source::Span;
use crate::syntax::flat::{Extra, Statement};

type PortStatement = fn(Span) -> Statement;

/// The port that a comment such as `$... primary input` declares.
pub(super) fn port_of_comment(comment: &str) -> Option<PortStatement> {
    let comment = comment.to_ascii_lowercase();
    let after = comment.split_once("primary")?.1.trim_start_matches([' ', '\t', '_', '-']);
    let ports: [(&str, PortStatement); 2] = [("input", Statement::Input), ("output", Statement::Output)];
    ports.into_iter().find(|(word, _)| after.starts_with(word)).map(|(_, port)| port)
}

impl Reader<'_> {
    pub(super) fn commented(&mut self, row: &[Span], comment: Option<Span>) {
        let port = comment.and_then(|comment| port_of_comment(self.text.get(comment)));
        match (row, port) {
            (&[name], Some(port)) => self.flat.statements.push(port(name)),
            (&[output, kind, ref inputs @ ..], _) => self.gate(row, output, kind, inputs, Extra::None),
            _ => self.reject(
                row,
                row[0],
                format!("{} is neither a port nor a gate", quoted(self.text.get(row[0]))),
                "a name alone",
                "write `$... primary input` or `$... primary output` after a port, or a gate as `y nand a b`",
            ),
        }
    }

    pub(super) fn gate_first(&mut self, row: &[Span]) {
        let port: Option<PortStatement> = match self.text.get(row[0]) {
            word if word.eq_ignore_ascii_case("INPUT") => Some(Statement::Input),
            word if word.eq_ignore_ascii_case("OUTPUT") => Some(Statement::Output),
            _ => None,
        };
        match (row, port) {
            (&[_, ref names @ .., last], Some(port)) if self.text.get(last) == "-1" => {
                self.flat.statements.extend(names.iter().copied().map(port));
            }
            (_, Some(_)) => {
                let end = span_of(row).end;
                let help = "a list of ports ends with -1, as in `INPUT 1 2 3 -1`";
                self.reject(row, Span::new(end, end), "the list of ports has no end", "expected `-1`", help);
            }
            (&[kind, ref inputs @ .., output], None) => self.gate(row, output, kind, inputs, Extra::None),
            _ => {
                let help = "a gate is its type, its inputs and its output, as in `AND 1 2 3`";
                self.reject(row, row[0], "this gate has no nets", "expected nets after this", help);
            }
        }
    }

    /// `after_semicolon` is an index into `row`.
    pub(super) fn named(&mut self, row: &[Span], after_semicolon: Option<usize>) {
        let keyword = self.text.get(row[0]).to_ascii_lowercase();
        match (keyword.as_str(), row.split_at(after_semicolon.unwrap_or(row.len()))) {
            ("name", (&[_, name, ..], [])) => self.flat.name = Some(name),
            ("i", (&[_, name], [])) => self.flat.statements.push(Statement::Input(name)),
            ("o", (&[_, name], [])) => self.flat.statements.push(Statement::Output(name)),
            (_, (&[instance, kind, ref inputs @ ..], &[output])) => {
                self.gate(row, output, kind, inputs, Extra::Instance(instance));
            }
            _ => self.reject(
                row,
                span_of(row),
                "this line is neither a port nor a gate",
                "expected one port, or `;` and one output",
                "a line is `i a`, `o y` or a gate such as `g1 nand a b ; y`",
            ),
        }
    }
}
