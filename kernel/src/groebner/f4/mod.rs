//! Faugère's F4 for left submodules, degree by degree in the sugar.

pub mod grading;
pub mod layout;
pub mod matrix;
pub mod members;
mod pairs;
mod preprocessing;
mod table;
pub mod trace;

use std::collections::BTreeMap;
use std::sync::Arc;

use self::grading::Grading;
use self::layout::Packed;
use self::matrix::Matrix;
use self::members::Members;
use self::pairs::{Pair, Pairs};
use self::preprocessing::{Reducers, unmoved};
use super::count_standard_monomials;
use crate::control::{self, parallel_map};
use crate::field::Field;
use crate::weyl::{Monomial, Order, Submodule};

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Basis,
    /// A basis, where the quotient is known to have this dimension over the coefficients.
    BasisOfColength(usize),
    /// A basis in the components before this one. The later ones record cofactors: members that lie
    /// in them reduce others but form no pairs, and generate the part of the submodule that lies
    /// there.
    BasisBefore(usize),
    /// Only to find which generators do not follow from those of lower or equal degree.
    NeededGenerators,
    /// Only the pairs and generators up to this sugar.
    UpTo(i64),
}

/// The work of one step in one degree of the finest grading.
#[derive(Clone, Default)]
struct Block {
    generators: Vec<usize>,
    /// Members, each with the lead of the multiple that is a row.
    halves: Vec<(usize, Monomial)>,
    /// For the lcm of each pair, the half that reduces the others.
    reducers: Arc<Reducers>,
}

/// The blocks of one sugar that have brought new members, and the leads of those.
struct Step {
    sugar: i64,
    blocks: Vec<Block>,
    leads: Vec<Monomial>,
}

/// The rows that were of use in a run. The same input over other primes needs no others (Traverso
/// 1988).
#[derive(Default)]
pub struct Trace {
    steps: Vec<Step>,
    /// Generators that are enough to generate.
    pub needed: Vec<usize>,
}

/// Members with reduced leads, but not yet reduced tails.
pub fn complete<K: Field>(
    input: &Submodule<K>,
    order: &Order,
    grading: &Grading,
    goal: Goal,
) -> (Members<K>, Trace) {
    let mut waiting = waiting_generators(input, order);
    let mut members = Members::new(&input.algebra, order, input.rank, 0);
    let mut pairs = Pairs::new(input.rank);
    let mut trace = Trace::default();
    let sifting = goal == Goal::NeededGenerators;

    while let Some(sugar) = next_sugar(&pairs, &waiting) {
        if matches!(goal, Goal::UpTo(last) if sugar > last) {
            break;
        }

        // In sifting, generators wait until the pairs of their sugar are done.
        let due = pairs.take_up_to(sugar);
        let admits = !sifting || due.is_empty();
        let generators = std::iter::from_fn(|| {
            let (_, index) = waiting.pop_if(|(degree, _)| admits && *degree <= sugar)?;
            Some(index)
        });
        let blocks = split_by_degree(input, grading, &members, generators, &due);

        let combining = !sifting || !due.is_empty();
        let (found, step) = reduce(input, &mut members, sugar, &blocks, combining);
        for block in &step.blocks {
            trace.needed.extend(&block.generators);
        }
        if sifting && waiting.is_empty() {
            break;
        }

        for (packed, lead) in found.into_iter().zip(&step.leads) {
            let partners: Vec<usize> = members.minimal_in(lead.component).collect();
            members.push(packed, sugar);
            if !matches!(goal, Goal::BasisBefore(end) if lead.component >= end) {
                pairs.update(&members, &partners);
            }
        }
        trace.steps.push(step);
        control::report_basis_size(members.minimal().count());
        if is_finished(&members, goal) {
            break;
        }
    }

    trace.needed.sort_unstable();
    (members, trace)
}

/// The sugar and the place of each generator that is not zero, descending.
fn waiting_generators<K: Field>(input: &Submodule<K>, order: &Order) -> Vec<(i64, usize)> {
    let rows = input.generators.iter().enumerate();
    let sugars = rows.filter_map(|(index, row)| Some((row.weight(&order.degree)?, index)));
    let mut waiting: Vec<_> = sugars.collect();
    waiting.sort_unstable_by(|a, b| b.cmp(a));
    waiting
}

fn next_sugar(pairs: &Pairs, waiting: &[(i64, usize)]) -> Option<i64> {
    let of_generators = waiting.last().map(|&(sugar, _)| sugar);
    pairs.least_sugar().into_iter().chain(of_generators).min()
}

