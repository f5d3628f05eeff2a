//! Values from the JSON of a saved file. Nothing in it is trusted: what a type promises of its
//! values is checked again.

use super::{Functions, analytic, formula, numeric};
use crate::value::{
    ChainComplex, Element, Error, Matrix, Morphism, Name, Presentation, Record, Result, Ring, Role,
    Value, limits, text, try_map,
};
use dmod_kernel::control::checkpoint;
use dmod_kernel::homological::{self, Complex, Map};
use dmod_kernel::weyl::{Operator, Submodule};
use serde_json::Value as Json;

/// The bound of `resolution`'s own shifts, with room for the weights of its generators.
const LARGEST_SHIFT: u64 = 1 << 61;

pub fn record(fields: &Json, functions: Functions) -> Result<Value> {
    let Json::Object(fields) = fields else {
        return Err(expected("named values", fields));
    };
    let is_label = |key: &str| dmod_lang::is_name(key) || dmod_lang::KEYWORDS.contains(&key);
    if let Some(key) = fields.keys().find(|key| !is_label(key)) {
        return Err(expected("the name of a field", &key.as_str().into()));
    }

    let field = |(key, item): (&String, &Json)| Ok((Name::from(&**key), value(item, functions)?));
    Ok(Record::new(try_map(fields, field)?).into())
}

fn value(json: &Json, functions: Functions) -> Result<Value> {
    checkpoint();
    match json {
        Json::Null => return Ok(Value::None),
        Json::Bool(truth) => return Ok((*truth).into()),
        Json::String(text) => return Ok(text.as_str().into()),
        Json::Array(items) => return items.iter().map(|item| value(item, functions)).collect(),
        Json::Number(_) => return Err(expected("a value with its type", json)),
        Json::Object(_) => {}
    }
    let ring = || ring(part(json, "ring")?);
    Ok(match string(part(json, "type")?)? {
        "infinity" => Value::Infinity,
        "number" => {
            let text = part(json, "text")?;
            let number = formula::read(string(text)?, &Ring::rationals(), None)?.as_number();
            number.ok_or_else(|| expected("a number", text))?.into()
        }
        "record" => record(part(json, "fields")?, functions)?,
        "ring" => ring()?.into(),
        "element" => {
            let ring = ring()?;
            let mut element = Element::new(&ring, operator(part(json, "text")?, &ring)?);
            element.prints_factored = json["factored"] == true;
            element.into()
        }
        "ideal" => {
            let ring = ring()?;
            let generators = each(part(json, "generators")?, |text| operator(text, &ring))?;
            Presentation::new(&ring, 1, generators).into_ideal()
        }
        "module" => {
            let ring = ring()?;
            Presentation::of(&ring, module(json, &ring)?).into_module()
        }
        "matrix" => matrix(json, ring()?, functions)?.into(),
        "map" => {
            let ring = ring()?;
            let source = module(part(json, "source")?, &ring)?;
            let target = module(part(json, "target")?, &ring)?;
            map(part(json, "rows")?, source, target, &ring)?.into()
        }
        "complex" => complex(json, ring()?)?.into(),
        "expression" => analytic::expression(part(json, "text")?, &ring()?, functions)?.into(),
        "holonomic function" => analytic::holonomic(json, ring()?, functions)?.into(),
        "ball" => numeric::ball(json)?,
        "picture" => numeric::picture(json)?,
        _ => return Err(expected("a type that this dmod knows", &json["type"])),
    })
}

pub fn expected(wanted: &str, found: &Json) -> Error {
    let found = match found {
        Json::Array(items) => format!("a list of {}", text::count(items.len(), "item")),
        Json::Object(_) => "an object".to_owned(),
        Json::String(text) => text::brief(&text.as_str().into()),
        _ => found.to_string(),
    };
    Error::new(format!("it has {found} in the place of {wanted}"))
}

pub fn part<'a>(json: &'a Json, name: &str) -> Result<&'a Json> {
    json.get(name)
        .ok_or_else(|| Error::new(format!("a value lacks its \"{name}\"")))
}

pub fn string(json: &Json) -> Result<&str> {
    json.as_str().ok_or_else(|| expected("a string", json))
}

fn size(json: &Json) -> Result<usize> {
    match json.as_u64() {
        Some(size) if size <= limits::MAX_LIST_LENGTH as u64 => Ok(size as usize),
        _ => Err(expected("a size", json)),
    }
}

pub fn each<T>(json: &Json, read: impl FnMut(&Json) -> Result<T>) -> Result<Vec<T>> {
    let items = json.as_array().ok_or_else(|| expected("a list", json))?;
    try_map(items.iter().inspect(|_| checkpoint()), read)
}

pub fn exactly<T>(
    length: usize,
    json: &Json,
    read: impl FnMut(&Json) -> Result<T>,
) -> Result<Vec<T>> {
    let items = each(json, read)?;
    if items.len() != length {
        let wanted = format!("a list of {}", text::count(length, "item"));
        return Err(expected(&wanted, json));
    }
    Ok(items)
}

