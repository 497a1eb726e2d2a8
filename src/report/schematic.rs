//! The `schematic` report.
