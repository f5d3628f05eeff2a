//! Sparse polynomials over Z, and the operations that go term by term.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Add, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::arith::integer;
use crate::control::{checkpoint, exceed_limit};

/// The terms are non-zero and descend lexicographically, so equal polynomials have equal forms.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Polynomial {
    variable_count: usize,
    /// One row of `variable_count` exponents for each coefficient.
    exponents: Vec<u32>,
    coefficients: Vec<BigInt>,
}

pub(super) fn checked_exponent(exponent: u64) -> u32 {
    if exponent >= 1 << 31 {
        exceed_limit("an exponent must be below 2^31");
    }
    exponent as u32
}

impl Polynomial {
    pub fn zero(variable_count: usize) -> Self {
        Self::with_capacity(variable_count, 0)
    }

    pub fn one(variable_count: usize) -> Self {
        Self::constant(variable_count, BigInt::one())
    }

    pub fn constant(variable_count: usize, value: BigInt) -> Self {
        Self::term(vec![0; variable_count], value)
    }

    pub fn variable(variable_count: usize, index: usize) -> Self {
        let exponents = (0..variable_count).map(|i| u32::from(i == index));
        Self::term(exponents.collect(), BigInt::one())
    }

    pub fn term(exponents: Vec<u32>, coefficient: BigInt) -> Self {
        if coefficient.is_zero() {
            return Self::zero(exponents.len());
        }
        Polynomial {
            variable_count: exponents.len(),
            exponents,
            coefficients: vec![coefficient],
        }
    }

