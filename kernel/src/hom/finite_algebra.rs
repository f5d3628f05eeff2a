//! Algebras of finite dimension in characteristic zero, from their multiplication tables.
//!
//! The radical is the kernel of the trace form (Dickson), so ranks of that form measure the
//! semisimple quotient.

use crate::arith::Rational;
use crate::field::linear::{Dependence, Echelon, SparseRow};
use crate::field::{Exact, Field, Scalar, dense};
use crate::weyl::{Algebra, Operator, Submodule};
use crate::{Error, Result};

pub type Vector = Vec<Scalar>;

/// How many random elements are tried in search of a zero divisor of a simple algebra.
const ZERO_DIVISOR_TRIALS: usize = 500;

pub struct FiniteAlgebra {
    /// `table[a][b]` is the product of the basis elements a and b.
    pub table: Vec<dense::Matrix<Exact>>,
    one: Vector,
    /// Of the multiplication by each basis element.
    traces: Vector,
    /// The polynomials in one variable over the coefficient field.
    line: Algebra<Exact>,
}

/// A simple factor of the quotient by the radical. Over the algebraic closure it is `copies`
/// algebras of `size` by `size` matrices.
pub struct Block {
    pub idempotent: Vector,
    pub copies: usize,
    pub size: usize,
}

fn dot(a: &[Scalar], b: &[Scalar]) -> Scalar {
    a.iter().zip(b).fold(Exact.zero(), |sum, (a, b)| {
        Exact.add(&sum, &Exact.multiply(a, b))
    })
}

fn rank(rows: &dense::Matrix<Exact>) -> usize {
    let mut echelon = Echelon::new(&Exact, rows.first().map_or(0, Vec::len));
    rows.iter()
        .filter(|row| echelon.insert(SparseRow::from_dense(&Exact, row).view()))
        .count()
}

/// Coefficients that grow with the number of trials, so that no proper subvariety holds them for
/// ever.
pub fn random_vector(random: &mut fastrand::Rng, length: usize, trial: usize) -> Vector {
    let bound = 1 + trial as i64 / 2;
    (0..length)
        .map(|_| Exact.integer(random.i64(-bound..=bound)))
        .collect()
}

impl FiniteAlgebra {
    pub fn new(
        coefficients: &Algebra<Exact>,
        table: Vec<dense::Matrix<Exact>>,
        one: Vector,
    ) -> Self {
        let trace = |rows: &dense::Matrix<Exact>| {
            (0..rows.len()).fold(Exact.zero(), |sum, b| Exact.add(&sum, &rows[b][b]))
        };
        FiniteAlgebra {
            traces: table.iter().map(trace).collect(),
            table,
            one,
            line: coefficients.polynomial_ring(1),
        }
    }

    fn basis(&self) -> Vec<Vector> {
        dense::identity(&Exact, self.table.len())
    }

    fn multiply(&self, a: &[Scalar], b: &[Scalar]) -> Vector {
        let mut product = vec![Exact.zero(); a.len()];
        for (factor, rows) in a
            .iter()
            .zip(&self.table)
            .filter(|(factor, _)| !Exact.is_zero(factor))
        {
            dense::add_multiple(
                &Exact,
                &mut product,
                factor,
                &dense::combine(&Exact, b, rows),
            );
        }
        product
    }

    fn subtract(&self, a: &[Scalar], b: &[Scalar]) -> Vector {
        a.iter().zip(b).map(|(a, b)| Exact.subtract(a, b)).collect()
    }

    pub fn complement(&self, idempotent: &[Scalar]) -> Vector {
        self.subtract(&self.one, idempotent)
    }

    /// The linear form x ↦ trace(a*x).
    fn trace_form(&self, a: &[Scalar]) -> Vector {
        self.basis()
            .iter()
            .map(|x| dot(&self.traces, &self.multiply(a, x)))
            .collect()
    }

    /// The rank of the matrix of the trace(idempotent * products[a][b]).
    pub fn pairing_rank(&self, idempotent: &[Scalar], products: &[dense::Matrix<Exact>]) -> usize {
        let form = self.trace_form(idempotent);
        rank(
            &products
                .iter()
                .map(|row| row.iter().map(|product| dot(&form, product)).collect())
                .collect(),
        )
    }

