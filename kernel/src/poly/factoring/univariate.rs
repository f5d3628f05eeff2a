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
    let is_unit_binomial = polynomial.term_count() == 2 && polynomial.coefficient_bits() == 1;
    if is_unit_binomial && polynomial.valuations() == [0] {
        let is_sum = polynomial.coefficients()[0] == polynomial.coefficients()[1];
        return cyclotomic_factors(polynomial.degree(0), is_sum);
    }

    // The factors of g are found first when the polynomial is g(x^k): they split it at little cost.
    let inner = least_prime_factor(polynomial.strides()[0]).filter(|&k| k < polynomial.degree(0));
    let Some(k) = inner else {
        return factor_directly(polynomial);
    };
    let deflated = polynomial.clone().map_exponents(|_, exponent| exponent / k);
    let mut factors = Vec::new();
    for factor in factor_univariate(&deflated) {
        let inflated = factor.map_exponents(|_, exponent| exponent * k);
        factors.extend(factor_directly(&inflated));
    }
    factors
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
    let constant = BigInt::from(if is_sum { 1 } else { -1 });
    let linear = Polynomial::from_dense(1, 0, &[constant, 1.into()]);

    let mut factors = vec![inflate(&linear, first)];
    let mut rest = n / first;
    while let Some(prime) = least_prime_factor(rest) {
        let new_part = |f: &Polynomial| inflate(f, prime).divide_exactly(f);
        let mut layer: Vec<Polynomial> = factors.iter().map(new_part).collect();
        rest /= prime;
        while rest.is_multiple_of(prime) {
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
    if !rest.is_constant() {
        factors.push(rest);
    }
    factors
}

/// The monic factors modulo a small prime, the best of a few, that keeps the polynomial squarefree
/// and its degree.
fn local_factors(polynomial: &[BigInt]) -> (Modulus, Vec<Residues>) {
    let factor_if_lucky = |modulus: Modulus| {
        let image = modulus.image(polynomial);
        let is_lucky = image.len() == polynomial.len() && modulus.is_squarefree(&image);
        is_lucky.then(|| DistinctDegrees::new(modulus, modulus.monic(image)))
    };
    let primes = (11..1 << 31).filter(|&number| is_prime(number));
    let mut lucky = primes.map(Modulus::new).filter_map(factor_if_lucky);
    let mut next = || lucky.next().expect("only finitely many primes are unlucky");

    let mut best = next();
    let mut tried = 1;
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
    let mut sizes: Vec<(f64, f64)> = Vec::new();
    for (k, coefficient) in polynomial.iter().enumerate() {
        if !coefficient.is_zero() {
            sizes.push((k as f64, coefficient.bits() as f64));
        }
    }
    let widest = sizes.iter().map(|size| size.1).fold(1.0, f64::max);

    let bound = |j: usize| {
        checkpoint();
        let (low, high) = sizes.split_at(sizes.partition_point(|size| size.0 <= j as f64));
        let largest = |terms: &[(f64, f64)], log_radius: f64| {
            let term_bits = |(k, bits): &(f64, f64)| bits + (k - j as f64 - 1.0) * log_radius;
            terms.iter().map(term_bits).fold(0.0, f64::max)
        };

        let (mut below, mut above) = (-widest, widest);
        let mut best = widest;
        while (above - below) * polynomial.len() as f64 > 1.0 {
            let middle = (below + above) / 2.0;
            let (inside, outside) = (largest(high, middle), largest(low, middle));
            best = best.min(inside.max(outside));
            if inside > outside {
                above = middle;
            } else {
                below = middle;
            }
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
        let monic = reduce(&product(&self.coefficients, &[inverse]), &power);

        self.tree.lift(monic, &self.power, &power);
        self.exponent = exponent;
        self.power = power;
    }

    /// The factor of `multiple` that a set of local factors makes, if it is one and the precision
    /// suffices.
    fn divisor(&self, class: &[usize], multiple: &Polynomial) -> Option<(Polynomial, Polynomial)> {
        let leaves = self.tree.leaves();
        let leading = multiple.leading_coefficient();
        let trailing = multiple.coefficients().last()?;

        let mut constant = leading.clone();
        for &i in class {
            constant = constant * &leaves[i][0] % &self.power;
        }
        if !(leading * trailing).is_multiple_of(&balanced(&constant, &self.power)) {
            return None;
        }

        let mut scaled = vec![leading.clone()];
        for &i in class {
            scaled = reduce(&product(&scaled, leaves[i]), &self.power);
        }
        let scaled: Vec<BigInt> = scaled.iter().map(|c| balanced(c, &self.power)).collect();
        let factor = Polynomial::from_dense(1, 0, &scaled).primitive_part();

        let quotient = multiple.divide(&factor)?;
        let is_whole =
            factor.degree(0) as usize + 1 == scaled.len() && self.power > leading.abs() << 1;
        is_whole.then_some((factor, quotient))
    }

    /// The coefficients of f·g'/g for each local factor g.
    fn logarithmic_derivatives(&self) -> Vec<Vec<BigInt>> {
        let of_factor = |g: &[BigInt]| {
            let (cofactor, _) = divide(&self.coefficients, g, &self.power);
            reduce(&product(&cofactor, &derivative(g)), &self.power)
        };
        self.tree.leaves().into_iter().map(of_factor).collect()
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

    let mut found = Vec::new();
    let mut rest = polynomial.clone();
    let mut unused = Vec::new();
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

    let prime = BigInt::from(modulus.prime);
    let mut lifting = Lifting {
        coefficients,
        power: prime.clone(),
        prime,
        exponent: 1,
        tree: FactorTree::new(modulus, &local),
    };
    let mut knapsack = Knapsack::new(local.len());
    let bits = bounds[columns[columns.len() / 8]] + 3 * local.len() as u64 + 2 * FEED_BITS;
    lifting.reach((bits as f64 / f64::from(modulus.prime).log2()) as u32 + 1);

    loop {
        let attempt = |knapsack: &Knapsack| {
            let classes = knapsack.classes();
            if classes.len() > knapsack.dimension() {
                return None;
            }
            split_classes(polynomial, &lifting, &local, classes)
        };
        if let Some(progress) = attempt(&knapsack) {
            return progress;
        }

        let derivatives = lifting.logarithmic_derivatives();
        for &j in &columns {
            let mut room = (lifting.power.bits() - 1).saturating_sub(bounds[j]);
            let column: Vec<BigInt> = derivatives.iter().map(|row| row[j].clone()).collect();
            let is_informative = |knapsack: &Knapsack| {
                knapsack.selections().any(|selection| {
                    let terms = selection.zip(&column).map(|(count, c)| c * count);
                    let sum: BigInt = terms.sum();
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
