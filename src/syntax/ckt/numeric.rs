//! The rows of the all-numeric dialect: a kind, a line number, a type, and what the type needs.

use super::reader::{Reader, StatedFanout, span_of};
use crate::diagnostic::{Code, counted, quoted};
use crate::source::Span;
use crate::syntax::flat::{Extra, Statement};

const FORMS: &str = "a row is `1 LINE 0 FANOUTS 0` for an input, `2 LINE 1 STEM` for a branch, or \
                     `0 LINE TYPE FANOUTS FANINS INPUTS…` for a gate, with 3 first for an output";

impl Reader<'_> {
    pub(super) fn numeric<'r>(&mut self, rows: impl Iterator<Item = &'r [Span]>) {
        self.flat.has_numbered_kinds = true;
        let mut stated_fanouts = Vec::new();
        for row in rows {
            let parsed = row.iter().map(|&word| self.text.get(word).parse().map_err(|_| word));
            match parsed.collect::<Result<Vec<usize>, Span>>() {
                Ok(numbers) => stated_fanouts.extend(self.numeric_row(row, &numbers)),
                Err(word) => {
                    let message = format!("expected a number, found {}", quoted(self.text.get(word)));
                    self.reject(row, word, message, "expected a number", FORMS);
                }
            }
        }
        if !self.log.has_errors() {
            self.check_fanouts(&stated_fanouts);
        }
    }

    fn numeric_row(&mut self, row: &[Span], numbers: &[usize]) -> Option<StatedFanout> {
        match *numbers {
            [1, _, 0, _, 0] => self.flat.statements.push(Statement::Input(row[1])),
            [2, _, 1, _] => {
                self.flat.statements.push(Statement::Branch { name: row[1], stem: row[3] });
                return None;
            }
            [3, _, 1, _] => {
                let branch = Statement::Branch { name: row[1], stem: row[3] };
                self.flat.statements.extend([branch, Statement::Output(row[1])]);
                return None;
            }
            [kind @ (0 | 3), _, _, _, fanins, ref inputs @ ..] => {
                if fanins != inputs.len() {
                    let listed = counted(inputs.len(), "input");
                    self.log
                        .report(
                            Code::PinCount,
                            row[4],
                            format!("the fanin count is {fanins}, but the row lists {listed}"),
                        )
                        .label("the fanin count")
                        .help(FORMS);
                    self.flat.unread.push(row[1]);
                    return None;
                }
                self.gate(row, row[1], row[2], &row[5..], Extra::None);
                self.flat.statements.extend((kind == 3).then_some(Statement::Output(row[1])));
            }
            _ => {
                self.reject(
                    row,
                    span_of(row),
                    "this row is no input, branch or gate",
                    "not a known row",
                    FORMS,
                );
                return None;
            }
        }
        Some(StatedFanout { line: row[1], place: row[3], count: numbers[3] })
    }
}
