//! Test conditions as DIMACS.

use std::fmt::Display;

use super::checks::check_faults;
use crate::cnf::TestCondition;
use crate::coverage::kept_requirements;
use crate::diagnostic::Error;
use crate::fault::{Fault, FaultModel};
use crate::view::NodeId;

/// Writes formulas with which any SAT solver can check a verdict.
///
/// ```
/// use stuckat::{FaultModel, Source, TestConditions};
///
/// let netlist = stuckat::compile([Source::read("benchmarks/c17.bench")?], Default::default())?;
/// let model = FaultModel::new(&netlist);
/// let dimacs = TestConditions::new(&model).dimacs(model.find_fault("11/0")?)?.to_string();
/// assert!(dimacs.contains("\nc input 3 ") && dimacs.contains("\np cnf "));
/// # Ok::<(), stuckat::Error>(())
/// ```
#[derive(Debug)]
pub struct TestConditions<'a> {
    model: &'a FaultModel<'a>,
    requirements: Vec<NodeId>,
}

impl<'a> TestConditions<'a> {
    /// Works out what every test in `model` must meet.
    pub fn new(model: &'a FaultModel<'a>) -> Self {
        Self { model, requirements: kept_requirements(model) }
    }

    /// A DIMACS file that is satisfiable exactly when `fault` has a test.
    ///
    /// # Errors
    ///
    /// The fault is another circuit's.
    pub fn dimacs(&self, fault: Fault) -> Result<impl Display + use<'a>, Error> {
        check_faults(self.model, &[fault])?;
        Ok(TestCondition::new(self.model, fault, &self.requirements))
    }
}