    /// The terms may come in any order; like terms are combined.
    pub fn from_terms(
        variable_count: usize,
        terms: impl IntoIterator<Item = (Vec<u32>, BigInt)>,
    ) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));

        let mut sum = Self::with_capacity(variable_count, terms.len());
        let mut terms = terms.into_iter().peekable();
        while let Some((exponents, mut coefficient)) = terms.next() {
            while let Some((_, like)) = terms.next_if(|next| next.0 == exponents) {
                coefficient += like;
            }
            let monomial = exponents.iter().map(|&e| checked_exponent(e.into()));
            sum.push(monomial, coefficient);
        }
        sum
    }

    /// The terms must descend lexicographically, and none may be zero.
    pub(crate) fn from_descending(
        variable_count: usize,
        exponents: Vec<u32>,
        coefficients: Vec<BigInt>,
    ) -> Self {
        debug_assert_eq!(exponents.len(), variable_count * coefficients.len());
        Polynomial {
            variable_count,
            exponents,
            coefficients,
        }
    }

    pub(super) fn with_capacity(variable_count: usize, term_count: usize) -> Self {
        let exponents = Vec::with_capacity(variable_count * term_count);
        Polynomial {
            variable_count,
            exponents,
            coefficients: Vec::with_capacity(term_count),
        }
    }

    /// Appends a term, which must be lexicographically below all the others.
    pub(super) fn push(&mut self, exponents: impl IntoIterator<Item = u32>, coefficient: BigInt) {
        if !coefficient.is_zero() {
            self.exponents.extend(exponents);
            self.coefficients.push(coefficient);
            debug_assert_eq!(
                self.exponents.len(),
                self.variable_count * self.coefficients.len()
            );
        }
    }

    /// The terms in descending lexicographic order.
    pub fn terms(
        &self,
    ) -> impl DoubleEndedIterator<Item = (&[u32], &BigInt)> + ExactSizeIterator + Clone {
        self.coefficients
            .iter()
            .enumerate()
            .map(|(index, coefficient)| (self.monomial(index), coefficient))
    }

    pub(super) fn monomial(&self, index: usize) -> &[u32] {
        &self.exponents[index * self.variable_count..][..self.variable_count]
    }

    pub fn coefficients(&self) -> &[BigInt] {
        &self.coefficients
    }

    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    pub fn term_count(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Zero is a constant too.
    pub fn is_constant(&self) -> bool {
        self.term_count() <= 1 && self.exponents.iter().all(|&exponent| exponent == 0)
    }

    pub fn is_one(&self) -> bool {
        matches!(&self.coefficients[..], [only] if only.is_one()) && self.is_constant()
    }

    /// The coefficient of the lexicographically greatest monomial; 0 for the zero polynomial.
    pub fn leading_coefficient(&self) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.coefficients.first().unwrap_or(&ZERO)
    }

    /// The degree in one variable; 0 for the zero polynomial.
    pub fn degree(&self, variable: usize) -> u32 {
        let exponents = self.terms().map(|(monomial, _)| monomial[variable]);
        exponents.max().unwrap_or(0)
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> Vec<u32> {
        self.fold_exponents(u32::max)
    }

    /// The exponents of the greatest monomial that divides every term.
    pub fn valuations(&self) -> Vec<u32> {
        self.fold_exponents(u32::min)
    }

    fn fold_exponents(&self, combine: impl Fn(u32, u32) -> u32) -> Vec<u32> {
        let mut result = if self.is_zero() {
            vec![0; self.variable_count]
        } else {
            self.monomial(0).to_vec()
        };
        for (monomial, _) in self.terms().skip(1) {
            for (so_far, &exponent) in result.iter_mut().zip(monomial) {
                *so_far = combine(*so_far, exponent);
            }
        }
        result
    }

    pub fn total_degree(&self) -> u64 {
        let degree = |monomial: &[u32]| monomial.iter().copied().map(u64::from).sum();
        let degrees = self.terms().map(|(monomial, _)| degree(monomial));
        degrees.max().unwrap_or(0)
    }

    /// The length of the longest coefficient.
    pub fn coefficient_bits(&self) -> u64 {
        let lengths = self.coefficients.iter().map(BigInt::bits);
        lengths.max().unwrap_or(0)
    }

    /// The non-negative gcd of the coefficients.
    pub fn content(&self) -> BigInt {
        let shortest = self.coefficients.iter().min_by_key(|c| c.bits());
        shortest.map_or(BigInt::ZERO, |shortest| self.content_with(shortest))
    }

    /// The non-negative gcd of the coefficients and one more number.
    pub(super) fn content_with(&self, number: &BigInt) -> BigInt {
        let mut common = number.abs();
        for coefficient in &self.coefficients {
            if common.is_one() {
                break;
            }
            common = match u64::try_from(&common) {
                Ok(word @ 1..) => {
                    num_integer::gcd(integer::residue(coefficient, word), word).into()
                }
                _ => integer::gcd(&common, coefficient),
            };
        }
        common
    }

    /// The associate over Q with coprime coefficients of which the leading one is positive.
    pub fn primitive_part(&self) -> Self {
        self.divide_coefficients(&(self.content() * self.leading_coefficient().signum()))
    }

    pub(super) fn with_positive_sign(self) -> Self {
        if self.leading_coefficient().is_negative() {
            -self
        } else {
            self
        }
    }

    pub fn scale(&self, factor: &BigInt) -> Self {
        if factor.is_zero() {
            Self::zero(self.variable_count)
        } else {
            self.map_coefficients(|c| c * factor)
        }
    }

    /// The divisor must divide every coefficient.
    pub fn divide_coefficients(&self, divisor: &BigInt) -> Self {
        if divisor.is_one() {
            self.clone()
        } else {
            self.map_coefficients(|c| c / divisor)
        }
    }

    fn map_coefficients(&self, function: impl FnMut(&BigInt) -> BigInt) -> Self {
        checkpoint();
        let coefficients = self.coefficients.iter().map(function).collect();
        Polynomial {
            variable_count: self.variable_count,
            exponents: self.exponents.clone(),
            coefficients,
        }
    }

    /// Changes each exponent by `function(variable, exponent)`, which must keep the order of the
    /// terms.
    pub(super) fn map_exponents(mut self, function: impl Fn(usize, u32) -> u32) -> Self {
        for monomial in self.exponents.chunks_exact_mut(self.variable_count.max(1)) {
            for (variable, exponent) in monomial.iter_mut().enumerate() {
                *exponent = function(variable, *exponent);
            }
        }
        self
    }

    pub(super) fn times_term(&self, monomial: &[u32], coefficient: &BigInt) -> Self {
        self.scale(coefficient).times_monomial(monomial)
    }

    pub(crate) fn times_monomial(self, monomial: &[u32]) -> Self {
        self.map_exponents(|i, exponent| checked_exponent(u64::from(exponent + monomial[i])))
    }

    /// The term must divide the polynomial.
    pub(super) fn over_term(&self, monomial: &[u32], coefficient: &BigInt) -> Self {
        self.divide_coefficients(coefficient)
            .map_exponents(|i, exponent| exponent - monomial[i])
    }

    pub fn derivative(&self, variable: usize) -> Self {
        let mut derivative = Self::with_capacity(self.variable_count, self.term_count());
        for (monomial, coefficient) in self.terms().filter(|(monomial, _)| monomial[variable] > 0) {
            let exponents = monomial.iter().enumerate();
            let lowered = exponents.map(|(i, &exponent)| exponent - u32::from(i == variable));
            derivative.push(lowered, coefficient * monomial[variable]);
        }
        derivative
    }

    /// Sends variable i to variable `new_index_of[i]`, which is not read if variable i does not
    /// occur.
    pub fn rename(&self, new_variable_count: usize, new_index_of: &[usize]) -> Self {
        let degrees = self.degrees();
        let occurring: Vec<usize> = (0..self.variable_count)
            .filter(|&v| degrees[v] > 0)
            .collect();
        if occurring.is_sorted_by(|&a, &b| new_index_of[a] < new_index_of[b]) {
            // The terms keep their order.
            let mut exponents = vec![0; new_variable_count * self.term_count()];
            for (term, (monomial, _)) in self.terms().enumerate() {
                for &v in &occurring {
                    exponents[term * new_variable_count + new_index_of[v]] = monomial[v];
                }
            }
            return Self::from_descending(new_variable_count, exponents, self.coefficients.clone());
        }

        let terms = self.terms().map(|(monomial, coefficient)| {
            let mut renamed = vec![0u32; new_variable_count];
            for (variable, &exponent) in monomial.iter().enumerate() {
                if exponent > 0 {
                    let target = &mut renamed[new_index_of[variable]];
                    *target = target.saturating_add(exponent);
                }
            }
            (renamed, coefficient.clone())
        });
        Self::from_terms(new_variable_count, terms)
    }

    /// The non-zero coefficients of the powers of one variable, by exponent.
    pub fn coefficients_in(&self, variable: usize) -> BTreeMap<u32, Polynomial> {
        let mut coefficients = BTreeMap::new();
        for (monomial, coefficient) in self.terms() {
            let exponents = monomial.iter().enumerate();
            let rest = exponents.map(|(i, &exponent)| if i == variable { 0 } else { exponent });
            let entry = coefficients
                .entry(monomial[variable])
                .or_insert_with(|| Self::zero(self.variable_count));
            entry.push(rest, coefficient.clone());
        }
        coefficients
    }

    pub fn leading_coefficient_in(&self, variable: usize) -> Self {
        match self.coefficients_in(variable).pop_last() {
            Some((_, coefficient)) => coefficient,
            None => self.clone(),
        }
    }

    fn merge(&self, other: &Self, subtract: bool) -> Self {
        assert_eq!(
            self.variable_count, other.variable_count,
            "polynomials of different rings"
        );
        checkpoint();

        let mut sum =
            Self::with_capacity(self.variable_count, self.term_count() + other.term_count());
        let (mut i, mut j) = (0, 0);
        loop {
            let order = match (i < self.term_count(), j < other.term_count()) {
                (true, true) => self.monomial(i).cmp(other.monomial(j)),
                (true, false) => Ordering::Greater,
                (false, true) => Ordering::Less,
                (false, false) => return sum,
            };
            let coefficient = match (order, subtract) {
                (Ordering::Greater, _) => self.coefficients[i].clone(),
                (Ordering::Less, false) => other.coefficients[j].clone(),
                (Ordering::Less, true) => -&other.coefficients[j],
                (Ordering::Equal, false) => &self.coefficients[i] + &other.coefficients[j],
                (Ordering::Equal, true) => &self.coefficients[i] - &other.coefficients[j],
            };
            let monomial = if order.is_ge() {
                self.monomial(i)
            } else {
                other.monomial(j)
            };

            sum.push(monomial.iter().copied(), coefficient);
            i += usize::from(order.is_ge());
            j += usize::from(order.is_le());
        }
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;
    fn add(self, other: &Polynomial) -> Polynomial {
        self.merge(other, false)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;
    fn sub(self, other: &Polynomial) -> Polynomial {
        self.merge(other, true)
    }
}

impl Neg for Polynomial {
    type Output = Polynomial;
    fn neg(mut self) -> Polynomial {
        for coefficient in &mut self.coefficients {
            *coefficient = -std::mem::take(coefficient);
        }
        self
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;
    fn neg(self) -> Polynomial {
        -self.clone()
    }
}

/// The canonical order of lists of factors: by total degree, then term by term.
impl Ord for Polynomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |polynomial: &Self| (polynomial.variable_count, polynomial.total_degree());
        size(self).cmp(&size(other)).then_with(|| {
            let ranked = |(monomial, coefficient)| (std::cmp::Reverse(monomial), coefficient);
            self.terms().map(ranked).cmp(other.terms().map(ranked))
        })
    }
}

impl PartialOrd for Polynomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.is_zero() {
            return write!(out, "0");
        }
        for (monomial, coefficient) in self.terms() {
            write!(out, "{coefficient:+}")?;
            for (variable, &exponent) in monomial.iter().enumerate() {
                if exponent > 0 {
                    write!(out, "*x{variable}^{exponent}")?;
                }
            }
        }
        Ok(())
    }
}
