//! Factoring in one variable over Z: factor modulo a prime, lift, and recombine by lattice
//! reduction.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::hensel::FactorTree;
use super::lattice::{FEED_BITS, Knapsack};
use super::modular::DistinctDegrees;
use super::roots::split_linear_factors;
use crate::arith::integer::is_prime;
use crate::control::checkpoint;
use crate::poly::Polynomial;
use crate::poly::dense::{balanced, derivative, divide, product, reduce};
use crate::poly::modular::{Modulus, Residues};

/// The irreducible factors of a primitive squarefree polynomial of positive degree, in a ring with
/// one variable.
pub(crate) fn factor_univariate(polynomial: &Polynomial) -> Vec<Polynomial> {
    if polynomial.term_count() == 2
        && polynomial.coefficient_bits() == 1
        && polynomial.valuations() == [0]
    {
        return cyclotomic_factors(
            polynomial.degree(0),
            polynomial.coefficients()[0] == polynomial.coefficients()[1],
        );
    }
    // The factors of g are found first when the polynomial is g(x^k): they split it at little cost.
    let inner = least_prime_factor(polynomial.strides()[0]).filter(|&k| k < polynomial.degree(0));
    let Some(k) = inner else {
        return factor_directly(polynomial);
    };
    let factors = factor_univariate(&polynomial.clone().map_exponents(|_, exponent| exponent / k));
    factors
        .into_iter()
        .flat_map(|factor| factor_directly(&factor.map_exponents(|_, exponent| exponent * k)))
        .collect()
}

fn least_prime_factor(number: u32) -> Option<u32> {
    (2..=number.isqrt())
        .chain([number])
        .find(|&divisor| divisor > 1 && number.is_multiple_of(divisor))
}

/// The factors of x^n + 1 or of x^n - 1. Φ_m(x^p) is Φ_mp if the prime p divides m, and Φ_mp·Φ_m if
/// it does not.
fn cyclotomic_factors(n: u32, is_sum: bool) -> Vec<Polynomial> {
    let inflate = |polynomial: &Polynomial, k: u32| {
        polynomial.clone().map_exponents(|_, exponent| exponent * k)
    };
    let first = if is_sum { 1 << n.trailing_zeros() } else { 1 };
    let linear =
        Polynomial::from_dense(1, 0, &[BigInt::from(if is_sum { 1 } else { -1 }), 1.into()]);
    let (mut factors, mut rest) = (vec![inflate(&linear, first)], n / first);
    while let Some(prime) = least_prime_factor(rest) {
        let mut layer: Vec<Polynomial> = factors
            .iter()
            .map(|f| inflate(f, prime).divide_exactly(f))
            .collect();
        rest /= prime;
        while rest % prime == 0 {
            let next = layer.iter().map(|factor| inflate(factor, prime)).collect();
            factors.extend(std::mem::replace(&mut layer, next));
            rest /= prime;
        }
        factors.extend(layer);
    }
    factors
}

fn factor_directly(polynomial: &Polynomial) -> Vec<Polynomial> {
    let (mut factors, mut rest) = split_linear_factors(polynomial);
    if rest.degree(0) > 3 {
        let (modulus, mut local) = local_factors(&rest.to_dense());
        while local.len() > 1 {
            let found;
            (found, rest, local) = recombine(&rest, modulus, local);
            factors.extend(found);
        }
    }
    factors.extend(Some(rest).filter(|rest| !rest.is_constant()));
    factors
}

/// The monic factors modulo a small prime, the best of a few, that keeps the polynomial squarefree
/// and its degree.
fn local_factors(polynomial: &[BigInt]) -> (Modulus, Vec<Residues>) {
    let mut candidates = (11..1 << 31)
        .filter(|&number| is_prime(number))
        .map(Modulus::new)
        .filter_map(|modulus| {
            let image = modulus.image(polynomial);
            let is_lucky = image.len() == polynomial.len() && modulus.is_squarefree(&image);
            is_lucky.then(|| DistinctDegrees::new(modulus, modulus.monic(image)))
        });
    let mut next = || {
        candidates
            .next()
            .expect("only finitely many primes are unlucky")
    };
    let (mut best, mut tried) = (next(), 1);
    while tried < (best.factor_count() / 5).min(5) {
        best = std::cmp::min_by_key(best, next(), DistinctDegrees::factor_count);
        tried += 1;
    }
    (best.modulus, best.into_factors())
}

