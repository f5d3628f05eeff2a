//! b-functions.

use dmod_kernel::bernstein::{self, BFunction, bernstein_sato_roots};
use dmod_kernel::weyl::{Algebra, Operator};
use dmod_kernel::{Scalar, annihilators};

use crate::builtins::algebra::complexes::scaled_v_weight;
use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::Record;

builtins!(
    /// bfunction(f, module:, at:)
    /// The Bernstein–Sato polynomial of f: the monic b of least degree such that b(s)*f^s = P(s)
    /// f^(s + 1) for some operator P(s). It lies in QQ[s], and is 1 for a constant that is not
    /// zero. Parameters are generic. With `module: I` it is that of f^s ⊗ u, for the class u of 1
    /// in D/I, and 0 if there is none. With `at:` it is the local one at that point.
    ///     bfunction(x^2 - y^3)    # (s + 5/6)*(s + 1)*(s + 7/6)
    ///     bfunction(x^2 - y^3, at: [1, 1])    # s + 1
    ///     bfunction(x, module: ideal(x*dx - 1/2, dy))    # s + 3/2
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology
    /// groups of D-modules.
    fn bfunction(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, call.option("module"))?;
        let algebra = setting.ring.algebra();
        let f = setting.polynomial(&call[0])?;
        if f.is_zero() || (call.option("module").is_none() && call.option("at").is_none()) {
            let roots = call[0].blame(bernstein_sato_roots(algebra, &f))?;
            return setting.bfunction(bernstein::with_roots(&roots));
        }

        let module = setting.module_or_polynomials(call.option("module"))?;
        let kind = BFunction::OfSection(&module, &f);
        setting.bfunction(match call.option("at") {
            Some(at) => kind.local(&setting.point(at, &setting.ring.coordinates())?),
            None => global_or_zero(kind, algebra),
        })
    }

    /// weight_bfunction(M, w, shifts:, at:)
    /// The b-function for the weight (-w, w): the monic generator of the polynomials in
    /// s = Σ w_i*x_i*dx_i that kill the graded piece of weight 0. It is 0 if M is not
    /// specializable. `shifts:` gives the weights of the generators. With `at:`, a point at which
    /// the coordinates with w_i ≠ 0 vanish, it is the local one.
    ///     weight_bfunction(ideal(x^2, y^2), [1, 1])    # (s + 2)*(s + 3)*(s + 4)
    ///     weight_bfunction(ideal(dy), [1, 0])    # 0
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology
    /// groups, section 4.
    fn weight_bfunction(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, Some(&call[0]))?;
        let algebra = setting.ring.algebra();
        let module = setting.module(&call[0])?;
        let (weight, scale) =
            scaled_v_weight(&call[1], call.option("shifts"), &setting.ring, module.rank)?;
        let kind = BFunction::OfWeight(&module, &weight);

        let b = match call.option("at") {
            None => global_or_zero(kind, algebra),
            Some(at) => {
                let point = setting.point(at, &setting.ring.coordinates())?;
                let is_off = |((x, _), value): ((usize, usize), &Scalar)| {
                    weight.of_variable(x) != 0 && !value.is_zero()
                };
                if algebra.weyl_pairs().into_iter().zip(&point).any(is_off) {
                    let help = "each coordinate that has a weight is 0 there";
                    return Err(at.wrong("a point of the subspace").with_help(help));
                }
                kind.local(&point)
            }
        };

        // The weights were scaled to integers, and so was s.
        let line = algebra.polynomial_ring(1);
        let scaled_s = line.scale(&scale.into(), &line.variable(0));
        setting.bfunction(line.monic(&line.evaluate(b.terms(), &[scaled_s])))
    }

    /// bfunction_strata(f, module:)
    /// `[{b, variety, except}, …]`: each local b-function of f that occurs, by ascending degree. It
    /// is b at the zeros of the ideal `variety` that are no zeros of `except`. `module:` is as for
    /// `bfunction`.
    ///     bfunction_strata(x*y)[3]    # {b: (s + 1)^2, variety: ideal(y, x), except: ideal(1)}
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology
    /// groups, 6.17.
    fn bfunction_strata(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, call.option("module"))?;
        let f = setting.nonzero_polynomial(&call[0])?;
        let module = setting.module_or_polynomials(call.option("module"))?;

        let Some(strata) = BFunction::OfSection(&module, &f).strata() else {
            let error = call[0].error("f has no b-function on this module");
            return Err(error.with_help("it has one on every holonomic module"));
        };

        let space = setting.ring.polynomial_ring(setting.ring.coordinates())?;
        let records = strata.into_iter().map(|stratum| {
            let [variety, except] = [stratum.variety, stratum.except]
                .map(|ideal| Presentation::of(&space, ideal).into_ideal());
            Ok(Record::new([
                ("b", setting.bfunction(stratum.b)?),
                ("variety", variety),
                ("except", except),
            ]))
        });
        records.collect()
    }

    /// bernstein_operator(f)
    /// An operator P in D[s] with P f^(s + 1) = b(s) f^s, where b is the Bernstein–Sato polynomial.
    ///     bernstein_operator(x^2 + y^2)    # 1/4*dx^2 + 1/4*dy^2
    fn bernstein_operator(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let (ring, s) = call[0].blame(setting.with_central(&["s".into()]))?;
        let f = setting.element(setting.polynomial(&call[0])?);
        let operator = bernstein::bernstein_operator(ring.algebra(), &f.in_ring(&ring)?, s[0]);
        Ok(Element::new(&ring, call[0].blame(operator)?).into())
    }

    /// bernstein_sato_ideal(fs)
    /// The ideal of all b in QQ[s1, …, sk] for which b*f1^s1*…*fk^sk lies in D[s1, …, sk]
    /// f1^(s1 + 1)*…*fk^(sk + 1). The fs may be rational functions.
    ///     bernstein_sato_ideal([x, y])    # ideal(s1*s2 + s1 + s2 + 1)
    ///     ring S = QQ[s1, s2]
    ///     bernstein_sato_ideal([x^2, y/x]) == ideal((s2 + 1)*(2*s1 - s2 + 1))    # true
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3.
    fn bernstein_sato_ideal(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let functions = call[0].each(|f| setting.nonzero_fraction(f))?;
        let ring = call[0].blame(setting.ring.polynomial_ring(numbered("s", functions.len())))?;
        let ideal = annihilators::bernstein_sato_ideal(setting.ring.algebra(), &functions);
        Ok(Presentation::of(&ring, ideal).into_ideal())
    }
);

fn global_or_zero(kind: BFunction, algebra: &Algebra) -> Operator {
    match kind.global() {
        Some(b) => b.expand(algebra),
        None => Operator::zero(),
    }
}

/// s1, …, sk.
pub fn numbered(stem: &str, count: usize) -> Vec<Name> {
    (1..=count).map(|k| format!("{stem}{k}").into()).collect()
}
