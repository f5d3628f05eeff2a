//! Normal forms on a branch: radicands and the arguments of logarithms are factored, and waves
//! become exponentials.
//!
//! The variables count as positive, unless there is a step. Each other irreducible factor gets a
//! sign, in every way that makes as many radicands positive as can be. A verdict stands only if all
//! those ways agree.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::Signed;

use super::elementary::{content, prime_factors, radical};
use super::rewriting::Rules;
use super::{Atom, Expression, Product, Special, Wave};
use crate::Result;
use crate::arith::Rational;
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};

const MOST_OPEN_SIGNS: usize = 8;

/// Whether each irreducible polynomial, taken with a positive leading coefficient, is negative.
#[derive(Clone)]
pub(super) struct Branch(BTreeMap<Polynomial, bool>);

/// A rational function up to a positive number.
struct Factored {
    has_negative_lead: bool,
    factors: Vec<(Polynomial, i64)>,
}

impl Factored {
    fn new(scalar: &Scalar) -> Self {
        let Scalar::Function(function) = scalar else {
            return Factored {
                has_negative_lead: scalar.as_number().is_some_and(Rational::is_negative),
                factors: Vec::new(),
            };
        };
        let factor = |part: &Polynomial, sign: i64| {
            part.factor()
                .into_iter()
                .map(move |(factor, power)| (factor.primitive_part(), sign * power as i64))
        };
        let factors = factor(function.numerator(), 1)
            .chain(factor(function.denominator(), -1))
            .collect();
        Factored {
            has_negative_lead: function.numerator().leading_coefficient().is_negative(),
            factors,
        }
    }

    fn is_negative_on(&self, branch: &Branch) -> Option<bool> {
        let flip = |sign, (factor, power): &(Polynomial, i64)| {
            Some(sign ^ (*branch.0.get(factor)? && power % 2 != 0))
        };
        self.factors.iter().try_fold(self.has_negative_lead, flip)
    }
}

/// (-1)^is_negative * exp(exponent) * Π base^power, with positive bases and a real exponent.
struct Split {
    is_negative: bool,
    exponent: Expression,
    powers: Vec<(Expression, Rational)>,
}

