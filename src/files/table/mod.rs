//! Tables of numbers, as spreadsheets save them.

mod cell;
mod layout;
#[cfg(test)]
mod tests;

pub use layout::{Format, parse};
