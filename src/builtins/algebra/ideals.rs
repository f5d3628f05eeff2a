//! Ideals and Gröbner bases.

use dmod_kernel::arith::integer;
use dmod_kernel::weyl::{Operator, Order, Place, Submodule, Weight};
use dmod_kernel::{commutative, groebner};
use num_bigint::BigInt;

use crate::builtins::prelude::*;
use crate::value::{Role, suggest};

builtins!(
    /// ideal(generators...)
    /// The left ideal that the elements generate, in the smallest ring that holds them all. A list
    /// stands for its items, and a ring among the arguments is a ring that the result's must hold.
    ///     ideal(dx, y*dy - 2)    # ideal(dx, y*dy - 2)
    ///     y*dy^3 in ideal([dx, y*dy - 2])    # true
    ///     ring_of(ideal(D, 1))    # QQ[x, y]<dx, dy>
    fn ideal(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let mut items = call.spread();
        items.retain(|item| !matches!(item.value, Value::Ring(_)));
        let generators = try_map(&items, |item| item.operator_in(&ring))?;
        Ok(Presentation::new(&ring, 1, generators).into_ideal())
    }

    /// gens(I)
    /// The generators of an ideal as they were given, without those that are zero. For a module,
    /// its relations.
    ///     gens(ideal(dx, 0) + ideal(y))    # [dx, y]
    fn gens(call: &Call) -> Result<Value> {
        let module = call[0].module()?;
        Ok(module.members(&module.rows.generators))
    }

    /// groebner(I, order: "degrevlex", weights:)
    /// The reduced Gröbner basis of an ideal or of a module's relations, by ascending lead; each
    /// lead has the coefficient 1. `order:` is "degrevlex", "deglex" or "lex", on the variables as
    /// declared, derivations last. `weights:` is [u1, …, un, v1, …, vn] for the coordinates and
    /// their derivations, any rationals with u + v >= 0, and `order:` then breaks ties. With a
    /// negative weight, the basis is the reduced one of the homogenised ideal.
    ///     groebner(ideal(x*dy, y*dx))    # [x*dy, y*dx, x*dx - y*dy, y*dy^2 + 2*dy, y^2*dy]
    ///     groebner(ideal(x - y^2, x*y - 1), order: "lex")    # [y^3 - 1, -y^2 + x]
    fn groebner(call: &Call) -> Result<Value> {
        let module = call[0].module()?;
        let mut order = term_order(call.option("order"), module.ring.algebra().variable_count)?;
        if let Some(weights) = call.option("weights") {
            order = order.after(weight(weights, &module.ring)?);
        }

        let basis = groebner::reduced_basis(&module.rows, &order);
        Ok(module.members(&basis))
    }

    /// reduce(P, I)
    /// The normal form of P modulo an ideal, in the default order. It is 0 exactly when P lies in
    /// the ideal. For a module, P is a row: a list with one element for each generator.
    ///     reduce(dx^3, ideal(dx^2 - x))    # x*dx + 1
    fn reduce(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let module = call[1].module()?.in_ring(&ring)?;
        let row = call[0].row(&ring, module.rows.rank)?;
        let remainder = groebner::normal_forms(&module.rows, &[row]).remove(0);
        Ok(module.row_value(&remainder, call[0].list().is_err()))
    }

    /// cofactors(P, generators)
    /// Elements c with P = c[1]*generators[1] + c[2]*generators[2] + …, or `none` if P is not in
    /// their ideal.
    ///     cofactors(dx^2, [dx - y, y^2])    # [y + dx, 1]
    fn cofactors(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let generators = match &call[1].value {
            Value::Ideal(ideal) => ideal.in_ring(&ring)?.rows,
            _ => call[1].column_in(&ring)?,
        };
        let found = groebner::cofactors(&generators, &call[0].operator_in(&ring)?);
        let free = Presentation::new(&ring, generators.generators.len(), []);
        Ok(found.map(|row| free.row_value(&row, false)).into())
    }

    /// eliminate(I, vars)
    /// The elements of an ideal that are free of these variables and derivations, as an ideal of
    /// the subring without them. A coordinate stays in that ring as long as its derivation does.
    ///     eliminate(ideal(dx - y, dy - x), [x])    # ideal(y - dx)
    ///     ring R = QQ[t, u, v]
    ///     eliminate(ideal(u - t^2, v - t^3), [t])    # ideal(u^3 - v^2)
    fn eliminate(call: &Call) -> Result<Value> {
        eliminate_by(call, groebner::eliminate)
    }

    /// intersect(I, more...)
    /// The intersection of ideals, or of the relations of modules with equally many generators. A
    /// list stands for its items.
    ///     intersect(ideal(dx), ideal(dx - 1))    # ideal(dx^2 - dx)
    fn intersect(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let items = call.spread();
        let ideals = try_map(&items, |item| item.relations_in(&ring))?;

        let Some((first, rest)) = ideals.split_first() else {
            return Err(call[0].wrong("at least one ideal"));
        };
        if let Some(odd) = ideals.iter().position(|other| other.rank != first.rank) {
            let count = text::count(first.rank, "generator");
            return Err(items[odd].wrong(&format!("modules that all have {count}")));
        }

        let common = groebner::intersect(first, rest);
        Ok(Presentation::of(&ring, common).like(&items[0].value))
    }

    /// initial(I, weights)
    /// The terms of greatest weight of an operator; for an ideal or a module, all such initial
    /// forms. The weights are as for `groebner`. Where u + v > 0, the derivation of x becomes the
    /// commuting variable `xi_x`.
    ///     initial(x*dx^2 + dx*dy + 1, [0, 0, 1, 1])    # x*xi_x^2 + xi_x*xi_y
    ///     initial(ideal(dx^2 - dy), [-1, -3, 1, 3])    # ideal(dy)
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 1.
    fn initial(call: &Call) -> Result<Value> {
        if let Some(element) = call[0].value.as_element() {
            let weight = weight(&call[1], element.ring())?;
            let graded = Graded::new(element.ring(), &weight)?;
            let form = graded.rename(&element.operator().initial_form(&weight));
            return Ok(Element::new(&graded.ring, form).into());
        }

        let Ok(Presentation { ring, rows }) = call[0].module() else {
            return Err(call[0].wrong("an operator, an ideal or a module"));
        };
        let weight = weight(&call[1], ring)?;
        let graded = Graded::new(ring, &weight)?;
        let forms = groebner::initial_forms(rows, &weight);
        Ok(graded.presentation(rows.rank, &forms).like(&call[0].value))
    }

    /// trim(I)
    /// The same ideal, or the same relations of a module, without generators that evidently follow
    /// from the others.
    ///     trim(ideal(dx, x*dx^2, dy))    # ideal(dx, dy)
    fn trim(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].module()?;
        Ok(Presentation::of(ring, groebner::trimmed(rows)).like(&call[0].value))
    }

    /// _projective_elimination(I, vars)
    /// For a commutative ideal that is homogeneous in `vars`: an ideal with the zeros of
    /// `eliminate(saturate(I, ideal(vars)), vars)`, found without the saturation.
    fn projective_elimination(call: &Call) -> Result<Value> {
        eliminate_by(call, commutative::projective_elimination)
    }
);

