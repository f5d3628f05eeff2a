//! Restriction and integration.

use super::prelude::*;
use super::setting::Setting;
use crate::interp::ChainComplex;
use crate::kernel::arith::{Exact, solve};
use crate::kernel::functors::Subspace;
use crate::kernel::homological::Complex;
use crate::kernel::weyl::Operator;

builtins!(
    /// restriction(M, vars, degree: 0, at:)
    /// The restriction of M to the subspace where the coordinates `vars` are 0, or have the values `at:`. It is a
    /// module over the other variables: M / Σ x_i*M in degree 0, and Tor in higher degrees. M may be a complex.
    ///     restriction(ideal(dx - y, dy - x), [x])    # QQ[y]<dy> / ideal(dy)
    ///     vector_dimension(restriction(ideal(x, y), [x, y], degree: 2))    # 1
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology groups, section 5.
    fn restriction(call: &Call) -> Result<Value> {
        Problem::new(call, Functor::Restriction)?.module(call)
    }

    /// integration(M, vars, degree: 0)
    /// The integral of M over the coordinates `vars`, a module over the other variables: M / Σ dx_i*M in degree 0, and
    /// Tor in higher degrees. M may be a complex.
    ///     integration(ideal(dx + 2*x - y, dy - x), [x])    # QQ[y]<dy> / ideal(y - 2*dy)
    fn integration(call: &Call) -> Result<Value> {
        Problem::new(call, Functor::Integration)?.module(call)
    }

    /// restriction_complex(M, vars, at:)
    /// A complex of free modules over the other variables whose homology is the restriction of M in every degree.
    /// M is a module, or a complex with holonomic homology.
    ///     ranks(restriction_complex(ideal(x*dx, dy), [x]))    # [1, 2, 1]
    fn restriction_complex(call: &Call) -> Result<Value> {
        Ok(Problem::new(call, Functor::Restriction)?.complex(call)?.into())
    }

    /// integration_complex(M, vars)
    /// As `restriction_complex`, for the integral.
    ///     ranks(integration_complex(ideal(x*dx + 1, dy), [x, y]))    # [0, 1, 1]
    fn integration_complex(call: &Call) -> Result<Value> {
        Ok(Problem::new(call, Functor::Integration)?.complex(call)?.into())
    }

    /// restriction_ideal(I, vars, at:)
    /// The operators in the other variables that lie in I + Σ x_i*D: the annihilator of the class of 1 in the
    /// restriction. They annihilate the restriction of every solution of I that is holomorphic on the subspace.
    ///     restriction_ideal(ideal(dx - y, dy - x), [x], at: [2])    # ideal(dy - 2)
    fn restriction_ideal(call: &Call) -> Result<Value> {
        call[0].ideal()?;
        Problem::new(call, Functor::Restriction)?.ideal(call)
    }

    /// integration_ideal(I, vars)
    /// The operators in the other variables that lie in I + Σ dx_i*D: the annihilator of the class of 1 in the
    /// integral. They annihilate the integral of every solution of I over a cycle.
    ///     integration_ideal(ideal(dx + 2*x - y, dy - x), [x])    # ideal(y - 2*dy)
    fn integration_ideal(call: &Call) -> Result<Value> {
        call[0].ideal()?;
        Problem::new(call, Functor::Integration)?.ideal(call)
    }
);

#[derive(PartialEq)]
enum Functor {
    Restriction,
    Integration,
}

/// A call as the restriction of a complex to a subspace through the origin.
struct Problem {
    complex: Complex<Exact>,
    subspace: Subspace,
    /// Of the other variables.
    ring: Ring,
}

impl Problem {
    fn new(call: &Call, functor: Functor) -> Result<Problem> {
        let setting = Setting::new(call, Some(&call[0]))?;
        let (algebra, names) = (setting.ring.algebra(), call[1].variables_in(call[0].ring()?)?);
        let pair = |x: &Name| {
            setting.pair(x).ok_or_else(|| call[1].wrong("coordinates").with_label(format!("{x} is no coordinate")))
        };
        let pairs = names.iter().map(pair).collect::<Result<Vec<_>>>()?;
        let mut complex = match &call[0].value {
            Value::Complex(given) => call[0].blame(given.in_ring(&setting.ring))?,
            _ => Complex { terms: vec![setting.module(&call[0])?], differentials: Vec::new(), shifts: None },
        };
        let [translation, _] = setting.translations(call.option("at"), &names)?;
        complex.map_rows(|row: &Operator<Exact>| match functor {
            Functor::Restriction => algebra.evaluate(row.terms(), &translation),
            Functor::Integration => algebra.fourier_transform(row, &pairs),
        });
        let derivations = names.iter().filter_map(|x| setting.ring.derivation_of(x));
        let ring = setting.ring.without(&names.iter().chain(derivations).cloned().collect::<Vec<_>>());
        Ok(Problem { complex, subspace: Subspace::new(algebra, &pairs), ring })
    }

    fn module(&self, call: &Call) -> Result<Value> {
        let degree = call.option("degree").map_or(Ok(0), Argument::degree)?;
        let module = match &self.complex.terms[..] {
            [module] => call[0].blame(self.subspace.restriction(module, degree))?,
            _ => {
                let complex = self.complex(call)?.complex;
                solve!(|field| complex.over(field).homology(degree).module.pruned().module)
            }
        };
        Ok(Presentation::of(&self.ring, module).into_module())
    }

    fn complex(&self, call: &Call) -> Result<ChainComplex> {
        Ok(ChainComplex {
            ring: self.ring.clone(),
            complex: call[0].blame(self.subspace.restriction_complex(&self.complex))?,
        })
    }

    fn ideal(&self, call: &Call) -> Result<Value> {
        Ok(Presentation::of(&self.ring, call[0].blame(self.subspace.restriction_ideal(&self.complex.terms[0]))?)
            .into_ideal())
    }
}
