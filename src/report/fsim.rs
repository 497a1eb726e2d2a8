//! The `fsim` report.
