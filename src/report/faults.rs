//! The `faults` report: all faults, or what is left of them after collapsing.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::document::Written;
use super::layout::{write_grid, write_lists, write_wrapped};
use super::{Report, counted, percent, share};
use crate::fault::{Collapse, Collapsed, Fault, FaultModel};

pub(crate) struct FaultsReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) method: Collapse,
    pub(crate) collapsed: &'a Collapsed,
    /// Where the list was written, if it is not to be shown.
    pub(crate) file: Option<&'a Path>,
}

impl FaultsReport<'_> {
    /// What is kept, as groups whose first member stands for the rest.
    fn kept(&self) -> Option<Vec<&[Fault]>> {
        (self.method != Collapse::None).then(|| self.collapsed.groups().collect())
    }

    fn dropped(&self) -> Vec<(&[Fault], Fault)> {
        self.collapsed.dominating().collect()
    }

    fn names(&self, faults: &[Fault]) -> Vec<String> {
        self.model.fault_names(faults.iter().copied())
    }

    fn unmodelled(&self) -> Vec<String> {
        self.model.unmodelled().iter().map(|&line| self.model.line_name(line)).collect()
    }

    /// One row for each line, with both its faults.
    fn write_pairs(&self, out: &mut dyn Write, faults: &[Fault]) -> io::Result<()> {
        write_grid(out, &faults.chunks(2).map(|pair| self.names(pair)).collect::<Vec<_>>(), usize::MAX)
    }

    fn write_classes(
        &self,
        out: &mut dyn Write,
        headings: [&str; 2],
        rows: &[(&[Fault], Fault)],
    ) -> io::Result<()> {
        let leads = rows.iter().map(|&(_, fault)| [self.model.fault_name(fault)]);
        let leads: Vec<_> = std::iter::once([headings[0].to_owned()]).chain(leads).collect();
        write_lists(out, &leads, |row| match row.checked_sub(1) {
            Some(class) => self.names(rows[class].0),
            None => vec![headings[1].to_owned()],
        })
    }
}

impl Report for FaultsReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(path) = self.file {
            return Written { path, summary: &counted(self.collapsed.faults().len(), "fault") }
                .write_text(out);
        }
        let all: Vec<Fault> = self.model.faults().collect();
        let kept = self.kept().unwrap_or_default();
        let (faults, lines) = (counted(all.len(), "fault"), counted(all.len() / 2, "line"));
        write!(out, "{}: {faults} on {lines}", self.model.netlist().name())?;
        let outcome = match self.method {
            Collapse::None => None,
            Collapse::Equivalence => Some(counted(kept.len(), "equivalence class")),
            Collapse::Dominance => {
                let classes = kept.len() + self.dropped().len();
                Some(format!("{}, {} kept after dominance", counted(classes, "class"), kept.len()))
            }
            Collapse::Checkpoint => Some(format!("{} on checkpoints", kept.len())),
        };
        if let Some(outcome) = outcome {
            write!(out, ", {outcome}\nCollapse ratio: {}", percent(share(kept.len(), all.len())))?;
        }
        writeln!(out, "\n")?;
        match self.method {
            Collapse::None => self.write_pairs(out, &all)?,
            Collapse::Checkpoint => {
                self.write_pairs(out, self.collapsed.faults())?;
                writeln!(
                    out,
                    "\nCheckpoints are the inputs and the fanout branches. Tests for all their faults detect every fault"
                )?;
                writeln!(
                    out,
                    "if the circuit has no untestable fault and only AND, NAND, OR, NOR, NOT and BUF gates."
                )?;
            }
            _ => {
                let rows: Vec<_> = kept.iter().map(|&members| (members, members[0])).collect();
                self.write_classes(out, ["Kept", "Equivalent faults"], &rows)?;
            }
        }
        let dropped = self.dropped();
        if !dropped.is_empty() {
            writeln!(out)?;
            self.write_classes(out, ["Every test of", "also detects this dropped class"], &dropped)?;
            writeln!(
                out,
                "\nWhere the covering fault is untestable, the dropped class needs a test of its own."
            )?;
        }
        if !self.model.unmodelled().is_empty() {
            writeln!(out, "\nThese lines feed only clock, set or clear pins, and are not counted.")?;
            write_wrapped(out, "Unmodelled: ", self.unmodelled())?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let (total, kept) = (self.model.faults().len(), self.kept());
        let faults = self.model.fault_names(self.collapsed.faults().iter().copied());
        let mut keys = json!({"count": faults.len(), "total": total, "faults": faults});
        if let Some(kept) = kept {
            keys["collapse_ratio"] = json!(share(kept.len(), total));
            let class = |members: &[Fault]| (self.model.fault_name(members[0]), self.names(members));
            keys["classes"] = kept.into_iter().map(class).collect();
        }
        if self.method == Collapse::Dominance {
            let covered = self.dropped().into_iter().flat_map(|(members, cover)| {
                members.iter().map(move |&fault| (self.model.fault_name(fault), self.model.fault_name(cover)))
            });
            keys["covered_by"] = covered.collect();
        }
        keys["unmodelled"] = self.unmodelled().into();
        if let Some(path) = self.file {
            keys["file"] = path.display().to_string().into();
        }
        keys
    }
}
