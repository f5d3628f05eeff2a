//! Linear relations among expressions. Terms count as independent only by a theorem; otherwise
//! there is no verdict.
//!
//! For functions these are Kummer theory for radicals of irreducible polynomials, the structure
//! theorem of Risch for logarithms and exponentials, and the fact that erf is not elementary and
//! that the equations of Airy and Bessel have no Liouvillian solutions. For constants they are the
//! theorems of Besicovitch, Lindemann–Weierstrass and Baker.

use std::collections::{BTreeMap, BTreeSet};

use super::branches::Branch;
use super::elementary::TRIAL_BOUND;
use super::{Atom, Expression, Product, Special, is_algebraic};
use crate::arith::Rational;
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};

type Factors = Vec<(Atom, Rational)>;
/// A term without its functions: the form that it comes from, its constant, and its coefficient.
type Share<'a> = (usize, Expression, &'a Scalar);
/// Terms by their class of exponentials and their other functions.
type Groups<'a> = BTreeMap<(usize, Factors), Vec<Share<'a>>>;

/// The dimension of the span of rows of one length, over the functions that are free of the
/// coordinates.
pub fn span_dimension(rows: &[Vec<Expression>], coordinates: &[usize]) -> Option<usize> {
    let entries: Vec<&Expression> = rows.iter().flatten().collect();
    let counts = entries.iter().map(|entry| entry.variable_count());
    let all: Vec<usize> = (0..counts.max().unwrap_or(0)).collect();

    let dimension_on = |branch: &Branch| {
        let prover = Prover { branch, all: &all };
        let forms = branch.normal_forms(&entries)?;
        let mut vectors = prover.coordinates(&forms, coordinates)?.into_iter();

        let mut matrix = Vec::new();
        for row in rows {
            let mut joined = BTreeMap::new();
            for (k, vector) in vectors.by_ref().take(row.len()).enumerate() {
                joined.extend(vector.into_iter().map(|(j, entry)| ((k, j), entry)));
            }
            matrix.push(joined);
        }
        prover.rank(matrix)
    };

    let branches = Branch::all_for(entries.iter().copied())?;
    let mut dimensions = branches.iter().map(dimension_on);
    let first = dimensions.next()??;
    let agree = dimensions.all(|dimension| dimension == Some(first));
    agree.then_some(first)
}

/// Some expressions as vectors over the rational functions, with Q as the constants.
pub(super) struct Vectors {
    /// Each linear relation among these holds for the expressions, on every branch.
    pub rows: Vec<BTreeMap<u32, Scalar>>,
    /// Whether the converse is proven.
    pub are_faithful: bool,
}

/// `None` if the expressions have no normal forms.
pub(super) fn over_rational_functions(expressions: &[Expression], count: usize) -> Option<Vectors> {
    let all: Vec<usize> = (0..count).collect();
    let entries: Vec<&Expression> = expressions.iter().collect();
    let mut vectors = Vectors {
        rows: vec![BTreeMap::new(); entries.len()],
        are_faithful: true,
    };

    let mut width = 0;
    for branch in &Branch::all_for(expressions)? {
        let prover = Prover { branch, all: &all };
        let forms = branch.normal_forms(&entries)?;
        let (groups, _) = prover.groups(&forms, &all)?;
        let keys: Vec<&Factors> = groups.keys().map(|(_, factors)| factors).collect();
        vectors.are_faithful &= prover.are_independent(&keys, &all);

        for terms in groups.values() {
            let mut columns = BTreeMap::new();
            for (place, constant, coefficient) in terms {
                for (product, number) in constant.terms() {
                    let next = width + columns.len() as u32;
                    let column = *columns.entry(product).or_insert(next);
                    let entry = vectors.rows[*place].entry(column).or_default();
                    *entry = Exact.add(entry, &Exact.multiply(number, coefficient));
                }
            }
            width += columns.len() as u32;

            // The proof that this sum is not zero shows that its terms are independent.
            let constants = columns
                .into_keys()
                .map(|product| (product.clone(), Exact.one()));
            vectors.are_faithful &= prover.is_nonzero(&Expression::from_terms(constants));
        }
    }
    Some(vectors)
}

/// Whether the signs of the rational functions under their roots and logarithms leave no choice.
pub fn have_one_branch<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> bool {
    Branch::all_for(expressions).is_some_and(|branches| branches.len() == 1)
}

impl Expression {
    /// Whether it is the zero function; `None` if that is not decided, or depends on the branch.
    pub fn is_zero(&self) -> Option<bool> {
        if self.as_scalar().is_some() {
            return Some(self.is_empty());
        }
        let all: Vec<usize> = (0..self.variable_count()).collect();
        span_dimension(&[vec![self.clone()]], &all).map(|dimension| dimension == 0)
    }
}

