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

impl FactorTree {
    /// For at least one factor, all monic and pairwise coprime.
    pub fn new(modulus: Modulus, factors: &[Residues]) -> Self {
        let widen = |polynomial: &[u32]| {
            polynomial
                .iter()
                .map(|&c| BigInt::from(c))
                .collect::<Vec<_>>()
        };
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
            let inverse = modulus
                .inverse_modulo(other.to_vec(), own)
                .expect("the factors are coprime");
            Branch {
                tree,
                inverse: widen(&inverse),
            }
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
            let error: Vec<BigInt> = target
                .iter()
                .zip(product(g, h))
                .map(|(a, b)| (a - b) / old)
                .collect();
            let step = new / old;
            let correct = |own: &[BigInt], other: &[BigInt], inverse: &mut Vec<BigInt>| {
                let times = |a: &[BigInt], b: &[BigInt]| divide(&product(a, b), own, old).1;
                // Newton's step u ↦ u(2 - u·other) brings the inverse up to the old precision.
                let mut defect: Vec<BigInt> =
                    times(inverse, other).into_iter().map(|c| -c).collect();
                defect[0] += 2;
                *inverse = times(inverse, &defect);
                let correction = reduce(&times(&divide(&error, own, old).1, inverse), &step);
                let mut lifted = own.to_vec();
                lifted
                    .iter_mut()
                    .zip(correction)
                    .for_each(|(coefficient, digit)| *coefficient += digit * old);
                lifted
            };
            let (g, h) = (
                correct(g, h, &mut left.inverse),
                correct(h, g, &mut right.inverse),
            );
            left.tree.lift(g, old, new);
            right.tree.lift(h, old, new);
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
    let degree = images
        .iter()
        .map(|image| image.len().checked_sub(1))
        .sum::<Option<usize>>()?;
    if polynomial[0].len() != degree + 1 || images.iter().any(|image| image.len() < 2) {
        return None;
    }
    let mut factors: Vec<Bivariate> = images
        .into_iter()
        .map(|image| vec![modulus.monic(image)])
        .collect();
    let inverse = |factor: &Bivariate| {
        modulus.inverse_modulo(
            modulus.divide(polynomial[0].clone(), &factor[0]).0,
            &factor[0],
        )
    };
    let inverses: Vec<Residues> = factors.iter().map(inverse).collect::<Option<_>>()?;
    // partial[i] is the leading coefficient times the first i factors.
    let leading = polynomial
        .iter()
        .map(|row| trimmed(row.get(degree).copied().into_iter().collect()))
        .collect();
    let mut partial: Vec<Bivariate> = vec![leading];
    for (i, factor) in factors.iter().enumerate() {
        partial.push(vec![modulus.product(&partial[i][0], &factor[0])]);
    }
    for (order, row) in polynomial.iter().enumerate().skip(1) {
        for (i, factor) in factors.iter().enumerate() {
            let mut sum = Vec::new();
            (1..=order)
                .for_each(|k| modulus.add_product(&mut sum, &partial[i][k], &factor[order - k]));
            partial[i + 1].push(sum);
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
        let row = |order: usize| {
            let mut sum = Vec::new();
            (0..=order)
                .for_each(|k| modulus.add_product(&mut sum, &partial[0][k], &factor[order - k]));
            sum
        };
        let mut scaled: Bivariate = (0..factor.len()).map(row).collect();
        while scaled.last().is_some_and(Vec::is_empty) {
            scaled.pop();
        }
        (scaled.len() < factor.len()).then(|| translate(modulus, scaled, modulus.negate(node)))
    };
    factors.iter().map(finish).collect()
}
