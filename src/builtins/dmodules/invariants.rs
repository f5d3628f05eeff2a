//! The characteristic ideal, the dimension and the rank.

use dmod_kernel::{connection, groebner};

use crate::builtins::algebra::ideals::Graded;
use crate::builtins::prelude::*;

builtins!(
    /// characteristic_ideal(M)
    /// The ideal of the characteristic variety, in the coordinates and their symbols `xi_x`. For an
    /// ideal it is the initial ideal for the weight 0 on the coordinates and 1 on the derivations.
    ///     characteristic_ideal(ideal(x*dx - 1, dy))    # ideal(xi_y, x*xi_x)
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 1.
    fn characteristic_ideal(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].d_module()?;
        let graded = Graded::new(&ring, &ring.algebra().order_weight())?;
        let symbols = connection::characteristic_ideal(&rows).generators;
        Ok(graded.presentation(1, &symbols).into_ideal())
    }

    /// dimension(M)
    /// The dimension of the characteristic variety of a module, or of D/I for an ideal I; -1 for
    /// the zero module. In a commutative ring it is the Krull dimension of the quotient.
    ///     dimension(ideal(dx))    # 3
    fn dimension(call: &Call) -> Result<Value> {
        let rows = &call[0].module()?.rows;
        Ok(groebner::dimension(rows).into())
    }

    /// holonomic_rank(M)
    /// The dimension of the module over the rational functions, which is the number of independent
    /// holomorphic solutions near a generic point. It can be `infinity`.
    ///     holonomic_rank(ideal(x*dx^2, x*dy^3))    # 6
    ///     holonomic_rank(ideal(dx))    # infinity
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 1.
    fn holonomic_rank(call: &Call) -> Result<Value> {
        let rows = call[0].d_module()?.rows;
        Ok(connection::holonomic_rank(&rows).map_or(Value::Infinity, Value::from))
    }

    /// characteristic_cycle(M)
    /// `[[prime, multiplicity], …]`: the components of the characteristic variety over the
    /// coefficient field, each with the length of the graded module along it.
    ///     characteristic_cycle(ideal(x^2*dx - 1, dy))    # [[ideal(xi_y, x), 2], [ideal(xi_y, xi_x), 1]]
    fn characteristic_cycle(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].weyl_module()?;
        let graded = Graded::new(&ring, &ring.algebra().order_weight())?;

        let mut components = Vec::new();
        for (prime, multiplicity) in rows.characteristic_cycle() {
            let prime = graded.presentation(1, &prime.generators).into_ideal();
            components.push(Value::from_iter([prime, multiplicity.into()]));
        }
        Ok(Value::from_iter(components))
    }
);