/// For each j, a bound in bits on the coefficient of x^j in f·g'/g, for every factor g of f.
///
/// That is a sum over roots α of Σ_{k>j} a_k α^(k-j-1) = -Σ_{k≤j} a_k α^(k-j-1). For any radius,
/// the first form bounds the roots inside it and the second those outside.
fn logarithmic_derivative_bounds(polynomial: &[BigInt]) -> Vec<u64> {
    let sizes: Vec<(f64, f64)> = polynomial
        .iter()
        .enumerate()
        .filter(|(_, c)| !c.is_zero())
        .map(|(k, c)| (k as f64, c.bits() as f64))
        .collect();
    let widest = sizes
        .iter()
        .fold(1.0, |widest: f64, size| widest.max(size.1));
    let bound = |j: usize| {
        checkpoint();
        let (low, high) = sizes.split_at(sizes.partition_point(|size| size.0 <= j as f64));
        let largest = |terms: &[(f64, f64)], log_radius: f64| {
            terms.iter().fold(0.0, |most: f64, (k, bits)| {
                most.max(bits + (k - j as f64 - 1.0) * log_radius)
            })
        };
        let (mut below, mut above, mut best) = (-widest, widest, widest);
        while (above - below) * polynomial.len() as f64 > 1.0 {
            let middle = (below + above) / 2.0;
            let (inside, outside) = (largest(high, middle), largest(low, middle));
            best = best.min(inside.max(outside));
            *(if inside > outside {
                &mut above
            } else {
                &mut below
            }) = middle;
        }
        (best + 2.0 * (polynomial.len() as f64).log2()) as u64 + 2
    };
    (0..polynomial.len() - 1).map(bound).collect()
}

/// The local factors of a polynomial modulo a growing power of the prime.
struct Lifting {
    coefficients: Vec<BigInt>,
    prime: BigInt,
    exponent: u32,
    power: BigInt,
    tree: FactorTree,
}

impl Lifting {
    fn reach(&mut self, exponent: u32) {
        if exponent > 2 * self.exponent {
            self.reach(exponent.div_ceil(2));
        }
        let power = self.prime.pow(exponent);
        let leading = &self.coefficients[self.coefficients.len() - 1];
        let inverse = leading
            .modinv(&power)
            .expect("the prime does not divide the leading coefficient");
        self.tree.lift(
            reduce(&product(&self.coefficients, &[inverse]), &power),
            &self.power,
            &power,
        );
        (self.exponent, self.power) = (exponent, power);
    }

    /// The factor of `multiple` that a set of local factors makes, if it is one and the precision
    /// suffices.
    fn divisor(&self, class: &[usize], multiple: &Polynomial) -> Option<(Polynomial, Polynomial)> {
        let (leaves, leading) = (self.tree.leaves(), multiple.leading_coefficient());
        let constant = class.iter().fold(leading.clone(), |constant, &i| {
            constant * &leaves[i][0] % &self.power
        });
        if !(leading * multiple.coefficients().last()?)
            .is_multiple_of(&balanced(&constant, &self.power))
        {
            return None;
        }
        let scaled = class.iter().fold(vec![leading.clone()], |g, &i| {
            reduce(&product(&g, leaves[i]), &self.power)
        });
        let scaled: Vec<BigInt> = scaled
            .iter()
            .map(|coefficient| balanced(coefficient, &self.power))
            .collect();
        let factor = Polynomial::from_dense(1, 0, &scaled).primitive_part();
        let is_whole =
            factor.degree(0) as usize + 1 == scaled.len() && self.power > leading.abs() << 1;
        multiple
            .divide(&factor)
            .filter(|_| is_whole)
            .map(|quotient| (factor, quotient))
    }