    /// The irreducible factors of the minimal polynomial of an element of unit*A*unit, each by its
    /// degree and with the idempotent that projects to its generalized kernel.
    fn spectrum(&self, unit: &[Scalar], element: &[Scalar]) -> Vec<(usize, Vector)> {
        let (line, mut dependence, mut powers) =
            (&self.line, Dependence::new(&Exact), vec![unit.to_vec()]);
        let minimal = loop {
            let last = &powers[powers.len() - 1];
            match dependence.push(SparseRow::from_dense(&Exact, last)) {
                Some(relation) => break line.polynomial_in(&line.variable(0), &relation),
                None => powers.push(self.multiply(last, element)),
            }
        };
        let factors = line.factor(&minimal);
        let primary: Vec<_> = factors
            .iter()
            .map(|(factor, power)| line.power(factor, *power as u32))
            .collect();
        let projection = |k: usize| {
            let others = (0..primary.len()).filter(|&other| other != k);
            let cofactor = others.fold(line.one(), |product, other| {
                line.multiply(&product, &primary[other])
            });
            let inverse = Submodule::ideal(line, [primary[k].clone()])
                .express(std::slice::from_ref(&cofactor), &[line.one()]);
            let polynomial =
                line.multiply(&inverse.expect("the factors are coprime")[0], &cofactor);
            let mut idempotent = vec![Exact.zero(); unit.len()];
            for (monomial, coefficient) in Submodule::ideal(line, [minimal.clone()])
                .default_groebner()
                .reduce(&polynomial)
                .terms()
            {
                dense::add_multiple(
                    &Exact,
                    &mut idempotent,
                    coefficient,
                    &powers[monomial.degree() as usize],
                );
            }
            idempotent
        };
        factors
            .iter()
            .enumerate()
            .map(|(k, (factor, _))| (factor.terms()[0].0.degree() as usize, projection(k)))
            .collect()
    }

    /// Elements that span unit*A*unit.
    fn corner(&self, unit: &[Scalar]) -> Vec<Vector> {
        let mut echelon = Echelon::new(&Exact, unit.len());
        let elements = self
            .basis()
            .into_iter()
            .map(|x| self.multiply(&self.multiply(unit, &x), unit));
        elements
            .filter(|x| echelon.insert(SparseRow::from_dense(&Exact, x).view()))
            .collect()
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.blocks_of_corner(&self.one)
    }

    /// An element that generates the centre modulo the radical tells the blocks apart.
    fn blocks_of_corner(&self, unit: &[Scalar]) -> Vec<Block> {
        let (corner, constants) = (self.corner(unit), self.line.polynomial_ring(0));
        let gram: dense::Matrix<Exact> = self.basis().iter().map(|x| self.trace_form(x)).collect();
        let modulo_radical = |x: &Vector| dense::combine(&Exact, x, &gram);
        let commutators = |z: &Vector| {
            let entries = corner.iter().flat_map(|x| {
                modulo_radical(&self.subtract(&self.multiply(z, x), &self.multiply(x, z)))
            });
            Operator::from_entries(
                &entries
                    .map(|entry| constants.constant(entry))
                    .collect::<Vec<_>>(),
            )
        };
        let central = constants
            .linear_relations(&corner.iter().map(commutators).collect::<Vec<_>>())
            .into_iter()
            .map(|relation| {
                let factors: Vector = (0..corner.len())
                    .map(|k| relation.entry(k).as_constant().unwrap_or_default())
                    .collect();
                dense::combine(&Exact, &factors, &corner)
            });
        let central: Vec<Vector> = central.collect();
        let (dimension, random) = (
            rank(&central.iter().map(modulo_radical).collect()),
            &mut fastrand::Rng::with_seed(0),
        );
        let block = |(copies, idempotent): (usize, Vector)| {
            let size = (rank(
                &self
                    .corner(&idempotent)
                    .iter()
                    .map(modulo_radical)
                    .collect(),
            ) / copies)
                .isqrt();
            Block {
                idempotent,
                copies,
                size,
            }
        };
        let spectra = (0..).map(|trial| {
            self.spectrum(
                unit,
                &dense::combine(
                    &Exact,
                    &random_vector(random, central.len(), 4 * trial),
                    &central,
                ),
            )
        });
        let mut separating = spectra.filter(|spectrum| {
            spectrum.iter().map(|(degree, _)| degree).sum::<usize>() == dimension
        });
        separating.next().into_iter().flatten().map(block).collect()
    }

