//! The likelihood equations of a discrete model (Sattelberger–Sturmfels, §3).

use crate::modular::solve;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Operator, Place, Submodule, Transfer};

/// The ideal of the critical points of Π f_i^s_i at which no f_i is zero or infinite.
///
/// No f_i is zero, and their last variables are the counts s_i. `into_ring` takes all variables to
/// the ring of the result, whose generators are the coordinates.
pub fn likelihood_ideal(model: &[RationalFunction], into_ring: &Transfer) -> Submodule {
    let count = into_ring.field.len();
    let first_count = count - model.len();
    let element = |polynomial: &Polynomial| -> Operator {
        let function = RationalFunction::from(polynomial.clone());
        into_ring
            .apply_to_scalar(function.into())
            .expect("a polynomial has no denominator")
    };

    // The numerators of the logarithmic derivatives Σ s_i * f_i'/f_i.
    let mut scores = Vec::new();
    for x in (0..count).filter(|&x| matches!(into_ring.field[x], Some(Place::Generator(_)))) {
        let mut score = RationalFunction::from(Polynomial::zero(count));
        for (f, s) in model.iter().zip(first_count..) {
            score = &score + &(&(&f.derivative(x) / f) * &RationalFunction::variable(count, s));
        }
        scores.push(element(score.numerator()));
    }
    scores.retain(|score| !score.is_zero());

    let mut factors = Vec::new();
    for f in model {
        let zeros_and_poles = f.numerator() * f.denominator();
        for (factor, _) in zeros_and_poles.factor() {
            factors.push(factor);
        }
    }
    factors.sort();
    factors.dedup();

    let mut ideal = Submodule::ideal(into_ring.target, scores);
    for factor in factors.iter().map(element) {
        ideal = solve!(|field| ideal.over(field).saturate(&[factor.over(field)]).reduced());
    }
    ideal
}
