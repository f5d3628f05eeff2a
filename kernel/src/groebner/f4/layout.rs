//! Monomials packed into words, so that comparing them compares integers and a commutative product
//! is a sum.
//!
//! Each criterion of the order gets a bit field, and the component gets the last. Fields are wide
//! enough for all monomials up to some degree. Products are checked against that capacity before
//! they are formed.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::control::{exceed_limit, throw};
use crate::field::Field;
use crate::weyl::{Criterion, Monomial, Operator, Order};

/// Thrown when a monomial of this degree is needed. The engine repacks its basis and tries again.
pub struct Overflow(pub u64);

pub type Words = SmallVec<[u64; 4]>;

#[derive(Clone, Copy, Default)]
struct BitField {
    word: usize,
    shift: u32,
    mask: u64,
    /// All ones if the field counts down from its mask, else zero.
    flip: u64,
}

impl BitField {
    #[inline]
    fn read(&self, words: &[u64]) -> u64 {
        (words[self.word] >> self.shift ^ self.flip) & self.mask
    }
}

#[derive(Clone)]
pub struct Layout {
    /// Words in one monomial.
    pub width: usize,
    capacity: u64,
    degrees: Vec<u64>,
    /// What each variable adds to the words, with wrapping.
    units: Vec<Words>,
    /// The monomial 1 of each component.
    origins: Vec<Words>,
    exponents: Vec<BitField>,
    component: BitField,
}

impl Layout {
    /// The layout with the most room among the narrowest that hold this degree.
    pub fn new(order: &Order, rank: usize, degree: u64) -> Layout {
        let largest = order
            .degree
            .weights
            .iter()
            .max()
            .map_or(1, |&weight| weight as u64);
        let mut layout = Layout::with_capacity(
            order,
            rank,
            (degree.max(16 * largest) + 1).next_power_of_two() - 1,
        )
        .unwrap_or_else(|| exceed_limit("weights times exponents pass the limit of 2^61"));
        while let Some(roomier) = Layout::with_capacity(order, rank, 2 * layout.capacity + 1)
            && roomier.width == layout.width
            && roomier.capacity < 1 << 31
        {
            layout = roomier;
        }
        layout
    }

    fn with_capacity(order: &Order, rank: usize, capacity: u64) -> Option<Layout> {
        let degrees: Vec<u64> = order
            .degree
            .weights
            .iter()
            .map(|&weight| weight as u64)
            .collect();
        let count = degrees.len();
        let (mut units, mut origins) = (vec![Words::new(); count], vec![Words::new(); rank]);
        let (mut width, mut free_bits) = (0, 0);
        // Appends a field whose value is Σ slope(v) * exponent(v) + start(component), between 0 and
        // `top`.
        let mut append =
            |top: u128, slope: &dyn Fn(usize) -> i64, start: &dyn Fn(usize, u64) -> u64, flip| {
                let bits = (u128::BITS - top.leading_zeros()).max(1);
                if bits > 62 {
                    return None;
                }
                if bits > free_bits {
                    units
                        .iter_mut()
                        .chain(&mut origins)
                        .for_each(|words| words.push(0));
                    (width, free_bits) = (width + 1, u64::BITS);
                }
                free_bits -= bits;
                let field = BitField {
                    word: width - 1,
                    shift: free_bits,
                    mask: (1 << bits) - 1,
                    flip,
                };
                for (variable, unit) in units.iter_mut().enumerate() {
                    unit[field.word] =
                        unit[field.word].wrapping_add((slope(variable) as u64) << field.shift);
                }
                for (component, origin) in origins.iter_mut().enumerate() {
                    origin[field.word] |= start(component, field.mask) << field.shift;
                }
                Some(field)
            };
        let mut exponents = vec![BitField::default(); count];
        for criterion in &order.criteria {
            match *criterion {
                Criterion::Weight(ref weight) => {
                    let reach = |v: usize| {
                        i128::from(weight.of_variable(v)) * i128::from(capacity)
                            / i128::from(degrees[v])
                    };
                    let extremes = |values: &mut dyn Iterator<Item = i128>| {
                        values.fold((0, 0), |(low, high), value| {
                            (value.min(low), value.max(high))
                        })
                    };
                    let (low, high) = extremes(&mut (0..count).map(reach));
                    let (least, most) =
                        extremes(&mut weight.shifts.iter().map(|&shift| shift.into()));
                    let start = |component, _| {
                        (i128::from(weight.of_component(component)) - low - least) as u64
                    };
                    append(
                        (high - low + most - least) as u128,
                        &|v| weight.of_variable(v),
                        &start,
                        0,
                    )?;
                }
                Criterion::More(k) => {
                    exponents[k] = append(
                        (capacity / degrees[k]).into(),
                        &|v| (v == k).into(),
                        &|_, _| 0,
                        0,
                    )?;
                }
                Criterion::Less(k) => {
                    let slope = |v| -i64::from(v == k);
                    exponents[k] = append(
                        (capacity / degrees[k]).into(),
                        &slope,
                        &|_, mask| mask,
                        u64::MAX,
                    )?;
                }
            }
        }
        let component = append(
            rank.saturating_sub(1) as u128,
            &|_| 0,
            &|c, mask| mask - c as u64,
            u64::MAX,
        )?;
        Some(Layout {
            width,
            capacity,
            degrees,
            units,
            origins,
            exponents,
            component,
        })
    }

