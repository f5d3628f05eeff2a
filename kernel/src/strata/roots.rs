//! The b-function at the generic point of a variety, for any polynomial.
//!
//! Divide by the generic Ann f^s, f and its derivatives, and take a point at which that basis has
//! no pole and the quotient M has its generic leads. There the generic b kills M.
//!
//! - The basis specialises to all of Ann f^s: what it lacks would be torsion for the shift of s,
//!   and would give s an eigenvalue on M that is not negative.
//! - Each root stays: the multiplicity of a generalised eigenspace of s cannot rise, and their sum
//!   is the multiplicity of M, which the leads decide.

use super::bfunction::{Member, Roots};
use super::cover::{components, union};
use super::family::{Family, Generic};
use super::fibre::Fibre;
use super::variety::Variety;
use crate::arith::Rational;
use crate::bernstein::graph_relations;
use crate::explain::explain;
use crate::weyl::{Monomial, Operator, Order, Submodule, Weight};

/// Against a parameter, so that the engine all but finishes a degree before it starts the next.
const DEGREE_OF_A_VARIABLE: i64 = 32;

/// The relations of M, in which b(s)/(s + 1) is the least polynomial in s.
struct Indicial<'a> {
    variety: &'a Variety,
    ideal: Submodule,
    s: usize,
}

/// The roots of b(s)/(s + 1), for the global b-function or for that at the origin.
pub(super) fn reduced_roots(member: &Member, is_local: bool) -> Roots {
    let variety = member.variety;
    let Generic { value, exceptions } = roots_in_these_coordinates(member, is_local);
    let primes = components(variety, &exceptions);
    let is_linear = |prime: &Submodule| variety.with_prime(prime.clone()).is_linear();
    if primes.iter().all(is_linear) {
        return Generic::new(value, primes);
    }

    // Most poles belong to the term order, and each would cost a b-function over a larger field.
    explain!("compute again with the coordinates in reverse, and keep the common exceptions");
    let (algebra, pairs) = (&member.algebra, member.algebra.weyl_pairs());
    let mut images = vec![None; algebra.variable_count];
    for (&(x, _), &(image, _)) in pairs.iter().zip(pairs.iter().rev()) {
        images[x] = Some(image);
    }
    let reversed = Member {
        variety,
        algebra: algebra.clone(),
        f: algebra.import(&member.f, &images),
    };
    let others = roots_in_these_coordinates(&reversed, is_local).exceptions;
    let others = union(variety.ring(), &components(variety, &others));
    let common = |prime: &Submodule| prime.plus(others.generators.iter().cloned());
    Generic::new(value, primes.iter().map(common))
}

fn roots_in_these_coordinates(member: &Member, is_local: bool) -> Roots {
    let (variety, mut exceptions) = (member.variety, Vec::new());
    let indicial = Indicial::new(member).noting(&mut exceptions);
    let (ideal, order) = (&indicial.ideal, indicial.ideal.algebra.quick_order());
    let generic = Fibre::new(variety, ideal, &order).roots_in(indicial.s);
    let leads = Family::new(variety, ideal).leads(&by_degrees(order));
    exceptions.extend(leads.exceptions);

    let is_global = !is_local || member.is_smooth_off_origin().noting(&mut exceptions);
    let mut roots = Vec::new();
    for run in generic.chunk_by(Rational::eq) {
        let (root, mut multiplicity) = (&run[0], run.len());
        if !is_global {
            let divides = |&power: &u32| indicial.is_local(root, power).noting(&mut exceptions);
            multiplicity = (1..=run.len() as u32).take_while(divides).count();
        } else if multiplicity > 1 {
            exceptions.extend(indicial.where_power_falls(root, run.len() as u32));
        }
        roots.extend_from_slice(&run[..multiplicity]);
    }
    Generic::new(roots, exceptions)
}

fn by_degrees(mut order: Order) -> Order {
    for weight in &mut order.degree.weights {
        *weight *= DEGREE_OF_A_VARIABLE;
    }
    order
}

impl<'a> Indicial<'a> {
    fn new(member: &Member<'a>) -> Generic<Self> {
        let variety = member.variety;
        let (algebra, s) = member.algebra.with_central_variable();
        let f = [algebra.adopt(&member.f)];
        let (relations, order, dt) = graph_relations(&algebra.polynomial_module(), &f, &[s]);
        let fibre = Fibre::new(variety, &relations, &order);
        let mut annihilator = fibre.basis_where(|lead| !lead.involves_any(&dt));
        annihilator
            .exceptions
            .push(variety.zeros_of_element(&member.f));

        annihilator.map(|rows| {
            let annihilator = relations.with_generators(rows).adopted_by(&algebra);
            explain!("eliminating dt leaves Ann f^s = {}", &annihilator);
            let pairs = algebra.weyl_pairs().into_iter();
            let partials = pairs.map(|(x, _)| algebra.differentiate(&f[0], x));
            let ideal = annihilator.plus(partials).plus(f);
            Indicial { variety, ideal, s }
        })
    }

    /// (s - root)^exponent.
    fn power(&self, root: &Rational, exponent: u32) -> Operator {
        let algebra = &self.ideal.algebra;
        let root = algebra.constant(root.clone().into());
        algebra.power(
            &algebra.subtract(&algebra.variable(self.s), &root),
            exponent,
        )
    }

    /// Outside these sets a root has its generic multiplicity, since the next lower power has a
    /// normal form that is not zero.
    fn where_power_falls(&self, root: &Rational, multiplicity: u32) -> Vec<Submodule> {
        let eigenspace = self.ideal.plus([self.power(root, multiplicity)]);
        let fibre = Fibre::new(self.variety, &eigenspace, &eigenspace.algebra.quick_order());
        let mut exceptions = fibre.basis_where(|_| true).exceptions;
        let remainder = fibre.remainder(&self.power(root, multiplicity - 1));
        let remainder = remainder.noting(&mut exceptions);
        exceptions.push(self.variety.zeros_of_element(&remainder));
        exceptions
    }

    /// Whether (s - root)^power divides the polynomial at the origin: whether that lies in the
    /// support of the next lower power, modulo this one.
    fn is_local(&self, root: &Rational, power: u32) -> Generic<bool> {
        let (algebra, mut exceptions) = (&self.ideal.algebra, Vec::new());
        let mut rows = self.ideal.plus([self.power(root, power)]);
        if power > 1 {
            let tagged = Operator::from_entries(&[self.power(root, power - 1), algebra.one()]);
            rows.rank = 2;
            rows = rows.plus([tagged, self.power(root, 1).shifted(1)]);
        }

        let (last, derivations) = (rows.rank - 1, algebra.derivation_variables());
        let order = Order::degrevlex(algebra.variable_count)
            .after(Weight::counting(&derivations))
            .after(Weight::counting(&[self.s]))
            .after(Weight::default().with_shifts(vec![1; last]));
        let eliminated = [derivations, vec![self.s]].concat();
        let is_function = |m: &Monomial| m.component == last && !m.involves_any(&eliminated);
        let family = Family::new(self.variety, &rows);
        let support = family.basis_where(&by_degrees(order), is_function);
        let support = support.noting(&mut exceptions);

        let origin = Monomial::one(algebra.variable_count).in_component(last);
        let values: Vec<_> = support.iter().map(|g| g.coefficient(&origin)).collect();
        let is_in_support = values.iter().all(|value| value.is_zero());
        if !is_in_support {
            exceptions.push(self.variety.zeros_of(&values));
        }
        Generic::new(is_in_support, exceptions)
    }
}
