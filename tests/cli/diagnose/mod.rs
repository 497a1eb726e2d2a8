//! `stuckat diagnose`.

mod chip;
mod responses;
mod trials;
