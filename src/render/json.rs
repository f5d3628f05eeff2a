//! Values as JSON, in the shape that docs/exchange.md promises. A saved file holds the same shape,
//! without the fields that only repeat the others.

use dmod_kernel::Scalar;
use dmod_kernel::control::checkpoint;
use dmod_kernel::holonomic::expression::{Atom, Expression};
use dmod_kernel::holonomic::function::InitialData;
use dmod_kernel::weyl::{Monomial, Operator, Submodule};
use serde_json::{Map, Value as Json, json};

use super::json_numeric;
use crate::value::text::{formula, plain};
use crate::value::{
    self, ChainComplex, ClosedForm, Element, Error, Holonomic, Name, Result, Ring, Role, Value,
    limits,
};

/// What the first field of a saved file says.
pub const SAVED_FORMAT: &str = "dmod saved values";
pub const SAVED_VERSION: u64 = 1;

pub fn text(value: &Value) -> String {
    Writer::default().value(value).to_string()
}

/// The text of a saved file, with a line for each name.
pub fn saved(fields: &[(Name, Value)]) -> Result<String> {
    let mut writer = Writer {
        is_saving: true,
        ..Writer::default()
    };
    let mut lines = Vec::new();
    for (name, value) in fields {
        lines.push(format!("\n    {}: {}", json!(**name), writer.value(value)));
        if let Some((what, help)) = writer.obstacle {
            let label = format!("the field {name} holds one");
            let error = Error::new(format!("{what} cannot be saved"));
            return Err(error.with_label(label).with_help(help));
        }
    }
    let values = lines.join(",");
    Ok(format!(
        "{{\n  \"format\": \"{SAVED_FORMAT}\",\n  \"version\": {SAVED_VERSION},\n  \
         \"values\": {{{values}\n  }}\n}}\n"
    ))
}

#[derive(Default)]
struct Writer {
    is_saving: bool,
    /// What cannot be saved, and the way out.
    obstacle: Option<(&'static str, &'static str)>,
    /// A lower bound of the length so far. Lists that share their items can stand for far more than
    /// they hold.
    length: usize,
}

impl Writer {
    fn value(&mut self, value: &Value) -> Json {
        self.count(4);
        let fields = match value {
            Value::None => return Json::Null,
            Value::Boolean(truth) => return json!(truth),
            Value::String(text) => return self.string(text.to_string()),
            Value::List(items) => return self.values(items),
            Value::Infinity => Vec::new(),
            Value::Number(number) => vec![("text", self.string(number.to_string()))],
            Value::Record(record) => {
                let field = |(name, value): &(Name, Value)| (name.to_string(), self.value(value));
                let fields = record.fields().iter().map(field).collect();
                vec![("fields", Json::Object(fields))]
            }
            Value::Ring(_) => self.text_unless_saving(value),
            Value::Element(element) => self.element(element),
            Value::Ideal(ideal) => {
                let rows = ideal.rows.generators.iter();
                let generators = rows.map(|row| self.operator(&ideal.ring, row));
                vec![("generators", generators.collect())]
            }
            Value::Module(module) => self.module(&module.ring, &module.rows),
            Value::Matrix(matrix) => {
                let rows = matrix.rows.iter().map(|row| self.values(row));
                vec![
                    ("columns", json!(matrix.column_count)),
                    ("rows", rows.collect()),
                ]
            }
            Value::Map(morphism) => {
                let (ring, map) = (&morphism.ring, &morphism.map);
                vec![
                    ("source", object(self.module(ring, &map.source))),
                    ("target", object(self.module(ring, &map.target))),
                    ("rows", self.rows(ring, map.target.rank, &map.rows)),
                ]
            }
            Value::Complex(complex) => self.complex(complex),
            Value::Expression(form) => {
                vec![("text", self.expression(&form.ring, &form.expression))]
            }
            Value::Holonomic(function) => {
                [self.text_unless_saving(value), self.holonomic(function)].concat()
            }
            Value::Ball(ball) if self.is_saving => {
                self.counted([json_numeric::ball(ball), json_numeric::identity(ball)].concat())
            }
            Value::Ball(ball) => {
                let text = self.text_unless_saving(value);
                [text, self.counted(json_numeric::ball(ball))].concat()
            }
            Value::Picture(picture) => {
                let mut fields = json_numeric::picture(picture);
                if !self.is_saving {
                    fields.push(("svg", Json::String(super::svg(picture))));
                }
                self.counted(fields)
            }
            Value::Function(_) => {
                let help = "keep functions in a script, and run that with `use`";
                self.obstacle = Some(("a function", help));
                self.text_unless_saving(value)
            }
        };

        let mut all = vec![("type", json!(value.type_name()))];
        all.extend(value.ring().map(|ring| ("ring", self.ring(ring))));
        all.extend(fields);
        self.count(16);
        object(all)
    }

    fn count(&mut self, bytes: usize) {
        checkpoint();
        self.length += bytes;
        limits::check_string_length(self.length);
    }

    fn counted(&mut self, fields: Fields) -> Fields {
        let lengths = fields.iter().map(|(_, field)| field.to_string().len());
        self.count(lengths.sum());
        fields
    }

