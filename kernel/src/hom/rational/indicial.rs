//! Indicial polynomials of systems on a line, at regular and irregular points alike.
//!
//! With a local coordinate u and θ = u*d/du, an equation is a row Σ u^j * P_j(θ). If a solution
//! starts with u^e, the matrix of the P_0(e) is singular. Combinations of equations whose P_0
//! vanishes are divided by u, until that matrix has a determinant (Abramov's EG-eliminations, 1999).
//! Its degree counts the formal solutions without an exponential factor.

use super::extension::Extension;
use super::line::{Line, Ordinary};
use crate::control::{checkpoint, settings};
use crate::field::progression::Progression;
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Field, dense};
use crate::modular::invert_all;

/// So many powers of u are tried first.
const FIRST_PRECISION: usize = 6;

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
                let polynomial = within_precision(base, system, &expand);
                polynomial.map(|p| p.into_iter().map(|c| root.constant(c)).collect())
            }
            None => within_precision(root, system, &taylor),
        };
        if let Some(polynomial) = found {
            return polynomial;
        }
        precision += precision / 2;
    }
}

/// From a polynomial to its first coefficients in u.
type Expand<'a, K, L> = dyn Fn(&[<K as Field>::Element]) -> Vec<<L as Field>::Element> + 'a;

/// The known P_j of an equation, each a row of polynomials in θ.
type Equation<L> = Vec<Vec<Dense<L>>>;

/// The equations are the rows of denominator * θ - u * numerators.
fn within_precision<K: Field, L: Field>(
    field: &L,
    system: &Ordinary<K>,
    expand: &Expand<K, L>,
) -> Option<Dense<L>> {
    let ring = Univariate(field);
    let denominator = expand(&system.denominator);

    let equation = |(k, row): (usize, &Vec<Dense<K>>)| {
        checkpoint();
        let mut equation = vec![vec![Vec::new(); row.len()]; denominator.len()];
        for (column, entry) in row
            .iter()
            .enumerate()
            .filter(|(_, entry)| !entry.is_empty())
        {
            for (part, c) in equation[1..].iter_mut().zip(expand(entry)) {
                part[column] = ring.subtract(&[], &[c]);
            }
        }
        for (part, c) in equation.iter_mut().zip(&denominator) {
            part[k] = ring.add(&part[k], &[field.zero(), c.clone()]);
        }
        equation
    };
    let equations = system.numerators.iter().enumerate().map(equation).collect();
    Some(determinant(field, &eliminate(field, equations)?))
}

/// An equation whose P_0 has its last entry of the highest degree in a column of its own.
struct Pivot<L: Field> {
    equation: Equation<L>,
    degree: usize,
    /// Of the leading coefficient of that entry.
    inverse: L::Element,
}

/// Brings the P_0 to weak Popov form (Mulders–Storjohann 2003). `None` if the known powers of u run
/// out.
fn eliminate<L: Field>(field: &L, equations: Vec<Equation<L>>) -> Option<Vec<Pivot<L>>> {
    let mut pivots: Vec<Option<Pivot<L>>> = equations.iter().map(|_| None).collect();
    for mut equation in equations {
        loop {
            checkpoint();
            let lengths = equation.first()?.iter().map(Vec::len);
            let (length, column) = lengths.zip(0..).max()?;
            let Some(degree) = length.checked_sub(1) else {
                equation.remove(0);
                continue;
            };

            let lead: &L::Element = &equation[0][column][degree];
            match &pivots[column] {
                Some(pivot) if pivot.degree <= degree => {
                    let factor = field.negate(&field.multiply(lead, &pivot.inverse));
                    add_multiple(
                        field,
                        &mut equation,
                        &factor,
                        degree - pivot.degree,
                        &pivot.equation,
                    );
                }
                _ => {
                    let inverse = field.inverse(lead);
                    match pivots[column].replace(Pivot {
                        equation,
                        degree,
                        inverse,
                    }) {
                        Some(displaced) => equation = displaced.equation,
                        None => break,
                    }
                }
            }
        }
    }
    pivots.into_iter().collect()
}

/// sum += factor * θ^power * other, where θ * u^j = u^j * (θ + j).
fn add_multiple<L: Field>(
    field: &L,
    sum: &mut Equation<L>,
    factor: &L::Element,
    power: usize,
    other: &Equation<L>,
) {
    let ring = Univariate(field);
    sum.truncate(other.len());
    for ((sum, other), j) in sum.iter_mut().zip(other).zip(0..) {
        let shifted = [field.integer(j), field.one()];
        let multiplier = (0..power).fold(vec![factor.clone()], |p, _| ring.multiply(&p, &shifted));
        for (sum, entry) in sum
            .iter_mut()
            .zip(other)
            .filter(|(_, entry)| !entry.is_empty())
        {
            sum.resize(sum.len().max(entry.len() + power), field.zero());
            for (shift, c) in multiplier.iter().enumerate() {
                dense::add_multiple(field, &mut sum[shift..], c, entry);
            }
            *sum = ring.trimmed(std::mem::take(sum));
        }
    }
}

/// Monic. Its degree is the sum of those of the pivots.
fn determinant<L: Field>(field: &L, pivots: &[Pivot<L>]) -> Dense<L> {
    let ring = Univariate(field);
    let degree: usize = pivots.iter().map(|pivot| pivot.degree).sum();
    let progression = Progression::new(field, &field.zero(), degree + 1);

    let value = |point: &L::Element| {
        let row = |pivot: &Pivot<L>| {
            pivot.equation[0]
                .iter()
                .map(|p| ring.evaluate(p, point))
                .collect()
        };
        dense::determinant(field, pivots.iter().map(row).collect())
    };
    ring.monic(&progression.interpolate(progression.points.iter().map(value).collect()))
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
