//! The bodies of requests, the commands that they stand for, and the limits on their work.
//!
//! A client's text only ever follows the `=` of an option that takes no file, so it cannot become
//! another option or a path.

use serde::Deserialize;
use serde_json::Value as Json;

use crate::diagnostic::{Code, Diagnostic, Error};
use crate::fault::FaultModel;
use crate::netlist::Netlist;

/// Patterns times gates of one fault simulation.
const MOST_EVALUATIONS: u64 = 1 << 30;
/// Patterns times lines times faults, which is how many names the fault lists could hold.
const MOST_LISTED_FAULTS: u64 = 1 << 24;
/// Cubes times inputs times outputs of one Boolean difference.
const MOST_CUBE_VALUES: u64 = 1 << 28;
const DEFAULT_CUBES: u64 = 16;
const MOST_CUBES: u64 = 1000;
/// The `--budget` of a Boolean difference.
const BDD_STEPS: u64 = 5_000_000;

pub(super) trait Question {
    /// The file's name, and the top module if one is chosen.
    fn design(&self) -> (&str, Option<&str>);

    /// The command line that answers it, unless that would be too much work.
    fn command(&self, netlist: &Netlist) -> Result<Vec<String>, Error>;

    fn seed(&self) -> Option<u64> {
        None
    }
}

/// A name or a value. Many nets are called by a number, so both may be written as one.
#[derive(Deserialize)]
#[serde(try_from = "Json")]
struct Word(String);

impl TryFrom<Json> for Word {
    type Error = &'static str;

    fn try_from(json: Json) -> Result<Self, Self::Error> {
        match json {
            Json::String(text) => Ok(Self(text)),
            Json::Number(number) => Ok(Self(number.to_string())),
            Json::Bool(bit) => Ok(Self(u8::from(bit).to_string())),
            _ => Err("expected a string, a number or a boolean"),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `wire_name` and `value`")]
struct Wire {
    wire_name: Word,
    value: Word,
}

impl Wire {
    fn joined(&self, joint: char) -> String {
        format!("{}{joint}{}", self.wire_name.0, self.value.0)
    }

    /// Exactly one fault. `--fault` would also take a list, and do the work for each.
    fn fault_option(&self, netlist: &Netlist) -> Result<String, Error> {
        let model = FaultModel::new(netlist);
        Ok(format!("--fault={}", model.fault_name(model.find_fault(&self.joined('/'))?)))
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Simulation {
    file_name: String,
    top: Option<String>,
    input_params: Vec<Wire>,
    stuck_at: Option<Wire>,
}

impl Question for Simulation {
    fn design(&self) -> (&str, Option<&str>) {
        (&self.file_name, self.top.as_deref())
    }

    fn command(&self, netlist: &Netlist) -> Result<Vec<String>, Error> {
        let vector: Vec<String> = self.input_params.iter().map(|input| input.joined('=')).collect();
        let mut words =
            vec!["sim".to_owned(), "--lines".to_owned(), format!("--vector={}", vector.join(","))];
        words.extend(self.stuck_at.as_ref().map(|stuck| stuck.fault_option(netlist)).transpose()?);
        Ok(words)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct FaultSimulation {
    file_name: String,
    top: Option<String>,
    #[serde(default)]
    vectors: Vec<String>,
    random: Option<u64>,
    seed: Option<u64>,
    #[serde(default)]
    exhaustive: bool,
    #[serde(default)]
    faults: Vec<String>,
    #[serde(default)]
    lists: bool,
}

impl Question for FaultSimulation {
    fn design(&self) -> (&str, Option<&str>) {
        (&self.file_name, self.top.as_deref())
    }

    fn seed(&self) -> Option<u64> {
        self.seed
    }

    fn command(&self, netlist: &Netlist) -> Result<Vec<String>, Error> {
        let every_vector = 2u64.saturating_pow(netlist.input_names().len() as u32);
        let listed = Some(self.vectors.len() as u64).filter(|&count| count > 0);
        let sources = [listed, self.random, self.exhaustive.then_some(every_vector)];
        let [patterns] = sources.into_iter().flatten().collect::<Vec<_>>()[..] else {
            let message = "give exactly one of `vectors`, `random` and `exhaustive`";
            return Err(Diagnostic::new(Code::BadRequest, message).into());
        };
        let mut words = vec!["fsim".to_owned()];
        if self.lists {
            let faults = FaultModel::new(netlist).faults().len() as u64;
            within(patterns, MOST_LISTED_FAULTS / (faults * faults / 2).max(1), "patterns with fault lists")?;
            words.extend(["--engine=deductive", "--lists"].map(str::to_owned));
        }
        within(
            patterns,
            MOST_EVALUATIONS / FaultModel::new(netlist).graph().node_count().max(1) as u64,
            "patterns",
        )?;
        words.extend(self.vectors.iter().map(|vector| format!("--vector={vector}")));
        words.extend(self.random.map(|count| format!("--random={count}")));
        words.extend(self.exhaustive.then(|| "--exhaustive".to_owned()));
        words.extend(self.faults.iter().map(|fault| format!("--fault={fault}")));
        Ok(words)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(super) struct Difference {
    file_name: String,
    top: Option<String>,
    stuck_at: Wire,
    output: Option<Word>,
    limit: Option<u64>,
}

impl Question for Difference {
    fn design(&self) -> (&str, Option<&str>) {
        (&self.file_name, self.top.as_deref())
    }

    fn command(&self, netlist: &Netlist) -> Result<Vec<String>, Error> {
        let outputs = if self.output.is_some() { 1 } else { netlist.output_names().len() };
        let most = MOST_CUBES.min(MOST_CUBE_VALUES / (netlist.input_names().len() * outputs).max(1) as u64);
        let limit = self.limit.unwrap_or(DEFAULT_CUBES.min(most));
        within(limit, most, "cubes")?;
        let mut words = vec!["diff".to_owned(), self.stuck_at.fault_option(netlist)?];
        words.extend([format!("--limit={limit}"), format!("--budget={BDD_STEPS}")]);
        words.extend(self.output.iter().map(|output| format!("--output={}", output.0)));
        Ok(words)
    }
}

fn within(asked: u64, most: u64, what: &str) -> Result<(), Diagnostic> {
    if asked <= most {
        return Ok(());
    }
    let message = format!("for this netlist, the server's limit on {what} is {most}");
    Err(Diagnostic::new(Code::TooLarge, message).help("ask for fewer, or use the `stuckat` commands"))
}