/// Eliminates the variables `call[1]` from `call[0]`, and takes the result to the subring without
/// them.
fn eliminate_by(call: &Call, method: fn(&Submodule, &[usize]) -> Submodule) -> Result<Value> {
    let Presentation { ring, rows } = call[0].module()?;
    let names = call[1].variables_in(ring)?;
    let mut variables = Vec::new();
    for name in &names {
        let Some(Place::Generator(variable)) = ring.place(name) else {
            let label = format!("{name} is a coefficient in {}", text::ring(ring));
            let wanted = "variables that are not in the coefficients";
            return Err(call[1].wrong(wanted).with_label(label));
        };
        variables.push(variable);
    }

    let kept = Presentation::of(ring, method(rows, &variables));
    Ok(kept.in_ring(&ring.without(&names))?.like(&call[0].value))
}

pub fn term_order(name: Option<&Argument>, variable_count: usize) -> Result<Order> {
    let Some(name) = name else {
        return Ok(Order::degrevlex(variable_count));
    };
    match name.string()? {
        "degrevlex" => Ok(Order::degrevlex(variable_count)),
        "deglex" => Ok(Order::deglex(variable_count)),
        "lex" => Ok(Order::lex(variable_count)),
        other => {
            let help = suggest::choices(other, "orders", &["degrevlex", "deglex", "lex"]);
            Err(name.wrong("a term order").with_help(help))
        }
    }
}

