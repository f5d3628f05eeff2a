//! b-functions, and the annihilator of f^s.

use super::prelude::*;
use crate::interp::Role;
use crate::kernel::arith::solve;
use crate::kernel::bernstein::{annihilator_of_powers, bernstein_sato_roots};
use crate::kernel::weyl::Action;

builtins!(
    /// bfunction(f)
    /// The Bernstein–Sato polynomial of f: the monic b of least degree such that b(s)*f^s = P(s) f^(s + 1) for some
    /// operator P(s). It lies in QQ[s], and is 1 for a constant that is not zero. Parameters are generic.
    ///     bfunction(x^2 - y^3)    # (s + 5/6)*(s + 1)*(s + 7/6)
    ///     roots(bfunction(x*y))    # [-1, -1]
    /// Literature: Oaku, Algorithms for b-functions, restrictions, and algebraic local cohomology groups of D-modules.
    fn bfunction(call: &Call) -> Result<Value> {
        let f = polynomial_in_coordinates(&call[0])?;
        // The coordinates that f lacks would only slow the computation.
        let ring = f.ring().polynomial_ring(f.names().into_iter().filter(|name| f.ring().is_coordinate(name)))?;
        let mut algebra = ring.algebra().clone();
        for x in 0..algebra.variable_count {
            algebra.push_derivation(Action::Differentiate(x));
        }
        let roots = call[0].blame(bernstein_sato_roots(&algebra, &algebra.adopt(&f.in_ring(&ring)?)))?;
        Ok(with_roots(&roots)?.into())
    }

    /// ann_fs(f)
    /// The ideal of all operators in D[s] that annihilate f^s, where D is the Weyl algebra of the ring of f.
    /// It is computed by elimination in the algebra of Briançon and Maisonobe.
    ///     ring E = QQ[x, y, s]<dx, dy>
    ///     ann_fs(x*y) == ideal(x*dx - s, y*dy - s)    # true
    fn ann_fs(call: &Call) -> Result<Value> {
        let f = polynomial_in_coordinates(&call[0])?;
        if f.operator().is_zero() {
            return Err(call[0].wrong("a polynomial that is not zero"));
        }
        let (ring, s) = call[0].blame(with_central_s(&f))?;
        let (algebra, f) = (ring.algebra(), f.in_ring(&ring)?);
        let annihilator = solve!(|field| annihilator_of_powers(&algebra.over(field), &[f.over(field)], &[s]));
        Ok(Presentation::new(&ring, 1, annihilator.generators).into_ideal())
    }
);

fn polynomial_in_coordinates(argument: &Argument) -> Result<std::rc::Rc<Element>> {
    let f = argument.polynomial()?;
    let ring = f.ring();
    match f.names().iter().find(|name| !ring.is_coordinate(name) && ring.role(name) != Some(Role::Field)) {
        Some(name) => Err(argument
            .wrong("a polynomial in the coordinates")
            .with_label(format!("{name} has no derivation in {}", render::ring(ring)))
            .with_help(format!("give it the derivation d{name}, or make it a parameter: QQ({name})[…]"))),
        None => Ok(f),
    }
}

/// D[s] for the coordinates and the parameters of the ring of f, and the number of s in its algebra.
fn with_central_s(f: &Element) -> Result<(Ring, usize)> {
    let s = Name::from("s");
    let spare = if f.names().contains(&s) { Vec::new() } else { vec![s.clone()] };
    let weyl = f.ring().without(&spare).weyl_algebra()?;
    let parameters = weyl.parameters().into_iter().map(|name| (name, Role::Field));
    let polynomial = weyl.coordinates().into_iter().chain([s]).map(|name| (name, Role::Polynomial));
    Ok((Ring::new(parameters.chain(polynomial).collect(), weyl.derivations().to_vec())?, weyl.coordinates().len()))
}

/// The monic polynomial in QQ[s] with these roots, which prints factored.
pub(super) fn with_roots(roots: &[Rational]) -> Result<Element> {
    let ring = Ring::rationals().polynomial_ring(["s".into()])?;
    let algebra = ring.algebra();
    let factor = |root: &Rational| algebra.subtract(&algebra.variable(0), &algebra.constant(root.clone().into()));
    Ok(Element::new(&ring, roots.iter().fold(algebra.one(), |product, root| algebra.multiply(&factor(root), &product)))
        .factored())
}
