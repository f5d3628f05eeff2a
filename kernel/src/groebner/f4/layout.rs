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
use crate::weyl::{Criterion, Monomial, Operator, Order, Weight};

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

/// The words of a layout, as its fields are appended.
struct Builder {
    width: usize,
    /// In the last word.
    free_bits: u32,
    units: Vec<Words>,
    origins: Vec<Words>,
}

impl Builder {
    /// Appends a field whose value is Σ slope(v) * exponent(v) + start(component, mask), between 0
    /// and `top`.
    fn append(
        &mut self,
        top: u128,
        slope: impl Fn(usize) -> i64,
        start: impl Fn(usize, u64) -> u64,
        flip: u64,
    ) -> Option<BitField> {
        let bits = (u128::BITS - top.leading_zeros()).max(1);
        if bits > 62 {
            return None;
        }
        if bits > self.free_bits {
            for words in self.units.iter_mut().chain(&mut self.origins) {
                words.push(0);
            }
            self.width += 1;
            self.free_bits = u64::BITS;
        }
        self.free_bits -= bits;

        let field = BitField {
            word: self.width - 1,
            shift: self.free_bits,
            mask: (1 << bits) - 1,
            flip,
        };
        for (variable, unit) in self.units.iter_mut().enumerate() {
            let step = (slope(variable) as u64) << field.shift;
            unit[field.word] = unit[field.word].wrapping_add(step);
        }
        for (component, origin) in self.origins.iter_mut().enumerate() {
            origin[field.word] |= start(component, field.mask) << field.shift;
        }
        Some(field)
    }
}

/// Bounds from below and above on the weight of a monomial whose degree is within the capacity.
fn weight_bounds(weight: &Weight, degrees: &[u64], capacity: u64) -> (i128, i128) {
    let reach = |v: usize| {
        i128::from(weight.of_variable(v)) * i128::from(capacity) / i128::from(degrees[v])
    };
    let (low, high) = extremes((0..degrees.len()).map(reach));
    let (least_shift, most_shift) = extremes(weight.shifts.iter().map(|&shift| shift.into()));
    (low + least_shift, high + most_shift)
}

/// The least and the greatest of zero and these.
fn extremes(values: impl Iterator<Item = i128>) -> (i128, i128) {
    values.fold((0, 0), |(low, high), v| (v.min(low), v.max(high)))
}

impl Layout {
    /// The layout with the most room among the narrowest that hold this degree.
    pub fn new(order: &Order, rank: usize, degree: u64) -> Layout {
        let heaviest = order.degree.weights.iter().max().map_or(1, |&w| w as u64);
        let capacity = (degree.max(16 * heaviest) + 1).next_power_of_two() - 1;
        let Some(mut layout) = Layout::with_capacity(order, rank, capacity) else {
            exceed_limit("weights times exponents pass the limit of 2^61")
        };

        while let Some(roomier) = Layout::with_capacity(order, rank, 2 * layout.capacity + 1)
            && roomier.width == layout.width
            && roomier.capacity < 1 << 31
        {
            layout = roomier;
        }
        layout
    }

    fn with_capacity(order: &Order, rank: usize, capacity: u64) -> Option<Layout> {
        let degrees: Vec<u64> = order.degree.weights.iter().map(|&w| w as u64).collect();
        let mut builder = Builder {
            width: 0,
            free_bits: 0,
            units: vec![Words::new(); degrees.len()],
            origins: vec![Words::new(); rank],
        };

        let mut exponents = vec![BitField::default(); degrees.len()];
        let highest_power = |k: usize| u128::from(capacity / degrees[k]);
        for criterion in &order.criteria {
            match *criterion {
                Criterion::Weight(ref weight) => {
                    let (low, high) = weight_bounds(weight, &degrees, capacity);
                    let slope = |v| weight.of_variable(v);
                    let start = |c, _| (i128::from(weight.of_component(c)) - low) as u64;
                    builder.append((high - low) as u128, slope, start, 0)?;
                }
                Criterion::More(k) => {
                    let slope = |v| i64::from(v == k);
                    exponents[k] = builder.append(highest_power(k), slope, |_, _| 0, 0)?;
                }
                Criterion::Less(k) => {
                    let slope = |v| -i64::from(v == k);
                    let start = |_, mask| mask;
                    exponents[k] = builder.append(highest_power(k), slope, start, u64::MAX)?;
                }
            }
        }

        let last_component = rank.saturating_sub(1) as u128;
        let component =
            builder.append(last_component, |_| 0, |c, mask| mask - c as u64, u64::MAX)?;

        Some(Layout {
            width: builder.width,
            capacity,
            degrees,
            units: builder.units,
            origins: builder.origins,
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
        for (unit, &exponent) in self.units.iter().zip(exponents) {
            if exponent == 0 {
                continue;
            }
            for (word, step) in words.iter_mut().zip(unit) {
                *word = word.wrapping_add(step.wrapping_mul(exponent.into()));
            }
        }
        words
    }

    #[inline]
    pub fn exponent(&self, words: &[u64], variable: usize) -> u32 {
        Monomial::exponent(self.exponents[variable].read(words))
    }

    pub fn unpack_monomial(&self, words: &[u64]) -> Monomial {
        let exponent = |field: &BitField| Monomial::exponent(field.read(words));
        Monomial {
            component: self.component.read(words) as usize,
            exponents: self.exponents.iter().map(exponent).collect(),
        }
    }

    pub fn pack<K: Field>(&self, operator: &Operator<K>) -> Packed<K> {
        let degrees = operator.monomials().map(|m| self.degree(&m.exponents));
        let degree = degrees.max().unwrap_or(0);
        self.require(degree);

        let pack_monomial = |m: &Monomial| -> Words {
            moved(&self.origins[m.component], &self.displacement(&m.exponents)).collect()
        };
        let terms = operator.terms().iter().map(|(m, c)| (pack_monomial(m), c));
        let mut terms: Vec<(Words, &K::Element)> = terms.collect();
        terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));

        Packed {
            words: terms.iter().flat_map(|(words, _)| words).copied().collect(),
            coefficients: terms.into_iter().map(|(_, c)| c.clone()).collect(),
            degree,
        }
    }

    pub fn unpack<K: Field>(&self, field: &K, packed: &Packed<K>) -> Operator<K> {
        let chunks = packed.words.chunks_exact(self.width);
        let monomials = chunks.map(|words| self.unpack_monomial(words));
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

    /// All terms but the lead.
    pub fn tail(&self, width: usize) -> Self {
        Packed {
            words: self.words[width..].to_vec(),
            coefficients: self.coefficients[1..].to_vec(),
            degree: self.degree,
        }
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
        let degree = self.degree.max(other.degree);
        let mut sum = Packed::with_capacity(self.len() + other.len(), width, degree);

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
