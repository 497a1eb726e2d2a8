//! `stuckat faults`.

use std::path::PathBuf;

use super::Command;
use crate::cli::console::{Console, Failure};
use crate::cli::files::Form;
use crate::cli::view_args::ViewArgs;
use crate::fault::{Classes, checkpoints, covering_classes};
use crate::netlist::Netlist;
use crate::report::faults::{FaultsReport, Listing};

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Collapse {
    /// Every fault
    #[default]
    None,
    /// One fault for each class of faults that have the same tests
    Equivalence,
    /// As equivalence, without the classes that another's tests detect
    Dominance,
    /// The faults on inputs and fanout branches
    Checkpoint,
}

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Example:\n  stuckat faults c17.bench --collapse equivalence")]
pub(crate) struct Args {
    /// How to shorten the list
    #[arg(long, value_enum, default_value_t)]
    collapse: Collapse,
    /// Write the faults that are kept, as a list for --faults
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    view: ViewArgs,
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        let output = console.files.claim_if(self.output.as_deref(), &[Form::FaultList])?;
        let model = &self.view.model(netlist, console)?;
        let listing = match self.collapse {
            Collapse::None => Listing::All,
            Collapse::Equivalence => Listing::Equivalence(Classes::of_all(model)),
            Collapse::Dominance => {
                let classes = Classes::of_all(model);
                let covers = covering_classes(model, &classes);
                Listing::Dominance(classes, covers)
            }
            Collapse::Checkpoint => Listing::Checkpoints(checkpoints(model)),
        };
        let report = FaultsReport { model, listing, file: output.as_ref().and_then(|output| output.path()) };
        if let Some(output) = &output {
            console.write(output, |out| model.write_faults(out, &[("", report.listed())]))?;
        }
        console.print(&report)
    }
}
