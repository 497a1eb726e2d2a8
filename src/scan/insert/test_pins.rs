//! The pins that a test drives and watches: new ones, or ones that the chip already has.

use crate::diagnostic::{Code, Diagnostic, counted, quoted};
use crate::netlist::{Design, Driver, NetId, Netlist};

/// How to insert scan chains. Each name is that of a new pin, or of one that the design has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InsertOptions {
    /// How many chains to make. By default there is one, or one for each scan input or output that is named.
    pub chains: Option<usize>,
    /// The input that is 1 while shifting. By default `scan_en`.
    pub scan_enable: Option<String>,
    /// The input that is 1 throughout a test, if a clock or reset is bypassed. By default `test_mode`.
    pub test_mode: Option<String>,
    /// The input that takes the place of clocks from logic. By default `test_clk`.
    pub test_clock: Option<String>,
    /// The input that takes the place of resets from logic. By default `test_rst`.
    pub test_reset: Option<String>,
    /// The input of each chain. By default `scan_in0` and so on.
    pub scan_inputs: Vec<String>,
    /// The output of each chain. By default `scan_out0` and so on.
    pub scan_outputs: Vec<String>,
    /// What diagnostics call the new text. By default `scanned.v`.
    pub file_name: Option<String>,
}

pub(super) struct InputPin {
    pub(super) name: String,
    /// The option that names it.
    pub(super) option: &'static str,
    is_named: bool,
    /// `None` for a new pin. A default name that cannot be had matters only if the pin is needed.
    pub(super) existing: Result<Option<NetId>, Diagnostic>,
}

impl InputPin {
    pub(super) fn net(&self) -> Option<NetId> {
        self.existing.as_ref().ok().copied().flatten()
    }
}

pub(super) struct OutputPin {
    pub(super) name: String,
    /// An index into the primary outputs, or `None` for a new pin.
    pub(super) existing: Option<usize>,
}

pub(super) struct TestPins {
    pub(super) scan_enable: InputPin,
    pub(super) test_mode: InputPin,
    pub(super) test_clock: InputPin,
    pub(super) test_reset: InputPin,
    /// The input and the output of each chain.
    pub(super) chains: Vec<(InputPin, OutputPin)>,
}

impl TestPins {
    pub(super) fn resolve(
        netlist: &Netlist,
        options: &InsertOptions,
        flip_flops: usize,
    ) -> Result<Self, Diagnostic> {
        let is_of_use = netlist.design().nets_of_use();
        let control = |given: &Option<String>, default: &str, option| {
            let mut pin = input(netlist, given.as_ref(), default, option);
            if pin.net().is_some_and(|net| is_of_use[net.index()]) {
                let message =
                    format!("the design reads {}, so a test cannot have it to itself", quoted(&pin.name));
                let help = format!("give `{option}` a new name, or an input that the design does not read");
                pin.existing = Err(Diagnostic::new(Code::UnfitPin, message).help(help));
            }
            pin
        };
        let chain = |index: usize| {
            let scan_in =
                input(netlist, options.scan_inputs.get(index), &format!("scan_in{index}"), "--scan-in");
            let scan_out =
                options.scan_outputs.get(index).cloned().unwrap_or_else(|| format!("scan_out{index}"));
            Ok((scan_in, output(netlist, scan_out)?))
        };
        let pins = Self {
            scan_enable: control(&options.scan_enable, "scan_en", "--scan-enable"),
            test_mode: control(&options.test_mode, "test_mode", "--test-mode"),
            test_clock: input(netlist, options.test_clock.as_ref(), "test_clk", "--test-clock"),
            test_reset: input(netlist, options.test_reset.as_ref(), "test_rst", "--test-reset"),
            chains: (0..chain_count(netlist.design(), options, flip_flops)?)
                .map(chain)
                .collect::<Result<_, Diagnostic>>()?,
        };
        pins.check()?;
        Ok(pins)
    }

