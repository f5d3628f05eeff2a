//! Rational roots, by Newton's iteration on the roots modulo a prime (Loos 1983).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::modular::roots_modulo;
use crate::arith::integer::reconstruct_fraction;
use crate::control::checkpoint;
use crate::poly::Polynomial;
use crate::poly::dense::reduce;
use crate::poly::modular::large_moduli;

/// The linear factors of a primitive squarefree polynomial in a ring with one variable, and their
/// cofactor.
pub(crate) fn split_linear_factors(polynomial: &Polynomial) -> (Vec<Polynomial>, Polynomial) {
    if polynomial.degree(0) == 1 {
        return (vec![polynomial.clone()], Polynomial::one(1));
    }

    let coefficients = polynomial.to_dense();
    let (modulus, image) = large_moduli()
        .map(|modulus| (modulus, modulus.image(&coefficients)))
        .find(|(modulus, image)| image.len() == coefficients.len() && modulus.is_squarefree(image))
        .expect("only finitely many primes are unlucky");
    let roots = roots_modulo(&image, modulus.prime);

    let mut pending: Vec<BigInt> = roots.into_iter().map(BigInt::from).collect();
    let mut factors = Vec::new();
    let mut rest = polynomial.clone();
    let mut power = BigInt::from(modulus.prime);
    loop {
        pending.retain(|root| {
            let Some((numerator, denominator)) = reconstruct_fraction(root, &power) else {
                return true;
            };
            let factor = Polynomial::from_dense(1, 0, &[-numerator, denominator]);
            let Some(quotient) = rest.divide(&factor) else {
                return true;
            };
            factors.push(factor);
            rest = quotient;
            false
        });

        // A root's numerator divides the trailing coefficient, and its denominator the leading one.
        let trailing_bits = rest.coefficients().last().map_or(0, BigInt::bits);
        let height = trailing_bits.max(rest.leading_coefficient().bits());
        if pending.is_empty() || power.bits() > 2 * height + 4 {
            return (factors, rest);
        }

        let square = &power * &power;
        let coefficients = reduce(&rest.to_dense(), &square);
        for root in &mut pending {
            *root = newton_step(&coefficients, root, &power, &square);
        }
        power = square;
    }
}

/// Lifts a simple root modulo `power` to one modulo its `square`.
fn newton_step(coefficients: &[BigInt], root: &BigInt, power: &BigInt, square: &BigInt) -> BigInt {
    let (mut value, mut slope) = (BigInt::zero(), BigInt::zero());
    for coefficient in coefficients.iter().rev() {
        checkpoint();
        slope = (slope * root + &value) % power;
        value = (value * root + coefficient) % square;
    }

    let inverse = slope
        .modinv(power)
        .expect("the roots are simple modulo the prime");
    (root - value * inverse).mod_floor(square)
}
