//! The suites. Each names the public circuits that it prefers, and generated ones that stand in.

mod atpg;
mod classic;
mod diagnose;
mod diff;
mod fsim;
mod hard;
mod pins;
mod reading;
mod shards;

use crate::{Bench, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Suite {
    /// `atpg --effort fast` beside Atalanta
    Fast,
    /// `atpg` beside Atalanta and FAN_ATPG
    Default,
    /// `atpg --effort max`, which takes long
    Max,
    /// `atpg` on the hard set, which takes long
    Hard,
    /// `atpg --detect 5` against `--detect 1`
    Detect,
    /// `atpg --model transition` against stuck-at faults
    Transition,
    /// `atpg` on two threads against one
    Threads,
    /// Four shards and their merge against one run, which takes long
    Shards,
    /// `atpg` on ten disjoint copies against one
    Scaling,
    /// `check` and `atpg --effort fast` on a million gates
    Million,
    /// `atpg` from the pins against ideal scan
    Pins,
    /// `fsim` beside FAN_ATPG, and tuned against plain words
    Fsim,
    /// `diagnose` against `atpg --effort fast`
    Diagnose,
    /// `diff` on sampled faults
    Diff,
    /// `fsim --engine deductive`
    Deductive,
    /// `table` on 20 inputs
    Table,
    /// `atpg --each`
    Each,
    /// `check` beside ABC and Yosys
    Reading,
}

impl Suite {
    pub fn run(self, bench: &mut Bench, sample_size: Option<usize>) -> Result<()> {
        match self {
            Self::Fast => atpg::beside_atalanta(bench, "fast"),
            Self::Default => atpg::beside_atalanta(bench, "default").and_then(|()| atpg::beside_fan(bench)),
            Self::Max => atpg::max_effort(bench),
            Self::Hard => hard::within_budget(bench).and_then(|()| hard::stopped_early(bench)),
            Self::Detect => atpg::n_detect(bench),
            Self::Transition => atpg::transition(bench),
            Self::Threads => atpg::threads(bench),
            Self::Shards => shards::against_one_run(bench),
            Self::Scaling => atpg::scaling(bench),
            Self::Million => reading::verilog_against_bench(bench).and_then(|()| atpg::million(bench)),
            Self::Pins => pins::against_ideal_scan(bench),
            Self::Fsim => fsim::beside_fan(bench).and_then(|()| fsim::tuned_against_plain(bench)),
            Self::Diagnose => diagnose::against_atpg(bench),
            Self::Diff => diff::sampled_faults(bench, sample_size),
            Self::Deductive => classic::deductive(bench),
            Self::Table => classic::fault_table(bench),
            Self::Each => classic::each_fault(bench),
            Self::Reading => reading::beside_abc(bench).and_then(|()| reading::beside_yosys(bench)),
        }
    }
}
