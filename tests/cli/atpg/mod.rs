//! Tests of atpg.
