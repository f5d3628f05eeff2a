//! Hensel's lemma: a factorisation into coprime factors lifts from a prime to its powers, and from
//! a value of a second variable to power series in it.

use num_bigint::BigInt;

use crate::control::checkpoint;
use crate::poly::dense::{divide, product, reduce};
use crate::poly::interpolation::Bivariate;
use crate::poly::modular::{Modulus, Residues, trimmed};

/// Monic factors modulo a power of a prime, at the leaves of a tree of their products (von zur
/// Gathen–Gerhard, 15.17).
pub(crate) struct FactorTree {
    product: Vec<BigInt>,
    branches: Option<Box<[Branch; 2]>>,
}

struct Branch {
    tree: FactorTree,
    /// The inverse of the other branch modulo this one. It is one step of precision behind.
    inverse: Vec<BigInt>,
}

fn widen(polynomial: &[u32]) -> Vec<BigInt> {
    polynomial.iter().map(|&c| BigInt::from(c)).collect()
}

/// Lifts one of two factors from the modulus `old` to `old * step`. Their product falls short by
/// `old * error`.
fn lift_factor(
    own: &[BigInt],
    other: &[BigInt],
    inverse: &mut Vec<BigInt>,
    error: &[BigInt],
    old: &BigInt,
    step: &BigInt,
) -> Vec<BigInt> {
    let remainder = |a: &[BigInt]| divide(a, own, old).1;
    let times = |a: &[BigInt], b: &[BigInt]| remainder(&product(a, b));

    // Newton's step u ↦ u(2 - u·other) brings the inverse up to the old precision.
    let mut defect: Vec<BigInt> = times(inverse, other).into_iter().map(|c| -c).collect();
    defect[0] += 2;
    *inverse = times(inverse, &defect);

    let correction = reduce(&times(&remainder(error), inverse), step);
    let mut lifted = own.to_vec();
    for (coefficient, digit) in lifted.iter_mut().zip(correction) {
        *coefficient += digit * old;
    }
    lifted
}

impl FactorTree {
    /// For at least one factor, all monic and pairwise coprime.
    pub fn new(modulus: Modulus, factors: &[Residues]) -> Self {
        if let [only] = factors {
            return FactorTree {
                product: widen(only),
                branches: None,
            };
        }

        let (left, right) = factors.split_at(factors.len() / 2);
        let (left, right) = (Self::new(modulus, left), Self::new(modulus, right));
        let (g, h) = (modulus.image(&left.product), modulus.image(&right.product));

        let branch = |tree, own: &[u32], other: &[u32]| {
            let inverse = modulus.inverse_modulo(other.to_vec(), own);
            let inverse = widen(&inverse.expect("the factors are coprime"));
            Branch { tree, inverse }
        };
        let branches = Box::new([branch(left, &g, &h), branch(right, &h, &g)]);
        FactorTree {
            product: widen(&modulus.product(&g, &h)),
            branches: Some(branches),
        }
    }

    /// Lifts from the modulus `old` to `new`, which divides its square; `target` is the monic
    /// product modulo `new`.
    pub fn lift(&mut self, target: Vec<BigInt>, old: &BigInt, new: &BigInt) {
        if let Some([left, right]) = self.branches.as_deref_mut() {
            let (g, h) = (&left.tree.product, &right.tree.product);
            let pairs = target.iter().zip(product(g, h));
            let error: Vec<BigInt> = pairs.map(|(a, b)| (a - b) / old).collect();

            let step = new / old;
            let lifted_g = lift_factor(g, h, &mut left.inverse, &error, old, &step);
            let lifted_h = lift_factor(h, g, &mut right.inverse, &error, old, &step);
            left.tree.lift(lifted_g, old, new);
            right.tree.lift(lifted_h, old, new);
        }
        self.product = target;
    }

    /// The factors, in their original order.
    pub fn leaves(&self) -> Vec<&[BigInt]> {
        match &self.branches {
            Some(branches) => branches
                .iter()
                .flat_map(|branch| branch.tree.leaves())
                .collect(),
            None => vec![&self.product],
        }
    }
}

