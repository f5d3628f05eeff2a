//! Presentations of modules.

use dmod_kernel::holonomic::closure::cyclic_vector;
use dmod_kernel::weyl::Submodule;
use dmod_kernel::{groebner, homological};

use crate::builtins::prelude::*;
use crate::value::{Matrix, Record, compare};

builtins!(
    /// relations(M)
    /// The matrix whose rows are the relations of a module.
    ///     relations(D^2 / [[dx, x], [0, dy]])    # matrix([[dx, x], [0, dy]])
    fn relations(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].module()?;
        Ok(Matrix::from_operators(ring, rows.rank, &rows.generators).into())
    }

    /// generator_count(M)
    /// The number of generators in the presentation of a module.
    ///     generator_count(D^2 / [[dx, x]])    # 2
    fn generator_count(call: &Call) -> Result<Value> {
        Ok(call[0].module()?.rows.rank.into())
    }

    /// is_zero(M)
    /// Whether a module, a map, a matrix or an element is zero. An ideal I stands for D/I.
    ///     is_zero(D / ideal(x, dx))    # true
    fn is_zero(call: &Call) -> Result<Value> {
        let all_zero = |entries: &mut dyn Iterator<Item = &Value>| {
            let verdicts = try_map(entries, |entry| compare::equal(entry, &0_usize.into()));
            let has_other = call[0].blame(verdicts)?.contains(&false);
            Ok((!has_other).into())
        };
        match &call[0].value {
            Value::Map(map) => Ok(map.is_zero().into()),
            Value::Matrix(matrix) => all_zero(&mut matrix.rows.iter().flatten()),
            value if value.is_scalar() => all_zero(&mut [value].into_iter()),
            _ => {
                let rows = &call[0].module()?.rows;
                Ok(groebner::is_everything(rows).into())
            }
        }
    }

    /// prune(M)
    /// An isomorphic module in which no generator is a combination of the others.
    ///     prune(D^2 / [[dx, -1], [0, dx]])    # QQ[x, y]<dx, dy> / ideal(dx^2)
    fn prune(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].module()?;
        Ok(Presentation::of(ring, homological::prune(rows)).into_module())
    }

    /// direct_sum(M, more...)
    /// The direct sum of modules, on all their generators in turn. A list stands for its items.
    ///     direct_sum(ideal(dx), ideal(x))    # QQ[x, y]<dx, dy>^2 / [[dx, 0], [0, x]]
    fn direct_sum(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let mut sum = Submodule::free(ring.algebra(), 0);
        for summand in call.spread() {
            sum = sum.direct_sum(&summand.relations_in(&ring)?);
        }
        Ok(Presentation::of(&ring, sum).into_module())
    }

    /// syzygies(A)
    /// A matrix whose rows generate all rows v with v*A = 0. A list of elements, or an ideal,
    /// counts as one column.
    ///     syzygies([dx, dy])    # matrix([[-dy, dx]])
    fn syzygies(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let rows = match &call[0].value {
            Value::Ideal(given) | Value::Module(given) => given.rows.clone(),
            Value::List(items) if items.iter().all(Value::is_scalar) => call[0].column_in(&ring)?,
            _ => call[0].blame(call[0].matrix()?.in_ring(&ring))?,
        };
        let syzygies = groebner::syzygies(&rows);
        Ok(Matrix::from_operators(&ring, syzygies.rank, &syzygies.generators).into())
    }

    /// element_annihilator(M, v)
    /// The ideal of all P with P*v = 0 in M. v is a row, or an element if M has one generator.
    ///     element_annihilator(ideal(dx, dy), x)    # ideal(dy, dx^2, x*dx - 1)
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology
    /// groups, 5.5.
    fn element_annihilator(call: &Call) -> Result<Value> {
        let ring = call.ring_of_modules()?;
        let module = call[0].relations_in(&ring)?;
        let row = call[1].row(&ring, module.rank)?;
        let annihilator = groebner::annihilator_of_row(&module, &row);
        Ok(Presentation::of(&ring, annihilator).into_ideal())
    }

    /// cyclic(M)
    /// `{generator, ideal}`: one row that generates a module, and its annihilator. The module is
    /// holonomic, or has finite rank over the rational Weyl algebra.
    ///     cyclic(direct_sum(ideal(dx, dy), ideal(dx - 1, dy)))    # {generator: [1, 1], ideal: ideal(dy, dx^2 - dx)}
    ///     cyclic(rational_ideal(direct_sum(ideal(dx, dy), ideal(dx, dy)))).generator    # [1, x]
    /// Literature: Stafford, Module structure of Weyl algebras; Churchill and Kovacic, Cyclic
    /// vectors.
    fn cyclic(call: &Call) -> Result<Value> {
        let module = call[0].module_of_finite_length()?;
        let (generator, ideal) = call[0].blame(if module.rows.algebra.is_rational() {
            cyclic_vector(&module.rows)
        } else {
            homological::cyclic_presentation(&module.rows)
        })?;

        let generator = module.row_value(&generator, false);
        let ideal = Presentation::of(&module.ring, ideal).into_ideal();
        Ok(Record::new([("generator", generator), ("ideal", ideal)]).into())
    }

    /// vector_dimension(M)
    /// The dimension of a module over the coefficient field of its ring. It can be `infinity`.
    ///     ring R = QQ[u, v]
    ///     vector_dimension(ideal(u^2, v^3))    # 6
    fn vector_dimension(call: &Call) -> Result<Value> {
        let count = groebner::vector_dimension(&call[0].module()?.rows);
        Ok(count.map_or(Value::Infinity, Value::from))
    }
);
