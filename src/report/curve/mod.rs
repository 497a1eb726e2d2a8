//! Fault coverage against the number of patterns, as CSV or SVG.

mod axis;
mod chart;
mod comparison;
mod points;

pub(crate) use comparison::{Comparison, NamedCurve};
pub(crate) use points::Curve;
