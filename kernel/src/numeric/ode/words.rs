//! Gaussian integers for the inner loop of a recurrence, where sums and products must not allocate.

use num_bigint::{BigInt, BigUint, Sign};

use crate::numeric::algebraic::GaussianInteger;

/// From this many words on, `num-bigint` multiplies faster than the schoolbook method does.
const KARATSUBA_WORDS: usize = 96;

/// An integer as its sign and the words of its absolute value, with no leading zero.
#[derive(Clone, Default)]
struct Signed {
    is_negative: bool,
    words: Vec<u64>,
}

fn negate(words: &mut [u64]) {
    let mut carry = true;
    for word in words {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

impl Signed {
    fn new(integer: &BigInt) -> Signed {
        Signed {
            is_negative: integer.sign() == Sign::Minus,
            words: integer.magnitude().to_u64_digits(),
        }
    }

    fn integer(&self) -> BigInt {
        let mut halves = Vec::with_capacity(2 * self.words.len());
        for &word in &self.words {
            halves.extend([word as u32, (word >> 32) as u32]);
        }
        let sign = if self.is_negative {
            Sign::Minus
        } else {
            Sign::Plus
        };
        BigInt::from_biguint(sign, BigUint::new(halves))
    }

    fn assign(&mut self, source: &Complement) {
        self.is_negative = source.extension() != 0;
        self.words.clone_from(&source.0);
        if self.is_negative {
            negate(&mut self.words);
        }
        while self.words.pop_if(|word| *word == 0).is_some() {}
    }
}

/// An integer in two's complement. No words at all stand for zero.
#[derive(Clone, Default)]
struct Complement(Vec<u64>);

/// sum += factor*words or sum -= factor*words, modulo the length of the sum.
#[inline]
fn add_row<const SUBTRACT: bool>(sum: &mut [u64], factor: u64, words: &[u64]) {
    let (low, high) = sum.split_at_mut(words.len());
    // A difference is the complement of a sum with the complement.
    let flip = |word: u64| if SUBTRACT { !word } else { word };

    let mut carry = 0;
    for (word, &digit) in low.iter_mut().zip(words) {
        let product = u128::from(factor) * u128::from(digit);
        let wide = product + u128::from(flip(*word)) + u128::from(carry);
        (*word, carry) = (flip(wide as u64), (wide >> 64) as u64);
    }
    for word in high {
        let (value, overflow) = flip(*word).overflowing_add(carry);
        (*word, carry) = (flip(value), 1);
        if !overflow {
            break;
        }
    }
}

impl Complement {
    fn new(integer: &BigInt) -> Complement {
        let one = Signed {
            is_negative: false,
            words: vec![1],
        };
        let mut sum = Complement::default();
        sum.add_product(&one, &Signed::new(integer), false);
        sum
    }

    fn integer(&self) -> BigInt {
        let mut signed = Signed::default();
        signed.assign(self);
        signed.integer()
    }

    /// The word that continues it.
    #[inline]
    fn extension(&self) -> u64 {
        self.0.last().map_or(0, |&top| (top as i64 >> 63) as u64)
    }

    /// Makes room for the sum with a number of this many words: a last word that holds only the
    /// sign.
    #[inline]
    fn make_room(&mut self, words: usize) {
        let extension = self.extension();
        if self.0.len() <= words || self.0.last() != Some(&extension) {
            self.0.resize(self.0.len().max(words) + 1, extension);
        }
    }

    /// The absolute value is at most 2 to this power; `None` for zero.
    fn bits(&self) -> Option<u64> {
        let extension = self.extension();
        match self.0.iter().rposition(|&word| word != extension) {
            Some(top) => {
                Some(64 * top as u64 + 64 - u64::from((self.0[top] ^ extension).leading_zeros()))
            }
            None => (extension != 0).then_some(0),
        }
    }

    #[inline]
    fn add(&mut self, other: &Complement) {
        let Some((&top, rest)) = other.0.split_last() else {
            return;
        };
        let extension = other.extension();
        let words = if top == extension { rest } else { &other.0[..] };
        self.make_room(words.len());

        let (low, high) = self.0.split_at_mut(words.len());
        let mut carry = 0;
        let mut add = |word: &mut u64, digit: u64| {
            let wide = u128::from(*word) + u128::from(digit) + carry;
            (*word, carry) = (wide as u64, wide >> 64);
        };
        for (word, &digit) in low.iter_mut().zip(words) {
            add(word, digit);
        }
        for word in high {
            add(word, extension);
        }
    }

    #[inline]
    fn add_product(&mut self, a: &Signed, b: &Signed, subtract: bool) {
        let (short, long) = if a.words.len() <= b.words.len() {
            (&a.words, &b.words)
        } else {
            (&b.words, &a.words)
        };
        if short.is_empty() {
            return;
        }

        self.make_room(short.len() + long.len());
        let add_row = if a.is_negative ^ b.is_negative ^ subtract {
            add_row::<true>
        } else {
            add_row::<false>
        };
        if short.len() >= KARATSUBA_WORDS {
            let product = a.integer() * b.integer();
            return add_row(&mut self.0, 1, &product.magnitude().to_u64_digits());
        }
        for (offset, &factor) in short.iter().enumerate() {
            add_row(&mut self.0[offset..], factor, long);
        }
    }
}

/// A Gaussian integer to multiply with.
#[derive(Clone, Default)]
pub(super) struct Factor([Signed; 2]);

impl Factor {
    pub fn new(value: &GaussianInteger) -> Factor {
        Factor([Signed::new(&value.re), Signed::new(&value.im)])
    }

    pub fn assign(&mut self, source: &Accumulator) {
        self.0[0].assign(&source.0[0]);
        self.0[1].assign(&source.0[1]);
    }
}

/// A Gaussian integer to add to.
#[derive(Clone, Default)]
pub(super) struct Accumulator([Complement; 2]);

impl Accumulator {
    pub fn new(value: &GaussianInteger) -> Accumulator {
        Accumulator([Complement::new(&value.re), Complement::new(&value.im)])
    }

    pub fn value(&self) -> GaussianInteger {
        GaussianInteger {
            re: self.0[0].integer(),
            im: self.0[1].integer(),
        }
    }

    /// Leaves zero behind.
    pub fn take(&mut self) -> GaussianInteger {
        let value = self.value();
        self.0.iter_mut().for_each(|part| part.0.clear());
        value
    }

    /// The absolute value is at most 2 to this power; `None` for zero.
    pub fn bits(&self) -> Option<u64> {
        self.0[0].bits().max(self.0[1].bits()).map(|bits| bits + 1)
    }

    /// Divides by 2^bits, and rounds each part towards zero.
    pub fn truncate(&mut self, bits: i64) {
        for part in &mut self.0 {
            let (sign, magnitude) = part.integer().into_parts();
            *part = Complement::new(&BigInt::from_biguint(sign, magnitude >> bits));
        }
    }

    #[inline]
    pub fn add(&mut self, other: &Accumulator) {
        self.0[0].add(&other.0[0]);
        self.0[1].add(&other.0[1]);
    }

    #[inline]
    pub fn add_product(&mut self, Factor([a, b]): &Factor, Factor([c, d]): &Factor) {
        let [re, im] = &mut self.0;
        re.add_product(a, c, false);
        if !b.words.is_empty() || !d.words.is_empty() {
            re.add_product(b, d, true);
            im.add_product(a, d, false);
            im.add_product(b, c, false);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::array::{uniform2, uniform3};
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::control::testing::seeded;

    /// With many words of zeros and ones, along which carries run.
    fn integer(most_words: usize) -> impl Strategy<Value = BigInt> {
        let word = (select(&[0, 1, 1 << 63, u64::MAX][..]), 0..5u8, any::<u64>());
        let word = word.prop_map(|(edge, die, other)| if die < 4 { edge } else { other });
        (any::<bool>(), vec(word, 0..most_words))
            .prop_map(|(is_negative, words)| Signed { is_negative, words }.integer())
    }

    fn number() -> impl Strategy<Value = GaussianInteger> {
        let parts =
            prop_oneof![19 => uniform2(integer(4)), 1 => uniform2(integer(3 * KARATSUBA_WORDS))];
        parts.prop_map(|[re, im]| GaussianInteger { re, im })
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn sums_and_products_are_those_of_num_bigint(rounds in vec(uniform3(number()), 1..=4)) {
            let mut sum = Accumulator::default();
            let mut expected = GaussianInteger::default();
            for [a, b, c] in rounds {
                let mut factor = Factor::default();
                factor.assign(&Accumulator::new(&a));
                sum.add_product(&factor, &Factor::new(&b));
                sum.add(&Accumulator::new(&c));
                sum.add(&sum.clone());

                expected.add_product(&a, &b);
                expected += &c;
                expected += &expected.clone();

                prop_assert_eq!(&sum.value(), &expected);
                match sum.bits() {
                    Some(bits) => prop_assert!(bits >= expected.bits()),
                    None => prop_assert!(expected.is_zero()),
                }
            }
        }
    }
}
