//! A hash table that numbers packed monomials in the order in which they first come.

use super::layout::moved;

/// A constant width lets the compiler keep a monomial in registers.
macro_rules! with_constant_width {
    ($value:expr, |$width:ident| $body:block) => {
        match $value {
            $width @ 1 => $body,
            $width @ 2 => $body,
            $width @ 3 => $body,
            $width => $body,
        }
    };
}

pub struct MonomialTable {
    width: usize,
    /// Open addressing. A slot is a monomial's words and then its number plus one, or zeros.
    slots: Vec<u64>,
    /// The number of slots is 2^bits.
    bits: u32,
    words: Vec<u64>,
}

impl MonomialTable {
    pub fn new(width: usize) -> Self {
        MonomialTable {
            width,
            slots: vec![0; (width + 1) << 6],
            bits: 6,
            words: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    pub fn monomial(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }

    fn reserve(&mut self, more: usize) {
        let needed = 3 * (self.len() + more);
        if needed > 1 << self.bits {
            // A sparse table spares the processor most of its wrong guesses at a probe.
            self.bits = (2 * needed).next_power_of_two().trailing_zeros();
            self.slots = vec![0; (self.width + 1) << self.bits];
            let known = std::mem::take(&mut self.words);
            self.insert_all(&known, &vec![0; self.width]);
        }
    }

    /// The numbers of these monomials, each with `displacement` added.
    pub fn insert_all(&mut self, words: &[u64], displacement: &[u64]) -> Vec<u32> {
        let mut numbers = vec![0; words.len() / self.width];
        self.reserve(numbers.len());
        with_constant_width!(self.width, |width| {
            for (words, number) in words.chunks_exact(width).zip(&mut numbers) {
                *number = self.insert(width, words, displacement);
            }
        });
        numbers
    }

    /// As [`MonomialTable::insert_all`], but it only lists the places of the monomials that the
    /// table lacks.
    pub fn find_all(&self, words: &[u64], displacement: &[u64]) -> (Vec<u32>, Vec<u32>) {
        let mut numbers = vec![0; words.len() / self.width];
        let mut missing = Vec::new();
        with_constant_width!(self.width, |width| {
            for ((words, number), place) in words.chunks_exact(width).zip(&mut numbers).zip(0..) {
                match self.probe(width, words, displacement) {
                    (_, 0) => missing.push(place),
                    (_, tag) => *number = tag - 1,
                }
            }
        });
        (numbers, missing)
    }

    /// Fills in the numbers at those places.
    pub fn insert_at(
        &mut self,
        words: &[u64],
        displacement: &[u64],
        places: &[u32],
        numbers: &mut [u32],
    ) {
        self.reserve(places.len());
        with_constant_width!(self.width, |width| {
            for place in places.iter().map(|&place| place as usize) {
                numbers[place] = self.insert(width, &words[place * width..][..width], displacement);
            }
        });
    }

    #[inline(always)]
    fn insert(&mut self, width: usize, words: &[u64], displacement: &[u64]) -> u32 {
        let (position, tag) = self.probe(width, words, displacement);
        if tag > 0 {
            return tag - 1;
        }

        let number = self.words.len() / width;
        let slot = &mut self.slots[position * (width + 1)..][..width + 1];
        for (stored, word) in slot.iter_mut().zip(moved(words, displacement)) {
            *stored = word;
        }
        slot[width] = number as u64 + 1;
        self.words.extend_from_slice(&slot[..width]);
        number as u32
    }

    /// The slot that has the monomial or is the place for it, and the last word of that slot.
    #[inline(always)]
    fn probe(&self, width: usize, words: &[u64], displacement: &[u64]) -> (usize, u32) {
        let (words, displacement) = (&words[..width], &displacement[..width]);
        let hash = moved(words, displacement).fold(0, |hash, word| {
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        });

        let mut position = (hash.wrapping_mul(0xd6e8_feb8_6659_fd93) >> (64 - self.bits)) as usize;
        loop {
            let slot = &self.slots[position * (width + 1)..][..width + 1];
            let difference = moved(words, displacement)
                .zip(slot)
                .fold(0, |bits, (word, stored)| bits | word ^ stored);
            if difference == 0 || slot[width] == 0 {
                return (position, slot[width] as u32);
            }
            position = (position + 1) & ((1 << self.bits) - 1);
        }
    }

    /// The numbers, by descending monomial.
    pub fn descending(&self) -> Vec<u32> {
        let prefix = |words: &[u64]| (words[0], words.get(1).copied().unwrap_or(0));
        let prefixes = self.words.chunks_exact(self.width).map(prefix);
        let mut keys: Vec<_> = prefixes.zip(0u32..).collect();

        let whole = |number: u32| self.monomial(number as usize);
        keys.sort_unstable_by(|a, b| b.0.cmp(&a.0).then_with(|| whole(b.1).cmp(whole(a.1))));
        keys.into_iter().map(|(_, number)| number).collect()
    }
}
