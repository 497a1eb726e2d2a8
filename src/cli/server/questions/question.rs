//! What all questions have in common.

use serde::Deserialize;

use super::wire::Bit;
use crate::cli::server::command_line::CommandLine;
use crate::cli::server::refusal::Refusal;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::elaborate::CompileOptions;
use crate::fault::FaultModel;

pub(crate) trait Question {
    fn netlist(&self) -> &NetlistKeys;

    /// The command line that answers it, unless that would be too much work.
    fn command(&self, model: &FaultModel<'_>) -> Result<CommandLine, Refusal>;

    fn seed(&self) -> Option<u64> {
        None
    }
}

/// The keys that name a netlist and say how to read it.
#[derive(Default, Deserialize)]
pub(crate) struct NetlistKeys {
    pub(crate) file_name: String,
    top: Option<String>,
    #[serde(default)]
    black_boxes: Vec<String>,
    #[serde(default)]
    cut_loops: bool,
    #[serde(default)]
    allow_undriven: bool,
    mux_first: Option<Bit>,
    #[serde(default)]
    flip_flops: Vec<String>,
}

impl NetlistKeys {
    pub(crate) fn plain(file_name: &str, top: Option<&str>) -> Self {
        Self { file_name: file_name.to_owned(), top: top.map(str::to_owned), ..Self::default() }
    }

    /// Adds the request's choices to the server's own.
    pub(crate) fn apply(&self, options: &mut CompileOptions) -> Result<(), Error> {
        options.top = self.top.clone().or(options.top.take());
        options.black_boxes.extend_from_slice(&self.black_boxes);
        options.cut_loops |= self.cut_loops;
        options.allow_undriven |= self.allow_undriven;
        options.mux_first = self.mux_first.map(|Bit(value)| value).or(options.mux_first);
        for declaration in &self.flip_flops {
            options.flip_flops.push(declaration.parse()?);
        }
        Ok(())
    }
}

/// Refuses more of `what` than `most`.
pub(super) fn within(asked: u64, most: u64, what: &str) -> Result<(), Diagnostic> {
    if asked <= most {
        return Ok(());
    }
    let message = format!("for this netlist, the server's limit on {what} is {most}");
    Err(Diagnostic::new(Code::TooLarge, message).help("ask for fewer, or use the `stuckat` commands"))
}
