//! The `diagnose` report.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use super::layout::write_grid;
use super::whereabouts::{Terminal, span_of};
use super::{Report, counted, schematic};
use crate::diagnose::{BrokenChain, Candidate, ChipLog, Diagnosis};
use crate::diagnostic::{Error, listed, quoted};
use crate::fault::{Fault, FaultModel};
use crate::netlist::ElementId;

/// The most faults of one candidate that the text lists.
const MOST_FAULTS_SHOWN: usize = 8;
const MOST_OUTPUTS_IN_A_CAPTION: usize = 4;

pub(crate) struct DiagnosisReport<'a> {
    pub(crate) model: &'a FaultModel<'a>,
    pub(crate) log: &'a ChipLog,
    pub(crate) diagnosis: &'a Diagnosis,
    /// The most candidates to list.
    pub(crate) limit: usize,
}

impl DiagnosisReport<'_> {
    /// The best candidate under a pattern that it explains. `None` if there is no candidate.
    pub(crate) fn drawing(&self) -> Option<Result<String, Error>> {
        let best = self.diagnosis.candidates.first()?;
        let pattern = best.witness.or(self.log.failures.patterns().next())?;
        let columns: Vec<usize> = self.log.failures.columns_of(pattern).collect();
        let names = columns.iter().map(|&column| self.model.view().output_names()[column].clone());
        let caption = format!(
            "{} under pattern {}, which fails at {}",
            self.model.fault_name(best.faults[0]),
            pattern + 1,
            listed(names, MOST_OUTPUTS_IN_A_CAPTION, "and")
        );
        Some(schematic::draw_defect(
            self.model,
            &self.log.stimuli.stimulus(pattern),
            best.faults[0],
            &columns,
            &caption,
        ))
    }

    fn ranked(&self) -> impl Iterator<Item = (usize, &Candidate)> {
        (1..).zip(self.diagnosis.candidates.iter().take(self.limit))
    }

    fn broken_chains(&self) -> impl Iterator<Item = ChainReport<'_>> {
        self.diagnosis.broken_chains.iter().map(|broken| ChainReport::new(self.model, broken))
    }

    fn conclusion(&self) -> String {
        let Diagnosis { candidates, cover_size, uncovered, .. } = self.diagnosis;
        let failures = match uncovered {
            0 => "every failing bit".to_owned(),
            _ => format!("all but {uncovered} of the failing bits"),
        };
        match (cover_size, candidates.first()) {
            (_, None) => "No fault predicts any of the failures.".to_owned(),
            (1, Some(best)) if best.mispredicted > 0 => {
                format!(
                    "The first candidate explains {failures}, but does not always act: a bridge or an open is likely."
                )
            }
            (1, _) => format!("The first candidate explains {failures}."),
            _ => format!("No one fault fits. The first {cover_size} candidates together explain {failures}."),
        }
    }

    /// A fault's name, pin and place in the source.
    fn fault_cells(&self, fault: Fault) -> [String; 3] {
        let place = self.model.netlist().sources().place(span_of(self.model, fault.line()));
        let pin = match Terminal::of(self.model, fault.line()) {
            Terminal { instance: Some(instance), pin } => format!("{instance}/{pin}"),
            Terminal { instance: None, pin } => format!("port {pin}"),
        };
        [self.model.fault_name(fault), pin, format!("{}:{}", place.source.name(), place.line())]
    }

    fn site_json(&self, fault: Fault) -> Json {
        let place = self.model.netlist().sources().place(span_of(self.model, fault.line()));
        let Terminal { instance, pin } = Terminal::of(self.model, fault.line());
        json!({
            "fault": self.model.fault_name(fault),
            "instance": instance,
            "pin": pin,
            "file": place.source.name(),
            "line": place.line(),
            "column": place.column(),
        })
    }
}

