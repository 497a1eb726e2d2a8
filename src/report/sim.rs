//! The `sim` report.