/// Substitutes y + offset for the second variable y.
fn translate(modulus: Modulus, mut polynomial: Bivariate, offset: u32) -> Bivariate {
    for start in 1..polynomial.len() {
        checkpoint();
        for row in (start..polynomial.len()).rev() {
            let (low, high) = polynomial.split_at_mut(row);
            modulus.accumulate(&mut low[row - 1], offset, &high[0]);
        }
    }
    polynomial
}

/// The factors of f(x, y) that are multiples of `images` at y = node, each with the leading
/// coefficient of f in x. Nothing is returned if the images are not coprime, or are seen not to
/// come from factors.
pub(crate) fn lift_bivariate(
    modulus: Modulus,
    polynomial: Bivariate,
    images: Vec<Residues>,
    node: u32,
) -> Option<Vec<Bivariate>> {
    let mut polynomial = translate(modulus, polynomial, node);
    // The series go one term past the degree in y, where a true factor has nothing.
    polynomial.push(Vec::new());
    let degrees = images.iter().map(|image| image.len().checked_sub(1));
    let degree = degrees.sum::<Option<usize>>()?;
    if polynomial[0].len() != degree + 1 || images.iter().any(|image| image.len() < 2) {
        return None;
    }

    let mut factors: Vec<Bivariate> = Vec::new();
    let mut inverses = Vec::new();
    for image in images {
        let factor = modulus.monic(image);
        let (cofactor, _) = modulus.divide(polynomial[0].clone(), &factor);
        inverses.push(modulus.inverse_modulo(cofactor, &factor)?);
        factors.push(vec![factor]);
    }

    // partial[i] is the leading coefficient times the first i factors.
    let leading_term = |row: &Residues| trimmed(row.get(degree).copied().into_iter().collect());
    let mut partial: Vec<Bivariate> = vec![polynomial.iter().map(leading_term).collect()];
    for (i, factor) in factors.iter().enumerate() {
        partial.push(vec![modulus.product(&partial[i][0], &factor[0])]);
    }

    for (order, row) in polynomial.iter().enumerate().skip(1) {
        for (i, factor) in factors.iter().enumerate() {
            let known = convolution(modulus, &partial[i], factor, 1, order);
            partial[i + 1].push(known);
        }
        let error = modulus.difference(row.clone(), &partial[factors.len()][order]);

        let mut change = Vec::new();
        for (i, (factor, inverse)) in factors.iter_mut().zip(&inverses).enumerate() {
            let reduced = modulus.remainder(error.clone(), &factor[0]);
            let correction = modulus.remainder(modulus.product(&reduced, inverse), &factor[0]);
            change = modulus.product(&change, &factor[0]);
            modulus.add_product(&mut change, &partial[i][0], &correction);
            modulus.accumulate(&mut partial[i + 1][order], 1, &change);
            factor.push(correction);
        }
    }

    let finish = |factor: &Bivariate| {
        let scaled = polynomial_product(modulus, &partial[0], factor)?;
        Some(translate(modulus, scaled, modulus.negate(node)))
    };
    factors.iter().map(finish).collect()
}

/// The sum of `a[k] * b[order - k]` for k from `first` to `order`.
fn convolution(
    modulus: Modulus,
    a: &Bivariate,
    b: &Bivariate,
    first: usize,
    order: usize,
) -> Residues {
    let mut sum = Vec::new();
    for k in first..=order {
        modulus.add_product(&mut sum, &a[k], &b[order - k]);
    }
    sum
}

/// The product of two series, if it ends before the precision of the second does.
fn polynomial_product(modulus: Modulus, a: &Bivariate, b: &Bivariate) -> Option<Bivariate> {
    let row = |order| convolution(modulus, a, b, 0, order);
    let mut product: Bivariate = (0..b.len()).map(row).collect();
    while product.last().is_some_and(Vec::is_empty) {
        product.pop();
    }
    (product.len() < b.len()).then_some(product)
}
