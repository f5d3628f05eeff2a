//! Functors.
