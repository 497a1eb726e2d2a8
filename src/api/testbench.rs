//! Self-checking Verilog testbenches.

use super::checks::{check_faults, check_width};
use super::pattern_files::StilPatterns;
use crate::diagnostic::Error;
use crate::emit::{TestbenchOptions, ideal_testbench, pins_testbench};
use crate::fault::FaultModel;
use crate::pattern::Patterns;
use crate::stil::StilFile;

/// Writes a Verilog-2005 testbench, `stuckat_tb`, that checks `patterns` in any simulator.
///
/// For a Verilog netlist it instantiates the top module, so it is compiled together with the
/// netlist's files. For other formats it stands alone. In the pins view it drives and watches only
/// that module's ports. The last line that it prints starts with `PASS` or `FAIL`.
///
/// ```
/// use stuckat::{FaultModel, Source, TestbenchOptions};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let text = stuckat::testbench(&model, &model.random_patterns(8, 1)?, &TestbenchOptions::default())?;
/// assert!(text.contains("module stuckat_tb"));
/// # Ok::<(), stuckat::Error>(())
/// ```
///
/// # Errors
///
/// The patterns or faults are for another netlist, or the patterns would take over 256 MB.
pub fn testbench(
    model: &FaultModel<'_>,
    patterns: &Patterns,
    options: &TestbenchOptions,
) -> Result<String, Error> {
    Ok(model.testbench(patterns, None, options)?.0)
}

impl StilPatterns<'_> {
    /// Like [`testbench`], but it plays the file's own vectors and expects the file's own values.
    ///
    /// # Errors
    ///
    /// As for [`testbench`].
    pub fn testbench(&self, options: &TestbenchOptions) -> Result<String, Error> {
        Ok(self.model.testbench(&self.stored.patterns, Some(&self.file), options)?.0)
    }
}

impl FaultModel<'_> {
    /// The text, and the number of faults that it injects. `patterns` are the first of `file`, if there is one.
    pub(crate) fn testbench(
        &self,
        patterns: &Patterns,
        file: Option<&StilFile<'_>>,
        options: &TestbenchOptions,
    ) -> Result<(String, usize), Error> {
        check_width(self, patterns.width())?;
        check_faults(self, &options.faults)?;
        if self.view().pins().is_some() {
            return pins_testbench(self, patterns, file, options);
        }
        let injected = if options.all_faults { self.faults().len() } else { options.faults.len() };
        Ok((ideal_testbench(self, patterns, options)?, injected))
    }
}