    /// Orthogonal idempotents with the sum 1 that cannot be split, each with the degree of the
    /// field over which it can. Whether a simple algebra has zero divisors is a question of number
    /// theory: one that shows none is refused.
    pub fn primitive_idempotents(&self) -> Result<Vec<(Vector, usize)>> {
        let (mut waiting, mut found, random) =
            (self.blocks(), Vec::new(), &mut fastrand::Rng::with_seed(0));
        while let Some(Block {
            idempotent,
            copies,
            size,
        }) = waiting.pop()
        {
            if size == 1 {
                found.push((idempotent, copies));
                continue;
            }
            let corner = self.corner(&idempotent);
            let products = corner
                .iter()
                .flat_map(|a| corner.iter().map(|b| self.multiply(a, b)));
            let sums = (0..ZERO_DIVISOR_TRIALS).map(|trial| {
                dense::combine(
                    &Exact,
                    &random_vector(random, corner.len(), trial / 20),
                    &corner,
                )
            });
            let mut spectra = corner
                .iter()
                .cloned()
                .chain(products)
                .chain(sums)
                .map(|x| self.spectrum(&idempotent, &x));
            let parts = spectra.find(|spectrum| spectrum.len() > 1).ok_or_else(|| {
                Error::new(format!(
                    "over a field extension a summand is a sum of {size} equal modules, and dmod cannot decide whether it splits without one"
                ))
                .with_help("endomorphism_algebra(M) gives the algebra in which an idempotent would have to be found")
            })?;
            waiting.extend(
                parts
                    .iter()
                    .flat_map(|(_, part)| self.blocks_of_corner(part)),
            );
        }
        found.reverse();
        Ok(found)
    }

    /// The product of the determinants of all matrix blocks, at the element whose coordinates are
    /// the variables of `ring`. It vanishes just where that is no unit. Newton's identities give it
    /// from the traces of the powers.
    pub fn reduced_norm(&self, ring: &Algebra<Exact>) -> Operator<Exact> {
        let (blocks, mut reduced_trace) = (self.blocks(), vec![Exact.zero(); self.table.len()]);
        for Block {
            idempotent,
            copies,
            size,
        } in &blocks
        {
            let scale = Exact.multiply(
                &Exact.integer((copies * size) as i64),
                &Exact.inverse(&dot(&self.traces, idempotent)),
            );
            dense::add_multiple(
                &Exact,
                &mut reduced_trace,
                &scale,
                &self.trace_form(idempotent),
            );
        }
        let row = |vector: &Vector| {
            Operator::from_entries(
                &vector
                    .iter()
                    .map(|c| ring.constant(c.clone()))
                    .collect::<Vec<_>>(),
            )
        };
        let generic = Operator::from_entries(&ring.variables());
        let action: Vec<_> = self
            .table
            .iter()
            .map(|rows| ring.combine(&generic, &rows.iter().map(row).collect::<Vec<_>>()))
            .collect();
        let trace: Vec<_> = reduced_trace
            .into_iter()
            .map(|c| ring.constant(c))
            .collect();
        let (mut power, mut sums, mut coefficients) =
            (row(&self.one), Vec::new(), vec![ring.one()]);
        for k in 1..=blocks
            .iter()
            .map(|block| block.copies * block.size)
            .sum::<usize>()
        {
            power = ring.combine(&power, &action);
            sums.push(ring.combine(&power, &trace));
            let sum = ring.sum_of_products(coefficients.iter().rev().zip(&sums));
            coefficients.push(ring.scale(&Rational::new(-1, k).into(), &sum));
        }
        ring.monic(&coefficients[coefficients.len() - 1])
    }
}
