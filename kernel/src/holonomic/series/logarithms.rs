//! Linear equations with constant coefficients for polynomials. A polynomial f(θ) takes x^u * c(log
//! x) to x^u times f(u + ∂) c, and f(d) does the same to exp(u*x) * c(x).

use rustc_hash::FxHashMap;

use crate::control::checkpoint;
use crate::field::Field;
use crate::field::linear::Dependence;
use crate::weyl::{Algebra, Monomial, Operator, monomials_of_degree};

/// The operators f(point + ∂), on the polynomial ring in which the f lie too.
pub struct Shifted<'a, K: Field> {
    pub ring: &'a Algebra<K>,
    pub point: &'a [K::Element],
}

/// The monomials up to some degree. The greatest terms of the solutions are left out.
struct Ansatz<K: Field> {
    degrees: u64,
    monomials: Vec<Monomial>,
    columns: FxHashMap<Monomial, u32>,
    dependence: Dependence<K>,
    solutions: Vec<Operator<K>>,
}

impl<K: Field> Ansatz<K> {
    fn push(&mut self, images: &[Operator<K>]) -> Option<Vec<K::Element>> {
        let row = Operator::from_entries(images);
        let entries = row.terms().iter().map(|(monomial, coefficient)| {
            let next = self.columns.len() as u32;
            (
                *self.columns.entry(monomial.clone()).or_insert(next),
                coefficient.clone(),
            )
        });
        self.dependence.push(entries.collect())
    }
}

impl<K: Field> Shifted<'_, K> {
    pub fn act(&self, f: &Operator<K>, polynomial: &Operator<K>) -> Operator<K> {
        let (ring, field) = (self.ring, &self.ring.field);
        if let Some(constant) = polynomial.as_constant() {
            return ring.constant(field.multiply(&self.value(f), &constant));
        }
        let term = |(monomial, coefficient): &(Monomial, K::Element)| {
            let steps = monomial
                .exponents
                .iter()
                .enumerate()
                .flat_map(|(v, &e)| std::iter::repeat_n(v, e as usize));
            steps.fold(ring.scale(coefficient, polynomial), |c, v| {
                ring.add(&ring.scale(&self.point[v], &c), &ring.differentiate(&c, v))
            })
        };
        ring.sum(&f.terms().iter().map(term).collect::<Vec<_>>())
    }

    fn value(&self, f: &Operator<K>) -> K::Element {
        let field = &self.ring.field;
        f.terms()
            .iter()
            .fold(field.zero(), |sum, (monomial, coefficient)| {
                let powers = self
                    .point
                    .iter()
                    .zip(&monomial.exponents)
                    .filter(|(_, e)| **e > 0)
                    .map(|(u, &e)| field.power(u, e));
                field.add(
                    &sum,
                    &powers.fold(coefficient.clone(), |product, power| {
                        field.multiply(&product, &power)
                    }),
                )
            })
    }

    /// Tells whether the new degree has a solution.
    fn extend(&self, ansatz: &mut Ansatz<K>, equations: &[Operator<K>]) -> bool {
        let known = ansatz.solutions.len();
        for monomial in monomials_of_degree(self.ring.variable_count, ansatz.degrees) {
            let unknown = self.ring.monomial(monomial.clone());
            match ansatz.push(
                &equations
                    .iter()
                    .map(|f| self.act(f, &unknown))
                    .collect::<Vec<_>>(),
            ) {
                None => ansatz.monomials.push(monomial),
                Some(relation) => {
                    let monomials = ansatz.monomials.iter().cloned().chain([monomial]);
                    ansatz.solutions.push(Operator::from_terms(
                        &self.ring.field,
                        monomials.zip(relation),
                    ));
                }
            }
        }
        ansatz.degrees += 1;
        ansatz.solutions.len() > known
    }

    /// Derivatives of solutions are solutions, so the first degree that has none ends them.
    fn ansatz(&self, equations: &[Operator<K>]) -> Ansatz<K> {
        let dependence = Dependence::new(&self.ring.field);
        let mut ansatz = Ansatz {
            degrees: 0,
            monomials: Vec::new(),
            columns: FxHashMap::default(),
            dependence,
            solutions: Vec::new(),
        };
        while self.extend(&mut ansatz, equations) {}
        ansatz
    }

    /// The polynomials that all the equations kill, in reduced echelon form. The point must not lie
    /// on a curve of zeros.
    pub fn inverse_system(&self, equations: &[Operator<K>]) -> Vec<Operator<K>> {
        self.ansatz(equations).solutions
    }

    /// The c with f(point + ∂) c + side = 0 for each equation, in which no greatest term of the
    /// inverse system occurs. There must be one.
    pub fn solve(&self, equations: &[Operator<K>], sides: &[Operator<K>]) -> Operator<K> {
        let (ring, field) = (self.ring, &self.ring.field);
        let mut values = equations
            .iter()
            .zip(sides)
            .map(|(f, side)| (f, side, self.value(f)));
        if let Some((f, side, value)) = values.find(|(_, _, value)| !field.is_zero(value)) {
            let (scale, mut rest, mut solution) = (
                field.negate(&field.inverse(&value)),
                side.clone(),
                Operator::zero(),
            );
            while !rest.is_zero() {
                checkpoint();
                let step = ring.scale(&scale, &rest);
                rest = if rest.as_constant().is_some() {
                    Operator::zero()
                } else {
                    ring.add(&rest, &self.act(f, &step))
                };
                solution = ring.add(&solution, &step);
            }
            return solution;
        }
        // The equations generate all ∂^a of the degree that ended the inverse system, which bounds
        // that of c.
        let mut ansatz = self.ansatz(equations);
        for _ in 0..sides
            .iter()
            .flat_map(Operator::monomials)
            .map(Monomial::degree)
            .max()
            .unwrap_or(0)
        {
            self.extend(&mut ansatz, equations);
        }
        let relation = ansatz
            .push(sides)
            .expect("the initial forms generate the indicial ideal, so a series continues");
        Operator::from_terms(field, ansatz.monomials.into_iter().zip(relation))
    }
}
