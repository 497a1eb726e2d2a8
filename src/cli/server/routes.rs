//! The routes. Those that ask about a netlist run a command with `--json`.

use clap::Parser;
use oxhttp::model::{StatusCode, Uri};
use percent_encoding::percent_decode_str;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use super::questions::{Difference, FaultSimulation, Question, Simulation};
use super::{Refusal, Service};
use crate::cli::commands::NetlistCommand;
use crate::cli::console::{CommonArgs, Console, Failure};
use crate::cli::usage_error;
use crate::diagnostic::{Diagnostic, quoted};
use crate::emit::convert;
use crate::report::json_document;

const ROUTES: [&str; 5] =
    ["GET /netlists", "GET /netlists/NAME", "POST /simulate", "POST /fsim", "POST /diff"];

pub(super) enum Route {
    Index,
    Netlists,
    Circuit { file_name: String, top: Option<String> },
    Simulate,
    Fsim,
    Diff,
}

impl Route {
    pub(super) fn find(uri: &Uri) -> Result<Self, Refusal> {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut parameters = uri.query().unwrap_or_default().split('&');
        Ok(match decode(uri.path()).trim_end_matches('/') {
            "" => Self::Index,
            "/netlists" => Self::Netlists,
            "/simulate" => Self::Simulate,
            "/fsim" => Self::Fsim,
            "/diff" => Self::Diff,
            other => Self::Circuit {
                file_name: other.strip_prefix("/netlists/").ok_or_else(|| no_route(other))?.to_owned(),
                top: parameters.find_map(|parameter| parameter.strip_prefix("top=")).map(decode),
            },
        })
    }

    pub(super) fn method(&self) -> &'static str {
        match self {
            Self::Index | Self::Netlists | Self::Circuit { .. } => "GET",
            Self::Simulate | Self::Fsim | Self::Diff => "POST",
        }
    }
}

fn no_route(path: &str) -> Refusal {
    let message = format!("there is no route {}; the routes are {}", quoted(path), ROUTES.join(", "));
    Refusal::bad_request(StatusCode::NOT_FOUND, message)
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
    pub(super) fn answer(&self, route: &Route, body: &[u8]) -> Result<Vec<u8>, Refusal> {
        match route {
            Route::Index => Ok(document(json!({ "routes": ROUTES }), &[])),
            Route::Netlists => Ok(document(json!({ "netlists": self.folder.list() }), &[])),
            Route::Circuit { file_name, top } => {
                let netlist = self.folder.load(file_name, top.as_deref())?;
                let circuit: Json =
                    serde_json::from_str(&convert::json(&netlist)).expect("we wrote it as JSON");
                Ok(document(Json::from_iter([("circuit", circuit)]), netlist.warnings()))
            }
            Route::Simulate => self.ask(&parse::<Simulation>(body)?),
            Route::Fsim => self.ask(&parse::<FaultSimulation>(body)?),
            Route::Diff => self.ask(&parse::<Difference>(body)?),
        }
    }

    fn ask(&self, question: &dyn Question) -> Result<Vec<u8>, Refusal> {
        let (file_name, top) = question.design();
        let netlist = self.folder.load(file_name, top)?;
        let words =
            Words::try_parse_from(question.command(&netlist)?).map_err(|error| usage_error(&error))?;
        let mut answer = Vec::new();
        let seed = question.seed().unwrap_or(self.seed);
        let mut console = Console::new(&mut answer, CommonArgs { json: true, quiet: true, seed });
        console.diagnose(netlist.warnings());
        if let Err(Failure::Diagnosed(error)) = words.command.parts().1.run(&netlist, &mut console) {
            return Err(error.into());
        }
        console.finish(Ok(()));
        Ok(answer)
    }
}

/// The body of an answer that comes from no command.
pub(super) fn document(keys: Json, diagnostics: &[Diagnostic]) -> Vec<u8> {
    format!("{}\n", json_document(keys, diagnostics)).into_bytes()
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    // Some Windows clients start with a byte-order mark.
    serde_json::from_slice(body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(body)).map_err(|cause| {
        let message = format!("the body is not the JSON that this route takes: {cause}");
        Refusal::bad_request(StatusCode::BAD_REQUEST, message)
    })
}
