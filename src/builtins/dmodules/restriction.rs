//! Restriction. The standard library has integration, as the restriction of the Fourier transform.

use dmod_kernel::functors::Subspace;
use dmod_kernel::homological::Complex;

use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::ChainComplex;

builtins!(
    /// restriction(M, vars, degree: 0, at:)
    /// The restriction of M to the subspace where the coordinates `vars` are 0, or have the values
    /// `at:`. It is a module over the other variables: M / Σ x_i*M in degree 0, and Tor in higher
    /// degrees. M may be a complex.
    ///     restriction(ideal(dx - y, dy - x), [x])    # QQ[y]<dy> / ideal(dy)
    ///     vector_dimension(restriction(ideal(x, y), [x, y], degree: 2))    # 1
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology
    /// groups, section 5.
    fn restriction(call: &Call) -> Result<Value> {
        let (complex, subspace, ring) = problem(call)?;
        let degree = call.option("degree").map_or(Ok(0), Argument::degree)?;
        let module = call[0].blame(subspace.restriction_homology(&complex, degree))?;
        Ok(Presentation::of(&ring, module).into_module())
    }

    /// restriction_complex(M, vars, at:)
    /// A complex of free modules over the other variables whose homology is the restriction of M in
    /// every degree. M is a module, or a complex with holonomic homology.
    ///     ranks(restriction_complex(ideal(x*dx, dy), [x]))    # [1, 2, 1]
    fn restriction_complex(call: &Call) -> Result<Value> {
        let (complex, subspace, ring) = problem(call)?;
        let complex = call[0].blame(subspace.restriction_complex(&complex))?;
        Ok(ChainComplex { ring, complex }.into())
    }

    /// restriction_ideal(I, vars, at:)
    /// The operators in the other variables that lie in I + Σ x_i*D: the annihilator of the class
    /// of 1 in the restriction. They annihilate the restriction of every solution of I that is
    /// holomorphic on the subspace.
    ///     restriction_ideal(ideal(dx - y, dy - x), [x], at: [2])    # ideal(dy - 2)
    fn restriction_ideal(call: &Call) -> Result<Value> {
        call[0].ideal()?;
        let (complex, subspace, ring) = problem(call)?;
        let ideal = call[0].blame(subspace.restriction_ideal(&complex.terms[0]))?;
        Ok(Presentation::of(&ring, ideal).into_ideal())
    }
);

/// A call as the restriction of a complex to a subspace through the origin, with the ring of the
/// other variables.
fn problem(call: &Call) -> Result<(Complex, Subspace, Ring)> {
    let setting = Setting::new(call, Some(&call[0]))?;
    let algebra = setting.ring.algebra();
    let names = call[1].variables_in(call[0].ring()?)?;
    let pairs = try_map(&names, |x| {
        let label = format!("{x} is no coordinate");
        let wrong = || call[1].wrong("coordinates").with_label(label);
        setting.pair(x).ok_or_else(wrong)
    })?;

    let mut complex = match &call[0].value {
        Value::Complex(given) => call[0].blame(given.in_ring(&setting.ring))?,
        _ => Complex {
            terms: vec![setting.module(&call[0])?],
            differentials: Vec::new(),
            shifts: None,
        },
    };

    let [translation, _] = setting.translations(call.option("at"), &names)?;
    complex.map_rows(|row| algebra.evaluate(row.terms(), &translation));

    let derivations = names.iter().filter_map(|x| setting.ring.derivation_of(x));
    let gone: Vec<Name> = names.iter().chain(derivations).cloned().collect();
    let ring = setting.ring.without(&gone);
    Ok((complex, Subspace::new(algebra, &pairs), ring))
}
