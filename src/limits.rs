//! The largest inputs that are read. Each is well above real designs, and is stated in
//! `docs/netlists.md`.

/// Bytes of text in one file after decompression, and in all the files of a design.
pub(crate) const TEXT_BYTES: usize = 1 << 30;
/// Inputs of one look-up table.
pub(crate) const LUT_INPUTS: usize = 16;
/// Errors shown in one run.
pub(crate) const ERRORS: usize = 50;
/// Warnings shown in one run.
pub(crate) const WARNINGS: usize = 10;
