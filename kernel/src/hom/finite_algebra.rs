//! Algebras of finite dimension in characteristic zero, from their multiplication tables.
//!
//! The radical is the kernel of the trace form (Dickson), so ranks of that form measure the
//! semisimple quotient.

use crate::arith::Rational;
use crate::field::dense::dot_product;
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

fn rank(rows: &dense::Matrix<Exact>) -> usize {
    let mut echelon = Echelon::new(&Exact, rows.first().map_or(0, Vec::len));
    let is_new = |row: &&Vector| echelon.insert(SparseRow::from_dense(&Exact, row).view());
    rows.iter().filter(is_new).count()
}

/// Coefficients that grow with the number of trials, so that no proper subvariety holds them for
/// ever.
pub fn random_vector(random: &mut fastrand::Rng, length: usize, trial: usize) -> Vector {
    let bound = 1 + trial as i64 / 2;
    let entry = |_| Exact.integer(random.i64(-bound..=bound));
    (0..length).map(entry).collect()
}

fn random_combination(random: &mut fastrand::Rng, vectors: &[Vector], trial: usize) -> Vector {
    let factors = random_vector(random, vectors.len(), trial);
    dense::combine(&Exact, &factors, vectors)
}

fn row_of_constants(ring: &Algebra<Exact>, entries: impl IntoIterator<Item = Scalar>) -> Operator {
    let entries: Vec<_> = entries.into_iter().map(|c| ring.constant(c)).collect();
    Operator::from_entries(&entries)
}

