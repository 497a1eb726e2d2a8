//! The rows of `.isc`, the format in which the ISCAS'85 circuits were published.
//!
//! Each line of the circuit has an address and a name. A gate's row is followed by the addresses
//! of its inputs, a branch names its stem, and a line with no fanout is a primary output.

use std::iter::Peekable;

use rustc_hash::FxHashMap;

use super::reader::{Reader, StatedFanout, span_of};
use crate::diagnostic::{Code, counted, quoted};
use crate::source::Span;
use crate::syntax::flat::{Extra, Statement};

const FORMS: &str = "a row is `ADDRESS NAME inpt FANOUTS 0`, `ADDRESS NAME from STEM`, or \
                     `ADDRESS NAME TYPE FANOUTS FANINS` with the addresses of its inputs below it";

/// One line of the circuit, as its rows give it.
struct Node<'r> {
    row: &'r [Span],
    /// From the rows below it.
    fanins: Vec<Span>,
}

impl Reader<'_> {
    pub(super) fn isc<'r>(&mut self, rows: impl Iterator<Item = &'r [Span]>) {
        let mut rows = rows.peekable();
        let mut nodes = Vec::new();
        while let Some(row) = rows.next() {
            nodes.push(Node { row, fanins: self.fanins_below(row, &mut rows) });
        }
        let names = self.names_by_address(&nodes);
        let stated: Vec<StatedFanout> = nodes.iter().filter_map(|node| self.node(node, &names)).collect();
        if !self.log.has_errors() {
            self.check_fanouts(&stated);
        }
    }

    fn number(&self, word: Span) -> Option<usize> {
        self.text.get(word).parse().ok()
    }

    /// A long list of addresses runs over several rows.
    fn fanins_below<'r>(
        &self,
        row: &[Span],
        rows: &mut Peekable<impl Iterator<Item = &'r [Span]>>,
    ) -> Vec<Span> {
        let wanted = row.get(4).and_then(|&count| self.number(count)).unwrap_or(0);
        let is_addresses = |row: &&[Span]| row.iter().all(|&word| self.number(word).is_some());
        let mut fanins = Vec::new();
        while fanins.len() < wanted
            && let Some(addresses) = rows.next_if(is_addresses)
        {
            fanins.extend_from_slice(addresses);
        }
        fanins
    }

    fn names_by_address(&mut self, nodes: &[Node<'_>]) -> FxHashMap<usize, Span> {
        let mut names = FxHashMap::default();
        for node in nodes {
            if let &[address, name, _, ..] = node.row
                && let Some(number) = self.number(address)
                && let Some(first) = names.insert(number, name)
            {
                self.log
                    .report(Code::Redefined, address, format!("address {number} is used twice"))
                    .label("used again here")
                    .also(first, "first given to this line");
            }
        }
        names
    }

    fn node(&mut self, node: &Node<'_>, names: &FxHashMap<usize, Span>) -> Option<StatedFanout> {
        // The faults that a row lists, such as `>sa1`, are its authors' collapsed list.
        let listed_faults = node.row.iter().rev().take_while(|&&word| self.text.get(word).starts_with('>'));
        let row = &node.row[..node.row.len() - listed_faults.count()];
        let is = |word: Span, keyword: &str| self.text.get(word).eq_ignore_ascii_case(keyword);
        let numbers: Vec<Option<usize>> = row.iter().map(|&word| self.number(word)).collect();
        let stated = match (row, &numbers[..]) {
            (&[_, name, kind, stem], [Some(_), ..]) if is(kind, "from") => {
                self.flat.statements.push(Statement::Branch { name, stem });
                None
            }
            (&[_, line, kind, place, _], &[Some(_), _, _, Some(count), Some(0)]) if is(kind, "inpt") => {
                self.flat.statements.push(Statement::Input(line));
                Some(StatedFanout { line, place, count })
            }
            (&[_, line, kind, place, _], &[Some(_), _, _, Some(count), Some(fanins)])
                if !is(kind, "inpt") =>
            {
                match self.inputs_of(node, fanins, names) {
                    Some(inputs) => self.gate(row, line, kind, &inputs, Extra::None),
                    None => self.flat.unread.push(line),
                }
                Some(StatedFanout { line, place, count })
            }
            _ => {
                let whole = span_of(node.row);
                self.reject(
                    node.row,
                    whole,
                    "this row is no input, branch or gate",
                    "not a known row",
                    FORMS,
                );
                return None;
            }
        };
        self.flat.statements.push(Statement::Alias { name: row[0], line: row[1] });
        if stated.as_ref().is_some_and(|stated| stated.count == 0) {
            self.flat.statements.push(Statement::Output(row[1]));
        }
        stated
    }

    /// The names of a gate's inputs, or `None` after an error.
    fn inputs_of(
        &mut self,
        gate: &Node<'_>,
        count: usize,
        names: &FxHashMap<usize, Span>,
    ) -> Option<Vec<Span>> {
        if gate.fanins.len() != count {
            let listed = counted(gate.fanins.len(), "address");
            let message = format!("the fanin count is {count}, but the row is followed by {listed}");
            self.log.report(Code::PinCount, gate.row[4], message).label("the fanin count").help(FORMS);
            return None;
        }
        let name_at = |&address: &Span| {
            let name = names.get(&self.number(address)?).copied();
            if name.is_none() {
                let message = format!("no line has the address {}", quoted(self.text.get(address)));
                self.log.report(Code::UnknownNet, address, message).label("unknown address");
            }
            name
        };
        gate.fanins.iter().map(name_at).collect()
    }
}
