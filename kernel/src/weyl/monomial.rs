//! Monomials of a free module, in normal order: every derivation to the right of every other
//! variable.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use crate::control::{checkpoint, exceed_limit};
use crate::modular::lift_unchanged;

pub type Exponents = SmallVec<[u32; 10]>;

/// A monomial times a basis vector. Elements of the algebra itself lie in component 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Monomial {
    pub component: usize,
    pub exponents: Exponents,
}

lift_unchanged!(Monomial);

impl Monomial {
    pub fn one(variable_count: usize) -> Self {
        Monomial {
            component: 0,
            exponents: smallvec![0; variable_count],
        }
    }

    /// The monomials of a free module that pass a test, which the divisors of each must pass too;
    /// `None` if they are more than `most`.
    pub fn staircase(
        variable_count: usize,
        rank: usize,
        most: usize,
        keep: impl Fn(&Monomial) -> bool,
    ) -> Option<Vec<Self>> {
        let keep = |monomial: &Monomial| {
            checkpoint();
            keep(monomial)
        };

        let units = (0..rank).map(|k| Monomial::one(variable_count).in_component(k));
        let mut found: Vec<_> = units.filter(keep).collect();
        for variable in 0..variable_count {
            let powers = |start: Monomial| {
                let power = move |e| start.clone().with_exponent(variable, e);
                (0..).map(power).take_while(keep)
            };
            found = found.into_iter().flat_map(powers).take(most + 1).collect();
        }
        (found.len() <= most).then_some(found)
    }

    /// The way to make an exponent from a sum or a product.
    #[inline]
    pub fn exponent(value: u64) -> u32 {
        if value >= 1 << 31 {
            exceed_limit("an exponent passes the limit of 2^31 - 1");
        }
        value as u32
    }

    pub fn in_component(self, component: usize) -> Self {
        Monomial { component, ..self }
    }

    pub fn with_exponent(mut self, variable: usize, exponent: u32) -> Self {
        self.exponents[variable] = exponent;
        self
    }

    /// Multiplies by a power of one variable.
    #[inline]
    pub(super) fn raise(&mut self, variable: usize, power: u32) {
        let exponent = &mut self.exponents[variable];
        *exponent = Monomial::exponent(u64::from(*exponent) + u64::from(power));
    }

    pub fn degree(&self) -> u64 {
        self.exponents.iter().map(|&e| u64::from(e)).sum()
    }

    /// A number that is no greater for a greater monomial, and nearly always smaller. It makes
    /// sorting cheap.
    pub(super) fn descending_key(&self) -> u128 {
        let component = self.component.min(u32::MAX as usize) as u128;
        let degree = self.degree();
        if degree > 255 || component == u32::MAX.into() {
            return component << 96;
        }

        let mut key = component << 96 | u128::from(256 - degree) << 80;
        let last_exponents = self.exponents.iter().rev().take(10);
        for (&exponent, place) in last_exponents.zip((0..10).rev()) {
            key |= u128::from(exponent) << (8 * place);
        }
        key
    }

    pub fn is_constant(&self) -> bool {
        self.exponents.iter().all(|&exponent| exponent == 0)
    }

    pub fn involves_any(&self, variables: &[usize]) -> bool {
        variables.iter().any(|&v| self.exponents[v] > 0)
    }

    #[inline]
    pub fn divides(&self, other: &Monomial) -> bool {
        let exponents = || self.exponents.iter().zip(&other.exponents);
        self.component == other.component && exponents().all(|(a, b)| a <= b)
    }

    #[inline]
    fn combine(
        &self,
        other: &Monomial,
        component: usize,
        function: impl Fn(u32, u32) -> u32,
    ) -> Monomial {
        let mut exponents = Exponents::from_slice(&self.exponents);
        for (a, &b) in exponents.iter_mut().zip(&other.exponents) {
            *a = function(*a, b);
        }
        Monomial {
            component,
            exponents,
        }
    }

    /// The commutative product, in the component of `other`.
    pub fn times(&self, other: &Monomial) -> Monomial {
        self.combine(other, other.component, |a, b| {
            Monomial::exponent(u64::from(a) + u64::from(b))
        })
    }

    /// The commutative quotient by a divisor, in component 0.
    pub fn over(&self, divisor: &Monomial) -> Monomial {
        self.combine(divisor, 0, |a, b| a - b)
    }

    pub fn lcm(&self, other: &Monomial) -> Monomial {
        self.combine(other, self.component, u32::max)
    }
}

/// The order in which operators keep their terms: earlier components are greater, then degrevlex.
impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_component = other.component.cmp(&self.component);
        let by_degree = || self.degree().cmp(&other.degree());
        let by_last_exponents = || {
            let ours = self.exponents.iter().rev();
            other.exponents.iter().rev().cmp(ours)
        };
        by_component
            .then_with(by_degree)
            .then_with(by_last_exponents)
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

const MOST_MONOMIALS: usize = 2_000_000;

/// The monomials of one degree, ascending.
pub fn monomials_of_degree(variable_count: usize, degree: u64) -> Vec<Monomial> {
    let mut found = vec![(Monomial::one(variable_count), Monomial::exponent(degree))];
    for variable in (0..variable_count).rev() {
        let mut longer = Vec::new();
        for (monomial, left) in found {
            let least = if variable == 0 { left } else { 0 };
            for exponent in (least..=left).rev() {
                checkpoint();
                let extended = monomial.clone().with_exponent(variable, exponent);
                longer.push((extended, left - exponent));
                if longer.len() > MOST_MONOMIALS {
                    exceed_limit(format!(
                        "the linear algebra passes the limit of {MOST_MONOMIALS} monomials"
                    ));
                }
            }
        }
        found = longer;
    }

    let complete = found.into_iter().filter(|(_, left)| *left == 0);
    complete.map(|(monomial, _)| monomial).collect()
}
