//! The deductive engine.
