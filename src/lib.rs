//! A language for computing with D-modules.

mod kernel;
