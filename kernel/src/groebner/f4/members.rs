//! The members of a basis: finding one that divides a monomial, and multiplying it from the left.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::layout::{Layout, Overflow, Packed, Words, moved};
use crate::control::{catch, checkpoint, lock};
use crate::field::Field;
use crate::weyl::{Action, Algebra, Exponents, Monomial, Operator, Order};

/// The cached products hold at most about this many terms between two matrices.
const CACHED_TERMS: usize = 4 << 20;

#[derive(Clone)]
pub struct Member<K: Field> {
    /// Monic.
    pub packed: Arc<Packed<K>>,
    pub lead: Monomial,
    /// The degree that the member would have if all input were homogenised.
    pub sugar: i64,
    /// The places in `Algebra::derivations` of those that do not commute with the member.
    acting: Vec<usize>,
    /// The variables that occur in some term.
    support: Vec<bool>,
    /// d^b times the member, by the exponents b of the acting derivations.
    derived: Scratch<Mutex<FxHashMap<Exponents, Arc<Packed<K>>>>>,
}

/// Saved work, which a copy starts without.
#[derive(Default)]
struct Scratch<T>(T);

impl<T: Default> Clone for Scratch<T> {
    fn clone(&self) -> Self {
        Scratch::default()
    }
}

/// A left multiple of a member, which is `source` with `displacement` added to each monomial.
pub struct Multiple<K: Field> {
    pub source: Arc<Packed<K>>,
    pub displacement: Words,
}

#[derive(Clone)]
pub struct Members<K: Field> {
    pub algebra: Algebra<K>,
    pub order: Order,
    pub rank: usize,
    pub layout: Layout,
    pub all: Vec<Member<K>>,
    /// For each component, the members whose lead no later one divides, shortest first, with the
    /// masks of their leads.
    minimal: Vec<Vec<(u64, usize)>>,
    cached_terms: Scratch<AtomicUsize>,
}

/// Bits that a monomial shares with all its multiples.
#[inline]
pub fn divisibility_mask(monomial: &Monomial) -> u64 {
    let bits = (64 / monomial.exponents.len().max(1) as u32).clamp(1, 32);
    monomial.exponents.iter().fold(0u64, |mask, &exponent| {
        mask.rotate_left(bits) | ((1 << exponent.min(bits)) - 1)
    })
}

impl<K: Field> Members<K> {
    pub fn new(algebra: &Algebra<K>, order: &Order, rank: usize, degree: u64) -> Self {
        Members {
            algebra: algebra.clone(),
            order: order.clone(),
            rank,
            layout: Layout::new(order, rank, degree),
            all: Vec::new(),
            minimal: vec![Vec::new(); rank],
            cached_terms: Scratch::default(),
        }
    }

    /// Runs `work`, again in a wider layout for as long as it overflows.
    pub fn with_room<T>(&mut self, mut work: impl FnMut(&Self) -> T) -> T {
        loop {
            if self.cached_terms.0.load(Ordering::Relaxed) > CACHED_TERMS {
                self.forget_products();
            }
            match catch(|| work(self)) {
                Ok(result) => return result,
                Err(Overflow(degree)) => self.widen(degree),
            }
        }
    }

    /// Repacks the members, with room for twice this degree.
    fn widen(&mut self, degree: u64) {
        let room = degree.saturating_mul(2).min(1 << 62);
        let wider = Layout::new(&self.order, self.rank, room);
        let repack = |member: &Member<K>| wider.pack(&self.unpack(&member.packed));
        let repacked: Vec<_> = self.all.iter().map(repack).collect();

        for (member, packed) in self.all.iter_mut().zip(repacked) {
            member.packed = Arc::new(packed);
        }
        self.layout = wider;
        self.forget_products();
    }

    pub fn unpack(&self, packed: &Packed<K>) -> Operator<K> {
        self.layout.unpack(&self.algebra.field, packed)
    }

    /// Keeps the minimal members, and all in the components from `kept_from` on, by ascending lead.
    pub fn into_minimal(mut self, kept_from: usize) -> Self {
        let late = (0..self.all.len()).filter(|&index| self.all[index].lead.component >= kept_from);
        let early = (0..kept_from).flat_map(|component| self.minimal_in(component));
        let mut kept: Vec<usize> = early.chain(late).collect();
        kept.sort_unstable_by_key(|&index| &self.all[index].packed.words);

        let mut places = vec![0; self.all.len()];
        for (place, &index) in kept.iter().enumerate() {
            places[index] = place;
        }
        for (_, index) in self.minimal.iter_mut().flatten() {
            *index = places[*index];
        }

        Members {
            all: kept.iter().map(|&index| self.all[index].clone()).collect(),
            cached_terms: Scratch::default(),
            ..self
        }
    }

