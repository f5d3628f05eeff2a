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
            let value = coordinate(variable);
            let mut powers = vec![1; dense_length(degree)];
            for i in 1..powers.len() {
                powers[i] = modulus.times(powers[i - 1], value);
            }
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
        let mut value = coefficient;
        for (&exponent, powers) in monomial.iter().zip(&self.powers[first..]) {
            if exponent > 0 {
                value = self.modulus.times(value, powers[exponent as usize]);
            }
        }
        value
    }

    /// The image in the main variable.
    pub fn specialize(&self, polynomial: &Polynomial) -> Residues {
        let mut image = vec![0; self.powers[0].len()];
        for (monomial, coefficient) in polynomial.terms() {
            let value = self.value(self.modulus.residue(coefficient), 1, &monomial[1..]);
            let sum = &mut image[monomial[0] as usize];
            *sum = self.modulus.add(*sum, value);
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
                    let slot = (kept[variable] as usize, kept[0] as usize);
                    sequence.slots.push(slot);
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
        let terms = self.values.iter_mut().zip(&self.ratios);
        for ((value, &ratio), &(row, column)) in terms.zip(&self.slots) {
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
    let top_power = |powers: &Vec<u32>| powers.len() as u32 - 1;
    let degrees: Vec<u32> = anchor.powers.iter().map(top_power).collect();
    let sparse = |image| in_main_variable(image, degrees.len());
    let mut targets: Vec<Sparse> = start.into_iter().map(sparse).collect();
    let ratio = &Point::new(modulus, &degrees, |_| modulus.random_unit(random));

    for variable in (1..degrees.len()).filter(|&variable| degrees[variable] > 0) {
        let of_input = |input: &&Polynomial| {
            let terms = input.terms().map(|(m, c)| (m, modulus.residue(c)));
            Sequence::new(terms, variable, anchor, ratio)
        };
        let of_target = |target: &Sparse| {
            let terms = target.iter().map(|(m, c)| (&m[..], *c));
            Sequence::new(terms, variable, anchor, ratio)
        };
        let mut given: Vec<Sequence> = inputs.iter().map(of_input).collect();
        let mut known: Vec<Sequence> = targets.iter().map(of_target).collect();

        let powers = &anchor.powers[variable];
        let groups = targets.iter().flat_map(by_main_power);
        let mut images = Vec::new();
        for _ in 0..groups.map(<[_]>::len).max()? {
            let given = given.iter_mut().map(Sequence::advance).collect();
            let known = known
                .iter_mut()
                .map(|sequence| sequence.advance().swap_remove(0));
            images.push(extend(given, known.collect(), powers[1])?);
        }

        for (index, target) in targets.iter_mut().enumerate() {
            let images: Vec<&Bivariate> = images.iter().map(|images| &images[index]).collect();
            if images.iter().any(|image| image.len() > powers.len()) {
                return None;
            }
            *target = restore_variable(modulus, target, &known[index].ratios, &images, variable)?;
        }
    }
    Some(targets)
}

fn in_main_variable(image: Residues, variable_count: usize) -> Sparse {
    let mut terms = Vec::new();
    for (power, coefficient) in image.into_iter().enumerate().rev() {
        if coefficient != 0 {
            let mut monomial = vec![0; variable_count];
            monomial[0] = power as u32;
            terms.push((monomial, coefficient));
        }
    }
    terms
}

fn by_main_power(polynomial: &Sparse) -> impl Iterator<Item = &[(Vec<u32>, u32)]> {
    polynomial.chunk_by(|a, b| a.0[0] == b.0[0])
}

/// For each power of the second variable, descending, the coefficients in the images of its product
/// with one power of the main variable, unless they are all zero.
fn right_hand_sides(
    images: &[&Bivariate],
    row_count: usize,
    main_power: usize,
) -> Vec<(u32, Vec<u32>)> {
    let mut sides = Vec::new();
    for row in (0..row_count).rev() {
        let entry = |image: &Bivariate| image.get(row)?.get(main_power).copied();
        let values: Vec<u32> = images
            .iter()
            .map(|image| entry(image).unwrap_or(0))
            .collect();
        if values.iter().any(|&value| value != 0) {
            sides.push((row as u32, values));
        }
    }
    sides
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
    for group in by_main_power(skeleton) {
        let nodes;
        (nodes, ratios) = ratios.split_at(group.len());
        let main_power = group[0].0[0] as usize;
        let samples = right_hand_sides(&images[..nodes.len()], row_count, main_power);

        let mut master = vec![1];
        for &node in nodes {
            master = modulus.product(&master, &[modulus.negate(node), 1]);
        }

        let mut others = vec![0; nodes.len()];
        for ((monomial, _), &node) in group.iter().zip(nodes) {
            checkpoint();
            let (mut carry, mut weight) = (0, 0);
            for (coefficient, &above) in others.iter_mut().zip(&master[1..]).rev() {
                carry = modulus.multiply_add(carry, node, above);
                weight = modulus.multiply_add(weight, node, carry);
                *coefficient = carry;
            }

            let scale = modulus.checked_inverse(modulus.times(weight, node))?;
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

/// Terms in descending lexicographic order, with balanced residues modulo a product of primes.
type Lifted = Vec<(Vec<u32>, BigInt)>;

fn have_same_support((lifted, image): (&Lifted, &Sparse)) -> bool {
    let monomials = lifted.iter().map(|term| &term.0);
    monomials.eq(image.iter().map(|term| &term.0))
}

fn zero_on_support(image: &Sparse) -> Lifted {
    let monomials = image.iter().map(|term| term.0.clone());
    monomials.map(|monomial| (monomial, BigInt::ZERO)).collect()
}

/// Makes what is known modulo `product` agree with the images modulo one more prime.
fn chinese_remainder(
    lifted: &mut [Lifted],
    product: &mut BigInt,
    images: &[Sparse],
    modulus: Modulus,
) {
    let inverse = modulus.inverse(modulus.residue(product));
    let prime = BigInt::from(modulus.prime);
    let terms = lifted.iter_mut().flatten();
    for ((_, coefficient), (_, residue)) in terms.zip(images.iter().flatten()) {
        let error = modulus.subtract(*residue, modulus.residue(coefficient));
        let digit = modulus.times(error, inverse);
        *coefficient += balanced(&digit.into(), &prime) * &*product;
    }
    *product *= prime;
}

fn assemble(variable_count: usize, terms: &Lifted) -> Polynomial {
    let mut polynomial = Polynomial::with_capacity(variable_count, terms.len());
    for (monomial, coefficient) in terms {
        polynomial.push(monomial.iter().copied(), coefficient.clone());
    }
    polynomial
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
    let n = multiple.variable_count();

    let mut lifted: Vec<Lifted> = Vec::new();
    let mut product = BigInt::from(1);
    for modulus in moduli.take(bound as usize / 30 + 1) {
        checkpoint();
        let images = image(modulus)?;
        if lifted.is_empty() || !lifted.iter().zip(&images).all(have_same_support) {
            lifted = images.iter().map(zero_on_support).collect();
            product = BigInt::from(1);
        }
        chinese_remainder(&mut lifted, &mut product, &images, modulus);

        let mut terms = lifted.iter().flatten();
        if terms.all(|(_, coefficient)| coefficient.bits() + 4 < product.bits()) {
            let candidates = lifted.iter().map(|terms| assemble(n, terms)).collect();
            if let Some(result) = verify(candidates) {
                return Some(result);
            }
        }
    }
    None
}
