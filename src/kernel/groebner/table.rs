//! A hash table that numbers packed monomials in the order in which they first come.

use super::layout::moved;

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
        MonomialTable { width, slots: vec![0; (width + 1) << 6], bits: 6, words: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.words.len() / self.width
    }

    pub fn monomial(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }

    /// The numbers of these monomials, each with `displacement` added.
    pub fn insert_all(&mut self, words: &[u64], displacement: &[u64]) -> Vec<u32> {
        let needed = 2 * (self.len() + words.len() / self.width);
        if needed > 1 << self.bits {
            self.bits = needed.next_power_of_two().trailing_zeros();
            self.slots = vec![0; (self.width + 1) << self.bits];
            let known = std::mem::take(&mut self.words);
            self.insert_all(&known, &vec![0; self.width]);
        }
        // A constant width lets the compiler keep a monomial in registers.
        match self.width {
            1 => self.insert_with_width(1, words, displacement),
            2 => self.insert_with_width(2, words, displacement),
            3 => self.insert_with_width(3, words, displacement),
            width => self.insert_with_width(width, words, displacement),
        }
    }

    #[inline(always)]
    fn insert_with_width(&mut self, width: usize, words: &[u64], displacement: &[u64]) -> Vec<u32> {
        let (displacement, mask) = (&displacement[..width], (1usize << self.bits) - 1);
        let (slots, known, bits) = (&mut self.slots[..], &mut self.words, self.bits);
        let mut numbers = vec![0; words.len() / width];
        for (words, number) in words.chunks_exact(width).zip(&mut numbers) {
            let hash = moved(words, displacement).fold(0, |hash, word| {
                let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
                product as u64 ^ (product >> 64) as u64
            });
            let mut position = (hash.wrapping_mul(0xd6e8_feb8_6659_fd93) >> (64 - bits)) as usize;
            loop {
                let slot = &mut slots[position * (width + 1)..][..width + 1];
                if slot[width] == 0 {
                    slot.iter_mut().zip(moved(words, displacement)).for_each(|(stored, word)| *stored = word);
                    known.extend_from_slice(&slot[..width]);
                    slot[width] = (known.len() / width) as u64;
                }
                if moved(words, displacement).zip(&*slot).fold(0, |bits, (word, stored)| bits | word ^ stored) == 0 {
                    *number = slot[width] as u32 - 1;
                    break;
                }
                position = (position + 1) & mask;
            }
        }
        numbers
    }

    /// The numbers, by descending monomial.
    pub fn descending(&self) -> Vec<u32> {
        let prefix = |words: &[u64]| (words[0], words.get(1).copied().unwrap_or(0));
        let mut keys: Vec<_> = (self.words.chunks_exact(self.width).map(prefix)).zip(0u32..).collect();
        keys.sort_unstable_by(|a, b| {
            b.0.cmp(&a.0).then_with(|| self.monomial(b.1 as usize).cmp(self.monomial(a.1 as usize)))
        });
        keys.into_iter().map(|(_, number)| number).collect()
    }
}
