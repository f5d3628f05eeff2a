//! Maps of modules, and complexes, over a named ring.

use std::rc::Rc;

use dmod_kernel::homological::{self, Complex, Map};
use dmod_kernel::weyl::{Operator, Submodule};

use crate::value::{Element, Error, Matrix, Name, Presentation, Result, Ring, Value, text};

/// It is well defined.
#[derive(Clone)]
pub struct Morphism {
    pub ring: Ring,
    pub map: Map,
}

/// Two differentials in a row compose to zero.
#[derive(Clone)]
pub struct ChainComplex {
    pub ring: Ring,
    pub complex: Complex,
}

impl From<Morphism> for Value {
    fn from(morphism: Morphism) -> Value {
        Value::Map(Rc::new(morphism))
    }
}

impl From<ChainComplex> for Value {
    fn from(complex: ChainComplex) -> Value {
        Value::Complex(Rc::new(complex))
    }
}

fn import(rows: &[Operator], from: &Ring, to: &Ring) -> Result<Vec<Operator>> {
    let rows: Option<Vec<_>> = rows.iter().map(to.importer(from)).collect();
    rows.ok_or_else(|| Error::new(format!("these maps do not lie in {}", text::ring(to))))
}

fn import_module(module: &Submodule, from: &Ring, to: &Ring) -> Result<Submodule> {
    Ok(Submodule::new(
        to.algebra(),
        module.rank,
        import(&module.generators, from, to)?,
    ))
}

impl Morphism {
    /// The map must be well defined, and lie over the ring's algebra.
    pub fn new(ring: &Ring, map: Map) -> Morphism {
        let ring = ring.clone();
        Morphism { ring, map }
    }

    /// Refuses rows that give no map.
    pub fn checked(ring: &Ring, map: Map) -> Result<Morphism> {
        let morphism = Morphism {
            ring: ring.clone(),
            map,
        };
        let map = &morphism.map;
        let Some(place) = homological::broken_relation(map) else {
            return Ok(morphism);
        };
        let relation = &map.source.generators[place];
        let image = ring.algebra().combine(relation, &map.rows);
        let show =
            |module: Presentation, row| text::brief(&module.row_value(row, module.rows.rank == 1));
        let (relation, image) = (
            show(morphism.source(), relation),
            show(morphism.target(), &image),
        );
        Err(Error::new(format!(
            "the map is not well defined: the relation {relation} does not go to zero"
        ))
        .with_label(format!("it goes to {image}"))
        .with_help(
            "a row v goes to v*A, so each relation times the matrix must be zero in the target",
        ))
    }

    pub fn source(&self) -> Presentation {
        Presentation::of(&self.ring, self.map.source.clone())
    }

    pub fn target(&self) -> Presentation {
        Presentation::of(&self.ring, self.map.target.clone())
    }

    pub fn matrix(&self) -> Matrix {
        Matrix::from_operators(&self.ring, self.map.target.rank, &self.map.rows)
    }

    pub fn in_ring(&self, ring: &Ring) -> Result<Map> {
        let [source, target] =
            [&self.map.source, &self.map.target].map(|term| import_module(term, &self.ring, ring));
        Ok(Map {
            source: source?,
            target: target?,
            rows: import(&self.map.rows, &self.ring, ring)?,
        })
    }

    /// Whether the two have one source and one target.
    pub fn is_parallel(&self, other: &Morphism) -> Result<bool> {
        Ok(self.source().same_as(&other.source())? && self.target().same_as(&other.target())?)
    }

    pub fn add(&self, other: &Morphism) -> Result<Morphism> {
        if !self.is_parallel(other)? {
            return Err(Error::new(
                "maps are added only if they have one source and one target",
            ));
        }
        let ring = self.ring.meet(&other.ring)?;
        let (mut map, other) = (self.in_ring(&ring)?, other.in_ring(&ring)?);
        map.rows
            .iter_mut()
            .zip(&other.rows)
            .for_each(|(row, other)| *row = ring.algebra().add(row, other));
        Ok(Morphism { ring, map })
    }

    pub fn negate(&self) -> Morphism {
        let rows = self
            .map
            .rows
            .iter()
            .map(|row| self.ring.algebra().negate(row))
            .collect();
        Morphism {
            ring: self.ring.clone(),
            map: Map {
                rows,
                ..self.map.clone()
            },
        }
    }

    pub fn scale(&self, factor: &Element) -> Result<Morphism> {
        let ring = self.ring.meet(factor.ring())?;
        let is_central = |name: &&Name| {
            ring.derivation_of(name)
                .or(ring.coordinate_of(name))
                .is_none()
        };
        if let Some(name) = factor.names().iter().find(|name| !is_central(name)) {
            return Err(Error::new(
                "a map is multiplied only by what commutes with every operator",
            )
            .with_label(format!("{name} does not"))
            .with_help("morphism(M, N, A) makes a map from a matrix"));
        }
        let (mut map, factor) = (self.in_ring(&ring)?, factor.in_ring(&ring)?);
        map.rows
            .iter_mut()
            .for_each(|row| *row = ring.algebra().multiply(&factor, row));
        Ok(Morphism { ring, map })
    }

    pub fn is_zero(&self) -> bool {
        homological::is_zero_map(&self.map)
    }

    pub fn same_as(&self, other: &Morphism) -> Result<bool> {
        Ok(self.is_parallel(other)? && self.add(&other.negate())?.is_zero())
    }
}

impl ChainComplex {
    pub fn new(ring: &Ring, complex: Complex) -> ChainComplex {
        let ring = ring.clone();
        ChainComplex { ring, complex }
    }

    pub fn differential(&self, degree: usize) -> Morphism {
        Morphism {
            ring: self.ring.clone(),
            map: self.complex.differential(degree),
        }
    }

    pub fn in_ring(&self, ring: &Ring) -> Result<Complex> {
        let Complex {
            terms,
            differentials,
            shifts,
        } = &self.complex;
        Ok(Complex {
            terms: terms
                .iter()
                .map(|term| import_module(term, &self.ring, ring))
                .collect::<Result<_>>()?,
            differentials: differentials
                .iter()
                .map(|rows| import(rows, &self.ring, ring))
                .collect::<Result<_>>()?,
            shifts: shifts.clone(),
        })
    }

    /// Whether they have the same differentials and shifts.
    pub fn same_as(&self, other: &ChainComplex) -> Result<bool> {
        for degree in 0..self.complex.terms.len().max(other.complex.terms.len()) {
            if !self
                .differential(degree)
                .same_as(&other.differential(degree))?
            {
                return Ok(false);
            }
        }
        Ok(self.complex.shifts == other.complex.shifts)
    }
}
