//! Indicial polynomials of systems on a line, at regular and irregular points alike.

use super::extension::Extension;
use super::line::{Line, Ordinary};
use super::pencil;
use crate::control::{checkpoint, settings};
use crate::field::Field;
use crate::field::univariate::{Dense, Univariate};
use crate::modular::invert_all;

/// So many powers of the local coordinate are tried first.
const FIRST_PRECISION: usize = 8;

/// For each pole, and then for infinity, a monic polynomial with an integer root that is at most
/// the valuation there of any rational solution of the product.
pub fn indicial_polynomials<K: Field>(line: &Line<K>) -> Vec<Dense<K>> {
    let field = &line.field;
    let finite = line
        .poles
        .iter()
        .map(|pole| of_product(field, &line.sides, pole));
    let mut polynomials: Vec<_> = finite.collect();

    let far = line.sides.each_ref().map(|side| side.at_infinity(field));
    polynomials.push(of_product(field, &far, &[field.zero(), field.one()]));
    polynomials
}

/// If one side has no exponential factors, a solution of the product is a sum of products of
/// solutions without them. Its valuation then is at least a sum of exponents that is an integer.
fn of_product<K: Field>(field: &K, sides: &[Ordinary<K>; 2], pole: &[K::Element]) -> Dense<K> {
    let root = Extension::new(field, pole);
    if settings().shortcuts {
        let [first, second] = sides
            .each_ref()
            .map(|side| indicial_polynomial(&root, side));
        if first.len() > sides[0].size() || second.len() > sides[1].size() {
            return root.divisor_over_base(&with_sums_of_roots(&root, &first, &second));
        }
    }
    root.divisor_over_base(&indicial_polynomial(
        &root,
        &sides[0].tensor(field, &sides[1]),
    ))
}

/// Monic.
fn indicial_polynomial<K: Field>(root: &Extension<K>, system: &Ordinary<K>) -> Dense<Extension<K>> {
    let mut precision = FIRST_PRECISION;
    loop {
        let taylor = root.taylor(precision);
        let found = match root.as_base() {
            Some(base) => {
                let in_base = |c: Dense<K>| c.into_iter().next().unwrap_or_default();
                let expand = |p: &[K::Element]| taylor(p).into_iter().map(in_base).collect();
                let polynomial = pencil::determinant(base, system, &expand);
                polynomial.map(|p| p.into_iter().map(|c| root.constant(c)).collect())
            }
            None => pencil::determinant(root, system, &taylor),
        };
        if let Some(polynomial) = found {
            return polynomial;
        }
        precision *= 2;
    }
}

/// The monic polynomial whose roots are the sums of a root of each of two. Newton's identities lead
/// to the power sums and back.
fn with_sums_of_roots<L: Field>(
    field: &L,
    first: &[L::Element],
    second: &[L::Element],
) -> Dense<L> {
    let degree = (first.len() - 1) * (second.len() - 1);
    let integers: Vec<_> = (1..=degree as i64).map(|k| field.integer(k)).collect();
    let mut reciprocals = integers.clone();
    invert_all(field, &mut reciprocals);

    let scaled = |mut sums: Vec<L::Element>, factors: &[L::Element]| {
        let mut product = field.one();
        for (sum, factor) in sums.iter_mut().skip(1).zip(factors) {
            product = field.multiply(&product, factor);
            *sum = field.multiply(sum, &product);
        }
        sums
    };
    // Σ exp(root * z) is the product of the two such series.
    let [first, second] =
        [first, second].map(|p| scaled(power_sums(field, p, degree), &reciprocals));
    let mut series = Univariate(field).multiply(&first, &second);
    series.resize(degree + 1, field.zero());
    let sums = scaled(series, &integers);

    let mut descending = vec![field.one()];
    for reciprocal in &reciprocals {
        let sum = sum_of_products(field, descending.iter().rev(), &sums[1..]);
        descending.push(field.negate(&field.multiply(&sum, reciprocal)));
    }
    descending.reverse();
    descending
}

/// Of the roots of a monic polynomial, from the power 0.
fn power_sums<L: Field>(field: &L, polynomial: &[L::Element], last: usize) -> Vec<L::Element> {
    let descending: Vec<_> = polynomial.iter().rev().skip(1).cloned().collect();
    let mut sums = vec![field.integer(descending.len() as i64)];
    for k in 1..=last {
        let own = descending
            .get(k - 1)
            .map(|c| field.multiply(c, &field.integer(k as i64)));
        let earlier = sum_of_products(field, sums[1..].iter().rev(), &descending);
        sums.push(field.negate(&field.add(&earlier, &own.unwrap_or_default())));
    }
    sums
}

fn sum_of_products<'a, L: Field>(
    field: &L,
    first: impl Iterator<Item = &'a L::Element>,
    second: &[L::Element],
) -> L::Element {
    checkpoint();
    let products = first.zip(second).map(|(a, b)| field.multiply(a, b));
    products.fold(field.zero(), |sum, product| field.add(&sum, &product))
}
