//! The last step of every front end.

use super::builder::Builder;
use super::{CompileOptions, checks, shared_nets};
use crate::diagnostic::Error;
use crate::netlist::Netlist;

impl Builder {
    /// Runs the checks that need the whole design, and freezes it.
    pub(crate) fn finish(mut self, options: &CompileOptions) -> Result<Netlist, Error> {
        // An excuse holds only beside an error, or a net without a driver would get through.
        if !self.log.has_errors() {
            self.excused.clear();
            self.is_incomplete = false;
        }
        shared_nets::check(&mut self);
        if !self.is_incomplete {
            checks::drivers(&mut self, options.allow_undriven);
        }
        if !self.log.has_errors() {
            self.make_undriven_nets_unknown();
        }
        let order = self.design.evaluation_order();
        if options.cut_loops {
            checks::report_cuts(&mut self, &order.loop_cuts);
        } else {
            for nets in &order.loops {
                checks::report_loop(&mut self, nets);
            }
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
