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

/// The dimension of the span of rows of one length, over the functions that are free of the
/// coordinates.
pub fn span_dimension(rows: &[Vec<Expression>], coordinates: &[usize]) -> Option<usize> {
    let entries: Vec<&Expression> = rows.iter().flatten().collect();
    let all: Vec<usize> = (0..entries
        .iter()
        .map(|entry| entry.variable_count())
        .max()
        .unwrap_or(0))
        .collect();
    let mut dimensions = Branch::all_for(entries.iter().copied())?
        .into_iter()
        .map(|branch| {
            let (forms, prover) = (
                branch.normal_forms(&entries)?,
                Prover {
                    branch: &branch,
                    all: &all,
                },
            );
            let mut vectors = prover.coordinates(&forms, coordinates)?.into_iter();
            let joined = |row: &Vec<Expression>| {
                let parts = vectors.by_ref().take(row.len()).enumerate();
                parts
                    .flat_map(|(k, vector)| {
                        vector
                            .into_iter()
                            .map(move |(column, entry)| ((k, column), entry))
                    })
                    .collect()
            };
            prover.rank(rows.iter().map(joined).collect())
        });
    let first = dimensions.next()??;
    dimensions
        .all(|dimension| dimension == Some(first))
        .then_some(first)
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
    /// The constant coefficients of each form, in functions that are independent over the
    /// constants.
    fn coordinates(
        &self,
        forms: &[Expression],
        variables: &[usize],
    ) -> Option<Vec<BTreeMap<usize, Expression>>> {
        let mut exponents: Vec<&Expression> = Vec::new();
        let mut groups: BTreeMap<(usize, Factors), Vec<Share>> = BTreeMap::new();
        for (place, form) in forms.iter().enumerate() {
            for (product, coefficient) in form.terms() {
                let exponent = &product.exponent;
                let class = match exponents
                    .iter()
                    .position(|&known| !(exponent - known).involves_any(variables))
                {
                    Some(class) => class,
                    None if exponents
                        .iter()
                        .all(|&known| self.is_new_exponential(&(exponent - known), variables)) =>
                    {
                        exponents.push(exponent);
                        exponents.len() - 1
                    }
                    None => return None,
                };
                let (moving, fixed) = split(product, variables);
                let constant = &fixed * &(exponent - exponents[class]).exp();
                groups
                    .entry((class, moving))
                    .or_default()
                    .push((place, constant, coefficient));
            }
        }
        let has_fractions = |terms: &Vec<Share>| {
            terms
                .iter()
                .any(|term| matches!(term.2, Scalar::Function(f) if !f.denominator().is_constant()))
        };
        let has_delta = |factors: &Factors| {
            factors
                .iter()
                .any(|f| matches!(f.0, Atom::Special(Special::Heaviside, 1.., _)))
        };
        // Only a polynomial coefficient of a delta is reduced to its value on the support.
        let is_unreduced = |((class, factors), terms): (&(usize, Factors), _)| {
            has_delta(factors)
                && (factors.len() > 1
                    || !factors[0].1.is_one()
                    || exponents[*class].involves_any(variables)
                    || has_fractions(terms))
        };
        let keys: Vec<&Factors> = groups.keys().map(|(_, factors)| factors).collect();
        if groups.iter().any(is_unreduced) || !self.are_independent(&keys, variables) {
            return None;
        }
        let (mut columns, mut vectors) = (BTreeMap::new(), vec![BTreeMap::new(); forms.len()]);
        for (group, terms) in groups.values().enumerate() {
            let functions: Vec<RationalFunction> = terms
                .iter()
                .map(|term| term.2.to_function(self.all.len()))
                .collect();
            let common = functions
                .iter()
                .fold(Polynomial::one(self.all.len()), |lcm, f| {
                    lcm.lcm(f.denominator())
                });
            for ((place, constant, _), function) in terms.iter().zip(&functions) {
                for (powers, integer) in
                    (&common.divide_exactly(function.denominator()) * function.numerator()).terms()
                {
                    let part = |keep| {
                        (0..powers.len())
                            .map(|v| {
                                if variables.contains(&v) == keep {
                                    powers[v]
                                } else {
                                    0
                                }
                            })
                            .collect()
                    };
                    let next = columns.len();
                    let column = *columns.entry((group, part(true))).or_insert(next);
                    let scalar =
                        RationalFunction::from(Polynomial::term(part(false), integer.clone()))
                            .into();
                    let entry: &mut Expression = vectors[*place].entry(column).or_default();
                    *entry = &*entry + &constant.scale(&scalar);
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
        let factors = products
            .iter()
            .copied()
            .flatten()
            .filter(|factor| !is_common(factor));
        let atoms: BTreeSet<&Atom> = factors.map(|(atom, _)| atom).collect();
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
        variables.iter().any(|&variable| {
            form.derivative(variable)
                .is_ok_and(|slope| self.is_nonzero(&slope))
        })
    }

    /// Whether exp(difference) is transcendental: the difference is no constant plus rational
    /// multiples of logarithms.
    fn is_new_exponential(&self, difference: &Expression, variables: &[usize]) -> bool {
        let mut groups: BTreeMap<Factors, Expression> = BTreeMap::new();
        for (product, coefficient) in difference.terms() {
            let (moving, fixed) = split(product, variables);
            let is_plain = |(atom, _): &(Atom, Rational)| matches!(atom, Atom::Base(b) | Atom::Log(b) if self.branch.is_factor(b));
            if product.exponent.involves_any(variables) || !moving.iter().all(is_plain) {
                return false;
            }
            let sum = groups.entry(moving).or_default();
            *sum = &*sum + &(&fixed * &product.exponent.exp()).scale(coefficient);
        }
        groups
            .iter()
            .any(|(factors, coefficient)| match &factors[..] {
                [] => self.varies(coefficient, variables),
                [(Atom::Log(_), power)] if power.is_one() => {
                    is_irrational(coefficient) || self.varies(coefficient, self.all)
                }
                _ => self.is_nonzero(coefficient),
            })
    }

    /// `false` means only that there is no proof.
    fn is_nonzero(&self, form: &Expression) -> bool {
        if form.as_scalar().is_some() {
            return !form.is_empty();
        }
        if is_difference_of_conjugates(form.terms()) {
            return true;
        }
        if form.involves_any(self.all) {
            let vectors = self.coordinates(std::slice::from_ref(form), self.all);
            return vectors.is_some_and(|vectors| {
                vectors[0]
                    .values()
                    .any(|constant| self.is_nonzero(constant))
            });
        }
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
        let differences: Vec<Expression> = products
            .iter()
            .map(|p| &p.exponent - &products[0].exponent)
            .collect();
        if differences.iter().any(|difference| !difference.is_empty()) {
            algebraic.extend(
                differences
                    .iter()
                    .flat_map(Expression::terms)
                    .flat_map(|(product, _)| &product.factors),
            );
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
        let generators: Option<BTreeSet<Atom>> =
            transcendental.into_iter().map(generator).collect();
        is_basis(&algebraic)
            && generators
                .is_some_and(|generators| generators.len() <= 1 || own.iter().all(is_linear))
    }

    /// Elimination that divides only where that is simple.
    fn rank(&self, mut rows: Vec<BTreeMap<(usize, usize), Expression>>) -> Option<usize> {
        for rank in 0.. {
            rows.iter_mut()
                .for_each(|row| row.retain(|_, entry| !entry.is_empty()));
            rows.retain(|row| !row.is_empty());
            if rows.is_empty() {
                return Some(rank);
            }
            let entries = || {
                rows.iter()
                    .enumerate()
                    .flat_map(|(k, row)| row.iter().map(move |entry| (k, entry)))
            };
            let rational = entries().find(|(_, (_, entry))| entry.as_scalar().is_some());
            let (place, (&column, lead)) =
                rational.or_else(|| entries().find(|(_, (_, entry))| self.is_nonzero(entry)))?;
            let (lead, pivot) = (lead.clone(), rows.swap_remove(place));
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
    let (moving, fixed): (Factors, Factors) = product
        .factors
        .iter()
        .cloned()
        .partition(|f| f.0.involves_any(variables));
    (
        moving,
        Expression::term(Product::of_factors(fixed), Exact.one()),
    )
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
        Atom::Base(base) => base
            .as_number()
            .is_some_and(|base| match base.is_negative() {
                true => *power == Rational::new(1, 2),
                false => {
                    is_small_prime(&base) || *large.get_or_insert_with(|| base.clone()) == base
                }
            }),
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
    matches!(terms, [(a, p), (b, q)] if polynomial(a).is_some() && polynomial(a) == polynomial(b) && *p == Exact.negate(q))
}

fn is_irrational(form: &Expression) -> bool {
    let rest = &form.terms()[form
        .terms()
        .partition_point(|(product, _)| product.is_one())..];
    let factors: Vec<_> = rest
        .iter()
        .flat_map(|(product, _)| &product.factors)
        .collect();
    let is_multiple_of_pi = matches!((rest, &factors[..]), ([(product, _)], [(Atom::Pi, _)]) if product.exponent.is_empty());
    is_multiple_of_pi
        || is_difference_of_conjugates(rest)
        || (!rest.is_empty() && form.is_algebraic() && is_basis(&factors))
}
