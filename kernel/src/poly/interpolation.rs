//! Recovers sparse polynomials over Z from their images in two variables modulo primes.
//!
//! Variable 0 is the main one. The others come back one at a time (Zippel 1979), on geometric
//! sequences of points, so that the linear systems are Vandermonde's (Monagan–Tuncer 2016). An
//! unlucky point can give a wrong polynomial: callers verify.

use num_bigint::BigInt;

use super::Polynomial;
use super::dense::{balanced, dense_length};
use super::modular::{Modulus, Residues, trim, trimmed};
use crate::control::checkpoint;

/// Terms in descending lexicographic order.
pub(super) type Sparse = Vec<(Vec<u32>, u32)>;

/// For each power of the second variable, its coefficient: a polynomial in the main one.
pub(super) type Bivariate = Vec<Residues>;

/// A point modulo a prime, with the powers of its coordinates.
pub(super) struct Point {
    modulus: Modulus,
    powers: Vec<Vec<u32>>,
}

impl Point {
    pub fn new(
        modulus: Modulus,
        degrees: &[u32],
        mut coordinate: impl FnMut(usize) -> u32,
    ) -> Self {
        let table = |(variable, &degree): (usize, &u32)| {
            let (value, mut powers) = (coordinate(variable), vec![1; dense_length(degree)]);
            (1..powers.len()).for_each(|i| powers[i] = modulus.times(powers[i - 1], value));
            powers
        };
        Point {
            modulus,
            powers: degrees.iter().enumerate().map(table).collect(),
        }
    }

    /// The value of `coefficient * monomial`, where the monomial's exponents are those of the
    /// variables from `first`.
    #[inline]
    pub fn value(&self, coefficient: u32, first: usize, monomial: &[u32]) -> u32 {
        let factors = monomial
            .iter()
            .zip(&self.powers[first..])
            .filter(|(exponent, _)| **exponent > 0);
        factors.fold(coefficient, |value, (&exponent, powers)| {
            self.modulus.times(value, powers[exponent as usize])
        })
    }

    /// The image in the main variable.
    pub fn specialize(&self, polynomial: &Polynomial) -> Residues {
        let mut image = vec![0; self.powers[0].len()];
        for (monomial, coefficient) in polynomial.terms() {
            let sum = &mut image[monomial[0] as usize];
            *sum = self.modulus.add(
                *sum,
                self.value(self.modulus.residue(coefficient), 1, &monomial[1..]),
            );
        }
        trimmed(image)
    }
}

/// The images of a polynomial in the main variable and one other. The variables between those two
/// run through the powers of a point, and the later ones stay at the anchor.
struct Sequence {
    modulus: Modulus,
    /// The exponents of the second and of the main variable.
    slots: Vec<(usize, usize)>,
    values: Vec<u32>,
    ratios: Vec<u32>,
}

impl Sequence {
    fn new<'a>(
        terms: impl Iterator<Item = (&'a [u32], u32)>,
        variable: usize,
        anchor: &Point,
        ratio: &Point,
    ) -> Self {
        let modulus = anchor.modulus;
        let mut sequence = Sequence {
            modulus,
            slots: Vec::new(),
            values: Vec::new(),
            ratios: Vec::new(),
        };
        let mut previous: &[u32] = &[];
        for (monomial, coefficient) in terms {
            let (kept, anchored) = monomial.split_at(variable + 1);
            let value = anchor.value(coefficient, variable + 1, anchored);
            match sequence.values.last_mut() {
                Some(sum) if kept == previous => *sum = modulus.add(*sum, value),
                _ => {
                    sequence
                        .slots
                        .push((kept[variable] as usize, kept[0] as usize));
                    sequence.values.push(value);
                    sequence.ratios.push(ratio.value(1, 1, &kept[1..variable]));
                }
            }
            previous = kept;
        }
        sequence
    }

