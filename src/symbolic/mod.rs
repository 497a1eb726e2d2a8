//! Boolean difference: exact symbolic answers about one fault.
//!
//! For a line `g` and an output `F`, the difference `dF/dg = F(g=0) ^ F(g=1)` is true where `F`
//! depends on `g`. The tests of `g` stuck at 0 are the vectors of `g & dF/dg`, and those of `g`
//! stuck at 1 are the vectors of `~g & dF/dg`.
//!
//! Where a circuit has unknown values, `dF/dg` is true where `F(g=0)` and `F(g=1)` are known and differ.
//!
//! ```
//! use stuckat::symbolic::Analyzer;
//! use stuckat::{CompileOptions, FaultModel, Source, compile};
//!
//! let text = "INPUT(x)\nINPUT(y)\nINPUT(z)\nOUTPUT(f)\n\
//!             n = NOT(y)\nv = AND(x, y)\nw = AND(n, z)\nf = OR(v, w)\n";
//! let netlist = compile([Source::new("mux.bench", text)], CompileOptions::default())?;
//! let model = FaultModel::new(&netlist);
//! let answer = Analyzer::new(&model).difference(model.find_fault("y/0")?);
//! assert_eq!(answer.any_output.difference.to_string(), "x ^ z");
//! assert_eq!(answer.any_output.test_count(), Some(2u32.into()));
//! # Ok::<(), stuckat::Error>(())
//! ```

mod analyzer;
mod answer;
mod bdd;
mod cubes;
mod formula;
mod inputs;
mod listing;
mod miter;
mod query;
mod rails;
mod simplify;
mod terms;
#[cfg(test)]
mod tests;

pub use boolean_expression::Expr;
pub use num_bigint::BigUint;

pub use analyzer::Analyzer;
#[cfg(feature = "cli")]
pub(crate) use analyzer::DEFAULT_BUDGET;
pub use answer::{Detection, Difference, OutputDifference, Testability};
pub use cubes::Cube;
pub use formula::{Expression, Formula};
