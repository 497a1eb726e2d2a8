//! What is said of Verilog that is right, but is not a netlist or cannot be modelled exactly.

use super::body::Body;
use super::context::{Failed, Outcome};
use crate::diagnostic::{Code, Log, Mark, quoted};
use crate::source::Span;
use crate::syntax::verilog::tree::{Direction, Item, Master, ModuleState, Strength, Switch};

const CLOCK_NAMES: [&str; 6] = ["c", "ck", "clk", "clock", "cp", "phi"];

/// Refuses a module that cannot be used at all. `used` is the instance that asks for it.
pub(super) fn check_structural(body: &mut Body<'_, '_>, used: Option<Span>) -> Outcome {
    let module = body.module;
    let name = body.name(module.name.symbol);
    let transistor = |item: &Item| match item {
        Item::Instance(each) if matches!(each.master, Master::Switch(Switch::Transistor)) => {
            Some(each.master_span)
        }
        _ => None,
    };
    let (code, span, problem, label, mut help) = match module.state {
        ModuleState::Broken => return Err(Failed),
        ModuleState::Behavioural(word) => (
            Code::Behavioural,
            word,
            "is behavioural code, not a netlist",
            "this needs synthesis",
            synthesis_help(body),
        ),
        ModuleState::Primitive => {
            let help = "give the Verilog of its gates, or its library as `--liberty FILE`".to_owned();
            (
                Code::BlackBox,
                module.name.span,
                "is a user-defined primitive, whose table is not read",
                "defined here",
                help,
            )
        }
        ModuleState::Readable => {
            let Some(span) = used.and_then(|_| module.items.iter().find_map(transistor)) else {
                return Ok(());
            };
            let problem = "is built from switches, which have no stuck-at model";
            (Code::TriState, span, problem, "a switch, not a gate", TRANSISTOR_HELP.to_owned())
        }
    };
    if let Some(option) = used.and_then(|_| flip_flop_option(body)) {
        help = format!("if it is a flip-flop, say so with `--flip-flop {option}`");
    }
    let noun = if module.state == ModuleState::Primitive { "" } else { "module " };
    let mut entry = body.report(code, span, format!("{noun}{} {problem}", quoted(name))).label(label);
    if let Some(used) = used {
        entry = entry.also(used, "the module is used here");
    }
    entry.help(help);
    Err(Failed)
}

/// Adds the way past them to the errors since `mark` that say what `module` has no model for.
pub(super) fn offer_black_box(log: &mut Log, mark: Mark, module: &str) {
    const UNMODELLED: [Code; 6] = [
        Code::Behavioural,
        Code::Latch,
        Code::TriState,
        Code::BlackBox,
        Code::UnknownValue,
        Code::BadFlipFlop,
    ];
    for help in log.helps_since(mark, &UNMODELLED).filter(|help| !help.contains("`--black-box ")) {
        let joint = if help.is_empty() { "" } else { "; or " };
        help.push_str(&format!("{joint}leave it untested with `--black-box {module}`"));
    }
}

/// The declaration for a module whose ports look like those of a plain flip-flop.
pub(super) fn flip_flop_option(body: &Body<'_, '_>) -> Option<String> {
    let ports = |direction| {
        let all = body.module.declarations.iter().filter(|each| each.net_type.direction == Some(direction));
        all.map(|each| each.net_type.bounds.is_none().then(|| body.name(each.name.symbol)))
            .collect::<Option<Vec<_>>>()
    };
    if body.module.ports.len() > 4 {
        return None;
    }
    let is_clock = |name: &&str| CLOCK_NAMES.iter().any(|clock| clock.eq_ignore_ascii_case(name));
    let (clocks, data): (Vec<&str>, Vec<&str>) = ports(Direction::Input)?.into_iter().partition(is_clock);
    let outputs = match ports(Direction::Output)?[..] {
        [q] => format!("q={q}"),
        [q, inverse] => format!("q={q},qn={inverse}"),
        _ => return None,
    };
    let ([clock], [d]) = (&clocks[..], &data[..]) else { return None };
    Some(format!("{}:d={d},{outputs},clock={clock}", body.name(body.module.name.symbol)))
}

fn synthesis_help(body: &Body<'_, '_>) -> String {
    let files = body.context.files.iter().map(|source| source.path().map_or("design.v", |_| source.name()));
    let files = files.collect::<Vec<_>>().join(" ");
    format!(
        "synthesize it first: yosys -p \"read_verilog -sv {files}; synth -auto-top; write_verilog netlist.v\""
    )
}

pub(super) fn behavioural(body: &mut Body<'_, '_>, span: Span, message: String, label: &str) -> Failed {
    // One command mends them all.
    if !std::mem::replace(&mut body.context.needs_synthesis, true) {
        let help = synthesis_help(body);
        body.report(Code::Behavioural, span, message).label(label).help(help);
    }
    Failed
}

const TRANSISTOR_HELP: &str = "use gates, or `bufif0` and `bufif1`";

pub(super) fn transistor(body: &mut Body<'_, '_>, span: Span) -> Failed {
    let message = format!("{} is a switch, which has no stuck-at model", body.quote(span));
    body.report(Code::TriState, span, message).label("a switch, not a gate").help(TRANSISTOR_HELP);
    Failed
}

/// A three-state driver is taken to win over a pull, which a weaker one does not.
pub(super) fn check_strength(body: &mut Body<'_, '_>, strength: Option<Strength>, span: Span) -> Outcome {
    if strength.is_none_or(|strength| strength >= Strength::Strong) {
        return Ok(());
    }
    body.report(Code::TriState, span, "a three-state driver that is no stronger than a pull has no model")
        .label("a weak three-state driver")
        .help("leave out the strengths");
    Err(Failed)
}

/// Warns that the statement at `reader` reads the x or z at `constant`.
pub(super) fn warn_unknown(log: &mut Log, constant: Span, reader: Span) {
    let mut entry =
        log.report(Code::UnknownRead, constant, "an x or z value reaches logic").label("read as X");
    if !(reader.start..reader.end).contains(&constant.start) {
        entry = entry.also(reader, "read here");
    }
    entry.help("X costs coverage: write 0 or 1, or in Yosys run `setundef -zero` before `write_verilog`");
}
