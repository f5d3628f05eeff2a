//! Maps of modules, and complexes, over a named ring.

use std::rc::Rc;

use dmod_kernel::homological::{self, Complex, Map};
use dmod_kernel::weyl::{Operator, Submodule};

use crate::value::{
    Element, Error, Matrix, Name, Presentation, Result, Ring, Value, text, try_map,
};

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
    let rows = import(&module.generators, from, to)?;
    Ok(Submodule::new(to.algebra(), module.rank, rows))
}

impl Morphism {
    /// The map must be well defined, and lie over the ring's algebra.
    pub fn new(ring: &Ring, map: Map) -> Morphism {
        let ring = ring.clone();
        Morphism { ring, map }
    }

    /// Refuses rows that give no map.
    pub fn checked(ring: &Ring, map: Map) -> Result<Morphism> {
        let morphism = Morphism::new(ring, map);
        let map = &morphism.map;
        let Some(place) = homological::broken_relation(map) else {
            return Ok(morphism);
        };

        let relation = &map.source.generators[place];
        let image = ring.algebra().combine(relation, &map.rows);
        let relation = text::brief(&morphism.source().member(relation));
        let image = text::brief(&morphism.target().member(&image));

        let message =
            format!("the map is not well defined: the relation {relation} does not go to zero");
        let label = format!("it goes to {image}");
        let help =
            "a row v goes to v*A, so each relation times the matrix must be zero in the target";
        Err(Error::new(message).with_label(label).with_help(help))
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
        Ok(Map {
            source: import_module(&self.map.source, &self.ring, ring)?,
            target: import_module(&self.map.target, &self.ring, ring)?,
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
        let mut map = self.in_ring(&ring)?;
        for (row, other) in map.rows.iter_mut().zip(&other.in_ring(&ring)?.rows) {
            *row = ring.algebra().add(row, other);
        }
        Ok(Morphism { ring, map })
    }

    pub fn negate(&self) -> Morphism {
        let mut map = self.map.clone();
        for row in &mut map.rows {
            *row = self.ring.algebra().negate(row);
        }
        Morphism::new(&self.ring, map)
    }

    pub fn scale(&self, factor: &Element) -> Result<Morphism> {
        let ring = self.ring.meet(factor.ring())?;
        let is_in_pair =
            |name: &&Name| ring.derivation_of(name).is_some() || ring.coordinate_of(name).is_some();
        if let Some(name) = factor.names().iter().find(is_in_pair) {
            let message = "a map is multiplied only by what commutes with every operator";
            return Err(Error::new(message)
                .with_label(format!("{name} does not"))
                .with_help("morphism(M, N, A) makes a map from a matrix"));
        }

        let mut map = self.in_ring(&ring)?;
        let factor = factor.in_ring(&ring)?;
        for row in &mut map.rows {
            *row = ring.algebra().multiply(&factor, row);
        }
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
        Morphism::new(&self.ring, self.complex.differential(degree))
    }

    pub fn in_ring(&self, ring: &Ring) -> Result<Complex> {
        let ChainComplex { ring: own, complex } = self;
        Ok(Complex {
            terms: try_map(&complex.terms, |term| import_module(term, own, ring))?,
            differentials: try_map(&complex.differentials, |rows| import(rows, own, ring))?,
            shifts: complex.shifts.clone(),
        })
    }

    /// Whether they have the same differentials and shifts.
    pub fn same_as(&self, other: &ChainComplex) -> Result<bool> {
        for degree in 0..self.complex.terms.len().max(other.complex.terms.len()) {
            let (first, second) = (self.differential(degree), other.differential(degree));
            if !first.same_as(&second)? {
                return Ok(false);
            }
        }
        Ok(self.complex.shifts == other.complex.shifts)
    }
}
