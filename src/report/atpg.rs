//! The `atpg` report.