/// Its expressions are normal forms on the branch.
struct Prover<'a> {
    branch: &'a Branch,
    all: &'a [usize],
}

impl Prover<'_> {
    /// The terms of the forms, grouped, and an exponent for each class of exponentials. `None`
    /// unless those classes are proven to differ.
    fn groups<'a>(
        &self,
        forms: &'a [Expression],
        variables: &[usize],
    ) -> Option<(Groups<'a>, Vec<&'a Expression>)> {
        let mut exponents: Vec<&Expression> = Vec::new();
        let mut groups = Groups::new();
        for (place, form) in forms.iter().enumerate() {
            for (product, coefficient) in form.terms() {
                let exponent = &product.exponent;
                let is_alike = |&known: &&Expression| !(exponent - known).involves_any(variables);
                let is_new =
                    |&known: &&Expression| self.is_new_exponential(&(exponent - known), variables);
                let class = match exponents.iter().position(is_alike) {
                    Some(class) => class,
                    None if exponents.iter().all(is_new) => {
                        exponents.push(exponent);
                        exponents.len() - 1
                    }
                    None => return None,
                };

                let (moving, fixed) = split(product, variables);
                let constant = &fixed * &(exponent - exponents[class]).exp();
                let group = groups.entry((class, moving)).or_default();
                group.push((place, constant, coefficient));
            }
        }
        Some((groups, exponents))
    }

    /// The coefficients of some terms, times their common denominator.
    fn numerators(&self, terms: &[Share]) -> Vec<Polynomial> {
        let count = self.all.len();
        let functions: Vec<_> = terms.iter().map(|term| term.2.to_function(count)).collect();
        let denominators = functions.iter().map(RationalFunction::denominator);
        let common = denominators.fold(Polynomial::one(count), |lcm, next| lcm.lcm(next));

        let clear = |f: &RationalFunction| &common.divide_exactly(f.denominator()) * f.numerator();
        functions.iter().map(clear).collect()
    }

    /// The constant coefficients of each form, in functions that are independent over the
    /// constants.
    fn coordinates(
        &self,
        forms: &[Expression],
        variables: &[usize],
    ) -> Option<Vec<BTreeMap<usize, Expression>>> {
        let (groups, exponents) = self.groups(forms, variables)?;
        for ((class, factors), terms) in &groups {
            if has_unreduced_delta(exponents[*class], factors, terms, variables) {
                return None;
            }
        }
        let keys: Vec<&Factors> = groups.keys().map(|(_, factors)| factors).collect();
        if !self.are_independent(&keys, variables) {
            return None;
        }

        let mut columns = BTreeMap::new();
        let mut vectors = vec![BTreeMap::new(); forms.len()];
        for (group, terms) in groups.values().enumerate() {
            for ((place, constant, _), numerator) in terms.iter().zip(self.numerators(terms)) {
                for (powers, integer) in numerator.terms() {
                    let (moving, fixed) = split_monomial(powers, variables);
                    let next = columns.len();
                    let column = *columns.entry((group, moving)).or_insert(next);

                    let scalar = RationalFunction::from(Polynomial::term(fixed, integer.clone()));
                    let entry: &mut Expression = vectors[*place].entry(column).or_default();
                    *entry = &*entry + &constant.scale(&scalar.into());
                }
            }
        }
        Some(vectors)
    }

    /// Whether different ones among these products of functions are independent, even with
    /// exponentials as coefficients.
    fn are_independent(&self, products: &[&Factors], variables: &[usize]) -> bool {
        let is_common = |factor: &&(Atom, Rational)| {
            products.iter().all(|other| other.contains(factor)) && self.is_nonzero_atom(&factor.0)
        };
        let factors = products.iter().copied().flatten();
        let own = factors.filter(|factor| !is_common(factor));
        let atoms: BTreeSet<&Atom> = own.map(|(atom, _)| atom).collect();

        let mut family = None;
        atoms.iter().all(|atom| match atom {
            Atom::Base(inner) | Atom::Log(inner) => self.branch.is_factor(inner),
            Atom::Root(..) => atoms.len() == 1,
            Atom::Special(Special::Hypergeometric(..), ..) | Atom::Pi => false,
            Atom::Special(function, _, argument) => {
                let is_fit = argument.as_scalar().is_some_and(|g| {
                    let g = g.to_function(self.all.len());
                    *function != Special::Heaviside
                        || (g.denominator().is_constant() && g.numerator().total_degree() == 1)
                });
                is_fit
                    && argument.involves_any(variables)
                    && *family.get_or_insert((function, argument)) == (function, argument)
            }
        })
    }

    fn is_nonzero_atom(&self, atom: &Atom) -> bool {
        match atom {
            Atom::Pi | Atom::Root(..) => true,
            Atom::Base(base) => self.is_nonzero(base),
            Atom::Log(argument) => self.is_nonzero(&(argument - &Expression::integer(1))),
            Atom::Special(Special::Heaviside, ..) => false,
            Atom::Special(_, _, argument) => self.varies(argument, self.all),
        }
    }

    fn varies(&self, form: &Expression, variables: &[usize]) -> bool {
        let mut slopes = variables.iter().filter_map(|&x| form.derivative(x).ok());
        slopes.any(|slope| self.is_nonzero(&slope))
    }

    /// Whether exp(difference) is transcendental: the difference is no constant plus rational
    /// multiples of logarithms.
    fn is_new_exponential(&self, difference: &Expression, variables: &[usize]) -> bool {
        let is_plain = |(atom, _): &(Atom, Rational)| match atom {
            Atom::Base(inner) | Atom::Log(inner) => self.branch.is_factor(inner),
            _ => false,
        };

        let mut groups: BTreeMap<Factors, Expression> = BTreeMap::new();
        for (product, coefficient) in difference.terms() {
            let (moving, fixed) = split(product, variables);
            if product.exponent.involves_any(variables) || !moving.iter().all(is_plain) {
                return false;
            }
            let sum = groups.entry(moving).or_default();
            *sum = &*sum + &(&fixed * &product.exponent.exp()).scale(coefficient);
        }

        let is_witness = |(factors, coefficient): (&Factors, &Expression)| match &factors[..] {
            [] => self.varies(coefficient, variables),
            [(Atom::Log(_), power)] if power.is_one() => {
                is_irrational(coefficient) || self.varies(coefficient, self.all)
            }
            _ => self.is_nonzero(coefficient),
        };
        groups.iter().any(is_witness)
    }

    /// `false` means only that there is no proof.
    fn is_nonzero(&self, form: &Expression) -> bool {
        if form.as_scalar().is_some() {
            return !form.is_empty();
        }
        if is_difference_of_conjugates(form.terms()) {
            return true;
        }
        if !form.involves_any(self.all) {
            return self.is_nonzero_constant(form);
        }

        let Some(vectors) = self.coordinates(std::slice::from_ref(form), self.all) else {
            return false;
        };
        let mut constants = vectors[0].values();
        constants.any(|constant| self.is_nonzero(constant))
    }

    fn is_nonzero_constant(&self, form: &Expression) -> bool {
        let products: Vec<&Product> = form.terms().iter().map(|(product, _)| product).collect();
        let is_common = |factor: &&(Atom, Rational)| {
            products.iter().all(|other| other.factors.contains(factor))
                && self.is_nonzero_atom(&factor.0)
        };
        let own: Vec<Vec<_>> = products
            .iter()
            .map(|p| p.factors.iter().filter(|f| !is_common(f)).collect())
            .collect();
        let (mut algebraic, transcendental): (Vec<_>, Vec<_>) =
            own.iter().flatten().copied().partition(|f| is_algebraic(f));

        let first = &products[0].exponent;
        let differences: Vec<Expression> = products.iter().map(|p| &p.exponent - first).collect();
        if differences.iter().any(|difference| !difference.is_empty()) {
            algebraic.extend(differences.iter().flat_map(Expression::factors));
            return transcendental.is_empty()
                && differences.iter().all(Expression::is_algebraic)
                && is_basis(&algebraic);
        }

        let generator = |(atom, power): &(Atom, Rational)| match atom {
            Atom::Pi => Some(Atom::Pi),
            Atom::Base(base) if *base == Expression::pi() && !power.is_integer() => Some(Atom::Pi),
            Atom::Log(argument) if argument.as_number().is_some_and(|n| is_small_prime(&n)) => {
                Some(atom.clone())
            }
            _ => None,
        };
        let is_linear = |factors: &Vec<&(Atom, Rational)>| {
            let mut powers = factors.iter().filter(|f| !is_algebraic(f)).map(|f| &f.1);
            powers.next().is_none_or(Rational::is_one) && powers.next().is_none()
        };
        let generators = transcendental.into_iter().map(generator);
        let Some(generators) = generators.collect::<Option<BTreeSet<Atom>>>() else {
            return false;
        };
        is_basis(&algebraic) && (generators.len() <= 1 || own.iter().all(is_linear))
    }

    /// Elimination that divides only where that is simple.
    fn rank(&self, mut rows: Vec<BTreeMap<(usize, usize), Expression>>) -> Option<usize> {
        for rank in 0.. {
            for row in &mut rows {
                row.retain(|_, entry| !entry.is_empty());
            }
            rows.retain(|row| !row.is_empty());
            if rows.is_empty() {
                return Some(rank);
            }

            let entries = || {
                let rows = rows.iter().enumerate();
                rows.flat_map(|(k, row)| row.iter().map(move |entry| (k, entry)))
            };
            let rational = entries().find(|(_, (_, entry))| entry.as_scalar().is_some());
            let (place, (&column, lead)) =
                rational.or_else(|| entries().find(|(_, (_, entry))| self.is_nonzero(entry)))?;
            let lead = lead.clone();
            let pivot = rows.swap_remove(place);

            let inverse = lead.as_scalar().map(|lead| Exact.inverse(&lead));
            for row in &mut rows {
                let Some(mut factor) = row.get(&column).cloned() else {
                    continue;
                };
                match &inverse {
                    Some(inverse) => factor = factor.scale(inverse),
                    None => row.values_mut().for_each(|entry| *entry = &*entry * &lead),
                }
                for (column, entry) in &pivot {
                    let target = row.entry(*column).or_default();
                    *target = &*target - &(&factor * entry);
                }
                row.remove(&column);
            }
        }
        None
    }
}