    fn advance(&mut self) -> Bivariate {
        checkpoint();
        let mut image: Bivariate = vec![Vec::new()];
        for ((value, &ratio), &(row, column)) in
            self.values.iter_mut().zip(&self.ratios).zip(&self.slots)
        {
            *value = self.modulus.times(*value, ratio);
            if image.len() <= row {
                image.resize(row + 1, Vec::new());
            }
            let row = &mut image[row];
            if row.len() <= column {
                row.resize(column + 1, 0);
            }
            row[column] = self.modulus.add(row[column], *value);
        }
        image.iter_mut().for_each(trim);
        image
    }
}

/// Finds polynomials, the targets, whose degrees are within the anchor's, from their images `start`
/// at the anchor. `extend` gets the inputs' images in two variables, the targets' images at one
/// value of the second variable, and that value; it returns the targets' images in both.
pub(super) fn interpolate(
    inputs: &[&Polynomial],
    anchor: &Point,
    start: Vec<Residues>,
    random: &mut fastrand::Rng,
    mut extend: impl FnMut(Vec<Bivariate>, Vec<Residues>, u32) -> Option<Vec<Bivariate>>,
) -> Option<Vec<Sparse>> {
    let modulus = anchor.modulus;
    let degrees: Vec<u32> = anchor
        .powers
        .iter()
        .map(|powers| powers.len() as u32 - 1)
        .collect();
    let main_power = |power: usize| {
        (0..degrees.len())
            .map(|i| if i == 0 { power as u32 } else { 0 })
            .collect()
    };
    let sparse = |image: Residues| -> Sparse {
        image
            .into_iter()
            .enumerate()
            .rev()
            .filter(|term| term.1 != 0)
            .map(|(i, c)| (main_power(i), c))
            .collect()
    };
    let mut targets: Vec<Sparse> = start.into_iter().map(sparse).collect();
    let ratio = &Point::new(modulus, &degrees, |_| modulus.random_unit(random));
    for variable in (1..degrees.len()).filter(|&variable| degrees[variable] > 0) {
        let of_input = |input: &&Polynomial| {
            Sequence::new(
                input
                    .terms()
                    .map(|(monomial, c)| (monomial, modulus.residue(c))),
                variable,
                anchor,
                ratio,
            )
        };
        let of_target = |target: &Sparse| {
            Sequence::new(
                target.iter().map(|(monomial, c)| (&monomial[..], *c)),
                variable,
                anchor,
                ratio,
            )
        };
        let mut given: Vec<Sequence> = inputs.iter().map(of_input).collect();
        let mut known: Vec<Sequence> = targets.iter().map(of_target).collect();
        let groups = targets
            .iter()
            .flat_map(|target| target.chunk_by(|a, b| a.0[0] == b.0[0]));
        let mut images = Vec::new();
        for _ in 0..groups.map(<[_]>::len).max()? {
            let given = given.iter_mut().map(Sequence::advance).collect();
            let known = known
                .iter_mut()
                .map(|sequence| sequence.advance().swap_remove(0))
                .collect();
            images.push(extend(given, known, anchor.powers[variable][1])?);
        }
        for (index, target) in targets.iter_mut().enumerate() {
            let images: Vec<&Bivariate> = images.iter().map(|images| &images[index]).collect();
            if images
                .iter()
                .any(|image| image.len() > anchor.powers[variable].len())
            {
                return None;
            }
            *target = restore_variable(modulus, target, &known[index].ratios, &images, variable)?;
        }
    }
    Some(targets)
}

