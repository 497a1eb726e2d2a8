//! Netlists and testbenches out.
