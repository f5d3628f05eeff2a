//! Complexes and resolutions.

use dmod_kernel::groebner;
use dmod_kernel::homological::{self, Complex};
use dmod_kernel::weyl::Weight;

use super::ideals::whole_weights;
use crate::builtins::numerics::balls::complex_number;
use crate::builtins::prelude::*;
use crate::value::{ChainComplex, Morphism};

builtins!(
    /// complex(maps, im?)
    /// The complex whose k-th map goes from degree k to degree k - 1. A matrix stands for a map of
    /// free modules. It is refused if two maps do not compose to zero. With two arguments, it is
    /// the complex number re + im*sqrt(-1).
    ///     complex(1, 2)*complex(1, -2)    # 5
    ///     ranks(complex([matrix([[dx], [dy]]), matrix([[dy, -dx]])]))    # [1, 2, 1]
    fn complex(call: &Call) -> Result<Value> {
        match call.get(1) {
            Some(im) => complex_number(&call[0], im),
            None => chain_complex(call),
        }
    }

    /// resolution(M, weights:, shifts:, length:)
    /// A free resolution F0 <- F1 <- …, where F0 has the generators of M. With `weights: w`, one
    /// integer for each coordinate, it is adapted to the filtration by (-w, w), in which the
    /// generators have the weights `shifts:`. `length:` cuts it off after that degree.
    ///     ranks(resolution(ideal(dx, dy)))    # [1, 2, 1]
    ///     shifts(resolution(ideal(dx, y), weights: [1, 2]))    # [[0], [-2, 1], [-1]]
    /// Literature: Oaku and Takayama, Minimal free resolutions of homogenized D-modules.
    fn resolution(call: &Call) -> Result<Value> {
        let length = match call.option("length") {
            Some(length) => length.count()?,
            None => usize::MAX,
        };
        let Some(weights) = call.option("weights") else {
            if let Some(shifts) = call.option("shifts") {
                return Err(shifts.wrong("weights: beside shifts:"));
            }
            let Presentation { ring, rows } = call[0].module()?;
            let complex = homological::resolution(rows, length);
            return Ok(ChainComplex::new(ring, complex).into());
        };

        let Presentation { ring, rows } = call[0].weyl_module()?;
        let weight = v_weight(weights, call.option("shifts"), &ring, rows.rank)?;
        let complex = homological::adapted_resolution(&rows, &weight, length);
        Ok(ChainComplex { ring, complex }.into())
    }

    /// ranks(C)
    /// The number of generators of each term of a complex, from degree 0.
    ///     ranks(resolution(ideal(dx, dy), length: 1))    # [1, 2]
    fn ranks(call: &Call) -> Result<Value> {
        let terms = &call[0].complex()?.complex.terms;
        Ok(terms.iter().map(|term| term.rank).collect())
    }

    /// shifts(C)
    /// For each term of an adapted resolution, the weights of its generators.
    ///     shifts(resolution(ideal(dx), weights: [1, 1], shifts: [5]))    # [[5], [6]]
    fn shifts(call: &Call) -> Result<Value> {
        let Some(shifts) = &call[0].complex()?.complex.shifts else {
            let help = "resolution(M, weights: w) has one";
            return Err(call[0].wrong("a complex with a filtration").with_help(help));
        };
        Ok(shifts.iter().cloned().map(Value::from_iter).collect())
    }

    /// differential(C, i)
    /// The map of a complex from degree i to degree i - 1.
    ///     matrix(differential(resolution(ideal(dx)), 1))    # matrix([[dx]])
    fn differential(call: &Call) -> Result<Value> {
        Ok(call[0].complex()?.differential(call[1].degree()?).into())
    }

    /// term(C, i)
    /// The module of a complex in degree i. It is zero past the ends.
    ///     term(resolution(ideal(dx, dy)), 1)    # QQ[x, y]<dx, dy>^2
    fn term(call: &Call) -> Result<Value> {
        let ChainComplex { ring, complex } = call[0].complex()?;
        Ok(Presentation::of(ring, complex.term(call[1].degree()?)).into_module())
    }

    /// homology(C, i)
    /// The kernel of the map from degree i, modulo the image of the map into it.
    ///     is_zero(homology(resolution(ideal(dx, dy)), 1))    # true
    fn homology(call: &Call) -> Result<Value> {
        let ChainComplex { ring, complex } = call[0].complex()?;
        let degree = call[1].degree()?;
        Ok(Presentation::of(ring, homological::homology(complex, degree)).into_module())
    }

    /// lift_map(φ)
    /// A chain map over φ, from `resolution(source(φ))` to `resolution(target(φ))`: its maps, from
    /// degree 0.
    ///     map(matrix, lift_map(morphism(ideal(dx^2), ideal(dx), [[1]])))    # [matrix([[1]]), matrix([[dx]])]
    fn lift_map(call: &Call) -> Result<Value> {
        let Morphism { ring, map } = call[0].morphism()?;
        let lifts = homological::lift_to_resolutions(&map).into_iter();
        Ok(lifts.map(|map| Morphism::new(&ring, map)).collect())
    }
);

