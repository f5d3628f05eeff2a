//! De Rham cohomology, Ext into formal power series, and logarithmic vector fields.

use dmod_kernel::commutative::logarithmic_derivations;
use dmod_kernel::functors::{Complement, Subspace, de_rham_classes, de_rham_dimensions};
use dmod_kernel::hom;
use dmod_kernel::weyl::{Operator, Submodule};

use crate::builtins::algebra::complexes::v_weight;
use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::{ChainComplex, Record};

builtins!(
    /// de_rham(f)
    /// The dimensions of the de Rham cohomology H^0, …, H^n of the complement of f = 0, in the n
    /// coordinates of the ring of f. In place of f there may be a holonomic module.
    ///     de_rham(x*y*(x - y))    # [1, 3, 2]
    ///     de_rham(ideal(dx - x^3, dy))    # [0, 3, 0]
    /// Literature: Oaku and Takayama, An algorithm for de Rham cohomology groups of the complement
    /// of an affine variety.
    fn de_rham(call: &Call) -> Result<Value> {
        let module = match call[0].module() {
            Ok(_) => call[0].holonomic_module()?.rows,
            Err(_) => complement(call)?.1.module,
        };
        Ok(de_rham_dimensions(&module)?.into_iter().collect())
    }

    /// de_rham_basis(f, k)
    /// Closed k-forms whose classes are a basis of H^k of the complement of f = 0. A form is the
    /// list of its coefficients, in the lexicographic order of the index sets: [p, q] is
    /// p dx + q dy. For a holonomic module in place of f the coefficients are its elements:
    /// operators, or rows of them.
    ///     de_rham_basis(x*y, 2)    # [[1/(x*y)]]
    fn de_rham_basis(call: &Call) -> Result<Value> {
        let degree = call[1].degree()?;
        if call[0].module().is_ok() {
            let module = call[0].holonomic_module()?;
            let classes = de_rham_classes(&module.rows, degree)?;
            return Ok(classes.iter().map(|form| module.members(form)).collect());
        }

        let (setting, complement) = complement(call)?;
        let f = call[0].element()?;
        let functions = f.ring().inverting(&setting.ring.coordinates());
        let form = |(numerators, denominator): (Vec<Operator>, Operator)| {
            let inverse = setting.element(denominator).inverse()?;
            let coefficients = try_map(numerators, |p| {
                let quotient = setting.element(p).multiply(&inverse)?;
                Ok(Element::new(&functions, quotient.in_ring(&functions)?))
            })?;
            Ok(Value::from_iter(coefficients))
        };
        complement.forms(degree)?.into_iter().map(form).collect()
    }

    /// formal_ext_dimensions(M, at:)
    /// The dimensions of Ext^0, …, Ext^n of a holonomic module into the formal power series at the
    /// origin, or `at:`.
    ///     formal_ext_dimensions(ideal(x*dx - 3, dy))    # [1, 1, 0]
    fn formal_ext_dimensions(call: &Call) -> Result<Value> {
        let (_, module, _) = centred(call, &call[0])?;
        let dimensions = Subspace::origin(&module.algebra).tor_dimensions(&module)?;
        Ok(Value::from_iter(dimensions))
    }

    /// formal_ext(k, M, order: 5, weights:, at:)
    /// `{resolution, basis}`: a basis of Ext^k of a holonomic module into the formal power series
    /// at the origin, or `at:`. Each member is a list of series, one for each generator of the
    /// resolution in degree k. The series are cut off after the weight `order:`, or later if a
    /// member starts later. `weights:` are positive integers for the coordinates, 1 unless given.
    /// The series need not converge.
    ///     formal_ext(0, ideal(dx - 1, dy), order: 2).basis    # [[1/2*x^2 + x + 1]]
    /// Literature: Takayama, An algorithm of constructing cohomological series solutions of
    /// holonomic systems.
    fn formal_ext(call: &Call) -> Result<Value> {
        let (ring, module, back) = centred(call, &call[1])?;
        let algebra = ring.algebra();
        let degree = call[0].degree()?;
        let weight = match call.option("weights") {
            None => Subspace::origin(algebra).weight,
            Some(given) => {
                let numbers = given.each(Argument::number)?;
                if numbers.iter().any(|w| w.is_negative() || w.is_zero()) {
                    return Err(given.wrong("positive weights"));
                }
                v_weight(given, None, &ring, module.rank)?
            }
        };
        let order = call.option("order").map_or(Ok(5), Argument::count)?;

        let (mut complex, basis) = hom::formal_ext(&module, &weight, degree, order as i64)?;

        let move_back = |row: &Operator| algebra.evaluate(row.terms(), &back);
        complex.map_rows(move_back);
        let free = Presentation::of(&ring, complex.term(degree));
        let member = |row| free.row_value(&move_back(row), false);
        let basis = basis.iter().map(member).collect();
        let resolution = ChainComplex::new(&ring, complex).into();
        Ok(Record::new([("resolution", resolution), ("basis", basis)]).into())
    }

    /// log_derivations(f)
    /// Generators of the module of vector fields δ for which f divides δ(f), as operators. In two
    /// variables they are a free basis. The polynomial f must be reduced.
    ///     log_derivations(x^2 - y^3)    # [x*dx + 2/3*y*dy, y^2*dx + 2/3*x*dy]
    /// Literature: Castro-Jiménez and Takayama, The computation of the logarithmic cohomology for
    /// plane curves.
    fn log_derivations(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let algebra = setting.ring.algebra();
        let f = setting.nonzero_polynomial(&call[0])?;
        if let Some((factor, _)) = algebra.factor(&f).into_iter().find(|(_, power)| *power > 1) {
            let factor = text::brief(&setting.element(factor).into());
            let message = format!("f must be reduced, and it has the repeated factor {factor}");
            let help = "squarefree(f) has the same zeros";
            return Err(call[0].error(message).with_help(help));
        }

        let fields = logarithmic_derivations(algebra, &f).into_iter();
        Ok(fields.map(|field| setting.element(field)).collect())
    }
);

fn complement(call: &Call) -> Result<(Setting, Complement)> {
    if call[0].polynomial().is_err() {
        return Err(call[0].wrong("a polynomial or a holonomic module"));
    }
    let setting = Setting::new(call, None)?;
    let f = setting.nonzero_polynomial(&call[0])?;
    let complement = Complement::new(setting.ring.algebra(), &f);
    Ok((setting, complement))
}

/// A holonomic module with the point `at:` moved to the origin, and the way back.
fn centred(call: &Call, module: &Argument) -> Result<(Ring, Submodule, Vec<Operator>)> {
    module.holonomic_module()?;
    let setting = Setting::new(call, Some(module))?;
    let [there, back] = setting.translations(call.option("at"), &setting.ring.coordinates())?;
    let module = setting.module(module)?;
    let moved = module.substituted(setting.ring.algebra(), &there);
    Ok((setting.ring, moved, back))
}
