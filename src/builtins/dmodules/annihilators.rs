//! Annihilators of functions and of their powers.

use dmod_kernel::annihilators;
use dmod_kernel::functors::Twist;

use super::bernstein::numbered;
use crate::builtins::arguments::setting::Setting;
use crate::builtins::functions::series::annihilator_of_expression;
use crate::builtins::prelude::*;

builtins!(
    /// ann_fs(f, module:)
    /// The ideal of all operators in D[s] that annihilate f^s, where D is the Weyl algebra of the
    /// ring of f. For a list it is that of f1^s1*…*fk^sk in D[s1, …, sk]. They may be rational
    /// functions. With `module: I` they are polynomials, and it is the annihilator of f^s ⊗ u, for
    /// the class u of 1 in D/I.
    ///     ring E = QQ[x, y, s]<dx, dy>
    ///     ann_fs(x*y) == ideal(x*dx - s, y*dy - s)    # true
    ///     ann_fs(x/y) == ideal(x*dx - s, y*dy + s)    # true
    /// Literature: Briançon and Maisonobe, Remarques sur l'idéal de Bernstein associé à des
    /// polynômes.
    fn ann_fs(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, call.option("module"))?;
        let items = call[0].one_or_many();
        let names = if call[0].list().is_ok() {
            numbered("s", items.len())
        } else {
            vec!["s".into()]
        };
        let (ring, s) = call[0].blame(setting.with_central(&names))?;

        let fractions = try_map(&items, |item| {
            let parts = setting.nonzero_fraction(item)?;
            let [p, q] = parts.map(|part| setting.element(part).in_ring(&ring));
            Ok([p?, q?])
        })?;
        let mut denominators = fractions.iter().map(|[_, q]| q);
        let fraction = denominators.position(|q| q.as_constant().is_none());

        let annihilator = match (call.option("module"), fraction) {
            (None, _) => annihilators::annihilator_of_fractions(ring.algebra(), &fractions, &s),
            (Some(_), Some(place)) => return Err(items[place].wrong("polynomials beside module:")),
            (Some(module), None) => {
                let module = module.blame(module.module()?.in_ring(&ring))?.rows;
                let factors: Vec<_> = fractions.into_iter().map(|[p, _]| p).collect();
                annihilators::annihilator_of_sections(&module, &factors, &s)
            }
        };

        let annihilator = Presentation::of(&ring, annihilator);
        Ok(if annihilator.rows.rank == 1 {
            annihilator.into_ideal()
        } else {
            annihilator.into_module()
        })
    }

    /// annihilator(g)
    /// The ideal of all operators with polynomial coefficients that annihilate a polynomial or a
    /// rational function. For an expression it is the Weyl closure of `rational_annihilator(g)`.
    /// With `heaviside` in g it is a holonomic ideal that kills g as a distribution, if the other
    /// factors are locally integrable.
    ///     annihilator(heaviside(x)*exp(y)) == ideal(x*dx, dy - 1)    # true
    ///     annihilator(x/y) == ideal(dx^2, x*dx - 1, y*dy + 1)    # true
    fn annihilator(call: &Call) -> Result<Value> {
        if let Value::Expression(form) = &call[0].value {
            return annihilator_of_expression(call, form);
        }

        let setting = Setting::new(call, None)?;
        let [p, q] = setting.fraction(&call[0])?;
        let ideal = annihilators::annihilator_of_fraction(setting.ring.algebra(), &p, &q);
        Ok(Presentation::of(&setting.ring, call[0].blame(ideal)?).into_ideal())
    }

    /// _ann_fs_at(f, a)
    /// `ann_fs(f)` with a number or a parameter in place of s, which may itself be named s.
    fn ann_fs_at(call: &Call) -> Result<Value> {
        let setting = Setting::new(call, None)?;
        let exponent = setting
            .constant(&call[1])
            .map_err(|error| error.with_help("ann_fs(f) has a variable exponent"))?;
        let f = setting.nonzero_polynomial(&call[0])?;
        let powers = Twist {
            module: &setting.ring.algebra().polynomial_module(),
            f: &f,
        };
        Ok(Presentation::of(&setting.ring, powers.at(&exponent)).into_ideal())
    }
);
