//! Values from the JSON of a saved file. Nothing in it is trusted: what a type promises of its
//! values is checked again.

use super::{Functions, analytic, formula, numeric};
use crate::value::{
    ChainComplex, Element, Error, Matrix, Morphism, Name, Presentation, Record, Result, Ring, Role,
    Value, limits, text,
};
use dmod_kernel::control::checkpoint;
use dmod_kernel::homological::{self, Complex, Map};
use dmod_kernel::weyl::{Operator, Submodule};
use serde_json::Value as Json;

/// The bound of `resolution`'s own shifts, with room for the weights of its generators.
const LARGEST_SHIFT: u64 = 1 << 61;

pub fn record(fields: &Json, functions: Functions) -> Result<Value> {
    let field = |(key, item): (&String, &Json)| Ok((Name::from(&**key), value(item, functions)?));
    let fields = fields
        .as_object()
        .ok_or_else(|| expected("named values", fields))?;
    if let Some(key) = fields
        .keys()
        .find(|key| !dmod_lang::is_name(key) && !dmod_lang::KEYWORDS.contains(&key.as_str()))
    {
        return Err(expected("the name of a field", &key.as_str().into()));
    }
    Ok(Record::new(fields.iter().map(field).collect::<Result<Vec<_>>>()?).into())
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
            formula::read(string(text)?, &Ring::rationals(), None)?
                .as_number()
                .ok_or_else(|| expected("a number", text))?
                .into()
        }
        "record" => record(part(json, "fields")?, functions)?,
        "ring" => ring()?.into(),
        "element" => {
            let ring = ring()?;
            let element = Element::new(&ring, operator(part(json, "text")?, &ring)?);
            if json["factored"] == true {
                element.factored()
            } else {
                element
            }
            .into()
        }
        "ideal" => {
            let ring = ring()?;
            Presentation::new(
                &ring,
                1,
                each(part(json, "generators")?, |text| operator(text, &ring))?,
            )
            .into_ideal()
        }
        "module" => {
            let ring = ring()?;
            Presentation::of(&ring, module(json, &ring)?).into_module()
        }
        "matrix" => matrix(json, ring()?, functions)?.into(),
        "map" => {
            let ring = ring()?;
            let (source, target) = (
                module(part(json, "source")?, &ring)?,
                module(part(json, "target")?, &ring)?,
            );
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
    let size = json
        .as_u64()
        .filter(|size| *size <= limits::MAX_LIST_LENGTH as u64);
    Ok(size.ok_or_else(|| expected("a size", json))? as usize)
}

pub fn each<T>(json: &Json, read: impl FnMut(&Json) -> Result<T>) -> Result<Vec<T>> {
    json.as_array()
        .ok_or_else(|| expected("a list", json))?
        .iter()
        .inspect(|_| checkpoint())
        .map(read)
        .collect()
}

pub fn exactly<T>(
    length: usize,
    json: &Json,
    read: impl FnMut(&Json) -> Result<T>,
) -> Result<Vec<T>> {
    let wrong_length = || expected(&format!("a list of {}", text::count(length, "item")), json);
    Some(each(json, read)?)
        .filter(|items| items.len() == length)
        .ok_or_else(wrong_length)
}

fn name(json: &Json) -> Result<Name> {
    json.as_str()
        .filter(|text| dmod_lang::is_name(text))
        .map(Name::from)
        .ok_or_else(|| expected("a variable", json))
}