fn undecided_splitting(size: usize) -> Error {
    let message = format!(
        "over a field extension a summand is a sum of {size} equal modules, \
         and dmod cannot decide whether it splits without one"
    );
    let help = "endomorphism_algebra(M) gives the algebra \
                in which an idempotent would have to be found";
    Error::new(message).with_help(help)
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
        for (factor, rows) in a.iter().zip(&self.table) {
            if !Exact.is_zero(factor) {
                let multiple = dense::combine(&Exact, b, rows);
                dense::add_multiple(&Exact, &mut product, factor, &multiple);
            }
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
        let value = |x: &Vector| dot_product(&Exact, &self.traces, &self.multiply(a, x));
        self.basis().iter().map(value).collect()
    }

    /// The rank of the matrix of the `trace(idempotent * products[a][b])`.
    pub fn pairing_rank(&self, idempotent: &[Scalar], products: &[dense::Matrix<Exact>]) -> usize {
        let form = self.trace_form(idempotent);
        let values = |row: &Vec<Vector>| {
            row.iter()
                .map(|product| dot_product(&Exact, &form, product))
                .collect()
        };
        rank(&products.iter().map(values).collect())
    }

    /// The irreducible factors of the minimal polynomial of an element of unit*A*unit, each by its
    /// degree and with the idempotent that projects to its generalized kernel.
    fn spectrum(&self, unit: &[Scalar], element: &[Scalar]) -> Vec<(usize, Vector)> {
        let line = &self.line;
        let mut dependence = Dependence::new(&Exact);
        let mut powers = vec![unit.to_vec()];
        let minimal = loop {
            let last = &powers[powers.len() - 1];
            match dependence.push(SparseRow::from_dense(&Exact, last)) {
                Some(relation) => break line.polynomial_in(&line.variable(0), &relation),
                None => powers.push(self.multiply(last, element)),
            }
        };

        let factors = line.factor(&minimal);
        let power = |(factor, k): &(Operator, usize)| line.power(factor, *k as u32);
        let primary: Vec<_> = factors.iter().map(power).collect();
        let modulus = Submodule::ideal(line, [minimal]);

        let mut spectrum = Vec::new();
        for (k, (factor, _)) in factors.iter().enumerate() {
            let selector = self.selector(&primary, k);
            let polynomial = modulus.default_groebner().reduce(&selector);

            let mut idempotent = vec![Exact.zero(); unit.len()];
            for (monomial, coefficient) in polynomial.terms() {
                let power = &powers[monomial.degree() as usize];
                dense::add_multiple(&Exact, &mut idempotent, coefficient, power);
            }
            spectrum.push((factor.terms()[0].0.degree() as usize, idempotent));
        }
        spectrum
    }

    /// A polynomial that is 1 modulo the k-th of some coprime ones, and 0 modulo the others.
    fn selector(&self, moduli: &[Operator], k: usize) -> Operator {
        let line = &self.line;
        let cofactor = line.product(moduli[..k].iter().chain(&moduli[k + 1..]));
        let modulus = Submodule::ideal(line, [moduli[k].clone()]);
        let inverse = modulus.express(std::slice::from_ref(&cofactor), &[line.one()]);
        line.multiply(&inverse.expect("the factors are coprime")[0], &cofactor)
    }

    /// Elements that span unit*A*unit.
    fn corner(&self, unit: &[Scalar]) -> Vec<Vector> {
        let mut echelon = Echelon::new(&Exact, unit.len());
        let is_new = |x: &Vector| echelon.insert(SparseRow::from_dense(&Exact, x).view());
        let enclosed = |x: &Vector| self.multiply(&self.multiply(unit, x), unit);
        self.basis().iter().map(enclosed).filter(is_new).collect()
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.blocks_of_corner(&self.one)
    }

    /// An element that generates the centre modulo the radical tells the blocks apart.
    fn blocks_of_corner(&self, unit: &[Scalar]) -> Vec<Block> {
        let gram: dense::Matrix<Exact> = self.basis().iter().map(|x| self.trace_form(x)).collect();
        let modulo_radical = |x: &Vector| dense::combine(&Exact, x, &gram);
        let dimension_of = |span: &[Vector]| rank(&span.iter().map(modulo_radical).collect());

        let centre = self.centre(&self.corner(unit), modulo_radical);
        let dimension = dimension_of(&centre);

        let random = &mut fastrand::Rng::with_seed(0);
        let mut trial = 0;
        let separating = loop {
            let spectrum = self.spectrum(unit, &random_combination(random, &centre, 4 * trial));
            if spectrum.iter().map(|(degree, _)| degree).sum::<usize>() == dimension {
                break spectrum;
            }
            trial += 1;
        };

        let block = |(copies, idempotent): (usize, Vector)| {
            let size = (dimension_of(&self.corner(&idempotent)) / copies).isqrt();
            Block {
                idempotent,
                copies,
                size,
            }
        };
        separating.into_iter().map(block).collect()
    }

    /// A basis of the elements of a corner that commute with all of it, modulo the radical.
    fn centre(&self, corner: &[Vector], modulo_radical: impl Fn(&Vector) -> Vector) -> Vec<Vector> {
        let constants = self.line.polynomial_ring(0);
        let commutators = |z: &Vector| {
            let commutator = |x: &Vector| self.subtract(&self.multiply(z, x), &self.multiply(x, z));
            let entries = corner.iter().flat_map(|x| modulo_radical(&commutator(x)));
            row_of_constants(&constants, entries)
        };
        let conditions: Vec<_> = corner.iter().map(commutators).collect();

        let element = |relation: &Operator| {
            let factor = |k| relation.entry(k).as_constant().unwrap_or_default();
            let factors: Vector = (0..corner.len()).map(factor).collect();
            dense::combine(&Exact, &factors, corner)
        };
        let relations = constants.linear_relations(&conditions);
        relations.iter().map(element).collect()
    }

    /// Two or more orthogonal idempotents with this sum, if some element of its corner shows them.
    fn split(&self, idempotent: &[Scalar], random: &mut fastrand::Rng) -> Option<Vec<Vector>> {
        let corner = self.corner(idempotent);
        let products = corner
            .iter()
            .flat_map(|a| corner.iter().map(|b| self.multiply(a, b)));
        let sum = |trial: usize| random_combination(random, &corner, trial / 20);
        let sums = (0..ZERO_DIVISOR_TRIALS).map(sum);
        let elements = corner.iter().cloned().chain(products).chain(sums);

        let mut spectra = elements.map(|x| self.spectrum(idempotent, &x));
        let spectrum = spectra.find(|spectrum| spectrum.len() > 1)?;
        Some(spectrum.into_iter().map(|(_, part)| part).collect())
    }

    /// Orthogonal idempotents with the sum 1 that cannot be split, each with the degree of the
    /// field over which it can. Whether a simple algebra has zero divisors is a question of number
    /// theory: one that shows none is refused.
    pub fn primitive_idempotents(&self) -> Result<Vec<(Vector, usize)>> {
        let random = &mut fastrand::Rng::with_seed(0);
        let mut waiting = self.blocks();
        let mut found = Vec::new();
        while let Some(block) = waiting.pop() {
            if block.size == 1 {
                found.push((block.idempotent, block.copies));
                continue;
            }
            let Some(parts) = self.split(&block.idempotent, random) else {
                return Err(undecided_splitting(block.size));
            };
            waiting.extend(parts.iter().flat_map(|part| self.blocks_of_corner(part)));
        }
        found.reverse();
        Ok(found)
    }

    /// The linear form that is the sum of the traces of all matrix blocks.
    fn reduced_trace(&self, blocks: &[Block]) -> Vector {
        let mut sum = vec![Exact.zero(); self.table.len()];
        for block in blocks {
            let degree = Exact.integer((block.copies * block.size) as i64);
            let regular_trace = dot_product(&Exact, &self.traces, &block.idempotent);
            let scale = Exact.multiply(&degree, &Exact.inverse(&regular_trace));
            let form = self.trace_form(&block.idempotent);
            dense::add_multiple(&Exact, &mut sum, &scale, &form);
        }
        sum
    }

    /// The product of the determinants of all matrix blocks, at the element whose coordinates are
    /// the variables of `ring`. It vanishes just where that is no unit. Newton's identities give it
    /// from the traces of the powers.
    pub fn reduced_norm(&self, ring: &Algebra<Exact>) -> Operator<Exact> {
        let blocks = self.blocks();
        let degree: usize = blocks.iter().map(|block| block.copies * block.size).sum();
        let trace = self.reduced_trace(&blocks);
        let trace: Vec<_> = trace.into_iter().map(|c| ring.constant(c)).collect();

        // The matrix of the multiplication by the generic element.
        let row = |vector: &Vector| row_of_constants(ring, vector.iter().cloned());
        let generic = Operator::from_entries(&ring.variables());
        let times_generic = |products: &Vec<Vector>| {
            ring.combine(&generic, &products.iter().map(row).collect::<Vec<_>>())
        };
        let action: Vec<_> = self.table.iter().map(times_generic).collect();

        let mut power = row(&self.one);
        let mut sums = Vec::new();
        let mut coefficients = vec![ring.one()];
        for k in 1..=degree {
            power = ring.combine(&power, &action);
            sums.push(ring.combine(&power, &trace));
            let sum = ring.sum_of_products(coefficients.iter().rev().zip(&sums));
            coefficients.push(ring.scale(&Rational::new(-1, k).into(), &sum));
        }
        ring.monic(&coefficients[coefficients.len() - 1])
    }
}
