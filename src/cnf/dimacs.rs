//! The text of one fault's file, and its name.

use std::fmt;

use super::encoder::Miter;
use crate::fault::{Fault, FaultModel};
use crate::text::percent_encoded;
use crate::view::{Fixed, NodeId, Treatment};

/// The most characters of a fault's name that its file's name repeats.
#[cfg(feature = "cli")]
const LONGEST_NAME: usize = 80;

/// It displays as a DIMACS file that is satisfiable exactly when the fault has a test in the model's view.
pub(crate) struct TestCondition<'a> {
    model: &'a FaultModel<'a>,
    fault: Fault,
    miter: Miter,
}

impl<'a> TestCondition<'a> {
    /// A test must also set each node of `requirements` to 1.
    pub(crate) fn new(model: &'a FaultModel<'a>, fault: Fault, requirements: &[NodeId]) -> Self {
        let miter = match model.treatment(fault) {
            Treatment::Injected(injection) => Miter::new(model.graph(), injection, requirements),
            Treatment::Implied { .. } => Miter::constant(true),
            Treatment::Excluded(_) | Treatment::Absent => Miter::constant(false),
        };
        Self { model, fault, miter }
    }

    /// Why the file of `fault` only states its verdict and proves nothing, if that is so.
    pub(crate) fn why_constant(model: &FaultModel<'_>, fault: Fault) -> Option<&'static str> {
        match model.treatment(fault) {
            Treatment::Injected(_) => None,
            Treatment::Implied { .. } => {
                Some("the chain test detects such a fault by implication, so the formula is simply true")
            }
            Treatment::Excluded(_) => {
                Some("the view cannot model the effect exactly, so the formula is simply false")
            }
            Treatment::Absent => Some("the line takes no part in a pattern, so the formula is simply false"),
        }
    }
}

impl fmt::Display for TestCondition<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let view = self.model.view();
        let names = view.variable_names();
        writeln!(formatter, "c stuckat cnf 1")?;
        writeln!(formatter, "c circuit {}", word(view.netlist().name()))?;
        writeln!(formatter, "c fault {}", word(&self.model.fault_name(self.fault)))?;
        if let Some(reason) = Self::why_constant(self.model, self.fault) {
            writeln!(formatter, "c note {reason}")?;
        }
        for &(column, variable) in &self.miter.inputs {
            match names.get(column) {
                Some(name) => writeln!(formatter, "c input {} {variable}", word(name))?,
                None => writeln!(formatter, "c freed {variable}")?,
            }
        }
        for &(column, fixed) in view.fixed_columns() {
            let name = word(&names[column]);
            match fixed {
                Fixed::Value(value) => writeln!(formatter, "c held {name} {value}")?,
                Fixed::SameAs(earlier) => writeln!(formatter, "c same {name} {}", word(&names[earlier]))?,
            }
        }
        self.miter.clauses.fmt(formatter)
    }
}

fn word(name: &str) -> impl fmt::Display {
    percent_encoded(name, |_| false)
}

/// A name that is legal on any system and in any shell. The fault's number makes it unique, even
/// where letter case is ignored, and the same in every run on one netlist.
#[cfg(feature = "cli")]
pub(crate) fn file_name(model: &FaultModel<'_>, fault: Fault) -> String {
    let name = model.fault_name(fault).replace("->", "-");
    let safe =
        |character: char| if character.is_ascii_alphanumeric() || character == '-' { character } else { '_' };
    let skipped = name.chars().count().saturating_sub(LONGEST_NAME);
    let digits = model.faults().len().to_string().len();
    format!("{:0digits$}_{}.cnf", fault.index() + 1, name.chars().skip(skipped).map(safe).collect::<String>())
}
