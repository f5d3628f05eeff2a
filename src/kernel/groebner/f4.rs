//! Faugère's F4 for left submodules, degree by degree in the sugar.

use std::collections::BTreeMap;

use super::grading::Grading;
use super::layout::Packed;
use super::matrix::{Matrix, unmoved};
use super::members::Members;
use super::pairs::{Pair, Pairs};
use crate::kernel::arith::Field;
use crate::kernel::control::{self, parallel_map};
use crate::kernel::weyl::{Monomial, Order, Submodule};

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Basis,
    /// A basis in the components before this one. The later ones record cofactors: members that lie in them reduce
    /// others but form no pairs, and generate the part of the submodule that lies there.
    BasisBefore(usize),
    /// Only to find which generators do not follow from those of lower or equal degree.
    NeededGenerators,
    /// Only the pairs and generators up to this sugar.
    UpTo(i64),
}

/// The work of one step in one degree of the finest grading.
#[derive(Default)]
struct Block<'a> {
    generators: Vec<usize>,
    pairs: Vec<&'a Pair>,
}

/// Members with reduced leads, but not yet reduced tails; and generators that are enough to generate.
pub fn complete<K: Field>(
    input: &Submodule<K>,
    order: &Order,
    grading: &Grading,
    goal: Goal,
) -> (Members<K>, Vec<usize>) {
    let sugars =
        input.generators.iter().enumerate().filter_map(|(index, row)| Some((row.weight(&order.degree)?, index)));
    let mut waiting: Vec<(i64, usize)> = sugars.collect();
    waiting.sort_unstable_by(|a, b| b.cmp(a));
    let mut members = Members::new(&input.algebra, order, input.rank, 0);
    let (mut pairs, mut needed, sifting) = (Pairs::new(input.rank), Vec::new(), goal == Goal::NeededGenerators);

    while let Some(sugar) = pairs.least_sugar().into_iter().chain(waiting.last().map(|(sugar, _)| *sugar)).min() {
        if matches!(goal, Goal::UpTo(last) if sugar > last) {
            break;
        }
        let due = pairs.take_up_to(sugar);
        let mut blocks: BTreeMap<u64, Block> = BTreeMap::new();
        while let Some((_, index)) = waiting.pop_if(|(degree, _)| *degree <= sugar && (!sifting || due.is_empty())) {
            blocks.entry(grading.degree(&input.generators[index].terms()[0].0)).or_default().generators.push(index);
        }
        due.iter().for_each(|pair| blocks.entry(grading.degree(&pair.lcm)).or_default().pairs.push(pair));

        let results = members.with_room(|members| {
            parallel_map(blocks.values().collect(), |block| {
                block.matrix(input, members).echelon_basis(!sifting || !due.is_empty())
            })
        });
        let mut found: Vec<Packed<K>> = Vec::new();
        for (block, (rows, useful)) in blocks.values().zip(results) {
            found.extend(rows);
            needed.extend(useful.into_iter().filter_map(|row| block.generators.get(row)));
        }
        if sifting && waiting.is_empty() {
            break;
        }
        // A divisor comes after its multiples, and so retires them.
        found.sort_unstable_by(|a, b| b.words.cmp(&a.words));
        for packed in found {
            let component = members.layout.unpack_monomial(&packed.words).component;
            let partners: Vec<usize> = members.minimal_in(component).collect();
            members.push(packed, sugar);
            if !matches!(goal, Goal::BasisBefore(end) if component >= end) {
                pairs.update(&members, &partners);
            }
        }
        control::report_basis_size(members.minimal().count());
        if members.minimal().filter(|&index| members.all[index].lead.is_constant()).count() == input.rank {
            break;
        }
    }
    needed.sort_unstable();
    (members, needed)
}

impl Block<'_> {
    /// Its rows are the generators, and then the halves of the pairs.
    fn matrix<'a, K: Field>(&self, input: &Submodule<K>, members: &'a Members<K>) -> Matrix<'a, K> {
        let mut halves: Vec<(&Monomial, usize, usize)> = (self.pairs.iter())
            .flat_map(|pair| pair.members.map(|index| (&pair.lcm, members.all[index].packed.len(), index)))
            .collect();
        halves.sort_unstable();
        halves.dedup();
        let mut rows: Vec<_> = self
            .generators
            .iter()
            .map(|&index| unmoved(members, members.layout.pack(&input.generators[index])))
            .collect();
        let mut reducers = Vec::new();
        for alike in halves.chunk_by(|a, b| a.0 == b.0) {
            let mut multiples = alike.iter().map(|&(lcm, _, index)| members.multiple(index, lcm));
            reducers.extend(multiples.next());
            rows.extend(multiples);
        }
        Matrix::new(members, rows, reducers)
    }
}