    fn check(&self) -> Result<(), Diagnostic> {
        let controls = [&self.scan_enable, &self.test_mode, &self.test_clock, &self.test_reset];
        let inputs = controls.into_iter().chain(self.chains.iter().map(|(input, _)| input));
        if let Some(error) =
            inputs.clone().filter(|pin| pin.is_named).find_map(|pin| pin.existing.as_ref().err())
        {
            return Err(error.clone());
        }
        let outputs = self.chains.iter().map(|(_, output)| (&output.name, "--scan-out"));
        let mut roles = rustc_hash::FxHashMap::default();
        for (name, option) in inputs.map(|pin| (&pin.name, pin.option)).chain(outputs) {
            if let Some(other) = roles.insert(name, option) {
                let message = format!("{} is named for both `{other}` and `{option}`", quoted(name));
                return Err(Diagnostic::new(Code::UnfitPin, message).help("each needs a pin of its own"));
            }
        }
        Ok(())
    }

    /// Whether test mode and `pin` may be used where they only raise coverage. A user who gives scan
    /// enable an existing pin has none to spare, other than those that are named.
    pub(super) fn can_spare(&self, pin: &InputPin) -> bool {
        let has_fixed_pinout = self.scan_enable.net().is_some();
        [&self.test_mode, pin].iter().all(|pin| pin.existing.is_ok() && (pin.is_named || !has_fixed_pinout))
    }
}

fn chain_count(design: &Design, options: &InsertOptions, flip_flops: usize) -> Result<usize, Diagnostic> {
    if flip_flops == 0 {
        let message = format!("{} has no flip-flop that can be put on a chain", quoted(design.name()));
        return Err(Diagnostic::new(Code::NothingToScan, message).help("`stuckat atpg` tests it as it is"));
    }
    let named = options.scan_inputs.len().max(options.scan_outputs.len());
    let count = options.chains.unwrap_or(named).max(1);
    let (message, help) = if count > flip_flops {
        (format!("{} cannot fill {count} chains", counted(flip_flops, "flip-flop")), "ask for fewer chains")
    } else if count < named {
        (format!("pins are named for {named} chains, but `--chains` is {count}"), "leave `--chains` out")
    } else {
        return Ok(count);
    };
    Err(Diagnostic::new(Code::Usage, message).help(help))
}

fn input(netlist: &Netlist, given: Option<&String>, default: &str, option: &'static str) -> InputPin {
    let design = netlist.design();
    let name = given.map_or(default, String::as_str).to_owned();
    let existing = match design.primary_inputs().iter().find(|&&net| design.net_name(net) == name) {
        Some(&net) if design.drivers(net).eq([Driver::PrimaryInput]) => Ok(Some(net)),
        _ => check_new(netlist, &name, option, "input").map(|()| None),
    };
    InputPin { name, option, is_named: given.is_some(), existing }
}

fn output(netlist: &Netlist, name: String) -> Result<OutputPin, Diagnostic> {
    let design = netlist.design();
    let is_plain =
        |net: NetId| design.net_name(net) != name || design.drivers(net).all(|by| by != Driver::PrimaryInput);
    let existing = design
        .primary_outputs()
        .iter()
        .position(|port| port.name == name && is_plain(port.net) && !design.is_bus(port.net));
    if existing.is_none() {
        check_new(netlist, &name, "--scan-out", "output")?;
    }
    Ok(OutputPin { name, existing })
}

/// A new pin has a plain Verilog name that the top module does not use.
fn check_new(netlist: &Netlist, name: &str, option: &str, direction: &str) -> Result<(), Diagnostic> {
    let design = netlist.design();
    let is_same =
        |other: &str| other.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['));
    let nets = design.nets().map(|net| design.net_name(net)).chain(design.aliases().map(|(alias, _)| alias));
    let instances = design
        .element_ids()
        .map(|id| design.element(id).name)
        .chain(design.scopes().iter().map(|scope| scope.path.as_str()));
    let ports = netlist.verilog_origin.iter().flat_map(|origin| &origin.ports).map(|port| port.name.as_str());
    let problem = if nets.chain(instances).chain(ports).any(is_same) {
        format!("is in the design, but not as one bit of a plain {direction}")
    } else if crate::text::identifier(name) != name {
        format!("is no {direction} of the design, and no name for a new one")
    } else {
        return Ok(());
    };
    let help = format!("give `{option}` a new name of letters, digits and `_`, or one bit of an {direction}");
    Err(Diagnostic::new(Code::UnfitPin, format!("{} {problem}", quoted(name))).help(help))
}