/// One block for each degree of the finest grading.
fn split_by_degree<K: Field>(
    input: &Submodule<K>,
    grading: &Grading,
    members: &Members<K>,
    generators: impl Iterator<Item = usize>,
    pairs: &[Pair],
) -> Vec<Block> {
    let mut groups: BTreeMap<u64, (Vec<usize>, Vec<&Pair>)> = BTreeMap::new();
    for index in generators {
        let (monomial, _) = &input.generators[index].terms()[0];
        let (alike, _) = groups.entry(grading.degree(monomial)).or_default();
        alike.push(index);
    }
    for pair in pairs {
        let (_, alike) = groups.entry(grading.degree(&pair.lcm)).or_default();
        alike.push(pair);
    }

    let block = |(generators, pairs): (_, Vec<_>)| Block::new(generators, &pairs, members);
    groups.into_values().map(block).collect()
}

/// Runs the rows of a trace alone, one by one, which also shows those that it can do without.
/// `None` if other leads come out.
pub fn replay<K: Field>(
    input: &Submodule<K>,
    order: &Order,
    trace: &Trace,
) -> Option<(Members<K>, Trace)> {
    let mut members = Members::new(&input.algebra, order, input.rank, 0);
    let mut steps = Vec::new();
    for known in &trace.steps {
        let (found, step) = reduce(input, &mut members, known.sugar, &known.blocks, false);
        if step.leads != known.leads {
            return None;
        }
        for packed in found {
            members.push(packed, known.sugar);
        }
        control::report_basis_size(members.minimal().count());
        steps.push(step);
    }

    let needed = trace.needed.clone();
    Some((members, Trace { steps, needed }))
}

/// Whether the leads leave no more standard monomials than the whole submodule does.
fn is_finished<K: Field>(members: &Members<K>, goal: Goal) -> bool {
    let leads = members.minimal().map(|index| &members.all[index].lead);
    let Goal::BasisOfColength(colength) = goal else {
        return leads.filter(|lead| lead.is_constant()).count() == members.rank;
    };
    let variables: Vec<usize> = (0..members.algebra.variable_count).collect();
    let leads: Vec<Monomial> = leads.cloned().collect();
    count_standard_monomials(&leads, members.rank, &variables) == Some(colength.into())
}

/// The new members, by descending lead: a divisor comes after its multiples, and so retires them.
fn reduce<K: Field>(
    input: &Submodule<K>,
    members: &mut Members<K>,
    sugar: i64,
    blocks: &[Block],
    combining: bool,
) -> (Vec<Packed<K>>, Step) {
    let results = members.with_room(|members| {
        parallel_map(blocks.iter().collect(), |block| {
            block.matrix(input, members).echelon_basis(combining)
        })
    });

    let mut found = Vec::new();
    let mut useful_blocks = Vec::new();
    for (block, (rows, useful)) in blocks.iter().zip(results) {
        if !rows.is_empty() {
            found.extend(rows);
            useful_blocks.push(block.with_rows(&useful));
        }
    }
    found.sort_unstable_by(|a, b| b.words.cmp(&a.words));

    let lead = |packed: &Packed<K>| members.layout.unpack_monomial(&packed.words);
    let step = Step {
        sugar,
        blocks: useful_blocks,
        leads: found.iter().map(lead).collect(),
    };
    (found, step)
}

impl Block {
    fn new<K: Field>(generators: Vec<usize>, pairs: &[&Pair], members: &Members<K>) -> Block {
        let length = |index: usize| members.all[index].packed.len();
        let mut all: Vec<(&Monomial, usize, usize)> = Vec::new();
        for pair in pairs {
            all.extend(pair.members.map(|index| (&pair.lcm, length(index), index)));
        }
        all.sort_unstable();
        all.dedup();

        // Of the halves with one lead, the shortest reduces the others.
        let mut halves = Vec::new();
        let mut reducers = Reducers::default();
        for alike in all.chunk_by(|a, b| a.0 == b.0) {
            let (lcm, _, shortest) = alike[0];
            reducers.insert(lcm.clone(), shortest);
            halves.extend(alike[1..].iter().map(|&(_, _, index)| (index, lcm.clone())));
        }
        Block {
            generators,
            halves,
            reducers: Arc::new(reducers),
        }
    }

    /// Keeps all reducers, so that each row keeps its remainder.
    fn with_rows(&self, rows: &[usize]) -> Block {
        let half =
            |&row: &usize| Some(self.halves[row.checked_sub(self.generators.len())?].clone());
        let generator = |&row: &usize| self.generators.get(row).copied();
        Block {
            generators: rows.iter().filter_map(generator).collect(),
            halves: rows.iter().filter_map(half).collect(),
            reducers: self.reducers.clone(),
        }
    }

    /// Its rows are the generators, and then the halves.
    fn matrix<'a, K: Field>(&self, input: &Submodule<K>, members: &'a Members<K>) -> Matrix<'a, K> {
        let row = |&index: &usize| unmoved(members, members.layout.pack(&input.generators[index]));
        let generators = self.generators.iter().map(row).collect();
        Matrix::new(members, generators, &self.halves, &self.reducers)
    }
}
