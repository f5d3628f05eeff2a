//! The critical pairs, pruned as by Gebauer and Möller.

use super::members::{Members, divisibility_mask};
use crate::control::checkpoint;
use crate::field::Field;
use crate::weyl::Monomial;

pub struct Pair {
    pub members: [usize; 2],
    pub lcm: Monomial,
    mask: u64,
    sugar: i64,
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
        let (lead, degree) = (&members.all[newest].lead, &members.order.degree);
        let (pairs, mask) = (&mut self.0[lead.component], divisibility_mask(lead));
        // The chain criterion holds in every algebra here.
        pairs.retain(|pair| {
            let same_lcm = |&old: &usize| members.all[old].lead.lcm(lead) == pair.lcm;
            mask & !pair.mask != 0 || !lead.divides(&pair.lcm) || pair.members.iter().any(same_lcm)
        });

        let mut candidates: Vec<(u64, bool, Pair)> = (partners.iter())
            .map(|&old| {
                let lcm = members.all[old].lead.lcm(lead);
                let excess =
                    |index: usize| members.all[index].sugar - degree.of(&members.all[index].lead);
                let (sugar, size) = (
                    degree.of(&lcm) + excess(old).max(excess(newest)),
                    lcm.degree(),
                );
                // The product criterion needs elements of the algebra that commute.
                let coprime = size == lead.degree() + members.all[old].lead.degree();
                let needed = !(coprime && members.rank == 1 && members.commute(old, newest));
                (
                    size,
                    needed,
                    Pair {
                        members: [old, newest],
                        mask: divisibility_mask(&lcm),
                        lcm,
                        sugar,
                    },
                )
            })
            .collect();
        candidates.sort_by_key(|(size, needed, pair)| (*size, *needed, pair.sugar));
        let mut kept: Vec<(bool, Pair)> = Vec::new();
        for (_, needed, pair) in candidates {
            checkpoint();
            if !kept
                .iter()
                .any(|(_, other)| other.mask & !pair.mask == 0 && other.lcm.divides(&pair.lcm))
            {
                kept.push((needed, pair));
            }
        }
        pairs.extend(
            kept.into_iter()
                .filter_map(|(needed, pair)| needed.then_some(pair)),
        );
    }
}
