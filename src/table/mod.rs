//! Fault tables and minimum test sets.