    /// The degree without shifts. No commutation rule raises it.
    #[inline]
    pub fn degree(&self, exponents: &[u32]) -> u64 {
        self.degrees.iter().zip(exponents).fold(0, |sum, (&d, &e)| {
            sum.saturating_add(d.saturating_mul(e.into()))
        })
    }

    #[inline]
    pub fn require(&self, degree: u64) {
        if degree > self.capacity {
            throw(Overflow(degree));
        }
    }

    pub fn unit(&self, variable: usize) -> &[u64] {
        &self.units[variable]
    }

    /// What multiplying by these powers adds to the words.
    pub fn displacement(&self, exponents: &[u32]) -> Words {
        let mut words = Words::from_elem(0, self.width);
        for (unit, &exponent) in self
            .units
            .iter()
            .zip(exponents)
            .filter(|(_, exponent)| **exponent > 0)
        {
            words
                .iter_mut()
                .zip(unit)
                .for_each(|(word, u)| *word = word.wrapping_add(u.wrapping_mul(exponent.into())));
        }
        words
    }

    #[inline]
    pub fn exponent(&self, words: &[u64], variable: usize) -> u32 {
        Monomial::exponent(self.exponents[variable].read(words))
    }

    pub fn unpack_monomial(&self, words: &[u64]) -> Monomial {
        let exponents = self
            .exponents
            .iter()
            .map(|field| Monomial::exponent(field.read(words)))
            .collect();
        Monomial {
            component: self.component.read(words) as usize,
            exponents,
        }
    }

    pub fn pack<K: Field>(&self, operator: &Operator<K>) -> Packed<K> {
        let degree = operator
            .monomials()
            .map(|monomial| self.degree(&monomial.exponents))
            .max()
            .unwrap_or(0);
        self.require(degree);
        let mut terms: Vec<(Words, &K::Element)> = (operator.terms().iter())
            .map(|(m, c)| {
                (
                    moved(&self.origins[m.component], &self.displacement(&m.exponents)).collect(),
                    c,
                )
            })
            .collect();
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
        let words = terms
            .iter()
            .flat_map(|(words, _)| words.iter().copied())
            .collect();
        Packed {
            words,
            coefficients: terms.into_iter().map(|(_, c)| c.clone()).collect(),
            degree,
        }
    }

    pub fn unpack<K: Field>(&self, field: &K, packed: &Packed<K>) -> Operator<K> {
        let monomials = packed
            .words
            .chunks_exact(self.width)
            .map(|words| self.unpack_monomial(words));
        Operator::from_terms(field, monomials.zip(packed.coefficients.iter().cloned()))
    }
}

#[inline]
pub fn moved(words: &[u64], displacement: &[u64]) -> impl Iterator<Item = u64> {
    words
        .iter()
        .zip(displacement)
        .map(|(word, step)| word.wrapping_add(*step))
}

/// An operator inside the engine: terms in descending order, none of them zero.
pub struct Packed<K: Field> {
    pub words: Vec<u64>,
    pub coefficients: Vec<K::Element>,
    /// A bound on the degree of every term.
    pub degree: u64,
}

impl<K: Field> Packed<K> {
    pub fn with_capacity(terms: usize, width: usize, degree: u64) -> Self {
        Packed {
            words: Vec::with_capacity(terms * width),
            coefficients: Vec::with_capacity(terms),
            degree,
        }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// The sum of `other` and of this operator with `displacement` added to its monomials.
    pub fn moved_plus(&self, displacement: &[u64], other: &Self, field: &K) -> Self {
        // A constant width lets the compiler unroll the comparisons.
        match displacement.len() {
            1 => self.merge(1, displacement, other, field),
            2 => self.merge(2, displacement, other, field),
            3 => self.merge(3, displacement, other, field),
            width => self.merge(width, displacement, other, field),
        }
    }

    #[inline(always)]
    fn merge(&self, width: usize, displacement: &[u64], other: &Self, field: &K) -> Self {
        let displacement = &displacement[..width];
        let mut sum = Packed::with_capacity(
            self.len() + other.len(),
            width,
            self.degree.max(other.degree),
        );
        let mut next = 0;
        'terms: for (words, coefficient) in self.words.chunks_exact(width).zip(&self.coefficients) {
            while next < other.len() {
                let rival = &other.words[next * width..][..width];
                let ordering = moved(words, displacement).cmp(rival.iter().copied());
                if ordering == Ordering::Greater {
                    break;
                }
                let mut total = other.coefficients[next].clone();
                next += 1;
                if ordering == Ordering::Equal {
                    total = field.add(&total, coefficient);
                }
                if !field.is_zero(&total) {
                    sum.words.extend_from_slice(rival);
                    sum.coefficients.push(total);
                }
                if ordering == Ordering::Equal {
                    continue 'terms;
                }
            }
            sum.words.extend(moved(words, displacement));
            sum.coefficients.push(coefficient.clone());
        }
        sum.words.extend_from_slice(&other.words[next * width..]);
        sum.coefficients
            .extend_from_slice(&other.coefficients[next..]);
        sum
    }
}