/// Solves the transposed Vandermonde systems, one for each power of the main variable (Zippel
/// 1990).
fn restore_variable(
    modulus: Modulus,
    skeleton: &Sparse,
    mut ratios: &[u32],
    images: &[&Bivariate],
    variable: usize,
) -> Option<Sparse> {
    let row_count = images.iter().map(|image| image.len()).max()?;
    let mut restored = Vec::new();
    for group in skeleton.chunk_by(|a, b| a.0[0] == b.0[0]) {
        let nodes;
        (nodes, ratios) = ratios.split_at(group.len());
        let entry =
            |image: &Bivariate, row: usize| image.get(row)?.get(group[0].0[0] as usize).copied();
        let samples: Vec<(u32, Vec<u32>)> = (0..row_count)
            .rev()
            .map(|row| {
                (
                    row as u32,
                    images[..nodes.len()]
                        .iter()
                        .map(|image| entry(image, row).unwrap_or(0))
                        .collect(),
                )
            })
            .filter(|(_, values): &(u32, Vec<u32>)| values.iter().any(|&value| value != 0))
            .collect();
        let master = nodes.iter().fold(vec![1], |master, &node| {
            modulus.product(&master, &[modulus.negate(node), 1])
        });
        let mut others = vec![0; nodes.len()];
        for ((monomial, _), &node) in group.iter().zip(nodes) {
            checkpoint();
            let (mut carry, mut weight) = (0, 0);
            for (coefficient, &above) in others.iter_mut().zip(&master[1..]).rev() {
                carry = modulus.multiply_add(carry, node, above);
                weight = modulus.multiply_add(weight, node, carry);
                *coefficient = carry;
            }
            let scale =
                modulus.inverse(Some(modulus.times(weight, node)).filter(|&weight| weight != 0)?);
            for (exponent, values) in &samples {
                let coefficient = modulus.times(modulus.dot(&others, values), scale);
                if coefficient != 0 {
                    let mut monomial = monomial.clone();
                    monomial[variable] = *exponent;
                    restored.push((monomial, coefficient));
                }
            }
        }
    }
    Some(restored)
}

/// Combines images by Chinese remainders until `verify` accepts them. Each target must be a factor
/// of `multiple` times a divisor of its cofactor's leading coefficient, so that Mignotte's bound
/// tells when to give up.
pub(super) fn lift<T>(
    multiple: &Polynomial,
    moduli: &mut impl Iterator<Item = Modulus>,
    mut image: impl FnMut(Modulus) -> Option<Vec<Sparse>>,
    mut verify: impl FnMut(Vec<Polynomial>) -> Option<T>,
) -> Option<T> {
    let degree_sum: u64 = multiple.degrees().into_iter().map(u64::from).sum();
    let bound = multiple.coefficient_bits() + degree_sum + 64;
    let mut lifted: Vec<Vec<(Vec<u32>, BigInt)>> = Vec::new();
    let mut product = BigInt::from(1);
    for modulus in moduli.take(bound as usize / 30 + 1) {
        checkpoint();
        let images = image(modulus)?;
        let same_support = |(old, new): (&Vec<(Vec<u32>, BigInt)>, &Sparse)| {
            old.iter()
                .map(|term| &term.0)
                .eq(new.iter().map(|term| &term.0))
        };
        if lifted.is_empty() || !lifted.iter().zip(&images).all(same_support) {
            let blank = |image: &Sparse| {
                image
                    .iter()
                    .map(|(monomial, _)| (monomial.clone(), BigInt::ZERO))
                    .collect()
            };
            (lifted, product) = (images.iter().map(blank).collect(), BigInt::from(1));
        }
        let (inverse, prime) = (
            modulus.inverse(modulus.residue(&product)),
            BigInt::from(modulus.prime),
        );
        for ((_, coefficient), (_, residue)) in
            lifted.iter_mut().flatten().zip(images.iter().flatten())
        {
            let digit = modulus.times(
                modulus.subtract(*residue, modulus.residue(coefficient)),
                inverse,
            );
            *coefficient += balanced(&digit.into(), &prime) * &product;
        }
        product *= prime;
        if lifted
            .iter()
            .flatten()
            .all(|(_, coefficient)| coefficient.bits() + 4 < product.bits())
        {
            let assemble = |terms: &Vec<(Vec<u32>, BigInt)>| {
                let mut polynomial =
                    Polynomial::with_capacity(multiple.variable_count(), terms.len());
                terms
                    .iter()
                    .for_each(|(monomial, c)| polynomial.push(monomial.iter().copied(), c.clone()));
                polynomial
            };
            if let Some(result) = verify(lifted.iter().map(assemble).collect()) {
                return Some(result);
            }
        }
    }
    None
}
