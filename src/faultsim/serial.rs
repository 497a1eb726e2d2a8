//! The serial engine.