    fn forget_products(&mut self) {
        for member in &self.all {
            *lock(&member.derived.0) = FxHashMap::default();
        }
        self.cached_terms.0.store(0, Ordering::Relaxed);
    }

    /// Adds a monic operator whose lead is a multiple of no other.
    pub fn push(&mut self, mut packed: Packed<K>, mut sugar: i64) {
        let mut support = vec![false; self.algebra.variable_count];
        packed.degree = 0;
        for words in packed.words.chunks_exact(self.layout.width) {
            let monomial = self.layout.unpack_monomial(words);
            for (occurs, &exponent) in support.iter_mut().zip(&monomial.exponents) {
                *occurs |= exponent > 0;
            }
            let degree = self.layout.degree(&monomial.exponents);
            packed.degree = packed.degree.max(degree);
            sugar = sugar.max(degree as i64 + self.order.degree.of_component(monomial.component));
        }

        let is_number = |c| self.algebra.field.is_number(c);
        let acts = |&k: &usize| match self.algebra.derivations[k].action {
            Action::Differentiate(x) | Action::Shift(x) => support[x],
            Action::DifferentiateCoefficients(_) => !packed.coefficients.iter().all(is_number),
        };
        let acting = (0..self.algebra.derivations.len()).filter(acts).collect();

        let lead = self.layout.unpack_monomial(&packed.words);
        let minimal = &mut self.minimal[lead.component];
        minimal.retain(|&(_, index)| !lead.divides(&self.all[index].lead));
        let place =
            minimal.partition_point(|&(_, index)| self.all[index].packed.len() <= packed.len());
        minimal.insert(place, (divisibility_mask(&lead), self.all.len()));

        self.all.push(Member {
            packed: Arc::new(packed),
            lead,
            sugar,
            acting,
            support,
            derived: Scratch::default(),
        });
    }

    pub fn minimal_in(&self, component: usize) -> impl Iterator<Item = usize> {
        self.minimal[component].iter().map(|&(_, index)| index)
    }

    pub fn minimal(&self) -> impl Iterator<Item = usize> {
        (0..self.rank).flat_map(|component| self.minimal_in(component))
    }

    pub fn commute(&self, a: usize, b: usize) -> bool {
        let acts = |a: usize, b: usize| {
            let occurs = |&k: &usize| self.all[a].support[self.algebra.derivations[k].variable];
            self.all[b].acting.iter().any(occurs)
        };
        !acts(a, b) && !acts(b, a)
    }

    /// A member whose lead divides the monomial.
    pub fn divisor(&self, monomial: &Monomial) -> Option<usize> {
        let absent = !divisibility_mask(monomial);
        for &(mask, index) in &self.minimal[monomial.component] {
            if mask & absent == 0 && self.all[index].lead.divides(monomial) {
                return Some(index);
            }
        }
        None
    }

    /// The multiple of a member that has this lead.
    pub fn multiple(&self, index: usize, lead: &Monomial) -> Multiple<K> {
        let member = &self.all[index];
        let mut factor = lead.over(&member.lead).exponents;
        let factor_degree = self.layout.degree(&factor);
        let degree = member.packed.degree.saturating_add(factor_degree);
        self.layout.require(degree);

        let take_order =
            |&k: &usize| std::mem::take(&mut factor[self.algebra.derivations[k].variable]);
        let orders = member.acting.iter().map(take_order).collect();
        let source = self.derived(member, orders);
        Multiple {
            source,
            displacement: self.layout.displacement(&factor),
        }
    }

    /// d^orders times the member, built on the nearest product that is cached.
    fn derived(&self, member: &Member<K>, mut orders: Exponents) -> Arc<Packed<K>> {
        let mut steps = Vec::new();
        let mut product = loop {
            let Some(last) = orders.iter().rposition(|&order| order > 0) else {
                break member.packed.clone();
            };
            let cache = lock(&member.derived.0);
            if let Some(product) = cache.get(&orders) {
                break product.clone();
            }

            let cached_below = |&place: &usize| {
                let mut below = orders.clone();
                below[place] = below[place].wrapping_sub(1);
                cache.contains_key(&below)
            };
            let place = (0..last).find(cached_below).unwrap_or(last);
            checkpoint();
            orders[place] -= 1;
            steps.push(place);
        };

        while let Some(place) = steps.pop() {
            checkpoint();
            product = Arc::new(self.derivation_times(member.acting[place], &product));
            orders[place] += 1;
            let Scratch(cached_terms) = &self.cached_terms;
            cached_terms.fetch_add(product.len(), Ordering::Relaxed);
            lock(&member.derived.0).insert(orders.clone(), product.clone());
        }
        product
    }

