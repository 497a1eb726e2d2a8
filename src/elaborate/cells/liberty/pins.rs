//! The pins of a Liberty cell, one for each bit, with the groups that describe each.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Log, quoted};
use crate::elaborate::cells::{ScanPins, power_value};
use crate::limits;
use crate::source::{Sources, Span};
use crate::syntax::liberty::Group;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
    Internal,
    Supply(bool),
}

pub(super) struct Pin<'a> {
    pub(super) name: String,
    /// A later group overrides an earlier one. Each has the place of this pin among those that it describes.
    groups: Vec<(&'a Group, usize)>,
}

/// A Boolean expression, and which bit of each bus in it is meant.
#[derive(Clone, Copy)]
pub(super) struct Function {
    pub(super) span: Span,
    pub(super) bit: usize,
}

impl Pin<'_> {
    pub(super) fn function(&self, name: &str, sources: &Sources) -> Option<Function> {
        let in_group =
            |&(group, bit): &(&Group, usize)| Some(Function { span: group.attribute(name, sources)?, bit });
        self.groups.iter().rev().find_map(in_group).filter(|function| function.span.start < function.span.end)
    }

    pub(super) fn keyword(&self, name: &str, sources: &Sources) -> Option<String> {
        self.groups.iter().rev().find_map(|(group, _)| group.keyword(name, sources))
    }

    pub(super) fn direction(&self, sources: &Sources) -> Direction {
        let usual_supply = power_value(&self.name);
        if self.groups.iter().any(|(group, _)| group.is("pg_pin", sources)) {
            let kind = self.keyword("pg_type", sources).unwrap_or_default();
            return Direction::Supply(
                usual_supply.unwrap_or(!kind.contains("ground") && !kind.contains("pwell")),
            );
        }
        match (self.keyword("direction", sources).as_deref(), usual_supply) {
            (Some("internal"), _) => Direction::Internal,
            (Some("input" | "inout"), Some(value)) => Direction::Supply(value),
            (Some("output"), _) => Direction::Output,
            (Some("inout"), _) => Direction::Inout,
            (None, _) if self.function("function", sources).is_some() => Direction::Output,
            _ => Direction::Input,
        }
    }
}

#[derive(Default)]
pub(super) struct Pins<'a> {
    pub(super) all: Vec<Pin<'a>>,
    positions: FxHashMap<String, usize>,
    /// The positions of each bus's bits, leftmost first.
    pub(super) buses: FxHashMap<&'a str, Vec<usize>>,
    bundles: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Pins<'a> {
    /// `library` holds the types of buses that `cell` does not. Returns `None` after an error.
    pub(super) fn read(
        cell: &'a Group,
        library: &Group,
        sources: &'a Sources,
        log: &mut Log,
    ) -> Option<Self> {
        let mut pins = Self::default();
        for group in cell.inner(&["pin", "pg_pin", "bus", "bundle"], sources) {
            for span in group.names(sources) {
                let name = sources.text(span);
                if group.is("bus", sources) {
                    let bounds = bus_bounds(group, span, [cell, library], log)?;
                    let bits = pins.describe(bit_names(name, bounds), group, span, log)?;
                    pins.buses.insert(name, bits);
                } else if group.is("bundle", sources) {
                    let members = group
                        .list("members", sources)
                        .into_iter()
                        .map(|member| sources.text(member).to_owned());
                    let bits = pins.describe(members, group, span, log)?;
                    pins.bundles.insert(name, bits);
                } else {
                    pins.describe_named(group, span, sources, log)?;
                }
            }
            for member in group.inner(&["pin"], sources) {
                for span in member.names(sources) {
                    pins.describe_named(member, span, sources, log)?;
                }
            }
        }
        Some(pins)
    }

    fn describe_named(
        &mut self,
        group: &'a Group,
        span: Span,
        sources: &Sources,
        log: &mut Log,
    ) -> Option<()> {
        let name = sources.text(span);
        match select(name).filter(|(bus, _)| self.buses.contains_key(bus)) {
            Some((bus, bounds)) => self.describe(bit_names(bus, bounds), group, span, log),
            None => {
                let bits =
                    self.wide(name).map(|bits| bits.iter().map(|&bit| self.all[bit].name.clone()).collect());
                self.describe(bits.unwrap_or_else(|| vec![name.to_owned()]), group, span, log)
            }
        }
        .map(drop)
    }

    /// Adds `group` to the description of each of `names`, and returns their positions.
    fn describe(
        &mut self,
        names: impl IntoIterator<Item = String>,
        group: &'a Group,
        span: Span,
        log: &mut Log,
    ) -> Option<Vec<usize>> {
        let mut positions = Vec::new();
        for (bit, name) in names.into_iter().enumerate() {
            if self.all.len() >= limits::CELL_PINS {
                log.report(Code::Limit, span, format!("this cell has more than {} pins", limits::CELL_PINS));
                return None;
            }
            let position = *self.positions.entry(name).or_insert_with_key(|name| {
                self.all.push(Pin { name: name.clone(), groups: Vec::new() });
                self.all.len() - 1
            });
            self.all[position].groups.push((group, bit));
            positions.push(position);
        }
        Some(positions)
    }

    fn wide(&self, name: &str) -> Option<&Vec<usize>> {
        self.buses.get(name).or_else(|| self.bundles.get(name))
    }

    /// The pin that `name` stands for in the function of bit number `bit`.
    pub(super) fn find(&self, name: &str, bit: usize) -> Option<usize> {
        if let Some(&position) = self.positions.get(name) {
            return Some(position);
        }
        match select(name) {
            Some((bus, bounds)) => {
                let bit = if bounds[0] == bounds[1] { 0 } else { bit };
                self.positions.get(&bit_names(bus, bounds).nth(bit)?).copied()
            }
            None => self.wide(name).and_then(|bits| bits.get(if bits.len() == 1 { 0 } else { bit })).copied(),
        }
    }
}

