//! Annihilators of functions and of their powers.

use super::bernstein::numbered;
use super::prelude::*;
use super::setting::Setting;
use crate::kernel::arith::solve;
use crate::kernel::bernstein::{
    PowerProduct, annihilator_of_fraction, annihilator_of_power, annihilator_of_powers, annihilator_of_section,
};

builtins!(
    /// ann_fs(f, module:)
    /// The ideal of all operators in D[s] that annihilate f^s, where D is the Weyl algebra of the ring of f. For a list
    /// it is that of f1^s1*…*fk^sk in D[s1, …, sk]. They may be rational functions. With `module: I` they are
    /// polynomials, and it is the annihilator of f^s ⊗ u, for the class u of 1 in D/I.
    ///     ring E = QQ[x, y, s]<dx, dy>
    ///     ann_fs(x*y) == ideal(x*dx - s, y*dy - s)    # true
    ///     ann_fs(x/y) == ideal(x*dx - s, y*dy + s)    # true
    /// Literature: Briançon and Maisonobe, Remarques sur l'idéal de Bernstein associé à des polynômes.
    fn ann_fs(call: &Call) -> Result<Value> {
        let (setting, items) = (Setting::new(call, call.option("module"))?, call[0].one_or_many());
        let names = if call[0].list().is_ok() { numbered("s", items.len()) } else { vec!["s".into()] };
        let (ring, s) = call[0].blame(setting.with_central(&names))?;
        let (algebra, mut fractions) = (ring.algebra(), Vec::new());
        for item in &items {
            let [p, q] = setting.nonzero_fraction(item)?.map(|part| setting.element(part).in_ring(&ring));
            fractions.push([p?, q?]);
        }
        let fraction = fractions.iter().position(|[_, q]| q.as_constant().is_none());
        let factors = || fractions.iter().map(|[p, _]| p);
        let annihilator = match (call.option("module"), fraction) {
            (Some(_), Some(place)) => return Err(items[place].wrong("polynomials beside module:")),
            (None, Some(_)) => PowerProduct::new(algebra, &fractions, &s).annihilator(),
            (None, None) => solve!(|field| {
                annihilator_of_powers(&algebra.over(field), &factors().map(|f| f.over(field)).collect::<Vec<_>>(), &s)
            }),
            (Some(module), None) => {
                let module = module.blame(module.module()?.in_ring(&ring))?.rows;
                solve!(|field| annihilator_of_section(
                    &module.over(field),
                    &factors().map(|f| f.over(field)).collect::<Vec<_>>(),
                    &s
                ))
            }
        };
        let annihilator = Presentation::of(&ring, annihilator);
        Ok(if annihilator.rows.rank == 1 { annihilator.into_ideal() } else { annihilator.into_module() })
    }

    /// annihilator(g)
    /// The ideal of all operators with polynomial coefficients that annihilate a polynomial or a rational function.
    /// For an expression it is the Weyl closure of `rational_annihilator(g)`. With `heaviside` in g it is a holonomic
    /// ideal that kills g as a distribution, if the other factors are locally integrable.
    ///     annihilator(heaviside(x)*exp(y)) == ideal(x*dx, dy - 1)    # true
    ///     annihilator(x/y) == ideal(dx^2, x*dx - 1, y*dy + 1)    # true
    fn annihilator(call: &Call) -> Result<Value> {
        if let Value::Expression(form) = &call[0].value {
            return super::series::annihilator_of_expression(call, form);
        }
        let setting = Setting::new(call, None)?;
        let [numerator, denominator] = setting.fraction(&call[0])?;
        let ideal = call[0].blame(annihilator_of_fraction(setting.ring.algebra(), &numerator, &denominator))?;
        Ok(Presentation::of(&setting.ring, ideal).into_ideal())
    }

    /// ann_power(f, a)
    /// The whole annihilator of f^a, for a polynomial f and a number or a generic parameter a. It can be larger than
    /// `ann_fs(f)` with a in place of s.
    ///     ann_power(x, 3) == ideal(x*dx - 3, dx^4, dy)    # true
    fn ann_power(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let exponent =
            setting.constant(&call[1]).map_err(|error| error.with_help("ann_fs(f) has a variable exponent"))?;
        let ideal = annihilator_of_power(setting.ring.algebra(), &setting.nonzero_polynomial(&call[0])?, &exponent);
        Ok(Presentation::of(&setting.ring, call[0].blame(ideal)?).into_ideal())
    }
);