    /// d*g = g*d + [d, g], for the derivation at this place in the algebra's list.
    fn derivation_times(&self, place: usize, operator: &Packed<K>) -> Packed<K> {
        let field = &self.algebra.field;
        let derivation = self.algebra.derivations[place];
        let d = self.layout.unit(derivation.variable);
        let step = self.commutator_step(place);

        let commutator = match derivation.action {
            Action::Differentiate(x) => self.differentiate(operator, x, &step, &field.one()),
            Action::DifferentiateCoefficients(x) => self.map_terms(operator, &step, |_, c| {
                Some(field.derivative(c, x)).filter(|c| !field.is_zero(c))
            }),
            Action::Shift(s) => self.shift_commutator(operator, s, d, &step),
        };

        let factor =
            Monomial::one(self.algebra.variable_count).with_exponent(derivation.variable, 1);
        let mut product = operator.moved_plus(d, &commutator, field);
        product.degree = operator.degree + self.layout.degree(&factor.exponents);
        product
    }

    /// What one use of the commutation rule at this place adds to a monomial's words.
    fn commutator_step(&self, place: usize) -> Words {
        let mut step = Words::from_elem(0, self.layout.width);
        if let Some(h) = &self.algebra.homogenization {
            for (word, unit) in step.iter_mut().zip(self.layout.unit(h.variable)) {
                *word = unit.wrapping_mul(h.powers[place].into());
            }
        }
        if let Action::Differentiate(x) | Action::Shift(x) = self.algebra.derivations[place].action
        {
            for (word, unit) in step.iter_mut().zip(self.layout.unit(x)) {
                *word = word.wrapping_sub(*unit);
            }
        }
        step
    }

    /// (g(s - 1) - g(s))*d by Taylor's formula, summed from the highest derivative down.
    fn shift_commutator(&self, g: &Packed<K>, s: usize, d: &[u64], step: &[u64]) -> Packed<K> {
        let field = &self.algebra.field;
        let mut derivatives = vec![self.differentiate(g, s, step, &field.integer(-1))];
        while let Some(last) = derivatives.last().filter(|last| last.len() > 0) {
            let scale = field.inverse(&field.integer(-1 - derivatives.len() as i64));
            derivatives.push(self.differentiate(last, s, step, &scale));
        }

        let mut sum = Packed::with_capacity(0, 0, 0);
        for term in derivatives.iter().rev() {
            sum = term.moved_plus(d, &sum, field);
        }
        sum
    }

    /// `scale` times the derivative by x. `step` is what that adds to a monomial's words.
    fn differentiate(
        &self,
        operator: &Packed<K>,
        x: usize,
        step: &[u64],
        scale: &K::Element,
    ) -> Packed<K> {
        let field = &self.algebra.field;
        let factor = |exponent: u32| field.multiply(scale, &field.integer(exponent.into()));
        let mut factors = Vec::new();
        self.map_terms(operator, step, |words, coefficient| {
            match self.layout.exponent(words, x) {
                0 => None,
                exponent @ 1..64 => {
                    factors.extend((factors.len() as u32..=exponent).map(factor));
                    Some(field.multiply(coefficient, &factors[exponent as usize]))
                }
                exponent => Some(field.multiply(coefficient, &factor(exponent))),
            }
        })
    }

    #[inline]
    fn map_terms(
        &self,
        operator: &Packed<K>,
        step: &[u64],
        mut map: impl FnMut(&[u64], &K::Element) -> Option<K::Element>,
    ) -> Packed<K> {
        let mut image = Packed::with_capacity(operator.len(), step.len(), 0);
        let monomials = operator.words.chunks_exact(step.len());
        for (words, coefficient) in monomials.zip(&operator.coefficients) {
            if let Some(coefficient) = map(words, coefficient) {
                image.words.extend(moved(words, step));
                image.coefficients.push(coefficient);
            }
        }
        image
    }
}
