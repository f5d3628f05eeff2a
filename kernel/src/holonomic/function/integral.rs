//! The integral of a holonomic function along one coordinate, from its point.

use super::{HolonomicFunction, InitialData, map_polynomials};
use crate::Result;
use crate::arith::Rational;
use crate::field::{Exact, Field, Scalar, dense};
use crate::functors::Subspace;
use crate::holonomic::closure::rational_form::RationalForm;
use crate::holonomic::closure::system::{System, unit};
use crate::holonomic::closure::weyl_closure;
use crate::holonomic::expression::Expression;
use crate::holonomic::telescoping::{chyzak, telescope};
use crate::poly::RationalFunction;
use crate::weyl::{Operator, Submodule};

impl HolonomicFunction {
    pub fn integral(&self, k: usize) -> Result<Self> {
        let system = &self.system;
        let is_constant = |j| {
            let slope = system.differentiate(&system.vector, j);
            slope.iter().all(|entry| Exact.is_zero(entry))
        };
        if let Some(values) = self.values()
            && (0..self.point.len()).all(|j| j == k || is_constant(j))
        {
            let data = InitialData::Values([values, &[Expression::default()]].concat());
            return Ok(HolonomicFunction {
                system: with_antiderivative(system, k),
                point: self.point.clone(),
                data,
            });
        }

        let algebra = &system.algebra;
        let count = algebra.field_variable_count;
        let variable = |v| Scalar::from(RationalFunction::variable(count, v)).into();
        let mut images: Vec<Expression> = (0..count).map(variable).collect();
        images[algebra.rational_coordinates()[k]] = self.point[k].clone().into();
        let at_start = |scalar: &Scalar| {
            let restricted = Expression::from(scalar.clone()).substitute(&images);
            restricted.ok()?.as_scalar()
        };

        let larger = chyzak::integral(system, k, at_start);
        if let Some((larger, values)) = larger.as_ref().zip(self.values()) {
            let mut values = [values, values].concat();
            values.resize(larger.dimension(), Expression::default());
            let function = HolonomicFunction::new(larger.clone(), self.point.clone(), values);
            if function.is_ok() {
                return function;
            }
        }

        let antiderivative = |polynomial: &Operator<Exact>| {
            let terms = polynomial.terms().iter().map(|(monomial, c)| {
                let power = monomial.exponents[k] + 1;
                let divided = Exact.multiply(c, &Rational::new(1, power).into());
                (monomial.clone().with_exponent(k, power), divided)
            });
            Some(Operator::from_terms(&Exact, terms))
        };
        let larger = larger.map_or_else(|| self.integral_from_singular_hyperplane(k), Ok)?;
        Self::from_taylor(larger, &self.point, |order| {
            map_polynomials(algebra, &self.point, &self.taylor(order)?, antiderivative)
        })
    }

    /// Where the system has a pole all along the hyperplane on which the integral H starts. If P*h
    /// is the derivative of g = Q*h, then P*H is g less its restriction, and that solves the
    /// restriction of the Weyl closure of g's equations.
    fn integral_from_singular_hyperplane(&self, k: usize) -> Result<System> {
        let algebra = &self.system.algebra;
        let equations = self.equations();
        let (system, basis) = System::of_ideal(&equations)?;
        let derivation = algebra.variable(algebra.derivations[k].variable);
        let of_integral = |p| algebra.multiply(p, &derivation);
        let mut generators: Vec<_> = equations.generators.iter().map(of_integral).collect();

        let found = telescope(&system, &basis, k);
        for (telescoper, certificate) in found.telescopers.iter().zip(&found.certificates()) {
            let g = system.acted_on_by(certificate);
            let image = g.sum(&restriction(&g, k, &self.point[k])?).annihilator();
            for p in &image.generators {
                generators.push(algebra.multiply(p, telescoper));
            }
        }
        Ok(System::of_ideal(&Submodule::ideal(algebra, generators))?.0)
    }
}

/// For a function of the k-th coordinate alone.
fn with_antiderivative(system: &System, k: usize) -> System {
    let size = system.dimension() + 1;
    let extend = |(j, matrix): (usize, &dense::Matrix<Exact>)| {
        let last = if j == k {
            system.vector.clone()
        } else {
            vec![Exact.zero(); size - 1]
        };
        let rows = matrix.iter().chain([&last]);
        rows.map(|row| [&row[..], &[Exact.zero()]].concat())
            .collect()
    };
    let matrices = system.matrices.iter().enumerate().map(extend).collect();
    System {
        algebra: system.algebra.clone(),
        matrices,
        vector: unit(size, size - 1),
    }
}

/// The system of the functions with a value in place of the k-th coordinate, for the solutions that
/// are analytic there.
fn restriction(system: &System, k: usize, value: &Scalar) -> Result<System> {
    let form = RationalForm::of_rational(&system.algebra);
    let weyl = &form.polynomial;
    let (x, d) = weyl.weyl_pairs()[k];

    let equations = system.annihilator().generators;
    let cleared = Submodule::ideal(weyl, equations.iter().map(|p| form.cleared(p)));
    let translation = weyl.translation(&[(x, value.clone())]);
    let moved = weyl_closure(&cleared)?.substituted(weyl, &translation);
    let restricted = Subspace::new(weyl, &[(x, d)]).restriction_ideal(&moved)?;

    let others = (0..weyl.variable_count).filter(|&v| v != x && v != d);
    let kept: Vec<_> = others.map(Some).collect();
    let imported = restricted.generators.iter().map(|p| weyl.import(p, &kept));
    let ideal = Submodule::ideal(weyl, imported.chain([weyl.variable(d)]));
    Ok(System::of_ideal(&form.extend(&ideal))?.0)
}
