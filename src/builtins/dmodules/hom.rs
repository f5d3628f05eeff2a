//! Duality, Hom and Ext, isomorphisms, and contiguity.

use dmod_kernel::functors;
use dmod_kernel::hom::{self, Contiguity, Hom};
use dmod_kernel::homological::{self, Map};

use super::bernstein::numbered;
use super::pfaffian::infinite_rank;
use crate::builtins::arguments::finite_length::pair_of_finite_length;
use crate::builtins::arguments::setting::holonomic_pair;
use crate::builtins::prelude::*;
use crate::value::{ChainComplex, Morphism, Record, limits};

builtins!(
    /// dual(M)
    /// The dual of a holonomic module: Ext^n(M, D), made a left module by the adjoint.
    ///     dual(ideal(x*dx, dy - 1)) == D / ideal(dx*x, dy + 1)    # true
    fn dual(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].holonomic_module()?;
        Ok(Presentation::of(&ring, functors::dual(&rows)).into_module())
    }

    /// hom(M, N)
    /// A basis of the maps between two holonomic modules, or between two of finite rank over the
    /// rational Weyl algebra.
    ///     map(matrix, hom(ideal(dx^2, dy), ideal(dx, dy)))    # [matrix([[1]]), matrix([[x]])]
    ///     map(matrix, hom(ideal(dx + 2/x, dy), ideal(dx, dy)))    # [matrix([[1/x^2]])]
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, 5.1;
    /// Barkatou, Cluzeau, El Bacha and Weil, Computing closed form solutions of integrable
    /// connections.
    fn hom(call: &Call) -> Result<Value> {
        let (ring, source, target) = pair_of_finite_length(&call[0], &call[1])?;
        Ok(morphisms(&ring, Hom::new(&source, &target)?.maps()))
    }

    /// contiguity(I, a)
    /// `{up, down}`: operators with rational coefficients that take the solutions of an ideal of
    /// finite rank to those with a + 1, and to those with a - 1, for the parameter a. Each is
    /// `none` if only zero does that. They are reduced modulo I, and have no factor in the
    /// parameters alone.
    ///     ring E = QQ(a, b, c)[t]<dt>
    ///     contiguity(gauss(E, a, b, c), a).up    # t*dt + a
    ///     contiguity(ideal(dt - a), a)    # {up: none, down: none}
    /// Literature: Takayama, Gröbner basis and the problem of contiguous relations; Barkatou,
    /// On rational solutions of systems of linear differential equations.
    fn contiguity(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].rational_module()?;
        if rows.rank != 1 {
            let help = "cyclic(M).ideal presents a module by an ideal";
            return Err(call[0].wrong("an ideal").with_help(help));
        }
        if ring.is_commutative() {
            return Err(call[0].wrong("an ideal of a Weyl algebra"));
        }
        let parameter = parameter(&call[1], &ring)?;

        let Contiguity { up, down } =
            hom::contiguity(&rows, parameter).ok_or_else(|| infinite_rank(&call[0]))?;
        let value = |operator: Option<_>| operator.map(|p| Element::new(&ring, p)).into();
        Ok(Record::new([("up", value(up)), ("down", value(down))]).into())
    }

    /// ext(i, M, N)
    /// A basis of Ext^i(M, N) for holonomic modules, as maps from `term(resolution(M), i)` to N.
    ///     len(ext(1, ideal(dx, dy), ideal(x, dy)))    # 1
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, section
    /// 6.
    fn ext(call: &Call) -> Result<Value> {
        let degree = call[0].degree()?;
        let (ring, module, target) = holonomic_pair(&call[1], &call[2])?;

        let source = homological::resolution(&module, usize::MAX).term(degree);
        let cocycles = hom::ext_basis(degree, &module, &target)?;
        let map = |rows| Map {
            source: source.clone(),
            target: target.clone(),
            rows,
        };
        Ok(morphisms(&ring, cocycles.into_iter().map(map).collect()))
    }

    /// extension(i, M, N, cocycle)
    /// The Yoneda extension of a cocycle of `ext(i, M, N)`: an exact complex with M in degree 0 and
    /// N in degree i + 1.
    ///     [M, N] = [ideal(dx, dy), ideal(x, dy)]
    ///     is_isomorphic(term(extension(1, M, N, ext(1, M, N)[1]), 1), ideal(x*dx, dy))    # true
    fn extension(call: &Call) -> Result<Value> {
        let degree = call[0].count()?;
        let ring = call.ring_of_modules()?;
        if !(1..=limits::MAX_VARIABLES).contains(&degree) {
            return Err(call[0].wrong(&format!("a degree from 1 to {}", limits::MAX_VARIABLES)));
        }

        // The resolution must be the very one that ext has used.
        let (own_ring, module, _) = holonomic_pair(&call[1], &call[2])?;
        let resolution = homological::resolution(&module, usize::MAX);
        let ring = ring.weyl_algebra()?;
        let resolution = ChainComplex::new(&own_ring, resolution).in_ring(&ring)?;
        let module = call[1].relations_in(&ring)?;
        let target = call[2].module()?.in_ring(&ring)?;

        let mut cocycle = call[3].morphism()?.in_ring(&ring)?;
        let is_into_target = matches!(call[3].value, Value::Map(_))
            .then(|| Presentation::of(&ring, cocycle.target.clone()).same_as(&target));
        if cocycle.source != resolution.term(degree)
            || cocycle.target.rank != target.rows.rank
            || is_into_target.transpose()? == Some(false)
        {
            return Err(call[3]
                .wrong(&format!("a map from term(resolution(M), {degree}) to N"))
                .with_help("ext(i, M, N) gives such maps"));
        }

        cocycle.target = target.rows;
        if !homological::is_zero_map(&resolution.differential(degree + 1).then(&cocycle)) {
            let label = format!("this does not kill the image of degree {}", degree + 1);
            return Err(call[3].wrong("a cocycle").with_label(label));
        }

        let complex = hom::yoneda_extension(&module, &resolution, degree, &cocycle);
        Ok(ChainComplex { ring, complex }.into())
    }

    /// isomorphism(M, N)
    /// An isomorphism between two modules as for `hom`, or `none` if there is none. Both answers
    /// are decisions.
    ///     matrix(isomorphism(ideal(x*dx - 3/2, dy), ideal(x*dx - 1/2, dy)))    # matrix([[x]])
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, 7.2.
    fn isomorphism(call: &Call) -> Result<Value> {
        let (ring, source, target) = pair_of_finite_length(&call[0], &call[1])?;
        let found = hom::isomorphism(&source, &target)?;
        Ok(found.map(|map| Morphism { ring, map }).into())
    }

    /// is_summand(M, N)
    /// Whether M is a direct summand of N, for modules as for `hom`.
    ///     is_summand(ideal(dx, dy), ideal(dx^2, dy))    # true
    ///     is_summand(ideal(dx, dy), ideal(x*dx, dy))    # false
    fn is_summand(call: &Call) -> Result<Value> {
        let (_, source, target) = pair_of_finite_length(&call[0], &call[1])?;
        Ok(Hom::new(&source, &target)?.source_is_summand()?.into())
    }

    /// endomorphism_algebra(M)
    /// `{basis, table}`: the maps `hom(M, M)`, and in `table[i][j]` the coordinates of
    /// `compose(basis[i], basis[j])`.
    ///     endomorphism_algebra(ideal(dx^2 + 1, dy)).table    # [[[1, 0], [0, 1]], [[0, 1], [-1, 0]]]
    fn endomorphism_algebra(call: &Call) -> Result<Value> {
        let (ring, endomorphisms) = endomorphisms(&call[0])?;
        let table = endomorphisms.algebra().table;

        let constant = |c| Value::constant(&ring, c);
        let vector = |vector: Vec<_>| Value::from_iter(vector.into_iter().map(constant));
        let row = |row: Vec<_>| Value::from_iter(row.into_iter().map(vector));
        let basis = morphisms(&ring, endomorphisms.maps());
        let table = table.into_iter().map(row).collect();
        Ok(Record::new([("basis", basis), ("table", table)]).into())
    }

    /// defect_ideal(M)
    /// The radical ideal in QQ[nu1, …, nuk] of the combinations of `hom(M, M)` that are no
    /// isomorphisms.
    ///     defect_ideal(ideal(dx^2 + 1, dy))    # ideal(nu1^2 + nu2^2)
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, 7.8.
    fn defect_ideal(call: &Call) -> Result<Value> {
        let (ring, endomorphisms) = endomorphisms(&call[0])?;
        let algebra = endomorphisms.algebra();
        let ring = call[0].blame(ring.polynomial_ring(numbered("nu", algebra.table.len())))?;
        Ok(Presentation::new(&ring, 1, [algebra.reduced_norm(ring.algebra())]).into_ideal())
    }

    /// wedderburn_degrees(M)
    /// The sizes of the matrix algebras whose product is End(M) modulo its radical, over the
    /// algebraic closure, ascending. They are the multiplicities of the indecomposable summands of
    /// M there.
    ///     wedderburn_degrees(ideal(dx^2*(dx^2 + 1), dy))    # [1, 1, 2]
    fn wedderburn_degrees(call: &Call) -> Result<Value> {
        let (_, endomorphisms) = endomorphisms(&call[0])?;
        let mut sizes: Vec<usize> = Vec::new();
        for block in endomorphisms.algebra().blocks() {
            sizes.extend(vec![block.size; block.copies]);
        }
        sizes.sort_unstable();
        Ok(sizes.into_iter().collect())
    }

    /// decompose(M)
    /// Modules whose direct sum is M, each indecomposable over the field of constants. M is
    /// holonomic, or has finite rank over the rational Weyl algebra. A remark names the summands
    /// that split further over a larger field. If equal summands over a larger field may or may not
    /// exist over the given one, and dmod cannot tell, it is an error.
    ///     map(holonomic_rank, decompose(ideal(dx^2 - 1, dy)))    # [1, 1]
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, 7.12;
    /// Singer, Testing reducibility of linear differential operators.
    fn decompose(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].module_of_finite_length()?;
        let summands = call[0].blame(hom::decompose(&rows))?;

        let mut modules = Vec::new();
        for ((summand, parts), place) in summands.into_iter().zip(1..) {
            if parts > 1 {
                call.interpreter.remark(&format!(
                    "summand {place} splits into {parts} modules, but only over a field extension"
                ));
            }
            modules.push(Presentation::of(&ring, summand).into_module());
        }
        Ok(Value::from_iter(modules))
    }
);

fn morphisms(ring: &Ring, maps: Vec<Map>) -> Value {
    let morphism = |map| Morphism::new(ring, map);
    maps.into_iter().map(morphism).collect()
}

/// The field variable that an argument names. It must be no coordinate.
fn parameter(argument: &Argument, ring: &Ring) -> Result<usize> {
    let name = argument.variable_in(ring)?;
    let place = ring.field_names().iter().position(|other| *other == name);
    place.filter(|_| !ring.is_coordinate(&name)).ok_or_else(|| {
        let kind = if place.is_some() {
            "coordinate"
        } else {
            "derivation"
        };
        let error = argument
            .wrong("a parameter")
            .with_label(format!("{name} is a {kind}"));
        error.with_help("in QQ(a, b)[x]<dx> the parameters are a and b")
    })
}

fn endomorphisms(argument: &Argument) -> Result<(Ring, Hom)> {
    let Presentation { ring, rows } = argument.module_of_finite_length()?;
    Ok((ring, Hom::new(&rows, &rows)?))
}
