//! Tests of visual.
