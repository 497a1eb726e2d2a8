//! The size of a netlist.

use crate::netlist::Netlist;

/// What `stuckat check` counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// Primary inputs.
    pub inputs: usize,
    /// Primary outputs.
    pub outputs: usize,
    /// Flip-flops.
    pub flip_flops: usize,
    /// Gates and cells, other than flip-flops and black boxes.
    pub gates: usize,
    /// The most gates on a path.
    pub depth: usize,
}

impl Netlist {
    /// Counts its parts.
    ///
    /// ```
    /// let netlist = stuckat::compile([stuckat::Source::read("benchmarks/c17.bench")?], Default::default())?;
    /// let statistics = netlist.statistics();
    /// assert_eq!((statistics.inputs, statistics.gates, statistics.depth), (5, 6, 3));
    /// # Ok::<(), stuckat::Error>(())
    /// ```
    pub fn statistics(&self) -> Statistics {
        let design = self.design();
        Statistics {
            inputs: design.primary_inputs().len(),
            outputs: design.primary_outputs().len(),
            flip_flops: design.flip_flops().len(),
            gates: self.evaluation_order().len(),
            depth: self.levels().into_iter().max().unwrap_or(0) as usize,
        }
    }
}
