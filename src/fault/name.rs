//! The printed names of lines and faults.

use super::{Consumer, Fault, FaultModel, Line};

impl FaultModel<'_> {
    /// A fault's name, such as `11/0` for a stem or `11->16/1` for a branch.
    pub fn fault_name(&self, fault: Fault) -> String {
        format!("{}/{}", self.line_name(self.line(fault.line())), u8::from(fault.stuck_at()))
    }

    pub(crate) fn line_name(&self, line: Line) -> String {
        let design = self.netlist().design();
        let stem = design.net_name(line.net);
        let Some(branch) = line.branch else { return stem.to_owned() };
        let consumers = self.consumers(line.net);
        let element_of = |consumer: &Consumer| match *consumer {
            Consumer::Pin(id, _) => Some(id),
            Consumer::Output(_) => None,
        };
        let element = element_of(&consumers[branch as usize]);
        let target = element.map_or("(out)", |id| design.net_name(design.outputs_of(id)[0]));
        // The pins of one element are adjacent among the consumers, as are the outputs.
        let first = consumers[..branch as usize].partition_point(|other| element_of(other) != element);
        match branch as usize - first {
            0 => format!("{stem}->{target}"),
            earlier => format!("{stem}->{target}:{}", earlier + 1),
        }
    }
}