fn ring(json: &Json) -> Result<Ring> {
    let names = |key| each(part(json, key)?, name);
    let (variables, field, inverted) = (names("variables")?, names("field")?, names("inverted")?);
    let derivations = each(part(json, "derivations")?, |pair| exactly(2, pair, name))?;
    if [
        variables.len(),
        field.len() + inverted.len(),
        derivations.len(),
    ]
    .iter()
    .any(|count| *count > limits::MAX_VARIABLES)
    {
        return Err(Error::new(format!(
            "a ring passes the limit of {} variables",
            limits::MAX_VARIABLES
        )));
    }
    let coordinates: Vec<&Name> = derivations.iter().map(|pair| &pair[1]).collect();
    if let Some(stray) = field
        .iter()
        .chain(&inverted)
        .chain(coordinates.iter().copied())
        .find(|x| !variables.contains(x))
    {
        return Err(Error::new(format!(
            "{stray} is not among the variables of its ring"
        )));
    }
    if let Some((_, x)) = coordinates
        .iter()
        .enumerate()
        .find(|(index, x)| coordinates[..*index].contains(x))
    {
        return Err(Error::new(format!("{x} has two derivations")));
    }
    let role = |name: &Name| match (field.contains(name), inverted.contains(name)) {
        (true, _) => Role::Field,
        (_, true) => Role::Inverted,
        _ => Role::Polynomial,
    };
    Ring::new(
        variables
            .iter()
            .map(|name| (name.clone(), role(name)))
            .collect(),
        derivations
            .iter()
            .map(|pair| (pair[0].clone(), pair[1].clone()))
            .collect(),
    )
}

fn operator(json: &Json, ring: &Ring) -> Result<Operator> {
    formula::read(string(json)?, ring, None)?
        .as_element()
        .ok_or_else(|| expected("an element", json))?
        .in_ring(ring)
}

fn row(json: &Json, length: usize, ring: &Ring) -> Result<Operator> {
    Ok(Operator::from_entries(&exactly(length, json, |entry| {
        operator(entry, ring)
    })?))
}

fn module(json: &Json, ring: &Ring) -> Result<Submodule> {
    let rank = size(part(json, "rank")?)?;
    Ok(Submodule::new(
        ring.algebra(),
        rank,
        each(part(json, "relations")?, |relation| {
            row(relation, rank, ring)
        })?,
    ))
}

fn matrix(json: &Json, ring: Ring, functions: Functions) -> Result<Matrix> {
    let column_count = size(part(json, "columns")?)?;
    let entry = |entry: &Json| {
        Some(value(entry, functions)?)
            .filter(Value::is_scalar)
            .ok_or_else(|| expected("an entry", entry))
    };
    let matrix = Matrix::new(
        each(part(json, "rows")?, |row| exactly(column_count, row, entry))?,
        column_count,
    )?;
    Ok(Matrix {
        ring: ring.meet(&matrix.ring)?,
        ..matrix
    })
}

fn map(rows: &Json, source: Submodule, target: Submodule, ring: &Ring) -> Result<Morphism> {
    let rows = exactly(source.rank, rows, |image| row(image, target.rank, ring))?;
    Morphism::checked(
        ring,
        Map {
            source,
            target,
            rows,
        },
    )
}

fn complex(json: &Json, ring: Ring) -> Result<ChainComplex> {
    let terms = each(part(json, "modules")?, |term| module(term, &ring))?;
    let length = terms
        .len()
        .checked_sub(1)
        .ok_or_else(|| Error::new("a complex has no modules"))?;
    let matrices = exactly(
        length,
        part(json, "differentials")?,
        |rows| Ok(rows.clone()),
    )?;
    let differential = |(rows, pair): (&Json, &[Submodule])| {
        Ok(map(rows, pair[1].clone(), pair[0].clone(), &ring)?.map.rows)
    };
    let differentials = matrices
        .iter()
        .zip(terms.windows(2))
        .map(differential)
        .collect::<Result<_>>()?;
    let shift = |shift: &Json| {
        shift
            .as_i64()
            .filter(|shift| shift.unsigned_abs() < LARGEST_SHIFT)
            .ok_or_else(|| expected("a shift", shift))
    };
    let shifts = Some(part(json, "shifts")?).filter(|shifts| !shifts.is_null());
    let shifts = shifts
        .map(|shifts| exactly(terms.len(), shifts, |row| each(row, shift)))
        .transpose()?;
    if shifts
        .iter()
        .flatten()
        .zip(&terms)
        .any(|(shifts, term)| shifts.len() != term.rank)
    {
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