/// The parts of `D[3:0]`, `D[2]` or `D<2>`.
fn select(name: &str) -> Option<(&str, [u32; 2])> {
    let (bus, inside) = name.strip_suffix([']', '>'])?.rsplit_once(['[', '<'])?;
    let (left, right) = inside.split_once(':').unwrap_or((inside, inside));
    Some((bus, [left.parse().ok()?, right.parse().ok()?]))
}

fn bit_names(bus: &str, [left, right]: [u32; 2]) -> impl Iterator<Item = String> {
    let index = move |step| if left > right { left - step } else { left + step };
    (0..=left.abs_diff(right)).map(move |step| format!("{bus}[{}]", index(step)))
}

/// The numbers of a bus's first and last bit, from a `type` group in one of `scopes`.
fn bus_bounds(bus: &Group, name: Span, scopes: [&Group; 2], log: &mut Log) -> Option<[u32; 2]> {
    let sources = &log.sources.clone();
    let wanted = bus.attribute("bus_type", sources).map(|span| sources.text(span));
    let mut types = scopes.into_iter().flat_map(|scope| scope.inner(&["type"], sources));
    let found = types.find(|group| group.names(sources).first().map(|&span| sources.text(span)) == wanted);
    let number = |name: &str| found?.keyword(name, sources)?.parse::<u32>().ok();
    let last = number("bit_width").and_then(|width| width.checked_sub(1));
    match (number("bit_from"), number("bit_to"), last) {
        (None, None, Some(last)) if found?.keyword("downto", sources).as_deref() == Some("true") => {
            Some([last, 0])
        }
        (None, None, Some(last)) => Some([0, last]),
        (None, None, None) => {
            let message = format!("the width of bus {} is not known", quoted(sources.text(name)));
            log.report(Code::Width, name, message)
                .help("its `bus_type` must name a `type` with `bit_from` and `bit_to`");
            None
        }
        (from, to, _) => Some([from.unwrap_or(0), to.unwrap_or(0)]),
    }
}

/// The pins of a scan flip-flop with a multiplexer, as its `test_cell` gives them.
pub(super) fn scan_pins(cell: &Group, sources: &Sources) -> Option<ScanPins> {
    let test_cell = cell.inner(&["test_cell"], sources).next()?;
    let pin = |signal: &str| {
        let mut pins = test_cell.inner(&["pin"], sources);
        let group = pins.find(|pin| pin.keyword("signal_type", sources).as_deref() == Some(signal))?;
        Some(sources.text(*group.names(sources).first()?).to_owned())
    };
    let high = pin("test_scan_enable");
    let shifts_on = high.is_some();
    Some(ScanPins {
        enable: high.or_else(|| pin("test_scan_enable_inverted"))?,
        shifts_on,
        data: pin("test_scan_in")?,
    })
}
