//! Maps of modules.

use dmod_kernel::groebner;
use dmod_kernel::homological::{self, Map};

use crate::builtins::prelude::*;
use crate::value::Morphism;

builtins!(
    /// morphism(M, N, A)
    /// The map from M to N that takes a row v to v*A. It is refused if it is not well defined. Maps
    /// can be added and scaled, `==` compares them as maps, and `apply(φ, v)` gives an image.
    ///     phi = morphism(ideal(x), ideal(x*dx), [[dx]])
    ///     apply(phi, dx)    # dx^2
    fn morphism(call: &Call) -> Result<Value> {
        let ring = call.ring_of_modules()?;
        let source = call[0].relations_in(&ring)?;
        let target = call[1].relations_in(&ring)?;

        let matrix = call[2].matrix()?;
        if matrix.rows.len() != source.rank
            || (source.rank > 0 && matrix.column_count != target.rank)
        {
            return Err(call[2]
                .wrong(&format!("a {} by {} matrix", source.rank, target.rank))
                .with_label(format!("this is {}", matrix.shape()))
                .with_help("row i is the image of generator i of the source"));
        }

        let rows = call[2].blame(matrix.in_ring(&ring))?.generators;
        let map = Map {
            source,
            target,
            rows,
        };
        Ok(call[2].blame(Morphism::checked(&ring, map))?.into())
    }

    /// source(φ)
    /// The module on which a map is defined.
    ///     source(morphism(ideal(x), ideal(x*dx), [[dx]]))    # QQ[x, y]<dx, dy> / ideal(x)
    fn source(call: &Call) -> Result<Value> {
        Ok(call[0].morphism()?.source().into_module())
    }

    /// target(φ)
    /// The module into which a map goes.
    ///     target(morphism(ideal(x), ideal(x*dx), [[dx]]))    # QQ[x, y]<dx, dy> / ideal(x*dx)
    fn target(call: &Call) -> Result<Value> {
        Ok(call[0].morphism()?.target().into_module())
    }

    /// compose(φ, ψ)
    /// The map that applies φ, and then ψ.
    ///     into = morphism(ideal(x), ideal(x*dx), [[dx]])
    ///     is_zero(compose(into, morphism(ideal(x*dx), ideal(dx), [[1]])))    # true
    fn compose(call: &Call) -> Result<Value> {
        let (first, second) = (call[0].morphism()?, call[1].morphism()?);
        let ring = call.common_ring()?;

        if !first.target().same_as(&second.source())? {
            let start = text::brief(&second.source().into_module());
            return Err(call[1]
                .wrong("a second map that starts where the first ends")
                .with_label(format!("this starts at {start}"))
                .with_help("compose(φ, ψ) applies φ first"));
        }

        let map = first.in_ring(&ring)?.then(&second.in_ring(&ring)?);
        Ok(Morphism { ring, map }.into())
    }

    /// kernel_inclusion(φ)
    /// The injective map from `kernel(φ)` to the source of φ.
    ///     matrix(kernel_inclusion(morphism(ideal(x*dx), ideal(dx), [[1]])))    # matrix([[dx]])
    fn kernel_inclusion(call: &Call) -> Result<Value> {
        let Morphism { ring, map } = call[0].morphism()?;
        Ok(Morphism::new(&ring, homological::kernel_inclusion(&map)).into())
    }

    /// image(φ)
    /// The image of a map, as a module. A matrix stands for a map of free modules.
    ///     image(morphism(D^1, ideal(x*dx), [[dx]]))    # QQ[x, y]<dx, dy> / ideal(x)
    fn image(call: &Call) -> Result<Value> {
        let Morphism { ring, map } = &call[0].morphism()?;
        Ok(Presentation::of(ring, homological::image(map)).into_module())
    }

    /// cokernel(φ)
    /// The target of a map modulo its image, on the generators of the target. For a matrix, the
    /// module whose relations are its rows.
    ///     cokernel([[dx, x]])    # QQ[x, y]<dx, dy>^2 / [[dx, x]]
    fn cokernel(call: &Call) -> Result<Value> {
        let Morphism { ring, map } = call[0].morphism()?;
        Ok(Presentation::of(&ring, map.cokernel()).into_module())
    }

    /// is_injective(φ)
    /// Whether the kernel of a map is zero.
    ///     is_injective(morphism(ideal(x), ideal(x*dx), [[dx]]))    # true
    fn is_injective(call: &Call) -> Result<Value> {
        let map = call[0].morphism()?.map;
        Ok(homological::is_injective(&map).into())
    }
);

/// `apply(φ, v)`: the image in normal form.
pub fn apply_map(call: &Call) -> Result<Value> {
    let ring = call.ring_of_modules()?;
    let map = call[0].morphism()?.in_ring(&ring)?;
    let row = call[1].row(&ring, map.source.rank)?;

    let image = ring.algebra().combine(&row, &map.rows);
    let image = groebner::normal_forms(&map.target, &[image]).remove(0);

    let as_element = map.target.rank == 1 && call[1].list().is_err();
    Ok(Presentation::of(&ring, map.target).row_value(&image, as_element))
}
