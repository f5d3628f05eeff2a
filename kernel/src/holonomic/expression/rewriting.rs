//! Building an expression again from the inside out, with other rules for some of its functions.

use num_bigint::BigInt;

use super::{Atom, Expression, Special, Wave};
use crate::Result;
use crate::arith::Rational;
use crate::field::Scalar;
use crate::poly::Polynomial;

/// Each rule gets arguments that are rewritten already.
pub(super) trait Rules {
    fn scalar(&self, scalar: &Scalar) -> Result<Expression> {
        Ok(scalar.clone().into())
    }

    fn power(&self, base: &Expression, exponent: &Rational) -> Result<Expression> {
        base.rational_power(exponent)
    }

    fn log(&self, argument: &Expression) -> Result<Expression> {
        argument.log()
    }

    fn wave(&self, wave: Wave, angle: &Expression) -> Expression {
        angle.wave(wave)
    }

    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        function.at(derivative, argument)
    }

    fn rewrite_atom(&self, atom: &Atom) -> Result<Expression> {
        match atom {
            Atom::Pi => Ok(Expression::pi()),
            Atom::Root(polynomial, index) => {
                let image = polynomial.iter().map(|c| self.rewrite(c));
                let image = image.collect::<Result<Vec<_>>>()?;
                if image == *polynomial {
                    return Ok(Expression::atom(atom.clone()));
                }
                Expression::root(&image, *index)
            }
            Atom::Base(base) => self.rewrite(base),
            Atom::Log(argument) => self.log(&self.rewrite(argument)?),
            Atom::Special(function, k, argument) => {
                let function = function.map_indices(|index| self.rewrite(index))?;
                self.special(&function, *k, &self.rewrite(argument)?)
            }
        }
    }

    fn rewrite(&self, expression: &Expression) -> Result<Expression> {
        let mut terms = Vec::new();
        for (product, coefficient) in expression.terms() {
            let mut term = &self.scalar(coefficient)? * &self.rewrite(&product.exponent)?.exp();
            if let Some((wave, angle)) = &product.wave {
                term = &term * &self.wave(*wave, &self.rewrite(angle)?);
            }
            for (atom, power) in &product.factors {
                let base = self.rewrite_atom(atom)?;
                term = &term * &self.power(&base, power)?;
            }
            terms.push(term);
        }
        Ok(Expression::sum(terms))
    }
}

struct Scalars<Map>(Map);

impl<Map: Fn(&Scalar) -> Result<Expression>> Rules for Scalars<Map> {
    fn scalar(&self, scalar: &Scalar) -> Result<Expression> {
        self.0(scalar)
    }
}

pub(super) struct Specials<Map>(pub Map);

impl<Map: Fn(&Special, u32, &Expression) -> Result<Expression>> Rules for Specials<Map> {
    fn special(
        &self,
        function: &Special,
        derivative: u32,
        argument: &Expression,
    ) -> Result<Expression> {
        self.0(function, derivative, argument)
    }
}

impl Expression {
    /// Sends variable i to variable `new_index_of[i]`.
    pub fn rename(&self, new_variable_count: usize, new_index_of: &[usize]) -> Result<Expression> {
        let rename = |scalar: &Scalar| match scalar {
            Scalar::Number(_) => Ok(scalar.clone().into()),
            Scalar::Function(function) => {
                Ok(Scalar::from(function.rename(new_variable_count, new_index_of)).into())
            }
        };
        Scalars(rename).rewrite(self)
    }

    /// Puts an expression for every variable.
    pub fn substitute(&self, images: &[Expression]) -> Result<Expression> {
        let term = |(exponents, coefficient): (&[u32], &BigInt)| {
            let powers = images.iter().zip(exponents).map(|(image, &e)| image.pow(e));
            Expression::from(Rational::from(coefficient.clone())).times_all(powers)
        };
        let evaluate = |polynomial: &Polynomial| Expression::sum(polynomial.terms().map(term));

        let substitute = |scalar: &Scalar| match scalar {
            Scalar::Number(_) => Ok(scalar.clone().into()),
            Scalar::Function(function) => {
                evaluate(function.numerator()).divide(&evaluate(function.denominator()))
            }
        };
        Scalars(substitute).rewrite(self)
    }

    /// The same function, in which only the Airy and the step function are differentiated.
    pub fn without_derivatives(&self) -> Expression {
        let is_derivative = |(atom, _): &(Atom, Rational)| matches!(atom, Atom::Special(_, 1.., _));
        let mut has_some = false;
        self.visit(&mut |part| has_some |= part.factors().any(is_derivative));
        if !has_some {
            return self.clone();
        }

        let rewritten = Specials(Special::without_derivative).rewrite(self);
        rewritten.unwrap_or_else(|_| self.clone())
    }
}
