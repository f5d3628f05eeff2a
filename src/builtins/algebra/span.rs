//! Linear algebra over the constants.

use dmod_kernel::groebner;
use dmod_kernel::homological::Map;
use dmod_kernel::weyl::Operator;

use super::polynomials::common_denominator;
use crate::builtins::functions::expressions;
use crate::builtins::prelude::*;
use crate::value::{Morphism, Role};

builtins!(
    /// span_dimension(xs)
    /// The dimension of the span of elements, rows, matrices or maps, over the numbers and the
    /// parameters. With expressions among them it is over all constants, such as sqrt(2) and
    /// exp(1).
    ///     span_dimension([1/x, 1/(x + 1), 1/(x^2 + x)])    # 2
    fn span_dimension(call: &Call) -> Result<Value> {
        Ok(dimension(&call[0].each(|item| Ok(item.clone()))?)?.into())
    }
);

/// The entries that make a value a vector. Those of a map are in normal form, in the ring of
/// `model`.
fn entries(item: &Argument, model: Option<&Morphism>) -> Result<Vec<Argument>> {
    match (&item.value, model) {
        (Value::Map(morphism), Some(model)) if morphism.is_parallel(model)? => {
            let map = morphism.in_ring(&model.ring)?;
            let rows = groebner::normal_forms(&map.target, &map.rows);
            let reduced = Morphism::new(&model.ring, Map { rows, ..map });
            entries(&item.holding(reduced.matrix().into()), None)
        }
        (Value::Map(_), _) | (_, Some(_)) => {
            Err(item.wrong("maps that all have one source and one target"))
        }
        (Value::Matrix(matrix), _) => entries(&item.holding(matrix.to_lists()), None),
        (Value::List(_), _) => Ok(item.each(|inner| entries(inner, None))?.concat()),
        _ => Ok(vec![item.clone()]),
    }
}

fn dimension(items: &[Argument]) -> Result<usize> {
    let model = match items.first().map(|item| &item.value) {
        Some(Value::Map(first)) => {
            let ring = Value::common_ring(items.iter().map(|item| &item.value))?;
            Some(Morphism::new(&ring, first.in_ring(&ring)?))
        }
        _ => None,
    };
    let vectors = try_map(items, |item| entries(item, model.as_ref()))?;

    let is_odd = |vector: &Vec<Argument>| vector.len() != vectors[0].len();
    if let Some(odd) = vectors.iter().position(is_odd) {
        return Err(items[odd].wrong("rows of one length"));
    }

    let is_expression = |entry: &Argument| matches!(entry.value, Value::Expression(_));
    if vectors.iter().flatten().any(is_expression) {
        return expressions::span_dimension(&vectors);
    }
    dimension_of_elements(&vectors)
}

fn dimension_of_elements(vectors: &[Vec<Argument>]) -> Result<usize> {
    let common = Value::common_ring(vectors.iter().flatten().map(|entry| &entry.value))?;
    let parameters = common.parameters();
    let ring = common.with_roles(|name, role| match role {
        Role::Field if parameters.contains(name) => role,
        _ => Role::Polynomial,
    });

    // Multiplying all by one denominator keeps the linear relations.
    let mut denominator = Element::number(&common, Rational::ONE);
    for entry in vectors.iter().flatten() {
        let scaled = denominator.multiply(&*entry.element()?)?;
        denominator = common_denominator(&scaled).multiply(&denominator)?;
    }

    let cleared = |entry: &Argument| denominator.multiply(&*entry.element()?)?.in_ring(&ring);
    let rows = try_map(vectors, |vector| {
        Ok(Operator::from_entries(&try_map(vector, cleared)?))
    })?;
    Ok(groebner::span_dimension(ring.algebra(), &rows))
}