    fn string(&mut self, text: String) -> Json {
        self.count(text.len() + 2);
        Json::String(text)
    }

    fn values(&mut self, values: &[Value]) -> Json {
        values.iter().map(|value| self.value(value)).collect()
    }

    fn text_unless_saving(&mut self, value: &Value) -> Fields {
        if self.is_saving {
            Vec::new()
        } else {
            vec![("text", self.string(value::text::whole(value)))]
        }
    }

    fn ring(&mut self, ring: &Ring) -> Json {
        self.count(50 + 4 * ring.names().count());
        let having = |wanted: Role| {
            let variables = ring.variables().iter().filter(|(_, role)| *role == wanted);
            variables.map(|(name, _)| json!(**name)).collect()
        };
        let variables = ring.variable_names().map(|name| json!(**name));
        let derivations = ring.derivations().iter().map(|(d, x)| json!([**d, **x]));
        object([
            ("variables", variables.collect()),
            ("field", having(Role::Field)),
            ("inverted", having(Role::Inverted)),
            ("derivations", derivations.collect()),
        ])
    }

    fn element(&mut self, element: &Element) -> Fields {
        let ring = element.ring();
        let mut fields = vec![("text", self.string(plain::terms(formula::element(element))))];
        fields.extend(element.prints_factored.then_some(("factored", json!(true))));
        if !self.is_saving {
            let terms = element.operator().terms().iter();
            let terms = terms.map(|(monomial, c)| self.term(ring, monomial, c));
            fields.push(("terms", terms.collect()));
        }
        fields
    }

    fn term(&mut self, ring: &Ring, monomial: &Monomial, coefficient: &Scalar) -> Json {
        self.count(28);
        let mut powers = Map::new();
        for (name, &power) in ring.generator_names().iter().zip(&monomial.exponents) {
            if power > 0 {
                powers.insert(name.to_string(), json!(power));
            }
        }

        let coefficient = self.scalar(ring, coefficient);
        object([("coefficient", coefficient), ("powers", powers.into())])
    }

    fn scalar(&mut self, ring: &Ring, scalar: &Scalar) -> Json {
        self.operator(ring, &ring.algebra().constant(scalar.clone()))
    }

    fn operator(&mut self, ring: &Ring, operator: &Operator) -> Json {
        self.string(plain::terms(formula::expanded(ring, operator)))
    }

    fn rows(&mut self, ring: &Ring, length: usize, rows: &[Operator]) -> Json {
        let row = |row: &Operator| -> Json {
            let entry = |k| self.operator(ring, &row.entry(k));
            (0..length).map(entry).collect()
        };
        rows.iter().map(row).collect()
    }

    fn module(&mut self, ring: &Ring, module: &Submodule) -> Fields {
        let relations = self.rows(ring, module.rank, &module.generators);
        vec![("rank", json!(module.rank)), ("relations", relations)]
    }

    fn expression(&mut self, ring: &Ring, expression: &Expression) -> Json {
        if ring.place("pi").is_some() {
            expression.visit(&mut |part| {
                let mut factors = part.terms().iter().flat_map(|(p, _)| &p.factors);
                if factors.any(|(atom, _)| *atom == Atom::Pi) {
                    let help = "give the variable another name";
                    self.obstacle = Some(("the constant pi beside a variable pi", help));
                }
            });
        }

        let form = ClosedForm::new(ring, expression.clone());
        self.string(value::text::whole(&form.into()))
    }

    fn holonomic(&mut self, Holonomic { ring, function }: &Holonomic) -> Fields {
        let data = match &function.data {
            InitialData::Values(values) => {
                let texts = values.iter().map(|value| self.expression(ring, value));
                ("values", texts.collect())
            }
            InitialData::Jet(jet) => ("taylor", self.expression(ring, jet)),
        };

        let mut row = |row: &Vec<Scalar>| Json::from_iter(row.iter().map(|c| self.scalar(ring, c)));
        let matrix = |rows: &Vec<Vec<Scalar>>| Json::from_iter(rows.iter().map(&mut row));
        let matrices = function.system.matrices.iter().map(matrix).collect();
        vec![
            ("matrices", matrices),
            ("vector", row(&function.system.vector)),
            ("point", row(&function.point)),
            data,
        ]
    }

    fn complex(&mut self, ChainComplex { ring, complex }: &ChainComplex) -> Fields {
        let module = |term| object(self.module(ring, term));
        let modules = complex.terms.iter().map(module).collect();

        let maps = complex.differentials.iter().zip(&complex.terms);
        let matrices = maps.map(|(rows, target)| self.rows(ring, target.rank, rows));
        let differentials = matrices.collect();
        vec![
            ("modules", modules),
            ("differentials", differentials),
            ("shifts", json!(complex.shifts)),
        ]
    }
}

pub(super) type Fields = Vec<(&'static str, Json)>;

fn object(fields: impl IntoIterator<Item = (&'static str, Json)>) -> Json {
    let owned = |(name, value): (&str, Json)| (name.to_owned(), value);
    Json::Object(fields.into_iter().map(owned).collect())
}
