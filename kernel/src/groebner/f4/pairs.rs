//! The critical pairs, pruned as by Gebauer and Möller.

use super::members::{Member, Members, divisibility_mask};
use crate::control::checkpoint;
use crate::field::Field;
use crate::weyl::Monomial;

pub struct Pair {
    pub members: [usize; 2],
    pub lcm: Monomial,
    mask: u64,
    sugar: i64,
}

/// A new pair, before the criteria have seen it.
struct Candidate {
    pair: Pair,
    lcm_degree: u64,
    /// False if the product criterion drops it. It still serves to drop others.
    is_needed: bool,
}

impl Candidate {
    fn new<K: Field>(members: &Members<K>, old: usize, newest: usize) -> Self {
        let (first, second) = (&members.all[old], &members.all[newest]);
        let lcm = first.lead.lcm(&second.lead);
        let lcm_degree = lcm.degree();

        let degree = &members.order.degree;
        let excess = |member: &Member<K>| member.sugar - degree.of(&member.lead);
        let sugar = degree.of(&lcm) + excess(first).max(excess(second));

        // The product criterion needs elements of the algebra that commute.
        let coprime = lcm_degree == first.lead.degree() + second.lead.degree();
        let is_needed = !(coprime && members.rank == 1 && members.commute(old, newest));

        let pair = Pair {
            members: [old, newest],
            mask: divisibility_mask(&lcm),
            lcm,
            sugar,
        };
        Candidate {
            pair,
            lcm_degree,
            is_needed,
        }
    }
}

/// For each component, the pairs that wait.
pub struct Pairs(Vec<Vec<Pair>>);

impl Pairs {
    pub fn new(rank: usize) -> Self {
        Pairs((0..rank).map(|_| Vec::new()).collect())
    }

    pub fn least_sugar(&self) -> Option<i64> {
        self.0.iter().flatten().map(|pair| pair.sugar).min()
    }

    pub fn take_up_to(&mut self, sugar: i64) -> Vec<Pair> {
        self.0
            .iter_mut()
            .flat_map(|pairs| pairs.extract_if(.., move |pair| pair.sugar <= sugar))
            .collect()
    }

    /// Pairs the newest member with its `partners`, the members of its component that were minimal
    /// before it came.
    pub fn update<K: Field>(&mut self, members: &Members<K>, partners: &[usize]) {
        let newest = members.all.len() - 1;
        let lead = &members.all[newest].lead;
        let mask = divisibility_mask(lead);
        let pairs = &mut self.0[lead.component];

        // The chain criterion holds in every algebra here.
        pairs.retain(|pair| {
            let same_lcm = |&old: &usize| members.all[old].lead.lcm(lead) == pair.lcm;
            mask & !pair.mask != 0 || !lead.divides(&pair.lcm) || pair.members.iter().any(same_lcm)
        });

        let candidate = |&old: &usize| Candidate::new(members, old, newest);
        let mut candidates: Vec<Candidate> = partners.iter().map(candidate).collect();
        candidates.sort_by_key(|c| (c.lcm_degree, c.is_needed, c.pair.sugar));

        let divides = |a: &Pair, b: &Pair| a.mask & !b.mask == 0 && a.lcm.divides(&b.lcm);
        let mut kept: Vec<Candidate> = Vec::new();
        for new in candidates {
            checkpoint();
            if !kept.iter().any(|other| divides(&other.pair, &new.pair)) {
                kept.push(new);
            }
        }
        pairs.extend(kept.into_iter().filter(|c| c.is_needed).map(|c| c.pair));
    }
}
