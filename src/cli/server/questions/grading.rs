//! The bodies of `POST /fsim` and `POST /atpg`.

use serde::Deserialize;

use super::question::{NetlistKeys, Question, within};
use super::view::ViewKeys;
use super::wire::Word;
use crate::cli::server::command_line::CommandLine;
use crate::cli::server::refusal::Refusal;
use crate::diagnostic::{Code, Diagnostic};
use crate::fault::FaultModel;

/// Patterns times gates of one fault simulation, on the parallel engine.
const MOST_EVALUATIONS: u64 = 1 << 30;
/// Patterns times gates times faults, on the engines that take one pattern at a time.
const MOST_SCALAR_EVALUATIONS: u64 = 1 << 36;
/// Patterns times faults on those engines, which is what counts in a small circuit.
const MOST_SCALAR_INJECTIONS: u64 = 1 << 26;
/// Patterns times lines times faults, which is how many names the fault lists could hold.
const MOST_LISTED_FAULTS: u64 = 1 << 24;
/// Faults times inputs, where each fault gets a test of its own.
const MOST_TEST_VALUES: u64 = 1 << 26;
/// Faults times gates times backtracks, which is how many values a trace could hold.
const MOST_TRACED_VALUES: u64 = 1 << 26;
/// Faults times the detections that each is to have.
const MOST_DETECTIONS: u64 = 1 << 22;
const MOST_BACKTRACKS: u64 = 100_000;
const MOST_CONFLICTS: u64 = 1_000_000;
const BACKTRACKS_OF_A_TRACE: u64 = 1000;

/// The keys that both routes take.
#[derive(Default, Deserialize)]
#[serde(default)]
struct GradingKeys {
    seed: Option<u64>,
    detect: Option<u64>,
    undetected_file: bool,
    faults: Vec<String>,
    sites: Option<String>,
    engine: Option<String>,
    each: bool,
    fail_under: Option<f64>,
    report: bool,
}

impl GradingKeys {
    fn command(&self, name: &str, model: &FaultModel<'_>) -> Result<CommandLine, Refusal> {
        within(self.detect.unwrap_or(1), (MOST_DETECTIONS / self.fault_count(model)).max(1), "`detect`")?;
        let mut line = CommandLine::new(name);
        line.values("detect", self.detect);
        line.values("fault", &self.faults);
        line.values("sites", &self.sites);
        line.values("engine", &self.engine);
        line.flag("each", self.each);
        line.values("fail-under", self.fail_under);
        if self.undetected_file {
            line.output("undetected", "undetected_file", "faults")?;
        }
        if self.report {
            line.output("report", "report", "html")?;
        }
        Ok(line)
    }