/// The factors that depend on the variables, and the product of the others.
fn split(product: &Product, variables: &[usize]) -> (Factors, Expression) {
    let factors = product.factors.iter().cloned();
    let (moving, fixed): (Factors, Factors) = factors.partition(|f| f.0.involves_any(variables));
    let fixed = Expression::term(Product::of_factors(fixed), Exact.one());
    (moving, fixed)
}

/// The part of a monomial in the variables, and the part in the others.
fn split_monomial(powers: &[u32], variables: &[usize]) -> (Vec<u32>, Vec<u32>) {
    let parts = |(v, &power): (usize, &u32)| match variables.contains(&v) {
        true => (power, 0),
        false => (0, power),
    };
    powers.iter().enumerate().map(parts).unzip()
}

/// Only a polynomial coefficient of a delta is reduced to its value on the support.
fn has_unreduced_delta(
    exponent: &Expression,
    factors: &Factors,
    terms: &[Share],
    variables: &[usize],
) -> bool {
    if !factors.iter().any(|(atom, _)| atom.is_delta()) {
        return false;
    }
    let is_alone = matches!(&factors[..], [(_, power)] if power.is_one());
    let is_fraction =
        |term: &Share| matches!(term.2, Scalar::Function(f) if !f.denominator().is_constant());
    !is_alone || exponent.involves_any(variables) || terms.iter().any(is_fraction)
}