    /// The coefficients of f·g'/g for each local factor g.
    fn logarithmic_derivatives(&self) -> Vec<Vec<BigInt>> {
        let of_factor = |g: &[BigInt]| {
            product(
                &divide(&self.coefficients, g, &self.power).0,
                &derivative(g),
            )
        };
        self.tree
            .leaves()
            .into_iter()
            .map(|g| reduce(&of_factor(g), &self.power))
            .collect()
    }
}

/// Some irreducible factors, at least one; their cofactor; and its local factors.
type Progress = (Vec<Polynomial>, Polynomial, Vec<Residues>);

/// Splits off the classes that are factors over Z. No class holds parts of two factors, so these
/// are irreducible.
fn split_classes(
    polynomial: &Polynomial,
    lifting: &Lifting,
    local: &[Residues],
    mut classes: Vec<Vec<usize>>,
) -> Option<Progress> {
    classes.sort_by_key(|class| class.iter().map(|&i| local[i].len() - 1).sum::<usize>());
    let (mut found, mut rest, mut unused) = (Vec::new(), polynomial.clone(), Vec::new());
    for (index, class) in classes.iter().enumerate() {
        if index + 1 == classes.len() && unused.is_empty() {
            found.push(std::mem::replace(&mut rest, Polynomial::one(1)));
        } else if let Some((factor, quotient)) = lifting.divisor(class, &rest) {
            found.push(factor);
            rest = quotient;
        } else {
            unused.extend(class.iter().map(|&i| local[i].clone()));
        }
    }
    (!found.is_empty()).then_some((found, rest, unused))
}

/// The logarithmic derivative turns a product of local factors into a sum, which is short if the
/// product is a factor over Z (Belabas–van Hoeij–Klüners–Steel 2009). Each of its coefficients is a
/// knapsack constraint.
fn recombine(polynomial: &Polynomial, modulus: Modulus, local: Vec<Residues>) -> Progress {
    let coefficients = polynomial.to_dense();
    let bounds = logarithmic_derivative_bounds(&coefficients);
    let mut columns: Vec<usize> = (0..bounds.len()).collect();
    columns.sort_by_key(|&j| bounds[j]);
    let (prime, tree) = (
        BigInt::from(modulus.prime),
        FactorTree::new(modulus, &local),
    );
    let mut lifting = Lifting {
        coefficients,
        power: prime.clone(),
        prime,
        exponent: 1,
        tree,
    };
    let mut knapsack = Knapsack::new(local.len());
    let bits = bounds[columns[columns.len() / 8]] + 3 * local.len() as u64 + 2 * FEED_BITS;
    lifting.reach((bits as f64 / f64::from(modulus.prime).log2()) as u32 + 1);
    loop {
        let attempt = |knapsack: &Knapsack| {
            let classes =
                Some(knapsack.classes()).filter(|classes| classes.len() <= knapsack.dimension())?;
            split_classes(polynomial, &lifting, &local, classes)
        };
        if let Some(progress) = attempt(&knapsack) {
            return progress;
        }
        let derivatives = lifting.logarithmic_derivatives();
        for &j in &columns {
            let mut room = (lifting.power.bits() - 1).saturating_sub(bounds[j]);
            let column: Vec<BigInt> = derivatives
                .iter()
                .map(|derivative| derivative[j].clone())
                .collect();
            let is_informative = |knapsack: &Knapsack| {
                knapsack.selections().any(|selection| {
                    let sum: BigInt = selection
                        .zip(&column)
                        .map(|(multiplicity, c)| c * multiplicity)
                        .sum();
                    balanced(&sum, &lifting.power).bits() > bounds[j] + FEED_BITS
                })
            };
            if room < 2 * FEED_BITS || !is_informative(&knapsack) {
                continue;
            }
            knapsack.add_constraint(column.clone(), &lifting.power);
            while room > 0 {
                let dimension = knapsack.dimension();
                knapsack.feed(room.min(FEED_BITS));
                room = room.saturating_sub(FEED_BITS);
                if knapsack.dimension() < dimension {
                    if let Some(progress) = attempt(&knapsack) {
                        return progress;
                    }
                    if !is_informative(&knapsack) {
                        break;
                    }
                }
            }
        }
        lifting.reach(2 * lifting.exponent);
    }
}