fn name(json: &Json) -> Result<Name> {
    match json.as_str() {
        Some(text) if dmod_lang::is_name(text) => Ok(text.into()),
        _ => Err(expected("a variable", json)),
    }
}

fn ring(json: &Json) -> Result<Ring> {
    let names = |key| each(part(json, key)?, name);
    let variables = names("variables")?;
    let field = names("field")?;
    let inverted = names("inverted")?;
    let derivations = each(part(json, "derivations")?, |json| {
        let pair = exactly(2, json, name)?;
        Ok((pair[0].clone(), pair[1].clone()))
    })?;

    let in_field = field.len() + inverted.len();
    let limit = limits::MAX_VARIABLES;
    if variables.len().max(in_field).max(derivations.len()) > limit {
        let message = format!("a ring passes the limit of {limit} variables");
        return Err(Error::new(message));
    }

    let coordinates: Vec<Name> = derivations.iter().map(|(_, x)| x.clone()).collect();
    let mut mentioned = field.iter().chain(&inverted).chain(&coordinates);
    if let Some(stray) = mentioned.find(|x| !variables.contains(x)) {
        let message = format!("{stray} is not among the variables of its ring");
        return Err(Error::new(message));
    }
    for (index, x) in coordinates.iter().enumerate() {
        if coordinates[..index].contains(x) {
            return Err(Error::new(format!("{x} has two derivations")));
        }
    }

    let role = |name: &Name| match (field.contains(name), inverted.contains(name)) {
        (true, _) => Role::Field,
        (_, true) => Role::Inverted,
        _ => Role::Polynomial,
    };
    let variables = variables.iter().map(|name| (name.clone(), role(name)));
    Ring::new(variables.collect(), derivations)
}

fn operator(json: &Json, ring: &Ring) -> Result<Operator> {
    match formula::read(string(json)?, ring, None)?.as_element() {
        Some(element) => element.in_ring(ring),
        None => Err(expected("an element", json)),
    }
}

fn row(json: &Json, length: usize, ring: &Ring) -> Result<Operator> {
    let entries = exactly(length, json, |entry| operator(entry, ring))?;
    Ok(Operator::from_entries(&entries))
}

fn module(json: &Json, ring: &Ring) -> Result<Submodule> {
    let rank = size(part(json, "rank")?)?;
    let relations = each(part(json, "relations")?, |json| row(json, rank, ring))?;
    Ok(Submodule::new(ring.algebra(), rank, relations))
}

fn matrix(json: &Json, ring: Ring, functions: Functions) -> Result<Matrix> {
    let column_count = size(part(json, "columns")?)?;
    let entry = |json: &Json| match value(json, functions)? {
        entry if entry.is_scalar() => Ok(entry),
        _ => Err(expected("an entry", json)),
    };
    let rows = each(part(json, "rows")?, |row| exactly(column_count, row, entry))?;

    let mut matrix = Matrix::new(rows, column_count)?;
    matrix.ring = ring.meet(&matrix.ring)?;
    Ok(matrix)
}

fn map(rows: &Json, source: Submodule, target: Submodule, ring: &Ring) -> Result<Morphism> {
    let rows = exactly(source.rank, rows, |image| row(image, target.rank, ring))?;
    let map = Map {
        source,
        target,
        rows,
    };
    Morphism::checked(ring, map)
}

fn complex(json: &Json, ring: Ring) -> Result<ChainComplex> {
    let terms = each(part(json, "modules")?, |term| module(term, &ring))?;
    let Some(length) = terms.len().checked_sub(1) else {
        return Err(Error::new("a complex has no modules"));
    };

    let given = part(json, "differentials")?;
    let matrices = exactly(length, given, |rows| Ok(rows.clone()))?;
    let differentials = try_map(matrices.iter().zip(terms.windows(2)), |(rows, pair)| {
        Ok(map(rows, pair[1].clone(), pair[0].clone(), &ring)?.map.rows)
    })?;

    let shift = |json: &Json| match json.as_i64() {
        Some(shift) if shift.unsigned_abs() < LARGEST_SHIFT => Ok(shift),
        _ => Err(expected("a shift", json)),
    };
    let shifts = match part(json, "shifts")? {
        Json::Null => None,
        given => Some(exactly(terms.len(), given, |row| each(row, shift))?),
    };
    let mut pairs = shifts.iter().flatten().zip(&terms);
    if pairs.any(|(shifts, term)| shifts.len() != term.rank) {
        return Err(Error::new(
            "a complex does not have one shift for each generator",
        ));
    }

    let complex = Complex {
        terms,
        differentials,
        shifts,
    };
    match homological::broken_degree(&complex) {
        Some(degree) => Err(Error::new(format!(
            "two maps of a complex do not compose to zero, from degree {degree}"
        ))),
        None => Ok(ChainComplex { ring, complex }),
    }
}
