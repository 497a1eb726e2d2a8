//! Frees bits of the top module's outputs for scan outputs, by giving the design new wires in their place.

use super::module_text::ModuleText;
use super::uneditable::Uneditable;
use crate::emit::flat::bit_reference;
use crate::netlist::{Port, PortBit};
use crate::source::{Sources, Span};
use crate::syntax::verilog::tree::{Module, NetKind};

const DECLARING: [&str; 9] = ["input", "output", "inout", "wire", "tri", "wand", "wor", "reg", "logic"];

/// A port of which some bits are taken.
pub(super) struct TakenPort<'a> {
    pub(super) port: &'a Port,
    /// For each bit, leftmost first, the wire that stands for it in the design.
    pub(super) wires: Vec<Option<String>>,
}

impl TakenPort<'_> {
    /// The place in `port` of the primary output with this index.
    pub(super) fn position(port: &Port, output: usize) -> Option<usize> {
        port.bits.iter().position(|bit| matches!(bit, PortBit::Output(index) if *index == output))
    }

    /// Renames every mention of a taken bit outside the port's declaration.
    pub(super) fn rename(
        &self,
        module: &Module,
        text: &mut ModuleText<'_>,
        sources: &Sources,
    ) -> Result<(), Uneditable> {
        let words: Vec<&str> = text.body.iter().map(|&token| sources.text(token)).collect();
        let is_port = |word: &str| word.strip_prefix('\\').unwrap_or(word) == self.port.name;
        let declarations = module.declarations.iter().filter(|each| is_port(sources.text(each.name.span)));
        if declarations.clone().next().is_none()
            || declarations.clone().any(|each| each.net_type.kind == Some(NetKind::Register))
        {
            return Err(Uneditable("a shared output that is not a plain wire"));
        }
        let mut is_declaring = false;
        for (at, &word) in words.iter().enumerate() {
            is_declaring = (is_declaring || DECLARING.contains(&word)) && word != ";" && word != "=";
            if is_declaring || !is_port(word) || words[..at].ends_with(&["."]) {
                continue;
            }
            let (positions, length) =
                self.selected(&words[at + 1..]).ok_or(Uneditable("a computed select of a shared output"))?;
            if positions.iter().any(|&position| self.wires[position].is_some()) {
                let bits: Vec<String> = positions
                    .iter()
                    .map(|&position| {
                        self.wires[position].clone().unwrap_or_else(|| bit_reference(self.port, position))
                    })
                    .collect();
                let new =
                    if let [only] = &bits[..] { only.clone() } else { format!("{{{}}}", bits.join(", ")) };
                text.renamings.push((Span::new(text.body[at].start, text.body[at + length].end), new));
            }
        }
        text.renamings.sort_by_key(|(span, _)| span.start);
        Ok(())
    }

    /// The positions that the select at the start of `words` picks, and its number of tokens.
    fn selected(&self, words: &[&str]) -> Option<(Vec<usize>, usize)> {
        let position = |word: &str| {
            let index: i32 = word.parse().ok()?;
            (0..self.wires.len()).find(|&position| self.port.index(position) == Some(index))
        };
        match *words {
            ["[", index, "]", ..] => Some((vec![position(index)?], 3)),
            ["[", left, ":", right, "]", ..] => Some(((position(left)?..=position(right)?).collect(), 5)),
            ["[", ..] => None,
            _ => Some(((0..self.wires.len()).collect(), 0)),
        }
    }
}
