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
            let column = *self.columns.entry(monomial.clone()).or_insert(next);
            (column, coefficient.clone())
        });
        self.dependence.push(entries.collect())
    }
}

impl<K: Field> Shifted<'_, K> {
    pub fn act(&self, f: &Operator<K>, polynomial: &Operator<K>) -> Operator<K> {
        let ring = self.ring;
        if let Some(constant) = polynomial.as_constant() {
            return ring.constant(ring.field.multiply(&self.value(f), &constant));
        }

        let mut images = Vec::with_capacity(f.terms().len());
        for (monomial, coefficient) in f.terms() {
            let mut image = ring.scale(coefficient, polynomial);
            for (v, &exponent) in monomial.exponents.iter().enumerate() {
                for _ in 0..exponent {
                    let scaled = ring.scale(&self.point[v], &image);
                    image = ring.add(&scaled, &ring.differentiate(&image, v));
                }
            }
            images.push(image);
        }
        ring.sum(&images)
    }

    fn value(&self, f: &Operator<K>) -> K::Element {
        let field = &self.ring.field;
        let mut sum = field.zero();
        for (monomial, coefficient) in f.terms() {
            let mut term = coefficient.clone();
            for (u, &exponent) in self.point.iter().zip(&monomial.exponents) {
                if exponent > 0 {
                    term = field.multiply(&term, &field.power(u, exponent));
                }
            }
            sum = field.add(&sum, &term);
        }
        sum
    }

    /// Tells whether the new degree has a solution.
    fn extend(&self, ansatz: &mut Ansatz<K>, equations: &[Operator<K>]) -> bool {
        let known = ansatz.solutions.len();
        for monomial in monomials_of_degree(self.ring.variable_count, ansatz.degrees) {
            let unknown = self.ring.monomial(monomial.clone());
            let images: Vec<_> = equations.iter().map(|f| self.act(f, &unknown)).collect();
            match ansatz.push(&images) {
                None => ansatz.monomials.push(monomial),
                Some(relation) => {
                    let monomials = ansatz.monomials.iter().cloned().chain([monomial]);
                    let solution = Operator::from_terms(&self.ring.field, monomials.zip(relation));
                    ansatz.solutions.push(solution);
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
        let field = &self.ring.field;
        for (f, side) in equations.iter().zip(sides) {
            let value = self.value(f);
            if !field.is_zero(&value) {
                return self.solve_invertible(f, &value, side);
            }
        }

        // The equations generate all ∂^a of the degree that ended the inverse system, which bounds
        // that of c.
        let mut ansatz = self.ansatz(equations);
        let monomials = sides.iter().flat_map(Operator::monomials);
        let degree = monomials.map(Monomial::degree).max().unwrap_or(0);
        for _ in 0..degree {
            self.extend(&mut ansatz, equations);
        }

        let relation = ansatz
            .push(sides)
            .expect("the initial forms generate the indicial ideal, so a series continues");
        Operator::from_terms(field, ansatz.monomials.into_iter().zip(relation))
    }

    /// The same for one equation, whose value at the point is not zero.
    fn solve_invertible(
        &self,
        f: &Operator<K>,
        value: &K::Element,
        side: &Operator<K>,
    ) -> Operator<K> {
        let ring = self.ring;
        let scale = ring.field.negate(&ring.field.inverse(value));

        let mut rest = side.clone();
        let mut solution = Operator::zero();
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
        solution
    }
}