impl Branch {
    /// `None` if there are too many.
    pub fn all_for<'a>(
        expressions: impl IntoIterator<Item = &'a Expression>,
    ) -> Option<Vec<Branch>> {
        let (mut radicands, mut has_steps) = (BTreeSet::new(), false);
        let mut gather = |part: &Expression| {
            for (atom, power) in part
                .terms()
                .iter()
                .flat_map(|(product, _)| &product.factors)
            {
                has_steps |= matches!(atom, Atom::Special(Special::Heaviside, ..));
                let radicand = match atom {
                    Atom::Base(base) if !power.is_integer() => base,
                    Atom::Special(Special::BesselJ(index), _, g)
                        if index
                            .as_number()
                            .is_some_and(|n| n.denominator() == 2.into()) =>
                    {
                        g
                    }
                    Atom::Log(argument) => argument,
                    _ => continue,
                };
                if let [(_, coefficient)] = radicand.terms() {
                    radicands.insert(Expression::from(coefficient.clone()));
                }
            }
        };
        expressions
            .into_iter()
            .for_each(|expression| expression.visit(&mut gather));
        let radicands: Vec<Factored> = radicands
            .iter()
            .map(|r| Factored::new(&r.terms()[0].1))
            .collect();
        let is_open = |factor: &Polynomial| {
            has_steps || factor.coefficients().iter().any(Signed::is_negative)
        };
        // A factor that is alone in each of its radicands, and with one sign, takes that sign.
        let mut wishes: BTreeMap<&Polynomial, BTreeSet<bool>> = BTreeMap::new();
        for radicand in &radicands {
            let open_count = radicand
                .factors
                .iter()
                .filter(|(factor, _)| is_open(factor))
                .count();
            for (factor, power) in &radicand.factors {
                wishes.entry(factor).or_default().extend(
                    match (is_open(factor), open_count == 1 && power % 2 != 0) {
                        (false, _) => [false; 2],
                        (true, true) => [radicand.has_negative_lead; 2],
                        (true, false) => [false, true],
                    },
                );
            }
        }
        if wishes.values().filter(|signs| signs.len() > 1).count() > MOST_OPEN_SIGNS {
            return None;
        }
        let mut branches = vec![Branch(BTreeMap::new())];
        for (factor, signs) in wishes {
            let extend = |branch: &Branch, sign| {
                Branch(
                    branch
                        .0
                        .clone()
                        .into_iter()
                        .chain([(factor.clone(), sign)])
                        .collect(),
                )
            };
            branches = branches
                .iter()
                .flat_map(|branch| signs.iter().map(move |&sign| extend(branch, sign)))
                .collect();
        }
        let faults = |branch: &Branch| {
            radicands
                .iter()
                .filter(|r| r.is_negative_on(branch) == Some(true))
                .count()
        };
        let fewest = branches.iter().map(faults).min();
        branches.retain(|branch| Some(faults(branch)) == fewest);
        Some(branches)
    }

    /// Whether it is an irreducible polynomial with the sign that makes it positive here.
    pub fn is_factor(&self, expression: &Expression) -> bool {
        let Some(Scalar::Function(function)) = expression
            .as_scalar()
            .filter(|c| !Exact.is_number(c) && content(c).is_one())
        else {
            return false;
        };
        let polynomial = function.numerator();
        function.denominator().is_one()
            && self.0.get(&polynomial.primitive_part())
                == Some(&polynomial.leading_coefficient().is_negative())
    }

    fn is_positive(&self, base: &Expression) -> bool {
        *base == Expression::pi()
            || base.as_number().is_some_and(|number| !number.is_negative())
            || self.is_factor(base)
    }

    fn is_real(&self, expression: &Expression) -> bool {
        let is_real = |(atom, _): &(Atom, Rational)| match atom {
            Atom::Base(inner) | Atom::Log(inner) => self.is_positive(inner),
            other => *other == Atom::Pi,
        };
        expression.terms().iter().all(|(product, _)| {
            self.is_real(&product.exponent) && product.factors.iter().all(is_real)
        })
    }

    fn split(&self, expression: &Expression) -> Option<Split> {
        let [(product, coefficient)] = expression.terms() else {
            return None;
        };
        let factored = Factored::new(coefficient);
        let is_negative = factored
            .is_negative_on(self)
            .filter(|_| self.is_real(&product.exponent))?;
        let numbers = prime_factors(&content(coefficient))
            .into_iter()
            .map(|(prime, power)| (prime.into(), power));
        let mut powers: Vec<(Expression, Rational)> = numbers.collect();
        for (factor, power) in factored.factors {
            let positive = if self.0[&factor] { -factor } else { factor };
            powers.push((
                Scalar::from(RationalFunction::from(positive)).into(),
                power.into(),
            ));
        }
        for (atom, power) in &product.factors {
            match atom {
                Atom::Pi => powers.push((Expression::pi(), power.clone())),
                Atom::Base(base) if self.is_positive(base) => {
                    powers.push((base.clone(), power.clone()))
                }
                _ => return None,
            }
        }
        Some(Split {
            is_negative,
            exponent: product.exponent.clone(),
            powers,
        })
    }

    /// The normal forms, all multiplied by what any of them divides by.
    pub fn normal_forms(&self, expressions: &[&Expression]) -> Option<Vec<Expression>> {
        let mut forms: Vec<_> = expressions
            .iter()
            .map(|e| self.rewrite(e).ok())
            .collect::<Option<_>>()?;
        loop {
            let factors = forms
                .iter()
                .flat_map(Expression::terms)
                .flat_map(|(product, _)| &product.factors);
            let divisors = factors
                .filter(|(atom, power)| matches!(atom, Atom::Base(_)) && power.is_negative());
            let Some((divisor, _)) = divisors
                .max_by_key(|(atom, _)| atom.parts()[0].depth)
                .cloned()
            else {
                return Some(forms);
            };
            let multiply = |(product, coefficient): &(Product, Scalar)| {
                let rest = Product {
                    factors: product
                        .factors
                        .iter()
                        .filter(|f| f.0 != divisor)
                        .cloned()
                        .collect(),
                    ..product.clone()
                };
                let power = product
                    .factors
                    .iter()
                    .find(|f| f.0 == divisor)
                    .map_or(Rational::ONE, |f| &f.1 + &Rational::ONE);
                &Expression::term(rest, coefficient.clone())
                    * &radical(divisor.parts()[0].clone(), power)
            };
            forms = forms
                .iter()
                .map(|form| Expression::sum(form.terms().iter().map(multiply)))
                .collect();
        }
    }
}

fn half_turn() -> Expression {
    &Expression::imaginary_unit() * &Expression::pi()
}

impl Rules for Branch {
    fn power(&self, base: &Expression, exponent: &Rational) -> Result<Expression> {
        let Some(split) = (!exponent.is_integer()).then(|| self.split(base)).flatten() else {
            return base.rational_power(exponent);
        };
        let logarithm = if split.is_negative {
            &split.exponent + &half_turn()
        } else {
            split.exponent
        };
        let start = logarithm.scale(&exponent.clone().into()).exp();
        Ok(split
            .powers
            .into_iter()
            .fold(start, |product, (base, power)| {
                &product * &radical(base, &power * exponent)
            }))
    }

    fn log(&self, argument: &Expression) -> Result<Expression> {
        let Some(Split {
            is_negative,
            exponent,
            powers,
        }) = self.split(argument)
        else {
            return argument.log();
        };
        let logs = powers
            .into_iter()
            .map(|(base, power)| Expression::atom(Atom::Log(base)).scale(&power.into()));
        Ok(Expression::sum(
            logs.chain([exponent]).chain(is_negative.then(half_turn)),
        ))
    }

    fn wave(&self, wave: Wave, angle: &Expression) -> Expression {
        let i = Expression::imaginary_unit();
        let (forward, backward) = ((&i * angle).exp(), (&-&i * angle).exp());
        let twice = if wave == Wave::Cosine {
            &forward + &backward
        } else {
            &i * &(&backward - &forward)
        };
        twice.scale(&Rational::new(1, 2).into())
    }

    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        match function {
            Special::BesselJ(index)
                if index
                    .as_number()
                    .is_some_and(|n| n.denominator() == 2.into()) =>
            {
                self.rewrite(&function.with_least_index(derivative, argument)?)
            }
            Special::BesselJ(_) if !argument.is_empty() => {
                function.with_least_index(derivative, argument)
            }
            _ => function.without_derivative(derivative, argument),
        }
    }
}
