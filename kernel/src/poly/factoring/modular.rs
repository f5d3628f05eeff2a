//! Roots and factors modulo a prime (Cantor–Zassenhaus 1981).

use crate::control::{checkpoint, settings};
use crate::poly::modular::{Modulus, Residues, trimmed};

const X: [u32; 2] = [0, 1];
const BLOCK_LENGTH: usize = 12;

/// The distinct roots, ascending, of a polynomial with ascending coefficients, modulo an odd prime
/// below 2^31. None are listed for the zero polynomial.
pub fn roots_modulo(coefficients: &[u32], prime: u32) -> Vec<u32> {
    let modulus = Modulus::new(prime);
    let residues = coefficients.iter().map(|c| c % prime).collect();
    let polynomial = modulus.monic(trimmed(residues));
    if polynomial.len() < 2 {
        return Vec::new();
    }

    let vanishing = modulus.difference(modulus.power_modulo(&X, prime, &polynomial), &X);
    let split = modulus.monic(modulus.gcd(polynomial, vanishing));
    let factors = split_by(modulus, split, 1, |_, random| vec![random.u32(..prime), 1]);

    let mut roots: Vec<u32> = factors.iter().map(|f| modulus.negate(f[0])).collect();
    roots.sort_unstable();
    roots
}

/// The factors of a monic product of distinct irreducibles of one degree. `sample` gives a random
/// polynomial that is a constant modulo each factor; whether that constant is a square tells the
/// factors apart.
fn split_by(
    modulus: Modulus,
    product: Residues,
    degree: usize,
    sample: impl Fn(&[u32], &mut fastrand::Rng) -> Residues,
) -> Vec<Residues> {
    let random = &mut fastrand::Rng::with_seed(settings().seed);
    let mut pending = vec![product];
    let mut factors = Vec::new();
    while let Some(part) = pending.pop() {
        if part.len() == degree + 1 {
            factors.push(part);
        } else if part.len() > 1 {
            let character = modulus.power_modulo(&sample(&part, random), modulus.prime / 2, &part);
            let zero_at_squares = modulus.difference(character, &[1]);
            let divisor = modulus.monic(modulus.gcd(part.clone(), zero_at_squares));
            let (cofactor, _) = modulus.divide(part, &divisor);
            pending.extend([cofactor, divisor]);
        }
    }
    factors
}

/// The map a ↦ a^p modulo a polynomial, which is linear: its rows are the images of the powers of
/// x.
struct Frobenius {
    modulus: Modulus,
    rows: Vec<Residues>,
}

impl Frobenius {
    fn new(modulus: Modulus, polynomial: &[u32]) -> Self {
        let step = modulus.power_modulo(&X, modulus.prime, polynomial);
        let next =
            |row: &Residues| Some(modulus.remainder(modulus.product(row, &step), polynomial));
        let powers = std::iter::successors(Some(vec![1]), next);
        let rows = powers.take(polynomial.len() - 1).collect();
        Frobenius { modulus, rows }
    }

    fn apply(&self, element: &[u32]) -> Residues {
        checkpoint();
        let mut image = vec![0; self.rows.len()];
        let modulus = self.modulus;
        modulus.deferring(&mut image, element.len(), |image, sums| {
            for (&factor, row) in element.iter().zip(&self.rows) {
                sums.add_multiple(image, factor, row);
            }
        });
        image
    }
}

/// A monic squarefree polynomial as products of its irreducible factors of each degree.
pub(crate) struct DistinctDegrees {
    pub modulus: Modulus,
    parts: Vec<(usize, Residues)>,
}

impl DistinctDegrees {
    pub fn new(modulus: Modulus, polynomial: Residues) -> Self {
        let frobenius = Frobenius::new(modulus, &polynomial);
        let mut rest = polynomial;
        let mut power = X.to_vec();
        let mut parts = Vec::new();
        let mut degree = 1;
        while 2 * degree < rest.len() {
            let mut block = Vec::new();
            for _ in 0..BLOCK_LENGTH.min(degree) {
                power = frobenius.apply(&power);
                block.push(modulus.difference(power.clone(), &X));
            }

            // One gcd with the product finds all the degrees of a block, and most blocks have none.
            let mut product = vec![1];
            for vanishing in &block {
                product = modulus.remainder(modulus.product(&product, vanishing), &rest);
            }
            let mut common = modulus.gcd(rest.clone(), product);

            for vanishing in block {
                let part = modulus.monic(modulus.gcd(vanishing, common.clone()));
                if part.len() > 1 {
                    rest = modulus.divide(rest, &part).0;
                    common = modulus.divide(common, &part).0;
                    parts.push((degree, part));
                }
                degree += 1;
            }
        }

        if rest.len() > 1 {
            parts.push((rest.len() - 1, rest));
        }
        DistinctDegrees { modulus, parts }
    }

    pub fn factor_count(&self) -> usize {
        self.parts
            .iter()
            .map(|(degree, part)| part.len().saturating_sub(1) / degree)
            .sum()
    }

    pub fn into_factors(self) -> Vec<Residues> {
        let split = |(degree, product)| split_equal_degrees(self.modulus, product, degree);
        self.parts.into_iter().flat_map(split).collect()
    }
}

/// The trace of a random polynomial is a constant modulo each factor.
fn split_equal_degrees(modulus: Modulus, product: Residues, degree: usize) -> Vec<Residues> {
    if product.len() == degree + 1 {
        return vec![product];
    }

    let frobenius = Frobenius::new(modulus, &product);
    split_by(modulus, product, degree, |part, random| {
        let coefficients = (1..part.len()).map(|_| random.u32(..modulus.prime));
        let mut conjugate = trimmed(coefficients.collect());
        let mut trace = conjugate.clone();
        for _ in 1..degree {
            conjugate = frobenius.apply(&conjugate);
            modulus.accumulate(&mut trace, 1, &conjugate);
        }
        modulus.remainder(trace, part)
    })
}
