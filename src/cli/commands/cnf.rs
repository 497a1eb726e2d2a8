//! `stuckat cnf`.

use std::path::{Path, PathBuf};

use super::Command;
use crate::TestConditions;
use crate::cli::console::{Console, Failure};
use crate::cli::files::{Form, Output};
use crate::cli::selection::FaultArgs;
use crate::cli::view_args::ViewArgs;
use crate::cnf::file_name;
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::{Fault, FaultModel};
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::report::cnf::CnfReport;

#[derive(Clone, Debug, clap::Args)]
#[command(after_help = "Examples:
  stuckat cnf c17.bench --fault 11/0 -o test.cnf
  cadical test.cnf

  stuckat atpg c432.bench --undetected left.txt
  stuckat cnf c432.bench --faults left.txt -o proofs")]
pub(crate) struct Args {
    /// The file for one --fault [default: standard output], or else a folder for a file each
    #[arg(short, long, value_name = "FILE|FOLDER")]
    output: Option<PathBuf>,
    /// Free every unknown and held value, and see every hidden point: unsatisfiable then means
    /// untestable, not just blocked
    #[arg(long)]
    unblocked: bool,
    #[command(flatten)]
    faults: FaultArgs,
    #[command(flatten)]
    view: ViewArgs,
}

impl Args {
    fn claim(
        &self,
        model: &FaultModel<'_>,
        faults: &[Fault],
        console: &mut Console<'_>,
    ) -> Result<Vec<Output>, Diagnostic> {
        let path = self.output.as_deref();
        if faults.len() == 1 && self.faults.faults.is_none() && !path.is_some_and(Path::is_dir) {
            return Ok(vec![console.files.claim_or_print(path, &[Form::Dimacs])?]);
        }
        let folder = path.ok_or_else(|| {
            Diagnostic::new(Code::Usage, "a list of faults gives a file for each").help("add `-o FOLDER`")
        })?;
        console.files.claim_folder(folder, faults.iter().map(|&fault| file_name(model, fault)), Form::Dimacs)
    }
}

impl Command for Args {
    fn run(&self, netlist: &Netlist, console: &mut Console<'_>) -> Result<(), Failure> {
        if self.faults.fault.is_empty() && self.faults.faults.is_none() {
            let error = Diagnostic::new(Code::Usage, "no fault is given");
            return Err(error.help("add `--fault F`, or `--faults FILE -o FOLDER`").into());
        }
        let mut model = self.view.model(netlist, console)?;
        let faults = self.faults.load(&model, console)?.unwrap_or_default();
        let outputs = self.claim(&model, &faults, console)?;
        if self.unblocked {
            model = model.unblocked();
        }
        let conditions = TestConditions::new(&model);
        let progress = console.progress();
        for (done, (&fault, output)) in faults.iter().zip(&outputs).enumerate() {
            progress.update("writing formulas", done, faults.len());
            let dimacs = conditions.dimacs(fault)?;
            console.write(output, |out| write!(out, "{dimacs}"))?;
        }
        drop(progress);
        let files: Option<Vec<&Path>> = outputs.iter().map(Output::path).collect();
        match files.zip(self.output.as_deref()) {
            Some((files, destination)) => {
                console.print(&CnfReport { model: &model, faults: &faults, files, destination })
            }
            None => Ok(()),
        }
    }
}