    /// At most this many faults are worked on.
    fn fault_count(&self, model: &FaultModel<'_>) -> u64 {
        let all = model.faults().len();
        // One string may be a list, and no fault takes fewer than three characters.
        let named: usize = self.faults.iter().map(|names| names.len().div_ceil(4)).sum();
        (if named == 0 { all } else { named.min(all) }).max(1) as u64
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum CurveForm {
    Csv,
    Svg,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct FaultSimulation {
    #[serde(flatten)]
    netlist: NetlistKeys,
    #[serde(flatten)]
    grading: GradingKeys,
    #[serde(flatten)]
    view: ViewKeys,
    #[serde(default)]
    vectors: Vec<String>,
    pattern_file: Option<String>,
    random: Option<u64>,
    #[serde(default)]
    exhaustive: bool,
    #[serde(default)]
    lists: bool,
    curve: Option<CurveForm>,
}

impl FaultSimulation {
    /// At most this many patterns are simulated.
    fn pattern_count(&self, model: &FaultModel<'_>) -> Result<u64, Diagnostic> {
        let sources = [
            Some(self.vectors.len() as u64).filter(|&count| count > 0),
            self.pattern_file.as_ref().map(|text| text.split(['\n', '\r']).count() as u64),
            self.random,
            self.exhaustive.then(|| 2u64.saturating_pow(self.view.most_columns(model) as u32)),
        ];
        match sources.into_iter().flatten().collect::<Vec<_>>()[..] {
            [patterns] => Ok(patterns),
            _ => Err(Diagnostic::new(
                Code::BadRequest,
                "give exactly one of `vectors`, `pattern_file`, `random` and `exhaustive`",
            )),
        }
    }

    fn check_work(&self, model: &FaultModel<'_>) -> Result<(), Diagnostic> {
        let patterns = self.pattern_count(model)?;
        let gates = model.graph().node_count().max(1) as u64;
        let faults = model.faults().len().max(1) as u64;
        if self.lists {
            within(patterns, MOST_LISTED_FAULTS / (faults * faults / 2).max(1), "patterns with fault lists")?;
        }
        if self.grading.engine.as_ref().is_some_and(|engine| engine != "parallel") {
            let most = (MOST_SCALAR_EVALUATIONS / gates).min(MOST_SCALAR_INJECTIONS) / faults;
            within(patterns, most, "patterns on this engine")?;
        }
        within(patterns, MOST_EVALUATIONS / gates, "patterns")
    }
}

impl Question for FaultSimulation {
    fn netlist(&self) -> &NetlistKeys {
        &self.netlist
    }

    fn seed(&self) -> Option<u64> {
        self.grading.seed
    }

    fn command(&self, model: &FaultModel<'_>) -> Result<CommandLine, Refusal> {
        self.check_work(model)?;
        let mut line = self.grading.command("fsim", model)?;
        self.view.add_to(&mut line)?;
        line.flag("lists", self.lists);
        line.values("vector", &self.vectors);
        line.values("random", self.random);
        line.flag("exhaustive", self.exhaustive);
        if let Some(text) = &self.pattern_file {
            line.input("patterns", "pattern_file", text)?;
        }
        match self.curve {
            Some(CurveForm::Csv) => line.output("curve", "curve", "csv")?,
            Some(CurveForm::Svg) => line.output("curve", "curve", "svg")?,
            None => {}
        }
        Ok(line)
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum PatternForm {
    Stuckat,
    Atalanta,
    Stil,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object")]
pub(crate) struct Generation {
    #[serde(flatten)]
    netlist: NetlistKeys,
    #[serde(flatten)]
    grading: GradingKeys,
    #[serde(flatten)]
    view: ViewKeys,
    effort: Option<String>,
    fill: Option<Word>,
    #[serde(default)]
    trace: bool,
    backtracks: Option<u64>,
    conflicts: Option<u64>,
    pattern_format: Option<PatternForm>,
    period: Option<f64>,
    shift_period: Option<f64>,
    time_limit: Option<f64>,
    #[serde(default)]
    save: bool,
    #[serde(default)]
    resume: Vec<String>,
    shard: Option<String>,
}

impl Generation {
    fn check_work(&self, model: &FaultModel<'_>) -> Result<(), Diagnostic> {
        within(self.backtracks.unwrap_or(0), MOST_BACKTRACKS, "backtracks")?;
        within(self.conflicts.unwrap_or(0), MOST_CONFLICTS, "conflicts")?;
        let faults = self.grading.fault_count(model);
        if self.grading.each {
            let inputs = model.view().input_names().len().max(1) as u64;
            within(faults, MOST_TEST_VALUES / inputs, "faults with a test each")?;
        }
        if self.trace && !self.grading.faults.is_empty() {
            let steps = model.graph().node_count() as u64 * faults;
            let backtracks = self.backtracks.unwrap_or(BACKTRACKS_OF_A_TRACE);
            within(backtracks, MOST_TRACED_VALUES / steps.max(1), "`backtracks` in a trace of these faults")?;
        }
        Ok(())
    }
}

impl Question for Generation {
    fn netlist(&self) -> &NetlistKeys {
        &self.netlist
    }

    fn seed(&self) -> Option<u64> {
        self.grading.seed
    }

    fn command(&self, model: &FaultModel<'_>) -> Result<CommandLine, Refusal> {
        self.check_work(model)?;
        let mut line = self.grading.command("atpg", model)?;
        self.view.add_to(&mut line)?;
        line.values("effort", &self.effort);
        line.values("fill", &self.fill);
        line.flag("trace", self.trace);
        line.values("backtracks", self.backtracks);
        line.values("conflicts", self.conflicts);
        line.values("period", self.period);
        line.values("shift-period", self.shift_period);
        line.values("time-limit", self.time_limit);
        line.values("shard", &self.shard);
        for (index, text) in self.resume.iter().enumerate() {
            line.input("resume", &format!("resume[{index}]"), text)?;
        }
        if self.save {
            line.output("save", "save", "save")?;
        }
        let suffix = match self.pattern_format {
            Some(PatternForm::Stil) => "stil",
            None if self.view.is_at_pins() => "stil",
            Some(PatternForm::Stuckat) | None => "pat",
            Some(PatternForm::Atalanta) => "test",
        };
        line.output("output", "pattern_file", suffix)?;
        Ok(line)
    }
}
