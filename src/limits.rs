//! The largest inputs that are read. Each is well above real designs, and is stated in
//! `docs/netlists.md`.

/// Bytes of text in one file after decompression, and in all the files of a design.
pub(crate) const TEXT_BYTES: usize = 1 << 30;
/// Gates, cells and flip-flops after flattening.
pub(crate) const GATES: usize = 20_000_000;
/// Wire bits, pins and instances after flattening.
pub(crate) const PARTS: usize = 100_000_000;
/// Bytes of flattened names, on average, for each of [`PARTS`].
pub(crate) const NAME_BYTES_FOR_A_PART: usize = 20;
/// Bits in one bus, constant or expression.
pub(crate) const WIDTH: usize = 1 << 20;
/// Operations on single bits in one Verilog statement.
pub(crate) const STATEMENT_TERMS: usize = 1 << 23;
/// Levels of modules, of expressions and of `if` statements.
pub(crate) const NESTING: usize = 1000;
/// Levels of macros and included files.
pub(crate) const EXPANSION_NESTING: usize = 64;
/// Tokens that macros expand to, in all.
pub(crate) const MACRO_TOKENS: usize = 10_000_000;
/// `include` directives carried out, in all.
pub(crate) const INCLUDES: usize = 10_000;
/// Pins of one Liberty cell, with each bit of a bus.
pub(crate) const CELL_PINS: usize = 1 << 16;
/// Inputs of one look-up table.
pub(crate) const LUT_INPUTS: usize = 16;
/// Values in one STIL assignment, with its repeats expanded.
pub(crate) const STIL_DATA: usize = 1 << 24;
/// Levels of STIL procedures and macros.
pub(crate) const STIL_CALL_NESTING: usize = 16;
/// Pin values that playing a STIL file may take, and how many more each byte of it allows.
pub(crate) const STIL_VALUES: usize = 1 << 27;
pub(crate) const STIL_VALUES_FOR_A_BYTE: usize = 1 << 11;
/// Errors shown in one run.
pub(crate) const ERRORS: usize = 50;
/// Warnings shown in one run.
pub(crate) const WARNINGS: usize = 10;
