//! The holonomic gradient method and descent (Sattelberger–Sturmfels, §3), in floating point.
//!
//! The radii of the balls that come from here are estimates. Only [`fisher_bingham`] proves its
//! own.

mod descent;
mod estimation;
mod integrator;
mod sphere;
mod symmetric;

pub use descent::descend;
pub use estimation::{fisher_bingham_estimate, sample_moments};
pub use integrator::Integrator;
pub use sphere::fisher_bingham;

use super::{Ball, Magnitude, Real};

/// A finite float with an estimate of its error.
fn estimated(value: f64, error: f64) -> Ball {
    let radius = Magnitude::new(error.min(f64::MAX), 0);
    Real::float(value).widened(radius).with_precision(64).into()
}
