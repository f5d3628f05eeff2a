//! Localization, local cohomology, and products of modules.

use dmod_kernel::functors::{self, Localization};

use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::{Morphism, limits};

builtins!(
    /// localization_map(M, f)
    /// The map from M to `localize(M, f)`.
    ///     matrix(localization_map(ideal(dx, dy), x*y))    # matrix([[x*y]])
    fn localization_map(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, Some(&call[0]))?;
        let module = setting.module(&call[0])?;
        let mut f = setting.polynomial(&call[1])?;
        if !f.is_zero() {
            f = module.algebra.squarefree_part(&f);
        }

        let localization = call[0].blame(Localization::new(&module, &f, 0))?;
        Ok(Morphism::new(&setting.ring, localization.map).into())
    }

    /// local_cohomology(M, fs, i)
    /// The i-th local cohomology of M with support in the common zeros of a list of polynomials.
    ///     local_cohomology(ideal(dx, dy), [x, y], 2) == D / ideal(x, y)    # true
    /// Literature: Walther, Algorithmic computation of local cohomology modules.
    fn local_cohomology(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, Some(&call[0]))?;
        let items = match &call[1].value {
            Value::Ideal(ideal) => call[1].holding(ideal.members(&ideal.rows.generators)),
            _ => call[1].clone(),
        };
        let polynomials = try_map(items.one_or_many(), |f| setting.polynomial(&f))?;
        let module = setting.module(&call[0])?;

        let cohomology = functors::local_cohomology(&module, &polynomials, call[2].degree()?);
        Ok(Presentation::of(&setting.ring, call[0].blame(cohomology)?).into_module())
    }

    /// external_product(M, N)
    /// The tensor product over the coefficient field, of modules that have no coordinate in common.
    ///     ring E = QQ[t]<dt>
    ///     external_product(ideal(dx, y), ideal(dt - 1))    # QQ[x, y, t]<dx, dy, dt> / ideal(dx, y, dt - 1)
    fn external_product(call: &Call) -> Result<Value> {
        let (first, second) = (call[0].weyl_module()?, call[1].weyl_module()?);
        let is_shared = |x: &&Name| first.ring.place(x).is_some() && second.ring.place(x).is_some();
        let coordinates = [first.ring.coordinates(), second.ring.coordinates()].concat();
        if let Some(x) = coordinates.iter().find(is_shared) {
            let help =
                "declare a ring for each; tensor(M, N) is the product over the polynomial ring";
            return Err(call[1]
                .wrong("modules in disjoint variables")
                .with_label(format!("both have {x}"))
                .with_help(help));
        }

        let (first, second) = first.meet(&second)?;
        limits::check_list_length(first.rows.rank.saturating_mul(second.rows.rank));
        Ok(Presentation::of(&first.ring, first.rows.external_product(&second.rows)).into_module())
    }
);