fn chain_complex(call: &Call) -> Result<Value> {
    let ring = call.common_ring()?;
    let maps = call[0].each(|item| item.morphism()?.in_ring(&ring))?;
    let Some(first) = maps.first() else {
        return Err(call[0].wrong("at least one map"));
    };
    let help = "the k-th map goes from degree k to degree k - 1, so the list starts at the low end";

    for (pair, degree) in maps.windows(2).zip(1..) {
        if !groebner::are_equal(&pair[0].source, &pair[1].target) {
            let message = format!(
                "this is no complex: the maps into and out of degree {degree} \
                 have different modules there"
            );
            return Err(call[0].error(message).with_help(help));
        }
    }

    let mut terms = vec![first.target.clone()];
    terms.extend(maps.iter().map(|map| map.source.clone()));
    let complex = Complex {
        terms,
        differentials: maps.into_iter().map(|map| map.rows).collect(),
        shifts: None,
    };

    if let Some(degree) = homological::broken_degree(&complex) {
        let message = format!(
            "this is no complex: from degree {degree} to degree {} the maps do not compose to zero",
            degree - 2
        );
        return Err(call[0].error(message));
    }
    Ok(ChainComplex { ring, complex }.into())
}

/// The weight (-w, w) on a free module over a Weyl algebra, from integers.
pub fn v_weight(
    w: &Argument,
    shifts: Option<&Argument>,
    ring: &Ring,
    rank: usize,
) -> Result<Weight> {
    w.each(Argument::integer)?;
    if let Some(shifts) = shifts {
        shifts.each(Argument::integer)?;
    }
    Ok(scaled_v_weight(w, shifts, ring, rank)?.0)
}

/// The same from rationals, with the factor that has made them integers.
pub fn scaled_v_weight(
    w: &Argument,
    shifts: Option<&Argument>,
    ring: &Ring,
    rank: usize,
) -> Result<(Weight, Rational)> {
    let mut numbers = w.each(Argument::number)?;
    let coordinates = ring.coordinates();
    if numbers.len() != coordinates.len() {
        let wanted = text::count(coordinates.len(), "weight");
        let help = format!("one for each of [{}]", coordinates.join(", "));
        return Err(w.wrong(&wanted).with_help(help));
    }

    if let Some(shifts) = shifts {
        if shifts.list()?.len() != rank {
            let help = "one for each generator of the module";
            return Err(shifts.wrong(&text::count(rank, "shift")).with_help(help));
        }
        numbers.extend(shifts.each(Argument::number)?);
    }

    let (mut weights, scale) = whole_weights(w, &numbers)?;
    let shifts = weights.split_off(coordinates.len());
    Ok((ring.algebra().v_weight(&weights).with_shifts(shifts), scale))
}