impl Report for DiagnosisReport<'_> {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let bits = counted(self.log.failures.bit_count(), "failing bit");
        let (failing, all) =
            (self.log.failures.patterns().count(), counted(self.log.stimuli.len(), "pattern"));
        writeln!(out, "{}: {bits}, in {failing} of {all}", self.model.netlist().name())?;
        if !self.diagnosis.broken_chains.is_empty() {
            for chain in self.broken_chains() {
                chain.write_text(out)?;
            }
            return writeln!(out, "A broken chain spoils every load, so the logic is not diagnosed.");
        }
        writeln!(out, "{}", self.conclusion())?;
        if self.diagnosis.candidates.is_empty() {
            return Ok(());
        }
        let heading = ["Rank", "Explained", "Unexplained", "Mispredicted", "Fault", "Pin", "Source"];
        let mut rows = vec![heading.map(String::from).to_vec()];
        for (rank, candidate) in self.ranked() {
            let Candidate { faults, explained, unexplained, mispredicted, .. } = candidate;
            let mut counts = [rank, *explained, *unexplained, *mispredicted].map(|count| count.to_string());
            for &fault in faults.iter().take(MOST_FAULTS_SHOWN) {
                rows.push(std::mem::take(&mut counts).into_iter().chain(self.fault_cells(fault)).collect());
            }
            if let more @ 1.. = faults.len().saturating_sub(MOST_FAULTS_SHOWN) {
                rows.push(counts.into_iter().chain([format!("and {more} more")]).collect());
            }
        }
        writeln!(out)?;
        write_grid(out, &rows, usize::MAX)?;
        if let more @ 1.. = self.diagnosis.candidates.len().saturating_sub(self.limit) {
            writeln!(out, "\nRaise --limit for {}.", counted(more, "further candidate"))?;
        }
        Ok(())
    }

    fn json(&self) -> Json {
        let candidate = |(rank, candidate): (usize, &Candidate)| {
            json!({
                "rank": rank,
                "faults": self.model.fault_names(candidate.faults.iter().copied()),
                "explained": candidate.explained,
                "unexplained": candidate.unexplained,
                "mispredicted": candidate.mispredicted,
                "sites": candidate.faults.iter().map(|&fault| self.site_json(fault)).collect::<Json>(),
            })
        };
        json!({
            "patterns": self.log.stimuli.len(),
            "failing_patterns": self.log.failures.patterns().count(),
            "failing_bits": self.log.failures.bit_count(),
            "broken_chains": self.broken_chains().map(|chain| chain.json()).collect::<Json>(),
            "cover": self.diagnosis.cover_size,
            "uncovered": self.diagnosis.uncovered,
            "candidates": self.ranked().map(candidate).collect::<Json>(),
        })
    }
}

/// A broken chain, with its names.
struct ChainReport<'a> {
    model: &'a FaultModel<'a>,
    broken: &'a BrokenChain,
    name: &'a str,
    scan_in: &'a str,
    scan_out: &'a str,
    /// The cells before and after the likely break, if there is one. `None` is an end of the chain.
    link: Option<[Option<ElementId>; 2]>,
}

impl<'a> ChainReport<'a> {
    fn new(model: &'a FaultModel<'a>, broken: &'a BrokenChain) -> Self {
        let design = model.netlist().design();
        let setup = &model.view().pins().expect("only the pins view has chains").setup;
        let ends = &setup.protocol.chains[broken.chain];
        let cell = |place: Option<usize>| Some(setup.chains[broken.chain].cells.get(place?)?.id);
        Self {
            model,
            broken,
            name: &ends.name,
            scan_in: design.net_name(ends.scan_in),
            scan_out: &design.primary_outputs()[ends.scan_out].name,
            link: broken.sound_from.map(|after| [cell(after.checked_sub(1)), cell(Some(after))]),
        }
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let [name, scan_in, scan_out] = [self.name, self.scan_in, self.scan_out].map(quoted);
        let symptom = match (self.broken.fails_chain_test, self.broken.stuck_at.map(u8::from)) {
            (true, Some(value)) => format!("the chain test comes out as all {value}"),
            (false, Some(value)) => format!("every unload comes out as all {value}"),
            (_, None) => "it fails the chain test".to_owned(),
        };
        writeln!(out, "Scan chain {name}, from {scan_in} to {scan_out}, is broken: {symptom}.")?;
        let Some([before, after]) = self.link else { return Ok(()) };
        let netlist = self.model.netlist();
        let describe = |id| {
            let place = netlist.sources().place(netlist.design().element(id).span);
            format!(
                "{} ({}:{})",
                quoted(netlist.design().element_label(id)),
                place.source.name(),
                place.line()
            )
        };
        let (before, after) = (before.map_or(scan_in, describe), after.map_or(scan_out, describe));
        writeln!(out, "  The break is likely between {before} and {after}, or else nearer the input.")
    }

    fn json(&self) -> Json {
        let label = |cell: Option<ElementId>| cell.map(|id| self.model.netlist().design().element_label(id));
        json!({
            "name": self.name,
            "scan_in": self.scan_in,
            "scan_out": self.scan_out,
            "stuck_at": self.broken.stuck_at.map(u8::from),
            "between": self.link.map(|[before, after]| {
                [label(before).unwrap_or(self.scan_in), label(after).unwrap_or(self.scan_out)]
            }),
        })
    }
}
