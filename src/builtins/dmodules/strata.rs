//! Case splits: the answers for all values of the parameters.

use dmod_kernel::strata::{self, Stratum};
use dmod_kernel::weyl::Place;

use crate::builtins::algebra::ideals::{term_order, weight};
use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::{Record, Role};

builtins!(
    /// groebner_strata(I, order: "degrevlex", weights:)
    /// `[{basis, variety, except}, …]`: a Gröbner basis of an ideal, or of a module's relations,
    /// for all complex values of the parameters. At each zero of the ideal `variety` that is no
    /// zero of `except`, `basis` is what `groebner` gives, up to factors that are not zero. The
    /// strata do not overlap, and the generic one is first. The options are those of `groebner`.
    ///     ring E = QQ(a)[x]<dx>
    ///     strata = groebner_strata(ideal(x*dx - a, x^2))
    ///     strata[1]    # {basis: [1], variety: ideal(0), except: ideal(a^2 + 3*a + 2)}
    ///     strata[2]    # {basis: [x], variety: ideal(a + 1), except: ideal(1)}
    /// Literature: Kapur, Sun and Wang, A new algorithm for computing comprehensive Gröbner
    /// systems.
    fn groebner_strata(call: &Call) -> Result<Value> {
        let module = call[0].module()?;
        let (ring, rows) = (&module.ring, &module.rows);
        let mut order = term_order(call.option("order"), ring.algebra().variable_count)?;
        if let Some(weights) = call.option("weights") {
            order = order.after(weight(weights, ring)?);
        }

        let (names, places) = parameters(ring);
        let strata = call[0].blame(strata::groebner_strata(rows, &places, &order))?;
        records(names, strata, "basis", |basis| {
            let values = basis
                .iter()
                .map(|row| module.row_value(row, rows.rank == 1));
            Ok(values.collect())
        })
    }

    /// rank_strata(M)
    /// `[{rank, variety, except}, …]`: the holonomic rank for all complex values of the parameters.
    /// It is `rank`, which can be `infinity`, at the zeros of the ideal `variety` that are no zeros
    /// of `except`. The strata do not overlap, and the generic one is first.
    ///     ring E = QQ(a, b)[x1..x4]<d1..d4>
    ///     strata = rank_strata(gkz(E, [[1, 1, 1, 1], [0, 1, 3, 4]], [a, b]))
    ///     strata[1]    # {rank: 4, variety: ideal(0), except: ideal(b - 2, a - 1)}
    ///     strata[2]    # {rank: 5, variety: ideal(b - 2, a - 1), except: ideal(1)}
    /// Literature: Sturmfels and Takayama, Gröbner bases and hypergeometric functions.
    fn rank_strata(call: &Call) -> Result<Value> {
        let module = call[0].d_module()?;
        let (names, places) = parameters(&module.ring);
        let strata = call[0].blame(strata::rank_strata(&module.rows, &places))?;
        records(names, strata, "rank", |rank| {
            Ok(rank.map_or(Value::Infinity, Value::from))
        })
    }

    /// bfunction_family(f, at:)
    /// `[{b, variety, except}, …]`: the Bernstein–Sato polynomial of f for all complex values of
    /// its parameters; with `at:`, the local one at that point. It is b at the zeros of the ideal
    /// `variety` that are no zeros of `except`: 1 where f is a constant, but 0 where f is zero. The
    /// strata do not overlap, and the generic one is first.
    ///     ring R = QQ(a)[x, y]
    ///     strata = bfunction_family(y^2 - x^3 - a*x^2)
    ///     strata[1]    # {b: (s + 1)^2, variety: ideal(0), except: ideal(a)}
    ///     strata[2]    # {b: (s + 5/6)*(s + 1)*(s + 7/6), variety: ideal(a), except: ideal(1)}
    /// Literature: Nabeshima and Tajima, Comprehensive Gröbner systems approach to b-functions of
    /// μ-constant deformations.
    fn bfunction_family(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let (ring, at) = (&setting.ring, call.option("at"));
        let f = setting.polynomial(&call[0])?;
        if let Some(at) = at {
            let point = setting.point(at, &ring.coordinates())?;
            let count = ring.algebra().field_variable_count;
            if point
                .iter()
                .any(|c| !c.to_function(count).denominator().is_constant())
            {
                return Err(at.wrong("a point with no parameter in a denominator"));
            }
        }
        let [to_origin, _] = setting.translations(at, &ring.coordinates())?;
        let f = ring.algebra().evaluate(f.terms(), &to_origin);

        let strata = call[0].blame(strata::bfunction_family(ring.algebra(), &f, at.is_some()))?;
        let line = Ring::rationals().polynomial_ring(["s".into()])?;
        records(parameters(ring).0, strata, "b", |b| {
            Ok(Element::new(&line, b).factored().into())
        })
    }
);

/// The names in round brackets that have no derivation, and their numbers as field variables.
fn parameters(ring: &Ring) -> (Vec<Name>, Vec<usize>) {
    let parameter = |name: Name| match (ring.role(&name)?, ring.place(&name)?) {
        (Role::Field, Place::Field(place)) => Some((name, place)),
        _ => None,
    };
    ring.parameters().into_iter().filter_map(parameter).unzip()
}

/// `[{field, variety, except}, …]`, with ideals of the polynomial ring of the parameters.
fn records<T>(
    parameters: Vec<Name>,
    strata: Vec<Stratum<T>>,
    field: &str,
    value: impl Fn(T) -> Result<Value>,
) -> Result<Value> {
    let space = Ring::rationals().polynomial_ring(parameters)?;
    let ideal = |rows| Presentation::of(&space, rows).into_ideal();
    let record = |stratum: Stratum<T>| {
        Ok(Record::new([
            (field, value(stratum.value)?),
            ("variety", ideal(stratum.variety)),
            ("except", ideal(stratum.except)),
        ]))
    };
    strata.into_iter().map(record).collect()
}
