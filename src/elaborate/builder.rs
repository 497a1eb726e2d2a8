//! Builds a flat design for any front end, and checks that each net has one driver.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{CompileOptions, checks};
use crate::diagnostic::{Code, Error, Log, quoted};
use crate::netlist::{CellType, CellTypeId, Design, Driver, Element, ElementId, NetId, Netlist};
use crate::source::Span;

/// Add nets to `design` directly, and ports and elements through the builder.
pub(crate) struct Builder {
    pub(crate) design: Design,
    pub(crate) log: Log,
    /// Nets that an error already reported may have left without a driver.
    pub(super) excused: FxHashSet<NetId>,
    /// So much is missing that any net may be without its driver.
    pub(super) is_incomplete: bool,
    /// Where each primary output is declared.
    pub(super) output_spans: Vec<Span>,
    cell_types: FxHashMap<CellType, CellTypeId>,
}

impl Builder {
    /// `log` holds the files that the spans will point into.
    pub(crate) fn new(name: &str, log: Log) -> Self {
        Self {
            design: Design::new(name),
            log,
            excused: FxHashSet::default(),
            is_incomplete: false,
            output_spans: Vec::new(),
            cell_types: FxHashMap::default(),
        }
    }

    /// The id of a cell type, which is added only once.
    pub(crate) fn cell_type(&mut self, cell: CellType) -> CellTypeId {
        *self.cell_types.entry(cell).or_insert_with_key(|cell| self.design.add_cell_type(cell.clone()))
    }

    pub(crate) fn add_input(&mut self, net: NetId, span: Span) {
        match self.design.driver(net) {
            None => {
                self.design.set_net_span(net, span);
                self.design.add_input(net);
            }
            Some(Driver::PrimaryInput) => {
                let message = format!("input {} is declared twice", quoted(self.design.net_name(net)));
                self.log
                    .report(Code::Repeated, span, message)
                    .label("this one is ignored")
                    .also(self.design.net_span(net), "first declared here");
            }
            Some(Driver::Element(id)) => self.report_driven_input(net, span, self.design.element(id).span),
        }
    }

    pub(crate) fn add_output(&mut self, name: &str, net: NetId, span: Span) {
        self.design.add_output(name, net);
        self.output_spans.push(span);
    }

    /// Returns `None` for an exact repeat of a gate without a name, which is left out.
    pub(crate) fn add_element(&mut self, element: Element<'_>) -> Option<ElementId> {
        for (pin, &net) in element.outputs.iter().enumerate() {
            match self.design.driver(net) {
                None if element.outputs[..pin].contains(&net) => {
                    self.report_two_drivers(net, element.span, element.span);
                }
                None => {}
                Some(Driver::PrimaryInput) => {
                    self.report_driven_input(net, self.design.net_span(net), element.span);
                }
                Some(Driver::Element(id)) => {
                    let first = self.design.element(id);
                    if (first.kind, first.name, first.inputs) == (element.kind, element.name, element.inputs)
                        && first.outputs == element.outputs
                    {
                        let message =
                            format!("the gate that drives {} is repeated", quoted(self.design.net_name(net)));
                        self.log
                            .report(Code::Repeated, element.span, message)
                            .label("this one is ignored")
                            .also(first.span, "first given here");
                        return None;
                    }
                    self.report_two_drivers(net, first.span, element.span);
                }
            }
        }
        Some(self.design.add_element(element))
    }

    fn report_two_drivers(&mut self, net: NetId, first: Span, second: Span) {
        let [first, second] = [first, second].map(|statement| self.mention(net, statement));
        super::checks::two_drivers(self.design.net_name(net), first, second, &mut self.log);
    }

    fn report_driven_input(&mut self, net: NetId, declared: Span, driver: Span) {
        let driver = self.mention(net, driver);
        super::checks::driven_input(self.design.net_name(net), declared, driver, &mut self.log);
    }

    /// Where `statement` names `net`, or all of it if it does not. The IR keeps no span for
    /// each pin, as only a report needs one.
    pub(super) fn mention(&self, net: NetId, statement: Span) -> Span {
        let (text, full) = (self.log.sources.text(statement), self.design.net_name(net));
        let local = full.rsplit('.').next().unwrap_or(full);
        let is_inside_name = |each: char| each.is_alphanumeric() || "_$.".contains(each);
        let find = |name: &str| {
            let mut matches = text.match_indices(name).map(|(at, _)| (at, at + name.len()));
            matches.find(|&(start, end)| {
                !text[..start].ends_with(is_inside_name) && !text[end..].starts_with(is_inside_name)
            })
        };
        match find(full).or_else(|| find(local)).filter(|(start, end)| start < end) {
            Some((start, end)) => Span::new(statement.start + start as u32, statement.start + end as u32),
            None => statement,
        }
    }

    /// Runs the checks that need the whole design, and freezes it.
    pub(crate) fn finish(mut self, options: &CompileOptions) -> Result<Netlist, Error> {
        // An excuse holds only beside an error, or a net without a driver would get through.
        if !self.log.has_errors() {
            self.excused.clear();
            self.is_incomplete = false;
        }
        if !self.is_incomplete {
            checks::drivers(&mut self);
        }
        let order = self.design.evaluation_order();
        for nets in &order.loops {
            checks::report_loop(&mut self, nets);
        }
        if !self.log.has_errors() {
            checks::outputs(&mut self);
        }
        if self.log.has_errors() {
            return Err(self.log.into_error());
        }
        checks::unused(&mut self);
        let warnings = self.log.take();
        let mut netlist = Netlist::new(self.design, order, self.log.sources);
        netlist.warnings = warnings;
        Ok(netlist)
    }
}