fn is_small_prime(base: &Rational) -> bool {
    base.to_i64()
        .is_some_and(|base| base > 1 && (base as u64) < TRIAL_BOUND * TRIAL_BOUND)
}

/// Whether different products of these algebraic constants are independent over Q: they are
/// radicals of coprime integers and the imaginary unit, or the powers of one root.
fn is_basis(factors: &[&(Atom, Rational)]) -> bool {
    let atoms: BTreeSet<&Atom> = factors.iter().map(|(atom, _)| atom).collect();
    let mut large = None;
    factors.iter().all(|(atom, power)| match atom {
        Atom::Root(..) => atoms.len() == 1,
        Atom::Base(base) => match base.as_number() {
            Some(base) if base.is_negative() => *power == Rational::new(1, 2),
            Some(base) if is_small_prime(&base) => true,
            Some(base) => *large.get_or_insert_with(|| base.clone()) == base,
            None => false,
        },
        _ => false,
    })
}

/// Two roots of one irreducible polynomial differ, and not by a rational number.
fn is_difference_of_conjugates(terms: &[(Product, Scalar)]) -> bool {
    let polynomial = |product: &Product| match &product.factors[..] {
        [(Atom::Root(polynomial, _), power)] if power.is_one() && product.exponent.is_empty() => {
            Some(polynomial.clone())
        }
        _ => None,
    };
    let [(a, p), (b, q)] = terms else {
        return false;
    };
    polynomial(a).is_some() && polynomial(a) == polynomial(b) && *p == Exact.negate(q)
}

fn is_irrational(form: &Expression) -> bool {
    let terms = form.terms();
    let rest = &terms[terms.partition_point(|(product, _)| product.is_one())..];
    let factors: Vec<_> = rest.iter().flat_map(|term| &term.0.factors).collect();

    let is_multiple_of_pi = match (rest, &factors[..]) {
        ([(product, _)], [(Atom::Pi, _)]) => product.exponent.is_empty(),
        _ => false,
    };
    is_multiple_of_pi
        || is_difference_of_conjugates(rest)
        || (!rest.is_empty() && form.is_algebraic() && is_basis(&factors))
}