/// Reads [u1, …, un, v1, …, vn], or [u1, …, un] in a commutative ring, and clears the denominators.
/// Central variables weigh nothing.
pub fn weight(argument: &Argument, ring: &Ring) -> Result<Weight> {
    let numbers = argument.each(Argument::number)?;
    let coordinates = ring.coordinates();
    let derivations = coordinates.iter().filter_map(|x| ring.derivation_of(x));
    let names: Vec<Name> = coordinates.iter().chain(derivations).cloned().collect();
    if numbers.len() != names.len() {
        let wanted = text::count(names.len(), "weight");
        let help = format!("one for each of [{}]", names.join(", "));
        return Err(argument.wrong(&wanted).with_help(help));
    }

    let mut weights = vec![0; ring.algebra().variable_count];
    for (name, whole) in names.iter().zip(whole_weights(argument, &numbers)?.0) {
        match ring.place(name) {
            Some(Place::Generator(index)) => weights[index] = whole,
            _ if whole == 0 => {}
            _ => {
                let wanted = format!("the weight 0 for {name}, which is in the coefficients");
                return Err(argument.wrong(&wanted));
            }
        }
    }

    let weight = Weight::new(weights);
    argument.blame(ring.algebra().check_weight(&weight))?;
    Ok(weight)
}

/// The numbers times their common denominator, and that.
pub fn whole_weights(argument: &Argument, numbers: &[Rational]) -> Result<(Vec<i64>, Rational)> {
    let mut common = BigInt::from(1);
    for number in numbers {
        common = integer::lcm(&common, &number.denominator());
    }
    let scale = Rational::from(common);

    let weights = try_map(numbers, |number| match (number * &scale).to_i64() {
        Some(whole) if whole.abs() < 1 << 31 => Ok(whole),
        _ => Err(argument.wrong("weights below the limit of 2^31, over a common denominator")),
    })?;
    Ok((weights, scale))
}

/// The associated graded ring for a weight, in which some derivations have become symbols `xi_x`.
pub struct Graded {
    pub ring: Ring,
    images: Vec<Option<usize>>,
}

impl Graded {
    pub fn new(ring: &Ring, weight: &Weight) -> Result<Graded> {
        let surviving = ring.algebra().graded(weight).derivation_variables();
        let survives = |name: &Name| match ring.place(name) {
            Some(Place::Generator(index)) => surviving.contains(&index),
            _ => false,
        };
        let new_name = |name: &Name| match ring.coordinate_of(name) {
            Some(x) if !survives(name) => ring.unused_name(format!("xi_{x}")),
            _ => name.clone(),
        };

        let mut variables = ring.variables().to_vec();
        let mut derivations = Vec::new();
        for (name, coordinate) in ring.derivations() {
            if survives(name) {
                derivations.push((name.clone(), coordinate.clone()));
            } else {
                variables.push((new_name(name), Role::Polynomial));
            }
        }
        let graded = Ring::new(variables, derivations)?;

        let generators = graded.generator_names();
        let image = |name: &Name| generators.iter().position(|other| *other == new_name(name));
        Ok(Graded {
            images: ring.generator_names().iter().map(image).collect(),
            ring: graded,
        })
    }

    /// From the kernel's numbering, in which a symbol has the number of its derivation.
    pub fn rename(&self, form: &Operator) -> Operator {
        self.ring.algebra().import(form, &self.images)
    }

    /// What these forms generate, each renamed.
    pub fn presentation(&self, rank: usize, forms: &[Operator]) -> Presentation {
        Presentation::new(&self.ring, rank, forms.iter().map(|form| self.rename(form)))
    }
}
