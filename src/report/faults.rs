//! The `faults` report.
