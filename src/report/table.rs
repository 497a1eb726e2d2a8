//! The `table` report.
