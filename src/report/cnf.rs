//! The `cnf` report: which file holds which fault.

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value as Json, json};

use super::{Report, counted};
use crate::cnf::TestCondition;
use crate::fault::{Fault, FaultModel};

pub(crate) struct CnfReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) faults: &'a [Fault],
    /// One for each fault.
    pub(crate) files: Vec<&'a Path>,
    /// The folder, or the one file.
    pub(crate) destination: &'a Path,
}

impl Report for CnfReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        match (self.faults, &self.files[..]) {
            (&[fault], [file]) => {
                writeln!(
                    out,
                    "Wrote {}: the test condition of {}",
                    file.display(),
                    self.model.fault_name(fault)
                )?;
            }
            _ => {
                let files = counted(self.files.len(), "file");
                writeln!(
                    out,
                    "Wrote {}: {files}, each with the test condition of one fault",
                    self.destination.display()
                )?;
            }
        }
        let mut notes: Vec<&str> =
            self.faults.iter().filter_map(|&fault| TestCondition::why_constant(self.model, fault)).collect();
        notes.sort_unstable();
        for alike in notes.chunk_by(|left, right| left == right) {
            writeln!(out, "A solver checks nothing about {}: {}.", counted(alike.len(), "fault"), alike[0])?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let entry = |(&fault, file): (&Fault, &&Path)| json!({"fault": self.model.fault_name(fault), "file": file.display().to_string(), "note": TestCondition::why_constant(self.model, fault)});
        json!({"files": self.faults.iter().zip(&self.files).map(entry).collect::<Json>()})
    }
}
