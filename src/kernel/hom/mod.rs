//! Solutions, Hom and Ext of holonomic modules (Tsai–Walther 2001).

mod ext;

pub use ext::ext_basis;
