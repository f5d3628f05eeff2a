//! Values in other notations than the language's: LaTeX, JSON, pictures, and the programs of other
//! systems.

pub mod export;
pub mod json;
mod json_numeric;
mod latex;
mod latex_analytic;
mod latex_text;
mod output;
pub mod plot;
pub mod steps;
mod svg;

pub use latex::latex;
pub use output::{Output, Screen};
pub use svg::svg;
