//! Faugère's F4 for left submodules, degree by degree in the sugar.

use std::collections::BTreeMap;

use super::grading::Grading;
use super::layout::Packed;
use super::matrix::{Matrix, unmoved};
use super::members::Members;
use super::pairs::{Pair, Pairs};
use crate::kernel::arith::Field;
use crate::kernel::control::{self, parallel_map};
use crate::kernel::weyl::{Monomial, Operator, Order, Submodule};

/// The work of one step in one degree of the finest grading.
struct Block<'a, K: Field> {
    generators: Vec<&'a Operator<K>>,
    pairs: Vec<&'a Pair>,
}

/// A Gröbner basis whose minimal members have reduced leads, but not yet reduced tails.
pub fn complete<K: Field>(input: &Submodule<K>, order: &Order, grading: &Grading) -> Members<K> {
    let mut waiting: Vec<(i64, &Operator<K>)> =
        input.generators.iter().filter_map(|row| Some((row.weight(&order.degree)?, row))).collect();
    waiting.sort_by_key(|(sugar, _)| -sugar);
    let mut members = Members::new(&input.algebra, order, input.rank, 0);
    let mut pairs = Pairs::new(input.rank);

    while let Some(sugar) = pairs.least_sugar().into_iter().chain(waiting.last().map(|(sugar, _)| *sugar)).min() {
        let due = pairs.take_up_to(sugar);
        let mut blocks: BTreeMap<u64, Block<K>> = BTreeMap::new();
        let empty = || Block { generators: Vec::new(), pairs: Vec::new() };
        while let Some((_, generator)) = waiting.pop_if(|(degree, _)| *degree <= sugar) {
            blocks.entry(grading.degree(&generator.terms()[0].0)).or_insert_with(empty).generators.push(generator);
        }
        due.iter().for_each(|pair| blocks.entry(grading.degree(&pair.lcm)).or_insert_with(empty).pairs.push(pair));

        let found = members.with_room(|members| parallel_map(blocks.values().collect(), |block| block.reduce(members)));
        let mut found: Vec<Packed<K>> = found.into_iter().flatten().collect();
        // A divisor comes after its multiples, and so retires them.
        found.sort_unstable_by(|a, b| b.words.cmp(&a.words));
        for packed in found {
            let component = members.layout.unpack_monomial(&packed.words).component;
            let partners: Vec<usize> = members.minimal_in(component).collect();
            members.push(packed, sugar);
            pairs.update(&members, &partners);
        }
        control::report_basis_size(members.minimal().count());
        if members.minimal().filter(|&index| members.all[index].lead.is_constant()).count() == input.rank {
            break;
        }
    }
    members
}

impl<K: Field> Block<'_, K> {
    /// The new members that the block yields.
    fn reduce(&self, members: &Members<K>) -> Vec<Packed<K>> {
        let mut halves: Vec<(&Monomial, usize, usize)> = (self.pairs.iter())
            .flat_map(|pair| pair.members.map(|index| (&pair.lcm, members.all[index].packed.len(), index)))
            .collect();
        halves.sort_unstable();
        halves.dedup();
        let mut rows: Vec<_> = self.generators.iter().map(|row| unmoved(members, members.layout.pack(row))).collect();
        let mut reducers = Vec::new();
        for alike in halves.chunk_by(|a, b| a.0 == b.0) {
            let mut multiples = alike.iter().map(|&(lcm, _, index)| members.multiple(index, lcm));
            reducers.extend(multiples.next());
            rows.extend(multiples);
        }
        Matrix::new(members, rows, reducers).echelon_basis(true).0
    }
}
