//! The answer to each route. Those that ask about a netlist run a command with `--json`.

use clap::Parser;
use hyper::StatusCode;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use super::command_line::CommandLine;
use super::folder::Folder;
use super::questions::{Difference, FaultSimulation, Generation, NetlistKeys, Question, Simulation};
use super::refusal::Refusal;
use super::routes::{ROUTES, Route};
use crate::cli::commands::NetlistCommand;
use crate::cli::console::{CommonArgs, Console, Failure};
use crate::cli::usage_error;
use crate::diagnostic::{Code, Diagnostic};
use crate::emit::convert;
use crate::fault::FaultModel;
use crate::netlist::Netlist;
use crate::report::json_document;

pub(super) struct Service {
    pub(super) folder: Folder,
    pub(super) seed: u64,
}

/// The body of a response, and its status.
pub(super) struct Answer {
    pub(super) status: StatusCode,
    pub(super) body: Json,
}

impl Answer {
    fn ok(keys: Json, diagnostics: &[Diagnostic]) -> Self {
        Self { status: StatusCode::OK, body: json_document(keys, diagnostics) }
    }
}

impl From<Refusal> for Answer {
    fn from(Refusal { status, error }: Refusal) -> Self {
        Self { status, body: json_document(json!({}), error.diagnostics()) }
    }
}

/// A command line that cannot name a netlist.
#[derive(Parser)]
#[command(no_binary_name = true)]
struct Words {
    #[command(subcommand)]
    command: NetlistCommand<NoDesign>,
}

#[derive(clap::Args)]
struct NoDesign {}

impl Service {
    pub(super) fn answer(&self, route: &Route, body: &[u8]) -> Result<Answer, Refusal> {
        match route {
            Route::Index => Ok(Answer::ok(json!({ "routes": ROUTES }), &[])),
            Route::Netlists => Ok(Answer::ok(json!({ "netlists": self.folder.list() }), &[])),
            Route::Circuit { file_name, top } => {
                let netlist = self.folder.load(&NetlistKeys::plain(file_name, top.as_deref()))?;
                let circuit: Json =
                    serde_json::from_str(&convert::json(&netlist)).expect("we wrote it as JSON");
                Ok(Answer::ok(Json::from_iter([("circuit", circuit)]), netlist.warnings()))
            }
            Route::Simulate => self.ask(&parse::<Simulation>(body)?),
            Route::Fsim => self.ask(&parse::<FaultSimulation>(body)?),
            Route::Diff => self.ask(&parse::<Difference>(body)?),
            Route::Atpg => self.ask(&parse::<Generation>(body)?),
        }
    }

    fn ask(&self, question: &dyn Question) -> Result<Answer, Refusal> {
        let netlist = self.folder.load(question.netlist())?;
        let line = question.command(&FaultModel::new(&netlist))?;
        let mut answer =
            run(&line, &netlist, question.seed().unwrap_or(self.seed)).unwrap_or_else(Answer::from);
        line.hide_scratch(&mut answer.body);
        Ok(answer)
    }
}

fn run(line: &CommandLine, netlist: &Netlist, seed: u64) -> Result<Answer, Refusal> {
    let words = Words::try_parse_from(line.words()).map_err(|error| usage_error(&error))?;
    let mut printed = Vec::new();
    let mut console = Console::new(&mut printed, CommonArgs { json: true, quiet: true, seed });
    console.diagnose(netlist.warnings());
    // Coverage below `fail_under` is an answer too, whose diagnostic says so.
    let is_verdict = |diagnostic: &Diagnostic| diagnostic.code() == Code::LowCoverage.id();
    match words.command.parts().1.run(netlist, &mut console) {
        Err(Failure::Diagnosed(error)) if !error.diagnostics().iter().all(is_verdict) => {
            return Err(error.into());
        }
        outcome => console.finish(outcome),
    };
    let mut body = serde_json::from_slice(&printed).expect("`--json` prints JSON");
    line.attach(&mut body)?;
    Ok(Answer { status: StatusCode::OK, body })
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    // Some Windows clients start with a byte-order mark.
    serde_json::from_slice(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body)).map_err(|cause| {
        let message = format!("the body is not the JSON that this route takes: {cause}");
        Refusal::bad_request(StatusCode::BAD_REQUEST, message)
    })
}
